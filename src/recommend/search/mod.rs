//! The terms of a search, and the rounds in which its candidates are run.

pub(crate) mod candidates;
pub(crate) mod choose;
mod first_rounds;
pub(crate) mod limits;
pub(crate) mod memory;
mod retrain;
pub(crate) mod rounds;
mod scoring;
pub(crate) mod standing;
mod suggested;

use super::answer::Recommendation;
use super::capture::{Capture, split};
use crate::compare::{BitOrder, baseline, carries_bytes, yardsticks};
use crate::cost::{Ends, LOADABLE_BITS};
use crate::meter::Bus;
use crate::scheme::{MAX_PROFILE_BITS, Profile, Scheme};
use crate::trace::{Description, TraceError, TraceResult};
use candidates::Candidate;
use limits::{Constraints, Limits};
use scoring::Scorer;

/// Fewer lines than this cannot be split into some that train and others that judge.
const FEWEST_LINES: usize = 16;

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

    /// Leaves only the tables of `scheme` to be found. Any earlier ones are shown beside them.
    pub(crate) fn for_tables(
        mut self,
        (scheme, profile): (Scheme, Option<Profile<'static>>),
    ) -> TraceResult<Self> {
        if scheme.bits() > MAX_PROFILE_BITS {
            return Err(TraceError::new(format!(
                "{scheme} can have no tables, as its lanes have more than {MAX_PROFILE_BITS} bits"
            )));
        }
        if !self.within.ends.allow(&scheme) {
            let advice = "name the codec at the far end with --far-end";
            return Err(TraceError::new(format!(
                "the memory cannot store {scheme}; {advice}"
            )));
        }
        if let Some(own) = scheme.plan.width().filter(|&own| own != self.within.width) {
            return Err(TraceError::new(format!(
                "{scheme} is for a bus of {own} wires, and this one has {}; name its bus again, as in --bus qspi --read-only, or give --width {own}",
                self.within.width
            )));
        }
        if scheme.plan.is_stored && !self.within.ends.has_memory() {
            let advice = "name its --bus, or give --read-only or --line";
            return Err(TraceError::new(format!(
                "{scheme} is for a memory; {advice}"
            )));
        }
        let has_wiring = profile.as_ref().is_some_and(Profile::has_wiring);
        if self.within.ends.is_loadable() && (scheme.bits() != LOADABLE_BITS || has_wiring) {
            return Err(TraceError::new(format!(
                "the tables of {scheme} cannot be loaded, as that takes lanes of 4 bits and no wiring; leave out --loadable"
            )));
        }
        let old = Candidate { scheme, profile };
        self.ruled_out.append(&mut self.given);
        self.ruled_out.retain(|other| other.scheme != old.scheme);
        self.given
            .extend(old.profile.is_some().then(|| old.clone()));
        self.retrained = Some(old);
        Ok(self)
    }

    /// Refuses a named scheme whose lines the traffic does not suit, and finds the lines to work in.
    fn fit_lines(&mut self, capture: &mut Capture) -> TraceResult<()> {
        let named = self
            .given
            .iter()
            .chain(&self.ruled_out)
            .chain(&self.retrained);
        let named = Vec::from_iter(named.filter(|it| it.scheme.plan.is_stored));
        if !named.is_empty() {
            let mut comparison = scoring::comparison(self, capture, 0)?;
            for Candidate { scheme, profile } in named {
                comparison.add(scheme, profile.as_ref())?;
            }
            capture.replay(&(0..capture.len()).into(), &mut comparison)?;
            (comparison.first_refusal()?).map_or(Ok(()), |it| Err(TraceError::new(it)))?;
        }
        let (width, ends) = (capture.width(), self.within.ends);
        let is_in_order =
            carries_bytes(width) && (width >= 8 || capture.order == BitOrder::MsbFirst);
        let line = match &self.retrained {
            Some(old) => old.scheme.line(),
            None if ends.has_memory() && is_in_order => capture.longest_line().filter(|&line| {
                ends.is_read_only()
                    || capture.len() * width as usize >= 8 * FEWEST_LINES * line as usize
            }),
            None => None,
        };
        self.tries_stored = line.is_some();
        line.into_iter()
            .for_each(|line| capture.keep_to_lines(line));
        Ok(())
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
        self.fit_lines(&mut capture)?;
        let scorer = Scorer::new(&self, &capture)?;
        let needs_whole = self.within.ends.is_read_only() || capture.traces().count() > 1;
        let by_halves = match needs_whole || split::halves_differ(&capture) {
            true => None,
            false => scorer.by_halves()?,
        };
        let mut outcome = by_halves.map_or_else(|| scorer.on_the_whole(), Ok)?;
        outcome.report.warnings = scorer.warnings;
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
