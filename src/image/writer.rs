//! Writes an image as binary, Intel HEX, S-records, or a file for `$readmemh`.

use std::fmt::{self, Display};
use std::io::{self, Read, Write};
use std::ops::Range;

use super::aligner::{Aligner, ERASED};
use crate::trace::{ByteOrder, Entry, Format, Trace, TraceResult};

/// The data of a record.
const RECORD_BYTES: u64 = 16;

/// A longer gap is likely to lie between two memories.
const MAX_GAP_MIB: u64 = 64;

/// Endings that promise something other than what can be written.
const NOT_WRITTEN: &str = "axf coe csv dump elf gz mif npy npz safetensors txt uf2 vcd wav zip";

#[derive(Clone, Copy)]
pub(crate) struct Words {
    pub size: u64,
    pub order: ByteOrder,
}

#[derive(Clone, Copy)]
pub(crate) enum Encoding {
    /// It starts at a multiple of the line, so that its lines lie as they do in the memory.
    Binary {
        line: u64,
    },
    /// With words of several bytes, it is in Quartus's form, whose addresses count them.
    Intel(Words),
    /// With the least bytes of an address.
    Motorola(usize),
    Readmemh(Words),
}

impl Encoding {
    /// By the `ending` of a name, in lower case. `.hex` has two meanings, and keeps that of an input
    /// with the same ending.
    pub fn named(
        ending: &str,
        input: &Trace,
        input_ending: &str,
        words: Words,
        line: u64,
    ) -> Option<Self> {
        let was_readmemh = matches!(input.format(), Format::Hex | Format::HexBytes);
        let size = match input.format() {
            Format::Ihex => u64::from(input.width() / 8),
            _ => 1,
        };
        Some(match ending {
            "mem" | "vmem" | "memh" | "vh" => Self::Readmemh(words),
            "hex" if was_readmemh && input_ending == ending => Self::Readmemh(words),
            "hex" | "ihex" | "ihx" | "mcs" => Self::Intel(Words { size, ..words }),
            "s19" => Self::Motorola(2),
            "s28" => Self::Motorola(3),
            "s37" | "srec" | "mot" | "sx" => Self::Motorola(4),
            _ if NOT_WRITTEN.split(' ').any(|other| other == ending) => return None,
            _ => Self::Binary { line },
        })
    }

    fn word_size(self) -> u64 {
        match self {
            Self::Intel(words) | Self::Readmemh(words) => words.size,
            _ => 1,
        }
    }
}

impl Display for Encoding {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Binary { .. } => "binary",
            Self::Intel(_) => "Intel HEX",
            Self::Motorola(_) => "S-records",
            Self::Readmemh(_) => "text for $readmemh",
        })?;
        match self.word_size() {
            1 => Ok(()),
            size => write!(out, " in words of {} bits", 8 * size),
        }
    }
}

pub(crate) struct Writer<W> {
    words: Aligner,
    file: ImageFile<W>,
}

impl<W: Write> Writer<W> {
    pub fn new(out: W, name: &str, encoding: Encoding) -> Self {
        Self {
            words: Aligner::new(encoding.word_size()),
            file: ImageFile {
                out,
                name: name.to_owned(),
                encoding,
                span: None,
                upper: 0,
            },
        }
    }

    /// Addresses must rise.
    pub(super) fn put(&mut self, address: u64, bytes: &[u8]) -> TraceResult<()> {
        (self.words).put(address, bytes, &mut |at, words: &mut [u8]| {
            self.file.put(at, words)
        })
    }

    /// Returns the addresses from the first that was written to beyond the last.
    pub(super) fn finish(mut self, entry: Option<Entry>) -> TraceResult<Range<u64>> {
        (self.words).finish(&mut |at, words: &mut [u8]| self.file.put(at, words))?;
        let ended = self.file.end(entry);
        self.file.named(ended)?;
        Ok(self.file.span.unwrap_or_default())
    }
}

struct ImageFile<W> {
    out: W,
    name: String,
    encoding: Encoding,
    span: Option<Range<u64>>,
    /// The upper half of the addresses of Intel HEX.
    upper: u16,
}

impl<W: Write> ImageFile<W> {
    fn named(&self, written: io::Result<()>) -> TraceResult<()> {
        written.map_err(|error| format!("cannot write {}: {error}", self.name).into())
    }

    fn put(&mut self, address: u64, bytes: &mut [u8]) -> TraceResult<()> {
        let first = match self.encoding {
            Encoding::Binary { line } => address - address % line,
            _ => address,
        };
        let start = self.span.as_ref().map_or(first, |span| span.start);
        let written = self.write(first, address, bytes);
        self.span = Some(start..address + bytes.len() as u64);
        self.named(written)
    }

