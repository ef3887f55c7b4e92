//! Reads the traces that people have, and turns them into beats.
//!
//! [`Trace::open`] reads as far as it must to know the bus width. [`Trace::read`] streams the rest.

mod bytes;
mod container;
mod description;
mod detect;
mod dram;
mod dump;
mod error;
mod format;
mod heading;
mod hex_text;
mod input;
mod list;
mod memory;
mod number;
mod options;
mod output;
mod prose;
mod recording;
#[cfg(feature = "cli")]
mod report;
mod scanner;
mod sound;
mod stream;
mod table;
mod tensors;
pub(crate) mod text;
mod titles;
mod wave;

use std::io::Read;

pub use description::Description;
pub use detect::extension;
#[cfg(feature = "cli")]
pub use detect::is_plainly_a_trace;
pub use error::{TraceError, TraceResult, as_argument, count, printable};
#[cfg(feature = "cli")]
pub use options::seconds;
pub use options::{Base, ByteOrder, Edge, Format, Partial, Protocol, ReadOptions};
pub use output::{BeatSink, Entry, TraceAddress, TraceBeat};
#[cfg(feature = "cli")]
pub use report::FileContents;

use crate::compare::{BitOrder, DEFAULT_LINE};
use crate::meter::Bus;
use dram::Dialect;
use error::{quoted, refuse, unlike};
use input::Input;
use options::{DEFAULT_WIDTH, MAX_WIDTH};
use output::Output;
use stream::BeatStream;
use text::{is_any_of, split_lines};

/// An open trace.
pub struct Trace {
    format: Format,
    stream: BeatStream,
    description: Description,
    is_read_only: bool,
    /// How a byte is split on a bus of fewer bits.
    pub order: BitOrder,
    /// The bytes of a line of the memory, if those were said or the trace is an image.
    pub line: Option<u32>,
}

impl Trace {
    /// `name` is the file's name, which settles only what its content leaves open.
    pub fn open(
        reader: impl Read + 'static,
        name: &str,
        options: &ReadOptions,
    ) -> TraceResult<Self> {
        options.check_alone()?;
        let lower_name = name.to_ascii_lowercase();
        let extension = detect::extension(&lower_name);
        let is_named =
            |format: Format| options.format == Some(format) || extension == Some(format.name());
        let mut description = Description {
            file: name.to_owned(),
            ..Description::default()
        };
        let mut input = Input::new(Box::new(reader))?;
        // A memory may well hold compressed data.
        let is_stored = match options.format {
            Some(Format::Raw) if options.is_image || options.has_lines() => true,
            Some(Format::Raw) | None => detect::is_named_raw(extension),
            Some(_) => false,
        };
        if input.is_gzip() && (!is_stored || lower_name.ends_with(".gz")) {
            input = input.gunzip()?;
            description.notes.push("gzip".to_owned());
        }
        let (format, input) = detect::detect(input, extension, options, &mut description)?;
        description.format = format.name().to_owned();
        let options = &options.for_format(format)?;
        let mut stream = match format {
            Format::Raw => bytes::open_raw(input, options),
            Format::Hex => hex_text::open_words(input, is_named(Format::Hex), options)?,
            Format::HexBytes => hex_text::open_bytes(input, options),
            Format::Ihex => memory::records::open_intel(input, options),
            Format::Srec => memory::records::open_motorola(input, options),
            Format::Coe => memory::coe::open(input, options)?,
            Format::Mif => memory::mif::open(input, options)?,
            Format::Elf => memory::elf::open(input, options),
            Format::Dump => dump::open(input, options),
            Format::Wav => sound::open(input, options)?,
            Format::Sr => wave::sigrok::open(input, options)?,
            Format::Vcd => wave::vcd::open(input, options)?,
            Format::Fst => wave::fst::open(input, name, options)?,
            Format::Csv => table::open(input, options)?,
            Format::Npy => tensors::npy::open(input, options)?,
            Format::Safetensors => tensors::safetensors::open(input, options)?,
            Format::Dramsys if !is_named(Format::Rstl) => dram::open(input, Dialect::Stl, options)?,
            Format::Dramsys | Format::Rstl => dram::open(input, Dialect::RelativeStl, options)?,
            Format::Drampower => dram::open(input, Dialect::Commands, options)?,
            Format::Recording => recording::open(input, options)?,
        };

        let is_list = format.is_image() && !format.is_bytes();
        description.image_flags = options.image_flags(format, is_list.then_some(stream.width));
        let is_big_endian = options.byte_order == Some(ByteOrder::Big) && stream.width > 8;
        description.is_big_endian = is_big_endian && !is_list;
        if is_list && (is_big_endian || options.width.is_some_and(|it| it != stream.width)) {
            stream = bytes::repack(stream, options);
        }
        Ok(Self {
            is_read_only: options.is_read_only,
            order: (stream.order.or(options.order(stream.width))).unwrap_or_default(),
            line: options.line.or(format.is_image().then_some(DEFAULT_LINE)),
            format,
            stream,
            description,
        })
    }

    /// The format that it is read as.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Data bits of the bus.
    pub fn width(&self) -> u32 {
        self.stream.width
    }

    /// The bus on which it was recorded, if it says.
    pub fn bus(&self) -> Option<Bus> {
        self.stream.bus
    }

    /// Streams every beat to `sink`, and returns how they were read and how many there were.
    /// A trace with no beat is an error.
    pub fn read(self, sink: &mut dyn BeatSink) -> TraceResult<(Description, u64)> {
        let mut output = Output::new(self.stream.width, self.description, sink);
        output.is_read_only = self.is_read_only;
        (self.stream.read)(&mut output)?;
        output.flush()?;
        let description = output.description;
        if output.beat_count > 0 {
            return Ok((description, output.beat_count));
        }
        if description.not_valid_cycles + description.unknown_cycles > 0 {
            refuse!(
                "there is no beat: {} not valid, and {} with x or z; check --signal, --valid and \
                 --valid-low",
                count(description.not_valid_cycles, "cycle"),
                description.unknown_cycles
            );
        }
        refuse!(
            "there is no data in it, read as `{}`; check the file, or name its format with --format",
            description.format
        )
    }
}
