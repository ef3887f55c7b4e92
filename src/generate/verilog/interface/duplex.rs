//! One end of a half-duplex bus: an encoder's lanes and a decoder's, on one state.

use crate::generate::verilog::history::HistoryInputs;
use crate::generate::verilog::module::ModuleTexts;
use crate::generate::verilog::netlist::part;
use crate::generate::verilog::syntax::{number, range};
use crate::generate::verilog::{Circuit, Side};

const ABOUT: &str = "\
At a rising edge with send, the enabled lanes of wires_out take the words for data_in. With receive,
the enabled lanes of wires_in are decoded to data_out, and wires_out follows them, so that taking
the bus over toggles nothing. Other lanes hold, and their inputs are ignored. Outputs are registered.
send and receive must never be high together, so a change of direction takes one idle clock.
restart makes all earlier values count as 0, before that clock's beat.
rst is synchronous and active high: wires_out goes to rest, and data_out and error to 0.
On a word that is never sent, error is high for one clock and that lane of data_out holds.";

impl Circuit<'_> {
    pub(in crate::generate::verilog) fn duplex_modules(&self) -> ModuleTexts {
        let [data, wires] = self.ranges();
        let lanes = range(self.scheme.lanes());
        let ports = [
            "input wire restart".into(),
            "input wire send".into(),
            "input wire receive".into(),
            format!("input wire {lanes} enables"),
            format!("input wire {data} data_in"),
            format!("input wire {wires} wires_in"),
            format!("output reg {wires} wires_out"),
            format!("output reg {data} data_out"),
            "output reg error".into(),
        ];
        let body = format!(
            "wire {wires} next_wires;
wire {data} next_data;
wire {lanes} lane_errors;
wire beat = send || receive;
genvar lane;
{}{}{}{}{}always @(posedge clk) error <= receive && |(lane_errors & enables) && !rst;
",
            self.shared_history(),
            self.shared_phases(),
            self.lanes(Side::Encoder),
            self.lanes(Side::Decoder),
            self.for_each_lane("outputs", &self.lane_outputs()),
        );
        let port = self.module("port", &self.with_parking_ports(&ports), &body);
        let about = format!("{ABOUT}{}", self.about_parking());
        ("Half-duplex port", about, vec![port])
    }

    fn shared_history(&self) -> String {
        let (kept, bus) = (self.history_bits(), self.scheme.bus_bits());
        if kept == 0 {
            return "// This scheme has no earlier values to forget.\nwire unused_restart = restart;\n".into();
        }
        let shape = range(bus);
        let mut text = format!(
            "wire {shape} sent_values, received_values;\n\
             wire {shape} values = send ? sent_values : received_values;\n"
        );
        if kept < bus {
            text += &format!("wire unused_values = &values{};\n", range(bus - kept));
        }
        text + &self.history(HistoryInputs {
            beat: "beat",
            values: "values",
            restart: Some("restart"),
            ..HistoryInputs::default()
        })
    }

    fn shared_phases(&self) -> String {
        if !self.scheme.plan.rule.alternates() {
            return String::new();
        }
        let lanes = self.scheme.lanes();
        format!(
            "
// Whether each lane has carried an odd number of beats, in both directions together.
reg {} phases;
always @(posedge clk)
    if ({}) phases <= {};
    else if (beat) phases <= phases ^ enables;
",
            range(lanes),
            self.clears_phase(),
            number(lanes, 0)
        )
    }

    fn lane_outputs(&self) -> String {
        let (bits, wires) = (self.scheme.bits(), self.scheme.wires());
        let [wires_out, next_wires, wires_in] =
            ["wires_out", "next_wires", "wires_in"].map(|name| part(name, wires));
        let [data_out, next_data] = ["data_out", "next_data"].map(|name| part(name, bits));
        format!(
            "// A reset leaves the wires at rest, at the levels from which both ends start.
always @(posedge clk)
    if (rst) {wires_out} <= {};
{}    else if (beat && enables[lane]) {wires_out} <= send ? {next_wires} : {wires_in};

// In a simulation, a word that is unknown gives a value that is unknown.
always @(posedge clk)
    if (rst) {data_out} <= {};
    else if (!receive || !enables[lane] || lane_errors[lane]) {data_out} <= {data_out};
    else {data_out} <= {next_data};
",
            self.lane_rest(),
            self.park(&wires_out, wires, 0),
            number(bits, 0)
        )
    }
}
