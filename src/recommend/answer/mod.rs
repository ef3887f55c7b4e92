//! What the search found, as data. The other files here put it in words.

mod commands;
mod screen;
mod verdict;

use std::path::PathBuf;

use serde::Serialize;

use super::search::candidates::Candidate;
use super::search::rounds::{Basis, Outcome};
use super::search::standing::Standing;
use super::search::{Search, memory};
use crate::compare::{Report, SchemeReport};
use crate::cost::{Ends, Flow};
use crate::error::Result;
use crate::scheme::{Profile, Scheme};
use crate::trace::Description;

/// The scheme to use on some traces, and the report of the beats that were scored.
///
/// It prints with every table and note, and [`Recommendation::brief`] on one screen. It serialises
/// as the JSON of `lpbus recommend`.
#[derive(Serialize)]
pub struct Recommendation {
    /// That of the first trace.
    source: Description,
    /// Holds the schemes within the limits.
    #[serde(flatten)]
    report: Report,
    /// The yardsticks and the named schemes outside the limits.
    ruled_out: Vec<SchemeReport>,
    recommendation: Pick,
    traces: Vec<OnTrace>,
    #[serde(skip)]
    best: Candidate,
    #[serde(skip)]
    ends: Ends,
    #[serde(skip)]
    flow: Flow,
    /// The scheme as it was, if only its tables were sought.
    #[serde(skip)]
    retrained: Option<String>,
    /// Where the best scheme's profile was saved, for the commands to name.
    #[serde(skip)]
    pub(crate) profile_file: Option<PathBuf>,
}

#[derive(Serialize)]
struct Pick {
    scheme: String,
    /// What it remembers, and what a bad word then costs.
    memory: String,
    training_beats: usize,
    schemes_tried: usize,
    scored_on: Basis,
    /// The value of `rtl --interface` that was priced, if a circuit is to be built.
    interface: Option<&'static str>,
    added_clocks: u32,
    /// The best scheme that has no profile.
    untrained: Option<String>,
}

/// The scheme to use, on the whole of one trace.
#[derive(Serialize)]
struct OnTrace {
    source: Description,
    #[serde(flatten)]
    standing: Standing,
}

impl Recommendation {
    pub(super) fn new(
        outcome: Outcome,
        search: &Search,
        flow: Flow,
        sources: Vec<Description>,
    ) -> Result<Self> {
        let (ends, best) = (search.within.ends, outcome.best);
        let circuit = ends
            .build(&best.scheme, flow)
            .filter(|it| it.added_clocks > 0);
        let is_adapted = outcome
            .report
            .schemes
            .iter()
            .any(|row| row.needs_adapter && row.scheme == best.scheme.to_string());
        let interface = circuit.as_ref().map(|it| match (is_adapted, it.is_duplex) {
            (true, _) => "axi",
            (_, true) => "duplex",
            _ => "plain",
        });
        let mut rows = outcome.report.schemes.iter();
        let untrained = match best.profile {
            Some(_) => (rows.find(|row| !row.has_profile())).map(|row| row.scheme.clone()),
            None => Some(best.scheme.to_string()),
        };
        let traces = sources.iter().cloned().zip(outcome.standings);
        let mut this = Self {
            source: sources[0].clone(),
            report: outcome.report,
            ruled_out: outcome.ruled_out,
            recommendation: Pick {
                scheme: best.scheme.to_string(),
                memory: memory::consequence(&best.scheme),
                training_beats: outcome.training_beats,
                schemes_tried: outcome.schemes_tried,
                scored_on: outcome.basis,
                interface,
                added_clocks: circuit.map_or(0, |it| it.added_clocks),
                untrained,
            },
            traces: Vec::from_iter(traces.map(|(source, standing)| OnTrace { source, standing })),
            best,
            ends,
            flow,
            retrained: search.retrained.as_ref().map(|old| old.scheme.to_string()),
            profile_file: None,
        };
        this.report.is_second_half = outcome.basis == Basis::SecondHalf;
        this.report.warn_of_parks()?;
        this.report.summary = this.verdict(
            outcome.held_out_beats,
            outcome.unproved,
            &outcome.first_to_pay,
        ) + ends.left_out();
        Ok(this)
    }

    /// The scheme to use.
    pub fn scheme(&self) -> &Scheme {
        &self.best.scheme
    }

    /// The profile that it names, if it does.
    pub fn profile(&self) -> Option<&Profile<'static>> {
        self.best.profile.as_ref()
    }

    /// The schemes within the limits that earned a place, cheapest first. Its `summary` is the verdict.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// How each trace was read.
    pub fn sources(&self) -> impl Iterator<Item = &Description> {
        self.traces.iter().map(|trace| &trace.source)
    }

    /// The report with the rows that are outside the limits too, and so with the baseline's.
    fn whole_report(&self) -> Report {
        let mut report = self.report.clone();
        report.schemes.extend(self.ruled_out.iter().cloned());
        report
    }
}
