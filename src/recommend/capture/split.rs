//! Which beats train, and which judge.

use std::ops::Range;

use super::Capture;

/// A sample has at most this many stretches.
const STRETCHES: usize = 64;
/// A block is cut to this many times the shortest, so that idle time cannot drown the rest.
const MOST_UNEVEN: usize = 4;
/// Shorter blocks would say more about their joins than about the trace.
const BLOCK_BEATS: usize = 64;
/// Halves differ if one has this many times the toggles of the other,
const TOGGLES_APART: f64 = 1.5;
/// or if this share of their bytes, or of the changes of their bytes, is not alike.
const SHARE_APART: f64 = 1.0 / 3.0;

/// Runs of beats, in order.
#[derive(Clone, Default)]
pub(crate) struct Stretches(Vec<Range<usize>>);

impl From<Range<usize>> for Stretches {
    fn from(beats: Range<usize>) -> Self {
        Self(vec![beats])
    }
}

impl Stretches {
    pub(crate) fn iter(&self) -> impl Iterator<Item = &Range<usize>> {
        self.0.iter()
    }

    pub(crate) fn beats(&self) -> usize {
        self.iter().map(Range::len).sum()
    }

    /// All of these if they hold no more than `beats`, or else about that many from all over them,
    /// in runs of at least `shortest`.
    pub(crate) fn thinned(&self, beats: usize, shortest: usize) -> Self {
        let count = (beats / shortest.max(BLOCK_BEATS)).clamp(1, STRETCHES);
        let length = (beats / count).max(shortest);
        if self.beats() <= count * length {
            return self.clone();
        }
        let parts = count.div_ceil(self.0.len());
        let cut = |run: &Range<usize>| {
            let (step, end) = (run.len().div_ceil(parts).max(1), run.end);
            let starts = run.clone().step_by(step);
            starts.map(move |start| start..end.min(start + length.min(step)))
        };
        let runs: Vec<_> = self.iter().flat_map(cut).collect();
        let count = count.min(runs.len());
        Self(Vec::from_iter(
            (0..count).map(|index| runs[index * runs.len() / count].clone()),
        ))
    }
}

pub(crate) struct Split {
    pub training: Stretches,
    pub held_out: Stretches,
}

impl Split {
    pub(crate) fn halves(capture: &Capture) -> Self {
        let half = capture.line_start(capture.len() / 2);
        Self {
            training: (0..half).into(),
            held_out: (half..capture.len()).into(),
        }
    }

    /// An image that will be sent as it is needs no other beats to judge it.
    pub(crate) fn none(capture: &Capture) -> Self {
        Self {
            training: (0..capture.len()).into(),
            held_out: (0..capture.len()).into(),
        }
    }

    /// Blocks from all over each trace but the one `left_out`, which train and judge in turn.
    pub(crate) fn alternate(capture: &Capture, left_out: Option<&Range<usize>>) -> Self {
        let [mut training, mut held_out] = [Vec::new(), Vec::new()];
        let most = (STRETCHES / capture.traces().count()).max(2);
        for trace in capture.traces().filter(|trace| Some(trace) != left_out) {
            let block_beats = BLOCK_BEATS.max(2 * capture.line_beats);
            let pairs = (trace.len() / (2 * block_beats)).clamp(2, most);
            let mut blocks = blocks(capture, trace, 2 * pairs);
            let shortest = blocks.iter().map(Range::len).min().unwrap_or(0);
            let longest = (MOST_UNEVEN * shortest).max(block_beats);
            for block in &mut blocks {
                block.end = block.end.min(block.start + longest);
            }
            training.extend(blocks.iter().step_by(2).cloned());
            held_out.extend(blocks.iter().skip(1).step_by(2).cloned());
        }
        Self {
            training: Stretches(training),
            held_out: Stretches(held_out),
        }
    }
}

/// Cuts `beats` into about `count` blocks. Half of the cuts follow the beats and half the beats that
/// change, so that a short busy part gets its share.
fn blocks(capture: &Capture, beats: Range<usize>, count: usize) -> Vec<Range<usize>> {
    let changes = || {
        let all = capture.bytes(beats.clone()).chunks(capture.beat_size());
        let changes = all.clone().zip(all.skip(1)).map(|(old, new)| old != new);
        changes.chain([true])
    };
    let (length, busy) = (
        beats.len() as u64,
        changes().filter(|&is| is).count() as u64,
    );
    let share = (2 * length * busy).div_ceil(count as u64);
    let (mut blocks, mut start, mut weight) = (Vec::new(), beats.start, 0);
    for (beat, is_busy) in beats.clone().zip(changes()) {
        weight += busy + length * u64::from(is_busy);
        if weight >= share || beat + 1 == beats.end {
            // No line may both train and judge.
            let end = capture.line_start(beat + 1);
            blocks.extend((end > start).then_some(start..end));
            (start, weight) = (end, weight % share);
        }
    }
    blocks
}

/// Whether the second half of the beats cannot stand for the first.
pub(crate) fn halves_differ(capture: &Capture) -> bool {
    let (half, size) = (capture.len() / 2, capture.beat_size());
    let [first, second] = [0..half, half..2 * half].map(|beats| {
        let (bytes, mut counts) = (capture.bytes(beats), [[0.0; 256]; 2]);
        for (&old, &new) in bytes.iter().zip(bytes.iter().skip(size)) {
            counts[0][usize::from(new)] += 1.0;
            counts[1][usize::from(old ^ new)] += 1.0;
        }
        counts
    });
    let toggles = |counts: &[f64; 256]| -> f64 {
        let weights = (0..=u8::MAX).map(|change| f64::from(change.count_ones()));
        weights.zip(counts).map(|(ones, count)| ones * count).sum()
    };
    let [a, b] = [&first[1], &second[1]].map(toggles);
    let are_apart = |(a, b): (&[f64; 256], &[f64; 256])| {
        // Two counts of the same thing differ by about the root of their sum.
        let beyond_chance = |(a, b): (&f64, &f64)| (a - b).abs() - (a + b).sqrt();
        let apart: f64 = a.iter().zip(b).map(beyond_chance).sum();
        apart > SHARE_APART * (2 * half * size) as f64
    };
    half >= BLOCK_BEATS
        && (a.max(b) > TOGGLES_APART * a.min(b) || first.iter().zip(&second).any(are_apart))
}
