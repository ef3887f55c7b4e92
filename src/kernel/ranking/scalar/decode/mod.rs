//! The scalar decoder: a word's rank is a sum of binomials, one for each of its ones.
//!
//! The sums wrap, which leaves the value of a word in the codebook exact. Whether it is in the
//! codebook is settled first: its ones must be those of a layer, and it must lie between the first
//! and last words that the layer uses.

mod tables;

use core::mem::MaybeUninit;

use crate::kernel::backend::Backend;
use crate::kernel::bytes::{load, store};
use crate::kernel::ranking::codebook::{Codebook, Sizes};
use crate::kernel::ranking::contract::{Batch, Kernel};
use crate::kernel::ranking::shape::Shape;
use crate::kernel::ranking::writer::{RowWriter, at};
use tables::{Tables, most_strides, sums_zeros, unsummed};

/// The `u64` that describe a layer in one phase, at the start of memory, and what each is.
const ENTRY: usize = 10;
/// A value less its sums, wrapping.
const OFFSET: usize = 0;
/// The number of words on the core. Where that passes 64 bits, the outer rank is 0.
const ON_CORE: usize = 1;
const FIRST_WORD: usize = 2;
const LAST_WORD: usize = 6;

#[derive(Clone, Copy)]
pub(crate) struct ScalarDecoder {
    core: Tables,
    outer: Option<Tables>,
    sizes: Sizes,
    layers: u16,
    /// The ones of layer 0, on the core and in all.
    core_ones: u16,
    weight: u16,
    /// Whether the sums are of the whole word as it is, which is the usual case and the quickest.
    is_plain: bool,
}

#[inline(always)]
fn count_ones<const LIMBS: usize>(word: [u64; LIMBS]) -> usize {
    let mut ones = 0;
    for limb in word {
        ones += limb.count_ones() as usize;
    }
    ones
}

/// Compares numbers of `LIMBS` limbs, two at a time, without a branch.
#[inline(always)]
fn is_below<const LIMBS: usize>(left: &[u64], right: &[u64]) -> bool {
    let pair = |limbs: &[u64], at: usize| {
        let limb = |at: usize| if at < LIMBS { limbs[at].into() } else { 0u128 };
        limb(at + 1) << 64 | limb(at)
    };
    let (high, other) = (pair(left, 2), pair(right, 2));
    (high < other) | (high == other) & (pair(left, 0) < pair(right, 0))
}

fn describe(book: &Codebook, shape: &Shape, layer: usize, phase: usize) -> Option<[u64; ENTRY]> {
    let [first, last] = shape.values(layer);
    let on_core = shape.on_core(layer) as u64;
    let core = unsummed(&shape.core, shape.core.fewest_ones + layer as u32);
    let outer = (shape.outer).map_or(0, |outer| unsummed(&outer, outer.most_ones - layer as u32));
    let offset = first.wrapping_sub(shape.ranks(layer, phase)[0] as u64);
    let mut entry = [0; ENTRY];
    entry[OFFSET] = (offset.wrapping_add(core)).wrapping_add(outer.wrapping_mul(on_core));
    entry[ON_CORE] = on_core;
    entry[FIRST_WORD..LAST_WORD].copy_from_slice(&book.codes[phase].encode(first).ok()?.limbs());
    entry[LAST_WORD..].copy_from_slice(&book.codes[phase].encode(last).ok()?.limbs());
    Some(entry)
}

// SAFETY: it stores each value before it counts it.
unsafe impl Kernel for ScalarDecoder {
    fn write(book: &Codebook, shape: &Shape, writer: &mut RowWriter) -> Option<(Self, usize)> {
        for index in 0..2 * shape.layers {
            if let Some(entry) = writer.take(ENTRY) {
                entry.copy_from_slice(&describe(book, shape, index / 2, index % 2)?);
            }
        }
        let core_ones = shape.core.fewest_ones as u16;
        let decoder = Self {
            core: Tables::write(&shape.core, writer),
            outer: shape.outer.map(|outer| Tables::write(&outer, writer)),
            sizes: book.sizes,
            layers: shape.layers as u16,
            core_ones,
            weight: core_ones + shape.outer.map_or(0, |outer| outer.most_ones as u16),
            is_plain: shape.outer.is_none() && !sums_zeros(&shape.core),
        };
        let strides = shape.parts().map(|part| most_strides(&part));
        Some((
            decoder,
            strides.map(|strides| 25 + 12 * strides as usize).sum(),
        ))
    }

