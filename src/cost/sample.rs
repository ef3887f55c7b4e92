//! A bounded sample of a bus's data, however long the traffic.

use crate::error::Result;
use crate::heap;

/// The beats of a stretch. The longest stride reaches back 24.
const STRETCH_BEATS: usize = 32;

/// All the beats while they are few, and then one stretch from each of many equal parts of them.
/// The stretch is picked as if by lot, so that the sample falls in step with no loop of the traffic.
pub(crate) struct Sample {
    beat_size: usize,
    most_stretches: usize,
    data: Vec<u8>,
    /// A part is 2 to this power stretches long.
    doublings: u32,
    bytes_seen: u64,
}

impl Sample {
    /// The stretches that a comparison keeps at most.
    pub(crate) const STRETCHES: usize = 256;

    /// For a bus of `width` bits. Pricing a scheme takes time in proportion to `stretches`.
    pub(crate) fn new(width: u32, stretches: usize) -> Result<Self> {
        let (beat_size, most_stretches) = (width.div_ceil(8) as usize, stretches.max(2) & !1);
        Ok(Self {
            beat_size,
            most_stretches,
            data: heap::room(most_stretches * STRETCH_BEATS * beat_size)?,
            doublings: 0,
            bytes_seen: 0,
        })
    }

    /// Takes the next whole beats, each the bus's width rounded up to bytes.
    pub(crate) fn push(&mut self, mut beats: &[u8]) {
        let size = self.stretch_size() as u64;
        while !beats.is_empty() {
            let part = (self.bytes_seen / size) >> self.doublings;
            if part == self.most_stretches as u64 {
                self.halve();
                continue;
            }
            let start = self.stretch_of(part) * size;
            let end = match self.bytes_seen {
                seen if seen < start => start,
                seen if seen < start + size => start + size,
                _ => ((part + 1) << self.doublings) * size,
            };
            let count = (end - self.bytes_seen).min(beats.len() as u64) as usize;
            let (now, later) = beats.split_at(count);
            if (start..start + size).contains(&self.bytes_seen) {
                self.data.extend_from_slice(now);
            }
            self.bytes_seen += count as u64;
            beats = later;
        }
    }

    /// The runs of consecutive beats.
    pub(super) fn runs(&self) -> impl Iterator<Item = &[u8]> {
        self.data.chunks(match self.is_whole() {
            true => usize::MAX,
            false => self.stretch_size(),
        })
    }

    /// Whether the one run is all the traffic, and so starts from rest.
    pub(super) fn is_whole(&self) -> bool {
        self.doublings == 0
    }

    pub(super) fn beat_size(&self) -> usize {
        self.beat_size
    }

    pub(super) fn beats(&self) -> usize {
        self.data.len() / self.beat_size
    }

    fn stretch_size(&self) -> usize {
        STRETCH_BEATS * self.beat_size
    }

    /// The stretch that stands for a part: that of one of its halves, and so on down.
    fn stretch_of(&self, part: u64) -> u64 {
        (1..=self.doublings).rev().fold(part, half_of)
    }

    fn halve(&mut self) {
        self.doublings += 1;
        let (size, parts) = (self.stretch_size(), self.most_stretches / 2);
        for part in 0..parts {
            let kept = half_of(part as u64, self.doublings) as usize * size;
            self.data.copy_within(kept..kept + size, part * size);
        }
        self.data.truncate(parts * size);
    }
}

fn half_of(part: u64, doublings: u32) -> u64 {
    2 * part + (lot(part << 6 | u64::from(doublings)) & 1)
}

/// A number that looks unrelated to those of the neighbouring keys.
fn lot(key: u64) -> u64 {
    let stir = |bits: u64| (bits ^ bits >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    stir(stir(stir(key + 1))) >> 32
}
