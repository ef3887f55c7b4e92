//! `bus-invert` and the DBI schemes: the value or its complement, and a top wire that says which.

use super::coding::{BLOCK_BYTES, BlockScratch, Coding, Lane, Lanes, with_sizes};
use crate::code::{Word, low_mask};
use crate::kernel::{Cell, Int, OutputBuffer, Ranker, Scratch, Unranker, cells, passes};
use crate::scheme::layout::{load, load_limb, push_lane, store};
use crate::scheme::shape::{LaneShape, Levels, Masks};
#[cfg(feature = "std")]
use crate::scheme::uniform::{chance_of_toggle, mean_by_ones};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::enum_variant_names, reason = "each names what it keeps few of")]
pub(crate) enum Flag {
    FewerToggles,
    FewerOnes,
    /// Here the flag is low for the complement.
    FewerZeros,
}

impl Coding for Flag {
    fn rest(&self, lane: LaneShape) -> Word {
        Word::mask(if *self == Self::FewerZeros {
            lane.bits
        } else {
            0
        })
    }

    #[cfg(feature = "std")]
    fn weights(&self, lane: LaneShape) -> [u32; 2] {
        let half = lane.bits.div_ceil(2);
        match self {
            Self::FewerToggles => [0, lane.wires],
            Self::FewerOnes => [0, half],
            Self::FewerZeros => [lane.wires - half, lane.wires],
        }
    }

    fn one_way_bound(&self, lane: LaneShape) -> u32 {
        let half = lane.bits.div_ceil(2);
        match self {
            // Here the parity wire is low when all others are high, and so moves against them: it
            // joins the most that can move only if that is an even number.
            Self::FewerZeros if lane.parity && lane.bits % 2 == 1 => half | 1,
            Self::FewerToggles | Self::FewerOnes | Self::FewerZeros => lane.with_parity(half),
        }
    }

    #[cfg(feature = "std")]
    fn mean_toggles(&self, lane: LaneShape) -> f64 {
        let bits = lane.bits;
        let weight = |ones: u32| ones.min(bits + 1 - ones);
        if *self == Self::FewerToggles {
            return mean_by_ones(bits, |ones| lane.with_parity(weight(ones)));
        }
        let data = mean_by_ones(bits, |ones| ones.min(bits - ones)) / f64::from(bits);
        let flag = mean_by_ones(bits, |ones| u32::from(2 * ones > bits));
        let parity = mean_by_ones(bits, |ones| lane.with_parity(weight(ones)) - weight(ones));
        f64::from(bits) * chance_of_toggle(data, data)
            + chance_of_toggle(flag, flag)
            + chance_of_toggle(parity, parity)
    }

    #[inline(always)]
    fn word<W: Levels>(&self, value: W::Value, lane: Lane<W, Unranker>) -> Option<W> {
        Some(self.choose(value, lane.masks, lane.past.levels))
    }

    #[inline(always)]
    fn value<W: Levels>(&self, word: W, lane: Lane<W, Ranker>) -> Option<W::Value> {
        Some(self.undo(word, lane.masks))
    }

    fn encode_block(&self, block: &Lanes<Unranker>, values: &[u8], words: &mut OutputBuffer) {
        match self {
            Self::FewerToggles => fewer_toggles(block, values, words),
            _ if block.word_size > 8 => self.in_turn::<u128>(block, values, words),
            _ => self.by_weight(block, values, words),
        }
    }

    fn decode_block(&self, block: &Lanes<Ranker>, words: &[u8], values: &mut OutputBuffer) {
        if block.word_size > 8 {
            let masks = Masks::<u128>::of(block.lane, false);
            let mut all = 0;
            values.extend(cells::<u64>(words).as_chunks().0.iter().map(
                |&[Cell(low), Cell(high)]| {
                    let word = u128::from(high) << 64 | u128::from(low);
                    all |= word;
                    self.undo(word, &masks)
                },
            ));
            return values.truncate(if all <= masks.word { usize::MAX } else { 0 });
        }
        block.backend.run(
            #[inline(always)]
            || {
                if block.fits(words) {
                    with_sizes!(block, V, W => {
                        let (mask, turn) = (W::low(low_mask(block.lane.bits)), W::spread(*self == Self::FewerZeros));
                        passes::each(words, values, |word: W| {
                            V::low(((word ^ W::spread(word > mask) ^ turn) & mask).to_u64())
                        });
                    });
                }
            },
        );
    }
}

