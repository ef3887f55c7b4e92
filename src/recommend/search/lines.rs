//! The lines in which a search for `stored` works.

use super::Search;
use super::scoring::comparison;
use crate::compare::{BitOrder, carries_bytes};
use crate::recommend::capture::Capture;
use crate::trace::{TraceError, TraceResult};

/// Fewer lines than this cannot be split into some that train and others that judge.
const FEWEST_LINES: usize = 16;

impl Search {
    /// Refuses a named scheme whose lines the traffic does not suit.
    pub(super) fn check_named_lines(&self, capture: &Capture) -> TraceResult<()> {
        let named = (self.given.iter().chain(&self.ruled_out)).chain(&self.retrained);
        let mut comparison = comparison(self, capture, 0)?;
        let mut stored = named.filter(|it| it.scheme.plan.is_stored).peekable();
        if stored.peek().is_none() {
            return Ok(());
        }
        stored.try_for_each(|it| comparison.add(&it.scheme, it.profile.as_ref()))?;
        capture.replay(&(0..capture.len()).into(), &mut comparison)?;
        (comparison.first_refusal()?).map_or(Ok(()), |it| Err(TraceError::new(it)))
    }

    /// The bytes of a line, if `stored` is to be trained.
    pub(super) fn line(&self, capture: &Capture) -> Option<u32> {
        if let Some(old) = &self.retrained {
            return old.scheme.line();
        }
        let (width, ends) = (capture.width(), self.within.ends);
        let is_in_order = width >= 8 || capture.order == BitOrder::MsbFirst;
        (ends.has_memory() && carries_bytes(width) && is_in_order).then_some(())?;
        let lines = |line: u32| capture.len() * width as usize / 8 / line as usize;
        let line = capture.longest_line()?;
        (ends.is_read_only() || lines(line) >= FEWEST_LINES).then_some(line)
    }
}
