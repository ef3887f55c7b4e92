//! What a comparison and a search are both told.

#![allow(
    rustdoc::broken_intra_doc_links,
    reason = "the comments are the command's help too"
)]

use super::{BusOptions, Error, Result, Source, Trace};
use crate::compare::{AddressPer, address_scheme};
use crate::cost::Ends;
use crate::meter::Bus;
use crate::scheme::{MAX_LINE_BYTES, Profile, Scheme};
use crate::trace::ReadOptions;

/// The schemes, the reading, the bus and the codec of a comparison or a search.
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[non_exhaustive]
pub struct Setup {
    /// A scheme to run, beside the baselines; may be repeated, for 256 in all [default: a set for the bus]
    #[cfg_attr(feature = "cli", arg(long = "scheme", value_name = "SCHEME"))]
    pub schemes: Vec<String>,
    /// Each goes to the scheme with its checksum, or else to each that it fits.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub profiles: Vec<Profile<'static>>,
    /// The seconds of each window of a comparison's power over time; by default, equal numbers of beats.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub power_window: Option<f64>,
    /// How the traces are read.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub reading: ReadOptions,
    /// Meter this many address lines too; higher bits are dropped
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = "N", help_heading = "Address lines")
    )]
    #[cfg_attr(feature = "cli", arg(value_parser = clap::value_parser!(u32).range(1..=64)))]
    pub address_bits: Option<u32>,
    /// In a waveform or a table, the signal that is on them, named as for --signal
    #[cfg_attr(
        feature = "cli",
        arg(
            long,
            value_name = "NAME",
            requires = "address_bits",
            help_heading = "Address lines"
        )
    )]
    pub address: Option<String>,
    /// Their scheme, shown beside raw and gray [default: raw]
    #[cfg_attr(
        feature = "cli",
        arg(
            long,
            value_name = "SCHEME",
            requires = "address_bits",
            help_heading = "Address lines"
        )
    )]
    pub address_scheme: Option<String>,
    /// How often a transfer sends an address [default: as recorded; once for a DRAM burst]
    #[cfg_attr(feature = "cli", arg(long, value_name = "WHAT", ignore_case = true))]
    #[cfg_attr(
        feature = "cli",
        arg(requires = "address_bits", help_heading = "Address lines")
    )]
    pub address_per: Option<AddressPer>,
    /// The bus that carries the traces.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub bus: BusOptions,
    /// What encodes and decodes: logic[:node=180nm,voltage=1.8V], fpga,
    /// software:instruction=100pJ[,core=m0|m3], or none for the wires alone [default: logic, at the bus's process]
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = "SPEC", help_heading = "Codec")
    )]
    pub codec: Option<String>,
    /// Another codec for the end that sends the reads; or memory, which only stores the words
    /// [default: memory on a memory's bus, else the codec]
    #[cfg_attr(
        feature = "cli",
        arg(long, value_name = "SPEC", help_heading = "Codec")
    )]
    pub far_end: Option<String>,
    /// The far end is a memory that is read and written in lines of N bytes [default: 32 for a file or
    /// an image]; transfers show their own, and N is then the most
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", help_heading = "Memory"))]
    pub line: Option<u32>,
    /// The far end is a memory with an image that is encoded beforehand, so only a decoder is priced
    #[cfg_attr(feature = "cli", arg(long, help_heading = "Memory"))]
    pub read_only: bool,
    /// Price profiles as the tables of `rtl --style loadable`, and recommend no others
    #[cfg_attr(feature = "cli", arg(long, help_heading = "Codec"))]
    pub loadable: bool,
}

impl Setup {
    /// The options for the readers, with what they must know of the rest.
    pub(crate) fn read_options(&self) -> Result<ReadOptions> {
        let asks_more =
            self.address.is_some() || self.address_scheme.is_some() || self.address_per.is_some();
        if asks_more && self.address_bits.is_none() {
            return Err(Error::new(
                "address lines need their number; give --address-bits",
            ));
        }
        let is_line = |line: &u32| line.is_power_of_two() && *line <= MAX_LINE_BYTES;
        if let Some(line) = self.line.filter(|line| !is_line(line)) {
            return Err(Error::new(format!(
                "--line is in bytes, and must be a power of two up to {MAX_LINE_BYTES}; got {line}"
            )));
        }
        let bus = self.bus.bus()?;
        let width = self.reading.width.or(bus.width());
        (width.iter()).try_for_each(|&it| {
            bus.check_width(it)
                .map_err(|error| Error::at("--width", error))
        })?;
        let is_said = self.far_end.is_some() || self.read_only || bus.serial().is_some();
        Ok(ReadOptions {
            width,
            may_have_commands: is_said && self.line.is_none() && self.ends(&bus)?.has_memory(),
            line: self.line,
            is_read_only: self.read_only,
            wants_addresses: self.address_bits.is_some(),
            address: self.address.clone(),
            address_per: self.address_per,
            bus,
            is_bus_named: self.bus.is_named(),
            ..self.reading.clone()
        })
    }

    /// The trace, the bus that carries it, and the ends of that bus.
    pub(crate) fn open(&self, source: Source) -> Result<(Trace, Bus, Ends)> {
        let trace = Trace::open(source, &self.read_options()?)?;
        let bus = self.bus.over(trace.bus())?;
        Ok((trace, bus, self.ends(&bus)?))
    }

    pub(super) fn ends(&self, bus: &Bus) -> Result<Ends> {
        let mut ends = ends(bus, self.codec.as_deref(), self.far_end.as_deref())?;
        if self.loadable {
            ends = ends.with_loadable_tables();
        }
        let is_implied = self.far_end.is_none() && (self.read_only || self.line.is_some());
        match if is_implied {
            ends.with_plain_memory()
        } else {
            ends
        } {
            ends if !self.read_only => Ok(ends),
            ends if ends.has_memory() => Ok(ends.reading_an_image()),
            _ => Err(Error::new(
                "--read-only says that the far end is a memory; leave out --far-end",
            )),
        }
    }

    /// The scheme of the address lines, if there are any.
    pub(super) fn address_lines(&self) -> Result<Option<Scheme>> {
        let text = self.address_scheme.as_deref().unwrap_or("raw");
        let read = |bits| {
            let place = format!("--address-scheme {text}, on {bits} --address-bits");
            address_scheme(text.as_bytes(), bits).map_err(|error| Error::at(place, error))
        };
        self.address_bits.map(read).transpose()
    }
}

pub(crate) fn ends(bus: &Bus, codec: Option<&str>, far_end: Option<&str>) -> Result<Ends> {
    let ends = Ends::new(bus, codec).map_err(|error| Error::at("--codec", error))?;
    (ends.with_far_end(bus, far_end)).map_err(|error| Error::at("--far-end", error))
}
