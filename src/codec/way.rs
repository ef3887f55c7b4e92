//! The two directions, so that what they share is written once.

use super::few_bytes;
use super::handle::Handle;
use super::one_lane::OneLane;
use super::state::Enables;
use super::words::Stretch;
use crate::error::{Cause, Error, ErrorKind};
use crate::kernel::{Cell, OutputBuffer, Ranker, Unranker, cells};

/// The kernels of one direction, which stand for that direction.
pub(super) trait Way {
    /// Turns a pair for values and words into one for the input and the output, and back.
    fn order<T>(pair: [T; 2]) -> [T; 2];
    fn block(
        &self,
        stretch: &Stretch<impl Enables>,
        input: &[u8],
        output: &mut OutputBuffer,
    ) -> Option<()>;
    fn words(&self, stretch: &Stretch<impl Enables>, input: &[u8], output: &mut OutputBuffer);
    fn refusal(beat: usize, lane: u32, bits: u32) -> Error;

    fn one_lane(&self, lane: OneLane, input: &[u8], output: &mut OutputBuffer) -> Option<usize>;
    fn few_bytes(&self, handle: &mut Handle, input: &[u8], output: OutputBuffer) -> Option<usize>;
    /// For a call of one byte, whose word is two, and whose plan is a bare code or usual.
    fn one_word(&self, handle: &mut Handle, input: &[u8], output: &mut OutputBuffer) -> Option<()>;

    /// The code alone: for one word of up to 64 wires, and for a buffer.
    fn bare_one(&self, input: u64) -> Option<u64>;
    fn bare(&self, input: &[u8], output: &mut OutputBuffer);
}

impl Way for Unranker<'_> {
    #[inline(always)]
    fn order<T>(pair: [T; 2]) -> [T; 2] {
        pair
    }
    #[inline(always)]
    fn block(
        &self,
        stretch: &Stretch<impl Enables>,
        values: &[u8],
        words: &mut OutputBuffer,
    ) -> Option<()> {
        stretch.encode_block(self, values, words)
    }
    #[inline(always)]
    fn words(&self, stretch: &Stretch<impl Enables>, values: &[u8], words: &mut OutputBuffer) {
        stretch.encode_words(self, values, words);
    }
    fn refusal(beat: usize, lane: u32, bits: u32) -> Error {
        let kind = ErrorKind::Value;
        Cause::WideLane {
            kind,
            beat,
            lane,
            bits,
        }
        .into()
    }
    #[inline(always)]
    fn one_lane(&self, lane: OneLane, values: &[u8], words: &mut OutputBuffer) -> Option<usize> {
        lane.encode(self, values, words)
    }
    #[inline(always)]
    fn few_bytes(
        &self,
        handle: &mut Handle,
        input: &[u8],
        mut output: OutputBuffer,
    ) -> Option<usize> {
        self.backend().try_scalar(
            #[inline(always)]
            move || {
                few_bytes::run::<false>(
                    handle.few_bytes()?,
                    input,
                    &mut output,
                    self.listed(),
                    #[inline(always)]
                    |coder, input, past| coder.encode(input, past, Some(self)),
                )
            },
        )
    }
    #[inline(always)]
    fn one_word(&self, handle: &mut Handle, values: &[u8], words: &mut OutputBuffer) -> Option<()> {
        let (&[value], 2..) = (values, words.room()) else {
            return None;
        };
        let word = handle.one_word::<false>(
            value.into(),
            #[inline(always)]
            |value, odd| self.listed_one(value, odd),
        )?;
        words.push(word as u16);
        Some(())
    }
    #[inline(always)]
    fn bare_one(&self, value: u64) -> Option<u64> {
        self.word(value, false).map(|[word]| word)
    }
    #[inline(always)]
    fn bare(&self, values: &[u8], words: &mut OutputBuffer) {
        self.run(values, &[], words);
    }
}

impl Way for Ranker<'_> {
    #[inline(always)]
    fn order<T>([values, words]: [T; 2]) -> [T; 2] {
        [words, values]
    }
    #[inline(always)]
    fn block(
        &self,
        stretch: &Stretch<impl Enables>,
        words: &[u8],
        values: &mut OutputBuffer,
    ) -> Option<()> {
        stretch.decode_block(self, words, values)
    }
    #[inline(always)]
    fn words(&self, stretch: &Stretch<impl Enables>, words: &[u8], values: &mut OutputBuffer) {
        stretch.decode_words(self, words, values);
    }
    fn refusal(beat: usize, lane: u32, _: u32) -> Error {
        Cause::RefusedWord { beat, lane }.into()
    }
    #[inline(always)]
    fn one_lane(&self, lane: OneLane, words: &[u8], values: &mut OutputBuffer) -> Option<usize> {
        lane.decode(self, words, values)
    }
    #[inline(always)]
    fn few_bytes(
        &self,
        handle: &mut Handle,
        input: &[u8],
        mut output: OutputBuffer,
    ) -> Option<usize> {
        self.backend().try_scalar(
            #[inline(always)]
            move || {
                few_bytes::run::<true>(
                    handle.few_bytes()?,
                    input,
                    &mut output,
                    self.listed(),
                    #[inline(always)]
                    |coder, input, past| coder.decode(input, past, Some(self)),
                )
            },
        )
    }
    #[inline(always)]
    fn one_word(&self, handle: &mut Handle, words: &[u8], values: &mut OutputBuffer) -> Option<()> {
        let (2, &[Cell(word)], 1..) = (words.len(), cells::<u16>(words), values.room()) else {
            return None;
        };
        let value = handle.one_word::<true>(
            word.into(),
            #[inline(always)]
            |word, odd| self.listed_one(word, odd),
        )?;
        values.push(value as u8);
        Some(())
    }
    #[inline(always)]
    fn bare_one(&self, word: u64) -> Option<u64> {
        self.value([word], false)
    }
    #[inline(always)]
    fn bare(&self, words: &[u8], values: &mut OutputBuffer) {
        self.run(words, &[], values);
    }
}
