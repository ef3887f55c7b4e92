//! The steps of `stored` that cross its lanes: the wiring, and the XOR of each group with the one before.

use super::sample::Sample;
use crate::codec::PackedCodec;
use crate::error::Result;
use crate::heap;
use crate::kernel::Wiring;
use crate::scheme::{Map, Plan, Profile, Scheme};

/// The plan whose lanes the tables serve. A wiring stands between them and the whole map, so that
/// they cannot hold its zigzag.
pub(crate) fn after_wiring(plan: &Plan, profile: Option<&Profile>) -> Plan {
    let mut plan = *plan;
    if profile.is_some_and(Profile::has_wiring) {
        plan.map = Map::None;
    }
    plan
}

/// What a lane's signals take from the other lanes.
pub(super) struct Crossing<'a> {
    pub wiring: Option<Wiring<'a>>,
    /// If there are groups, the toggles of the average lane from one stored beat to the next.
    pub stored_toggles: Option<f64>,
}

impl<'a> Crossing<'a> {
    pub(super) fn new(
        scheme: &Scheme,
        profile: Option<&'a Profile>,
        sample: &Sample,
    ) -> Result<Self> {
        let wiring = profile.filter(|it| it.has_wiring()).map(|profile| Wiring {
            bits: scheme.bits(),
            sources: profile.sources(false),
        });
        let toggles = scheme
            .plan
            .width()
            .map(|_| stored_toggles(scheme, profile, sample));
        Ok(Self {
            wiring,
            stored_toggles: toggles.transpose()?,
        })
    }
}

fn stored_toggles(scheme: &Scheme, profile: Option<&Profile>, sample: &Sample) -> Result<f64> {
    let (mut codec, size) = (PackedCodec::new(scheme, profile)?, sample.beat_size());
    let (mut toggles, mut bytes) = (0u32, 0u32);
    for run in sample.runs() {
        let mut stored = heap::collect(run[..run.len() / size * size].iter().copied())?;
        codec.restart();
        codec.encode(&mut stored)?;
        for (before, after) in stored.iter().zip(stored.iter().skip(size)) {
            toggles += (before ^ after).count_ones();
            bytes += 1;
        }
    }
    Ok(f64::from(toggles) / f64::from(bytes.max(1)) * f64::from(scheme.bits()) / 8.0)
}
