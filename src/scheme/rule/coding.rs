//! What every rule must say and do.

use crate::code::Word;
use crate::kernel::{Backend, OutputBuffer, Ranker, Scratch, Unranker, passes};
use crate::scheme::shape::{LaneShape, Levels, Masks, Past};

/// The most bytes of a block's values or words. Any beat fits a quarter of this.
pub(crate) const BLOCK_BYTES: usize = 4096;
/// The most values of a block, which is more than any bus has lanes.
pub(crate) const BLOCK_VALUES: usize = 2048;

/// Room for a block's values or words.
pub(crate) type BlockScratch = Scratch<u8, BLOCK_BYTES>;

/// A rule turns a mapped value below 2^bits into a word on the lane's wires, less any parity wire.
pub(super) trait Coding {
    /// The word for value 0 from wires that are all low, on an even beat.
    fn rest(&self, _: LaneShape) -> Word {
        Word::default()
    }
    /// No word has fewer ones than the first, or more than the second.
    #[cfg(feature = "std")]
    fn weights(&self, lane: LaneShape) -> [u32; 2];
    /// The most wires of the lane, its parity wire included, that rise or that fall in some beat.
    fn one_way_bound(&self, lane: LaneShape) -> u32;
    /// The lane's mean toggles, its parity wire included, on uniform and independent values.
    #[cfg(feature = "std")]
    fn mean_toggles(&self, lane: LaneShape) -> f64;

    fn word<W: Levels>(&self, value: W::Value, lane: Lane<W, Unranker>) -> Option<W>;
    /// The value of a word that fits the rule's wires, unless the rule never sends it.
    fn value<W: Levels>(&self, word: W, lane: Lane<W, Ranker>) -> Option<W::Value>;

    /// Appends the words of a block. If it stops short, the block is done a word at a time.
    fn encode_block(&self, block: &Lanes<Unranker>, values: &[u8], words: &mut OutputBuffer);
    /// The same for decoding, which must also stop short if a word is refused, or has stray ones.
    fn decode_block(&self, block: &Lanes<Ranker>, words: &[u8], values: &mut OutputBuffer);
}

/// A lane as one word finds it.
pub(in crate::scheme) struct Lane<'a, W: Levels, K> {
    pub masks: &'a Masks<W>,
    pub past: &'a Past<W>,
    /// They buy only speed.
    pub kernels: Option<&'a K>,
    /// A rule that would have to call a function gives `None` instead.
    pub is_leaf: bool,
}

/// The lanes as a block of beats finds them.
pub(crate) struct Lanes<'a, K> {
    pub kernels: &'a K,
    pub lane: LaneShape,
    pub backend: Backend,
    /// The bytes of one lane's value and word.
    pub value_size: usize,
    pub word_size: usize,
    /// What the wires carry, as one beat, and what the inversion has XORed onto each lane.
    pub levels: &'a [u8],
    pub polarity: Word,
    /// For each lane, 1 if its next beat is odd. It is empty unless the rule alternates.
    pub phases: &'a [u8],
    /// For each value of the block, 0 if its lane is held; `None` if no lane is. A held lane's result
    /// is not used, but it must not disturb the beats after it.
    pub enables: Option<&'a [u8]>,
}

impl<K> Lanes<'_, K> {
    /// Whether no word, of at most 64 wires, has a one above the rule's wires.
    #[inline(always)]
    pub(super) fn fits(&self, words: &[u8]) -> bool {
        self.word_size <= 8 && passes::all_fit(self.lane.wires, self.word_size, words)
    }
}

/// Evaluates `$body` with the integer types of a value and of a word that is as large or twice as
/// large. Other sizes do nothing.
macro_rules! with_sizes {
    ($block:expr, $value:ident, $word:ident => $body:expr) => {
        with_sizes!(@ $block, $value, $word, $body,
            1 1 u8 u8, 1 2 u8 u16, 2 2 u16 u16, 2 4 u16 u32, 4 4 u32 u32, 4 8 u32 u64, 8 8 u64 u64)
    };
    (@ $block:expr, $value:ident, $word:ident, $body:expr,
        $($from:literal $to:literal $v:ident $w:ident),*) => {
        match ($block.value_size, $block.word_size) {
            $(($from, $to) => {
                type $value = $v;
                type $word = $w;
                $body
            })*
            _ => {}
        }
    };
}
pub(super) use with_sizes;
