//! The edges of beats of 1, 2, 4, 8 or 16 bytes, counted with vectors.

use core::ops::Range;

use super::Totals;
use crate::kernel::backend::Backend;
use crate::kernel::simd;

/// The most bytes of a beat, and the most beats of a block.
pub(in crate::kernel) const NARROW_SIZE: usize = 16;
pub(crate) const NARROW_BEATS: usize = 2048;
/// Every vector's length divides this.
pub(in crate::kernel) const VECTOR_BEATS: usize = 32;

/// For each bit of a byte, and each byte of a beat, its toggles in a block.
pub(crate) type BitToggles = [[u16; NARROW_SIZE]; 8];

pub(crate) struct NarrowEdges {
    toggles: [u8; NARROW_BEATS],
    /// Those of the beat before the block, and then of its own.
    high: [u8; 1 + NARROW_BEATS],
    beats: usize,
    backend: Backend,
}

impl NarrowEdges {
    /// Whether such beats can be counted this way, and are enough for that to pay.
    pub(crate) fn suit(backend: Backend, beat_size: usize, beats: usize) -> bool {
        let fits = beat_size.is_power_of_two() && beat_size <= NARROW_SIZE;
        fits && beats >= VECTOR_BEATS / 2 && backend.has_vectors()
    }

    pub(crate) fn new(backend: Backend) -> Self {
        Self {
            toggles: [0; _],
            high: [0; _],
            beats: 0,
            backend,
        }
    }

    /// Counts a block in place of the one before, and makes `previous` its last beat.
    pub(crate) fn count(&mut self, block: &[u8], previous: &mut [u8]) -> Option<BitToggles> {
        let mut by_bit = BitToggles::default();
        let counts = [&mut self.toggles[..], &mut self.high[1..]];
        simd::count_ones(self.backend, previous, block, counts, &mut by_bit)?;
        self.high[0] = previous.iter().map(|byte| byte.count_ones() as u8).sum();
        self.beats = block.len() >> previous.len().trailing_zeros();
        previous.copy_from_slice(&block[block.len() - previous.len()..]);
        Some(by_bit)
    }

    /// For each beat: its toggles, the high wires before it, and those after.
    #[inline(always)]
    pub(super) fn counts(&self) -> [&[u8]; 3] {
        [&self.toggles[..], &self.high, &self.high[1..]].map(|all| &all[..self.beats])
    }

    /// Counts each beat in the bin for its number of toggles.
    pub(crate) fn add_to_histogram(&self, bins: &mut [u64]) {
        let toggles = &self.toggles[..self.beats];
        for &toggles in &toggles[simd::histogram(self.backend, toggles, bins)..] {
            bins[usize::from(toggles)] += 1;
        }
    }

    /// With no `flags`, all of `beats` count.
    pub(super) fn totals_where(&self, beats: Range<usize>, flags: &[u8], wanted: u8) -> Totals {
        let (toggles, high) = (&self.toggles[beats.clone()], &self.high[beats.start..]);
        let whole = toggles.len() - toggles.len() % VECTOR_BEATS;
        let counts = [&toggles[..whole], high];
        let vectors = (whole > 0).then(|| simd::totals(self.backend, counts, flags, wanted));
        let (done, mut totals) =
            (vectors.flatten()).map_or((0, Totals::default()), |it| (whole, it));
        for beat in (done..toggles.len()).filter(|&at| flags.get(at).is_none_or(|&it| it == wanted))
        {
            let [toggles, before, after] =
                [toggles[beat], high[beat], high[beat + 1]].map(u16::from);
            let rises = rises(toggles, before, after);
            totals.beats += 1;
            totals.toggles += u32::from(toggles);
            totals.rises += u32::from(rises);
            totals.high += u32::from(after);
            totals.peak_toggles = totals.peak_toggles.max(toggles);
            totals.peak_one_way = totals.peak_one_way.max(rises.max(toggles - rises));
        }
        totals
    }
}

/// The rises are what the toggles and the change in the high wires leave.
#[inline(always)]
pub(super) fn rises(toggles: u16, high_before: u16, high_after: u16) -> u16 {
    (toggles + high_after - high_before) / 2
}
