//! New tables for a scheme: for other traffic, or to see how far its profile travels.

use std::ops::Range;

use super::candidates::Candidate;
use super::scoring::{Round, Scorer};
use super::suggested::trained;
use crate::error::Result;
use crate::recommend::capture::split::{Split, Stretches};
use crate::recommend::train::stored::Lines;
use crate::recommend::train::{Effort, lean};
use crate::trace::TraceResult;

impl Scorer<'_> {
    /// The scheme of `old`, and its wiring, with each set of tables that the `training` beats suggest.
    pub(super) fn retrained(
        &self,
        old: &Candidate,
        training: &Stretches,
    ) -> Result<Vec<Candidate>> {
        let (capture, within, scheme) = (self.capture, &self.search.within, &old.scheme);
        if scheme.plan.is_stored {
            let lines = Lines::new(capture, training, &within.bus);
            return Ok(vec![lines.with_new_tables(old)?]);
        }
        let mut field = trained(
            [scheme].into_iter(),
            capture,
            training,
            &within.bus,
            Effort::Full,
        )?;
        if within.ends.prices_logic() && lean::can_retrain(scheme) {
            let start = &field[field.len() - 1];
            field.push(lean::retrain(start, within, self.flow, capture, training)?);
        }
        Ok(field)
    }

    /// `best` with the profile that it would have had from all the traces but `unseen`.
    pub(super) fn trained_without(
        &self,
        best: &Candidate,
        unseen: &Range<usize>,
    ) -> TraceResult<Candidate> {
        let Split { training, held_out } = Split::alternate(self.capture, Some(unseen));
        let mut field = self.retrained(best, &training)?;
        let rows = self.each(&field, &held_out, Round::First)?;
        let joules = |index: &usize| rows[*index].interface.scheme_joules();
        let cheapest = (0..rows.len()).min_by(|a, b| joules(a).total_cmp(&joules(b)));
        Ok(field.swap_remove(cheapest.unwrap_or(0)))
    }
}
