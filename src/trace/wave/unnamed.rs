//! Looks for a clock or a direction that the file has and the user did not name.

use std::collections::HashSet;

use super::level::Level;
use super::select::Wires;
use super::signals::{Bit, Kind, Signals, WaveVariable};
use super::suggest::{Role, is_usual, leaf};
use crate::trace::{Edge, Output, TraceResult, as_argument, is_any_of, quoted, refuse};

/// The most signals that are watched for each purpose.
const MAX_WATCHED: usize = 64;

/// A long file is judged after this many changes of the bus, and not only at its end.
pub const ENOUGH_CHANGES: u64 = 1 << 16;

/// Byte enables that are all off in a read.
const WRITE_STROBES: &str = "wstrb wstrobe wstb wmask wbe wem";

/// Whether the last part of a path has one of the `words`, which have blanks between. A capital
/// starts a word too, as in `memWrite`.
fn has_word(path: &str, words: &str) -> bool {
    let name = path.replace("R/", "R").replace("r/", "r");
    let parts = leaf(&name).split(|letter: char| !letter.is_alphanumeric());
    let is_inside = |one: &u8, next: &u8| !(one.is_ascii_lowercase() && next.is_ascii_uppercase());
    let mut own = parts
        .map(str::as_bytes)
        .flat_map(|part| part.chunk_by(is_inside).chain([part]));
    own.any(|own| is_any_of(own, words.split(' ')))
}

fn is_named_clock(path: &str) -> bool {
    is_usual(path, Role::Clock) || has_word(path, "ck scl tck phi phi2")
}

/// The scopes in which the bus has a name.
fn scopes_of(signals: &Signals, data: &Wires) -> HashSet<Option<u32>> {
    let own = signals.variables.iter();
    let own = own.filter(|variable| variable.source == data.bits[0].source);
    own.map(|variable| variable.scope).collect()
}

/// The first of the `variables`, with each source once.
fn watched<'a>(signals: &Signals, variables: impl Iterator<Item = &'a WaveVariable>) -> Vec<Wires> {
    let mut seen = HashSet::new();
    let wires = |variable: &WaveVariable| Wires {
        name: match variable.range {
            Some((bit, _)) if variable.width == 1 => format!("{}[{bit}]", signals.path(variable)),
            _ => signals.path(variable),
        },
        bits: vec![Bit {
            source: variable.source,
            offset: 0,
        }],
    };
    let distinct = variables.filter(|variable| seen.insert(variable.source));
    distinct.take(MAX_WATCHED).map(wires).collect()
}

/// The signals that are named as clocks, the nearest first, and then the bus's other neighbours.
pub fn possible_clocks(signals: &Signals, data: &Wires, taken: &HashSet<usize>) -> Vec<Wires> {
    let scopes = scopes_of(signals, data);
    let free = signals.variables.iter().filter(|variable| {
        variable.kind == Kind::Bits && variable.width == 1 && !taken.contains(&variable.source)
    });
    let near = free.clone().filter(|it| scopes.contains(&it.scope));
    let named = near.clone().chain(free);
    let named = named.filter(|variable| is_named_clock(&variable.name));
    let others = near.filter(|variable| {
        variable.range.is_none()
            && !has_word(&variable.name, "valid vld ready rdy en enable ack ok")
    });
    watched(signals, named.chain(others))
}

/// The bits of the bus that are signals by themselves, and not parts of a vector.
pub fn loose_bits(signals: &Signals, data: &Wires) -> Vec<Wires> {
    let sources: HashSet<_> = data.bits.iter().map(|bit| bit.source).collect();
    let is_loose = |it: &&WaveVariable| it.width == 1 && it.range.is_none();
    let own = signals
        .variables
        .iter()
        .filter(|it| sources.contains(&it.source));
    watched(signals, own.filter(is_loose))
}

