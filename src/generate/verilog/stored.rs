//! The logic between the lanes of `stored`: its wiring and its groups.
//!
//! Every interface has it. The groups read `previous_group`, which `line` keeps in registers, and which
//! combinational modules take from an input.

use super::netlist::{Driver, Netlist};
use super::syntax::{Function, range};
use super::{Circuit, Side};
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
            // In a beat that is wider than the profile, the wiring repeats.
            let sources = profile.sources(side == Side::Decoder);
            let bit = |bit: usize| {
                let own = bit % sources.len();
                let source = bit - own + usize::from(u16::from_le_bytes(sources[own]));
                format!("before_wiring[{source}]")
            };
            let bits = Vec::from_iter((0..self.scheme.bus_bits() as usize).rev().map(bit));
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
            let (output, input) = match side {
                Side::Encoder => ("next_wires", "words"),
                Side::Decoder => ("words", "wires"),
            };
            let logic = self.unless_bypassed(format!("{name}({{previous_group, {input}}})"), input);
            text += &format!("\n{function}wire {bus} words;\nassign {output} = {logic};\n");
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
}
