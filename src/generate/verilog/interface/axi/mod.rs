//! An AXI4 adapter in front of a memory controller.
//!
//! Its control is the same for every scheme, and is in the Verilog files here. They take the scheme as
//! the constants of [`Circuit::axi_constants`], and as two modules that convert a word in each clock.

use std::num::NonZeroU32;

use crate::generate::verilog::module::ModuleTexts;
use crate::generate::verilog::pipeline::{carried, valid};
use crate::generate::verilog::syntax::{indent, range};
use crate::generate::verilog::{Circuit, Side};

/// The bits of AXI4's widest bus.
const MAX_DATA_WIDTH: u32 = 1024;
/// The beats of AXI4's longest burst, in which a line must fit.
const MAX_LINE_WORDS: u32 = 256;

const PARAMETERS: &str = "\
    parameter ADDR_WIDTH = 32,
    parameter ID_WIDTH = 4,
    // The first coded address, and the first after those. Other addresses pass unchanged.
    parameter [ADDR_WIDTH:0] CODED_FROM = {ADDR_WIDTH + 1{1'b0}},
    parameter [ADDR_WIDTH:0] CODED_TO = {1'b1, {ADDR_WIDTH{1'b0}}},
    // The most reads, and the most writes, that are in the memory at once.
    parameter OUTSTANDING = 4";

fn is_data_width(bits: u32) -> bool {
    bits.is_power_of_two() && (8..=MAX_DATA_WIDTH).contains(&bits)
}

/// The narrowest adapter for beats of so many bits in lines of so many bytes, if any takes such beats.
pub(crate) fn least_data_width(beat: u32, line: u32) -> Option<u32> {
    is_data_width(beat).then(|| beat.max(8 * line / MAX_LINE_WORDS))
}

