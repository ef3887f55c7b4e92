//! The rounds of the search: a first round, a final, and a check on the whole of each trace.

use std::ops::Range;

use super::candidates::Candidate;
use super::choose::{self, WORTHWHILE};
use super::first_rounds::FirstRounds;
use super::scoring::{Round, Scorer, pick, scores};
use super::standing::Standing;
use crate::compare::{Report, SchemeReport};
use crate::recommend::capture::split::{Split, Stretches};
use crate::trace::TraceResult;

/// How many schemes reach the final just for being cheapest on the sample.
const FRONT_RUNNERS: usize = 6;
/// The second half stands for a trace if its figure flatters the winner by less than this.
const MOST_FLATTERY: f64 = 1.1;

/// The beats that the figures are for.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Basis {
    SecondHalf,
    Whole,
}

/// What the search found.
pub(crate) struct Outcome {
    /// Holds the schemes worth a row, the cheapest first.
    pub report: Report,
    pub ruled_out: Vec<SchemeReport>,
    pub best: Candidate,
    /// The best scheme on the whole of each trace.
    pub standings: Vec<Standing>,
    pub basis: Basis,
    pub training_beats: usize,
    pub held_out_beats: usize,
    pub schemes_tried: usize,
    /// The least energy of any scheme on the held-out beats, over that of the best.
    pub unproved: f64,
    /// If the best is the baseline: a sentence on the scheme that would be the first to pay.
    pub first_to_pay: String,
}

/// The finalists' results.
struct Final {
    report: Report,
    ruled_out: Vec<SchemeReport>,
}

