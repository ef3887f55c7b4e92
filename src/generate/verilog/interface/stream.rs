//! The plain modules' logic between AXI4-Stream ports. All stages stall together.

use crate::generate::verilog::Circuit;
use crate::generate::verilog::module::ModuleTexts;
use crate::generate::verilog::pipeline::{carried, valid};
use crate::generate::verilog::syntax::{range, resize};

/// The `tlast` of the beat in `stage`.
fn last(stage: u32) -> String {
    match stage {
        0 => "s_axis_tlast".into(),
        _ => carried("last", stage),
    }
}

impl Circuit<'_> {
    pub(in crate::generate::verilog) fn stream_modules(&self) -> ModuleTexts {
        let data = ("data", self.scheme.bus_bits());
        let wires = ("wires", self.scheme.bus_wires());
        let (ports, handshake) = self.handshake(data, wires);
        let body = handshake + &self.encoding(Some(&last(0)));
        let encoder = self.module("stream_encoder", &ports, &body);

        let (mut ports, handshake) = self.handshake(wires, data);
        ports.push("output reg m_axis_tuser".into());
        let body = format!(
            "{handshake}{}\
             always @(posedge clk)\n    if (rst) m_axis_tuser <= 1'b0;\n    \
             else if ({}) m_axis_tuser <= refused;\n",
            self.decoding(Some(last)),
            valid(self.cuts())
        );
        let about = format!(
                "Each module passes a beat a clock from s_axis to m_axis, {} later if it is not stalled.
tdata is padded with zeros to whole bytes, and holds between beats. s_axis_tready follows
m_axis_tready in the same clock. tlast is passed on, and after it earlier values count as 0.
rst is synchronous and active high: the beats inside are dropped, and the wires go to rest.
A word that the encoder never sends comes out with m_axis_tuser high and the tdata before it.{}",
                self.clocks(), self.about_lines()
);
        let modules = vec![encoder, self.module("stream_decoder", &ports, &body)];
        ("AXI4-Stream encoder and decoder", about, modules)
    }

    /// A module's ports, and the logic that joins them to its `input` and to the register `output`,
    /// each given as a name and a width.
    fn handshake(&self, input: (&str, u32), output: (&str, u32)) -> (Vec<String>, String) {
        let ((input, taken), (output, given)) = (input, output);
        let [padded_in, padded_out] = [taken, given].map(|width| width.next_multiple_of(8));
        let ports = vec![
            format!("input wire {} s_axis_tdata", range(padded_in)),
            "input wire s_axis_tvalid".into(),
            "output wire s_axis_tready".into(),
            "input wire s_axis_tlast".into(),
            format!("output wire {} m_axis_tdata", range(padded_out)),
            "output reg m_axis_tvalid".into(),
            "input wire m_axis_tready".into(),
            "output reg m_axis_tlast".into(),
        ];
        let mut text = format!(
            "wire {} {input} = {};\nreg {} {output};\nassign m_axis_tdata = {};\n",
            range(taken),
            resize("s_axis_tdata", padded_in, taken),
            range(given),
            resize(output, given, padded_out),
        );
        if padded_in > taken {
            text += &format!(
                "wire unused_padding = &s_axis_tdata[{}:{taken}];\n",
                padded_in - 1
            );
        }
        text += "
// Every stage moves on unless the output is stalled. valid says that a beat enters.
wire advance = !m_axis_tvalid || m_axis_tready;
assign s_axis_tready = advance && !rst;
wire valid = s_axis_tvalid && advance;
";
        let register = |stage: u32, full: &str, ending: &str| {
            let (beat, last) = (valid(stage - 1), last(stage - 1));
            format!(
                "always @(posedge clk)
    if (rst) {{{full}, {ending}}} <= 2'b00;
    else if (advance) begin
        {full} <= {beat};
        if ({beat}) {ending} <= {last};
    end
"
            )
        };
        for stage in 1..=self.cuts() {
            let (full, last, valid) = (carried("full", stage), last(stage), valid(stage));
            text += &format!(
                "\n// Whether stage {stage} holds a beat, its tlast, and whether it moves on.\n\
                 reg {full}, {last};\nwire {valid} = {full} && advance;\n{}",
                register(stage, &full, &last)
            );
        }
        text += &register(self.latency(), "m_axis_tvalid", "m_axis_tlast");
        (ports, text + "\n")
    }
}