/// The bus's neighbours that are named for writing or reading, unless its own name gives it one direction.
pub fn possible_writes(signals: &Signals, data: &Wires, taken: &HashSet<usize>) -> Vec<Wires> {
    const ONE_WAY: &str = "rdata wdata hrdata hwdata prdata pwdata readdata writedata rd wr read \
                           write in out i o din dout mosi miso tx rx inst instr addr address";
    const WRITE: &str = "we wr write rw rnw rwb rwn wen web wrn nwe nwr hwrite pwrite iswrite \
                         memwrite dir direction";
    if has_word(&data.name, ONE_WAY) {
        return Vec::new();
    }
    let scopes = scopes_of(signals, data);
    let near = signals.variables.iter().filter(|variable| {
        let is_data = || data.bits.iter().any(|bit| bit.source == variable.source);
        variable.width == 1 && scopes.contains(&variable.scope) && !is_data()
    });
    let named = |words| {
        let bits = near.clone().filter(|variable| variable.kind == Kind::Bits);
        bits.filter(move |variable| has_word(&variable.name, words))
    };
    let spelt = near.clone().filter(|it| it.kind == Kind::Direction);
    let reads = named("rd read nrd rdn oe noe oen");
    let strobes = signals.variables.iter().filter(|it| {
        let is_whole = it.kind == Kind::Bits && (it.width > 1 || it.range.is_none());
        let is_free = scopes.contains(&it.scope) && !taken.contains(&it.source);
        is_whole && is_free && has_word(&it.name, WRITE_STROBES)
    });
    let all = spelt.chain(named(WRITE)).chain(reads).chain(strobes);
    watched(signals, all)
}

/// What the bus did in one step of a trace that is read with no clock.
pub struct Step {
    pub time: u64,
    /// Whether an edge in this step would give a beat.
    pub could_sample: bool,
    pub is_beat: bool,
    /// Whether that beat has a new value.
    pub is_change: bool,
}

/// Compares the beats of a trace with those that each possible clock would give.
pub struct ClockSearch {
    clocks: Vec<PossibleClock>,
    beats: u64,
    changes: u64,
    last_change: u64,
}

#[derive(Default)]
pub struct PossibleClock {
    pub name: String,
    pub is_named: bool,
    is_named_strobe: bool,
    /// On rising edges, on falling ones, and on both.
    readings: [ClockedReading; 3],
    last_edge: u64,
    /// The next four are for its low and its high level: the length of the last pulse, the pulses
    /// that were as long as the one before, those that ended as the bus changed, and its changes.
    lengths: [u64; 2],
    steady: [u64; 2],
    unsettled: [u64; 2],
    changes: [u64; 2],
    edges_since_change: u64,
    /// Values of the bus that came and went with no pulse.
    missed: u64,
}

#[derive(Default)]
struct ClockedReading {
    beats: u64,
    /// The beats that there were with no clock, at its last edge.
    unclocked: u64,
    differs: bool,
}

impl ClockSearch {
    pub fn new(possible: &[Wires]) -> Self {
        let clock = |wires: &Wires| PossibleClock::new(&wires.name);
        Self {
            clocks: possible.iter().map(clock).collect(),
            beats: 0,
            changes: 0,
            last_change: 0,
        }
    }

    pub fn is_on(&self) -> bool {
        !self.clocks.is_empty()
    }

    pub fn step(&mut self, step: &Step, before: &[Level], now: &[Level]) -> TraceResult<()> {
        for ((clock, &before), &now) in self.clocks.iter_mut().zip(before).zip(now) {
            if before.makes(Edge::Both, now) {
                clock.edge(step, before, self.beats);
            }
            if step.is_change && self.changes > 0 {
                clock.change(now, step.time - self.last_change);
            }
        }
        self.beats += u64::from(step.is_beat);
        if step.is_change {
            (self.changes, self.last_change) = (self.changes + 1, step.time);
            if self.changes == ENOUGH_CHANGES {
                self.check()?;
                // Only a clock whose reading has agreed so far is still of interest.
                if !self
                    .clocks
                    .iter()
                    .any(|it| it.is_named || it.clocks_bus(self.changes))
                {
                    self.clocks.clear();
                }
            }
        }
        Ok(())
    }

    /// Refuses the trace if it has a clock, unless that gives the same beats.
    pub fn check(&self) -> TraceResult<()> {
        let clocks = self.clocks.iter().filter(|it| it.clocks_bus(self.changes));
        let likeliest = clocks.min_by_key(|it| (!it.is_named, !it.is_in_phase()));
        let Some(clock) = likeliest.filter(|it| !it.agrees(self.beats)) else {
            return Ok(());
        };
        refuse!(
            "{} seems to clock the bus, and gives other beats than the bus alone does; add --clock {} \
             for a beat at each rising edge (see --edge), or --changes for a beat at each change",
            quoted(&clock.name),
            as_argument(&clock.name)
        )
    }
}

