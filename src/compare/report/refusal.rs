//! Why some traffic cannot use a `stored` scheme, and the way out.

use super::figures::Percent;
use crate::compare::accounts::{TRANSFERS_A_PARTIAL, Trial};
use crate::compare::{BitOrder, Comparison};
use crate::error::Result;
use crate::heap;
use crate::scheme::Scheme;

impl Comparison {
    /// The first of its schemes that the traffic so far rules out, in sentences.
    #[cfg(feature = "tools")]
    pub(crate) fn first_refusal(&mut self) -> Result<Option<String>> {
        self.with_trials(|this, trials| {
            let mut refusals = trials.iter().filter_map(|it| this.refusal(it).transpose());
            refusals.next().transpose()
        })
    }

    /// A warning, if `scheme` is for a memory with another number of wires.
    pub(super) fn misfit(&self, scheme: &Scheme) -> Option<Result<String>> {
        let (own, width) = (scheme.plan.width()?, self.width);
        (own != width).then(|| {
            heap::string(format_args!(
                "{scheme} saves toggles on a bus of {own} wires, and this one has {width}."
            ))
        })
    }

    pub(super) fn refusal(&self, trial: &Trial) -> Result<Option<String>> {
        let Some(storage) = trial.storage.as_ref().filter(|_| !self.is_part) else {
            return Ok(None);
        };
        let (scheme, partial) = (&trial.named, &storage.partial);
        let (line, beat_size) = (scheme.plan.line_bytes(), self.width.div_ceil(8));
        let splits_bytes = self.width < 8 && scheme.plan.width().is_some_and(|width| width < 8);
        let is_placed = match self.pricing.holds_lanes {
            true => line == 1,
            false => line <= beat_size || self.line.is_some(),
        };
        let text = if splits_bytes && self.bit_order == BitOrder::LsbFirst {
            heap::string(format_args!(
                "{scheme} is for a bus that sends each byte's highest bits first, and this one sends the lowest. If the memory is serial, set the bit order to msb-first."
            ))
        } else if let Some(own) = self.line.filter(|&own| line > own.max(beat_size)) {
            heap::string(format_args!(
                "{scheme} has lines of {line} bytes, and the memory is read in lines of {own}. Shorten the scheme's, or give --line {line}."
            ))
        } else if self.has_captured_beats && partial.transfers == 0 && !is_placed {
            heap::string(format_args!(
                "{scheme} needs whole lines, and these beats come with no transfers that would show them. Give transfers, or --line {line} if the beats are whole lines from the first on."
            ))
        } else if partial.are_too_many() {
            let share = Percent(100.0 * partial.count as f64 / partial.transfers as f64);
            heap::string(format_args!(
                "{scheme} needs writes of whole lines of {line} bytes and reads that begin at one, but {share} of the transfers are not, where {}% may be. Put a cache with such lines before the memory, or shorten the scheme's.",
                100 / TRANSFERS_A_PARTIAL
            ))
        } else {
            return Ok(None);
        };
        text.map(Some)
    }
}
