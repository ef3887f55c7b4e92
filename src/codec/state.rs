//! What the lanes remember, and where that lies in a handle's memory.

use super::enables::Enables;
use crate::code::Word;
use crate::kernel::{Cell, HOSTED, as_bytes_mut, cells_mut};
use crate::scheme::{Levels, Past, Plan, lane_at, set_lane};

/// The most `u64` that a lane's state takes. `history_beats` keeps it so.
pub(super) const LANE_WORDS: usize = 6;

/// What decides the state's layout. Where a caller passes constants, its parts lie at known places.
#[derive(Clone, Copy, Default)]
pub(super) struct Sizes {
    /// The bytes of one lane's value and word.
    pub value: u8,
    pub word: u8,
    pub lanes: u16,
    /// The bytes of the earlier values.
    pub history: u16,
}

impl Sizes {
    pub fn of(plan: &Plan) -> Self {
        let value = plan.values().lane_size();
        // Only a state with a history counts the beats to its next restart.
        let history = plan.restart.map_or(plan.history(), |_| plan.stride);
        Self {
            value: value as u8,
            word: plan.words().lane_size() as u8,
            lanes: plan.lanes as u16,
            history: (value * history as usize) as u16,
        }
    }

    /// The same sizes, with constants that say that a value is one byte and a word `word` bytes.
    #[inline(always)]
    pub fn of_bytes(self, word: u8) -> Self {
        Self {
            value: 1,
            word,
            ..self
        }
    }

    /// The same for a single lane, whose word is two bytes.
    #[inline(always)]
    pub fn of_one_byte(self) -> Self {
        Self {
            lanes: 1,
            ..self.of_bytes(2)
        }
    }

    /// The number of `u64` that [`State::new`] needs.
    pub fn memory(self) -> usize {
        (self.beats()[1] + usize::from(self.lanes) + usize::from(self.history)).div_ceil(8)
    }

    /// The bytes of a beat's values and of its words.
    #[inline(always)]
    pub fn beats(self) -> [usize; 2] {
        let lanes = usize::from(self.lanes);
        [
            lanes * usize::from(self.value),
            lanes * usize::from(self.word),
        ]
    }
}

/// The part of the state that lies in the handle itself.
#[derive(Default)]
pub(super) struct Counters {
    /// The place in the history of the next value's previous value.
    oldest: u16,
    /// The beats until the next restart, or 0 if the plan has none.
    beats_left: u32,
}

impl Counters {
    /// Not inlined, so that a loop over words stays small.
    #[cold]
    #[inline(never)]
    fn restart(&mut self, plan: &Plan, history: &mut [u8]) {
        history.fill(0);
        self.beats_left = plan.restart.map_or(0, u32::from);
    }
}

/// The lanes' state. Its values and words lie as they do in a buffer.
pub(super) struct State<'a> {
    plan: &'a Plan,
    pub sizes: Sizes,
    counters: &'a mut Counters,
    /// What the wires carry: one beat.
    pub levels: &'a mut [u8],
    /// For each lane, 1 if its next beat is odd. It means nothing unless the rule alternates.
    pub phases: &'a mut [u8],
    /// The last `stride` values, as a ring. It is empty unless the map remembers or the plan restarts.
    pub history: &'a mut [u8],
    /// [`Counters::oldest`], until [`Self::end_beats`] puts it back.
    oldest: usize,
}

impl<'a> State<'a> {
    /// Finds the parts in a handle's memory.
    #[inline(always)]
    pub fn new(
        plan: &'a Plan,
        sizes: Sizes,
        counters: &'a mut Counters,
        memory: &'a mut [u64],
    ) -> Option<Self> {
        let (levels, rest) = as_bytes_mut(memory).split_at_mut_checked(sizes.beats()[1])?;
        let (phases, rest) = rest.split_at_mut_checked(sizes.lanes.into())?;
        let history = rest.get_mut(..sizes.history.into())?;
        Some(Self {
            plan,
            sizes,
            levels,
            phases,
            history,
            oldest: counters.oldest.into(),
            counters,
        })
    }

    pub fn reset(&mut self, rest: Word) {
        for lane in 0..self.sizes.lanes.into() {
            set_lane(self.levels, lane, self.sizes.word, rest);
        }
        self.phases.fill(0);
        self.restart();
    }

    #[inline(always)]
    pub fn restart(&mut self) {
        self.counters.restart(self.plan, self.history);
    }

    /// Whether the next beat is the first of a line, in a plan that has the key `line`.
    #[inline(always)]
    pub fn starts_line(&self) -> bool {
        self.counters.beats_left == self.plan.line_beats()
    }

