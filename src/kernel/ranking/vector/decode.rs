//! The vector decoder, for ranks of up to five bytes; above that, the scalar one is quicker.
//!
//! It is the encoder backwards. Going up the wires, a one on wire w raises the count k of ones and
//! adds C(w, k) to the rank. The rows are wide enough that no word with a layer's ones overflows,
//! so a word is in the codebook exactly if its rank lies in the range that its layer uses.

use super::planes::{self, BIAS, GROUP, Plane, add, add_byte, subtract};
use super::rows::{self, Heading, RunWriter, StepRun, StepRuns, look_up, planes_of};
use crate::code::low_mask;
use crate::kernel::bytes::Scratch;
use crate::kernel::ranking::codebook::{Codebook, Sizes};
use crate::kernel::ranking::contract::Batch;
use crate::kernel::ranking::shape::Shape;
use crate::kernel::ranking::writer::RowWriter;
use crate::kernel::simd::{NIBBLE_ONES, Table, Vector};

const MAX_PLANES: usize = 5;
/// The bytes of the widest value or word.
const MAX_SIZE: usize = 8;

/// Each nibble's rank among the nibbles with as many ones.
const NIBBLE_RANKS: Table = [0, 0, 1, 0, 2, 1, 2, 0, 3, 3, 4, 1, 5, 2, 3, 0];

#[derive(Clone, Copy)]
pub(crate) struct VectorDecoder {
    /// The wires that some word of the codebook has high.
    in_use: u64,
    core: StepRuns,
    outer: StepRuns,
    multiplication: StepRuns,
    /// Where three rows lie, indexed by the layer, and by one more for the last layer on an odd
    /// beat: the first rank in use, the number in use, and the first value.
    ranges: u32,
    planes: u8,
    last_layer: u8,
    /// The ones of each part in layer 0.
    core_ones: u8,
    outer_ones: u8,
    /// The core's wires in the lowest nibble.
    nibble: u8,
    sizes: Sizes,
}

impl VectorDecoder {
    pub(super) fn new(
        book: &Codebook,
        shape: &Shape,
        writer: &mut RowWriter,
    ) -> Option<(Self, usize)> {
        let (sizes, shape) = (book.sizes, &shape.widened());
        let planes = planes_of((shape.max_rank + 1).max(shape.max_value.into()));
        if planes > MAX_PLANES || usize::from(sizes.word) > MAX_SIZE || shape.layers > 15 {
            return None;
        }
        let mut rows = RunWriter::new(writer);
        let core = rows.wires(&shape.core, true, Heading::Up);
        let outer = (shape.outer).map(|outer| rows.wires(&outer, false, Heading::Up));
        let multiplication = rows.division(shape, Heading::Up);
        let ranges = rows.writer.used() as u32;
        for column in 0..3 {
            rows.window(planes, |index| range(shape, index as usize)[column]);
        }
        let parts = shape.parts().map(|part| low_mask(part.wires) << part.start);
        let decoder = Self {
            in_use: parts.sum(),
            core,
            outer: outer.unwrap_or_default(),
            multiplication,
            ranges,
            planes: planes as u8,
            last_layer: (shape.layers - 1) as u8,
            core_ones: shape.core.fewest_ones as u8,
            outer_ones: shape.outer.map_or(0, |outer| outer.most_ones as u8),
            nibble: low_mask(shape.core.wires.min(rows::NIBBLE)) as u8,
            sizes,
        };
        let cost = 6 * rows.steps
            + 6 * rows.tables
            + 20 * planes
            + 8 * usize::from(sizes.value + sizes.word);
        (rows.windows == 1).then_some((decoder, cost))
    }

