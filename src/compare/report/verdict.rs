//! The sentences that close a report. `compare`, the link and `recommend` share them.

use std::fmt::{self, Display, Formatter};

use super::figures::{Approximate, Counted, about};
use super::{Report, SchemeReport};
use crate::compare::Comparison;
use crate::cost::{EndCost, Ends, Flow};
use crate::error::Result;
use crate::heap;
use crate::meter::Si;
use crate::scheme::Scheme;

impl Report {
    /// Adds the verdict of the comparison whose figures these are.
    pub(in crate::compare) fn conclude(&mut self, comparison: &Comparison) -> Result<()> {
        self.warn_of_parks()?;
        let (summary, ends) = (Summary(self, comparison), comparison.pricing.ends);
        self.summary = heap::string(format_args!("{summary}{}", ends.left_out()))?;
        Ok(())
    }

    /// Says so if the edges of a park have passed a scheme's bounds.
    pub(crate) fn warn_of_parks(&mut self) -> Result<()> {
        let mut passed = self.schemes.iter().filter_map(|row| {
            let counts = row.total.counts;
            let bounds = [
                ("bound", counts.peak_toggles, row.toggle_bound),
                ("one-way bound", counts.peak_one_way, row.one_way_bound),
            ];
            Some((&row.scheme, bounds.into_iter().find(|it| it.1 > it.2)?))
        });
        let Some((scheme, (kind, peak, bound))) = passed.next() else {
            return Ok(());
        };
        let place = match self.command_beats {
            0 => "into and out of a park",
            _ => "after a command",
        };
        let others = passed.next().map_or("", |_| ", as do others");
        let warning = heap::string(format_args!(
            "The edges {place} pass the {kind}: {scheme} moves {peak} wires at once where its bound is {bound}{others}."
        ))?;
        heap::push(&mut self.warnings, warning)
    }

    /// The row of the baseline, if that was run.
    pub(crate) fn baseline_row(&self) -> Option<&SchemeReport> {
        self.schemes.iter().find(|row| row.scheme == self.baseline)
    }

    /// What tables and sentences call the baseline.
    pub(crate) fn baseline_name(&self) -> &'static str {
        if self.baseline.starts_with("raw:") {
            "raw"
        } else {
            "DBI"
        }
    }

    /// Whether the far end can take a scheme, and it is the baseline or surely beats that.
    pub(crate) fn is_an_answer(&self, row: &SchemeReport) -> bool {
        let is_sure = |baseline| row.scheme == self.baseline || row.surely_beats(baseline);
        row.is_usable() && self.baseline_row().is_none_or(is_sure)
    }

    /// A space and a sentence, if a scheme seems to use less than the `chosen`, but is no sure answer.
    pub(crate) fn near_miss<'a>(&'a self, chosen: &SchemeReport) -> impl Display + use<'a> {
        let joules = |row: &SchemeReport| row.interface.scheme_joules();
        let least = self.least(SchemeReport::is_usable, joules);
        NearMiss(least.filter(|row| joules(row) < joules(chosen) && !self.is_an_answer(row)))
    }

    /// Of the schemes that are `wanted`, that with the least `cost`. The baseline wins every tie;
    /// after it, fewer wires win.
    fn least(
        &self,
        wanted: impl Fn(&SchemeReport) -> bool,
        cost: impl Fn(&SchemeReport) -> f64,
    ) -> Option<&SchemeReport> {
        let rest = |row: &SchemeReport| (row.scheme != self.baseline, row.wires);
        let rows = self.schemes.iter().filter(|row| wanted(row));
        rows.min_by(|a, b| cost(a).total_cmp(&cost(b)).then(rest(a).cmp(&rest(b))))
    }

    /// A space and a sentence on the scheme that would be the first to pay as the load grows.
    pub(crate) fn first_to_pay(&self) -> impl Display {
        FirstToPay(self)
    }
}

/// Says which scheme is best for energy, and which for the worst beat.
struct Summary<'a>(&'a Report, &'a Comparison);

