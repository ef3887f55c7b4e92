//! Running candidates on some of a capture's beats.

use super::Search;
use super::candidates::Candidate;
use super::choose::Score;
use crate::compare::{AddressPer, Comparison, Report, SchemeReport};
use crate::cost::{Flow, Sample};
use crate::recommend::capture::Capture;
use crate::recommend::capture::split::Stretches;
use crate::recommend::parallel::cores;
use crate::trace::TraceResult;

/// What a run is for, which sets how closely it prices the interface.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Round {
    Screen,
    First,
    Final,
}

pub(super) struct Scorer<'a> {
    pub search: &'a Search,
    pub capture: &'a Capture,
    /// What the whole capture asks of the ends.
    pub flow: Flow,
    /// The reasons to doubt it, which a part of it cannot tell.
    pub warnings: Vec<String>,
}

impl<'a> Scorer<'a> {
    pub(super) fn new(search: &'a Search, capture: &'a Capture) -> TraceResult<Self> {
        let mut comparison = comparison(search, capture, 0)?;
        capture.replay(&(0..capture.len()).into(), &mut comparison)?;
        Ok(Self {
            search,
            capture,
            warnings: comparison.figures()?.warnings,
            flow: comparison.flow(),
        })
    }

    /// Runs the candidates from rest over the stretches, one after another.
    pub(super) fn score<'b>(
        &self,
        candidates: impl IntoIterator<Item = &'b Candidate>,
        stretches: &Stretches,
        round: Round,
    ) -> TraceResult<Report> {
        let (stretches_priced, threads) = match round {
            Round::Screen => (Sample::STRETCHES / 16, 1),
            Round::First => (Sample::STRETCHES / 2, 1),
            Round::Final => (Sample::STRETCHES, cores()),
        };
        let mut comparison = comparison(self.search, self.capture, stretches_priced)?;
        comparison.set_threads(threads);
        comparison.serve_a_search(self.flow);
        // The address lines cost the same under every candidate, so only the answer needs them.
        if let (Some((scheme, profile)), Round::Final) = (&self.capture.address_lines, round) {
            comparison.set_address(scheme, profile.as_ref(), AddressPer::default())?;
        }
        for Candidate { scheme, profile } in candidates {
            comparison.add(scheme, profile.as_ref())?;
        }
        self.capture.replay(stretches, &mut comparison)?;
        Ok(comparison.figures()?)
    }
}

/// A comparison with no scheme yet, which prices codecs on at most so many `stretches`.
pub(super) fn comparison(
    search: &Search,
    capture: &Capture,
    stretches: usize,
) -> TraceResult<Comparison> {
    let mut comparison = Comparison::new(capture.width(), search.within.bus)?;
    comparison.set_ends(search.within.ends, stretches)?;
    comparison.set_bit_order(capture.order)?;
    comparison.set_line(capture.line);
    Ok(comparison)
}

pub(super) fn pick<T: Clone>(items: &[T], indices: &[usize]) -> Vec<T> {
    indices.iter().map(|&index| items[index].clone()).collect()
}

pub(super) fn scores<'a>(candidates: &[Candidate], rows: &'a [SchemeReport]) -> Vec<Score<'a>> {
    let pairs = candidates.iter().zip(rows);
    pairs
        .map(|(candidate, row)| Score::new(&candidate.scheme, row))
        .collect()
}
