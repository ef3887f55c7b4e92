//! The inputs `set_wires` and `level`, by which a module follows wires that are parked.

use super::Circuit;
use super::pipeline::carried;
use crate::code::Word;

const ABOUT: &str = "
At a rising edge with set_wires, and after that clock's beat if it has one, every wire is taken to
be at level. Give it to both ends after a reset, and in the first clock of each gap.";

/// `set_wires` and `level`, as they are in `stage`.
fn inputs(stage: u32) -> [String; 2] {
    ["set_wires", "level"].map(|name| carried(name, stage))
}

impl Circuit<'_> {
    /// A module's `ports`, and then these inputs if they were asked for.
    pub(super) fn with_parking_ports(&self, ports: &[String]) -> Vec<String> {
        let inputs = inputs(0).map(|name| format!("input wire {name}"));
        let inputs = inputs.into_iter().filter(|_| self.set_wires);
        ports.iter().cloned().chain(inputs).collect()
    }

    pub(super) fn about_parking(&self) -> &'static str {
        if self.set_wires { ABOUT } else { "" }
    }

    /// The registers that keep a park in its place among the beats of a pipeline.
    pub(super) fn parking_stages(&self) -> String {
        let stage = |stage| {
            let ([was_set, was_level], [set, level]) = (inputs(stage - 1), inputs(stage));
            format!(
                "reg {set}, {level};\n\
                 always @(posedge clk) {{{set}, {level}}} <= {{{was_set} && !rst, {was_level}}};\n"
            )
        };
        let stages = (1..=self.cuts()).filter(|_| self.set_wires);
        stages.map(stage).collect()
    }

    /// The line of an `always` block that parks `register`, which has `wires` levels in `stage`.
    pub(super) fn park(&self, register: &str, wires: u32, stage: u32) -> String {
        let [set, level] = inputs(stage);
        match self.set_wires {
            true => format!("    else if ({set}) {register} <= {{{wires}{{{level}}}}};\n"),
            false => String::new(),
        }
    }

    /// What sends a lane back to an even beat: a reset, or a park outside the even code.
    pub(super) fn clears_phase(&self) -> &'static str {
        let plan = &self.scheme.plan;
        let codes = plan.rule.codes().filter(|_| self.set_wires && !plan.parity);
        let is_outside = |is_high: bool| {
            let word = Word::mask(plan.wires * u32::from(is_high != plan.invert));
            codes.is_some_and(|[even, _]| !even.contains(word))
        };
        match [false, true].map(is_outside) {
            [false, false] => "rst",
            [false, true] => "rst || set_wires && level",
            [true, false] => "rst || set_wires && !level",
            [true, true] => "rst || set_wires",
        }
    }
}