impl Display for Summary<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let Self(report, comparison) = *self;
        let (rows, baseline) = (&report.schemes, report.baseline_name());
        if report.beats == 0 || rows.is_empty() {
            return out.write_str("Nothing was measured.");
        }
        let energy = report.least(
            |row| report.is_an_answer(row),
            |row| row.interface.scheme_joules(),
        );
        let peak = report.least(SchemeReport::is_usable, |row| {
            row.total.counts.peak_toggles.into()
        });
        let peak = peak.filter(|row| row.scheme != report.baseline);
        if let Some(row) = energy.filter(|row| row.scheme != report.baseline) {
            let choice = Choice {
                report,
                row,
                scheme: &row.scheme.parse().map_err(|_| fmt::Error)?,
                ends: comparison.pricing.ends,
                flow: comparison.flow(),
            };
            write!(out, "Best for energy is {choice}")?;
        } else {
            let usable = match rows.iter().all(SchemeReport::is_usable) {
                true => "",
                false => " that the memory can store",
            };
            let both = peak.map_or(", on energy or on the worst beat", |_| " on energy");
            let later = report.first_to_pay();
            write!(out, "No scheme here{usable} beats {baseline}{both}.{later}")?;
        }
        let ends = comparison.pricing.ends;
        let was_tried = |row: &SchemeReport| row.is_stored() || row.has_profile();
        if ends.has_memory() && !ends.is_address() && !rows.iter().any(was_tried) {
            out.write_str(
                " For a memory, lpbus recommend also trains stored, which often saves more.",
            )?;
        }
        if let Some(row) = energy {
            write!(out, "{}", report.near_miss(row))?;
        }
        let Some(best) = peak else {
            return Ok(());
        };
        let toggles = Counted(best.total.counts.peak_toggles.into(), "toggle");
        write!(
            out,
            " Best for the worst beat is {}, with {toggles}",
            best.scheme
        )?;
        if let Some(row) = report.baseline_row() {
            write!(
                out,
                " against {baseline}'s {}",
                row.total.counts.peak_toggles
            )?;
        }
        out.write_str(".")
    }
}

struct NearMiss<'a>(Option<&'a SchemeReport>);

impl Display for NearMiss<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.0.map_or(Ok(()), |row| {
            write!(
                out,
                " What {} seems to save is within the error of its codec's estimate.",
                row.scheme
            )
        })
    }
}

struct FirstToPay<'a>(&'a Report);

impl Display for FirstToPay<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let has_codec = |row: &&SchemeReport| row.is_usable() && row.interface.codec_joules > 0.0;
        let loads = (self.0.schemes.iter().filter(has_codec))
            .filter_map(|row| Some((row.break_even_farads?, &row.scheme)))
            .filter(|load| load.0 >= self.0.load_farads);
        let Some((farads, name)) = loads.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return Ok(());
        };
        let load = Si(about(farads), "F");
        write!(
            out,
            " The first to pay for its codec would be {name}, above {load} a wire."
        )
    }
}

/// A scheme that is chosen. It prints as its name, and then sentences on what it saves and needs.
pub(crate) struct Choice<'a> {
    pub report: &'a Report,
    pub row: &'a SchemeReport,
    pub scheme: &'a Scheme,
    pub ends: Ends,
    pub flow: Flow,
}

impl Display for Choice<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(&self.row.scheme)?;
        self.saving(out)?;
        self.needs(out)?;
        if self.row.scheme != self.report.baseline && self.ends.uses_inversion(self.scheme) {
            out.write_str(
                " The inversion is the bus's own, so only the steps before it are built.",
            )?;
        } else if self.ends.displaces_inversion(self.scheme) {
            out.write_str(" The bus's own inversion must be turned off.")?;
        }
        Ok(())
    }
}

