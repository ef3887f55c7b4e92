//! What `stored` adds around the lanes: the wiring, the groups, and the place in a line.
//!
//! The first two are logic alone, and every interface has them. They read `previous_group`, and the
//! map reads `history`, which an interface keeps in registers or takes from its inputs.

use super::history::HistoryInputs;
use super::netlist::{Driver, Netlist};
use super::pipeline::{carried, valid};
use super::syntax::{Function, number, range, width_of};
use super::{Circuit, CircuitInterface, Side};
use crate::scheme::Profile;

impl Circuit<'_> {
    pub(super) fn has_wiring(&self) -> bool {
        self.profile.is_some_and(Profile::has_wiring)
    }

    /// Adds the lane's part of the beat that the wiring, or its inverse, makes of every lane's `net`.
    pub(super) fn rewire(&self, lane: &mut Netlist, net: String) -> String {
        if !self.has_wiring() {
            return net;
        }
        lane.note("The wiring moves bits between the lanes.");
        lane.add("rewired", Some(self.scheme.bits()), 0, Driver::Wiring(net))
    }

    /// The logic between a side's lanes: from `before_wiring` to `after_wiring`, and from `words` to
    /// `next_wires` or from `wires` to `words`.
    pub(super) fn across_lanes(&self, side: Side) -> String {
        let (mut text, [bus, _]) = (String::new(), self.ranges());
        if let Some(profile) = self.profile.filter(|_| self.has_wiring()) {
            let sources = profile.sources(side == Side::Decoder).iter().rev();
            let bit = |&source| format!("before_wiring[{}]", u16::from_le_bytes(source));
            let bits = Vec::from_iter(sources.map(bit));
            let rows = Vec::from_iter(bits.chunks(4).map(|row| row.join(", ")));
            text += &format!(
                "\n// The profile's wiring{}, which takes no gate.\n\
                 wire {bus} before_wiring;\nwire {bus} after_wiring = {{\n    {}\n}};\n",
                if side == Side::Decoder {
                    ", undone"
                } else {
                    ""
                },
                rows.join(",\n    ")
            );
        }
        if let Some(Function {
            name,
            text: function,
            ..
        }) = self.group_function(side)
        {
            let logic = match side {
                Side::Encoder => format!("assign next_wires = {name}({{previous_group, words}});"),
                Side::Decoder => format!("assign words = {name}({{previous_group, wires}});"),
            };
            text += &format!("\n{function}wire {bus} words;\n{logic}\n");
        }
        text
    }

    /// The function from a beat's words to its levels, or back, if it has groups.
    pub(super) fn group_function(&self, side: Side) -> Option<Function> {
        let (width, bus) = (self.scheme.plan.width()?, self.scheme.bus_bits());
        let (name, kept, about) = match side {
            Side::Encoder => (
                "levels_of",
                "levels_of",
                "Each one of the words toggles a wire.",
            ),
            Side::Decoder => ("toggles_of", "key", "The words are the wires that toggle."),
        };
        let (group, order) = match width {
            ..8 => (
                format!("(turn ^ {})", 8 / width - 1),
                "a byte's highest bits",
            ),
            _ => ("turn".into(), "the lowest"),
        };
        let (group, groups) = (format!("[{width} * {group} +: {width}]"), bus / width);
        let body = format!(
            "integer turn;
reg {} sent_before;
begin
    sent_before = key[{bus} +: {width}];
    for (turn = 0; turn < {groups}; turn = turn + 1) begin
        {name}{group} = key{group} ^ sent_before;
        sent_before = {kept}{group};
    end
end",
            range(width)
        );
        Some(
            Function::new(name, 0..bus + width, bus, &body).about(&format!(
                "{about} The memory sends a beat in groups of {width} bits,\n\
             {order} first. The top of key is the group that it sent before the beat."
            )),
        )
    }

    /// The group of the stored `beat` that the memory sends last, of `width` bits.
    pub(super) fn last_group(&self, beat: &str, width: u32) -> String {
        format!(
            "{beat}[{} +: {width}]",
            self.scheme.bus_bits() - width.max(8)
        )
    }

    /// What stands for the group before a line.
    fn first_group(&self, width: u32) -> String {
        format!("{{{width}{{1'b{}}}}}", u8::from(self.scheme.plan.invert))
    }

    /// `previous_group` and `history`, as far as the scheme has them, where each beat starts a line.
    pub(super) fn line_of_one_beat(&self) -> String {
        let group = self.scheme.plan.width().map(|width| {
            format!(
                "wire {} previous_group = {};\n",
                range(width),
                self.first_group(width)
            )
        });
        let history =
            Some(self.history_bits().min(self.scheme.bus_bits())).filter(|&width| width > 0);
        let history =
            history.map(|width| format!("wire {} history = {};\n", range(width), number(width, 0)));
        group.into_iter().chain(history).collect()
    }

    /// The same from registers, in a module that takes beats with `valid`. A line also ends after a
    /// beat that enters with `last`.
    ///
    /// The last stage finds the beat before in the output register. The first keeps its own copy.
    pub(super) fn line(&self, side: Side, last: Option<&str>) -> String {
        let (plan, bus, cuts) = (&self.scheme.plan, self.scheme.bus_bits(), self.cuts());
        if plan.line_beats() == 1 {
            return self.line_of_one_beat();
        }
        let (group, history) = (plan.width(), self.history_bits());
        let history_is_output = side == Side::Decoder && (1..=bus).contains(&history);
        let count = width_of((plan.line_beats() - 1).into());
        let (zero, one) = (number(count, 0), number(count, 1));
        let [cut, ends] = ["valid && ", ""]
            .map(|when| last.map_or(String::new(), |last| format!(" || {when}{last}")));
        let mut text = format!(
            "
// The beats of this line so far. It has {}.
reg {} elapsed;
wire ends_line = &elapsed{ends};
always @(posedge clk)
    if (rst{cut}) elapsed <= {zero};
    else if (valid) elapsed <= elapsed + {one};
",
            plan.line_beats(),
            range(count),
        );
        let reads_in_last_stage = match side {
            Side::Encoder => group.is_some(),
            Side::Decoder => history > 0,
        };
        for stage in (1..=cuts).filter(|_| reads_in_last_stage) {
            let [before, own] = [stage - 1, stage].map(|stage| carried("ends_line", stage));
            let valid = valid(stage - 1);
            text += &format!("reg {own};\nalways @(posedge clk) if ({valid}) {own} <= {before};\n");
        }
        if history_is_output || side == Side::Encoder && group.is_some() {
            text += &format!(
                "
// Whether the output has no beat of the line that the last stage works on.
reg starts_line;
always @(posedge clk)
    if (rst) starts_line <= 1'b1;
    else if ({}) starts_line <= {};
",
                valid(cuts),
                carried("ends_line", cuts)
            );
        }
        if let Some(width) = group {
            let (first, own) = (self.first_group(width), self.last_group("wires", width));
            let shape = range(width);
            text += "\n// The group that the memory sends before this beat, in the same line.\n";
            text += &match side {
                Side::Encoder => {
                    format!("wire {shape} previous_group = starts_line ? {first} : {own};\n")
                }
                Side::Decoder => format!(
                    "reg {shape} previous_group;
always @(posedge clk)
    if (rst || valid && ends_line) previous_group <= {first};
    else if (valid) previous_group <= {own};
"
                ),
            };
        }
        let stage = if side == Side::Encoder { 0 } else { cuts };
        text + &match history_is_output {
            true => format!(
                "\n// The previous values, which count as 0 before a line.\n\
                 wire {} history = starts_line ? {} : data[{} +: {history}];\n",
                range(history),
                number(history, 0),
                bus - history
            ),
            false => self.history(HistoryInputs {
                beat: &valid(stage),
                values: if side == Side::Encoder {
                    "data"
                } else {
                    "next_data"
                },
                last: Some(&carried("ends_line", stage)),
                ..Default::default()
            }),
        }
    }

    /// Sentences for a file's header, if a line has several beats.
    pub(super) fn about_lines(&self) -> String {
        match self.scheme.plan.line_beats() {
            beats if beats > 1 && self.scheme.plan.is_stored => format!(
                "\nA line is {beats} beats, counted from a reset. Send whole lines, or start one afresh with {}.",
                match self.interface {
                    CircuitInterface::Stream => "tlast",
                    _ => "rst",
                }
            ),
            _ => String::new(),
        }
    }
}
