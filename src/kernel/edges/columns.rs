//! The edges of beats of any size, a column at a time.
//!
//! A column of 16 bytes goes to the vector kernel. One of 8 goes to plain loops, which are compiled for
//! each back end.

use core::ops::{AddAssign, Range};

use super::narrow::{BitToggles, NARROW_SIZE, NarrowEdges, rises};
use super::{Totals, read_u64};
use crate::code::low_mask;
use crate::kernel::backend::{Backend, HOSTED};
use crate::kernel::bytes::{Int, Scratch};
use crate::kernel::simd;

/// The most beats of a block. A wire's count must fit a byte, and firmware has little stack.
pub(crate) const BLOCK_BEATS: usize = if HOSTED { 224 } else { 8 };

/// What happened in each beat of a block, summed over the columns counted so far.
pub(crate) struct ColumnEdges {
    toggles: [u16; BLOCK_BEATS],
    rises: [u16; BLOCK_BEATS],
    high: [u16; BLOCK_BEATS],
    backend: Backend,
}

/// The 8 bytes at `offset` of each of `beats` beats, or as many of them as a beat has.
pub(crate) struct Column<'a> {
    /// Starts with the block, and may go on after it.
    pub buffer: &'a [u8],
    pub beats: usize,
    pub beat_size: usize,
    pub offset: usize,
}

impl ColumnEdges {
    pub(crate) fn new(backend: Backend) -> Self {
        let zeros = [0; BLOCK_BEATS];
        Self {
            toggles: zeros,
            rises: zeros,
            high: zeros,
            backend,
        }
    }

    /// Adds a column whose bits were `previous` before the block, and updates those. Returns the
    /// toggles of each bit: byte `i` of element `j` counts bit `j` of the column's byte `i`.
    pub(crate) fn add(&mut self, column: &Column, previous: &mut u64) -> [u64; 8] {
        self.backend.run(
            #[inline(always)]
            || match column.beat_size {
                1 | 2 if HOSTED => self.add_column::<u16>(column, previous),
                3 | 4 if HOSTED => self.add_column::<u32>(column, previous),
                _ => self.add_column::<u64>(column, previous),
            },
        )
    }

    /// Adds a whole `block` with vectors, if that can be done and pays, and updates the beat before it.
    /// `credit` takes the place of each column in a beat, and its toggles.
    #[inline(never)]
    pub(crate) fn add_block(
        &mut self,
        block: &[u8],
        previous: &mut [u8],
        mut credit: impl FnMut(Range<usize>, &BitToggles),
    ) -> Option<()> {
        let (beat_size, beats) = (previous.len(), block.len() / previous.len());
        let suits = NarrowEdges::suit(self.backend, NARROW_SIZE, beats);
        (suits && beat_size.is_multiple_of(NARROW_SIZE)).then_some(())?;
        let mut narrow = NarrowEdges::new(self.backend);
        for (index, previous) in previous.chunks_exact_mut(NARROW_SIZE).enumerate() {
            let offset = index * NARROW_SIZE;
            let mut column = Scratch::<u8, { BLOCK_BEATS * NARROW_SIZE }>::new();
            let mut column = column.buffer();
            for beat in block.chunks_exact(beat_size) {
                column.append(&beat[offset..][..NARROW_SIZE]);
            }
            credit(
                offset..offset + NARROW_SIZE,
                &narrow.count(column.filled(), previous)?,
            );
            self.backend.run(
                #[inline(always)]
                || self.add_counts(narrow.counts()),
            );
        }
        Some(())
    }

    #[inline(always)]
    fn add_counts(&mut self, [toggles, before, after]: [&[u8]; 3]) {
        for beat in 0..toggles.len().min(BLOCK_BEATS) {
            let [toggles, before, after] =
                [toggles[beat], before[beat], after[beat]].map(u16::from);
            self.toggles[beat] += toggles;
            self.rises[beat] += rises(toggles, before, after);
            self.high[beat] += after;
        }
    }

    /// Counts each of the first `beats` beats in the bin for its number of toggles.
    pub(crate) fn add_to_histogram(&self, beats: usize, bins: &mut [u64]) {
        let toggles = &self.toggles[..beats.min(BLOCK_BEATS)];
        let toggles = match HOSTED {
            true => &toggles[self.add_as_bytes(toggles, bins).unwrap_or(0)..],
            false => toggles,
        };
        for &toggles in toggles {
            if let Some(bin) = bins.get_mut(usize::from(toggles)) {
                *bin += 1;
            }
        }
    }

    /// Starts the histogram with vectors, if the toggles lie close together. Returns the beats done.
    fn add_as_bytes(&self, toggles: &[u16], bins: &mut [u64]) -> Option<usize> {
        let mut bytes = [0; BLOCK_BEATS];
        let least = self.backend.run(
            #[inline(always)]
            || {
                let least = toggles.iter().fold(u16::MAX, |least, &it| least.min(it));
                let mut all = 0;
                for (byte, &toggles) in bytes.iter_mut().zip(toggles) {
                    (*byte, all) = ((toggles - least) as u8, all | (toggles - least));
                }
                (all < 0x80).then_some(least)
            },
        )?;
        let bins = bins.get_mut(least.into()..)?;
        Some(simd::histogram(self.backend, &bytes[..toggles.len()], bins))
    }

