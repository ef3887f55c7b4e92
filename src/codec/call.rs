//! One call to encode or decode, cut into stretches that need no restart within them.

use super::handle::Handle;
use super::state::{AllLanes, Enables};
use super::way::Way;
use super::words::Stretch;
use crate::error::Result;
use crate::kernel::{HOSTED, OutputBuffer};
use crate::scheme::{BLOCK_BYTES, BLOCK_VALUES, fitting_beats, load_limb, push_limb};

/// Up to this many words are done sooner one at a time than as a block.
const FEW_WORDS: usize = 4;

impl Handle<'_> {
    /// [`Self::run`] with every lane in use, for a handle whose levels nobody will ask for.
    #[inline(always)]
    pub fn run_all<K: Way>(
        &mut self,
        kernels: &K,
        input: &[u8],
        mut output: OutputBuffer,
    ) -> Result<usize> {
        if HOSTED && kernels.one_word(self, input, &mut output).is_some() {
            return Ok(1);
        }
        self.run_any(kernels, input, output)
    }

    // On a host this is apart from the way for one byte, so as not to slow that down.
    #[cfg_attr(not(target_os = "none"), inline(never))]
    #[cfg_attr(target_os = "none", inline(always))]
    fn run_any<K: Way>(
        &mut self,
        kernels: &K,
        input: &[u8],
        mut output: OutputBuffer,
    ) -> Result<usize> {
        match self.run_short(kernels, input, &mut output.starting_at(0)) {
            Some(beats) => Ok(beats),
            None => self.run(kernels, input, AllLanes, output),
        }
    }

    /// Does the whole call by a short way, if there is one and nothing at all is wrong.
    #[inline(always)]
    fn run_short<K: Way>(
        &mut self,
        kernels: &K,
        input: &[u8],
        output: &mut OutputBuffer,
    ) -> Option<usize> {
        let [from, to] = K::order([self.sizes.value.into(), self.sizes.word.into()]);
        let lanes = self.scheme.lanes() as usize;
        if !self.is_bare_code || !HOSTED && input.len() == from {
            if HOSTED && !(self.short_ways().one_lane && input.len() == from) {
                let is_few =
                    (1..=usize::from(self.short_ways().few_words) * from).contains(&input.len());
                return is_few.then(|| kernels.few_bytes(self, input, output.starting_at(0)))?;
            }
            return kernels.one_lane(self.one_lane()?, input, output);
        }
        if HOSTED && input.len() == from && lanes == 1 && self.sizes.word <= 8 {
            let result = kernels
                .bare_one(load_limb(input))
                .filter(|_| output.room() >= to)?;
            push_limb(output, to, result);
            return Some(1);
        }
        run_bare(kernels, [lanes * from, lanes * to], input, output)
    }

    /// Converts whole beats, and returns their number.
    #[inline(never)]
    pub fn run<K: Way>(
        &mut self,
        kernels: &K,
        input: &[u8],
        enables: impl Enables,
        mut output: OutputBuffer,
    ) -> Result<usize> {
        let (plan, profile, mut state) = self.parts();
        let lanes = plan.lanes as usize;
        let [input_size, output_size] = K::order([state.value_size, state.word_size]);
        let [input_beat, output_beat] = [lanes * input_size, lanes * output_size];
        let beats = fitting_beats(input, input_beat, &output, output_beat)?;
        let (mut done, mut by_blocks) = (0, HOSTED && beats * lanes > FEW_WORDS);
        while done < beats {
            let mut count = beats - done;
            if by_blocks {
                count = block_beats(count, lanes, state.word_size);
            } else if enables.bytes().is_some() {
                count = 1;
            }
            if *state.beats_left > 0 {
                count = count.min(*state.beats_left as usize);
            }
            let input = input
                .get(done * input_beat..(done + count) * input_beat)
                .unwrap_or_default();
            let mut output = output.starting_at(done * output_beat);
            let enables = enables.part(done * lanes, count * lanes);
            let stretch = Stretch {
                plan,
                profile,
                state: &state,
                enables,
            };
            if !by_blocks {
                kernels.words(&stretch, input, &mut output);
            } else if kernels.block(&stretch, input, &mut output).is_none() {
                by_blocks = false;
                continue;
            }
            let size = output.filled().len();
            let good = match size == count * output_beat {
                true => count,
                false => size / output_beat.max(1),
            };
            output.truncate(good * output_beat);
            let input = input.get(..good * input_beat).unwrap_or_default();
            state.advance(plan, good, K::order([input, output.filled()]), enables);
            done += good;
            if good < count {
                let lane = (size - good * output_beat) / output_size.max(1);
                return Err(K::refusal(done, lane as u32, plan.bits));
            }
        }
        Ok(beats)
    }
}

/// How many of `beats` beats the next block takes.
#[inline(always)]
fn block_beats(beats: usize, lanes: usize, word_size: usize) -> usize {
    if beats * lanes <= BLOCK_VALUES && beats * lanes * word_size <= BLOCK_BYTES {
        return beats;
    }
    // A power of two suits the vector kernels.
    beats.min(BLOCK_VALUES.min(BLOCK_BYTES / word_size.next_power_of_two()) / lanes)
}

// Apart from the way for one word, where there is one, so as not to slow that down.
#[cfg_attr(not(target_os = "none"), inline(never))]
#[cfg_attr(target_os = "none", inline(always))]
fn run_bare(
    kernels: &impl Way,
    [input_beat, output_beat]: [usize; 2],
    input: &[u8],
    output: &mut OutputBuffer,
) -> Option<usize> {
    let beats = fitting_beats(input, input_beat, output, output_beat).ok()?;
    kernels.bare(input, output);
    (output.filled().len() == beats * output_beat).then_some(beats)
}
