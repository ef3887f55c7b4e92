//! Counting the toggles and the high wires of each beat, and the toggles of each wire.
//!
//! Look-ups by nibble count the ones of every byte. Neighbouring bytes are then added until a beat has
//! one left.

use super::native::with_vectors;
use super::vector::{NIBBLE_ONES, PLACES, Table, Vector, VectorWork};
use crate::kernel::backend::Backend;
use crate::kernel::edges::narrow::{BitToggles, NARROW_SIZE, VECTOR_BEATS};

/// The low two bits of a nibble, and its high two, each moved to a nibble of its own.
#[rustfmt::skip]
const APART: [Table; 2] = [
    [0, 1, 16, 17, 0, 1, 16, 17, 0, 1, 16, 17, 0, 1, 16, 17],
    [0, 0, 0, 0, 1, 1, 1, 1, 16, 16, 16, 16, 17, 17, 17, 17],
];
/// A nibble counts no further, and a byte holds so many such counts.
const NIBBLE_MOST: usize = 15;
const NIBBLES_A_BYTE: usize = 17;

/// `block` holds the beats after `previous`, which has 1, 2, 4, 8 or 16 bytes. `counts` take a byte for
/// each: its toggles, and its high wires. They need room up to a multiple of [`VECTOR_BEATS`].
pub(in crate::kernel) fn count_ones(
    backend: Backend,
    previous: &[u8],
    block: &[u8],
    counts: [&mut [u8]; 2],
    by_bit: &mut BitToggles,
) -> Option<()> {
    macro_rules! sizes {
        ($($size:literal),*) => {
            match previous.len() {
                $($size => with_vectors(backend, Census::<$size> { previous, block, counts, by_bit }),)*
                _ => None,
            }
        };
    }
    sizes!(1, 2, 4, 8, 16)
}

/// For beats of `SIZE` bytes.
struct Census<'a, const SIZE: usize> {
    previous: &'a [u8],
    block: &'a [u8],
    counts: [&'a mut [u8]; 2],
    by_bit: &'a mut BitToggles,
}

impl<const SIZE: usize> VectorWork for Census<'_, SIZE> {
    type Output = ();

    #[inline(always)]
    fn run<V: Vector>(self) {
        let ([toggles, high], step) = (self.counts, SIZE * V::BYTES);
        let counts = (toggles.chunks_exact_mut(V::BYTES)).zip(high.chunks_exact_mut(V::BYTES));
        let mut wires = Wires::<V>::new();
        let mut edge = [0; (1 + VECTOR_BEATS) * NARROW_SIZE];
        for (start, (toggles, high)) in (0..self.block.len()).step_by(step).zip(counts) {
            let levels = match self.block.get(start.wrapping_sub(SIZE)..start + step) {
                Some(levels) => levels,
                None => {
                    at_an_end::<SIZE>(self.previous, self.block, start, &mut edge[..SIZE + step])
                }
            };
            let mut counter = Counter::<V, SIZE> {
                levels: &levels[..SIZE + step],
                wires: &mut wires,
                by_bit: self.by_bit,
            };
            let counts = match SIZE {
                1 => counter.one(0),
                2 => counter.two(0),
                4 => counter.four(0),
                8 => counter.eight(0),
                _ => counter.sixteen(0),
            };
            counts[0].store(toggles, 16);
            counts[1].store(high, 16);
        }
        wires.empty_nibbles();
        wires.empty_bytes::<SIZE>(self.by_bit);
    }
}

/// Counts as many beats as a vector has bytes. `levels` starts with the beat before them.
struct Counter<'a, V, const SIZE: usize> {
    levels: &'a [u8],
    wires: &'a mut Wires<V>,
    by_bit: &'a mut BitToggles,
}

/// A loop over the vectors would not be unrolled, and its sums would go through memory.
macro_rules! twice {
    ($($name:ident: $half:ident $count:literal),*) => {$(
        #[inline(always)]
        fn $name(&mut self, at: usize) -> [V; 2] {
            let (first, second) = (self.$half(at), self.$half(at + $count));
            [first[0].pair_sums(second[0]), first[1].pair_sums(second[1])]
        }
    )*};
}

