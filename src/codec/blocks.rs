//! Some beats, a step at a time, which is far quicker than a word at a time.
//!
//! A block is done whole or not at all. What a block cannot take is left to `words`, which knows how
//! to report it.

use super::direction::{Direction, either};
use super::enables::Enables;
use super::handle::Handle;
use super::state::State;
use crate::code::{Word, low_mask};
use crate::kernel::{Backend, Int, Lines, OutputBuffer, Ranker, Unranker, passes, with_int};
use crate::scheme::{
    BLOCK_BYTES, BLOCK_VALUES, BlockScratch, LaneCoder, Lanes, Map, Step, backward, forward,
};

impl Handle<'_> {
    /// Converts as many of `beats` beats as blocks can take, and returns their number.
    #[inline(never)]
    pub fn run_blocks<K: Direction>(
        &mut self,
        kernels: &K,
        beats: usize,
        input: &[u8],
        enables: impl Enables,
        mut output: OutputBuffer,
    ) -> usize {
        let (sizes, mut done) = (self.sizes, 0);
        let ([from, to], lanes) = (K::order(sizes.beats()), usize::from(sizes.lanes));
        while done < beats
            && let Some((coder, mut state)) = self.parts(sizes)
        {
            let beats = state.start_block(block_beats(beats - done, lanes, sizes.word.into()));
            let enables = enables.part(done * lanes, beats * lanes);
            let block = Block {
                coder,
                state,
                backend: kernels.backend(),
                beats,
                enables,
            };
            let input = &input[done * from..][..beats * from];
            let output = &mut output.starting_at(done * to);
            match either!(
                kernels,
                (block, output),
                block.encode(kernels, input, output),
                block.decode(kernels, input, output)
            ) {
                Some(()) => done += beats,
                None => break,
            }
        }
        done
    }
}

/// How many of `beats` beats the next block has room for.
#[inline(always)]
fn block_beats(beats: usize, lanes: usize, word_size: usize) -> usize {
    if beats * lanes <= BLOCK_VALUES && beats * lanes * word_size <= BLOCK_BYTES {
        return beats;
    }
    // A power of two suits the vector kernels.
    beats.min(BLOCK_VALUES.min(BLOCK_BYTES / word_size.next_power_of_two()) / lanes)
}

/// What a block works from. No restart falls within it, unless it is whole lines of `stored`.
pub(super) struct Block<'a, E> {
    pub coder: LaneCoder<'a, u32>,
    pub state: State<'a>,
    pub backend: Backend,
    beats: usize,
    enables: E,
}

/// A block's input, which is copied only when a step changes it.
struct Draft<'a> {
    input: &'a [u8],
    copy: OutputBuffer<'a>,
}

impl Draft<'_> {
    fn bytes(&self) -> &[u8] {
        match self.copy.filled() {
            [] => self.input,
            copy => copy,
        }
    }

    fn bytes_mut(&mut self) -> &mut [u8] {
        if self.copy.filled().is_empty() {
            self.copy.append(self.input);
        }
        self.copy.filled_mut()
    }
}

