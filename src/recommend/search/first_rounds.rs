//! The first rounds of the search, in which every scheme runs on a sample of the held-out beats.

use super::candidates::Candidate;
use super::choose::{self, Score};
use super::scoring::{Round, Scorer, pick, scores};
use super::suggested::{gather, trained};
use crate::compare::SchemeReport;
use crate::recommend::capture::split::{Split, Stretches};
use crate::recommend::parallel::in_parallel;
use crate::recommend::train::lean::{self, MOST_SWAPPED_BITS};
use crate::recommend::train::{Effort, has_drafts};
use crate::scheme::Scheme;
use crate::trace::TraceResult;

/// The most that every scheme is run on, and the most for those that are not clearly beaten there.
const SCREEN_BYTES: usize = 16 << 10;
const SAMPLE_BYTES: usize = 128 << 10;
/// A wide bus gets more than those bytes, in runs that are long beside the longest stride.
const FEWEST_BEATS: usize = 512;
const SHORTEST_RUN: usize = 128;
/// So many drafts are trained in full, if the leader uses at least this share of their energy.
const FINISHED: usize = 2;
const WITHIN_REACH: f64 = 0.75;
/// So many schemes with narrow lanes, and with wide ones, get tables that mind their logic.
const NARROW_RETRAINED: usize = 3;
const WIDE_RETRAINED: usize = 1;

/// The schemes that are still in the running, the given ones first, and what each cost.
pub(super) struct FirstRounds {
    pub field: Vec<Candidate>,
    pub rows: Vec<SchemeReport>,
    pub schemes_tried: usize,
    /// Of the schemes that clearly beat the baseline on the wires, the one that pays from the least load.
    pub first_to_pay: Option<Candidate>,
}

impl FirstRounds {
    pub(super) fn run(scorer: &Scorer, split: &Split) -> TraceResult<Self> {
        let (search, capture) = (scorer.search, scorer.capture);
        let all = match &search.retrained {
            Some(old) => [&search.given[..], &scorer.retrained(old, &split.training)?].concat(),
            None => gather(search, capture, &split.training)?,
        };
        let rows = scorer.each(&all, &split.held_out, Round::Screen)?;
        let net = scores(&all, &rows);
        let gross = Vec::from_iter(net.iter().map(Score::on_the_wires));

        let left = choose::unbeaten(&net, search.given.len());
        let mut field = pick(&all, &left);
        let drafts = worth_finishing(&all, &net);
        let drafts = drafts.iter().map(|&index| &all[index].scheme);
        let (training, within) = (&split.training, &search.within);
        let mut more = trained(drafts, capture, training, &within.bus, Effort::Full)?;
        if within.ends.prices_logic() {
            for index in worth_retraining(&all, &gross, &net) {
                more.push(lean::retrain(
                    &all[index],
                    within,
                    scorer.flow,
                    capture,
                    training,
                )?);
            }
        }
        for candidate in more {
            if field.iter().all(|other| other.scheme != candidate.scheme) {
                field.push(candidate);
            }
        }
        let first_to_pay =
            (search.baseline_index()).and_then(|index| choose::first_to_pay(&gross, &gross[index]));
        Ok(Self {
            rows: scorer.each(&field, &split.held_out, Round::First)?,
            schemes_tried: all.len() + field.len() - left.len(),
            first_to_pay: first_to_pay.map(|index| all[index].clone()),
            field,
        })
    }

    pub(super) fn scores(&self) -> Vec<Score<'_>> {
        scores(&self.field, &self.rows)
    }
}

impl Scorer<'_> {
    /// Runs each candidate by itself, on as much of the `beats` as the round takes.
    pub(super) fn each(
        &self,
        field: &[Candidate],
        beats: &Stretches,
        round: Round,
    ) -> TraceResult<Vec<SchemeReport>> {
        let (bytes, shortest) = match round {
            Round::Screen => (SCREEN_BYTES, SHORTEST_RUN),
            Round::First | Round::Final => (SAMPLE_BYTES, 0),
        };
        let sample = beats.thinned(
            (bytes / self.capture.beat_size()).max(FEWEST_BEATS),
            shortest,
        );
        let row = |candidate| Ok(self.score([candidate], &sample, round)?.schemes.remove(0));
        in_parallel(&Vec::from_iter(field), |&candidate| row(candidate))
            .into_iter()
            .collect()
    }
}

/// The best schemes whose profiles are drafts, if a better profile could make them win.
fn worth_finishing(field: &[Candidate], scores: &[Score]) -> Vec<usize> {
    let mut drafts = best_trained(field, scores, FINISHED, has_drafts);
    drafts.retain(|&index| choose::least_over(scores, index) >= WITHIN_REACH);
    drafts
}

/// The trained schemes with the most to gain: narrow lanes that do best with their logic, and wide
/// lanes that do best on the wires, since little of their logic will be left.
fn worth_retraining(field: &[Candidate], gross: &[Score], net: &[Score]) -> Vec<usize> {
    let is_narrow = |it: &Scheme| lean::can_retrain(it) && it.bits() <= MOST_SWAPPED_BITS;
    let can_grow = |it: &Scheme| lean::can_retrain(it) && !is_narrow(it);
    let narrow = best_trained(field, net, NARROW_RETRAINED, is_narrow);
    [narrow, best_trained(field, gross, WIDE_RETRAINED, can_grow)].concat()
}

/// The `count` cheapest schemes of a kind that have a profile and differ in more than that.
fn best_trained(
    field: &[Candidate],
    scores: &[Score],
    count: usize,
    is_of_kind: impl Fn(&Scheme) -> bool,
) -> Vec<usize> {
    let is_trained = |it: &Candidate| it.profile.is_some() && is_of_kind(&it.scheme);
    let mut order = Vec::from_iter((0..field.len()).filter(|&index| is_trained(&field[index])));
    order.sort_by(|&a, &b| scores[a].joules().total_cmp(&scores[b].joules()));
    let plan = |index: usize| field[index].scheme.plan;
    let mut chosen: Vec<usize> = Vec::new();
    for index in order {
        if chosen.len() < count && chosen.iter().all(|&other| plan(other) != plan(index)) {
            chosen.push(index);
        }
    }
    chosen
}