    pub(super) fn totals(&self, beats: Range<usize>) -> Totals {
        self.backend.run(
            #[inline(always)]
            || self.masked_totals(beats, core::iter::repeat(u16::MAX)),
        )
    }

    /// The totals of those of `beats` whose flag is `wanted`.
    #[cfg(feature = "std")]
    pub(super) fn totals_where(&self, beats: Range<usize>, flags: &[u8], wanted: u8) -> Totals {
        let masks = flags.iter().map(|&flag| Int::spread(flag == wanted));
        self.backend.run(
            #[inline(always)]
            || self.masked_totals(beats, masks),
        )
    }

    /// Each beat counts if its mask is all ones, and not if it is 0.
    #[inline(always)]
    fn masked_totals(&self, beats: Range<usize>, masks: impl Iterator<Item = u16>) -> Totals {
        let toggles = self.toggles.get(beats.clone()).unwrap_or_default();
        let rises = self.rises.get(beats.clone()).unwrap_or_default();
        let high = self.high.get(beats).unwrap_or_default();
        let (mut totals, mut count) = (Totals::default(), 0u16);
        // Vectors hold twice as many sums of 16 bits, so each sum is kept as its low bits and the rest.
        let [mut low, mut rest] = [[0u16; 3]; 2];
        for (((&toggles, &rises), &high), mask) in toggles.iter().zip(rises).zip(high).zip(masks) {
            let counts @ [toggles, rises, _] = [toggles & mask, rises & mask, high & mask];
            for at in 0..3 {
                low[at] = low[at].wrapping_add(counts[at] & 0xff);
                rest[at] = rest[at].wrapping_add(counts[at] >> 8);
            }
            count = count.wrapping_sub(mask);
            totals.peak_toggles = totals.peak_toggles.max(toggles);
            totals.peak_one_way = totals
                .peak_one_way
                .max(rises.max(toggles.wrapping_sub(rises)));
        }
        let sum = |at: usize| u32::from(low[at]) + (u32::from(rest[at]) << 8);
        (totals.toggles, totals.rises, totals.high) = (sum(0), sum(1), sum(2));
        totals.beats = count.into();
        totals
    }

    #[inline(always)]
    fn add_column<L: Int + AddAssign>(&mut self, column: &Column, previous: &mut u64) -> [u64; 8] {
        let beats = column.beats.min(BLOCK_BEATS);
        let mut levels = [L::low(0); BLOCK_BEATS + 1];
        levels[0] = L::low(*previous);
        column.gather(&mut levels[1..beats + 1]);
        *previous = levels[beats].to_u64();

        let (before, after) = (&levels[..beats], &levels[1..beats + 1]);
        for beat in 0..beats {
            let changed = before[beat] ^ after[beat];
            self.toggles[beat] += changed.ones().to_u64() as u16;
            self.rises[beat] += (changed & after[beat]).ones().to_u64() as u16;
            self.high[beat] += after[beat].ones().to_u64() as u16;
        }
        let mut sums = [L::low(0); 8];
        for (&before, &after) in before.iter().zip(after) {
            for (bit, sum) in sums.iter_mut().enumerate() {
                *sum += (before ^ after) >> bit as u32 & L::low(0x0101_0101_0101_0101);
            }
        }
        sums.map(L::to_u64)
    }
}

impl Column<'_> {
    #[inline(always)]
    fn gather<L: Int>(&self, levels: &mut [L]) {
        match self.beat_size {
            1 if HOSTED => self.gather_beats::<L, 1>(levels),
            2 if HOSTED => self.gather_beats::<L, 2>(levels),
            4 if HOSTED => self.gather_beats::<L, 4>(levels),
            8 if HOSTED => self.gather_beats::<L, 8>(levels),
            _ => self.gather_parts(levels),
        }
    }

    /// For a column that is the whole of each beat.
    #[inline(always)]
    fn gather_beats<L: Int, const SIZE: usize>(&self, levels: &mut [L]) {
        for (level, beat) in levels.iter_mut().zip(self.buffer.as_chunks::<SIZE>().0) {
            let mut bytes = [0; 8];
            bytes[..SIZE].copy_from_slice(beat);
            *level = L::low(u64::from_le_bytes(bytes));
        }
    }

    #[inline(always)]
    fn gather_parts<L: Int>(&self, levels: &mut [L]) {
        let mask = low_mask(8 * self.beat_size.saturating_sub(self.offset).min(8) as u32);
        let mut at = self.offset;
        for level in levels {
            *level = L::low(read_u64(self.buffer.get(at..).unwrap_or_default()) & mask);
            at += self.beat_size;
        }
    }
}