impl<E: Enables> Block<'_, E> {
    /// Fills an empty buffer with the words.
    #[inline(always)]
    fn encode(mut self, kernels: &Unranker, values: &[u8], words: &mut OutputBuffer) -> Option<()> {
        let (plan, state, block) = (self.coder.plan, &self.state, self.start(kernels));
        let (value_size, word_size, backend) = (block.value_size, block.word_size, block.backend);
        let [mut held, mut changed] = [const { BlockScratch::new() }; 2];
        let mut held = held.buffer();
        if let Some(enables) = block.enables {
            held.append(values);
            match plan.map.remembers() {
                true => passes::hold(value_size, state.history, enables, held.filled_mut()),
                false => passes::clear(value_size, enables, held.filled_mut()),
            }
        }
        let input = block.enables.map_or(values, |_| held.filled());
        backend
            .run(
                #[inline(always)]
                || passes::all_fit(plan.bits, value_size, input),
            )
            .then_some(())?;
        let mut mapped = Draft {
            input,
            copy: changed.buffer(),
        };
        forward(
            #[inline(always)]
            |step| {
                match step {
                    Step::Map if plan.map != Map::None => with_int!(value_size, V => {
                        let mask = V::low(low_mask(plan.bits));
                        plan.map.apply_block(mask, self.lines(state.history), input, &mut mapped.copy);
                    }),
                    Step::Profile if self.coder.profile.is_some() => {
                        self.wire(mapped.bytes_mut(), false);
                        self.coder.permute_block(backend, mapped.bytes_mut(), false);
                    }
                    Step::Rule => {
                        plan.rule.encode_block(&block, mapped.bytes(), words);
                        is_whole(input, value_size, words, word_size)?;
                    }
                    Step::Parity if plan.parity => {
                        passes::make_even(
                            backend,
                            word_size,
                            plan.rule_wires(),
                            words.filled_mut(),
                        );
                    }
                    Step::Transition if plan.transition => {
                        self.clear_held(word_size, words);
                        passes::xor_totals(backend, state.levels, words.filled_mut());
                    }
                    Step::Transition if plan.width().is_some() => {
                        self.add_groups(words.filled_mut())
                    }
                    Step::Invert if plan.complements() => self.complement(words.filled_mut()),
                    Step::Map | Step::Profile | Step::Parity | Step::Transition | Step::Invert => {}
                }
                Some(())
            },
        )?;
        if let Some(enables) = block.enables.filter(|_| !plan.transition) {
            passes::hold(word_size, state.levels, enables, words.filled_mut());
        }
        self.state
            .push_block(self.beats, input, words.filled(), self.enables);
        Some(())
    }

    /// Fills an empty buffer with the values.
    #[inline(always)]
    fn decode(mut self, kernels: &Ranker, words: &[u8], values: &mut OutputBuffer) -> Option<()> {
        let (plan, state, block) = (self.coder.plan, &self.state, self.start(kernels));
        let (value_size, word_size, backend) = (block.value_size, block.word_size, block.backend);
        let [mut held, mut changed] = [const { BlockScratch::new() }; 2];
        let mut held = held.buffer();
        if let Some(enables) = block.enables {
            held.append(words);
            passes::hold(word_size, state.levels, enables, held.filled_mut());
        }
        let input = block.enables.map_or(words, |_| held.filled());
        let mut words = Draft {
            input,
            copy: changed.buffer(),
        };
        backward(
            #[inline(always)]
            |step| {
                match step {
                    Step::Map if plan.map != Map::None => with_int!(value_size, V => {
                        self.clear_held(value_size, values);
                        let mask = V::low(low_mask(plan.bits));
                        plan.map.undo_block(mask, self.lines(state.history), values.filled_mut());
                    }),
                    Step::Profile if self.coder.profile.is_some() => {
                        self.coder.permute_block(backend, values.filled_mut(), true);
                        self.wire(values.filled_mut(), true);
                    }
                    Step::Rule => {
                        plan.rule.decode_block(&block, words.bytes(), values);
                        is_whole(input, word_size, values, value_size)?;
                    }
                    Step::Parity if plan.parity => {
                        passes::all_even(backend, word_size, words.bytes()).then_some(())?;
                        // Stray ones above the parity wire stay, for the rule to refuse.
                        let wire = Word::mask(plan.wires) ^ Word::mask(plan.rule_wires());
                        let others = Word::mask(u32::MAX) ^ wire;
                        passes::keep_and_flip(
                            word_size,
                            others,
                            Word::default(),
                            words.bytes_mut(),
                        );
                    }
                    Step::Transition if plan.transition => {
                        passes::xor_differences(backend, state.levels, input, &mut words.copy);
                    }
                    Step::Transition if plan.width().is_some() => {
                        self.remove_groups(words.bytes_mut())
                    }
                    Step::Invert if plan.complements() => self.complement(words.bytes_mut()),
                    Step::Map | Step::Profile | Step::Parity | Step::Transition | Step::Invert => {}
                }
                Some(())
            },
        )?;
        self.state
            .push_block(self.beats, values.filled(), input, self.enables);
        self.clear_held(value_size, values);
        Some(())
    }

    /// The block's lines, in which each integer looks back as far as `before` is long.
    pub fn lines<'a>(&self, before: &'a [u8]) -> Lines<'a> {
        let plan = self.coder.plan;
        let size = match plan.is_stored {
            true => (plan.line_beats() * plan.lanes) as usize,
            false => usize::MAX,
        };
        Lines {
            backend: self.backend,
            size,
            before,
        }
    }

    fn start<'a, K>(&'a self, kernels: &'a K) -> Lanes<'a, K> {
        let alternates = self.coder.plan.rule.alternates();
        Lanes {
            kernels,
            lane: self.coder.plan.shape(),
            backend: self.backend,
            value_size: self.state.sizes.value.into(),
            word_size: self.state.sizes.word.into(),
            levels: self.state.levels,
            polarity: self.coder.plan.polarity(),
            phases: if alternates { self.state.phases } else { &[] },
            enables: self.enables.bytes(),
        }
    }

    fn complement(&self, words: &mut [u8]) {
        let (size, all) = (self.state.sizes.word.into(), Word::mask(u32::MAX));
        passes::keep_and_flip(size, all, self.coder.plan.polarity(), words);
    }

    fn clear_held(&self, size: usize, items: &mut OutputBuffer) {
        if let Some(enables) = self.enables.bytes() {
            passes::clear(size, enables, items.filled_mut());
        }
    }
}

/// `Some` if the rule gave an output for every input.
fn is_whole(
    input: &[u8],
    input_size: usize,
    output: &OutputBuffer,
    output_size: usize,
) -> Option<()> {
    (input.len() * output_size == output.filled().len() * input_size).then_some(())
}
