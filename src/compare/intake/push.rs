//! Taking beats as they are.

use super::{BATCH_BEATS, Beats, Chunk, Pace, Tag};
use crate::compare::{Comparison, Direction};
use crate::error::{Cause, Result};
use crate::heap;
use crate::scheme::whole_beats;

impl Comparison {
    /// Adds whole beats. Each is the bus's width rounded up to bytes, least significant first,
    /// with any spare bits zero. A call that is refused adds nothing.
    pub fn push(&mut self, data: &[u8]) -> Result<()> {
        let beat_size = self.pending.beat_size();
        let beats = whole_beats(data.len(), beat_size)?;
        self.check_spare_bits(data)?;
        self.files.check_takes_beats()?;
        let pace = Pace::stopped(self.timeline.last);
        if beats > 0 {
            self.timeline.note(pace.now, pace.now);
        }
        if self.bus.serial().is_some() && !self.has_captured_beats {
            return self.queue_lines(pace, data);
        }
        // The beats share one time, so there is no gap among them.
        if beats < BATCH_BEATS || self.files.any() || self.pending.keeps_requests() {
            return self.queue_whole(None, pace, data, beats);
        }
        self.run_batch()?;
        self.add_own_baseline()?;
        // Merging windows renumbers them, so that must happen before any span names one.
        self.window(self.beats + beats as u64 - 1, pace)?;
        self.bursts.see(None, pace, beats);
        self.pending.hold(&data[data.len() - beat_size..]);
        let result = self.run_directly(data, pace);
        self.complete &= result.is_ok();
        result
    }

    /// Gives beats to the trials without a wait in the backlog, a chunk at a time.
    fn run_directly(&mut self, mut data: &[u8], pace: Pace) -> Result<()> {
        let (beat_size, mut spans) = (self.pending.beat_size(), heap::room(BATCH_BEATS)?);
        while !data.is_empty() {
            let most = Chunk::most_beats(beat_size).min(data.len() / beat_size);
            let mut beats = 0;
            while beats < most && spans.len() < BATCH_BEATS {
                let (window, room) = self.window(self.beats + beats as u64, pace)?;
                let span = Tag::new(self.phase, None, window).span(room.min(most - beats));
                spans.push(span);
                beats += span.beats;
            }
            let part = data.split_off(..beats * beat_size).unwrap_or_default();
            self.pricing.see(part, false);
            self.beats += beats as u64;
            self.trials.run(&Beats {
                data: part,
                used: None,
                is_read: &[],
                spans: &spans,
                idle: &[],
                requests: &[],
            })?;
            spans.clear();
        }
        Ok(())
    }

    /// Adds one beat of a read or a write. Bit `i` of `used` says whether it uses byte `i`.
    ///
    /// A lane none of whose bytes are used holds its wires and state. A lane that is partly used
    /// repeats its other bytes.
    pub fn push_beat(
        &mut self,
        direction: Direction,
        picoseconds: u64,
        data: &[u8],
        used: u128,
    ) -> Result<()> {
        let (size, beat_size) = (data.len(), self.pending.beat_size());
        if size != beat_size {
            return Err(Cause::NotOneBeat { size, beat_size }.into());
        }
        self.check_spare_bits(data)?;
        self.files.check_takes_beats()?;
        self.timeline.note(picoseconds, picoseconds);
        self.has_captured_beats = true;
        self.queue(direction, picoseconds, data, used)
    }

    /// [`Comparison::push`], with a time for each beat. The times must not go back.
    #[cfg(feature = "tools")]
    pub(crate) fn push_timed(&mut self, data: &[u8], times: &[u64]) -> Result<()> {
        let (Some(&first), Some(&last)) = (times.first(), times.last()) else {
            return self.push(data);
        };
        self.timeline.note(first, last);
        self.has_captured_beats = true;
        if !self.windows.timed && !self.pending.keeps_times() {
            (times.iter()).for_each(|&time| self.bursts.see(None, Pace::stopped(time), 1));
            return self.push(data);
        }
        self.check_spare_bits(data)?;
        for (beat, &time) in data.chunks_exact(self.pending.beat_size()).zip(times) {
            self.queue_whole(None, Pace::stopped(time), beat, 1)?;
        }
        Ok(())
    }

    fn check_spare_bits(&self, data: &[u8]) -> Result<()> {
        let (bits, beat_size) = (self.width, self.pending.beat_size());
        if bits % 8 == 0 {
            return Ok(());
        }
        match data
            .chunks_exact(beat_size)
            .position(|beat| beat[beat_size - 1] >> (bits % 8) != 0)
        {
            Some(beat) => Err(Cause::WideLane {
                kind: crate::ErrorKind::Value,
                beat,
                lane: 0,
                bits,
            }
            .into()),
            None => Ok(()),
        }
    }
}
