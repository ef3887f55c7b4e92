//! A trace from a file or any reader, and its beats.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{Error, Result};
use crate::compare::Direction;
use crate::meter::Bus;
use crate::trace::{self, BeatSink, Description, ReadOptions, TraceBeat, TraceResult, printable};

/// The bytes of a trace, gzipped or not, and its name.
pub struct Source {
    pub(crate) name: String,
    pub(crate) reader: Box<dyn Read>,
}

impl Source {
    /// The name is for messages, and settles what the content leaves open about the format.
    pub fn new(name: &str, reader: impl Read + 'static) -> Self {
        Self {
            name: printable(name),
            reader: Box::new(reader),
        }
    }

    /// Opens a file.
    pub fn file(path: impl AsRef<Path>) -> Result<Self> {
        let name = printable(&path.as_ref().to_string_lossy());
        let file = File::open(path).map_err(|error| Error::at(&name, error))?;
        Ok(Self::new(&name, file))
    }
}

/// A trace whose width is known, and whose beats are still to come.
///
/// ```
/// use lpbus::tools::{ReadOptions, Source, Trace};
///
/// let source = Source::new("words.hex", &b"0x12ab\n0x00ff\n"[..]);
/// let trace = Trace::open(source, &ReadOptions::default())?;
/// assert_eq!(trace.width(), 16);
/// let mut bytes = Vec::new();
/// trace.read(|beat| bytes.extend_from_slice(beat.data))?;
/// assert_eq!(bytes, [0xab, 0x12, 0xff, 0x00]);
/// # Ok::<(), lpbus::tools::Error>(())
/// ```
pub struct Trace {
    pub(crate) name: String,
    pub(super) reader: trace::Trace,
}

/// One beat of a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Beat<'a> {
    /// The bus's width rounded up to bytes, least significant first.
    pub data: &'a [u8],
    /// Bit i is set if the beat uses byte i. Bits beyond the bus mean nothing.
    pub used: u128,
    /// Which way it goes, if the trace says.
    pub direction: Option<Direction>,
    /// Its time, or 0 if the trace has none.
    pub picoseconds: u64,
}

impl Trace {
    /// Reads as far as it must to know the width.
    pub fn open(Source { name, reader }: Source, options: &ReadOptions) -> Result<Self> {
        let reader = trace::Trace::open(reader, &name, options);
        let reader = reader.map_err(|error| Error::in_trace(&name, &error))?;
        Ok(Self { name, reader })
    }

    /// The data bits of the bus.
    pub fn width(&self) -> u32 {
        self.reader.width()
    }

    /// The bus on which it was recorded, if it says.
    pub fn bus(&self) -> Option<Bus> {
        self.reader.bus()
    }

    /// Streams every beat to `each`, and says how the trace was read. One with no beat is an error.
    pub fn read(self, each: impl FnMut(Beat)) -> Result<Description> {
        let beat_size = self.width().div_ceil(8) as usize;
        self.send(&mut EachBeat { each, beat_size })
    }

    pub(crate) fn send(self, sink: &mut dyn BeatSink) -> Result<Description> {
        let Self { name, reader } = self;
        let (description, _) = reader
            .read(sink)
            .map_err(|error| Error::in_trace(&name, &error))?;
        Ok(description)
    }
}

struct EachBeat<F> {
    each: F,
    beat_size: usize,
}

impl<F: FnMut(Beat)> BeatSink for EachBeat<F> {
    fn beats(&mut self, beats: &[u8]) -> TraceResult<()> {
        self.timed_beats(beats, &[])
    }

    fn timed_beats(&mut self, beats: &[u8], times: &[u64]) -> TraceResult<()> {
        for (index, data) in beats.chunks(self.beat_size).enumerate() {
            let picoseconds = times.get(index).copied().unwrap_or(0);
            (self.each)(Beat {
                data,
                used: u128::MAX,
                direction: None,
                picoseconds,
            });
        }
        Ok(())
    }

    fn beat(&mut self, beat: &TraceBeat) -> TraceResult<()> {
        (self.each)(Beat {
            data: beat.data,
            used: beat.used,
            direction: Some(beat.direction),
            picoseconds: beat.picoseconds,
        });
        Ok(())
    }
}