impl<V: Vector, const SIZE: usize> Counter<'_, V, SIZE> {
    /// The toggles and the high wires in each byte of vector `at`.
    #[inline(always)]
    fn one(&mut self, at: usize) -> [V; 2] {
        if at.is_multiple_of(8) {
            self.wires.make_room::<SIZE>(SIZE.min(8), self.by_bit);
        }
        let after = V::load(&self.levels[SIZE + at * V::BYTES..], 16);
        let changed = nibbles(after.xor(V::load(&self.levels[at * V::BYTES..], 16)));
        self.wires.add(changed);
        [ones(changed), ones(nibbles(after))]
    }

    twice!(two: one 1, four: two 2, eight: four 4, sixteen: eight 8);
}

/// Fills `room` with the beat before byte `start` of the block, those from there on, and the last again.
#[inline(always)]
fn at_an_end<'a, const SIZE: usize>(
    previous: &[u8],
    block: &[u8],
    start: usize,
    room: &'a mut [u8],
) -> &'a [u8] {
    let (first, rest) = room.split_at_mut(SIZE);
    let (done, beats) = block.split_at(start);
    first.copy_from_slice(done.last_chunk::<SIZE>().map_or(previous, |beat| beat));
    let (copied, padding) = rest.split_at_mut(beats.len().min(rest.len()));
    copied.copy_from_slice(&beats[..copied.len()]);
    if let Some(&last) = beats.last_chunk::<SIZE>() {
        padding.as_chunks_mut().0.fill(last);
    }
    room
}

/// The toggles of each bit of a vector: in nibbles, and when those are full in bytes.
struct Wires<V> {
    by_two_bits: [V; 4],
    by_bit: [V; 8],
    /// The most that a nibble may hold by now, and the nibbles that each byte has taken.
    in_nibbles: usize,
    in_bytes: usize,
}

impl<V: Vector> Wires<V> {
    #[inline(always)]
    fn new() -> Self {
        Self {
            by_two_bits: [V::splat(0); 4],
            by_bit: [V::splat(0); 8],
            in_nibbles: 0,
            in_bytes: 0,
        }
    }

    /// For `count` more vectors.
    #[inline(always)]
    fn make_room<const SIZE: usize>(&mut self, count: usize, totals: &mut BitToggles) {
        if self.in_nibbles + count > NIBBLE_MOST {
            self.empty_nibbles();
            if self.in_bytes == NIBBLES_A_BYTE {
                self.empty_bytes::<SIZE>(totals);
            }
        }
        self.in_nibbles += count;
    }

    #[inline(always)]
    fn add(&mut self, changed: [V; 2]) {
        for (pair, sum) in self.by_two_bits.iter_mut().enumerate() {
            *sum = sum.add(changed[pair / 2].look_up(&APART[pair % 2]));
        }
    }

    #[inline(always)]
    fn empty_nibbles(&mut self) {
        for (bit, sum) in self.by_bit.iter_mut().enumerate() {
            *sum = sum.add(nibbles(self.by_two_bits[bit / 2])[bit % 2]);
        }
        self.by_two_bits = [V::splat(0); 4];
        (self.in_nibbles, self.in_bytes) = (0, self.in_bytes + 1);
    }

    #[inline(always)]
    fn empty_bytes<const SIZE: usize>(&mut self, totals: &mut BitToggles) {
        for (counts, totals) in self.by_bit.iter().zip(totals) {
            let [low, high] = counts.zip(V::splat(0));
            let mut bytes = [0; 4 * NARROW_SIZE];
            if SIZE == NARROW_SIZE {
                low.store(&mut bytes, 32);
                high.store(&mut bytes[16..], 32);
            } else {
                // Fold each half onto its first beat.
                let mut sums = low.add_16(high);
                for distance in [8, 4, 2]
                    .into_iter()
                    .filter(|&distance| distance >= 2 * SIZE)
                {
                    sums = sums
                        .add_16(sums.shuffled(V::repeat(&PLACES).xor(V::splat(distance as u8))));
                }
                sums.store(&mut bytes, 32);
            }
            for half in bytes.as_chunks::<32>().0 {
                for (total, sum) in totals[..SIZE].iter_mut().zip(half.as_chunks().0) {
                    *total += u16::from_le_bytes(*sum);
                }
            }
        }
        (self.by_bit, self.in_bytes) = ([V::splat(0); 8], 0);
    }
}

#[inline(always)]
fn nibbles<V: Vector>(bytes: V) -> [V; 2] {
    [bytes.and(V::splat(15)), bytes.high_nibbles()]
}

#[inline(always)]
fn ones<V: Vector>([low, high]: [V; 2]) -> V {
    low.look_up(&NIBBLE_ONES).add(high.look_up(&NIBBLE_ONES))
}
