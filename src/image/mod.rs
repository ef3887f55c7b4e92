//! Encodes or decodes what a memory holds, from one image to another.
//!
//! A trace reader gives the bytes. They are put in the order of their addresses here, converted a
//! line at a time by `lines`, and written by `writer`.

mod aligner;
mod codec;
mod lines;
mod writer;

use std::io::Write;

pub(crate) use codec::LineCodec;
pub(crate) use lines::{LineCoder, Totals};
pub(crate) use writer::{Encoding, Words, Writer};

use crate::compare::Request;
use crate::trace::{BeatSink, ByteOrder, Description, Entry, Format, Trace, TraceResult};

/// Reads `trace`, whose words have their bytes in `order`, and writes what `coder` makes of it.
pub(crate) fn convert<W: Write>(
    trace: Trace,
    order: ByteOrder,
    coder: LineCoder<W>,
) -> TraceResult<(Description, Totals)> {
    // Records and `@` addresses may come in any order, so those formats are held until their end.
    use Format::{Elf, Hex, HexBytes, Ihex, Srec};
    let may_go_back = matches!(trace.format(), Elf | Hex | HexBytes | Ihex | Srec);
    let mut sink = ImageSink {
        reversed: (order == ByteOrder::Big).then_some(trace.width() as usize / 8),
        address: 0,
        pieces: may_go_back.then(Vec::new),
        entry: None,
        coder,
    };
    let (description, _) = trace.read(&mut sink)?;
    for (address, bytes) in in_order(sink.pieces.unwrap_or_default())? {
        sink.coder.put(address, &bytes)?;
    }
    Ok((description, sink.coder.finish(sink.entry)?))
}

/// Bytes, after the address of the first.
type Piece = (u64, Vec<u8>);

struct ImageSink<W> {
    /// The size of a word, if its highest byte has the lowest address.
    reversed: Option<usize>,
    address: u64,
    pieces: Option<Vec<Piece>>,
    entry: Option<Entry>,
    coder: LineCoder<W>,
}

impl<W: Write> BeatSink for ImageSink<W> {
    fn beats(&mut self, beats: &[u8]) -> TraceResult<()> {
        let (address, mut bytes) = (self.address, beats.to_vec());
        if let Some(size) = self.reversed {
            bytes.chunks_mut(size).for_each(<[u8]>::reverse);
        }
        // This leaves room to fill any line.
        self.address = (address.checked_add(bytes.len() as u64))
            .filter(|&end| end < u64::MAX - 0xffff)
            .ok_or("it reaches the last 64 KiB of 64-bit addresses; link it lower")?;
        match &mut self.pieces {
            Some(pieces) => pieces.push((address, bytes)),
            None => self.coder.put(address, &bytes)?,
        }
        Ok(())
    }

    fn request(&mut self, request: Request) -> TraceResult<()> {
        self.address = request.address;
        Ok(())
    }

    fn set_entry(&mut self, entry: Entry) {
        self.entry = Some(entry);
    }
}

/// The same bytes by rising address, each once. Where pieces overlap, they must agree.
fn in_order(mut pieces: Vec<Piece>) -> TraceResult<Vec<Piece>> {
    pieces.sort_by_key(|piece| piece.0);
    let mut joined: Vec<Piece> = Vec::new();
    for (address, bytes) in pieces {
        let touches = |last: &&mut Piece| address - last.0 <= last.1.len() as u64;
        let Some((start, earlier)) = joined.last_mut().filter(touches) else {
            joined.push((address, bytes));
            continue;
        };
        let shared = &earlier[(address - *start) as usize..];
        if let Some(at) = shared.iter().zip(&bytes).position(|(old, new)| old != new) {
            return Err(format!(
                "it gives both {:#04x} and {:#04x} for the byte at {:#x}; give an image whose parts do not overlap",
                shared[at],
                bytes[at],
                address + at as u64
            )
            .into());
        }
        earlier.extend_from_slice(bytes.get(shared.len()..).unwrap_or_default());
    }
    Ok(joined)
}
