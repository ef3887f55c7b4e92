//! The bytes that a memory holds under `stored`, as the beats that carry them.

use std::ops::Range;

use super::partial::PartialLines;
use crate::codec::PackedCodec;
use crate::compare::BitOrder;
use crate::compare::intake::{BATCH_BEATS, Beats, carries_bytes};
use crate::cost::Sample;
use crate::error::{Cause, Result};
use crate::heap;
use crate::scheme::{Profile, Scheme};

impl Scheme {
    /// Whether the lines of this `stored` scheme and the beats of a bus of `width` bits keep in step.
    pub(crate) fn fits_a_bus_of(&self, width: u32) -> bool {
        let (line, beat_size) = (self.plan.line_bytes(), width.div_ceil(8));
        carries_bytes(width)
            && (beat_size.is_multiple_of(line) || (line * beat_size).is_power_of_two())
    }
}

/// Follows the traffic through the memory's lines, and encodes it.
pub(crate) struct Storage {
    pub lines: LineCoder,
    pub partial: PartialLines,
    /// The bus's beats in a line, or 1 if a beat holds several lines.
    line_beats: usize,
    /// The number of the next beat, counted from address 0.
    position: u64,
    /// The beats of the line that is under way. Those that were not seen are all ones, as in an image.
    known: Vec<u8>,
    /// Room for that line, and for a batch, as they are stored.
    line: Vec<u8>,
    batch: Vec<u8>,
}

impl Storage {
    /// The codec is priced on a sample of at most so many `stretches`.
    pub(super) fn new(
        scheme: &Scheme,
        profile: Option<&Profile>,
        width: u32,
        stretches: usize,
    ) -> Result<Self> {
        let (line, beat_size) = (scheme.plan.line_bytes(), width.div_ceil(8));
        if !scheme.fits_a_bus_of(width) {
            let rule = "stored needs a bus of 1, 2 or 4 bits or of whole bytes, whose beat is whole lines unless both are powers of two";
            return Err(Cause::Argument(rule).into());
        }
        let line_beats = (8 * line).div_ceil(width) as usize;
        let most = line_beats.max(BATCH_BEATS) * beat_size as usize;
        Ok(Self {
            lines: LineCoder {
                codec: PackedCodec::new(scheme, profile)?,
                width,
                order: BitOrder::default(),
                sample: Sample::new(scheme.bus_bits(), stretches)?,
                beat_size: scheme.bus_bits() as usize / 8,
                plain: heap::room(most)?,
                stored: heap::room(most)?,
            },
            partial: PartialLines::new(scheme, width),
            line_beats,
            position: 0,
            known: heap::zeros(line_beats * beat_size as usize)?,
            line: heap::room(line_beats * beat_size as usize)?,
            batch: heap::room(BATCH_BEATS * beat_size as usize)?,
        })
    }

    /// The data of at most a batch of beats, as it is stored.
    pub(super) fn encode(&mut self, beats: &Beats) -> Result<&[u8]> {
        self.batch.clear();
        self.batch.extend_from_slice(beats.data);
        let (length, mut done) = (self.line_beats as u64, 0);
        for &(beat, request) in beats.requests {
            self.partial.see(&request);
            let (first, waiting) = (request.first_beat(self.lines.width), (beat - done) as u64);
            // Whole lines are encoded together, wherever each lies.
            let starts_line = |beat: u64| beat.is_multiple_of(length);
            if starts_line(first) && starts_line(self.position.wrapping_add(waiting)) {
                self.position = first.wrapping_sub(waiting);
                continue;
            }
            self.encode_run(done..beat)?;
            if starts_line(self.position) || self.position / length != first / length {
                self.known.fill(u8::MAX);
            }
            (self.position, done) = (first, beat);
        }
        self.encode_run(done..beats.data.len() / self.beat_size())?;
        Ok(&self.batch)
    }

    /// Encodes some of the batch's beats, which lie from `position` on.
    fn encode_run(&mut self, mut beats: Range<usize>) -> Result<()> {
        let (length, size) = (self.line_beats, self.beat_size());
        while !beats.is_empty() {
            let offset = (self.position % length as u64) as usize;
            let whole = if offset == 0 { beats.len() / length } else { 0 };
            let count = (whole * length).max(beats.len().min(length - offset));
            let part = &mut self.batch[beats.start * size..][..count * size];
            if whole > 0 {
                self.lines.encode(part, 0..count)?;
            } else {
                if offset == 0 {
                    self.known.fill(u8::MAX);
                }
                let place = offset * size..(offset + count) * size;
                self.known[place.clone()].copy_from_slice(part);
                self.line.clone_from(&self.known);
                self.lines.encode(&mut self.line, offset..offset + count)?;
                part.copy_from_slice(&self.line[place]);
            }
            self.position = self.position.wrapping_add(count as u64);
            beats.start += count;
        }
        Ok(())
    }

    fn beat_size(&self) -> usize {
        self.lines.width.div_ceil(8) as usize
    }
}

/// Encodes whole lines that are given as the bus's beats, and checks that they decode.
pub(crate) struct LineCoder {
    codec: PackedCodec,
    width: u32,
    pub order: BitOrder,
    /// Of the plain data, in the scheme's own beats of `beat_size` bytes.
    pub sample: Sample,
    beat_size: usize,
    plain: Vec<u8>,
    stored: Vec<u8>,
}

impl LineCoder {
    /// Only the beats that are `new` join the sample.
    fn encode(&mut self, beats: &mut [u8], new: Range<usize>) -> Result<()> {
        self.plain.clear();
        self.order.join(beats, self.width, &mut self.plain);
        let [start, end] = [new.start, new.end]
            .map(|beat| beat * self.width as usize / 8 / self.beat_size * self.beat_size);
        self.sample.push(&self.plain[start..end]);
        self.stored.clone_from(&self.plain);
        self.codec.encode(&mut self.stored)?;
        self.order.spread(&self.stored, self.width, beats);
        self.codec.decode(&mut self.stored)?;
        if self.stored != self.plain {
            return Err(Cause::SelfCheck("a line did not decode to the bytes stored").into());
        }
        Ok(())
    }
}
