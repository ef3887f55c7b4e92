//! The terms of a search.

use super::candidates::{self, Candidate};
use super::choose::Yardstick;
use super::limits::Limits;
use crate::compare::baselines;
use crate::cost::Ends;
use crate::meter::Bus;
use crate::scheme::{Profile, Scheme};
use crate::trace::TraceResult;

/// The schemes to try on a bus, known before any beat is read.
pub(crate) struct Contest {
    pub(super) bus: Bus,
    pub(super) ends: Ends,
    pub(super) limits: Limits,
    /// The baselines and the named schemes that are within the limits. They are always shown.
    pub(super) given: Vec<Candidate>,
    /// Those that are outside the limits, and are shown apart.
    pub(super) ruled_out: Vec<Candidate>,
    /// The other schemes within the limits.
    pub(super) others: Vec<Scheme>,
    pub(super) baselines: Vec<Scheme>,
}

impl Contest {
    /// Refuses limits that no scheme meets. The far end must be able to take each `named` scheme.
    pub(crate) fn new(
        width: u32,
        bus: Bus,
        ends: Ends,
        limits: &Limits,
        named: Vec<(Scheme, Option<Profile<'static>>)>,
    ) -> TraceResult<Self> {
        let mut baselines = baselines(width, &bus)?;
        baselines.retain(|scheme| ends.allow(scheme));
        let mut shown: Vec<Candidate> = baselines.iter().cloned().map(Into::into).collect();
        for (scheme, profile) in named {
            if shown.iter().all(|shown| shown.scheme != scheme) {
                shown.push(Candidate { scheme, profile });
            }
        }
        let mut untrained = candidates::untrained(width, limits, &bus);
        untrained.retain(|scheme| ends.allow(scheme));
        let mut others = untrained.clone();
        others.retain(|scheme| {
            limits.allow(scheme) && shown.iter().all(|shown| shown.scheme != *scheme)
        });
        let (given, ruled_out): (Vec<_>, _) = shown
            .into_iter()
            .partition(|candidate| limits.allow(&candidate.scheme));
        if given.is_empty() && others.is_empty() {
            return Err(limits.out_of_reach(width, &untrained));
        }
        Ok(Self {
            bus,
            ends,
            limits: *limits,
            given,
            ruled_out,
            others,
            baselines,
        })
    }

    /// What the schemes are ranked by.
    pub(super) fn yardstick(&self) -> Yardstick {
        match self.ends.is_priced() {
            true => Yardstick::Net,
            false => Yardstick::Wires,
        }
    }
}
