//! The logic alone, for a designer who has the registers.

use crate::generate::verilog::module::ModuleTexts;
use crate::generate::verilog::syntax::range;
use crate::generate::verilog::{Circuit, Side};

const ABOUT: &str = "\
The modules have no clock and no register. error is high for a word that the encoder never sends,
and data then means nothing.";

impl Circuit<'_> {
    pub(in crate::generate::verilog) fn combinational_modules(&self) -> ModuleTexts {
        let [data, wires] = self.ranges();
        let mut encoder = vec![
            format!("input wire {data} data"),
            format!("output wire {wires} wires"),
        ];
        let mut decoder = vec![
            format!("input wire {wires} wires"),
            format!("output wire {data} data"),
            "output wire error".into(),
        ];
        let (mut about, mut state) = (String::from(ABOUT), self.line_of_one_beat());
        if let Some(width) = self.scheme.plan.width().filter(|_| self.takes_previous()) {
            let group = self.last_group("previous", width);
            for ports in [&mut encoder, &mut decoder] {
                ports.push(format!("input wire {wires} previous"));
            }
            about += &format!(
                "\nprevious is the stored beat before this one, of which only {group} is read.\n\
                 For the first beat of a line of {} bytes, it must be all {}.",
                self.scheme.plan.line_bytes(),
                if self.scheme.plan.invert {
                    "ones"
                } else {
                    "zeros"
                }
            );
            state = format!(
                "wire {} previous_group = {group};\nwire unused_previous = &previous;\n",
                range(width)
            );
        }
        let encoding = self.logic(Side::Encoder, &state) + "assign wires = next_wires;\n";
        let decoding = self.logic(Side::Decoder, &state)
            + "assign data = next_data;\nassign error = refused;\n";
        let encoder = self.unclocked_module("encode", &encoder, &encoding);
        let decoder = self.unclocked_module("decode", &decoder, &decoding);
        (
            "Combinational encoder and decoder",
            about,
            vec![encoder, decoder],
        )
    }

    /// The logic from `data` to `next_wires`, or from `wires` to `next_data` and `refused`. `state`
    /// declares what it reads of earlier beats.
    pub(super) fn logic(&self, side: Side, state: &str) -> String {
        let ([data, wires], lanes) = (self.ranges(), range(self.scheme.lanes()));
        let outputs = match side {
            Side::Encoder => format!("wire {wires} next_wires;"),
            Side::Decoder => {
                format!(
                    "wire {data} next_data;\nwire {lanes} lane_errors;\nwire refused = |lane_errors;"
                )
            }
        };
        format!("{outputs}\ngenvar lane;\n{state}{}\n", self.lanes(side))
    }
}
