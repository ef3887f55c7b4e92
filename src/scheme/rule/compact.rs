//! `order=compact`: a byte's words in an order that needs no arithmetic.

use super::coding::{Coding, Lane, Lanes};
use crate::code::CompactCode;
use crate::kernel::{Int, OutputBuffer, Ranker, Unranker, cells, passes};
use crate::scheme::shape::{LaneShape, Levels};
#[cfg(feature = "std")]
use crate::scheme::uniform::Chances;

impl Coding for CompactCode {
    #[cfg(feature = "std")]
    fn weights(&self, _: LaneShape) -> [u32; 2] {
        [0, Self::MOST_ONES]
    }

    fn one_way_bound(&self, lane: LaneShape) -> u32 {
        lane.with_parity(Self::MOST_ONES)
    }

    #[cfg(feature = "std")]
    fn mean_toggles(&self, lane: LaneShape) -> f64 {
        let chances = Chances::of_words((0..=u8::MAX).map(|value| self.encode(value).into()));
        chances.mean_toggles(&chances, lane)
    }

    #[inline(always)]
    fn word<W: Levels>(&self, value: W::Value, _: Lane<W, Unranker>) -> Option<W> {
        Some(W::of(Int::low(self.encode(value.to_u64() as u8).into())))
    }

    #[inline(always)]
    fn value<W: Levels>(&self, word: W, _: Lane<W, Ranker>) -> Option<W::Value> {
        let value = self.decode(word.value().to_u64() as u16)?;
        Some(Int::low(value.into()))
    }

    fn encode_block(&self, block: &Lanes<Unranker>, values: &[u8], words: &mut OutputBuffer) {
        let table = self.words();
        let word = |value: u8| table[usize::from(value)];
        match block.word_size {
            2 => passes::each(values, words, word),
            _ => passes::each(values, words, |value| u32::from(word(value))),
        }
    }

    fn decode_block(&self, block: &Lanes<Ranker>, words: &[u8], values: &mut OutputBuffer) {
        match block.word_size {
            2 => decode_each::<u16>(*self, words, values),
            _ => decode_each::<u32>(*self, words, values),
        }
    }
}

fn decode_each<W: Int>(code: CompactCode, words: &[u8], values: &mut OutputBuffer) {
    let (table, inverse, mut wrong) = (code.words(), code.values(), 0);
    values.extend(cells::<W>(words).iter().map(|word| {
        let word = Int::to_u64(word.0);
        let value = inverse[usize::from(word as u16)];
        wrong |= word ^ u64::from(table[usize::from(value)]);
        value
    }));
    if wrong != 0 {
        values.truncate(0);
    }
}
