//! New tables for a scheme: for other traffic, or to see how far its profile travels.

use std::ops::Range;

use super::Search;
use super::candidates::Candidate;
use super::scoring::{Round, Scorer};
use super::suggested::trained;
use crate::cost::LOADABLE_BITS;
use crate::error::Result;
use crate::recommend::capture::split::{Split, Stretches};
use crate::recommend::train::stored::Lines;
use crate::recommend::train::{Effort, lean, levels_cost};
use crate::scheme::{MAX_PROFILE_BITS, Profile, Scheme};
use crate::trace::{TraceError, TraceResult};

impl Search {
    /// Leaves only the tables of `scheme` to be found. Any earlier ones are shown beside them.
    pub(crate) fn for_tables(
        mut self,
        (scheme, profile): (Scheme, Option<Profile<'static>>),
    ) -> TraceResult<Self> {
        let old = Candidate { scheme, profile };
        if let Some(obstacle) = self.obstacle(&old) {
            return Err(TraceError::new(format!("{} {obstacle}", old.scheme)));
        }
        self.ruled_out.append(&mut self.given);
        self.ruled_out.retain(|other| other.scheme != old.scheme);
        self.given
            .extend(old.profile.is_some().then(|| old.clone()));
        self.retrained = Some(old);
        Ok(self)
    }

    /// Why a scheme cannot have new tables on this bus, and the way out.
    fn obstacle(&self, Candidate { scheme, profile }: &Candidate) -> Option<String> {
        let (ends, width) = (self.within.ends, self.within.width);
        let has_wiring = profile.as_ref().is_some_and(Profile::has_wiring);
        Some(if scheme.bits() > MAX_PROFILE_BITS {
            format!("can have no tables, as its lanes have more than {MAX_PROFILE_BITS} bits")
        } else if !ends.allow(scheme) {
            "is a scheme that the memory cannot store; name the far end's codec with --far-end"
                .into()
        } else if let Some(own) = scheme.plan.width().filter(|&own| own != width) {
            format!(
                "is for a bus of {own} wires, and this one has {width}; name its bus again, as in --bus qspi --read-only, or give --width {own}"
            )
        } else if scheme.plan.is_stored && !ends.has_memory() {
            "is for a memory; name its --bus, or give --read-only or --line".into()
        } else if scheme.plan.is_stored
            && scheme.plan.width().is_none()
            && !levels_cost(&self.within.bus.prices())
        {
            "is for a bus whose levels cost energy, and on this one only edges do; name its bus again, as in --bus lpddr4".into()
        } else if ends.is_loadable() && (scheme.bits() != LOADABLE_BITS || has_wiring) {
            "has tables that cannot be loaded, as that takes lanes of 4 bits and no wiring; leave out --loadable".into()
        } else {
            return None;
        })
    }
}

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
