//! A narrow lane's steps as one table of words, and a perfect hash that finds a word in it.
//!
//! The decoder guesses a value and looks its word up again, so it refuses exactly what the table
//! lacks, whatever the code, the map and the profile.

use fastrand::Rng;

use super::fragment::{Fragment, REFUSE};
use super::syntax::{Array, CType, hex, mask};
use super::{Header, HeaderStyle};
use crate::code::low_mask;
use crate::generate::book::phases;
use crate::scheme::{Past, Rule};

/// The widest lanes that are listed by default, and when tables are asked for.
const MAX_AUTO_BITS: u32 = 8;
const MAX_TABLE_BITS: u32 = 12;
/// Up to so many wires, a table with a slot for every word is smaller than the code for a hash.
const MAX_DIRECT_WIRES: u32 = 6;
/// After so many multipliers that fail, the search doubles its buckets.
const PATIENCE: u32 = 500;

impl Header<'_> {
    pub(super) fn is_listed(&self) -> bool {
        let has_code = match self.plan().rule {
            Rule::Code(_) | Rule::TwoCodes(_) | Rule::Compact(_) => true,
            Rule::Plain | Rule::Gray | Rule::Flag(_) => false,
        };
        let most_bits = match self.style {
            HeaderStyle::Auto => MAX_AUTO_BITS,
            HeaderStyle::Table => MAX_TABLE_BITS,
            HeaderStyle::TableFree => 0,
        };
        has_code && self.plan().bits <= most_bits
    }

    /// Every step but the transition, and the map's use of the previous value.
    pub(super) fn listing(&self) -> Fragment {
        let (plan, lane) = (self.plan(), self.lane_type());
        let (lists, phases) = (self.lists(), phases(plan).len());
        let axes = [(self.distinct_lanes(), "lane"), (phases, "odd")];
        let codebook = Array::new(
            "The word of each value.",
            "codebook",
            &axes,
            &lists.concat(),
        );
        // Profiles only reorder the words, so the first lane's serve for all.
        let is_direct = plan.wires <= MAX_DIRECT_WIRES.max(plan.bits + 1);
        let hash = (!is_direct).then(|| PerfectHash::find(&lists[..phases], plan.bits, lane));

        let slot_count = 1 << if is_direct { plan.wires } else { plan.bits };
        let mut slots = vec![0; lists.len() * slot_count];
        for (number, list) in lists.iter().enumerate() {
            for (value, &word) in (0..).zip(list) {
                let slot = hash
                    .as_ref()
                    .map_or(word as usize, |hash| hash.slot(number % phases, word));
                slots[number * slot_count + slot] = value;
            }
        }
        let slots = Array::new(
            "The only value that a word in each slot can have.",
            "slots",
            &axes,
            &slots,
        );

        let mut helpers = codebook.definition + &slots.definition;
        let mut decode = match &hash {
            None => format!("{lane} v = {}[w];\n", slots.row),
            Some(hash) => {
                let (definition, statements) = hash.print(phases);
                helpers += &definition;
                format!("{statements}{lane} v = {}[slot];\n", slots.row)
            }
        };
        if plan.bits < plan.wires {
            decode += &format!("if ({}[v] != w) {REFUSE};\n", codebook.row);
        }
        Fragment {
            helpers,
            encode: format!("{lane} w = {}[v];\n", codebook.row),
            decode,
            refuses_spare_bits: !is_direct,
        }
    }

    /// The library's words for all values, for each distinct lane and each of its phases.
    fn lists(&self) -> Vec<Vec<u64>> {
        let plan = self.plan();
        let mut lists = Vec::new();
        for lane in 0..self.distinct_lanes() {
            for &is_odd in phases(plan) {
                let past = Past {
                    lane,
                    is_odd,
                    ..Past::default()
                };
                let word = |value| plan.lane_word(self.profile, value, &past).limbs()[0];
                lists.push((0..1 << plan.bits).map(word).collect());
            }
        }
        lists
    }
}

/// Gives each of 2^`bits` words a slot of its own. The top bits of a product pick a bucket and the
/// next ones a slot, and each bucket has an offset that moves its words to slots that are free.
struct PerfectHash {
    bits: u32,
    bucket_bits: u32,
    /// The type of a word, and of its product.
    word: CType,
    product: CType,
    multiplier: u64,
    /// Those of each phase in turn.
    offsets: Vec<u64>,
}

impl PerfectHash {
    fn find(lists: &[Vec<u64>], bits: u32, word: CType) -> Self {
        let (mut rng, product) = (Rng::with_seed(1), CType::storing(word.bits.max(32)));
        let mut attempt = 0;
        loop {
            let mut hash = Self {
                bits,
                bucket_bits: (bits.max(2) - 1 + attempt / PATIENCE).min(bits + 2),
                word,
                product,
                multiplier: rng.u64(..) & low_mask(product.bits) | 1,
                offsets: Vec::new(),
            };
            if let Some(offsets) = lists
                .iter()
                .map(|list| hash.place(list))
                .collect::<Option<Vec<_>>>()
            {
                hash.offsets = offsets.concat();
                return hash;
            }
            attempt += 1;
        }
    }

    /// A word's bucket, and its slot before the offset.
    fn split(&self, word: u64) -> (usize, u64) {
        let product = word.wrapping_mul(self.multiplier) & low_mask(self.product.bits);
        let top = product >> (self.product.bits - self.bucket_bits - self.bits);
        ((top >> self.bits) as usize, top & low_mask(self.bits))
    }

    fn slot(&self, phase: usize, word: u64) -> usize {
        let (bucket, slot) = self.split(word);
        ((slot + self.offsets[(phase << self.bucket_bits) + bucket]) & low_mask(self.bits)) as usize
    }

    /// The buckets' offsets, if this multiplier has any. The fullest buckets choose first.
    fn place(&self, words: &[u64]) -> Option<Vec<u64>> {
        let mut buckets = vec![Vec::new(); 1 << self.bucket_bits];
        for (bucket, slot) in words.iter().map(|&word| self.split(word)) {
            if buckets[bucket].contains(&slot) {
                return None;
            }
            buckets[bucket].push(slot);
        }
        let mut order: Vec<_> = (0..buckets.len()).collect();
        order.sort_by_key(|&bucket| std::cmp::Reverse(buckets[bucket].len()));
        let (mut offsets, mut is_taken) = (vec![0; buckets.len()], vec![false; words.len()]);
        for bucket in order {
            let moved = |offset: u64| {
                buckets[bucket]
                    .iter()
                    .map(move |slot| (slot + offset) as usize % words.len())
            };
            offsets[bucket] =
                (0..1 << self.bits).find(|&offset| moved(offset).all(|slot| !is_taken[slot]))?;
            moved(offsets[bucket]).for_each(|slot| is_taken[slot] = true);
        }
        Some(offsets)
    }

    /// The table of offsets, and statements that leave the slot of `w` in `slot`.
    fn print(&self, phases: usize) -> (String, String) {
        let comment = "What a perfect hash of the words adds in each of its buckets.";
        let offsets = Array::new(comment, "offsets", &[(phases, "odd")], &self.offsets);
        let (product, bucket_shift) = (self.product, self.product.bits - self.bucket_bits);
        let statements = format!(
            "{product} hash = {} * {};
            unsigned slot = ((unsigned)(hash >> {}) + {}[hash >> {bucket_shift}]) & {};
            ",
            product.cast(self.word, "w"),
            hex(self.multiplier),
            bucket_shift - self.bits,
            offsets.row,
            mask(self.bits),
        );
        (offsets.definition, statements)
    }
}
