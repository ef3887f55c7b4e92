//! The steps of `stored` as statements, which turn a beat's `data` into its word `w`, and back.
//!
//! The groups are worked on in the order in which they are sent, so below 8 wires `w` and `wires` have
//! their bytes reversed. A line that starts from complemented `wires` stays complemented.

use crate::code::low_mask;
use crate::generate::c::Header;
use crate::generate::c::syntax::{
    CType, hex, join_bytes, mask, move_bits, shifted_left, shifted_right,
};
use crate::scheme::Map;

impl Header<'_> {
    /// Declares `w`.
    pub(super) fn encode_stored(&self) -> String {
        let (bits, mut text) = (self.scheme.bus_bits(), String::new());
        if self.plan().map.remembers() {
            text += &self.each_lane(|value, lane| self.take_off_previous(value, lane));
        }
        text += &format!(
            "{}{}{} w = 0;\n",
            self.zigzag_lanes(false),
            self.rewire(false),
            self.bus_type()
        );
        for (first, size) in self.parts() {
            let part = self.field("data", bits, first, size);
            let word = self.look_up("words", "encode_lane", &part, first);
            text += &format!("w |= {};\n", shifted_left(&word, first));
        }
        let Some(width) = self.plan().width() else {
            return text + &self.complement(bits);
        };
        let ((later, earlier), reverse) = (self.shifts(), self.reverse_bytes());
        text += &format!(
            "{reverse}w ^= (wires {earlier} {}) & {};\n",
            bits - width,
            mask(bits)
        );
        for doubling in 0..(bits / width).ilog2() {
            text += &format!("w ^= w {later} {};\n", width << doubling);
        }
        text + &format!("wires = w & {};\n{reverse}", mask(bits))
    }

    /// Undoes the inversion and the groups in a `w` of `bits` bits, which are whole beats. Stray ones may
    /// be left above those.
    pub(super) fn remove_groups(&self, bits: u32) -> String {
        let Some(width) = self.plan().width() else {
            return self.complement(bits);
        };
        let (later, earlier) = self.shifts();
        let before = match bits - width {
            0 => "wires".into(),
            rest => format!("(w {later} {width}) ^ (wires {earlier} {rest})"),
        };
        format!(
            "{} before = {before};\nwires = w;\nw ^= before;\n",
            CType::computing(bits)
        )
    }

    /// Declares `data` for the beat that starts at byte `start` of such a `w`, less its previous values.
    pub(super) fn decode_stored(&self, bits: u32, start: u32) -> String {
        let mut text = format!("{} data = 0;\n", self.bus_type());
        let is_placed = self.has_tables() && self.wiring().is_some();
        for (first, size) in self.parts() {
            let word = self.field("w", bits, self.sent_place(bits, 8 * start + first), size);
            let (part, place) = (
                self.look_up("values", "decode_lane", &word, first),
                if is_placed { 0 } else { first },
            );
            text += &format!("data ^= {};\n", shifted_left(&part, place));
        }
        if !self.has_tables() {
            text += &(self.rewire(true) + &self.zigzag_lanes(true));
        }
        text
    }

    /// Makes `data` anew from the `v` that `step` declares for each of its lanes, as the history moves on.
    pub(super) fn each_lane(&self, step: impl Fn(&str, u32) -> String) -> String {
        let (plan, bits) = (self.plan(), self.scheme.bus_bits());
        let value = |lane| self.field("data", bits, lane * plan.bits, plan.bits);
        let steps = (0..plan.lanes).map(|lane| step(&value(lane), lane) + &self.next_value());
        let placed = Vec::from_iter((0..plan.lanes).map(|lane| self.placed_value(lane)));
        format!(
            "{}data = {};\n",
            steps.collect::<String>(),
            placed.join(" | ")
        )
    }

    fn field(&self, variable: &str, bits: u32, first: u32, size: u32) -> String {
        (self.lane_type()).field(CType::computing(bits), variable, first, size)
    }

    /// Applies any zigzag to all lanes of `data` at once, or undoes it.
    fn zigzag_lanes(&self, undo: bool) -> String {
        let (top, lane) = (self.plan().bits - 1, low_mask(self.plan().bits));
        let (moved, kept, signs) = match self.plan().map {
            Map::None | Map::Xor => return String::new(),
            Map::Zigzag | Map::Delta if undo => ("data >> 1", lane >> 1, "data".into()),
            Map::Zigzag | Map::Delta => ("data << 1", lane - 1, shifted_right("data", top)),
        };
        let [kept, lowest] = [kept, 1].map(|bits| hex(self.in_every_lane(bits)));
        format!(
            "data = (({moved}) & {kept}) ^ (({signs} & {lowest}) * {}); /* zigzag */\n",
            hex(lane)
        )
    }

    /// Applies any wiring to `data`, or undoes it.
    fn rewire(&self, undo: bool) -> String {
        self.wiring().map_or(String::new(), |wiring| {
            let places = wiring.map(u32::from).zip(0..);
            let places = places.map(|(old, new)| if undo { (new, old) } else { (old, new) });
            let moves = move_bits("data", "wired", places);
            format!("{} wired = 0;\n{moves}data = wired;\n", self.bus_type())
        })
    }

    fn complement(&self, bits: u32) -> String {
        match self.plan().invert {
            true => format!("w ^= {};\n", mask(bits)),
            false => String::new(),
        }
    }

    fn is_reversed(&self) -> bool {
        self.plan().width().is_some_and(|width| width < 8)
    }

    /// Where a `bit` of a number of `bits` bits lies, once its bytes are in the order of sending.
    pub(super) fn sent_place(&self, bits: u32, bit: u32) -> u32 {
        if self.is_reversed() {
            bit ^ (bits - 8)
        } else {
            bit
        }
    }

    /// The operators that move a group to the place of a later one, and of an earlier one.
    fn shifts(&self) -> (&'static str, &'static str) {
        if self.is_reversed() {
            (">>", "<<")
        } else {
            ("<<", ">>")
        }
    }

    /// Puts a beat's `w` in the order of sending, or back.
    pub(super) fn reverse_bytes(&self) -> String {
        let size = self.scheme.bus_bits() / 8;
        let bytes = (0..size)
            .rev()
            .map(|byte| format!("(uint8_t){}", shifted_right("w", 8 * byte)));
        match self.is_reversed() && size > 1 {
            true => format!(
                "w = {}; /* in the order of sending */\n",
                join_bytes(self.bus_type(), bytes)
            ),
            false => String::new(),
        }
    }
}
