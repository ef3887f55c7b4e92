//! The steps of a lane that are looked up. The zigzag, the profile and the rule are each a function
//! of the one before, so those that are looked up are one table.

use super::cover::{MAX_COVERED_WIDTH, tell_apart};
use super::decision::{answer, is_none_of};
use super::netlist::{Driver, Netlist, tree_delay};
use super::syntax::{Function, indent, levels, number, range};
use super::{Circuit, CircuitStyle};
use crate::code::Word;
use crate::cost::{Tables, after_wiring, has_code, look_up};
use crate::generate::book::phases;
use crate::scheme::Rule;

pub(super) struct LaneTable {
    /// Whether its words are the rule's. If not, they are the values that the rule takes.
    pub holds_rule: bool,
    bits: u32,
    wires: u32,
    in_memory: bool,
    /// If it is in registers, the number of tables that can be loaded.
    loadable: Option<u32>,
    /// The steps that it holds, for a comment.
    steps: String,
    /// For each lane, or just the first if all are alike: the word of each value, and then those of
    /// odd beats if they differ.
    lanes: Vec<Vec<Word>>,
}

impl Circuit<'_> {
    /// The lanes' table, if they have one.
    pub(super) fn table(&self) -> Option<LaneTable> {
        let plan = &after_wiring(&self.scheme.plan, self.profile);
        let holds_rule = match self.style {
            CircuitStyle::Rom | CircuitStyle::Memory if has_code(plan) => true,
            CircuitStyle::Logic if has_code(plan) => false,
            CircuitStyle::Loadable => Tables::Loadable.hold_rule(plan),
            _ => (self.profile.map_or(Tables::None, |_| Tables::Fixed)).hold_rule(plan),
        };
        let has_profile = self.profile.is_some() || self.is_loadable();
        if !holds_rule && !has_profile {
            return None;
        }
        let wires = if holds_rule {
            plan.rule_wires()
        } else {
            plan.bits
        };
        let words = |lane| {
            let permutation = self.profile.map(|profile| profile.table(lane, false));
            let word = |key| match look_up(plan, permutation, key) {
                // The parity wire is a step of its own.
                (_, word) if holds_rule => word & Word::mask(wires),
                (number, _) => number.into(),
            };
            let of_phase =
                |&odd| Vec::from_iter((0..1 << plan.bits).map(|value| word((value, odd))));
            let mut phases = Vec::from_iter(phases(plan).iter().map(of_phase));
            // Where both phases have the same words, the table needs no bit to tell them apart.
            phases.dedup();
            phases.concat()
        };
        let lanes = self.profile.map_or(1, |profile| profile.lanes() as usize);
        let steps = [
            (self.has_zigzag() && !self.has_wiring(), "the zigzag"),
            (has_profile, "the lane's profile"),
            (holds_rule && plan.rule != Rule::Plain, "the code"),
        ];
        let steps = steps.into_iter().filter(|&(is_held, _)| is_held);
        Some(LaneTable {
            holds_rule,
            bits: plan.bits,
            wires,
            in_memory: self.style == CircuitStyle::Memory,
            loadable: self.is_loadable().then_some(self.own_lanes),
            steps: Vec::from_iter(steps.map(|(_, step)| step)).join(", then "),
            lanes: (0..lanes).map(words).collect(),
        })
    }
}

impl LaneTable {
    /// Adds the word of the net `value`.
    pub(super) fn encode(&self, lane: &mut Netlist, value: &str) -> String {
        if let Some(entry) = self.loaded(lane, value, ["load_key", "load_word"]) {
            return entry;
        }
        let (key, width) = self.key(lane, value, self.bits);
        let about = format!("One table holds {}.{}", self.steps, self.about_phase());
        let entries = |words: &[Word]| {
            let entries = words.iter().map(|&word| levels(self.wires, word));
            (0..).zip(entries).collect()
        };
        let shape = (width, self.wires);
        self.look_up(lane, "word_of", &key, shape, &about, entries)
    }

