//! Ranks one part of a word.
//!
//! Each 64-bit limb of the word has a table with a row for the first one, the second, and so on.
//! A step counts the limb's trailing zeros, adds that column of the next row, and clears the one.
//! An empty limb counts 64, and column 64 holds 0, so nearly every word can take the same steps and
//! little is mispredicted.

use core::array::from_fn;

use crate::code::Word;
use crate::kernel::ranking::shape::{Part, binomial};
use crate::kernel::ranking::writer::RowWriter;

const COLUMNS: usize = 65;
/// The steps between two looks at whether to go on.
const STRIDE: u32 = 4;

/// One part's tables, the highest limb's first. The steps of a limb may run past the end of its
/// table, but only once the limb is empty, and then they find the zeros of the next table.
///
/// The complement of a part ranks from the other end. So a part with more ones than zeros sums
/// over its zeros instead, with negative entries.
#[derive(Clone, Copy)]
pub(super) struct Tables {
    /// The part's wires.
    mask: [u64; 4],
    sums_zeros: bool,
    /// For each limb, the index in memory of its table, and the strides that every word takes.
    at: [u16; 4],
    strides: [u8; 4],
}

pub(super) fn sums_zeros(part: &Part) -> bool {
    part.wires - part.fewest_ones < part.most_ones
}

/// The most ones, or zeros, over which the part sums.
fn most_steps(part: &Part) -> u32 {
    part.most_ones.min(part.wires - part.fewest_ones)
}

pub(super) fn most_strides(part: &Part) -> u32 {
    most_steps(part).div_ceil(STRIDE)
}

/// The rank, less the sum, of a word with `ones` ones in the part.
pub(super) fn unsummed(part: &Part, ones: u32) -> u64 {
    match sums_zeros(part) {
        true => (binomial(part.wires, ones) - 1) as u64,
        false => 0,
    }
}

impl Tables {
    pub fn write(part: &Part, writer: &mut RowWriter) -> Self {
        let (end, steps) = (part.start + part.wires, most_steps(part));
        let mut tables = Self {
            mask: (Word::mask(end) ^ Word::mask(part.start)).limbs(),
            sums_zeros: sums_zeros(part),
            at: [0; 4],
            strides: [0; 4],
        };
        for limb in (0..4).rev() {
            let low = 64 * limb as u32;
            let wires = low.max(part.start)..(low + 64).min(end);
            if wires.is_empty() {
                continue;
            }
            tables.at[limb] = writer.used() as u16;
            tables.strides[limb] =
                usual_steps(steps, wires.len() as u32, part.wires).div_ceil(STRIDE) as u8;
            for row in 1..=steps.next_multiple_of(STRIDE) {
                writer.push(COLUMNS, |column| {
                    let wire = low + column as u32;
                    match (wires.contains(&wire), tables.sums_zeros) {
                        (false, _) => 0,
                        (true, false) => binomial(wire - part.start, row) as u64,
                        (true, true) => (binomial(wire - part.start, row) as u64).wrapping_neg(),
                    }
                });
            }
        }
        tables
    }

    /// The strides that every word takes in each limb but the highest of several, if those are the same.
    pub fn low_strides<const LIMBS: usize>(&self) -> Option<u8> {
        let low = &self.strides[..(LIMBS - 1).max(1)];
        low.iter()
            .all(|&strides| strides == low[0])
            .then_some(low[0])
    }

    /// The same tables, whose loops the compiler can unroll if `STRIDES` is not 0. It must then be
    /// [`Self::low_strides`].
    #[inline(always)]
    pub fn unrolled<const LIMBS: usize, const STRIDES: u8>(mut self) -> Self {
        if STRIDES > 0 {
            debug_assert_eq!(self.low_strides::<LIMBS>(), Some(STRIDES));
            self.strides[..(LIMBS - 1).max(1)].fill(STRIDES);
        }
        self
    }

    /// The word's ones in this part.
    #[inline(always)]
    pub fn ones<const LIMBS: usize>(&self, mut word: [u64; LIMBS]) -> [u64; LIMBS] {
        for (limb, mask) in word.iter_mut().zip(self.mask) {
            *limb &= mask;
        }
        word
    }

    /// What the part sums over, given its ones.
    #[inline(always)]
    pub fn marks<const LIMBS: usize>(&self, mut ones: [u64; LIMBS]) -> [u64; LIMBS] {
        if self.sums_zeros {
            for (limb, mask) in ones.iter_mut().zip(self.mask) {
                *limb ^= mask;
            }
        }
        ones
    }

    /// Adds to each sum the entries for its `marks`. Several words share the work of the loops.
    ///
    /// # Safety
    /// `rows` must hold all that `write` wrote, and `marks` must be those of words that have a
    /// layer's ones in this part, and none elsewhere.
    #[inline(always)]
    pub unsafe fn add<const LIMBS: usize, const WORDS: usize>(
        &self,
        rows: &[u64],
        marks: [[u64; LIMBS]; WORDS],
        mut sums: [u64; WORDS],
    ) -> [u64; WORDS] {
        let mut below = [0; WORDS];
        #[expect(clippy::needless_range_loop, reason = "it is the inner index")]
        for limb in 0..LIMBS {
            let table = rows.as_ptr().wrapping_add(self.at[limb].into());
            let mut descents: [_; WORDS] = from_fn(|word| Descent {
                row: table.wrapping_add(below[word] * COLUMNS),
                rest: marks[word][limb],
                sum: sums[word],
            });
            // SAFETY: a table has a row for each mark, and whole strides of them. The first limb
            // starts at its first row, and any other has another table after its own.
            unsafe {
                for _ in 0..self.strides[limb] {
                    descents.iter_mut().for_each(|descent| descent.stride(rows));
                }
                for (word, descent) in descents.iter_mut().enumerate() {
                    while LIMBS > 1 && descent.rest != 0 {
                        descent.stride(rows);
                    }
                    sums[word] = descent.sum;
                    below[word] += marks[word][limb].count_ones() as usize;
                }
            }
        }
        sums
    }
}

/// One limb on its way down a table.
struct Descent {
    /// A pointer, since an index would cost every step a fourth instruction.
    row: *const u64,
    rest: u64,
    sum: u64,
}

impl Descent {
    /// # Safety
    /// The next [`STRIDE`] rows must lie in `rows`.
    #[inline(always)]
    unsafe fn stride(&mut self, rows: &[u64]) {
        for _ in 0..STRIDE {
            debug_assert!(self.row.wrapping_add(COLUMNS) <= rows.as_ptr_range().end);
            // SAFETY: promised by the caller, and a count of zeros is at most 64.
            let entry = unsafe { *self.row.add(self.rest.trailing_zeros() as usize) };
            self.sum = self.sum.wrapping_add(entry);
            self.rest &= self.rest.wrapping_sub(1);
            self.row = self.row.wrapping_add(COLUMNS);
        }
    }
}

/// Few words that have `ones` ones on `wires` wires have more than this on `some` of them: it is
/// the mean and about two standard deviations.
fn usual_steps(ones: u32, some: u32, wires: u32) -> u32 {
    let spread = (3 * ones * some * (wires - some)).isqrt();
    (ones * some + spread).div_ceil(wires).min(ones)
}