impl PossibleClock {
    pub fn new(name: &str) -> Self {
        Self {
            name: name.into(),
            is_named: is_named_clock(name),
            is_named_strobe: has_word(name, "rd wr we oe nrd nwr nwe noe ale psen stb latch"),
            ..Self::default()
        }
    }

    pub fn edge(&mut self, step: &Step, from: Level, unclocked: u64) {
        let (level, length) = (from as usize, step.time - self.last_edge);
        self.steady[level] += u64::from(length.abs_diff(self.lengths[level]) <= length / 4);
        (self.lengths[level], self.last_edge) = (length, step.time);
        self.unsettled[level] += u64::from(step.is_change);
        self.edges_since_change += 1;
        if step.could_sample {
            for index in [level, 2] {
                let reading = &mut self.readings[index];
                // The bus may have a first value that no edge samples.
                let most = if reading.beats == 0 { 2 } else { 1 };
                reading.differs |= !(1..=most).contains(&(unclocked - reading.unclocked));
                (reading.beats, reading.unclocked) = (reading.beats + 1, unclocked);
            }
        }
    }

    /// The bus changes while this is at `level`, after a value that lasted so long.
    pub fn change(&mut self, level: Level, lasted: u64) {
        self.changes[usize::from(level == Level::High)] += 1;
        // The wires of a real bus do not all change in one sample.
        let is_skew = lasted < self.lengths[0].min(self.lengths[1]) / 2;
        self.missed += u64::from(self.edges_since_change < 2 && !is_skew);
        self.edges_since_change = 0;
    }

    /// Whether the bus changes at only one of its levels, as at a single data rate.
    fn is_in_phase(&self) -> bool {
        let [low, high] = self.changes;
        low.min(high) * 10 <= low + high
    }

    /// Whether the bus keeps still at nearly all its edges, both rising and falling.
    pub fn changes_alone(&self) -> bool {
        self.unsettled.iter().sum::<u64>() * 10 <= self.readings[2].beats
    }

    /// A clock's name is proof enough if it keeps up with the bus. Other signals must have pulses
    /// of a steady length. A strobe must then find the bus settled at one of its edges, and a signal
    /// of any other name must be in phase with the bus, and have a pulse for nearly every value.
    pub fn clocks_bus(&self, changes: u64) -> bool {
        let pulses = self.readings[0].beats.max(self.readings[1].beats);
        let keeps_up = pulses >= 2 && pulses * 8 >= changes;
        let is_steady = changes >= 12 && self.steady.iter().any(|it| it * 4 >= pulses * 3);
        let finds_it_settled = self.unsettled.iter().any(|it| it * 10 <= pulses);
        let is_strobe = self.is_named_strobe && finds_it_settled;
        let takes_all = self.is_in_phase() && self.missed * 10 <= changes;
        keeps_up && (self.is_named || (is_steady && (is_strobe || takes_all)))
    }

    fn agrees(&self, unclocked: u64) -> bool {
        let readings = &self.readings[..if self.is_in_phase() { 2 } else { 3 }];
        // The bus may have a last value that no edge samples.
        (readings.iter()).any(|reading| !reading.differs && unclocked - reading.unclocked <= 1)
    }
}

/// Finds a signal at both of whose levels the bus carries new values.
pub struct DirectionSearch {
    /// Each name, and whether it was seen low, high and unknown.
    signals: Vec<(String, [bool; 3])>,
    has_begun: bool,
}

impl DirectionSearch {
    pub fn new(possible: &[Wires]) -> Self {
        let unseen = |wires: &Wires| (wires.name.clone(), [false; 3]);
        Self {
            signals: possible.iter().map(unseen).collect(),
            has_begun: false,
        }
    }

    #[inline]
    pub fn beat(&mut self, levels: &[Level], is_new: bool) {
        let is_new = is_new | !std::mem::replace(&mut self.has_begun, true);
        for ((_, seen), &level) in self.signals.iter_mut().zip(levels) {
            seen[level as usize] |= is_new;
        }
    }

    pub fn finish(&self, output: &mut Output) {
        if let Some((name, _)) = self.signals.iter().find(|(_, seen)| seen[0] && seen[1]) {
            let argument = as_argument(name);
            let flags = match has_word(name, WRITE_STROBES) {
                true => format!("--write {argument} --enables {argument}"),
                false => {
                    format!("--write {argument}, or --write-low {argument} if it is low in a write")
                }
            };
            output.warn(format!(
                "{} seems to tell reads from writes, but all beats were priced as going one way; add {flags}",
                quoted(name)
            ));
        }
    }
}