    /// Adds the value of the net `word`, and the scalar that refuses it, unless every word is sent.
    pub(super) fn decode(&self, lane: &mut Netlist, word: &str) -> (String, Option<String>) {
        if let Some(entry) = self.loaded(lane, word, ["load_word", "load_key"]) {
            return (entry, None);
        }
        let (key, width) = self.key(lane, word, self.wires);
        let is_full = self.wires == self.bits;
        let shape = (width, self.bits + u32::from(!is_full));
        let mut about = format!("One table undoes {}.{}", self.steps, self.about_phase());
        if !is_full {
            about += "\nThe top bit of its answer refuses a word that is never sent.";
        }
        let entry = if is_full || self.in_memory {
            let entry = |(key, value): (u32, u32)| (key.into(), number(shape.1, value.into()));
            let entries = |words: &[Word]| self.inverse(words).map(entry).collect();
            self.look_up(lane, "value_of", &key, shape, &about, entries)
        } else {
            lane.note(about);
            let sparse = |name: &str, words: &[Word]| self.sparse(name, width, words);
            self.call(lane, "value_of", &key, shape, sparse)
        };
        if is_full {
            return (entry, None);
        }
        let bits = self.bits;
        let value = lane.vector("found", bits, 0, format!("{entry}{}", range(bits)));
        let refused = lane.scalar("never_sent", 0, format!("{entry}[{bits}]"));
        (value, Some(refused))
    }

    /// Adds the entry for `key`, if the table is in registers that are loaded with `entry` at `row`.
    fn loaded(
        &self,
        lane: &mut Netlist,
        key: &str,
        [row, entry]: [&'static str; 2],
    ) -> Option<String> {
        let (key, when) = (key.into(), format!("loads[lane % {}]", self.loadable?));
        lane.note(format!("One table is loaded with {}.", self.steps));
        let table = Driver::Loadable {
            key,
            when,
            row,
            entry,
        };
        Some(lane.add("entry", Some(self.bits), 2 * self.bits, table))
    }

    fn has_phase(&self) -> bool {
        self.lanes[0].len() > 1 << self.bits
    }

    /// The table's key and its width: `input`, below the phase if there is one.
    fn key(&self, lane: &mut Netlist, input: &str, width: u32) -> (String, u32) {
        match self.has_phase() {
            true => (format!("{{{}, {input}}}", lane.odd()), width + 1),
            false => (input.into(), width),
        }
    }

    fn about_phase(&self) -> &'static str {
        match self.has_phase() {
            true => "\nThe top bit of its key is high on odd beats, which have their own code.",
            false => "",
        }
    }

    /// Adds the entry for `key`, from a row for each. Keys without one give only the top bit.
    fn look_up(
        &self,
        lane: &mut Netlist,
        name: &str,
        key: &str,
        shape @ (key_width, width): (u32, u32),
        about: &str,
        entries: impl Fn(&[Word]) -> Vec<(u128, String)>,
    ) -> String {
        lane.note(about);
        if !self.in_memory {
            let table = |name: &str, rows: &[Word]| Function::table(name, shape, entries(rows));
            return self.call(lane, name, key, shape, table);
        }
        let size = 1usize << key_width;
        let contents = |rows: &Vec<Word>| {
            let mut text = String::new();
            if rows.len() < size {
                text += &format!(
                    "for (row = 0; row < {size}; row = row + 1) rows[row] = {width}'b1{};\n",
                    "0".repeat(width as usize - 1)
                );
            }
            for line in entries(rows).chunks(4) {
                let set = |(key, entry): &(u128, String)| format!("rows[{key}] = {entry};");
                text += &(Vec::from_iter(line.iter().map(set)).join(" ") + "\n");
            }
            text
        };
        let memory = Driver::Memory {
            key: key.into(),
            size,
            has_gaps: self.lanes[0].len() < size,
            contents: self.lanes.iter().map(contents).collect(),
        };
        lane.add("entry", Some(width), key_width, memory)
    }

