//! The sentences that say what to use, and how far to trust that.

use super::Recommendation;
use crate::compare::{Choice, Report, SchemeReport};
use crate::meter::Si;
use crate::recommend::search::choose::{FEWEST_WINDOWS, WORTHWHILE};

/// A saving that cannot be told from luck is mentioned if it leaves less than this share.
const WORTH_A_LONGER_TRACE: f64 = 0.8;
/// A profile travels if, on every trace, training on the others keeps this share of its saving.
const TRAVELS: f64 = 0.5;

impl Recommendation {
    /// `unproved` is the least energy of any scheme, over that of the best.
    pub(super) fn verdict(
        &self,
        held_out_beats: usize,
        unproved: f64,
        first_to_pay: &str,
    ) -> String {
        let (report, name) = (self.whole_report(), &self.recommendation.scheme);
        let row = report.schemes.iter().find(|row| row.scheme == *name);
        let Some(row) = row.filter(|_| held_out_beats >= FEWEST_WINDOWS) else {
            return format!(
                "Too few beats to tell schemes apart; give at least {}, and thousands for a \
                 profile. Until then, use {name}.",
                2 * FEWEST_WINDOWS,
            );
        };
        let luck = (unproved < WORTH_A_LONGER_TRACE).then(|| {
            format!("Another scheme used {unproved:.2} as much, but that may be luck; a longer trace would tell.")
        });
        let sentences = match *name == report.baseline {
            true => [Some(self.no_change(row) + first_to_pay), None, None],
            false => [
                Some(self.choice(&report, row)),
                self.on_the_whole(row),
                self.dependence(&report, row),
            ],
        };
        let doubts = [self.rebuilding(&report), self.passed_over(row), luck];
        Vec::from_iter(sentences.into_iter().chain(doubts).flatten()).join(" ")
    }

    fn no_change(&self, row: &SchemeReport) -> String {
        let traces = match self.traces.len() {
            1 => "this trace",
            _ => "every one of these traces",
        };
        format!(
            "Use {}, as the bus does today, at {}. No scheme within the limits clearly beats {} on {traces}.",
            row.scheme,
            Si(row.interface.total_watts, "W"),
            self.report.baseline_name(),
        )
    }

    fn choice(&self, report: &Report, row: &SchemeReport) -> String {
        let choice = Choice {
            report,
            row,
            scheme: self.scheme(),
            ends: self.ends,
            flow: self.flow,
        };
        let is_forced = (self.ruled_out.iter()).any(|row| row.scheme == report.baseline);
        match is_forced && self.retrained.is_none() {
            true => format!(
                "The limits rule out {}. Use {choice}",
                report.baseline_name()
            ),
            false => format!("Use {choice}"),
        }
    }

    /// The figure for all the beats, where that of the second half is not the same.
    fn on_the_whole(&self, row: &SchemeReport) -> Option<String> {
        let (half, whole) = (
            row.interface.total_vs_baseline?,
            self.traces[0].standing.vs_baseline,
        );
        (self.report.is_second_half && (whole - half).abs() > WORTHWHILE)
            .then(|| format!("Over both halves of the traffic, the scheme uses {whole:.3}."))
    }

    /// What new tables mean for a codec that cannot load them.
    fn rebuilding(&self, report: &Report) -> Option<String> {
        let is_replaced = |old: &&String| **old != self.recommendation.scheme;
        let old = self.retrained.as_ref().filter(is_replaced)?;
        let row = (report.schemes.iter()).find(|row| row.scheme == *old && row.has_profile());
        let ratio = row.and_then(|row| row.interface.total_vs_baseline);
        let kept = ratio.map_or(String::new(), |it| {
            format!(" To keep that codec, encode with the old profile, which uses {it:.3}.")
        });
        (!self.ends.is_loadable()).then(|| {
            format!("These tables are new, so a codec that was built with others cannot decode them.{kept}")
        })
    }

    /// Why the cheapest row of the table is not the answer, if it is not.
    fn passed_over(&self, row: &SchemeReport) -> Option<String> {
        let first = self
            .report
            .schemes
            .first()
            .filter(|first| first.scheme != row.scheme)?;
        let name = &first.scheme;
        Some(
            match self.report.near_miss(row).to_string().strip_prefix(' ') {
                Some(sentence) => sentence.into(),
                None if self.traces.len() == 1 => format!("What {name} seems to save may be luck."),
                None => format!(
                    "In all, {name} uses less, but on some trace it loses to a simpler scheme."
                ),
            },
        )
    }

    /// Whether the saving, if there is one, depends on this traffic.
    fn dependence(&self, report: &Report, row: &SchemeReport) -> Option<String> {
        row.interface
            .total_vs_baseline
            .filter(|&ratio| ratio < 1.0)?;
        if self.profile().is_none() {
            return Some("It has no trained profile, so the saving does not depend on this traffic, only on its kind.".into());
        }
        let untrained = (report.schemes.iter())
            .find(|row| Some(&row.scheme) == self.recommendation.untrained.as_ref());
        let untrained =
            untrained.and_then(|row| Some((&row.scheme, row.interface.total_vs_baseline?)));
        let untrained = untrained.map_or(String::new(), |(name, ratio)| {
            match *name == report.baseline {
                true => " No untrained scheme clearly pays.".into(),
                false => format!(" The best untrained scheme is {name}, at {ratio:.3}."),
            }
        });
        let standings = || self.traces.iter().map(|trace| &trace.standing);
        let unseen = || standings().filter_map(|standing| standing.unseen_vs_baseline);
        let Some((least, most)) = unseen().reduce(f64::min).zip(unseen().reduce(f64::max)) else {
            let advice = match self.ends.is_read_only() && self.ends.is_loadable() {
                true => "--retrain with --loadable makes tables for another image",
                false => "give several traces to see how far it travels",
            };
            return Some(format!(
                "The saving depends on this traffic, as the profile was trained on it; {advice}.{untrained}"
            ));
        };
        let remedy = match self.ends.prices_logic() && !self.ends.is_loadable() {
            true => " With --loadable, each can bring its own tables.",
            false => "",
        };
        let keeps = |(seen, unseen): (f64, f64)| 1.0 - unseen >= TRAVELS * (1.0 - seen);
        let gives = format!(
            "with a profile trained on the others only, each trace uses {least:.3} to {most:.3}"
        );
        Some(
            match standings()
                .map(|it| it.vs_baseline)
                .zip(unseen())
                .all(keeps)
            {
                true => format!("The saving does not depend on these very traces: {gives}."),
                false => format!("The saving depends on this traffic: {gives}.{remedy}{untrained}"),
            },
        )
    }
}
