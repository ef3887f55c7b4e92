//! Codes in the order of their ranks. `two-state` has a sphere for even beats and its partner for odd
//! ones. `optimal`, `constant-weight`, `limited-weight` and `stored` have one code for both.

use super::coding::{BLOCK_VALUES, Coding, Lane, Lanes};
use crate::code::{Code, Word, low_mask};
use crate::kernel::{HOSTED, Int, OutputBuffer, Ranker, Scratch, Unranker};
use crate::scheme::shape::{LaneShape, Levels};
#[cfg(feature = "std")]
use crate::scheme::uniform::Chances;

/// Word number `value`, by the kernels if they have rows, and otherwise from the code alone.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
pub(in crate::scheme) fn unrank<W: Levels>(
    code: &Code,
    kernels: Option<&Unranker>,
    value: W::Value,
    odd: bool,
) -> Option<W> {
    let word = match kernels.filter(|kernels| has_kernel::<W>() && kernels.has_rows()) {
        Some(kernels) if size_of::<W>() <= 8 => kernels.word::<1>(value.to_u64(), odd)?[0].into(),
        Some(kernels) => Word::from_limbs(kernels.word(value.to_u64(), odd)?),
        None => return unrank_alone(code, value),
    };
    Some(W::narrow(word))
}

/// Undoes [`unrank`], for the values within `mask`.
#[cfg_attr(target_os = "none", inline(never))]
#[cfg_attr(not(target_os = "none"), inline(always))]
pub(in crate::scheme) fn rank<W: Levels>(
    code: &Code,
    kernels: Option<&Ranker>,
    word: W,
    odd: bool,
    mask: W::Value,
) -> Option<W::Value> {
    let limbs = word.widen().limbs();
    let value = match kernels.filter(|kernels| has_kernel::<W>() && kernels.has_rows()) {
        Some(kernels) if size_of::<W>() <= 8 => kernels.value([limbs[0]], odd)?,
        Some(kernels) => kernels.value(limbs, odd)?,
        None => return rank_alone(code, word, mask),
    };
    Some(Int::low(value))
}

/// Firmware has only the scan, which takes no wide words.
const fn has_kernel<W>() -> bool {
    HOSTED || size_of::<W>() <= 4
}

#[inline(never)]
fn unrank_alone<W: Levels>(code: &Code, value: W::Value) -> Option<W> {
    code.word(value.to_u64()).map(W::narrow)
}

#[inline(never)]
fn rank_alone<W: Levels>(code: &Code, word: W, mask: W::Value) -> Option<W::Value> {
    let value = code.decode(word.widen()).ok()?;
    (value <= mask.to_u64()).then(|| Int::low(value))
}

/// The ones of the last word in use, than which no word before it has more.
fn most_ones(code: &Code, bits: u32) -> u32 {
    code.word(low_mask(bits)).map_or(0, |word| word.ones())
}

/// Two codes use the same layers, and differ only in which words of the last.
impl Coding for [&Code; 2] {
    fn rest(&self, _: LaneShape) -> Word {
        self[0].word(0).unwrap_or_default()
    }

    #[cfg(feature = "std")]
    fn weights(&self, lane: LaneShape) -> [u32; 2] {
        [self[0].min_ones(), most_ones(self[0], lane.bits)]
    }

    fn one_way_bound(&self, lane: LaneShape) -> u32 {
        // A sphere has the word with no ones, from which every one of any other word rises.
        match self[0].is_sphere() {
            true => lane.with_parity(most_ones(self[0], lane.bits)),
            false => self[0].most_moves(low_mask(lane.bits)),
        }
    }

    #[cfg(feature = "std")]
    fn mean_toggles(&self, lane: LaneShape) -> f64 {
        let [even, odd] = self.map(|code| Chances::of_code(code, lane.bits));
        even.mean_toggles(&odd, lane)
    }

    #[inline(always)]
    fn word<W: Levels>(&self, value: W::Value, lane: Lane<W, Unranker>) -> Option<W> {
        let odd = (!lane.is_leaf).then_some(lane.past.is_odd)?;
        unrank(self[usize::from(odd)], lane.kernels, value, odd)
    }

    #[inline(always)]
    fn value<W: Levels>(&self, word: W, lane: Lane<W, Ranker>) -> Option<W::Value> {
        let odd = (!lane.is_leaf).then_some(lane.past.is_odd)?;
        rank(
            self[usize::from(odd)],
            lane.kernels,
            word,
            odd,
            lane.masks.value,
        )
    }

    fn encode_block(&self, block: &Lanes<Unranker>, values: &[u8], words: &mut OutputBuffer) {
        let mut scratch = Scratch::new();
        let phases = phases(block, values, block.value_size, &mut scratch);
        block.kernels.run(values, phases, words);
    }

    fn decode_block(&self, block: &Lanes<Ranker>, words: &[u8], values: &mut OutputBuffer) {
        let mut scratch = Scratch::new();
        let phases = phases(block, words, block.word_size, &mut scratch);
        block.kernels.run(words, phases, values);
    }
}

/// For each of a block's inputs of `size` bytes, 1 if its beat is odd. A held lane keeps the phase of the
/// word that it holds, so that this word still decodes.
#[inline(always)]
fn phases<'a, K>(
    block: &Lanes<K>,
    input: &[u8],
    size: usize,
    scratch: &'a mut Scratch<u8, BLOCK_VALUES>,
) -> &'a [u8] {
    if block.phases.is_empty() {
        return &[];
    }
    let count = input.len() / size;
    let (lanes, phases) = (block.phases.len(), scratch.filled(count, 0));
    let by_lane = if block.enables.is_some() {
        count
    } else {
        count.min(2 * lanes)
    };
    for (lane, next) in block.phases.iter().enumerate() {
        let mut last = next ^ 1;
        for at in (lane..by_lane).step_by(lanes) {
            last ^= u8::from(block.enables.is_none_or(|enables| enables[at] != 0));
            phases[at] = last;
        }
    }
    let mut known = by_lane;
    while known < count {
        phases.copy_within(..known.min(count - known), known);
        known *= 2;
    }
    phases
}
