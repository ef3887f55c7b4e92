//! The part of a code that a lane sends: its first 2^bits words, layer by layer.

use crate::code::{Code, Layer, Word};
use crate::scheme::{Plan, Rule};

/// Whether the beat is odd, for each kind of beat that the plan's rule tells apart.
pub(super) fn phases(plan: &Plan) -> &'static [bool] {
    match plan.rule {
        Rule::TwoCodes(_) => &[false, true],
        Rule::Plain | Rule::Gray | Rule::Code(_) | Rule::Flag(_) | Rule::Compact(_) => &[false],
    }
}

pub(super) struct Book {
    pub wires: u32,
    pub core_wires: u32,
    pub layers: Vec<Layer>,
    /// The number of words. The last layer ends there.
    pub size: u128,
    /// The first and last word sent from the last layer.
    pub ends: (Word, Word),
    /// Pascal's triangle. It saturates, far above any rank that is sent.
    triangle: Vec<Vec<u128>>,
}

impl Book {
    pub(super) fn new(code: &Code, bits: u32) -> Self {
        let size = 1 << bits;
        let is_sent = |layer: &Layer| u128::from(layer.first_value) < size;
        let layers: Vec<_> = code.layers().take_while(is_sent).collect();
        let word = |value| code.encode(value).unwrap_or_default();
        let first = layers.last().map_or(0, |layer| layer.first_value);
        let next_row = |row: &Vec<u128>| {
            let sums = row.windows(2).map(|pair| pair[0].saturating_add(pair[1]));
            Some([1].into_iter().chain(sums).chain([1]).collect())
        };
        let rows = std::iter::successors(Some(vec![1]), next_row);
        Self {
            wires: code.wires(),
            core_wires: code.core_wires(),
            layers,
            size,
            ends: (word(first), word((size - 1) as u64)),
            triangle: rows.take(code.wires() as usize + 1).collect(),
        }
    }

    /// The books of a two-state lane's even and odd beats, and how many more words the even one
    /// skips. Both are spheres of one size, so they differ in nothing else, and share one circuit.
    pub(super) fn pair(codes: &[Code; 2], bits: u32) -> (Self, Self, u128) {
        let [even, odd] = codes.each_ref().map(|code| Self::new(code, bits));
        let gap = even.last_layer().skip - odd.last_layer().skip;
        (even, odd, gap)
    }

    pub(super) fn last_layer(&self) -> &Layer {
        &self.layers[self.layers.len() - 1]
    }

    pub(super) fn outer_wires(&self) -> u32 {
        self.wires - self.core_wires
    }

    pub(super) fn binomial(&self, n: u32, k: u32) -> u128 {
        let row = &self.triangle[n as usize];
        row.get(k as usize).copied().unwrap_or(0)
    }

    /// Each layer, and the number of its words that are sent.
    pub(super) fn counts(&self) -> impl Iterator<Item = (&Layer, u128)> {
        let starts = self.layers.iter().map(|layer| layer.first_value.into());
        let ends = starts.skip(1).chain([self.size]);
        let layers = self.layers.iter().zip(ends);
        layers.map(|(layer, end)| (layer, end - u128::from(layer.first_value)))
    }
}
