//! An encoder and a decoder, which take a beat whenever `valid` is high.

use crate::generate::verilog::history::HistoryInputs;
use crate::generate::verilog::module::ModuleTexts;
use crate::generate::verilog::pipeline::valid;
use crate::generate::verilog::syntax::{number, range};
use crate::generate::verilog::{Circuit, Side};

impl Circuit<'_> {
    pub(in crate::generate::verilog) fn plain_modules(&self) -> ModuleTexts {
        let [data, wires] = self.ranges();
        let stage = |stage| {
            let (before, name) = (valid(stage - 1), valid(stage));
            format!(
                "// Whether stage {stage} holds a beat.\nreg {name};\n\
                 always @(posedge clk) {name} <= {before} && !rst;\n"
            )
        };
        let stages: String = (1..=self.cuts()).map(stage).collect();
        let encoder = [
            "input wire valid".into(),
            format!("input wire {data} data"),
            format!("output reg {wires} wires"),
        ];
        let decoder = [
            "input wire valid".into(),
            format!("input wire {wires} wires"),
            format!("output reg {data} data"),
            "output reg error".into(),
        ];
        let error = format!(
            "always @(posedge clk) error <= {} && refused && !rst;\n",
            valid(self.cuts())
        );
        let encoding = stages.clone() + &self.parking_stages() + &self.encoding(None);
        let decoding = stages + &self.decoding(None) + &error;
        let about = format!(
                "Each module takes a beat on every rising edge at which valid is high, and its registered
outputs show it {} later. Between beats, wires and data hold and error is low.
rst is synchronous and active high: wires go to rest, and data and error to 0.
On a word that the encoder never sends, error is high for one clock and data holds.{}{}",
                self.clocks(),
                self.about_parking(),
self.about_lines()
);
        let encoder = self.module("encoder", &self.with_parking_ports(&encoder), &encoding);
        let decoder = self.module("decoder", &self.with_parking_ports(&decoder), &decoding);
        ("Encoder and decoder", about, vec![encoder, decoder])
    }

    /// The register `phase`, if the scheme has one.
    fn phase(&self) -> String {
        if !self.scheme.plan.rule.alternates() {
            return String::new();
        }
        format!(
            "
// High on beats 1, 3, ... after a reset.
reg phase;
always @(posedge clk)
    if ({}) phase <= 1'b0;
    else if (valid) phase <= !phase;
",
            self.clears_phase()
        )
    }

    /// The logic from `data` to the register `wires`. The history restarts after a beat with `last`.
    pub(super) fn encoding(&self, last: Option<&str>) -> String {
        let state = match self.scheme.plan.is_stored {
            true => self.line(Side::Encoder, last),
            false => self.history(HistoryInputs {
                beat: "valid",
                values: "data",
                last,
                ..HistoryInputs::default()
            }),
        };
        format!(
            "{}// A reset leaves the wires at rest, at the levels from which both ends start.
always @(posedge clk)
    if (rst) wires <= {};
{}    else if ({}) wires <= next_wires;
",
            self.logic(Side::Encoder, &(state + &self.phase())),
            self.rest(),
            self.park("wires", self.scheme.bus_wires(), self.cuts()),
            valid(self.cuts()),
        )
    }

    /// What a decoder keeps of earlier beats, unless the scheme is `stored`.
    fn decoder_state(&self, last: Option<&str>) -> String {
        let beat = &valid(self.cuts());
        let shared = self.history_in_output().filter(|_| last.is_none());
        let history = shared.unwrap_or_else(|| {
            self.history(HistoryInputs {
                beat,
                values: "next_data",
                refused: Some("refused"),
                last,
                restart: None,
            })
        });
        let mut previous = String::new();
        if self.scheme.plan.transition {
            previous = format!(
                "
// The wires of the beat before, which start at rest.
reg {} previous_wires;
always @(posedge clk)
    if (rst) previous_wires <= {};
{}    else if (valid) previous_wires <= wires;
",
                range(self.scheme.bus_wires()),
                self.rest(),
                self.park("previous_wires", self.scheme.bus_wires(), 0),
            );
        } else if self.set_wires {
            previous = "\n// These words do not depend on the wires before them.\n\
                        wire unused_park = set_wires && level;\n"
                .into();
        }
        history + &self.phase() + &previous
    }

    /// The logic from `wires` to the register `data`, and to `refused` in the last stage. The history
    /// restarts after a beat that has `last`, which gives that signal's name in each stage.
    pub(super) fn decoding(&self, last: Option<fn(u32) -> String>) -> String {
        let (beat, last_in) = (valid(self.cuts()), |stage| last.map(|last| last(stage)));
        let state = match self.scheme.plan.is_stored {
            true => self.line(Side::Decoder, last_in(0).as_deref()),
            false => self.decoder_state(last_in(self.cuts()).as_deref()),
        };
        format!(
            "{}// In a simulation, one lane that is unknown does not hold the others.
always @(posedge clk)
    if (rst) data <= {};
    else if (!{beat} || refused) data <= data;
    else data <= next_data;
",
            self.logic(Side::Decoder, &state),
            number(self.scheme.bus_bits(), 0),
        )
    }
}
