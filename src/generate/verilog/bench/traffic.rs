//! A trace's beats, kept for a generated test to replay.

use crate::compare::Direction;
use crate::compare::bytes::{ByteMask, byte_mask, repeat_unused};
use crate::compare::least_gap;
use crate::meter::{Bus, Idle};
use crate::scheme::Scheme;
use crate::trace::{BeatSink, TraceBeat, TraceError, TraceResult};

/// The most beats that a test replays. Each is a line of its source.
pub(crate) const MAX_REPLAYED_BEATS: u32 = 1_000_000;
/// A longer gap is cut to so many clocks, by which time every circuit is still.
pub(super) const MAX_IDLE_CLOCKS: u32 = 16;

/// One beat, as a comparison puts it on the bus.
pub(super) struct BusBeat {
    /// Packed. A byte that the beat does not use is as it was before.
    pub data: Vec<u8>,
    /// For each lane, 1 if it has a byte that is used.
    pub enables: Vec<u8>,
    pub is_read: bool,
    /// The clocks with no beat since the one before. A bus that parks does so if there are any.
    pub idle_before: u32,
}

/// The first beats of a trace that is as wide as the scheme's bus.
pub(crate) struct Traffic<'a> {
    scheme: &'a Scheme,
    /// How many to keep; `None` for all.
    wanted: Option<u32>,
    pub(super) beats: Vec<BusBeat>,
    idle: Idle,
    /// Beats a second.
    rate: f64,
    /// The time of the last beat.
    picoseconds: u64,
}

impl<'a> Traffic<'a> {
    /// It has the gaps and the parks that it would have on `bus`.
    pub(crate) fn new(scheme: &'a Scheme, wanted: Option<u32>, bus: &Bus) -> Self {
        Self {
            scheme,
            wanted,
            beats: Vec::new(),
            idle: bus.idle(),
            rate: bus.rate(),
            picoseconds: 0,
        }
    }

    /// Whether the wires park high or low, if they do.
    pub(crate) fn parked_level(&self) -> Option<bool> {
        (self.idle != Idle::Hold).then_some(self.idle == Idle::High)
    }

    /// The idle clocks before a beat at the time `now`.
    fn wait_until(&mut self, now: u64) -> u32 {
        let elapsed = now.saturating_sub(std::mem::replace(&mut self.picoseconds, now));
        if self.beats.is_empty() || elapsed < least_gap(self.rate) {
            return 0;
        }
        let clocks = (elapsed as f64 * 1e-12 * self.rate).round() as u32;
        clocks.saturating_sub(1).clamp(1, MAX_IDLE_CLOCKS)
    }

    /// Whether it has both directions or a held lane, which one encoder cannot reproduce.
    pub(crate) fn needs_duplex(&self) -> bool {
        let is_odd =
            |beat: &BusBeat| beat.is_read != self.beats[0].is_read || beat.enables.contains(&0);
        self.beats.iter().any(is_odd)
    }

    fn add(&mut self, new: &[u8], used: ByteMask, is_read: bool, now: u64) -> TraceResult<()> {
        let count = self.beats.len() as u32;
        if self.wanted == Some(count) {
            return Ok(());
        }
        if count == MAX_REPLAYED_BEATS {
            return Err(TraceError::new(format!(
                "a test bench replays at most {MAX_REPLAYED_BEATS} beats; take the first with --beats"
            )));
        }
        let (mut data, zeros) = (vec![0; new.len()], vec![0; new.len()]);
        let before = self.beats.last().map_or(&zeros, |beat| &beat.data);
        repeat_unused(&mut data, before, new, used);
        let bits = self.scheme.bits() as usize;
        let is_used =
            |lane: usize| used & byte_mask(lane * bits / 8, (lane * bits + bits).div_ceil(8)) != 0;
        let idle_before = self.wait_until(now);
        self.beats.push(BusBeat {
            data,
            enables: (0..self.scheme.lanes() as usize)
                .map(is_used)
                .map(u8::from)
                .collect(),
            is_read,
            idle_before,
        });
        Ok(())
    }
}

impl BeatSink for Traffic<'_> {
    fn beats(&mut self, beats: &[u8]) -> TraceResult<()> {
        let mut beats = beats.chunks_exact(self.scheme.values().packed_size());
        beats.try_for_each(|data| self.add(data, ByteMask::MAX, false, self.picoseconds))
    }

    fn timed_beats(&mut self, beats: &[u8], times: &[u64]) -> TraceResult<()> {
        let beats = beats.chunks_exact(self.scheme.values().packed_size());
        (beats.zip(times)).try_for_each(|(data, &now)| self.add(data, ByteMask::MAX, false, now))
    }

    fn set_rate(&mut self, rate: f64) -> TraceResult<()> {
        self.rate = rate;
        Ok(())
    }

    fn beat(&mut self, beat: &TraceBeat) -> TraceResult<()> {
        let is_read = beat.direction == Direction::Read;
        self.add(beat.data, beat.used, is_read, beat.picoseconds)
    }

    fn phase(&mut self, _: &str) -> TraceResult<()> {
        Ok(())
    }
}
