//! The rules: what turns a mapped value into a word.
//!
//! A new rule is a file with its [`Coding`], a variant of [`Rule`], the row of `names.rs` that uses
//! it, and an arm in each generator.

mod binary;
mod codes;
mod coding;
mod compact;
mod flag;

use super::shape::{LaneShape, Levels};
use crate::code::{Code, CompactCode, Word};
use crate::kernel::{OutputBuffer, Ranker, Unranker};
use binary::Binary;
pub(super) use codes::{rank, unrank};
use coding::Coding;
pub(super) use coding::Lane;
pub(crate) use coding::{BLOCK_BYTES, BLOCK_VALUES, BlockScratch, Lanes};
pub(crate) use flag::Flag;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
// With no padding after the tag, the compiler builds a rule in place.
#[repr(u32)]
pub(crate) enum Rule {
    Plain,
    Gray,
    Flag(Flag),
    /// Only the first 2^bits words of a code are sent.
    Code(Code),
    /// One code for a lane's even beats and one for its odd beats.
    TwoCodes([Code; 2]),
    Compact(CompactCode),
}

/// Calls a method of the rule's [`Coding`].
macro_rules! dispatch {
    ($rule:ident.$method:ident($($argument:expr),*)) => {
        match $rule {
            Rule::Plain => Binary::<false>.$method($($argument),*),
            Rule::Gray => Binary::<true>.$method($($argument),*),
            Rule::Flag(flag) => flag.$method($($argument),*),
            Rule::Code(code) => [code, code].$method($($argument),*),
            Rule::TwoCodes([even, odd]) => [even, odd].$method($($argument),*),
            Rule::Compact(code) => Coding::$method(code, $($argument),*),
        }
    };
}

impl Rule {
    /// Whether a word depends on what the lane's wires carry.
    pub(crate) fn reads_wires(&self) -> bool {
        matches!(self, Self::Flag(Flag::FewerToggles))
    }

    /// Whether it depends on the lane's phase.
    #[inline(always)]
    pub(crate) fn alternates(&self) -> bool {
        matches!(self, Self::TwoCodes(_))
    }

    /// The codes of even and odd beats, if the rule is to be given kernels for them.
    #[inline(always)]
    pub(crate) fn codes(&self) -> Option<[&Code; 2]> {
        match self {
            Self::Code(code) => Some([code, code]),
            Self::TwoCodes([even, odd]) => Some([even, odd]),
            Self::Plain | Self::Gray | Self::Flag(_) | Self::Compact(_) => None,
        }
    }
}

/// [`Coding`] describes these.
impl Rule {
    pub(super) fn rest(&self, lane: LaneShape) -> Word {
        dispatch!(self.rest(lane))
    }

    #[cfg(feature = "std")]
    pub(crate) fn weights(&self, lane: LaneShape) -> [u32; 2] {
        dispatch!(self.weights(lane))
    }

    pub(super) fn one_way_bound(&self, lane: LaneShape) -> u32 {
        dispatch!(self.one_way_bound(lane))
    }

    #[cfg(feature = "std")]
    pub(super) fn mean_toggles(&self, lane: LaneShape) -> f64 {
        dispatch!(self.mean_toggles(lane))
    }

    #[inline(always)]
    pub(super) fn word<W: Levels>(&self, value: W::Value, lane: Lane<W, Unranker>) -> Option<W> {
        dispatch!(self.word(value, lane))
    }

    #[inline(always)]
    pub(super) fn value<W: Levels>(&self, word: W, lane: Lane<W, Ranker>) -> Option<W::Value> {
        dispatch!(self.value(word, lane))
    }

    pub(crate) fn encode_block(&self, block: &Lanes<Unranker>, from: &[u8], to: &mut OutputBuffer) {
        dispatch!(self.encode_block(block, from, to))
    }

    pub(crate) fn decode_block(&self, block: &Lanes<Ranker>, from: &[u8], to: &mut OutputBuffer) {
        dispatch!(self.decode_block(block, from, to))
    }
}
