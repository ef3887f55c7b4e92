//! Makes beats of bytes: those of a raw file, or of a memory image.

use std::io::Read;

use super::error::Place;
use super::{
    BeatSink, BeatStream, ByteOrder, DEFAULT_WIDTH, Input, Output, Partial, ReadOptions,
    TraceError, TraceResult, count, refuse,
};
use crate::compare::{BitOrder, Request};

const CHUNK: u64 = 1 << 17;

pub fn open_raw(input: Input, options: &ReadOptions) -> BeatStream {
    let mut packer = Packer::new(options);
    BeatStream::new(packer.width, move |output| {
        let sent = packer
            .push_all(input, output)
            .and_then(|_| packer.finish(output));
        sent.map_err(|error| error.at(Place::Byte(packer.beat_address())))
    })
}

/// The bytes of a list of `words`, in the order and in beats of the width that the `options` give.
pub fn repack(words: BeatStream, options: &ReadOptions) -> BeatStream {
    let is_big_endian = options.byte_order == Some(ByteOrder::Big);
    let reversed = if is_big_endian { words.width / 8 } else { 1 };
    let mut packer = Packer::new(&ReadOptions {
        width: options.width.or(Some(words.width)),
        byte_order: None,
        ..options.clone()
    });
    BeatStream::new(packer.width, move |output| {
        let description = std::mem::take(&mut output.description);
        let mut sink = Repacker(&mut packer, output, reversed.max(1) as usize);
        let mut list = Output::new(words.width, description, &mut sink);
        (words.read)(&mut list)?;
        list.flush()?;
        output.description = list.description;
        output.note(format!(
            "words of {} bits taken as their bytes, {} first",
            words.width,
            if is_big_endian { "highest" } else { "lowest" }
        ));
        packer.finish(output)
    })
}

