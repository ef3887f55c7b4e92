//! Looks for a clock among the bits that the user named as the bus, as a range of channels may hold.

use super::level::Level;
use super::select::Wires;
use super::unnamed::{ENOUGH_CHANGES, PossibleClock, Step};
use crate::trace::{Edge, Output, TraceResult, as_argument, quoted, refuse};

/// Judges each of some bits as the clock of all the others.
pub struct ClockInBus {
    bits: Vec<BusBit>,
    changes: u64,
}

struct BusBit {
    /// From the least significant bit of the bus.
    place: usize,
    clock: PossibleClock,
    /// The changes of the other bits, and the time of the last.
    changes: u64,
    last_change: u64,
    /// How many of those toggled the bit below this one, and the bit above.
    neighbours: [u64; 2],
}

impl ClockInBus {
    /// `possible` are single bits of `data`.
    pub fn new(data: &Wires, possible: &[Wires]) -> Self {
        let bit = |wires: &Wires| {
            Some(BusBit {
                place: data.bits.iter().position(|bit| *bit == wires.bits[0])?,
                clock: PossibleClock::new(&wires.name),
                changes: 0,
                last_change: 0,
                neighbours: [0; 2],
            })
        };
        Self {
            bits: possible.iter().filter_map(bit).collect(),
            changes: 0,
        }
    }

    pub fn is_on(&self) -> bool {
        !self.bits.is_empty() && self.changes < ENOUGH_CHANGES
    }

    /// `before` and `now` are the levels of the bus.
    pub fn step(&mut self, step: &Step, before: &[Level], now: &[Level]) -> TraceResult<()> {
        if !step.is_change || !self.is_on() {
            return Ok(());
        }
        let toggles =
            |place: usize| place < now.len() && before[place].makes(Edge::Both, now[place]);
        let toggled = (0..now.len()).filter(|&place| toggles(place)).count();
        for bit in &mut self.bits {
            let is_change = toggled > usize::from(toggles(bit.place));
            if toggles(bit.place) {
                let step = Step { is_change, ..*step };
                bit.clock.edge(&step, before[bit.place], bit.changes);
            }
            if is_change {
                bit.clock
                    .change(now[bit.place], step.time - bit.last_change);
                (bit.changes, bit.last_change) = (bit.changes + 1, step.time);
                bit.neighbours[0] += u64::from(toggles(bit.place.wrapping_sub(1)));
                bit.neighbours[1] += u64::from(toggles(bit.place + 1));
            }
        }
        self.changes += 1;
        if self.is_on() { Ok(()) } else { self.check() }
    }

    /// Refuses the trace if a bit clocks the others, and has a clock's name or always changes alone.
    fn check(&self) -> TraceResult<()> {
        let is_sure = |clock: &&PossibleClock| clock.is_named || clock.changes_alone();
        match self.clocks().find(is_sure) {
            Some(clock) => refuse!("{}", advice(clock, "seems to")),
            None => Ok(()),
        }
    }

    /// Any other such bit may as well be part of an address in a loop, and gets only a warning.
    pub fn finish(&self, output: &mut Output) -> TraceResult<()> {
        self.check()?;
        if let Some(clock) = self.clocks().next() {
            output.warn(advice(clock, "was taken as data, but may"));
        }
        Ok(())
    }

    fn clocks(&self) -> impl Iterator<Item = &PossibleClock> {
        let bits = self.bits.iter().filter(|bit| bit.clocks_the_others());
        bits.map(|bit| &bit.clock)
    }
}

fn advice(clock: &PossibleClock, verb: &str) -> String {
    format!(
        "{} {verb} clock the other bits of the bus; leave it out of --signal and add --clock {}, or add \
         --changes if it is data",
        quoted(&clock.name),
        as_argument(&clock.name)
    )
}

impl BusBit {
    fn clocks_the_others(&self) -> bool {
        // The lowest bit of a counter or an address seems to, but the next one then toggles each time.
        let counts = self.neighbours.iter().any(|it| it * 4 > self.changes * 3);
        self.changes > 0 && self.clock.clocks_bus(self.changes) && (self.clock.is_named || !counts)
    }
}
