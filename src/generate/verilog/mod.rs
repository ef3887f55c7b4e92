//! Verilog for a scheme, printed from the plan that the library runs.

#[cfg(feature = "cli")]
pub(crate) mod bench;
mod compact;
mod cover;
mod decision;
mod decoder;
mod encoder;
mod history;
mod interface;
mod line;
mod loadable;
mod module;
mod netlist;
mod parking;
mod pipeline;
mod rank;
mod stored;
mod syntax;
mod table;
mod unrank;

use std::fmt;
use std::str::FromStr;

use crate::code::MAX_WIRES;
use crate::cost::{LOADABLE_BITS, PortGate, Side, has_code};
use crate::scheme::{Flag, Map, Profile, Scheme};

pub(crate) use interface::least_data_width;
#[cfg(feature = "cli")]
pub(crate) use loadable::loader;

/// The most pipeline stages that can be added.
pub(crate) const MAX_PIPELINE: u32 = 64;
/// The widest lane whose code can be a table.
const MAX_TABLE_BITS: u32 = 12;
/// The most wires of a code whose decoder can be a memory, which has a row for every word.
const MAX_MEMORY_WIRES: u32 = 16;
/// Verilator shortens names of more than 127 characters.
const MAX_PREFIX_LENGTH: usize = 100;

/// How a code becomes a circuit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum CircuitStyle {
    /// A table for narrow lanes and for those with a profile, else logic.
    #[default]
    Auto,
    /// A table made of gates, with a row for every value, for lanes of up to 12 bits.
    Rom,
    /// Comparators and adders, whose size grows with wires times ones.
    Logic,
    /// The table in block RAM, which adds a clock.
    Memory,
    /// A table in registers for each lane of 4 bits, which firmware loads with a profile.
    Loadable,
}

/// The ports around the lanes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum CircuitInterface {
    /// An encoder and a decoder, with `valid`.
    #[default]
    Plain,
    /// One end of a half-duplex bus, with one state for both directions and lane enables.
    Duplex,
    /// An encoder and a decoder, with AXI4-Stream at both sides.
    Stream,
    /// An encoder and a decoder with no clock, for schemes with no state.
    Combinational,
    /// An AXI4 adapter between a master and a memory controller, for schemes with no extra wire.
    Axi,
}

/// The name of the generate block that holds a side's lanes.
fn block(side: Side) -> &'static str {
    match side {
        Side::Encoder => "encoding",
        Side::Decoder => "decoding",
    }
}

/// The start of the modules' names: a simple Verilog identifier. No keyword ends as they do.
#[derive(Clone, Debug)]
pub(crate) struct ModulePrefix(String);

impl FromStr for ModulePrefix {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let starts = |c: char| c.is_ascii_alphabetic() || c == '_';
        let continues = |c: char| starts(c) || c.is_ascii_digit() || c == '$';
        if text.starts_with(starts)
            && text.chars().all(continues)
            && text.len() <= MAX_PREFIX_LENGTH
        {
            return Ok(Self(text.into()));
        }
        Err(format!(
            "a Verilog identifier is a letter or _, then letters, digits, _ or $; \
             use at most {MAX_PREFIX_LENGTH} characters, such as my_bus"
        ))
    }
}

impl fmt::Display for ModulePrefix {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// What to print. The profile must be the scheme's, and [`Circuit::check`] must pass.
pub(crate) struct Circuit<'a> {
    pub scheme: &'a Scheme,
    pub profile: Option<&'a Profile<'a>>,
    pub prefix: &'a ModulePrefix,
    pub interface: CircuitInterface,
    pub style: CircuitStyle,
    /// The register stages that are added for speed.
    pub pipeline: u32,
    /// Whether the modules have the inputs that follow parked wires.
    pub set_wires: bool,
    /// The bits of an AXI adapter's bus, if not the beat's, and whether it has no encoder.
    pub data_width: Option<u32>,
    pub read_only: bool,
    /// The lanes of the scheme that was asked for. Any more repeat their tables.
    pub own_lanes: u32,
}

/// What stands before a flag's wire to say that the data is complemented.
fn flag_sign(flag: Flag) -> &'static str {
    match flag {
        Flag::FewerToggles | Flag::FewerOnes => "",
        Flag::FewerZeros => "!",
    }
}

