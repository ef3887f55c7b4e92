//! Converts the lines within a range, and passes the other bytes on.

use std::io::Write;
use std::ops::Range;

use super::aligner::{Aligner, Units};
use super::{LineCodec, Writer};
use crate::trace::{Entry, TraceResult};

/// Of bytes.
#[derive(Default)]
pub(crate) struct Totals {
    /// In whole lines, with those that were `filled` in.
    pub converted: u64,
    pub filled: u64,
    /// Outside the range.
    pub kept: u64,
    /// The addresses of the output, from its first to beyond its last.
    pub span: Range<u64>,
}

pub(crate) struct LineCoder<W> {
    range: Range<u64>,
    lines: Aligner,
    codec: LineCodec,
    writer: Writer<W>,
    totals: Totals,
}

impl<W: Write> LineCoder<W> {
    /// The `range` is whole lines.
    pub fn new(codec: LineCodec, range: Range<u64>, writer: Writer<W>) -> Self {
        Self {
            range,
            lines: Aligner::new(codec.line),
            codec,
            writer,
            totals: Totals::default(),
        }
    }

    /// Addresses must rise.
    pub(super) fn put(&mut self, address: u64, bytes: &[u8]) -> TraceResult<()> {
        let index = |end: u64| end.saturating_sub(address).min(bytes.len() as u64) as usize;
        let (from, to) = (index(self.range.start), index(self.range.end));
        self.totals.kept += (bytes.len() - (to - from)) as u64;
        self.writer.put(address, &bytes[..from])?;
        {
            let (lines, mut convert) = self.parts();
            lines.put(address + from as u64, &bytes[from..to], &mut convert)?;
            if to < bytes.len() {
                lines.finish(&mut convert)?;
            }
        }
        self.writer.put(address + to as u64, &bytes[to..])
    }

    pub(super) fn finish(mut self, entry: Option<Entry>) -> TraceResult<Totals> {
        {
            let (lines, mut convert) = self.parts();
            lines.finish(&mut convert)?;
        }
        Ok(Totals {
            filled: self.lines.filled,
            span: self.writer.finish(entry)?,
            ..self.totals
        })
    }

    /// The lines, and what becomes of those that are whole.
    fn parts(&mut self) -> (&mut Aligner, impl Units) {
        let convert = |address, lines: &mut [u8]| {
            self.codec.convert(lines)?;
            self.totals.converted += lines.len() as u64;
            self.writer.put(address, lines)
        };
        (&mut self.lines, convert)
    }
}
