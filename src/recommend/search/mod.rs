//! The terms of a search, and the rounds in which its candidates are run.

pub(crate) mod candidates;
pub(crate) mod choose;
mod first_rounds;
pub(crate) mod limits;
mod lines;
pub(crate) mod memory;
mod retrain;
pub(crate) mod rounds;
mod scoring;
pub(crate) mod standing;
mod suggested;

use super::answer::Recommendation;
use super::capture::{Capture, split};
use crate::compare::{baseline, yardsticks};
use crate::cost::Ends;
use crate::meter::Bus;
use crate::scheme::{Profile, Scheme};
use crate::trace::{Description, TraceError, TraceResult};
use candidates::Candidate;
use limits::{Constraints, Limits};
use scoring::Scorer;

/// The schemes to try on a bus, known before any beat is read.
pub(crate) struct Search {
    pub within: Constraints,
    /// The yardsticks and the named schemes that are within the limits. They are always shown.
    given: Vec<Candidate>,
    /// Those that are outside the limits, and are shown apart.
    ruled_out: Vec<Candidate>,
    /// The other schemes within the limits.
    others: Vec<Scheme>,
    yardsticks: Vec<Scheme>,
    /// What the bus does today, which is one of the yardsticks.
    pub baseline: Scheme,
    /// Whether the far end is a memory, and the traffic is known to be whole lines.
    tries_stored: bool,
    /// The scheme, with any earlier profile, if the search is only for its tables.
    pub retrained: Option<Candidate>,
}

impl Search {
    /// Refuses limits that no scheme meets.
    pub(crate) fn new(
        width: u32,
        bus: Bus,
        ends: Ends,
        limits: Limits,
        named: Vec<(Scheme, Option<Profile<'static>>)>,
    ) -> TraceResult<Self> {
        let within = Constraints::new(limits, width, bus, ends);
        let mut yardsticks = yardsticks(width, &bus)?;
        yardsticks.retain(|scheme| within.ends.allow(scheme));
        let mut shown: Vec<Candidate> = yardsticks.iter().cloned().map(Into::into).collect();
        for (scheme, profile) in named {
            // The error has room only for the start of the scheme's name.
            let refusal = |error| TraceError::new(format!("{scheme}: {error}"));
            within.ends.check(&scheme).map_err(refusal)?;
            if shown.iter().all(|shown| shown.scheme != scheme) {
                shown.push(Candidate { scheme, profile });
            }
        }
        let untrained = candidates::untrained(width, &within);
        let mut others = untrained.clone();
        others.retain(|scheme| {
            within.allow(scheme) && shown.iter().all(|shown| shown.scheme != *scheme)
        });
        let (given, ruled_out): (Vec<_>, _) = shown
            .into_iter()
            .partition(|candidate| within.allow(&candidate.scheme));
        if given.is_empty() && others.is_empty() {
            return Err(within.out_of_reach(width, &untrained));
        }
        Ok(Self {
            within,
            given,
            ruled_out,
            others,
            yardsticks,
            baseline: baseline(width, &bus)?,
            tries_stored: false,
            retrained: None,
        })
    }

    /// `sources` says how each of the capture's traces was read.
    pub(crate) fn run(
        mut self,
        mut capture: Capture,
        sources: Vec<Description>,
    ) -> TraceResult<Recommendation> {
        let bus = &mut self.within.bus;
        *bus = bus.at_rate(capture.rate.unwrap_or(bus.rate()));
        capture.join_times(bus.rate())?;
        self.check_named_lines(&capture)?;
        if let Some(line) = self.line(&capture) {
            capture.keep_to_lines(line);
            self.tries_stored = true;
        }
        let scorer = Scorer::new(&self, &capture)?;
        let needs_whole = self.within.ends.is_read_only() || capture.traces().count() > 1;
        let by_halves = match needs_whole || split::halves_differ(&capture) {
            true => None,
            false => scorer.by_halves()?,
        };
        let mut outcome = by_halves.map_or_else(|| scorer.on_the_whole(), Ok)?;
        outcome.report.warnings.extend(scorer.warnings);
        let (best, rows) = (&outcome.best.scheme, &mut outcome.report.schemes);
        if let Some(row) = rows.iter_mut().find(|row| row.scheme == best.to_string()) {
            row.needs_adapter = best.plan.is_stored && capture.partial_lines(best).needs_adapter;
        }
        Ok(Recommendation::new(outcome, &self, scorer.flow, sources)?)
    }

    /// The baseline's place among the given schemes, unless it is outside the limits.
    fn baseline_index(&self) -> Option<usize> {
        (self.given.iter()).position(|given| given.scheme == self.baseline)
    }
}