    /// What came before the next value, which is for `lane`.
    #[inline(always)]
    pub fn past<W: Levels>(&self, lane: usize) -> Past<W> {
        Past {
            lane,
            value: self.previous_value::<W>(),
            levels: lane_at(self.levels, lane, self.sizes.word),
            is_odd: self.phases.get(lane).is_some_and(|&phase| phase & 1 == 1),
        }
    }

    #[inline(always)]
    pub fn previous_value<W: Levels>(&self) -> W::Value {
        lane_at::<W>(self.history, self.oldest, self.sizes.value).value()
    }

    /// Moves a lane that is in use on to its new levels.
    #[inline(always)]
    pub fn push_word(&mut self, lane: usize, word: impl Levels) {
        set_lane(self.levels, lane, self.sizes.word, word);
        if let Some(phase) = self.phases.get_mut(lane) {
            *phase ^= 1;
        }
    }

    /// Moves the history on, as every lane of a beat must in turn. A lane that sends no value gives its
    /// previous value.
    #[inline(always)]
    pub fn push_value<W: Levels>(&mut self, value: W::Value) {
        if self.oldest * usize::from(self.sizes.value) < self.history.len() {
            set_lane(self.history, self.oldest, self.sizes.value, W::of(value));
            self.oldest += 1;
            if self.oldest * usize::from(self.sizes.value) >= self.history.len() {
                self.oldest = 0;
            }
        }
    }

    /// Lends out the whole state of one byte lane that needs no ring or restart, and keeps what
    /// `work` makes of it unless that gives `None`.
    #[inline(always)]
    pub fn in_registers(self, work: impl FnOnce(&mut Past<u32>) -> Option<()>) -> Option<()> {
        let value = self.history.first_mut()?;
        let levels = cells_mut::<u16>(self.levels).first_mut()?;
        let phase = self.phases.first_mut()?;
        let mut past = Past {
            value: (*value).into(),
            levels: levels.0.into(),
            is_odd: HOSTED && *phase & 1 == 1,
            lane: 0,
        };
        work(&mut past)?;
        (*value, *levels) = (past.value as u8, Cell(past.levels as u16));
        if HOSTED {
            *phase = past.is_odd.into();
        }
        Some(())
    }

    /// Puts the history's oldest value first, as a block needs it, and returns how many of `beats` beats
    /// come before the next restart. For `stored`, a block may instead be whole lines.
    #[inline(always)]
    pub fn start_block(&mut self, beats: usize) -> usize {
        if self.oldest > 0 {
            (self.history).rotate_left(self.oldest * usize::from(self.sizes.value));
            (self.oldest, self.counters.oldest) = (0, 0);
        }
        match self.counters.beats_left {
            0 => beats,
            line if self.plan.is_stored && self.starts_line() && beats > line as usize => {
                beats - beats % line as usize
            }
            left => beats.min(left as usize),
        }
    }

    /// Moves on past a block, in which each held lane has its previous value and its previous levels.
    #[inline(always)]
    pub fn push_block(&mut self, beats: usize, values: &[u8], words: &[u8], enables: impl Enables) {
        keep_last(self.levels, words);
        let lanes = if self.plan.rule.alternates() {
            self.phases.len()
        } else {
            0
        };
        for (lane, phase) in self.phases[..lanes].iter_mut().enumerate() {
            let used = (0..beats).filter(|beat| enables.has(beat * lanes + lane));
            *phase ^= used.count() as u8 & 1;
        }
        if !self.history.is_empty() {
            keep_last(self.history, values);
        }
        self.end_beats(beats);
    }

    /// Counts the beats just pushed, which end at a restart or reach none.
    #[inline(always)]
    pub fn end_beats(&mut self, beats: usize) {
        if self.history.is_empty() {
            return;
        }
        self.counters.oldest = self.oldest as u16;
        if self.counters.beats_left > 0 {
            self.counters.beats_left = self.counters.beats_left.saturating_sub(beats as u32);
            if self.counters.beats_left == 0 {
                self.restart();
            }
        }
    }
}

/// Appends `stream` to `kept`, and drops as much from its start.
#[inline(always)]
fn keep_last(kept: &mut [u8], stream: &[u8]) {
    let new = stream.len().min(kept.len());
    let old = kept.len() - new;
    if old > 0 {
        kept.copy_within(new.., 0);
    }
    kept[old..].copy_from_slice(&stream[stream.len() - new..]);
}
