//! What a module of `stored` keeps of a line's earlier beats: `previous_group` and `history`.
//!
//! The last stage finds the beat before in the output register, unless `starts_line` is high. The
//! first stage keeps its own copy.

use super::history::HistoryInputs;
use super::pipeline::{carried, valid};
use super::syntax::{number, range, width_of};
use super::{Circuit, CircuitInterface, Side};

impl Circuit<'_> {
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

    /// The same from registers, in a module that takes beats with `valid`. It counts them, and a line
    /// also ends after a beat that enters with `last`. Only the AXI adapter knows addresses, and says
    /// with `starts` where a line begins.
    pub(super) fn line(&self, side: Side, last: Option<&str>) -> String {
        let (plan, bus, cuts) = (&self.scheme.plan, self.scheme.bus_bits(), self.cuts());
        if plan.line_beats() == 1 {
            return self.line_of_one_beat();
        }
        let (counts, history) = (self.interface != CircuitInterface::Axi, self.history_bits());
        let (history_stage, values, reads_output) = match side {
            Side::Encoder => (0, "data", plan.width().is_some()),
            Side::Decoder => (cuts, "next_data", (1..=bus).contains(&history)),
        };
        let mut text = String::new();
        if counts {
            let is_needed_last = reads_output || history > 0 && history_stage > 0;
            text += &self.line_counter(last, if is_needed_last { cuts } else { 0 });
        }
        if reads_output {
            text +=
                "\n// Whether the output has no beat of the line that the last stage works on.\n";
            text += &match counts {
                false => format!("wire starts_line = {};\n", carried("starts", cuts)),
                true => format!(
                    "reg starts_line;
always @(posedge clk)
    if (rst) starts_line <= 1'b1;
    else if ({}) starts_line <= {};
",
                    valid(cuts),
                    carried("ends_line", cuts)
                ),
            };
        }
        if let Some(width) = plan.width() {
            text += "\n// The group that the memory sends before this beat, in the same line.\n";
            text += &self.previous_group(side, width, counts);
        }
        if side == Side::Decoder && reads_output {
            let (shape, zero, low) = (range(history), number(history, 0), bus - history);
            return format!(
                "{text}\n// The previous values, which count as 0 before a line.\n\
                 wire {shape} history = starts_line ? {zero} : data[{low} +: {history}];\n"
            );
        }
        let [ends, starts] = ["ends_line", "starts"].map(|name| carried(name, history_stage));
        text + &self.history(HistoryInputs {
            beat: &valid(history_stage),
            values,
            refused: None,
            last: counts.then_some(&ends),
            restart: (!counts).then_some(&starts),
        })
    }

    /// `ends_line`, in each stage up to `stages`.
    fn line_counter(&self, last: Option<&str>, stages: u32) -> String {
        let beats = self.scheme.plan.line_beats();
        let width = width_of((beats - 1).into());
        let (shape, zero, one) = (range(width), number(width, 0), number(width, 1));
        let [cut, ends] = ["valid && ", ""]
            .map(|when| last.map_or(String::new(), |last| format!(" || {when}{last}")));
        let mut text = format!(
            "
// The beats of this line so far. It has {beats}.
reg {shape} elapsed;
wire ends_line = &elapsed{ends};
always @(posedge clk)
    if (rst{cut}) elapsed <= {zero};
    else if (valid) elapsed <= elapsed + {one};
"
        );
        for stage in 1..=stages {
            let [before, own] = [stage - 1, stage].map(|stage| carried("ends_line", stage));
            let valid = valid(stage - 1);
            text += &format!("reg {own};\nalways @(posedge clk) if ({valid}) {own} <= {before};\n");
        }
        text
    }

    fn previous_group(&self, side: Side, width: u32, counts: bool) -> String {
        let (first, own) = (self.first_group(width), self.last_group("wires", width));
        let shape = range(width);
        match side {
            Side::Encoder => {
                format!("wire {shape} previous_group = starts_line ? {first} : {own};\n")
            }
            Side::Decoder if counts => format!(
                "reg {shape} previous_group;
always @(posedge clk)
    if (rst || valid && ends_line) previous_group <= {first};
    else if (valid) previous_group <= {own};
"
            ),
            Side::Decoder => format!(
                "reg {shape} last_group;
always @(posedge clk) if (valid) last_group <= {own};
wire {shape} previous_group = starts ? {first} : last_group;
"
            ),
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
