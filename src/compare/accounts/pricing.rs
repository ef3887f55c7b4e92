//! Pricing the codec of each scheme, on a sample of the beats.

use super::trial::Trial;
use crate::cost::{CodecCost, Ends, Flow, Sample};
use crate::error::Result;

/// What stands at the ends, and the beats on which that is priced.
pub(crate) struct Pricing {
    pub ends: Ends,
    /// Whether some beat has left a byte unused.
    pub holds_lanes: bool,
    /// Whether the beats are a part of some traffic that goes both ways.
    pub is_two_way: bool,
    /// The most stretches of a sample.
    pub stretches: usize,
    sample: Option<Sample>,
}

impl Pricing {
    /// Keeps a sample of at most so many `stretches`, if the ends are priced.
    pub(crate) fn new(ends: Ends, width: u32, stretches: usize) -> Result<Self> {
        let sample = ends.is_priced().then(|| Sample::new(width, stretches));
        Ok(Self {
            ends,
            holds_lanes: false,
            is_two_way: false,
            stretches,
            sample: sample.transpose()?,
        })
    }

    /// The same ends, for `width` address lines that run `trials`.
    pub(crate) fn for_addresses(&self, width: u32, trials: &[Trial]) -> Result<Self> {
        let ends = self.ends.for_addresses();
        (trials.iter()).try_for_each(|trial| ends.check(trial.scheme()))?;
        Self::new(ends, width, Sample::STRETCHES)
    }

    #[inline]
    pub(crate) fn see(&mut self, beats: &[u8], holds_lanes: bool) {
        self.holds_lanes |= holds_lanes;
        if let Some(sample) = &mut self.sample {
            sample.push(beats);
        }
    }

    /// The cost of a trial's codec, if that is priced. What the bus does by itself is free.
    pub(crate) fn cost(&self, trial: &Trial, flow: Flow) -> Result<Option<CodecCost>> {
        let Some(sample) = &self.sample else {
            return Ok(None);
        };
        let (named, profile) = (&trial.named, trial.profile.as_ref());
        let (scheme, ends) = (self.ends.own_part(named), self.ends.running(named));
        let Some(storage) = &trial.storage else {
            return CodecCost::of(&scheme, profile, &ends, sample, flow).map(Some);
        };
        // The estimate counts in the scheme's own beats.
        let share = f64::from(trial.scheme().bus_bits()) / f64::from(named.bus_bits());
        let flow = Flow {
            from_near: share * flow.from_near,
            from_far: share * flow.from_far,
            idle_clocks: share * flow.idle_clocks,
            ..flow
        };
        let mut cost = CodecCost::of(named, profile, &ends, &storage.lines.sample, flow)?;
        for end in [&mut cost.near, &mut cost.far] {
            end.instructions = end.instructions.map(|count| share * count);
        }
        Ok(Some(cost))
    }
}
