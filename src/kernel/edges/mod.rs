//! Counting edges, a block of beats at a time.
//!
//! Beats that fit half a vector are `narrow`, and each of their counts fits a byte. Any other beat is cut
//! into `columns`.

mod columns;
pub(super) mod narrow;

use core::ops::Range;

pub(crate) use columns::{BLOCK_BEATS, Column, ColumnEdges};
pub(crate) use narrow::{BitToggles, NARROW_BEATS, NarrowEdges};

/// What happened in each beat of a block.
#[derive(Clone, Copy)]
pub(crate) enum Edges<'a> {
    Narrow(&'a NarrowEdges),
    Columns(&'a ColumnEdges),
}

/// What happened in several beats of a block together.
#[derive(Default)]
pub(crate) struct Totals {
    pub beats: u32,
    pub toggles: u32,
    pub rises: u32,
    pub high: u32,
    pub peak_toggles: u16,
    pub peak_one_way: u16,
}

impl Edges<'_> {
    #[inline(always)]
    pub(crate) fn totals(self, beats: Range<usize>) -> Totals {
        match self {
            Self::Narrow(edges) => edges.totals_where(beats, &[], 0),
            Self::Columns(edges) => edges.totals(beats),
        }
    }

    /// The totals of those of `beats` whose flag is `wanted`.
    #[cfg(feature = "std")]
    pub(crate) fn totals_where(self, beats: Range<usize>, flags: &[u8], wanted: u8) -> Totals {
        match self {
            Self::Narrow(edges) => edges.totals_where(beats, flags, wanted),
            Self::Columns(edges) => edges.totals_where(beats, flags, wanted),
        }
    }
}

/// The first 8 bytes as a little-endian number, with zeros for any that are missing.
#[inline(always)]
fn read_u64(bytes: &[u8]) -> u64 {
    match bytes.first_chunk() {
        Some(bytes) => u64::from_le_bytes(*bytes),
        None => bytes
            .iter()
            .rfold(0, |number, &byte| number << 8 | u64::from(byte)),
    }
}

/// Whether `bytes` has a one where `pattern`, repeated, has a zero.
pub(crate) fn any_outside(bytes: &[u8], pattern: [u8; 8]) -> bool {
    let (whole, rest) = bytes.as_chunks();
    let ones = whole.iter().fold(read_u64(rest), |ones, bytes| {
        ones | u64::from_le_bytes(*bytes)
    });
    ones & !u64::from_le_bytes(pattern) != 0
}
