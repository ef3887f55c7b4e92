//! A recommendation as text: on one screen, or with every table and note.

use std::fmt::{self, Display, Formatter, Write};

use super::commands::Commands;
use super::{OnTrace, Pick, Recommendation};
use crate::compare::{Report, wrap};
use crate::recommend::search::memory::{self, Remembered};
use crate::recommend::search::rounds::Basis;
use crate::trace::Description;

const SCREEN_LINES: usize = 40;
/// The rows of a table on that screen, if there is room; and those that it has regardless.
const MOST_ROWS: usize = 8;
const FEWEST_ROWS: usize = 3;

impl Recommendation {
    /// One table, the verdict and the commands that build it, in at most 40 lines.
    pub fn brief(&self) -> impl Display {
        let mut text = String::new();
        for rows in (FEWEST_ROWS - 1..=MOST_ROWS).rev() {
            text.clear();
            // A string takes any text.
            let _ = self.screen(rows, &mut text);
            if text.lines().count() <= SCREEN_LINES {
                break;
            }
        }
        text
    }

    /// With fewer than the fewest `rows`, the account of the reading gives way too.
    fn screen(&self, rows: usize, out: &mut String) -> fmt::Result {
        match rows < FEWEST_ROWS {
            true => writeln!(out, "Read as {}; --verbose says how.", self.source.format)?,
            false => write!(out, "{}", self.source)?,
        }
        let rows = rows.max(FEWEST_ROWS);
        writeln!(out, "\n{}", self.first_rows(rows).brief())?;
        self.each_trace(rows, out)?;
        write!(out, "{}", Commands(self))
    }

    /// The rows that the verdict speaks of, and the cheapest of the others.
    fn first_rows(&self, most: usize) -> Report {
        let (mut report, pick) = (self.whole_report(), &self.recommendation);
        let wanted = [
            Some(&pick.scheme),
            Some(&self.report.baseline),
            pick.untrained.as_ref(),
        ];
        let is_wanted = |name: &String| wanted.contains(&Some(name));
        let mut room = most
            - report
                .schemes
                .iter()
                .filter(|row| is_wanted(&row.scheme))
                .count();
        let is_within = |name: &String| self.ruled_out.iter().all(|row| row.scheme != *name);
        report.schemes.retain(|row| {
            // A row outside the limits would seem to be an answer, unless it is marked.
            let fits = room > 0 && (is_within(&row.scheme) || !row.is_usable());
            room -= usize::from(fits && !is_wanted(&row.scheme));
            fits || is_wanted(&row.scheme)
        });
        report
    }

    /// The scheme to use on each of several traces; if they are over `most`, on its worst.
    fn each_trace(&self, most: usize, out: &mut impl Write) -> fmt::Result {
        if self.traces.len() == 1 {
            return Ok(());
        }
        let unseen = |trace: &OnTrace| trace.standing.unseen_vs_baseline.unwrap_or_default();
        let (mut traces, mut which) = (Vec::from_iter(&self.traces), "each trace".into());
        if traces.len() > most {
            traces.sort_by(|a, b| unseen(b).total_cmp(&unseen(a)));
            which = format!("the worst {most} of {} traces", traces.len());
            traces.truncate(most);
        }
        let (baseline, has_profile) = (self.report.baseline_name(), self.profile().is_some());
        let second = if has_profile {
            ", and with its profile trained on the others only"
        } else {
            ""
        };
        writeln!(out, "Its energy over {baseline}'s on {which}{second}:")?;
        for trace @ OnTrace {
            source: Description { file, .. },
            standing,
        } in traces
        {
            write!(out, " {:6.3}", standing.vs_baseline)?;
            if has_profile {
                write!(out, " {:6.3}", unseen(trace))?;
            }
            writeln!(out, "  {file} ({} beats)", standing.beats)?;
        }
        writeln!(out)
    }

    /// Which beats trained, and which the figures are for.
    fn method(&self) -> String {
        let Pick {
            training_beats: beats,
            schemes_tried: tried,
            scored_on,
            ..
        } = self.recommendation;
        let (reason, whole) = match self.traces.len() {
            1 => ("The trace's halves differ. Trained", "it"),
            _ => ("Trained", "the traces"),
        };
        let method = match scored_on {
            Basis::SecondHalf => format!(
                "Trained on the first {beats} beats, and scored {tried} schemes on the rest. On the \
                 whole trace the answer uses {:.3} of {}'s energy.",
                self.traces[0].standing.vs_baseline,
                self.report.baseline_name(),
            ),
            Basis::Whole if self.ends.is_read_only() => format!(
                "The image is only read, so all of it trained, and {tried} schemes were scored on it."
            ),
            Basis::Whole => format!(
                "{reason} on {beats} beats from all over {whole}, and tested {tried} schemes on \
                 others. The figures are for all the beats."
            ),
        };
        method
            + " Shown are the baselines, any that were named, and the schemes that clearly beat every simpler one."
    }
}

/// What each kind of scheme in the table remembers.
fn memory_notes(report: &Report, out: &mut Formatter) -> fmt::Result {
    let schemes = report
        .schemes
        .iter()
        .filter_map(|row| row.scheme.parse().ok());
    let mut notes: Vec<((Remembered, String), Vec<String>)> = Vec::new();
    for scheme in schemes {
        let kind = (Remembered::of(&scheme), memory::consequence(&scheme));
        let cause = memory::cause(&scheme);
        match notes.iter_mut().find(|note| note.0 == kind) {
            Some((_, causes)) if causes.contains(&cause) => {}
            Some((_, causes)) => causes.push(cause),
            None => notes.push((kind, vec![cause])),
        }
    }
    notes.sort();
    notes.iter().try_for_each(|((_, consequence), causes)| {
        wrap(out, &format!("{}: {consequence}", causes.join(", ")))
    })
}

impl Display for Recommendation {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        (self.sources()).try_for_each(|source| writeln!(out, "{source}"))?;
        wrap(out, &self.method())?;
        let ruled_out: Vec<&str> = self.ruled_out.iter().map(|row| &*row.scheme).collect();
        if !ruled_out.is_empty() {
            wrap(
                out,
                &format!("Outside the limits, and so last: {}.", ruled_out.join("; ")),
            )?;
        }
        let report = self.whole_report();
        memory_notes(&report, out)?;
        writeln!(out, "\n{report}")?;
        self.each_trace(usize::MAX, out)?;
        Commands(self).fmt(out)
    }
}