    /// Adds the answer to `key` of each lane's `function`.
    fn call(
        &self,
        lane: &mut Netlist,
        name: &str,
        key: &str,
        (key_width, width): (u32, u32),
        function: impl Fn(&str, &[Word]) -> Function,
    ) -> String {
        let delay = tree_delay(key_width) + self.bits;
        if let [rows] = &self.lanes[..] {
            return lane.call("entry", delay, function(name, rows), key);
        }
        let mut calls = Vec::new();
        for (index, rows) in self.lanes.iter().enumerate() {
            let name = format!("{name}_lane{index}");
            lane.functions.push(function(&name, rows));
            calls.push(format!("{name}({key})"));
        }
        lane.add("entry", Some(width), delay, Driver::EachLane(calls))
    }

    /// For each bit of the value and then for the refusal, a sum of products.
    fn sums(&self, key_width: u32, rows: &[Word]) -> Vec<String> {
        let keys = |is_kept: &dyn Fn(u32) -> bool| {
            let rows = self.inverse(rows).filter(|&(_, value)| is_kept(value));
            Vec::from_iter(rows.map(|(key, _)| key))
        };
        let sent = keys(&|_| true);
        let others = Vec::from_iter((0..1 << key_width).filter(|key| !sent.contains(key)));
        let bit = |bit| [1, 0].map(|level| keys(&|value| value >> bit & 1 == level));
        let sides = (0..self.bits).map(bit).chain([[others, sent]]);
        sides
            .map(|[high, low]| tell_apart(key_width, &high, &low))
            .collect()
    }

    /// For each bit of the value and then for the refusal, a decision tree.
    fn trees(&self, rows: &[Word]) -> Vec<String> {
        let key = |(row, word): (u32, &Word)| {
            let wires = (0..self.wires).rev().map(|wire| word.is_high(wire));
            let phase = self.has_phase().then_some(row >> self.bits == 1);
            phase.into_iter().chain(wires).collect()
        };
        let keys: Vec<Vec<bool>> = (0..).zip(rows).map(key).collect();
        let mut keys: Vec<&[bool]> = keys.iter().map(Vec::as_slice).collect();
        let tree = |bit| {
            let levels = (0..).map(|row: u32| row >> bit & 1 == 1);
            answer(&keys.iter().copied().zip(levels).collect())
        };
        let mut trees = Vec::from_iter((0..self.bits).map(tree));
        keys.sort_unstable();
        trees.push(is_none_of(&keys));
        trees
    }

    /// Each word's key in a decoder's table, where that is narrow enough to list, and its value.
    fn inverse(&self, words: &[Word]) -> impl Iterator<Item = (u32, u32)> {
        (0..).zip(words).map(|(row, word): (u32, _)| {
            let (odd, value) = (row >> self.bits, row % (1 << self.bits));
            (odd << self.wires | word.limbs()[0] as u32, value)
        })
    }

    /// A function from a word to its refusal and its value, which is free for a refused word.
    fn sparse(&self, name: &str, key_width: u32, rows: &[Word]) -> Function {
        let bits = match key_width <= MAX_COVERED_WIDTH {
            true => self.sums(key_width, rows),
            false => self.trees(rows),
        };
        let assign = |(bit, logic)| format!("{name}[{bit}] = {logic};\n");
        let body: String = bits.iter().enumerate().map(assign).collect();
        let body = format!("begin\n{}end", indent(&body, 1));

        let mut about = String::from(
            "Each bit tests only the wires that tell apart the words that are sent.\n\
             These are those words in hexadecimal, from that of value 0 up:",
        );
        let digits = self.wires.div_ceil(4) as usize;
        for (odd, rows) in rows.chunks(1 << self.bits).enumerate() {
            about += if odd == 1 { "\nAnd on odd beats:" } else { "" };
            for line in rows.chunks((80 / (digits + 1)).clamp(1, 16)) {
                about += "\n ";
                about.extend(line.iter().map(|word| format!(" {word:0digits$x}")));
            }
        }
        Function::new(name, 0..key_width, self.bits + 1, &body).about(&about)
    }
}
