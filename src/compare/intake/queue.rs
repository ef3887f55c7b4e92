//! Putting beats in the batch that waits, and running it when it is full.

use super::backlog::{Entry, Pace, Tag};
use super::bytes::ByteMask;
use crate::compare::{Comparison, Direction};
use crate::error::Result;

impl Comparison {
    /// Queues one beat, of which only the `used` bytes are read.
    #[inline]
    pub(crate) fn queue(
        &mut self,
        direction: Direction,
        picoseconds: u64,
        data: &[u8],
        used: ByteMask,
    ) -> Result<()> {
        let (entry, _) = self.next_entry(Some(direction), Pace::stopped(picoseconds))?;
        self.bursts.see(Some(direction), entry.pace, 1);
        self.pending.push(entry, data, used);
        self.beats += 1;
        Ok(())
    }

    /// After a beat was queued, lets more of its kind take the short way.
    pub(crate) fn open_span(&mut self) {
        let (beats, times) = self.windows.rest(self.beats);
        self.pending.open(beats, times);
    }

    /// The short way, for a beat that the backlog is open to.
    #[inline(always)]
    pub(crate) fn extend_span(
        &mut self,
        direction: Option<Direction>,
        picoseconds: u64,
        number: u64,
        used: u64,
    ) {
        self.timeline.note_next(picoseconds);
        self.bursts.see(direction, Pace::stopped(picoseconds), 1);
        self.pending.extend(direction, number, used);
        self.beats += 1;
    }

    /// Queues the `beats` beats of `data`, which use every byte.
    #[inline(never)]
    pub(crate) fn queue_whole(
        &mut self,
        direction: Option<Direction>,
        mut pace: Pace,
        mut data: &[u8],
        mut beats: usize,
    ) -> Result<()> {
        while beats > 0 {
            let (entry, room) = self.next_entry(direction, pace)?;
            let count = room.min(beats);
            let (now, later) = data.split_at(count * self.pending.beat_size());
            self.bursts.see(direction, pace, count);
            self.pending.push_whole(entry, now, count);
            self.beats += count as u64;
            (pace, data, beats) = (pace.after(count), later, beats - count);
        }
        Ok(())
    }

    /// The entry of the next beat, and how many beats can be queued under it: at least one.
    #[inline(always)]
    fn next_entry(&mut self, direction: Option<Direction>, pace: Pace) -> Result<(Entry, usize)> {
        if self.pending.room() == 0 {
            self.run_batch()?;
        }
        let (window, room) = self.window(self.beats, pace)?;
        let entry = Entry {
            tag: Tag::new(self.phase, direction, window),
            is_read: direction == Some(Direction::Read),
            pace,
        };
        Ok((entry, room.min(self.pending.room())))
    }

    /// The window of a beat and the room in it, after merging windows in pairs until one holds the beat.
    #[inline(always)]
    pub(crate) fn window(&mut self, beat: u64, pace: Pace) -> Result<(usize, usize)> {
        loop {
            if let Some(place) = self.windows.place(beat, pace) {
                return Ok(place);
            }
            self.merge_windows()?;
        }
    }

    #[cold]
    fn merge_windows(&mut self) -> Result<()> {
        let trials = self.trials.gather();
        self.complete &= trials.is_ok();
        (trials?.iter_mut()).for_each(|trial| trial.counters.merge_windows());
        self.pending.merge_windows();
        self.windows.double();
        Ok(())
    }

    /// Brings the trials here, with every beat so far in their counters.
    pub(crate) fn flush(&mut self) -> Result<()> {
        let result = self.run_batch().and(self.trials.gather().map(drop));
        self.complete &= result.is_ok();
        result
    }

    /// Gives the waiting beats to the trials and the files.
    #[inline(never)]
    pub(crate) fn run_batch(&mut self) -> Result<()> {
        if self.pending.is_empty() {
            return Ok(());
        }
        self.add_own_baseline()?;
        let beats = self.pending.beats();
        if let Some(serial) = self.bus.serial() {
            for is_read in beats.requests.iter().filter_map(|it| it.1.reads()) {
                self.commands += 1;
                self.command_beats += serial.command_beats(self.width, is_read);
            }
        }
        self.pricing.see(beats.data, beats.used.is_some());
        let mut result = match self.files.waveform {
            Some(_) => self.trials.run_now(&beats),
            None => self.trials.run(&beats),
        };
        if result.is_ok() && self.files.any() {
            result = self.files.write(self.pending.each(), &mut self.trials);
        }
        self.pending.clear();
        self.complete &= result.is_ok();
        result
    }
}
