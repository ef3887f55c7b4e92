//! What the user may say about a trace.

#![allow(
    rustdoc::broken_intra_doc_links,
    reason = "the comments are the command's help too"
)]

pub use super::format::Format;
use super::{TraceResult, as_argument, count, refuse};
use crate::compare::{AddressPer, BitOrder};
use crate::meter::Bus;

/// The widest bus, in bits.
pub const MAX_WIDTH: u32 = crate::scheme::MAX_BUS_BITS;

/// The width of a trace that is just bytes.
pub const DEFAULT_WIDTH: u32 = 8;

/// The order of a beat's bytes in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ByteOrder {
    /// The lowest byte comes first.
    Little,
    /// The highest byte comes first.
    Big,
}

impl ByteOrder {
    /// The number that at most 8 `bytes` hold.
    pub(super) fn number(self, bytes: &[u8]) -> u64 {
        let append = |number, &byte| number << 8 | u64::from(byte);
        match self {
            Self::Little => bytes.iter().rfold(0, append),
            Self::Big => bytes.iter().fold(0, append),
        }
    }
}

/// What becomes of a beat of which only some bytes are given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Partial {
    /// It is filled with zeros.
    Pad,
    /// It is left out.
    Drop,
}

/// The base of numbers that have no prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Base {
    /// 16.
    Hex,
    /// 10.
    Decimal,
    /// 8.
    Octal,
    /// 2.
    Binary,
}

impl Base {
    /// The word that `--radix` takes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hex => "hex",
            Self::Decimal => "decimal",
            Self::Octal => "octal",
            Self::Binary => "binary",
        }
    }
}

/// The edge of a clock just before which the bus is sampled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edge {
    /// From low to high.
    Rising,
    /// From high to low.
    Falling,
    /// Either.
    Both,
}

/// What a capture's wires carry besides data.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Protocol {
    /// The commands and addresses of a serial flash, on two or four IO wires.
    SpiFlash,
}

/// How a trace is to be read. Each field is the flag of the same name, and `time_unit` is in seconds.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[cfg_attr(feature = "cli", command(next_help_heading = "Reading the trace"))]
#[non_exhaustive]
pub struct ReadOptions {
    /// The trace's format [default: recognised by content]
    #[cfg_attr(feature = "cli", arg(long, ignore_case = true))]
    pub format: Option<Format>,
    /// Data bits of the bus [default: what the trace says, or 8]
    #[cfg_attr(feature = "cli", arg(long, value_name = "BITS"))]
    #[cfg_attr(feature = "cli", arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_WIDTH))))]
    pub width: Option<u32>,
    /// The data bus: NAME, NAME[7:0], D7..D0, or several with commas, highest wires first. In a
    /// safetensors file, the tensors, such as layers.0 or '*.weight'
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub signal: Option<String>,
    /// A clock or strobe; repeat it for several [default: a beat for each change or row]
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub clock: Vec<String>,
    /// The edge just before which the bus is sampled: once, or once for each clock [default: rising]
    #[cfg_attr(feature = "cli", arg(long, ignore_case = true, requires = "clock"))]
    pub edge: Vec<Edge>,
    /// A signal that is high in every beat, such as valid or ready; may be repeated
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub valid: Vec<String>,
    /// A signal that is low in every beat, such as a chip select; may be repeated
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub valid_low: Vec<String>,
    /// A signal that is high in a write and low in a read
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub write: Option<String>,
    /// A signal that is low in a write and high in a read
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = "NAME", conflicts_with = "write")
    )]
    pub write_low: Option<String>,
    /// Byte enables: a bit for each byte lane, high if the beat uses it; named as for --signal
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME"))]
    pub enables: Option<String>,
    /// Byte enables that are low if the beat uses the lane, such as a data mask
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = "NAME", conflicts_with = "enables")
    )]
    pub enables_low: Option<String>,
    /// A beat for each change of the bus, although the file has rows or a clock
    #[cfg_attr(feature = "cli", arg(long, conflicts_with = "clock"))]
    pub changes: bool,
    /// The base of numbers that have no prefix [default: hex, if the digits show it]
    #[cfg_attr(feature = "cli", arg(long, ignore_case = true))]
    pub radix: Option<Base>,
    /// The order of a beat's bytes in a raw file or memory image [default: little]
    #[cfg_attr(feature = "cli", arg(long, value_name = "ORDER", ignore_case = true))]
    pub byte_order: Option<ByteOrder>,
    /// Pad with zeros, or drop, a beat of which only some bytes are given [default: refuse it]
    #[cfg_attr(feature = "cli", arg(long, value_name = "ACTION", ignore_case = true))]
    pub partial: Option<Partial>,
    /// On 1, 2 or 4 bits, which end of a byte goes first; it splits the bytes of a raw file
    #[cfg_attr(feature = "cli", arg(long, value_name = "ORDER", ignore_case = true))]
    pub bit_order: Option<BitOrder>,
    /// Read a recording, waveform or table that was cut short, and mark the report incomplete
    #[cfg_attr(feature = "cli", arg(long))]
    pub allow_truncated: bool,
    /// One step of a waveform's or a table's time, or else one row, or one cycle of a DRAM trace, such as
    /// 10ns [default: as stated]
    #[cfg_attr(feature = "cli", arg(long, value_name = "TIME", value_parser = seconds))]
    pub time_unit: Option<f64>,
    /// Turn a capture into transfers with addresses. --signal names the IO wires, highest first, and
    /// --valid-low chip select
    #[cfg_attr(feature = "cli", arg(long, value_name = "NAME", ignore_case = true))]
    pub protocol: Option<Protocol>,
    #[cfg_attr(feature = "cli", arg(skip))]
    pub(crate) wants_addresses: bool,
    #[cfg_attr(feature = "cli", arg(skip))]
    pub(crate) address: Option<String>,
    #[cfg_attr(feature = "cli", arg(skip))]
    pub(crate) address_per: Option<AddressPer>,
    /// The bus that will carry the trace, whose rate times a trace that counts in cycles.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub(crate) bus: Bus,
    /// Whether that bus was named, and so overrules the one that a recording names.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub(crate) is_bus_named: bool,
    /// The bytes of a line of the memory, if that was said.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub(crate) line: Option<u32>,
    #[cfg_attr(feature = "cli", arg(skip))]
    pub(crate) is_read_only: bool,
    /// Whether the far end is a memory that may be a serial one, and no lines of it were given.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub(crate) may_have_commands: bool,
    /// Whether a memory's contents are wanted, so that a beat is a byte or one of the file's own words.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub(crate) is_image: bool,
}

