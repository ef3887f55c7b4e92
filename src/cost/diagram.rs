//! A table as a decision diagram, which stands in for the gates that synthesis makes of it.
//!
//! Each output is a tree that tests the key's bits from the top, as in the generated Verilog, and
//! equal nodes are one. A tidy table has few nodes, and likely keys that are alike move few of them.

use std::ops::Range;

use crate::error::Result;
use crate::heap;

/// A node's level in each row, for tables of up to 64 × `N` rows.
type TruthColumn<const N: usize> = [u64; N];

pub(super) struct Diagram {
    pub nodes: usize,
    /// For each row, the levels of all the nodes.
    levels: Vec<u64>,
}

impl Diagram {
    /// `rows` are at most 512 pairs of a key and its answer. Other keys may get any answer.
    pub(super) fn new(rows: impl ExactSizeIterator<Item = (u64, u64)>) -> Result<Self> {
        let rows = heap::collect(rows)?;
        match rows.len() {
            ..=64 => Builder::<1>::build(rows),
            65..=256 => Builder::<4>::build(rows),
            _ => Builder::<8>::build(rows),
        }
    }

    /// The nodes that differ between two rows.
    #[inline]
    pub(super) fn toggles(&self, before: usize, after: usize) -> u32 {
        let limbs = self.nodes.div_ceil(64);
        let row = |row: usize| &self.levels[row * limbs..][..limbs];
        let pairs = row(before).iter().zip(row(after));
        pairs.map(|(a, b)| (a ^ b).count_ones()).sum()
    }
}

struct Builder<const N: usize> {
    /// The levels of each bit of the key.
    inputs: [TruthColumn<N>; 64],
    nodes: Vec<TruthColumn<N>>,
    /// A stack of sorted lists, each of the untested bits of some keys and their levels.
    lists: Vec<(u64, bool)>,
}

impl<const N: usize> Builder<N> {
    const LOW: TruthColumn<N> = [0; N];
    const HIGH: TruthColumn<N> = [!0; N];

    fn build(mut rows: Vec<(u64, u64)>) -> Result<Diagram> {
        let all = (rows.iter()).fold((0, 0), |all, row| (all.0 | row.0, all.1 | row.1));
        let [key_bits, outputs] = [all.0, all.1].map(|ones: u64| 64 - ones.leading_zeros());
        let mut builder = Self {
            inputs: [Self::LOW; 64],
            nodes: Vec::new(),
            lists: Vec::new(),
        };
        (builder.lists).try_reserve(rows.len() * (key_bits as usize + 1))?;
        for (row, (key, _)) in rows.iter().enumerate() {
            for bit in 0..key_bits as usize {
                builder.inputs[bit][row / 64] |= (key >> bit & 1) << (row % 64);
            }
        }
        rows.sort_unstable();
        for output in 0..outputs {
            builder.lists.clear();
            let levels = (rows.iter()).map(|(key, answer)| (*key, answer >> output & 1 == 1));
            builder.lists.extend(levels);
            builder.tree(0..rows.len(), key_bits)?;
        }
        let mut nodes = builder.nodes;
        nodes.sort_unstable();
        nodes.dedup();
        let limbs = nodes.len().div_ceil(64);
        let mut levels: Vec<u64> = heap::zeros(rows.len() * limbs)?;
        for (index, node) in nodes.iter().enumerate() {
            for row in 0..rows.len() {
                levels[row * limbs + index / 64] |=
                    (node[row / 64] >> (row % 64) & 1) << (index % 64);
            }
        }
        let nodes = nodes.len();
        Ok(Diagram { nodes, levels })
    }

    /// Adds the nodes that give the levels of a list, whose keys agree above their lowest `bits`.
    fn tree(&mut self, list: Range<usize>, bits: u32) -> Result<TruthColumn<N>> {
        let entries = &self.lists[list.clone()];
        let level = entries.first().is_some_and(|entry| entry.1);
        if bits == 0 || entries.iter().all(|entry| entry.1 == level) {
            return Ok(if level { Self::HIGH } else { Self::LOW });
        }
        let bit = bits - 1;
        let middle = list.start + entries.partition_point(|entry| entry.0 >> bit & 1 == 0);
        let (low, high, top) = (list.start..middle, middle..list.end, self.lists.len());
        if self.merge(low.clone(), high.clone(), bit) {
            let column = self.tree(top..self.lists.len(), bit);
            self.lists.truncate(top);
            return column;
        }
        self.lists.truncate(top);
        let (low, high) = (self.tree(low, bit)?, self.tree(high, bit)?);
        let input = self.inputs[bit as usize];
        let column: TruthColumn<N> =
            std::array::from_fn(|i| input[i] & high[i] | !input[i] & low[i]);
        let is_constant = |column| column == Self::LOW || column == Self::HIGH;
        if !(is_constant(low) && is_constant(high)) {
            // A node and its complement are one gate and an inverter.
            let sign = 0u64.wrapping_sub(column[0] & 1);
            heap::push(&mut self.nodes, column.map(|limb| limb ^ sign))?;
        }
        Ok(column)
    }

    /// Pushes the union of two lists, less their keys' bits from `bit` up, unless they disagree.
    fn merge(&mut self, mut low: Range<usize>, mut high: Range<usize>, bit: u32) -> bool {
        loop {
            let next = |list: &Range<usize>| {
                let (key, level) = *self.lists[list.clone()].first()?;
                Some((key & ((1 << bit) - 1), level))
            };
            let (a, b) = (next(&low), next(&high));
            let Some(least) = a.into_iter().chain(b).min() else {
                return true;
            };
            if a.zip(b).is_some_and(|(a, b)| a.0 == b.0 && a.1 != b.1) {
                return false;
            }
            low.start += usize::from(a == Some(least));
            high.start += usize::from(b == Some(least));
            self.lists.push(least);
        }
    }
}