impl Circuit<'_> {
    /// The bits of the AXI bus.
    fn word_bits(&self) -> u32 {
        self.data_width.unwrap_or(self.scheme.bus_bits())
    }

    /// The bytes that are coded together.
    fn grain(&self) -> u32 {
        (self.scheme.line()).unwrap_or(self.scheme.bits().div_ceil(8))
    }

    /// Refuses a scheme or a width that the adapter cannot have, with the flag at fault and the cause.
    pub(in crate::generate::verilog) fn check_axi(&self) -> Result<(), (&'static str, String)> {
        let (scheme, beat, word) = (self.scheme, self.scheme.bus_bits(), self.word_bits());
        let line = self.grain();
        if scheme.wires() > scheme.bits() || !(scheme.plan.is_stored || scheme.is_memoryless()) {
            let cause = "a memory stores only stored, and schemes with no extra wire and no state";
            return Err(("--interface axi", cause.into()));
        }
        let Some(least) = least_data_width(beat, line) else {
            let cause = format!(
                "a beat must be a power of two from 8 to {MAX_DATA_WIDTH} bits; got {beat}. Change the lanes"
            );
            return Err(("--interface axi", cause));
        };
        if !is_data_width(word) || word < beat {
            let cause =
                format!("expected a power of two from {beat} to {MAX_DATA_WIDTH}; got {word}");
            Err(("--data-width", cause))
        } else if word < least {
            let cause = format!(
                "a line must fit a burst of {MAX_LINE_WORDS} words, so {line} bytes need at least {least} bits; got {word}"
            );
            Err(("--data-width", cause))
        } else {
            Ok(())
        }
    }

    pub(in crate::generate::verilog) fn axi_modules(&self) -> ModuleTexts {
        // Several beats of one line are one wider beat, whose lanes take the profile's tables in turn.
        let mut wide = self.scheme.clone();
        let beats = (wide.plan.line_beats()).min(self.word_bits() / wide.bus_bits());
        wide.plan.lanes *= beats;
        wide.plan.restart =
            NonZeroU32::new(wide.plan.line_beats() / beats).filter(|_| wide.plan.is_stored);
        let codec = Circuit {
            scheme: &wide,
            // The first stage that is added is for read requests, whose path is the longest.
            pipeline: self.pipeline.saturating_sub(1),
            ..*self
        };
        let parts: [&str; _] = [
            &self.axi_constants(&codec),
            include_str!("common.v"),
            include_str!("reads.v"),
            include_str!("writes.v"),
            match self.read_only {
                true => include_str!("no_lines.v"),
                false => include_str!("lines.v"),
            },
        ];
        let adapter = format!(
            "module PREFIX_axi #(\n    {PARAMETERS}\n) (\n    {}\n);\n{}endmodule\n\n{}",
            self.axi_ports().join(",\n    "),
            indent(&parts.join("\n"), 1),
            include_str!("parts.v")
        );
        let adapter = adapter.replace("LOAD_PORT ", &self.load_connections());
        let mut modules = vec![adapter.replace("PREFIX", &self.prefix.to_string())];
        modules.extend((!self.read_only).then(|| codec.word_module(Side::Encoder)));
        modules.push(codec.word_module(Side::Decoder));
        let writes = match self.read_only {
            true => "A write that touches the coded range changes nothing, and gets SLVERR.",
            false => {
                "A write waits for each line to be whole, and first reads a line that it changes in part."
            }
        };
        let about = format!(
            "{}_axi stands between a master, on s_axi, and a memory controller, on m_axi. Its data is
{} bits wide, and a read takes {} longer. rst is synchronous and active high.
{writes}",
            self.prefix,
            self.word_bits(),
            self.clocks()
        );
        ("AXI4 adapter", about, modules)
    }

    fn axi_constants(&self, codec: &Circuit) -> String {
        let (bits, grain) = (self.word_bits(), self.grain());
        let control = match self.is_loadable() {
            true => self.load_control(),
            false => "wire coding = 1'b1;\n".into(),
        };
        format!(
            "// A word has 2^SIZE bytes. A line, or a word if that is longer, has LAST_WORD + 1 words.
localparam DATA_WIDTH = {bits}, SIZE = {}, GRAIN = {grain};
localparam [7:0] LAST_WORD = 8'd{};
// The bits of each encoder and decoder, their clocks, and whether they remember earlier values.
localparam CODEC_WIDTH = {}, STAGES = {};
localparam HAS_HISTORY = 1'b{}, HAS_ENCODER = 1'b{}, HAS_BYPASS = 1'b{}, HOLDS_REQUESTS = 1'b{};
{control}",
            (bits / 8).ilog2(),
            (8 * grain).div_ceil(bits) - 1,
            codec.scheme.bus_bits(),
            codec.latency(),
            u8::from(self.scheme.plan.map.remembers()),
            u8::from(!self.read_only),
            u8::from(self.is_loadable()),
            u8::from(self.pipeline > 0)
        )
    }

    fn axi_ports(&self) -> Vec<String> {
        let [data, strobes] = [self.word_bits(), self.word_bits() / 8].map(|it| range(it) + " ");
        let (id, response) = (("id", "[ID_WIDTH-1:0] "), ("resp", "[1:0] "));
        let request = [
            id,
            ("addr", "[ADDR_WIDTH-1:0] "),
            ("len", "[7:0] "),
            ("size", "[2:0] "),
            ("burst", "[1:0] "),
            ("lock", ""),
            ("cache", "[3:0] "),
            ("prot", "[2:0] "),
            ("qos", "[3:0] "),
        ];
        // Each channel, whether the master sends on it, and its signals besides the handshake.
        let channels: [(_, _, &[_]); 5] = [
            ("aw", true, &request),
            (
                "w",
                true,
                &[("data", &data), ("strb", &strobes), ("last", "")],
            ),
            ("b", false, &[id, response]),
            ("ar", true, &request),
            ("r", false, &[id, ("data", &data), response, ("last", "")]),
        ];
        let mut ports = vec!["input wire clk".into(), "input wire rst".into()];
        for side in ['s', 'm'] {
            for (channel, is_master_s, signals) in channels {
                for (name, shape) in signals.iter().chain(&[("valid", ""), ("ready", "")]) {
                    let is_input = is_master_s ^ (side == 'm') ^ (*name == "ready");
                    let direction = if is_input { "input" } else { "output" };
                    ports.push(format!(
                        "{direction} wire {shape}{side}_axi_{channel}{name}"
                    ));
                }
            }
        }
        ports.extend(self.load_ports());
        ports
    }

    /// An encoder or a decoder whose stages move on with `advance`, and whose output holds between words.
    fn word_module(&self, side: Side) -> String {
        let [bus, _] = self.ranges();
        let (name, input, output, logic) = match side {
            Side::Encoder => ("axi_encoder", "data", "wires", self.encoding(None)),
            Side::Decoder => ("axi_decoder", "wires", "data", self.decoding(None)),
        };
        let ports = [
            "input wire advance".into(),
            "input wire offered".into(),
            "input wire first".into(),
            format!("input wire {bus} {input}"),
            format!("output reg {bus} {output}"),
        ];
        let mut body = String::from(
            "// A word enters if it is offered while the stages advance. first says that it starts a line.
wire valid = offered && advance, starts = offered && first;
",
        );
        for stage in 1..=self.cuts() {
            let [before, own] = [stage - 1, stage]
                .map(|it| [carried("offered", it), carried("starts", it)].join(", "));
            body += &format!(
                "reg {own};
wire {} = {} && advance;
always @(posedge clk)
    if (rst) {{{own}}} <= 2'b00;
    else if (advance) {{{own}}} <= {{{before}}};
",
                valid(stage),
                carried("offered", stage)
            );
        }
        body += &format!(
            "wire unused_start = {};\n\n",
            carried("starts", self.cuts())
        );
        self.module(name, &ports, &(body + &logic))
    }
}
