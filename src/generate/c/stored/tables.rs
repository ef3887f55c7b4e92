//! What turns the lanes of `stored` into their words and back: a table for each byte of a beat, or the
//! functions that any lane has.

use crate::code::low_mask;
use crate::generate::c::lane::LaneSteps;
use crate::generate::c::syntax::Array;
use crate::generate::c::{Header, HeaderStyle};
use crate::scheme::{Map, Past, Profile};

impl Header<'_> {
    pub(super) fn has_tables(&self) -> bool {
        self.style != HeaderStyle::TableFree
    }

    /// The decoder's tables also undo any wiring and zigzag. Both are linear, so a beat is the XOR of what
    /// they make of its bytes.
    pub(super) fn stored_tables(&self) -> String {
        let (mut scheme, bits) = (self.scheme.clone(), self.plan().bits);
        (scheme.plan.map, scheme.plan.invert) = (Map::None, false);
        if !self.has_tables() {
            let header = Header {
                scheme: &scheme,
                ..*self
            };
            let steps = LaneSteps::of(&header);
            return steps.helpers.clone() + &header.lane_functions(&steps);
        }
        let tables = |byte: u32| {
            let word = |value| {
                self.in_each_lane(value, 8, |lane, value| {
                    let lane = (8 * byte / bits + lane) as usize;
                    let past = Past {
                        lane,
                        ..Past::default()
                    };
                    scheme.plan.lane_word(self.profile, value, &past).limbs()[0]
                })
            };
            let (words, mut values): (Vec<_>, _) = ((0..256).map(word).collect(), [0; 256]);
            for (value, &word) in (0..).zip(&words) {
                let mapped = self.wiring().map_or(value, |wiring| {
                    let sources = wiring.skip(8 * byte as usize).zip(0..8);
                    sources
                        .map(|(source, bit)| (value >> bit & 1) << source)
                        .sum()
                });
                let undo = |_, lane| self.plan().map.undo(lane, 0, low_mask(bits));
                values[word as usize] = self.in_each_lane(mapped, self.scheme.bus_bits(), undo);
            }
            let array = |comment, name, entries| {
                Array::new(comment, &format!("{name}{byte}"), &[], entries).definition
            };
            array("The word of each value of a byte.", "words", &words)
                + &array("What each such word gives to its beat.", "values", &values)
        };
        (0..self.table_count()).map(tables).collect()
    }

    /// Without a profile, all bytes share their tables.
    fn table_count(&self) -> u32 {
        self.profile.map_or(1, |_| self.scheme.bus_bits() / 8)
    }

    /// The first bit and the size of each part of a beat that is looked up by itself.
    pub(super) fn parts(&self) -> impl Iterator<Item = (u32, u32)> {
        let size = if self.has_tables() {
            8
        } else {
            self.plan().bits
        };
        (0..self.scheme.bus_bits() / size).map(move |part| (part * size, size))
    }

    /// What `table` holds, or else `function` gives, for the `part` that starts at bit `first`.
    pub(super) fn look_up(&self, table: &str, function: &str, part: &str, first: u32) -> String {
        let result = match (self.has_tables(), self.distinct_lanes()) {
            (true, _) => format!("@_{table}{}[{part}]", first / 8 % self.table_count()),
            (false, 1) => format!("@_{function}({part})"),
            (false, _) => format!("@_{function}({part}, {})", first / self.plan().bits),
        };
        format!("({}){result}", self.bus_type())
    }

    pub(super) fn wiring(&self) -> Option<impl Iterator<Item = u16>> {
        self.profile.and_then(Profile::wiring)
    }

    /// Replaces each lane in the lowest `size` bits of a number by `step` of its place and its value.
    fn in_each_lane(&self, number: u64, size: u32, step: impl Fn(u32, u64) -> u64) -> u64 {
        let bits = self.plan().bits;
        let lane = |lane| step(lane, number >> (lane * bits) & low_mask(bits)) << (lane * bits);
        (0..size / bits).map(lane).sum()
    }
}
