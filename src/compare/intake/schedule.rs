//! When transfers cross a bus that goes no faster than its rate.

use super::Direction;
use super::transfer::Transfer;
use crate::error::Result;
use crate::heap;
use crate::meter::{Bus, Si};

/// A beat need not last whole picoseconds, so an exact time has this many bits after the point.
const FRACTION: u32 = u64::BITS;

/// A transfer lasts at least its beats over the rate, and the next one waits for it. One that comes
/// out of time order keeps its time. The default has no rate, and changes no time.
#[derive(Clone, Copy, Default)]
pub(crate) struct Schedule {
    /// Exactly: the time of a beat, and when the bus is next free.
    period: u128,
    free: u128,
    /// The times that were given: of the first beat of all, and of the last so far.
    first: Option<u64>,
    last: u64,
    /// For how long the last transfer waited.
    waited: u64,
}

impl Schedule {
    pub(crate) fn at_rate(rate: f64) -> Self {
        Self {
            period: (1e12 / rate * exact(1) as f64) as u128,
            ..Self::default()
        }
    }

    pub(crate) fn has_rate(&self) -> bool {
        self.period > 0
    }

    /// `given`, with the times at which it would cross next.
    #[inline(always)]
    pub(crate) fn place<'a>(&self, given: &Transfer<'a>) -> Transfer<'a> {
        // A step that was rounded down would leave a gap after a long transfer.
        let least_step = whole(self.period.saturating_add(exact(1) - 1));
        Transfer {
            picoseconds: whole(self.start(given)),
            beat_picoseconds: given.beat_picoseconds.max(least_step),
            ..*given
        }
    }

    /// Notes that `given` has crossed, in at least one beat.
    #[inline(always)]
    pub(crate) fn occupy(&mut self, given: &Transfer, beats: usize) {
        if !self.has_rate() {
            return;
        }
        let (start, placed) = (self.start(given), self.place(given));
        self.free = start.saturating_add(self.period);
        if beats > 1 {
            let step = self.period.max(exact(given.beat_picoseconds));
            let end = (self.free).saturating_add(step.saturating_mul(beats as u128 - 1));
            self.free = end.max(exact(placed.pace().after(beats - 1).now));
        }
        self.first.get_or_insert(given.picoseconds);
        self.last = given.pace().after(beats - 1).now;
        self.waited = placed.picoseconds - given.picoseconds;
    }

    /// Keeps the bus for the command of a transfer too, if it is a serial memory's.
    #[inline(always)]
    pub(crate) fn add_command(&mut self, given: &Transfer, bus: &Bus, width: u32) {
        if let Some(serial) = bus.serial() {
            let beats = serial.command_beats(width, given.direction == Direction::Read);
            self.free = (self.free).saturating_add(self.period.saturating_mul(beats.into()));
        }
    }

    #[inline(always)]
    fn start(&self, given: &Transfer) -> u128 {
        match (self.last..=whole(self.free)).contains(&given.picoseconds) {
            true => self.free,
            false => exact(given.picoseconds),
        }
    }

    /// Says so if waiting has made the run over 1% longer. Traffic all at one time tells no length.
    pub(crate) fn warning(&self) -> Result<Option<String>> {
        let given = self
            .first
            .map_or(0, |first| self.last.saturating_sub(first));
        let [seconds, waited] = [given, self.waited].map(|time| Si(time as f64 / 1e12, "s"));
        let is_late = given > 0 && self.waited > given / 100;
        let text = format_args!(
            "The traffic does not fit the bus: it came in {seconds}, and its last transfer then waited {waited}, which the time includes. Check the rate and the width."
        );
        is_late.then(|| heap::string(text)).transpose()
    }
}

#[inline(always)]
fn exact(picoseconds: u64) -> u128 {
    u128::from(picoseconds) << FRACTION
}

#[inline(always)]
fn whole(time: u128) -> u64 {
    (time >> FRACTION) as u64
}