    /// `first` is where the file starts, if nothing has been written yet.
    fn write(&mut self, first: u64, address: u64, bytes: &mut [u8]) -> io::Result<()> {
        let end = self.span.as_ref().map(|span| span.end);
        match self.encoding {
            Encoding::Binary { .. } => {
                self.fill(end.unwrap_or(first)..address)?;
                self.out.write_all(bytes)
            }
            Encoding::Readmemh(words) => {
                if Some(address) != end {
                    writeln!(self.out, "@{:08x}", address / words.size)?;
                }
                let mut each = highest_first(bytes, words).chunks(words.size as usize);
                each.try_for_each(|word| self.line("", word, b"0123456789abcdef"))
            }
            Encoding::Intel(words) if words.size > 1 => {
                let each = highest_first(bytes, words).chunks(words.size as usize);
                (each.zip(address / words.size..))
                    .try_for_each(|(word, at)| self.intel_data(at, word))
            }
            Encoding::Intel(_) => {
                records(address, bytes).try_for_each(|(at, data)| self.intel_data(at, data))
            }
            Encoding::Motorola(_) => {
                if end.is_none() {
                    self.motorola(0, 2, 0, &[])?;
                }
                records(address, bytes).try_for_each(|(at, data)| {
                    let size = self.address_size(at + data.len() as u64 - 1)?;
                    self.motorola(size - 1, size, at, data)
                })
            }
        }
    }

    fn fill(&mut self, gap: Range<u64>) -> io::Result<()> {
        let (from, to) = (gap.start, gap.end);
        if to - from > MAX_GAP_MIB << 20 {
            return Err(io::Error::other(format!(
                "the gap from {from:#x} to {to:#x} passes a binary's limit of {MAX_GAP_MIB} MiB; \
                 name a .hex or .srec file, which keeps gaps"
            )));
        }
        io::copy(&mut io::repeat(ERASED).take(to - from), &mut self.out).map(drop)
    }

    fn end(&mut self, entry: Option<Entry>) -> io::Result<()> {
        match self.encoding {
            Encoding::Intel(_) => {
                match entry {
                    Some(Entry::Linear(at)) => self.intel(5, 0, &narrow(at)?.to_be_bytes())?,
                    Some(Entry::Segmented(segment, offset)) => {
                        self.intel(3, 0, [segment, offset].map(u16::to_be_bytes).as_flattened())?;
                    }
                    None => {}
                }
                self.intel(1, 0, &[])?;
            }
            Encoding::Motorola(_) => {
                let start = entry.map_or(0, |entry| match entry {
                    Entry::Linear(at) => at,
                    Entry::Segmented(segment, offset) => {
                        16 * u64::from(segment) + u64::from(offset)
                    }
                });
                let size = self.address_size(start)?;
                self.motorola(11 - size, size, start, &[])?;
            }
            _ => {}
        }
        self.out.flush()
    }

    fn intel_data(&mut self, address: u64, data: &[u8]) -> io::Result<()> {
        let upper = (narrow(address)? >> 16) as u16;
        if upper != std::mem::replace(&mut self.upper, upper) {
            self.intel(4, 0, &upper.to_be_bytes())?;
        }
        self.intel(0, address as u16, data)
    }

    fn intel(&mut self, kind: u8, offset: u16, data: &[u8]) -> io::Result<()> {
        let [high, low] = offset.to_be_bytes();
        self.record(":", &[&[data.len() as u8, high, low, kind], data], 0)
    }

    /// The bytes that an S-record needs for `address`, which later records then have too.
    fn address_size(&mut self, address: u64) -> io::Result<usize> {
        let mut size = 4 - narrow(address)?.leading_zeros() as usize / 8;
        if let Encoding::Motorola(least) = &mut self.encoding {
            size = size.max(*least);
            *least = size;
        }
        Ok(size)
    }

    fn motorola(&mut self, kind: usize, size: usize, address: u64, data: &[u8]) -> io::Result<()> {
        let (length, address) = ([(size + data.len() + 1) as u8], address.to_be_bytes());
        self.record(
            &format!("S{kind}"),
            &[&length, &address[8 - size..], data],
            0xff,
        )
    }

    /// Adds the checksum with which the `parts` add up to `sum`.
    fn record(&mut self, mark: &str, parts: &[&[u8]], sum: u8) -> io::Result<()> {
        let mut bytes = parts.concat();
        bytes.push(
            bytes
                .iter()
                .fold(sum, |rest, &byte| rest.wrapping_sub(byte)),
        );
        self.line(mark, &bytes, b"0123456789ABCDEF")
    }

    fn line(&mut self, mark: &str, bytes: &[u8], digits: &[u8; 16]) -> io::Result<()> {
        self.out.write_all(mark.as_bytes())?;
        for byte in bytes {
            (self.out).write_all(&[byte >> 4, byte & 15].map(|it| digits[usize::from(it)]))?;
        }
        self.out.write_all(b"\n")
    }
}

/// Each word as its number is spelt.
fn highest_first(bytes: &mut [u8], words: Words) -> &[u8] {
    if words.order == ByteOrder::Little {
        bytes
            .chunks_mut(words.size as usize)
            .for_each(<[u8]>::reverse);
    }
    bytes
}

/// Records that are aligned, so that none crosses into another 64 KiB.
fn records(mut address: u64, mut bytes: &[u8]) -> impl Iterator<Item = (u64, &[u8])> {
    std::iter::from_fn(move || {
        let (at, room) = (address, RECORD_BYTES - address % RECORD_BYTES);
        let data = bytes.split_off(..bytes.len().min(room as usize))?;
        address += room;
        (!data.is_empty()).then_some((at, data))
    })
}

fn narrow(address: u64) -> io::Result<u32> {
    let cause = || {
        format!(
            "records have addresses of 32 bits, and {address:#x} has more; name a .bin or .mem file"
        )
    };
    u32::try_from(address).map_err(|_| io::Error::other(cause()))
}
