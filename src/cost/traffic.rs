//! Follows one lane's signals through a sample.

use super::Flow;
use super::activity::{Activities, Activity};
use super::listing::{Key, Listing, look_up};
use super::sample::Sample;
use super::stored::Crossing;
use crate::code::{Word, low_mask};
use crate::error::Result;
use crate::heap;
use crate::scheme::{Flag, Plan, Rule};

/// The changes of two beats in a row, and whether the lane is held in each.
type Move = ([Key; 2], [bool; 2]);

/// One lane's part of a sample, as far as no profile can alter it.
pub(super) struct LaneTraffic {
    moves: Vec<(Move, u32)>,
    /// The changes of the beats that use the lane.
    uses: Vec<(Key, u32)>,
    pub flow: Flow,
    beats: f64,
    /// The totals of the signals before the table.
    before_table: Activity,
    stored_toggles: Option<f64>,
}

impl LaneTraffic {
    pub(super) fn new(
        plan: &Plan,
        crossing: &Crossing,
        sample: &Sample,
        lane: usize,
        flow: Flow,
    ) -> Result<Self> {
        let (mask, bits) = (low_mask(plan.bits), plan.bits as usize);
        let reader = LaneReader::new(plan, lane);
        let sources = crossing
            .wiring
            .iter()
            .flat_map(|wiring| wiring.of_lane(lane));
        let sources =
            heap::try_collect(sources.map(|(lane, bit)| Ok((LaneReader::new(plan, lane), bit))))?;
        let unsettled = if sample.is_whole() {
            0
        } else {
            reader.back + 1
        };
        let own_bytes = lane * bits / 8..((lane + 1) * bits).div_ceil(8);
        let (mut moves, mut uses) = (Counter::new(sample.beats())?, Counter::new(sample.beats())?);
        let (mut toggles, mut beats) = ([0u64; 3], 0u32);
        for run in sample.runs() {
            // A sample has no enables, but in it a byte that is not used repeats.
            let own = |beat: usize| &run[beat * sample.beat_size()..][own_bytes.clone()];
            let (mut last, mut was_held) = ([0; 4], false);
            for beat in 0..run.len() / sample.beat_size() {
                let [value, previous] = reader.read(run, beat);
                // The value that would be mapped alike after a previous value of 0.
                let change = (plan.map).undo(plan.map.apply(value, previous, mask), 0, mask);
                let wired = sources.iter().rfold(0, |high, (reader, bit)| {
                    let [value, previous] = reader.read(run, beat);
                    high << 1 | plan.map.apply(value, previous, mask) >> bit & 1
                });
                let key = if sources.is_empty() { change } else { wired };
                let is_held = flow.holds_lanes && beat > 0 && own(beat) == own(beat - 1);
                let now = [value, previous, key, value ^ previous ^ change];
                if beat >= unsettled {
                    let [value, previous, _, carry] = std::array::from_fn(|i| now[i] ^ last[i]);
                    for (sum, moved) in toggles.iter_mut().zip([value, value & previous, carry]) {
                        *sum += u64::from(moved.count_ones());
                    }
                    let [was_odd, odd] = [0, 1].map(|it| plan.rule.alternates() && beat % 2 == it);
                    let marks = 4 * u64::from(odd) + 2 * u64::from(was_held) + u64::from(is_held);
                    let keys = [(last[2], was_odd), (key, odd)];
                    moves.add(
                        (keys, [was_held, is_held]),
                        marks << 10 ^ last[2] << 5 ^ key,
                    );
                    if !is_held {
                        uses.add(keys[1], marks >> 2 << 10 ^ key);
                    }
                    beats += 1;
                }
                (last, was_held) = (now, is_held);
            }
        }
        let [value, change_races, carry] = toggles.map(|sum| sum as f64);
        Ok(Self {
            moves: moves.counts,
            uses: uses.counts,
            flow,
            beats: beats.max(1).into(),
            before_table: Activity {
                value,
                carry,
                change_races,
                ..Activity::default()
            },
            stored_toggles: crossing.stored_toggles,
        })
    }

    /// `plan` is that of the listing.
    pub(super) fn activities(&self, plan: &Plan, listing: &Listing) -> Activities {
        // The lane's moves, in which a held lane has the change `rest` if there is one.
        let moving = |rest: Option<u64>| {
            let moves = self.moves.iter().map(|&((keys, held), count)| {
                let key = |i: usize| (rest.filter(|_| held[i]).unwrap_or(keys[i].0), keys[i].1);
                (key(0), key(1), f64::from(count))
            });
            self.activity(plan, listing, moves)
        };
        let waking = |rest| {
            let moves = self.uses.iter().flat_map(|&(key, count)| {
                let (rest, half) = ((rest, key.1), f64::from(count) / 2.0);
                [(rest, key, half), (key, rest, half)]
            });
            // Only one input of the map moves at a time.
            Activity {
                change_races: 0.0,
                ..self.activity(plan, listing, moves)
            }
        };
        let running = moving(None);
        let mut activities = Activities {
            running,
            in_burst: [running; 2],
            ..Activities::default()
        };
        // An encoder rests at no change, and a decoder at the lightest word.
        let lightest = listing.rows.iter().position(|row| row.0 == 0).unwrap_or(0);
        let rests = [0, lightest as u64];
        if self.flow.holds_lanes {
            activities.in_burst = rests.map(Some).map(moving);
        }
        if self.flow.needs_ports() || self.flow.idle_clocks > 0.0 {
            activities.waking = rests.map(waking);
        }
        activities
    }