    /// Returns the number of words before the first that is not in the codebook.
    #[inline(always)]
    pub(super) fn decode<V: Vector>(&self, memory: &[u64], batch: Batch) -> usize {
        // Short words spend as long between the steps as in them, unless the compiler knows their sizes.
        let known = |planes, word| Self {
            planes,
            outer_ones: 0,
            sizes: Sizes {
                value: planes,
                word,
            },
            ..*self
        };
        match (
            self.planes,
            self.sizes.value,
            self.sizes.word,
            self.outer_ones,
        ) {
            (1, 1, 2, 0) => known(1, 2).decode_groups::<V>(memory, batch),
            (2, 2, 4, 0) => known(2, 4).decode_groups::<V>(memory, batch),
            _ => self.decode_groups::<V>(memory, batch),
        }
    }

    #[inline(always)]
    fn decode_groups<V: Vector>(self, memory: &[u64], batch: Batch) -> usize {
        let (zero, sizes) = ([V::splat(0); GROUP], self.sizes);
        let biased_zero = [V::splat(BIAS); GROUP];
        let mut word = Scratch::<_, MAX_SIZE>::new();
        let word = word.filled(sizes.word.into(), zero);
        let (mut rank, mut quotient) =
            (Scratch::<_, MAX_SIZE>::new(), Scratch::<_, MAX_SIZE>::new());
        for at in (0..batch.count).step_by(GROUP * V::BYTES) {
            let words = &batch.input[at * usize::from(sizes.word)..];
            planes::load(words, sizes.word, 0, word);
            let rank = rank.filled(self.planes.max(sizes.value).into(), biased_zero);
            let mut bad = planes::stray_ones(word, 0, self.in_use);
            let layer = self.rank_core(memory, word, rank);
            if self.outer_ones > 0 {
                let quotient = quotient.filled(self.planes.into(), biased_zero);
                let mut ones = zero;
                walk::<V, true>(self.outer, memory, word, quotient, &mut ones);
                for g in 0..GROUP {
                    bad[g] = bad[g].or(ones[g].add(layer[g]).xor(V::splat(self.outer_ones)));
                }
                planes::flip_bias(quotient);
                let mut state = planes::plus(&layer, 1);
                walk::<V, false>(self.multiplication, memory, quotient, rank, &mut state);
            }
            let phase = planes::phases(batch.phases.get(at..).unwrap_or_default());
            let ranges = rows::tables(memory, self.ranges);
            match self.planes {
                1 => self.find_values::<V, 1>(ranges, &layer, &phase, rank, &mut bad),
                2 => self.find_values::<V, 2>(ranges, &layer, &phase, rank, &mut bad),
                3 => self.find_values::<V, 3>(ranges, &layer, &phase, rank, &mut bad),
                4 => self.find_values::<V, 4>(ranges, &layer, &phase, rank, &mut bad),
                _ => self.find_values::<V, 5>(ranges, &layer, &phase, rank, &mut bad),
            }
            planes::flip_bias(rank);
            let values = &mut batch.output[at * usize::from(sizes.value)..];
            planes::store(rank, sizes.value, values);
            if let Some(index) = planes::first_nonzero(&bad) {
                // The padding after the last word may be what is bad.
                return (at + index).min(batch.count);
            }
        }
        batch.count
    }

    /// Finds the rank on the core, and returns the layer that has as many ones there.
    #[inline(always)]
    fn rank_core<V: Vector>(
        &self,
        memory: &[u64],
        word: &[Plane<V>],
        rank: &mut [Plane<V>],
    ) -> Plane<V> {
        let mut ones = [V::splat(0); GROUP];
        for g in 0..GROUP {
            let nibble = word[0][g].and(V::splat(self.nibble));
            ones[g] = nibble.look_up(&NIBBLE_ONES);
            rank[0][g] = nibble.look_up(&NIBBLE_RANKS).xor(V::splat(BIAS));
        }
        walk::<V, true>(self.core, memory, word, rank, &mut ones);
        planes::plus(&ones, self.core_ones.wrapping_neg())
    }