impl Flag {
    #[inline(always)]
    fn choose<W: Levels>(self, value: W::Value, masks: &Masks<W>, levels: W) -> W {
        // The word that holds the value as it is, and the word that this rule keeps near to.
        let (mut word, mut ideal) = (W::of(value), W::default());
        match self {
            Self::FewerToggles => {
                ideal = levels;
                ideal ^= masks.polarity;
                ideal = ideal & masks.word;
            }
            Self::FewerOnes => {}
            Self::FewerZeros => {
                (word, ideal) = (W::of(value ^ masks.value), masks.word);
                word ^= ideal;
            }
        }
        ideal ^= word;
        let complement = 2 * ideal.weight() > masks.bits;
        word ^= core::hint::select_unpredictable(complement, masks.word, W::default());
        word
    }

    #[inline(always)]
    fn undo<W: Levels>(self, word: W, masks: &Masks<W>) -> W::Value {
        let is_flagged = word & W::of(masks.value) != word;
        (word.value() ^ Int::spread(is_flagged != (self == Self::FewerZeros))) & masks.value
    }

    /// A rule that does not read the wires, on words of at most 64 wires.
    fn by_weight(self, block: &Lanes<Unranker>, values: &[u8], words: &mut OutputBuffer) {
        let (bits, wires) = (block.lane.bits, low_mask(block.lane.wires));
        // The word with fewer zeros is the complement of that with fewer ones for the complement.
        let turn = if self == Self::FewerZeros { wires } else { 0 };
        block.backend.run(
            #[inline(always)]
            || {
                with_sizes!(block, V, W => {
                    let (half, wires) = (V::low((bits / 2).into()), W::low(wires));
                    let (turn_value, turn) = (V::low(turn >> 1), W::low(turn));
                    passes::each(values, words, |value: V| {
                        let value = value ^ turn_value;
                        W::from(value) ^ (W::spread(value.ones() > half) & wires) ^ turn
                    });
                })
            },
        );
    }

    /// Any of the rules, with each lane's words one after another.
    fn in_turn<W: Levels<Value = u64>>(
        self,
        block: &Lanes<Unranker>,
        values: &[u8],
        words: &mut OutputBuffer,
    ) {
        let (value_size, word_size) = (block.value_size, block.word_size);
        let (count, masks) = (values.len() / value_size, Masks::<W>::of(block.lane, false));
        let (words, lanes) = (
            words.zeros(count * word_size),
            block.levels.len() / word_size,
        );
        block.backend.run(
            #[inline(always)]
            || {
                for (lane, levels) in block.levels.chunks_exact(word_size).enumerate() {
                    let mut levels = W::narrow(load(levels) ^ block.polarity);
                    for at in (lane..count).step_by(lanes) {
                        if block.enables.is_none_or(|enables| enables[at] != 0) {
                            let value = load_limb(&values[at * value_size..][..value_size]);
                            levels = self.choose(value, &masks, levels);
                        }
                        store(&mut words[at * word_size..][..word_size], levels.widen());
                    }
                }
            },
        );
    }
}

/// With an even number of bits, the flag toggles exactly when more than half of them differ from the
/// value before, whatever its level. So the wires that toggle are the word with fewer ones for that
/// difference, and no beat need wait for the flag of the one before.
fn fewer_toggles(block: &Lanes<Unranker>, values: &[u8], words: &mut OutputBuffer) {
    let flag = Flag::FewerToggles;
    if block.word_size > 8 {
        return flag.in_turn::<u128>(block, values, words);
    }
    if block.lane.bits % 2 == 1 {
        return flag.in_turn::<u64>(block, values, words);
    }
    let mut beats = [const { Scratch::<u8, { BLOCK_BYTES / 4 }>::new() }; 2];
    let [mut levels, mut sent] = beats.each_mut().map(Scratch::buffer);
    let masks = Masks::<u64>::of(block.lane, false);
    for lane in block.levels.chunks_exact(block.word_size) {
        let word = (load_limb(lane) ^ block.polarity.value()) & masks.word;
        push_lane(&mut levels, block.word_size as u8, word);
        push_lane(&mut sent, block.value_size as u8, flag.undo(word, &masks));
    }
    let [mut held, mut changes] = [const { BlockScratch::new() }; 2];
    let (mut held, mut changes) = (held.buffer(), changes.buffer());
    if let Some(enables) = block.enables {
        held.append(values);
        passes::hold(block.value_size, sent.filled(), enables, held.filled_mut());
    }
    let values = block.enables.map_or(values, |_| held.filled());
    passes::xor_differences(block.backend, sent.filled(), values, &mut changes);
    Flag::FewerOnes.by_weight(block, changes.filled(), words);
    passes::xor_totals(block.backend, levels.filled(), words.filled_mut());
}
