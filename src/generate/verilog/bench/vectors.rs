//! The text of a bench: a line for each clock, and the task that plays and checks it.

use super::traffic::MAX_IDLE_CLOCKS;
use super::{Circuit, Pins, Transaction};
use crate::cost::Side;
use crate::generate::verilog::syntax::{TIMESCALE, indent, range};

#[derive(Default)]
pub(super) struct TestVectors {
    /// Whether the modules have the inputs that follow parked wires.
    parks: bool,
    /// Whether toggles are those of the groups of `stored`, which cross the wires once for each beat.
    has_groups: bool,
    inputs: Signals,
    /// The first is the bus, which is called `wires`.
    outputs: Signals,
    lines: String,
    clocks: usize,
}

/// Signals that are given in the same order in every clock.
#[derive(Default)]
struct Signals {
    /// Each name, and its width.
    declared: Vec<(String, u32)>,
    /// Their levels so far in this clock.
    literals: Vec<String>,
}

impl Signals {
    fn add(&mut self, name: &str, pins: &Pins) {
        if self.declared.len() == self.literals.len() {
            self.declared.push((name.into(), pins.width()));
        }
        self.literals.push(pins.literal());
    }

    /// `pattern` for each signal, with its name for `NAME` and any range for `[] `.
    fn each(&self, pattern: &str, between: &str) -> String {
        let text = |(name, width): &(String, u32)| {
            let shape = if *width > 1 {
                range(*width) + " "
            } else {
                String::new()
            };
            pattern.replace("[] ", &shape).replace("NAME", name)
        };
        Vec::from_iter(self.declared.iter().map(text)).join(between)
    }
}

impl TestVectors {
    pub(super) fn new(circuit: &Circuit) -> Self {
        Self {
            parks: circuit.set_wires,
            has_groups: circuit.scheme.plan.width().is_some(),
            ..Self::default()
        }
    }

    /// Gives an input its levels during this clock.
    pub(super) fn input(&mut self, name: &str, pins: &Pins) {
        self.inputs.add(name, pins);
    }

    /// Says what an output must be just before the edge that ends this clock.
    pub(super) fn output(&mut self, name: &str, pins: &Pins) {
        self.outputs.add(name, pins);
    }

    /// Adds the inputs that every interface has, and writes the clock's line. `is_new` says that
    /// the wires show a beat that has not been counted.
    pub(super) fn end_clock(&mut self, step: &Transaction, is_new: bool) {
        self.input("rst", &step.rst.into());
        if self.has_groups {
            self.input("is_new", &is_new.into());
        }
        if self.parks {
            self.input("set_wires", &step.park.is_some().into());
            self.input("level", &(step.park == Some(true)).into());
        }
        let literals = (self.inputs.literals.drain(..)).chain(self.outputs.literals.drain(..));
        self.lines += &format!("        clock({});\n", Vec::from_iter(literals).join(", "));
        self.clocks += 1;
    }

    /// The bench, which counts no toggles in the first `settling` clocks or the next. `beats` is the
    /// length of the trace that it replays.
    pub(super) fn print(
        &self,
        circuit: &Circuit,
        instances: &str,
        settling: u32,
        beats: Option<usize>,
    ) -> String {
        let (inputs, outputs, wires) = (&self.inputs, &self.outputs, self.outputs.declared[0].1);
        let check = "if (NAME !== NAME_due) begin
                    $display(\"FAIL at clock %0d: NAME is %h; expected %h\", clocks, NAME, NAME_due);
                    fail;
                end";
        let (function, changes) = match circuit.group_function(Side::Decoder) {
            Some(function) => {
                let group = circuit.last_group("counted", circuit.scheme.plan.width().unwrap_or(0));
                let changes = format!(
                    "is_new ? {}({{{group}, wires}}) : {wires}'d0",
                    function.name
                );
                (indent(&function.text, 1) + "\n", changes)
            }
            None => (String::new(), "wires ^ counted".into()),
        };
        let (purpose, summary) = match beats {
            Some(beats) => (
                format!(
                    "It replays {beats} beats of a trace, with up to {MAX_IDLE_CLOCKS} idle clocks for each gap"
                ),
                format!(
                    "\"PASS: %0d clocks, {beats} beats, %0d toggles, at most %0d in a beat\", clocks, toggles, peak"
                ),
            ),
            None => (
                "It sends beats, idle clocks, resets and damaged words".into(),
                "\"PASS: %0d clocks\", clocks".into(),
            ),
        };
        format!(
            "{header}//
// Compile it with the modules that lpbus prints for the same scheme and flags.
// {purpose}.
// It ends with PASS or FAIL. With +vcd=FILE it dumps every signal, for a power tool.

{TIMESCALE}
/* verilator lint_off DECLFILENAME */
module {prefix}_testbench;
    // In nanoseconds. The inputs change just after a rising edge, as if they came from registers.
    parameter real PERIOD = 100.0;
    parameter real INPUT_DELAY = 0.1;
    localparam CLOCKS = {clocks};

    reg clk = 1'b0;
    {registers}
    {nets}

{instances}
    integer clocks = 0, toggles = 0, peak = 0;
    reg {bus} counted;
    reg [8*1024-1:0] vcd_file;

    task fail;
        begin
`ifdef __ICARUS__
            $fatal;
`else
            $stop;
`endif
            $finish;
        end
    endtask

{function}    // Adds the wires that have changed since the last clock.
    task count_toggles;
        reg {bus} changes;
        integer i, changed;
        begin
            changes = {changes};
            changed = 0;
            for (i = 0; i < {wires}; i = i + 1) if (changes[i]) changed = changed + 1;
            toggles = toggles + changed;
            if (changed > peak) peak = changed;
        end
    endtask

    // One clock: the inputs during it, then the outputs that are due before the edge that ends it.
    task clock(
        {input_arguments},
        {output_arguments}
    );
        begin
            #(INPUT_DELAY) {{{driven}}} = {{{given}}};
            #(PERIOD / 2 - INPUT_DELAY) clk = 1'b0;
            // Nothing is known before the first reset.
            #(PERIOD / 2) if (clocks > 0) begin
                {checks}
            end
            if (clocks > {settling}) count_toggles;
            counted = wires;
            clk = 1'b1;
            clocks = clocks + 1;
        end
    endtask

    initial begin
        if ($value$plusargs(\"vcd=%s\", vcd_file)) begin
            // With a literal in it, SystemVerilog takes the name as a string.
            $dumpfile({{\"\", vcd_file}});
            $dumpvars;
        end
{loading}{lines}        #(PERIOD / 2) $display({summary});
        $finish;
    end
endmodule
",
            header = circuit.header("Test bench"),
            prefix = circuit.prefix,
            clocks = self.clocks,
            registers = inputs.each("reg [] NAME;", "\n    "),
            nets = outputs.each("wire [] NAME;", "\n    "),
            instances = indent(instances, 1),
            bus = range(wires),
            input_arguments = inputs.each("input [] NAME_given", ",\n        "),
            output_arguments = outputs.each("input [] NAME_due", ",\n        "),
            driven = inputs.each("NAME", ", "),
            given = inputs.each("NAME_given", ", "),
            checks = outputs.each(check, "\n                "),
            loading = circuit.loading(),
            lines = self.lines,
        )
    }
}