/// It reverses each run of so many bytes.
struct Repacker<'a, 'b>(&'a mut Packer, &'a mut Output<'b>, usize);

impl BeatSink for Repacker<'_, '_> {
    fn beats(&mut self, words: &[u8]) -> TraceResult<()> {
        let bytes = words.chunks(self.2).flat_map(|word| word.iter().rev());
        self.0.push(&Vec::from_iter(bytes.copied()), self.1)
    }

    fn request(&mut self, request: Request) -> TraceResult<()> {
        self.0.seek(request.address, self.1)
    }
}

pub struct Packer {
    pub width: u32,
    size: usize,
    order: ByteOrder,
    /// Is there if a byte makes several beats.
    bit_order: Option<BitOrder>,
    partial: Option<Partial>,
    /// The address of the next byte.
    address: u64,
    /// The beat being filled, lowest address first.
    beat: Vec<u8>,
    /// How many of its bytes the trace gave; the others are in a gap.
    given: usize,
    partial_beats: u64,
    reordered: Vec<u8>,
}

impl Packer {
    pub fn new(options: &ReadOptions) -> Self {
        let width = options.width.unwrap_or(DEFAULT_WIDTH);
        Self {
            width,
            size: width.div_ceil(8) as usize,
            order: options.byte_order.unwrap_or(ByteOrder::Little),
            bit_order: options.order(width),
            partial: (options.partial).or(options.has_lines().then_some(Partial::Pad)),
            address: 0,
            beat: Vec::new(),
            given: 0,
            partial_beats: 0,
            reordered: Vec::new(),
        }
    }

    /// Continues at `address`. The gap is no traffic, but a byte keeps its place in the beat.
    pub fn seek(&mut self, address: u64, output: &mut Output) -> TraceResult<()> {
        if address == self.address {
            return Ok(());
        }
        let same_beat = address > self.address && address - self.beat_address() < self.size as u64;
        let place = if self.given > 0 && same_beat {
            address - self.beat_address()
        } else {
            self.close_beat(output)?;
            output.request(Request::seek(address))?;
            // No memory aligns to three bytes.
            if self.size.is_power_of_two() {
                address % self.size as u64
            } else {
                0
            }
        };
        self.beat.resize(place as usize, 0);
        self.address = address;
        Ok(())
    }

    pub fn push(&mut self, mut bytes: &[u8], output: &mut Output) -> TraceResult<()> {
        if !self.beat.is_empty() {
            let (first, rest) = bytes.split_at(bytes.len().min(self.size - self.beat.len()));
            self.add_to_beat(first);
            if self.beat.len() == self.size {
                self.close_beat(output)?;
            }
            bytes = rest;
        }
        let (whole, rest) = bytes.split_at(bytes.len() - bytes.len() % self.size);
        self.send(whole, output)?;
        self.advance(whole.len());
        self.add_to_beat(rest);
        Ok(())
    }

    pub fn push_at(&mut self, address: u64, bytes: &[u8], output: &mut Output) -> TraceResult<()> {
        if !bytes.is_empty() {
            self.seek(address, output)?;
        }
        self.push(bytes, output)
    }

    /// What to do with a partial beat if the user has not said.
    pub fn allow_partial(&mut self, action: Partial) {
        self.partial.get_or_insert(action);
    }

    /// Returns how many bytes there were.
    pub fn push_all(&mut self, mut reader: impl Read, output: &mut Output) -> TraceResult<u64> {
        let (mut chunk, mut total) = (Vec::with_capacity(CHUNK as usize), 0);
        while reader.by_ref().take(CHUNK).read_to_end(&mut chunk)? > 0 {
            self.push(&chunk, output)?;
            total += chunk.len() as u64;
            chunk.clear();
        }
        Ok(total)
    }

    pub fn finish(&mut self, output: &mut Output) -> TraceResult<()> {
        self.close_beat(output)?;
        output.note(match (self.size, self.order) {
            _ if self.bit_order.is_some() => format!(
                "{} beats a byte, {}",
                8 / self.width,
                self.bit_order.unwrap_or_default().name()
            ),
            (1, _) => "1 byte a beat".to_owned(),
            (size, ByteOrder::Little) => format!("{size} bytes a beat, little-endian"),
            (size, ByteOrder::Big) => format!("{size} bytes a beat, big-endian"),
        });
        if self.partial_beats > 0 {
            let action = if self.partial == Some(Partial::Pad) {
                "padded"
            } else {
                "dropped"
            };
            output.note(format!(
                "{} {action}",
                count(self.partial_beats, "partial beat")
            ));
        }
        Ok(())
    }

    /// The address of the beat being filled, which after an error is the one at fault.
    fn beat_address(&self) -> u64 {
        self.address.wrapping_sub(self.beat.len() as u64)
    }

    fn add_to_beat(&mut self, bytes: &[u8]) {
        self.beat.extend_from_slice(bytes);
        self.given += bytes.len();
        self.advance(bytes.len());
    }

    fn advance(&mut self, size: usize) {
        self.address = self.address.wrapping_add(size as u64);
    }

    fn close_beat(&mut self, output: &mut Output) -> TraceResult<()> {
        let is_partial = (1..self.size).contains(&self.given);
        if is_partial && self.partial.is_none() {
            refuse!(
                "a partial beat: the one at {:#x} has {} of the {} bytes that {} bits need; check \
                 --width, or add --partial pad or --partial drop",
                self.beat_address(),
                self.given,
                self.size,
                self.width
            );
        }
        self.partial_beats += u64::from(is_partial);
        if self.given == self.size || (is_partial && self.partial == Some(Partial::Pad)) {
            let mut beat = self.beat.clone();
            beat.resize(self.size, 0);
            self.send(&beat, output)?;
        }
        self.beat.clear();
        self.given = 0;
        Ok(())
    }

    fn send<'a>(&'a mut self, mut beats: &'a [u8], output: &mut Output) -> TraceResult<()> {
        if let Some(order) = self.bit_order {
            self.reordered.clear();
            self.reordered
                .extend(beats.iter().flat_map(|&byte| order.split(byte, self.width)));
            return output.beats(&self.reordered);
        }
        if self.order == ByteOrder::Big {
            beats.clone_into(&mut self.reordered);
            let each = self.reordered.chunks_exact_mut(self.size);
            each.for_each(<[u8]>::reverse);
            beats = &self.reordered;
        }
        let too_wide = |beat: &[u8]| beat[self.size - 1] >> (self.width % 8) != 0;
        let misfit = || beats.chunks_exact(self.size).position(too_wide);
        let Some(index) = (!self.width.is_multiple_of(8)).then(misfit).flatten() else {
            return output.beats(beats);
        };
        self.address = self.address.wrapping_add((index * self.size) as u64);
        Err(TraceError::new(format!(
            "the value at {:#x} does not fit in {}; each beat takes {} with zeros above the \
             bus, so check --width and --byte-order{}",
            self.beat_address(),
            count(self.width.into(), "bit"),
            count(self.size as u64, "whole byte"),
            if 8 % self.width == 0 {
                ", or split each byte with --bit-order lsb-first or msb-first"
            } else {
                ""
            }
        )))
    }
}