    #[inline]
    unsafe fn run(&self, backend: Backend, rows: &[u64], batch: Batch) -> usize {
        // SAFETY: the same contract, and the limbs hold a word.
        unsafe {
            match self.sizes.word {
                ..=8 => self.decode_batch::<1>(backend, rows, batch),
                16 => self.decode_batch::<2>(backend, rows, batch),
                24 => self.decode_batch::<3>(backend, rows, batch),
                _ => self.decode_batch::<4>(backend, rows, batch),
            }
        }
    }
}

impl ScalarDecoder {
    /// The value of `word`, if that is in the codebook and `LIMBS` limbs hold a word.
    ///
    /// # Safety
    /// As for [`Kernel::run`].
    #[inline(always)]
    pub unsafe fn value<const LIMBS: usize>(
        &self,
        backend: Backend,
        rows: &[u64],
        word: [u64; LIMBS],
        odd: bool,
    ) -> Option<u64> {
        if usize::from(self.sizes.word) > 8 * LIMBS {
            return None;
        }
        backend.run_scalar(
            #[inline(always)]
            // SAFETY: just checked, and promised by the caller.
            move || unsafe { self.decode(rows, word, odd.into()) },
        )
    }

    /// # Safety
    /// As for [`Kernel::run`], and `LIMBS` limbs must hold a word.
    #[inline]
    unsafe fn decode_batch<const LIMBS: usize>(
        &self,
        backend: Backend,
        rows: &[u64],
        batch: Batch,
    ) -> usize {
        let is_usual = self.is_plain && batch.phases.is_empty() && self.sizes.word >= 8;
        let sizes = [self.sizes.word, self.sizes.value];
        // SAFETY: the same contract.
        let done = unsafe {
            let (words, values) = (batch.input, &mut *batch.output);
            // Two words of one limb fit in the registers.
            match (self.sizes.value, LIMBS) {
                _ if !is_usual => 0,
                (4, 1) => self.decode_groups::<1, 4, 2>(backend, rows, words, values),
                (8, 1) => self.decode_groups::<1, 8, 2>(backend, rows, words, values),
                (4, _) => self.decode_groups::<LIMBS, 4, 1>(backend, rows, words, values),
                (8, _) => self.decode_groups::<LIMBS, 8, 1>(backend, rows, words, values),
                _ => 0,
            }
        };
        if done == batch.count {
            return done;
        }
        let [_, rest] = batch.split_at(done, sizes);
        done + backend.run_scalar(
            #[inline(always)]
            // SAFETY: the same contract.
            move || unsafe { self.decode_each::<LIMBS>(rows, rest) },
        )
    }

    /// Decodes whole groups of words, up to the first that holds a word outside the codebook.
    ///
    /// # Safety
    /// As for [`Self::decode_batch`], and the sums must be plain.
    #[inline(always)]
    unsafe fn decode_groups<const LIMBS: usize, const VALUE: usize, const GROUP: usize>(
        self,
        backend: Backend,
        rows: &[u64],
        words: &[u8],
        values: &mut [MaybeUninit<u8>],
    ) -> usize {
        let unrolled = match self.core.low_strides::<LIMBS>() {
            Some(2) => Self::decode_unrolled::<LIMBS, VALUE, GROUP, 2>,
            Some(3) => Self::decode_unrolled::<LIMBS, VALUE, GROUP, 3>,
            Some(4) => Self::decode_unrolled::<LIMBS, VALUE, GROUP, 4>,
            Some(5) => Self::decode_unrolled::<LIMBS, VALUE, GROUP, 5>,
            _ => Self::decode_unrolled::<LIMBS, VALUE, GROUP, 0>,
        };
        // SAFETY: the same contract, and the strides are the core's.
        unsafe { unrolled(self, backend, rows, words, values) }
    }

