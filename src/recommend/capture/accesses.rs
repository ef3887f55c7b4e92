//! The direction, the bytes in use and the time of each beat that belongs to a memory access.

use std::ops::Range;

use crate::compare::Direction;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Crossing {
    pub used: u128,
    pub direction: Direction,
    pub picoseconds: u64,
}

/// Beats that follow each other at an even pace and are otherwise alike, as a transfer's are.
#[repr(Rust, packed(4))]
struct Run {
    used: u128,
    picoseconds: u64,
    step: u32,
    /// A capture holds fewer than 2^32 beats.
    first: u32,
    beats: u16,
    direction: Direction,
}

impl Run {
    fn end(&self) -> usize {
        self.first as usize + usize::from(self.beats)
    }

    fn at(&self, beat: usize) -> Crossing {
        let passed = (beat - self.first as usize) as u64 * u64::from(self.step);
        Crossing {
            used: self.used,
            direction: self.direction,
            picoseconds: self.picoseconds.saturating_add(passed),
        }
    }

    /// Takes the next beat, if that is like its own.
    fn extend(&mut self, beat: usize, crossing: Crossing) -> Option<()> {
        (beat == self.end()).then_some(())?;
        if self.beats == 1 {
            self.step = (crossing
                .picoseconds
                .checked_sub(self.picoseconds)?
                .try_into())
            .ok()?;
        }
        self.beats = (self.beats.checked_add(1)).filter(|_| self.at(beat) == crossing)?;
        Some(())
    }
}

#[derive(Default)]
pub(super) struct Accesses(Vec<Run>);

impl Accesses {
    /// Beats must rise. Returns the bytes of memory that this takes.
    pub(super) fn push(&mut self, beat: usize, crossing: Crossing) -> usize {
        if (self.0.last_mut()).is_some_and(|run| run.extend(beat, crossing).is_some()) {
            return 0;
        }
        self.0.push(Run {
            used: crossing.used,
            picoseconds: crossing.picoseconds,
            step: 0,
            first: beat as u32,
            beats: 1,
            direction: crossing.direction,
        });
        size_of::<Run>()
    }

    /// The beat after the last access.
    pub(super) fn end(&self) -> usize {
        self.0.last().map_or(0, Run::end)
    }

    /// Those of the `beats` that belong to an access.
    pub(super) fn among(&self, beats: Range<usize>) -> impl Iterator<Item = (usize, Crossing)> {
        let Range { start, end } = beats;
        let runs = &self.0[self.0.partition_point(|run| run.end() <= start)..];
        let runs = runs
            .iter()
            .take_while(move |run| (run.first as usize) < end);
        runs.flat_map(move |run| {
            let beats = start.max(run.first as usize)..end.min(run.end());
            beats.map(|beat| (beat, run.at(beat)))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_beat_comes_back_and_a_transfer_takes_one_run() {
        let mut random = fastrand::Rng::with_seed(1);
        let (mut accesses, mut all, mut size) = (Accesses::default(), Vec::new(), 0);
        let (mut beat, mut picoseconds) = (0, 1 << 50);
        for _ in 0..200 {
            let step = random.choice([0, 7, 1 << 33]).unwrap();
            let direction = random.choice([Direction::Read, Direction::Write]).unwrap();
            let (used, beats) = (random.u128(1..3), random.choice([1, 2, 64, 1000]).unwrap());
            let beats = if step > 7 { beats.min(2) } else { beats };
            beat += random.usize(..2);
            picoseconds -= random.u64(..2) * 9;
            for _ in 0..beats {
                let crossing = Crossing {
                    used,
                    direction,
                    picoseconds,
                };
                size += accesses.push(beat, crossing);
                all.push((beat, crossing));
                (beat, picoseconds) = (beat + 1, picoseconds + step);
            }
        }
        assert!(size <= 2 * 200 * 36 && accesses.end() == beat);
        assert!(accesses.among(0..beat).eq(all.iter().copied()));
        for _ in 0..200 {
            let first = random.usize(..all.len() - 99);
            let some = &all[first..first + random.usize(1..99)];
            assert!(
                accesses
                    .among(some[0].0..some[some.len() - 1].0 + 1)
                    .eq(some.iter().copied())
            );
        }
    }
}
