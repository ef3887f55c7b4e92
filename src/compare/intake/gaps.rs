//! Finding where the bus is idle: wherever there is room for a whole beat between two.

use super::{Direction, Pace};

/// The least time between two beats at this rate that makes a gap. Both were rounded to picoseconds.
pub(crate) fn least_gap(rate: f64) -> u64 {
    (2e12 / rate - 0.5).ceil().max(1.0) as u64
}

/// Counts the runs of beats that go one way with no gap.
pub(crate) struct Bursts {
    pub count: u64,
    /// The beats that were reads.
    pub reads: u64,
    least: u64,
    /// The time of the last beat, and whether it was a read.
    last: (u64, Option<bool>),
}

impl Bursts {
    pub(crate) fn new(rate: f64) -> Self {
        Self {
            count: 0,
            reads: 0,
            least: least_gap(rate),
            last: (0, None),
        }
    }

    /// Notes at least one beat.
    #[inline(always)]
    pub(crate) fn see(&mut self, direction: Option<Direction>, pace: Pace, beats: usize) {
        let is_read = direction == Some(Direction::Read);
        let follows_gap = pace.now.saturating_sub(self.last.0) >= self.least;
        self.count += u64::from(follows_gap | (Some(is_read) != self.last.1));
        self.reads += u64::from(is_read) * beats as u64;
        if pace.step >= self.least {
            self.count += beats as u64 - 1;
        }
        self.last = (pace.after(beats - 1).now, Some(is_read));
    }
}

/// Measures each gap.
pub(crate) struct Gaps {
    /// In picoseconds, as all here are.
    beat: u64,
    /// The least time between two beats that makes a gap.
    least: u64,
    previous: Option<u64>,
    latest: u64,
}

impl Gaps {
    pub(crate) fn new(rate: f64) -> Self {
        Self {
            beat: (1e12 / rate).round() as u64,
            least: least_gap(rate),
            previous: None,
            latest: 0,
        }
    }

    /// How long the bus was idle before the next beat, which is at `time`; 0 if there is no gap.
    /// Where transfers come out of order, no stretch of time counts twice.
    #[inline]
    pub(crate) fn before(&mut self, time: u64) -> u64 {
        let previous = self.previous.replace(time).unwrap_or(time);
        let since_latest = time.saturating_sub(self.latest);
        self.latest = self.latest.max(time);
        match time.saturating_sub(previous) >= self.least {
            true => since_latest.saturating_sub(self.beat).max(1),
            false => 0,
        }
    }
}