    /// # Safety
    /// As for [`Self::decode_groups`] and [`Tables::unrolled`].
    #[inline(always)]
    unsafe fn decode_unrolled<
        const LIMBS: usize,
        const VALUE: usize,
        const GROUP: usize,
        const STRIDES: u8,
    >(
        self,
        backend: Backend,
        rows: &[u64],
        words: &[u8],
        values: &mut [MaybeUninit<u8>],
    ) -> usize {
        let words = words.as_chunks::<8>().0.as_chunks::<LIMBS>().0;
        let values = values.as_chunks_mut::<VALUE>().0;
        let groups = (words.as_chunks::<GROUP>().0.iter()).zip(values.as_chunks_mut::<GROUP>().0);
        backend.run_scalar(
            #[inline(always)]
            move || {
                let (core, mut done) = (self.core.unrolled::<LIMBS, STRIDES>(), 0);
                for (bytes, values) in groups {
                    let (mut words, mut sums) = ([[0; LIMBS]; GROUP], [0; GROUP]);
                    for at in 0..GROUP {
                        words[at] = load(bytes[at].as_flattened(), 8 * LIMBS as u8);
                        // SAFETY: the rows are promised.
                        match unsafe { self.entry(rows, words[at], count_ones(words[at]), 0) } {
                            Some(entry) => sums[at] = entry[OFFSET],
                            None => return done,
                        }
                    }
                    // SAFETY: a word with an entry is in the codebook.
                    let sums = unsafe { core.add(rows, words, sums) };
                    for (value, sum) in values.iter_mut().zip(sums) {
                        store(value, VALUE as u8, [sum]);
                    }
                    done += GROUP;
                }
                done
            },
        )
    }

    /// # Safety
    /// As for [`Self::decode_batch`].
    #[inline(always)]
    unsafe fn decode_each<const LIMBS: usize>(self, rows: &[u64], batch: Batch) -> usize {
        let sizes = self.sizes;
        let (mut words, mut values) = (batch.input, batch.output);
        for done in 0..batch.count {
            let (word, value);
            (word, words) = words.split_at(sizes.word.into());
            (value, values) = values.split_at_mut(sizes.value.into());
            let phase = batch.phases.get(done).copied().unwrap_or(0);
            // SAFETY: the same contract.
            match unsafe { self.decode::<LIMBS>(rows, load(word, sizes.word), phase) } {
                Some(decoded) => store(value, sizes.value, [decoded]),
                None => return done,
            }
        }
        batch.count
    }

    /// # Safety
    /// As for [`Self::decode_batch`].
    #[inline(always)]
    unsafe fn decode<const LIMBS: usize>(
        &self,
        rows: &[u64],
        word: [u64; LIMBS],
        phase: u8,
    ) -> Option<u64> {
        if self.is_plain {
            // SAFETY: the rows are promised, and a word with an entry is in the codebook.
            return unsafe {
                let entry = self.entry(rows, word, count_ones(word), phase)?;
                Some(self.core.add(rows, [word], [entry[OFFSET]])[0])
            };
        }
        let core = self.core.ones(word);
        // SAFETY: the rows are promised.
        let entry = unsafe { self.entry(rows, word, count_ones(core), phase) }?;
        // The core is right; the rest must lie on the outer wires, and make up the weight.
        let (mut rest, mut sum) = (word, entry[OFFSET]);
        for (limb, core) in rest.iter_mut().zip(core) {
            *limb ^= core;
        }
        match &self.outer {
            Some(outer)
                if outer.ones(rest) == rest && count_ones(word) == usize::from(self.weight) =>
            {
                // SAFETY: the outer wires have the ones of the entry's layer.
                let [outer_sum] = unsafe { outer.add(rows, [outer.marks(rest)], [0]) };
                sum = sum.wrapping_add(outer_sum.wrapping_mul(entry[ON_CORE]));
            }
            None if rest == [0; LIMBS] => {}
            _ => return None,
        }
        // SAFETY: the core has the ones of the entry's layer.
        Some(unsafe { self.core.add(rows, [self.core.marks(core)], [sum]) }[0])
    }

    /// The entry of the layer with `core_ones`, if there is one and the word is in its range.
    ///
    /// # Safety
    /// As for [`Kernel::run`].
    #[inline(always)]
    unsafe fn entry<'a, const LIMBS: usize>(
        &self,
        rows: &'a [u64],
        word: [u64; LIMBS],
        core_ones: usize,
        phase: u8,
    ) -> Option<&'a [u64; ENTRY]> {
        let layer = core_ones.wrapping_sub(self.core_ones.into());
        if layer >= self.layers.into() {
            return None;
        }
        // SAFETY: `write` began with an entry for each layer and phase.
        let entry = unsafe { at(rows.as_chunks().0, 2 * layer + usize::from(phase & 1)) };
        let is_outside = is_below::<LIMBS>(&word, &entry[FIRST_WORD..])
            || is_below::<LIMBS>(&entry[LAST_WORD..], &word);
        (!is_outside).then_some(entry)
    }
}
