//! `raw`, which sends the value itself, and `gray`, which sends the same words in the order of the
//! reflected binary code, where neighbouring values differ on one wire.

use super::coding::{Coding, Lane, Lanes, with_sizes};
use crate::kernel::{Int, OutputBuffer, Ranker, Unranker, passes};
use crate::scheme::shape::{LaneShape, Levels};

pub(super) struct Binary<const IS_GRAY: bool>;

impl<const IS_GRAY: bool> Binary<IS_GRAY> {
    #[inline(always)]
    fn apply<V: Int>(value: V) -> V {
        if IS_GRAY { value ^ value >> 1 } else { value }
    }

    #[inline(always)]
    fn undo<V: Int>(word: V) -> V {
        let doublings = if IS_GRAY {
            (8 * size_of::<V>()).ilog2()
        } else {
            0
        };
        (0..doublings).fold(word, |value, doubling| value ^ value >> (1 << doubling))
    }
}

impl<const IS_GRAY: bool> Coding for Binary<IS_GRAY> {
    #[cfg(feature = "std")]
    fn weights(&self, lane: LaneShape) -> [u32; 2] {
        [0, lane.wires]
    }

    fn one_way_bound(&self, lane: LaneShape) -> u32 {
        lane.with_parity(lane.wires)
    }

    #[cfg(feature = "std")]
    fn mean_toggles(&self, lane: LaneShape) -> f64 {
        f64::from(lane.wires + u32::from(lane.parity)) / 2.0
    }

    #[inline(always)]
    fn word<W: Levels>(&self, value: W::Value, _: Lane<W, Unranker>) -> Option<W> {
        Some(W::of(Self::apply(value)))
    }

    #[inline(always)]
    fn value<W: Levels>(&self, word: W, _: Lane<W, Ranker>) -> Option<W::Value> {
        Some(Self::undo(word.value()))
    }

    fn encode_block(&self, block: &Lanes<Unranker>, values: &[u8], words: &mut OutputBuffer) {
        with_sizes!(block, V, W => {
            passes::each(values, words, |value: V| W::low(Self::apply(value).to_u64()));
        });
    }

    fn decode_block(&self, block: &Lanes<Ranker>, words: &[u8], values: &mut OutputBuffer) {
        if block.fits(words) {
            with_sizes!(block, V, W => {
                passes::each(words, values, |word: W| Self::undo(V::low(word.to_u64())));
            });
        }
    }
}