impl Circuit<'_> {
    /// Refuses what cannot be built, with the flag at fault and the cause.
    pub(crate) fn check(&self) -> Result<(), (&'static str, String)> {
        if let Some((flag, cause)) = self.conflict() {
            return Err((flag, cause.into()));
        }
        if self.interface == CircuitInterface::Axi {
            self.check_axi()?;
        }
        let (flag, most_wires) = match self.style {
            CircuitStyle::Auto | CircuitStyle::Logic => return Ok(()),
            CircuitStyle::Loadable if self.scheme.bits() != LOADABLE_BITS || self.has_wiring() => {
                return Err(("--style loadable", loadable::ONLY.into()));
            }
            CircuitStyle::Loadable => return Ok(()),
            CircuitStyle::Rom => ("--style rom", MAX_WIRES),
            CircuitStyle::Memory => ("--style memory", MAX_MEMORY_WIRES),
        };
        let (bits, wires) = (self.scheme.bits(), self.scheme.plan.rule_wires());
        let cause = if !has_code(&self.scheme.plan) {
            return Ok(());
        } else if bits > MAX_TABLE_BITS {
            format!("a table takes at most {MAX_TABLE_BITS} bits a lane; got {bits}")
        } else if wires > most_wires {
            format!(
                "a decoder's memory has a row for every word, and takes codes of at most \
                 {most_wires} wires; got {wires}"
            )
        } else {
            return Ok(());
        };
        Err((
            flag,
            cause + ". Use --style auto, or more and narrower lanes",
        ))
    }

    /// A flag that does not go with the interface or the scheme, and why.
    fn conflict(&self) -> Option<(&'static str, &'static str)> {
        use CircuitInterface::{Axi, Combinational, Duplex, Stream};
        let plan = &self.scheme.plan;
        let staged = if self.pipeline > 0 {
            "--pipeline"
        } else {
            "--style memory"
        };
        Some(match self.interface {
            Duplex if plan.is_stored => (
                "--interface duplex",
                "stored has no port, since each line is coded by itself. Use --interface plain, stream or axi",
            ),
            _ if plan.is_stored && self.set_wires => (
                "--set-wires",
                "the bytes of stored do not depend on what the wires carried. Leave this out",
            ),
            Duplex if self.cuts() > 0 => (
                staged,
                "a port answers in one clock, since its next beat may go the other way. \
                 Leave this out, or use --interface plain or stream",
            ),
            Stream if self.set_wires => (
                "--set-wires",
                "a stream's tdata holds between beats, and is never parked. \
                 Leave this out, or use --interface plain or duplex",
            ),
            Combinational if !plan.is_memoryless() && !self.takes_previous() => (
                "--interface combinational",
                "this scheme remembers earlier beats, which takes registers. Use --interface plain or stream",
            ),
            Combinational if self.cuts() > 0 || self.set_wires => (
                if self.set_wires {
                    "--set-wires"
                } else {
                    staged
                },
                "combinational modules have no clock. Leave this out, or use --interface plain",
            ),
            Axi if self.set_wires => (
                "--set-wires",
                "the adapter's words do not depend on what the wires carried. Leave this out",
            ),
            Axi => return None,
            _ if self.read_only || self.data_width.is_some() => (
                if self.read_only {
                    "--read-only"
                } else {
                    "--data-width"
                },
                "only an AXI adapter takes this. Leave it out, or use --interface axi",
            ),
            _ => return None,
        })
    }

    /// Whether combinational modules have the input `previous`.
    fn takes_previous(&self) -> bool {
        self.scheme.plan.width().is_some() && !self.scheme.plan.map.remembers()
    }

    /// Whether the lanes invert their wires. Groups start from complemented levels instead, and stay so.
    fn complements(&self) -> bool {
        self.scheme.plan.complements() && self.scheme.plan.width().is_none()
    }

    /// Whether this is a port that has `gate`.
    fn isolates(&self, gate: PortGate) -> bool {
        self.interface == CircuitInterface::Duplex
            && gate.pays(&self.scheme.plan, self.profile.is_some())
    }

    /// The module's vectors of the data to send, of the levels that it drives, and of those that it
    /// decodes.
    fn vectors(&self) -> [&'static str; 3] {
        match self.interface {
            CircuitInterface::Duplex => ["data_in", "wires_out", "wires_in"],
            _ => ["data", "wires", "wires"],
        }
    }

    /// The registers on the way to the output's. A memory is one of them.
    fn cuts(&self) -> u32 {
        self.pipeline + u32::from(self.style == CircuitStyle::Memory)
    }

    /// The clocks from a beat's input to its output.
    fn latency(&self) -> u32 {
        self.cuts() + u32::from(self.interface != CircuitInterface::Combinational)
    }

    /// Whether the map ends by folding signed numbers into small ones. One bit folds into itself.
    fn has_zigzag(&self) -> bool {
        match self.scheme.plan.map {
            Map::Zigzag | Map::Delta => self.scheme.bits() > 1,
            Map::None | Map::Xor => false,
        }
    }
}
