//! Adding up a census, whose beats each have a byte of toggles and one of high wires.

use super::native::with_vectors;
use super::vector::{Vector, VectorWork};
use crate::kernel::backend::Backend;
use crate::kernel::edges::{
    Totals,
    narrow::{NARROW_BEATS, VECTOR_BEATS},
};

/// With up to this many bins, a pass for each is faster than an increment for each beat.
const FEW_BINS: usize = 48;
// More beats could overflow the sums in 16 bits.
const _: () = assert!(NARROW_BEATS <= 2048);

/// The totals of a multiple of [`VECTOR_BEATS`] beats, but at most [`NARROW_BEATS`], whose `flags` are `wanted`.
/// With no flags, all count. `high` starts with the beat before.
pub(in crate::kernel) fn totals(
    backend: Backend,
    [toggles, high]: [&[u8]; 2],
    flags: &[u8],
    wanted: u8,
) -> Option<Totals> {
    let sums = Sums {
        toggles,
        high,
        flags,
        wanted,
    };
    with_vectors(backend, sums)
}

struct Sums<'a> {
    toggles: &'a [u8],
    high: &'a [u8],
    flags: &'a [u8],
    wanted: u8,
}

impl VectorWork for Sums<'_> {
    type Output = Totals;

    #[inline(always)]
    fn run<V: Vector>(self) -> Totals {
        let levels = (self.high.chunks_exact(V::BYTES)).zip(self.high[1..].chunks_exact(V::BYTES));
        let mut flags = self.flags.chunks_exact(V::BYTES);
        let (mut sums, [mut peak, mut one_way, mut beats]) = ([V::splat(0); 3], [V::splat(0); 3]);
        for (toggles, (before, after)) in self.toggles.chunks_exact(V::BYTES).zip(levels) {
            let mask = match flags.next() {
                Some(flags) => V::load(flags, 16).equals(V::splat(self.wanted)),
                None => V::splat(u8::MAX),
            };
            let toggles = V::load(toggles, 16).and(mask);
            let (before, after) = (V::load(before, 16).and(mask), V::load(after, 16).and(mask));
            for (sum, counts) in sums.iter_mut().zip([toggles, before, after]) {
                *sum = sum.add_16(counts.pairs_as_16());
            }
            // The rises and the falls add up to the toggles, and differ by the change in high wires.
            let higher = before.max_unsigned(after);
            let change = higher.sub(before).add(higher.sub(after));
            one_way = one_way.max_unsigned(toggles.mean(change));
            (peak, beats) = (peak.max_unsigned(toggles), beats.sub(mask));
        }
        let (toggles, before, high) = (sums[0].total_16(), sums[1].total_16(), sums[2].total_16());
        Totals {
            beats: sum(beats),
            toggles,
            rises: (toggles + high - before) / 2,
            high,
            peak_toggles: peak.greatest().into(),
            peak_one_way: one_way.greatest().into(),
        }
    }
}

/// Counts each beat in the bin for its toggles, if there are many beats in few bins. Returns the
/// number of beats done, of at most [`NARROW_BEATS`].
pub(in crate::kernel) fn histogram(backend: Backend, toggles: &[u8], bins: &mut [u64]) -> usize {
    let toggles = &toggles[..toggles.len() - toggles.len() % VECTOR_BEATS];
    with_vectors(backend, Histogram { toggles, bins }).unwrap_or(0)
}

struct Histogram<'a> {
    toggles: &'a [u8],
    bins: &'a mut [u64],
}

impl VectorWork for Histogram<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self) -> usize {
        const TOGETHER: usize = 4;
        let (all, mut most, mut complement) = (V::splat(u8::MAX), V::splat(0), V::splat(0));
        for toggles in self.toggles.chunks_exact(V::BYTES) {
            let toggles = V::load(toggles, 16);
            (most, complement) = (
                most.max_unsigned(toggles),
                complement.max_unsigned(toggles.xor(all)),
            );
        }
        let least = !complement.greatest();
        let bins = self.bins.get_mut(least.into()..=most.greatest().into());
        let Some(bins) = bins.filter(|bins| bins.len() <= FEW_BINS.min(self.toggles.len() / 4))
        else {
            return 0;
        };
        for (first, bins) in (least..).step_by(TOGETHER).zip(bins.chunks_mut(TOGETHER)) {
            let mut counts = [V::splat(0); TOGETHER];
            for toggles in self.toggles.chunks_exact(V::BYTES) {
                let toggles = V::load(toggles, 16);
                for (number, count) in (first..).zip(&mut counts) {
                    *count = count.sub(toggles.equals(V::splat(number)));
                }
            }
            for (bin, count) in bins.iter_mut().zip(counts) {
                *bin += u64::from(sum(count));
            }
        }
        self.toggles.len()
    }
}

#[inline(always)]
fn sum<V: Vector>(vector: V) -> u32 {
    vector.pairs_as_16().total_16()
}