    /// `moves` are the changes of two beats in a row, and how often they come.
    fn activity(
        &self,
        plan: &Plan,
        listing: &Listing,
        moves: impl Iterator<Item = (Key, Key, f64)>,
    ) -> Activity {
        let row = |(change, odd): Key| change as usize | usize::from(odd) << plan.bits;
        let mut latest = None;
        let mut coded = |key: Key| match latest {
            _ if !listing.rows.is_empty() => listing.rows[row(key)],
            Some((known, coded)) if known == key => coded,
            _ => latest.insert((key, look_up(plan, None, key))).1,
        };
        let (mut totals, mut mean) = (self.before_table, Activity::default());
        for (before, after, count) in moves {
            let mut step = step(plan, coded(before), coded(after));
            step.change = (before.0 ^ after.0).count_ones().into();
            if let Some([encoder, decoder]) = &listing.tables {
                step.encoder_toggles = encoder.toggles(row(before), row(after)).into();
                step.decoder_toggles = decoder.toggles(row(before), row(after)).into();
            }
            totals.add(&step, count);
        }
        mean.add(&totals, 1.0 / self.beats);
        mean.wires = self.stored_toggles.unwrap_or(mean.wires);
        if let Some([encoder, decoder]) = &listing.tables {
            (mean.encoder_nodes, mean.decoder_nodes) = (encoder.nodes as f64, decoder.nodes as f64);
        }
        mean
    }
}

/// What the rule and the wires do from one number and its word to the next.
#[inline]
fn step(plan: &Plan, before: (u64, Word), after: (u64, Word)) -> Activity {
    let (moved, ones) = (before.0 ^ after.0, after.1.ones());
    let toggled = match plan.rule {
        // Whatever the wires are, as many move as would from all low for the bits that differ.
        Rule::Flag(Flag::FewerToggles) => plan.word(moved, Word::default(), false),
        _ => before.1 ^ after.1,
    };
    let word = toggled.ones();
    Activity {
        number: moved.count_ones().into(),
        moves: word.min(1).into(),
        reach: (u64::BITS - moved.leading_zeros()).into(),
        word: word.into(),
        ones: ones.into(),
        heaviest: (plan.rule.alternates() && ones == plan.rule.weights(plan.shape())[1]).into(),
        flag: toggled.is_high(plan.bits).into(),
        wires: if plan.transition { ones } else { word }.into(),
        ..Activity::default()
    }
}

/// Finds a lane's values, and their previous values, in a run of beats.
struct LaneReader<'a> {
    plan: &'a Plan,
    lane: usize,
    /// The previous value is so many beats back, in the lane `source`.
    back: usize,
    source: usize,
}

impl<'a> LaneReader<'a> {
    fn new(plan: &'a Plan, lane: usize) -> Self {
        let (history, lanes) = (plan.history() as usize, plan.lanes as usize);
        let back = history.saturating_sub(lane).div_ceil(lanes);
        Self {
            plan,
            lane,
            back,
            source: lane + back * lanes - history,
        }
    }

    #[inline]
    fn read(&self, run: &[u8], beat: usize) -> [u64; 2] {
        let (plan, size) = (self.plan, self.plan.values().packed_size());
        let read = |beat: usize, lane: usize| {
            field(&run[beat * size..], lane * plan.bits as usize) & low_mask(plan.bits)
        };
        let elapsed = || {
            plan.restart
                .map_or(beat, |period| beat % period.get() as usize)
        };
        match plan.map.remembers() && elapsed() >= self.back {
            true => [read(beat, self.lane), read(beat - self.back, self.source)],
            false => [read(beat, self.lane), 0],
        }
    }
}

/// The 64 bits of `bytes` from bit `first` up, as far as there are any.
#[inline]
fn field(bytes: &[u8], first: usize) -> u64 {
    let bytes = &bytes[first / 8..];
    let bits = match bytes.first_chunk() {
        Some(chunk) => u128::from_le_bytes(*chunk),
        None => (bytes.iter().rev()).fold(0, |bits, &byte| bits << 8 | u128::from(byte)),
    };
    (bits >> (first % 8)) as u64
}

/// Lists items with how often they come. Equal ones share an entry unless another has taken their
/// slot in between, which never happens in lanes of up to 5 bits.
struct Counter<T> {
    counts: Vec<(T, u32)>,
    /// The entry that each hash had last.
    slots: Vec<u32>,
}

impl<T: PartialEq> Counter<T> {
    const SLOTS: usize = 1 << 13;

    fn new(most: usize) -> Result<Self> {
        let (counts, slots) = (heap::room(most)?, heap::zeros(Self::SLOTS)?);
        Ok(Self { counts, slots })
    }

    #[inline]
    fn add(&mut self, item: T, hash: u64) {
        let slot = &mut self.slots[hash as usize % Self::SLOTS];
        match self.counts.get_mut(*slot as usize) {
            Some((known, count)) if *known == item => *count += 1,
            _ => {
                *slot = self.counts.len() as u32;
                self.counts.push((item, 1));
            }
        }
    }
}