/// Reads a time such as `10ns`.
#[cfg(feature = "cli")]
pub fn seconds(text: &str) -> Result<f64, String> {
    let unit = crate::meter::SECONDS;
    (unit.read(text)).ok_or_else(|| format!("it {}", unit.expected))
}

impl ReadOptions {
    /// Whether the trace was said to be a memory's bytes.
    pub(super) fn has_lines(&self) -> bool {
        self.line.is_some() || self.is_read_only || self.bus.serial().is_some()
    }

    /// How bytes are split on a bus of `width` bits, if that was said. A serial memory starts at the top.
    pub(super) fn order(&self, width: u32) -> Option<BitOrder> {
        let is_serial = (self.has_lines() || self.protocol.is_some()) && matches!(width, 1 | 2 | 4);
        self.bit_order.or(is_serial.then_some(BitOrder::MsbFirst))
    }

    /// The bits of a word in a list that shows `own` bits, if the flags decide them. A memory's words
    /// are its bytes, which `--width` then cuts into beats.
    pub(super) fn word_width(&self, own: Option<u32>) -> Option<u32> {
        let own = own.filter(|bits| self.has_lines() && bits.is_multiple_of(8));
        self.width.map(|width| own.unwrap_or(width))
    }

    /// The flags with which `lpbus image` reads the same, if `format` is an image's.
    pub(super) fn image_flags(&self, format: Format, word_width: Option<u32>) -> Option<String> {
        let flags = [
            self.format
                .map(|format| format!(" --format {}", format.name())),
            self.radix.map(|radix| format!(" --radix {}", radix.name())),
            word_width.map(|bits| format!(" --width {}", bits.next_multiple_of(8))),
            (word_width.filter(|_| self.byte_order == Some(ByteOrder::Big)))
                .map(|_| " --byte-order big".into()),
            (self.signal.as_deref()).map(|name| format!(" --signal={}", as_argument(name))),
        ];
        format
            .is_image()
            .then(|| flags.into_iter().flatten().collect())
    }

    /// The edge of each clock.
    pub(super) fn edges(&self) -> Vec<Edge> {
        let given = self.edge.iter().copied().cycle();
        let edges = given.chain(std::iter::repeat(Edge::Rising));
        edges.take(self.clock.len()).collect()
    }

    /// Refuses options that no trace could be read by.
    pub(super) fn check_alone(&self) -> TraceResult<()> {
        if let Some(width) = self.width.filter(|width| !(1..=MAX_WIDTH).contains(width)) {
            refuse!("--width must be from 1 to {MAX_WIDTH}; got {width}");
        }
        let check = |flags: &str, are_both_given: bool| -> TraceResult<()> {
            if are_both_given {
                refuse!("{flags} say opposite things; give one of them");
            }
            Ok(())
        };
        let has_both_writes = self.write.is_some() && self.write_low.is_some();
        let has_both_enables = self.enables.is_some() && self.enables_low.is_some();
        let has_clock = !self.clock.is_empty();
        check("--write and --write-low", has_both_writes)?;
        check("--enables and --enables-low", has_both_enables)?;
        check("--clock and --changes", has_clock && self.changes)?;
        if self.edge.len() > 1 && self.edge.len() != self.clock.len() {
            refuse!(
                "--edge is given {} times for {}; give it once for all, or once for each --clock",
                self.edge.len(),
                count(self.clock.len() as u64, "clock")
            );
        }
        if (self.time_unit).is_some_and(|seconds| !(1e-24..=1e24).contains(&seconds)) {
            refuse!("--time-unit must be a positive time");
        }
        self.protocol.map_or(Ok(()), |_| self.check_protocol())
    }

