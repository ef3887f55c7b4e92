//! What every interface's file has: its header, and a loop over the lanes in each module.

use super::netlist::Netlist;
use super::pipeline::Pipeline;
use super::syntax::{TIMESCALE, comment, indent, levels, range};
use super::{Circuit, CircuitInterface, Side, block, decoder, encoder};
use crate::generate::LICENCE;

/// An interface's part of a file: its title, how its ports behave, and its modules.
pub(super) type ModuleTexts = (&'static str, String, Vec<String>);

impl Circuit<'_> {
    /// The interface's modules, as one file.
    pub(crate) fn modules(&self) -> String {
        let (title, about, modules) = match self.interface {
            CircuitInterface::Plain => self.plain_modules(),
            CircuitInterface::Duplex => self.duplex_modules(),
            CircuitInterface::Stream => self.stream_modules(),
            CircuitInterface::Axi => self.axi_modules(),
            CircuitInterface::Combinational => self.combinational_modules(),
        };
        let (bits, wires) = (self.scheme.bits(), self.scheme.wires());
        format!(
            "{}//
// The bus has {} data bits and {} wires.
// Lane i has the {bits} data bits from {bits} * i up, and the {wires} wires from {wires} * i up.
// Toggles a beat: at most {}, and {:.3} on average for uniformly random data.
{}
{TIMESCALE}
// The file's name is yours, and its modules are independent.
/* verilator lint_off DECLFILENAME */
/* verilator lint_off MULTITOP */

{}
/* verilator lint_on DECLFILENAME */
",
            self.header(title),
            self.scheme.bus_bits(),
            self.scheme.bus_wires(),
            self.scheme.toggle_bound(),
            self.scheme.mean_toggles(),
            comment(&(about + &self.about_loading())),
            modules.join("\n"),
        )
    }

    /// The first lines of a file that holds `what`.
    pub(super) fn header(&self, what: &str) -> String {
        let version = env!("CARGO_PKG_VERSION");
        format!(
            "// {what} for {}\n// Verilog-2005, written by lpbus {version}. {LICENCE}\n",
            self.scheme
        )
    }

    /// A module called after the prefix and `name`, which has `clk`, `rst` and then `ports`.
    pub(super) fn module(&self, name: &str, ports: &[String], body: &str) -> String {
        let controls = ["input wire clk".into(), "input wire rst".into()];
        self.unclocked_module(name, &[&controls, ports].concat(), body)
    }

    pub(super) fn unclocked_module(&self, name: &str, ports: &[String], body: &str) -> String {
        format!(
            "module {}_{name} (\n    {}\n);\n{}endmodule\n",
            self.prefix,
            Vec::from_iter(ports.iter().cloned().chain(self.load_ports())).join(",\n    "),
            indent(&(self.load_logic() + body), 1)
        )
    }

    /// The ranges of the whole bus's data and of its wires.
    pub(super) fn ranges(&self) -> [String; 2] {
        [self.scheme.bus_bits(), self.scheme.bus_wires()].map(range)
    }

    /// The latency, in words.
    pub(super) fn clocks(&self) -> String {
        match self.latency() {
            1 => "1 clock".into(),
            clocks => format!("{clocks} clocks"),
        }
    }

    /// One lane at rest.
    pub(super) fn lane_rest(&self) -> String {
        levels(self.scheme.wires(), self.scheme.rest())
    }

    /// The whole bus at rest.
    pub(super) fn rest(&self) -> String {
        match self.scheme.lanes() {
            1 => self.lane_rest(),
            lanes => format!("{{{lanes}{{{}}}}}", self.lane_rest()),
        }
    }

    /// A side's lanes, after the logic and the functions that they share. An encoder's drive `next_wires`, and a
    /// decoder's `next_data` and `lane_errors`. The module must declare the genvar `lane`.
    pub(super) fn lanes(&self, side: Side) -> String {
        let mut lane = Netlist::new(self.interface == CircuitInterface::Duplex);
        match side {
            Side::Encoder => encoder::fill(&mut lane, self),
            Side::Decoder => decoder::fill(&mut lane, self),
        }
        let functions = lane.functions.iter();
        let functions: String = functions.map(|it| format!("\n{}", it.text)).collect();
        let lanes = self.for_each_lane(block(side), &Pipeline::new(&lane, self.cuts()).print());
        self.across_lanes(side) + &functions + &lanes
    }

    pub(super) fn for_each_lane(&self, block: &str, body: &str) -> String {
        format!(
            "\ngenerate for (lane = 0; lane < {}; lane = lane + 1) begin : {block}\n{}end endgenerate\n",
            self.scheme.lanes(),
            indent(body, 1)
        )
    }
}