impl Choice<'_> {
    fn saving(&self, out: &mut Formatter) -> fmt::Result {
        let (report, own) = (self.report, self.row.interface);
        let name = report.baseline_name();
        let net = match self.ends.is_priced() {
            true => "with its codec",
            false => "on the wires alone",
        };
        let (Some(ratio), Some(baseline)) = (own.total_vs_baseline, report.baseline_row()) else {
            return write!(out, ", which uses {} {net}.", Si(own.total_watts, "W"));
        };
        let whole = baseline.interface.total_watts;
        let (verb, to) = if ratio > 1.0 {
            ("adds", "to")
        } else {
            ("saves", "of")
        };
        let [change, whole] = [(whole - own.total_watts).abs(), whole].map(|it| Si(it, "W"));
        write!(
            out,
            ": {net} it uses {ratio:.3} of {name}'s energy, which {verb} {change} {to} {whole}."
        )?;
        if report.command_beats == 0 || baseline.interface.data_joules == 0.0 {
            return Ok(());
        }
        let data = own.data_joules / baseline.interface.data_joules;
        write!(
            out,
            " That counts the commands and the clock; the data alone uses {data:.3} of {name}'s."
        )
    }

    fn needs(&self, out: &mut Formatter) -> fmt::Result {
        let Some(build) = self.ends.build(self.scheme, self.flow) else {
            return Ok(());
        };
        let (cost, Flow { from_near, .. }) = (self.row.codec.unwrap_or_default(), self.flow);
        let end = |cost: EndCost, sends: bool| End {
            kind: match (build.is_duplex, sends) {
                (true, _) => "a duplex port",
                _ if self.flow.is_two_way => "an encoder and a decoder",
                (false, true) => "an encoder",
                (false, false) => "a decoder",
            },
            cost,
            beats_a_second: self.report.watts(self.report.beats as f64),
        };
        write!(
            out,
            " The near end needs {}",
            end(cost.near, from_near > 0.0)
        )?;
        let (stored, bits) = (build.scheme.bus_wires(), build.scheme.bus_bits());
        match self.ends.has_memory() {
            false => write!(
                out,
                ", and the far end {}.",
                end(cost.far, from_near == 0.0)
            )?,
            true if stored == bits => out.write_str(", and the memory stays as it is.")?,
            true => write!(
                out,
                ", and the memory must store {stored} bits for every {bits}."
            )?,
        }
        if self.row.needs_adapter {
            out.write_str(
                " Some transfers are parts of lines, which takes the AXI adapter or its like",
            )?;
            match self.row.extra_beats {
                0 => out.write_str(".")?,
                extra => write!(
                    out,
                    "; the {} more that it moves are priced.",
                    Counted(extra, "beat")
                )?,
            }
        }
        if build.added_clocks > 0 {
            write!(
                out,
                " That adds {} to a read.",
                Counted(build.added_clocks.into(), "clock")
            )?;
        }
        if cost.joules() == 0.0 {
            return Ok(());
        }
        let how = if cost.rough || !self.ends.caveat().is_empty() {
            "a rough"
        } else {
            "an estimated"
        };
        let joules = self.report.with_extra(self.row) * cost.joules();
        let power = Si(about(self.report.watts(joules)), "W");
        write!(out, " The codec takes {how} {power}")?;
        match self.row.break_even_farads {
            Some(farads) if farads > 0.0 => {
                write!(out, ", and pays above {} a wire.", Si(about(farads), "F"))
            }
            _ => out.write_str("."),
        }
    }
}

/// What one end needs, as in "an encoder of about 260 LUTs".
struct End {
    kind: &'static str,
    cost: EndCost,
    beats_a_second: f64,
}

impl Display for End {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(self.kind)?;
        if let Some(luts) = self.cost.luts.filter(|&luts| luts > 0) {
            write!(out, " of about {} LUTs", Approximate(luts.into()))?;
        }
        let Some(count) = self.cost.instructions else {
            return Ok(());
        };
        let rate = count * self.beats_a_second;
        let (unit, word) = if rate < 1e6 {
            (1.0, "")
        } else {
            (1e6, " million")
        };
        let [count, rate] = [count, rate / unit].map(Approximate);
        write!(
            out,
            " in software, of about {count} instructions a beat or {rate}{word} a second"
        )
    }
}