impl Scorer<'_> {
    /// Trains on the first half and judges on the second. There is no outcome if that would mislead
    /// about the whole.
    pub(super) fn by_halves(&self) -> TraceResult<Option<Outcome>> {
        let (split, given) = (Split::halves(self.capture), self.search.given.len());
        let first = FirstRounds::run(self, &split)?;
        let sampled = first.scores();
        let mut chosen = choose::highlights(&sampled, &choose::frontier(&sampled, given), given);
        chosen.extend(choose::front_runners(&sampled, FRONT_RUNNERS));
        chosen.sort_unstable();
        chosen.dedup();
        let finalists = pick(&first.field, &chosen);
        let results = self.final_round(&finalists, &split.held_out)?;

        let scores = scores(&finalists, &results.report.schemes);
        let shown = choose::highlights(&scores, &choose::frontier(&scores, given), given);
        let is_not_beaten = |&index: &usize| !scores[shown[0]].clearly_beats(&scores[index]);
        let best = (self.search.baseline_index().filter(is_not_beaten)).unwrap_or(shown[0]);
        let whole = self.standings(&finalists[best..=best], 0..self.capture.len())?;
        let promise = self.standing(&results, best);
        if whole[0].loses_to_a_yardstick(0.0) || whole[0].is_dearer_than(&promise, MOST_FLATTERY) {
            return Ok(None);
        }
        Ok(Some(Outcome {
            first_to_pay: self.first_to_pay(&finalists[best], &first, &split.held_out)?,
            best: finalists[best].clone(),
            standings: whole,
            basis: Basis::SecondHalf,
            training_beats: split.training.beats(),
            held_out_beats: split.held_out.beats(),
            schemes_tried: first.schemes_tried,
            unproved: choose::least_over(&scores, best),
            report: results.showing(&shown),
            ruled_out: results.ruled_out,
        }))
    }

    /// Trains and judges on blocks in turn, and ranks those that earn a place by all the beats.
    pub(super) fn on_the_whole(&self) -> TraceResult<Outcome> {
        let given = self.search.given.len();
        let split = match self.search.within.ends.is_read_only() {
            true => Split::none(self.capture),
            false => Split::alternate(self.capture, None),
        };
        let first = FirstRounds::run(self, &split)?;
        let sampled = first.scores();
        let earners = choose::frontier(&sampled, given);
        let finalists = pick(&first.field, &earners);
        let whole = Stretches::from(0..self.capture.len());
        let results = self.final_round(&finalists, &whole)?;

        let scores = scores(&finalists, &results.report.schemes);
        let shown = choose::highlights(&scores, &Vec::from_iter(0..scores.len()), given);
        let mut answers = shown.clone();
        answers.retain(|&index| results.report.is_an_answer(&results.report.schemes[index]));
        let (place, standings) = match self.capture.traces().count() {
            1 => (0, vec![self.standing(&results, answers[0])]),
            _ => self.first_that_never_loses(&pick(&finalists, &answers))?,
        };
        let best = &finalists[answers[place]];
        Ok(Outcome {
            first_to_pay: self.first_to_pay(best, &first, &whole)?,
            best: best.clone(),
            standings,
            basis: Basis::Whole,
            training_beats: split.training.beats(),
            held_out_beats: split.held_out.beats(),
            schemes_tried: first.schemes_tried,
            unproved: match place {
                0 => choose::least_over(&sampled, earners[answers[0]]),
                _ => 1.0,
            },
            report: results.showing(&shown),
            ruled_out: results.ruled_out,
        })
    }

    /// The place of the first candidate that loses to no yardstick on any of several traces, or at
    /// least not to the baseline; and how it stands on each.
    fn first_that_never_loses(
        &self,
        candidates: &[Candidate],
    ) -> TraceResult<(usize, Vec<Standing>)> {
        let on_each = (self.capture.traces()).map(|trace| self.standings(candidates, trace));
        let on_each = on_each.collect::<TraceResult<Vec<_>>>()?;
        let first = |loses: fn(&Standing) -> bool| {
            (0..candidates.len()).find(|&place| !on_each.iter().any(|all| loses(&all[place])))
        };
        let place = first(|it| it.loses_to_the_baseline() || it.loses_to_a_yardstick(WORTHWHILE))
            .or(first(Standing::loses_to_the_baseline))
            .unwrap_or(0);
        let (best, mut standings) = (&candidates[place], Vec::new());
        for (trace, mut all) in self.capture.traces().zip(on_each) {
            let mut standing = all.swap_remove(place);
            standing.unseen_vs_baseline = Some(match best.profile {
                Some(_) => {
                    self.standings(&[self.trained_without(best, &trace)?], trace)?[0].vs_baseline
                }
                None => standing.vs_baseline,
            });
            standings.push(standing);
        }
        Ok((place, standings))
    }

    /// Where nothing pays, the table need not show the scheme that would be the first to.
    fn first_to_pay(
        &self,
        best: &Candidate,
        first: &FirstRounds,
        beats: &Stretches,
    ) -> TraceResult<String> {
        let is_wanted = best.scheme == self.search.baseline && self.search.within.ends.is_priced();
        let Some(rival) = first.first_to_pay.as_ref().filter(|_| is_wanted) else {
            return Ok(String::new());
        };
        let report = self.score([best, rival], beats, Round::Final)?;
        Ok(report.first_to_pay().to_string())
    }

    fn final_round(&self, finalists: &[Candidate], beats: &Stretches) -> TraceResult<Final> {
        let all = finalists.iter().chain(&self.search.ruled_out);
        let mut report = self.score(all, beats, Round::Final)?;
        let ruled_out = report.schemes.split_off(finalists.len());
        Ok(Final { report, ruled_out })
    }

    fn standing(&self, results: &Final, index: usize) -> Standing {
        let rows = results.report.schemes.iter().chain(&results.ruled_out);
        Standing::of(&results.report.schemes[index], rows, self.search)
    }

    /// How each candidate stands on the whole of a trace.
    fn standings(
        &self,
        candidates: &[Candidate],
        trace: Range<usize>,
    ) -> TraceResult<Vec<Standing>> {
        let yardsticks =
            Vec::from_iter(self.search.yardsticks.iter().cloned().map(Candidate::from));
        let rows = self
            .score(
                candidates.iter().chain(&yardsticks),
                &trace.into(),
                Round::Final,
            )?
            .schemes;
        let of_row = |row| Standing::of(row, rows.iter(), self.search);
        Ok(rows[..candidates.len()].iter().map(of_row).collect())
    }
}

impl Final {
    fn showing(&self, rows: &[usize]) -> Report {
        Report {
            schemes: pick(&self.report.schemes, rows),
            ..self.report.clone()
        }
    }
}