    fn check_protocol(&self) -> TraceResult<()> {
        if self.clock.len() != 1
            || self.valid.len() + self.valid_low.len() == 0
            || self.edge.contains(&Edge::Both)
        {
            refuse!(
                "--protocol spi-flash needs one --clock, with one edge, and chip select as --valid-low"
            );
        }
        let named = [
            &self.write,
            &self.write_low,
            &self.enables,
            &self.enables_low,
            &self.address,
        ];
        if named.iter().any(|name| name.is_some()) {
            refuse!(
                "--protocol finds directions and addresses itself; leave out --write, --enables and --address"
            );
        }
        Ok(())
    }

    /// The options by which `format` is read.
    pub(super) fn for_format(&self, format: Format) -> TraceResult<Self> {
        let mut options = self.clone();
        if self.is_image && format.is_bytes() {
            // Intel HEX alone may say that it holds words.
            options.width = (format != Format::Ihex).then_some(8);
        } else if self.is_image && !format.is_image() {
            refuse!(
                "it is traffic, in the format `{}`, and no image of a memory; use --format raw to take its bytes as they are",
                format.name()
            );
        }
        options.check(format).map(|()| options)
    }

    /// Refuses a flag that `format` would ignore: the user expects another kind of file.
    fn check(&self, format: Format) -> TraceResult<()> {
        use Format::*;
        let signals = matches!(format, Vcd | Fst | Csv | Sr);
        let has_protocol = self.protocol.is_some();
        let transfers = has_protocol || matches!(format, Dramsys | Drampower | Recording);
        let numbers = matches!(format, Hex | Csv | Coe)
            || (format == HexBytes && self.radix == Some(Base::Hex));
        let bytes = format.is_bytes();
        let is_split = bytes || transfers || (format.is_image() && self.has_lines());
        let names = signals || format == Safetensors;
        let addresses = signals || transfers;
        let byte_addresses = has_protocol || matches!(format, Dramsys | Recording);
        let time_steps = signals || matches!(format, Dramsys | Drampower);
        let may_be_cut = matches!(format, Vcd | Fst | Csv | Recording);

        let check = |flag: &str, is_given: bool, applies: bool| -> TraceResult<()> {
            if is_given && !applies {
                refuse!(
                    "{flag} means nothing in the format `{}`; leave it out, or name another \
                     format with --format",
                    format.name()
                );
            }
            Ok(())
        };
        check("--protocol", has_protocol, signals)?;
        check("--signal", self.signal.is_some(), names)?;
        check("--clock", !self.clock.is_empty(), signals)?;
        check("--valid", !self.valid.is_empty(), signals)?;
        check("--valid-low", !self.valid_low.is_empty(), signals)?;
        check("--write", self.write.is_some(), signals)?;
        check("--write-low", self.write_low.is_some(), signals)?;
        check("--enables", self.enables.is_some(), signals)?;
        check("--enables-low", self.enables_low.is_some(), signals)?;
        check("--changes", self.changes, signals)?;
        check("--radix", self.radix.is_some(), numbers)?;
        let has_bytes = bytes || format.is_image() && self.has_lines();
        check("--byte-order", self.byte_order.is_some(), has_bytes)?;
        check("--partial", self.partial.is_some(), bytes)?;
        check("--bit-order", self.bit_order.is_some(), is_split)?;
        check("--address-bits", self.wants_addresses, addresses)?;
        check("--address", self.address.is_some(), signals)?;
        check("--address-per", self.address_per.is_some(), byte_addresses)?;
        check("--time-unit", self.time_unit.is_some(), time_steps)?;
        check("--allow-truncated", self.allow_truncated, may_be_cut)?;

        if self.wants_addresses && !transfers && signals && self.address.is_none() {
            refuse!(
                "--address-bits needs the signal that is on those lines; name it with --address"
            );
        }
        let assumed = (format != Recording && !has_protocol).then_some(DEFAULT_WIDTH);
        let width = self.width.or(assumed);
        if self.bit_order.is_some() && width.is_some_and(|width| !matches!(width, 1 | 2 | 4)) {
            refuse!(
                "--bit-order is for a bus narrower than a byte; leave it out, or give a --width of 1, 2 or 4"
            );
        }
        Ok(())
    }
}