    /// Turns ranks into values, and marks those that their layer does not use.
    #[inline(always)]
    fn find_values<V: Vector, const P: usize>(
        &self,
        ranges: &[Table],
        layer: &Plane<V>,
        phase: &Plane<V>,
        rank: &mut [Plane<V>],
        bad: &mut Plane<V>,
    ) {
        let ranges = &ranges.as_chunks::<P>().0[..3];
        let rank = &mut rank.as_chunks_mut::<P>().0[0];
        let last_layer = V::splat(self.last_layer);
        for g in 0..GROUP {
            let index = layer[g].add(phase[g].and(layer[g].equals(last_layer)));
            // A rank below the first in use wraps to more than any count, and a layer below 0
            // finds a count of 0.
            let (offset, _) = subtract(planes::get(rank, g), look_up(&ranges[0], index));
            let (_, is_used) = subtract(offset, look_up(&ranges[1], index.guarded()));
            planes::set(rank, g, add(offset, look_up(&ranges[2], index)));
            let is_heavy = layer[g].exceeds(last_layer);
            bad[g] = bad[g].or(is_heavy).or(is_used.xor(V::splat(u8::MAX)));
        }
    }
}

/// Entry `index` of the three rows of [`VectorDecoder::ranges`].
fn range(shape: &Shape, index: usize) -> [u128; 3] {
    let layer = index.min(shape.layers - 1);
    let [first, last] = shape.ranks(layer, usize::from(index > layer));
    [first, last - first + 1, shape.values(layer)[0].into()]
}

/// Adds to the rank an entry for each of the ones that `runs` take from `bits`. If `COUNTS`, each
/// one first raises the state.
#[inline(always)]
fn walk<V: Vector, const COUNTS: bool>(
    runs: StepRuns,
    memory: &[u64],
    bits: &[Plane<V>],
    rank: &mut [Plane<V>],
    state: &mut Plane<V>,
) {
    V::run(
        #[inline(always)]
        move || {
            for run in runs.read(memory) {
                let bits = &bits[run.byte()];
                // Steps hardly wait for each other, so take only as many vectors as fit in registers.
                match run.planes() {
                    1 => take_run::<V, 1, 4, COUNTS>(run, bits, rank, state),
                    2 => take_run::<V, 2, 2, COUNTS>(run, bits, rank, state),
                    3 => take_run::<V, 3, 1, COUNTS>(run, bits, rank, state),
                    4 => take_run::<V, 4, 1, COUNTS>(run, bits, rank, state),
                    _ => take_run::<V, 5, 1, COUNTS>(run, bits, rank, state),
                }
            }
        },
    );
}

/// Takes a run of `P` planes, `N` vectors at a time. Each plane only counts its carries, and passes
/// them on at the end.
#[inline(always)]
fn take_run<V: Vector, const P: usize, const N: usize, const COUNTS: bool>(
    run: StepRun,
    bits: &Plane<V>,
    rank: &mut [Plane<V>],
    state: &mut Plane<V>,
) {
    let Some(rank) = rank.first_chunk_mut::<P>() else {
        return;
    };
    for first in (0..GROUP / N).map(|group| group * N) {
        let [mut sums, mut carries] = [[[V::splat(0); P]; N]; 2];
        let mut states = [V::splat(0); N];
        for i in 0..N {
            (sums[i], states[i]) = (planes::get(rank, first + i), state[first + i]);
        }
        for step in run.steps::<P, 1>() {
            let bit = V::repeat(step.bit);
            for i in 0..N {
                let is_one = bits[first + i].and(bit).equals(bit);
                if COUNTS {
                    states[i] = states[i].sub(is_one);
                }
                let entry = look_up(&step.row[0], states[i].and(is_one));
                add_lazily(&mut sums[i], &mut carries[i], entry);
            }
        }
        for i in 0..N {
            planes::set(rank, first + i, add(sums[i], carries[i]));
            state[first + i] = states[i];
        }
    }
}

#[inline(always)]
fn add_lazily<V: Vector, const P: usize>(sum: &mut [V; P], carries: &mut [V; P], entry: [V; P]) {
    for p in 0..P {
        let carry;
        (sum[p], carry) = add_byte(sum[p], entry[p], None);
        if p + 1 < P {
            carries[p + 1] = carries[p + 1].sub(carry);
        }
    }
}
