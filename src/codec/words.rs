//! Some beats, a word at a time. This suits any plan and any memory, and finds the exact word that is
//! refused.
//!
//! A beat takes two passes over its lanes. The first finds any that is refused, and so the second can
//! move the state on in place.

use super::direction::{Direction, either};
use super::enables::Enables;
use super::handle::Handle;
use super::state::{Sizes, State};
use crate::code::Word;
use crate::kernel::{HOSTED, OutputBuffer, Ranker, Unranker};
use crate::scheme::{LaneCoder, Levels, lane_at, push_lane, set_lane};

/// The beat and the lane of a value or word that is refused.
pub(super) type Place = (usize, usize);

impl Handle<'_> {
    /// Converts whole beats, for which there is room.
    ///
    /// A host has copies of the one loop in which the sizes of byte lanes are constants.
    #[inline(always)]
    pub fn run_words<K: Direction>(
        &mut self,
        kernels: &K,
        input: &[u8],
        enables: impl Enables,
        output: OutputBuffer,
    ) -> Result<(), Place> {
        let sizes = self.sizes;
        macro_rules! each_beat {
            ($sizes:expr, is_leaf: $is_leaf:literal) => {
                kernels.backend().run_scalar(
                    #[inline(always)]
                    move || self.each_beat::<K, $is_leaf>($sizes, kernels, input, enables, output),
                )
            };
        }
        match sizes.word {
            1 if HOSTED && self.is_leaf => each_beat!(sizes.of_bytes(1), is_leaf: true),
            2 if HOSTED && self.is_leaf => each_beat!(sizes.of_bytes(2), is_leaf: true),
            _ => each_beat!(sizes, is_leaf: false),
        }
    }

    /// `sizes` must equal the handle's. [`LaneCoder::encode`] explains `IS_LEAF`.
    #[inline(always)]
    pub fn each_beat<K: Direction, const IS_LEAF: bool>(
        &mut self,
        sizes: Sizes,
        kernels: &K,
        mut input: &[u8],
        enables: impl Enables,
        mut output: OutputBuffer,
    ) -> Result<(), Place> {
        let (coder, mut state) = self.parts(sizes).ok_or((0, 0))?;
        let ([from, to], lanes) = (K::order(sizes.beats()), usize::from(sizes.lanes));
        let mut beat = 0;
        while let Some((now, later)) = input.split_at_checked(from)
            && let Some(output) = output.split_off(to)
        {
            let enables = enables.part(beat * lanes, lanes);
            let work = Beat {
                coder: &coder,
                state: &mut state,
                input: now,
                enables,
                output,
            };
            // The smallest integer that holds a word. Firmware saves the flash of one.
            let done = match sizes.word {
                1 if !IS_LEAF && coder.plan.is_stored => {
                    either!(
                        kernels,
                        work,
                        work.encode_stored(kernels),
                        work.decode_stored(kernels)
                    )
                }
                ..=4 => work.run::<u32, IS_LEAF>(kernels),
                8 if HOSTED => work.run::<u64, IS_LEAF>(kernels),
                _ => work.run::<Word, IS_LEAF>(kernels),
            };
            if let Err(lane) = done {
                return Err((beat, lane));
            }
            state.end_beats(1);
            (beat, input) = (beat + 1, later);
        }
        Ok(())
    }
}

/// One beat's input, with an empty buffer for its output.
pub(super) struct Beat<'a, 'b, E> {
    pub coder: &'a LaneCoder<'a, u32>,
    pub state: &'a mut State<'b>,
    pub input: &'a [u8],
    enables: E,
    pub output: OutputBuffer<'a>,
}

impl<E: Enables> Beat<'_, '_, E> {
    /// Converts the beat, or gives its first lane that is refused and changes no state.
    #[inline(always)]
    fn run<W: Levels, const IS_LEAF: bool>(self, kernels: &impl Direction) -> Result<(), usize> {
        let beat = self;
        either!(
            kernels,
            beat,
            beat.encode::<W, IS_LEAF>(kernels),
            beat.decode::<W, IS_LEAF>(kernels)
        )
    }

    #[inline(always)]
    fn encode<W: Levels, const IS_LEAF: bool>(mut self, kernels: &Unranker) -> Result<(), usize> {
        let (sizes, state, mut room) = (self.state.sizes, self.state, None);
        let coder = self.coder.resized::<W>(&mut room);
        if !HOSTED || coder.masks.bits != 8 * u32::from(sizes.value) {
            for lane in 0..sizes.lanes.into() {
                let value = lane_at::<W>(self.input, lane, sizes.value).value();
                if value > coder.masks.value && self.enables.has(lane) {
                    return Err(lane);
                }
            }
        }
        for lane in 0..sizes.lanes.into() {
            let past = state.past::<W>(lane);
            let (is_used, mut word) = (self.enables.has(lane), past.levels);
            let value = if is_used {
                lane_at::<W>(self.input, lane, sizes.value).value()
            } else {
                past.value
            };
            state.push_value::<W>(value);
            if is_used {
                word = coder
                    .encode::<IS_LEAF>(value, &past, Some(kernels))
                    .ok_or(lane)?;
                state.push_word(lane, word);
            }
            push_lane(&mut self.output, sizes.word, word);
        }
        Ok(())
    }

    #[inline(always)]
    fn decode<W: Levels, const IS_LEAF: bool>(mut self, kernels: &Ranker) -> Result<(), usize> {
        let (sizes, state, mut room) = (self.state.sizes, self.state, None);
        let coder = self.coder.resized::<W>(&mut room);
        for lane in 0..sizes.lanes.into() {
            let mut mapped = W::Value::default();
            if self.enables.has(lane) {
                let (word, past) = (lane_at(self.input, lane, sizes.word), state.past(lane));
                mapped = coder
                    .mapped::<IS_LEAF>(word, &past, Some(kernels))
                    .ok_or(lane)?;
            }
            push_lane(&mut self.output, sizes.value, W::of(mapped));
        }
        let values = self.output.filled_mut();
        for lane in 0..sizes.lanes.into() {
            // A held lane's 0 stands for its previous value.
            let mapped = lane_at::<W>(values, lane, sizes.value).value();
            let value = coder.unmap(mapped, state.previous_value::<W>());
            if self.enables.has(lane) {
                state.push_word(lane, lane_at::<W>(self.input, lane, sizes.word));
                set_lane(values, lane, sizes.value, W::of(value));
            }
            state.push_value::<W>(value);
        }
        Ok(())
    }
}
