//! A report as tables of at most 100 columns.

use std::fmt::{self, Display, Formatter};

use super::figures::{Counted, Percent};
use super::paragraph::{COLUMNS, wrap_after};
use super::{InterfaceEnergy, Report, SchemeReport, Tally};
use crate::meter::Si;

const COUNTS: &str = " wires bound 1-way worst   mean";
const TOTALS: &str = " wires bound 1-way worst   mean   energy    power vs raw";
/// The room for a name in the widest table.
const NAME_COLUMNS: usize =
    COLUMNS - " wires bound 1-way worst     data    codec    total vs raw".len();

impl Display for Report {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.first_table(out)?;
        writeln!(out, "The data wires alone")?;
        self.total_rows(out)?;
        if self.has_both_directions() {
            self.part(out, format_args!("Reads"), |scheme| scheme.reads.as_ref())?;
            self.part(out, format_args!("Writes"), |scheme| scheme.writes.as_ref())?;
        }
        let phases = self.schemes.iter().take(1).flat_map(|first| &first.phases);
        for (index, phase) in phases.enumerate() {
            let title = format_args!("Phase {:?}", phase.name);
            self.part(out, title, |scheme| Some(&scheme.phases.get(index)?.tally))?;
        }
        self.address_lines(out)?;
        self.codec_table(out)?;
        if self.address.is_some() || self.prices.strobe_joules + self.prices.coupling_joules > 0.0 {
            self.whole_interface(out)?;
        }
        self.legend(out)?;
        self.conclusion(out)
    }
}

struct Brief<'a>(&'a Report);

impl Display for Brief<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let report = self.0;
        report.first_table(out)?;
        report.columns(out)?;
        report.rest_of_total(out)?;
        wrap_after(out, "Bus", &report.bus)?;
        report.ends(out)?;
        report.conclusion(out)
    }
}

impl Report {
    /// One table of the whole interface's power, and the verdict.
    pub fn brief(&self) -> impl Display {
        Brief(self)
    }

    /// The utilisation as a percentage.
    pub(crate) fn busy(&self) -> impl Display {
        Percent(100.0 * self.utilization)
    }

    pub(crate) fn has_both_directions(&self) -> bool {
        let has_beats = |tally: Option<Tally>| tally.is_some_and(|tally| tally.counts.beats > 0);
        self.schemes
            .first()
            .is_some_and(|first| has_beats(first.reads) && has_beats(first.writes))
    }

    pub(super) fn has_parts(&self) -> bool {
        self.has_both_directions() || self.schemes.iter().any(|scheme| !scheme.phases.is_empty())
    }

    /// The keys that names go without, so that each row fits on its line.
    pub(super) fn hidden_keys(&self) -> &'static [&'static str] {
        let fits = |hidden: &&[&str]| {
            let mut rows = self.schemes.iter();
            rows.all(|row| row.is_stored() || ShortName(row, hidden).len() <= NAME_COLUMNS)
        };
        [&[][..], &["lanes="]]
            .into_iter()
            .find(fits)
            .unwrap_or(&["lanes=", "toggles="])
    }

    /// The whole interface's power, and its ratio to the baseline.
    fn first_table(&self, out: &mut Formatter) -> fmt::Result {
        self.title(out)?;
        let (has_parts, has_codec) = (self.has_interface(), self.codec.is_some());
        let is_serial = self.command_beats > 0;
        let parts = PartHeadings(
            [has_parts, is_serial, false, is_serial, has_codec],
            is_serial,
        );
        let (mean, baseline) = (if has_codec { "" } else { "   mean" }, self.baseline_name());
        let headings = format_args!(" wires bound 1-way worst{mean}{parts}    total vs {baseline}");
        self.rows(out, headings, |out, scheme| {
            match has_codec {
                true => bounds_and_worst(out, scheme, &scheme.total)?,
                false => counts(out, scheme, &scheme.total)?,
            }
            self.powers(out, scheme, parts.0)
        })
    }

    /// The cells of the parts that are `shown`, of the total, and of its ratio to the baseline.
    fn powers(&self, out: &mut Formatter, scheme: &SchemeReport, shown: [bool; 5]) -> fmt::Result {
        let parts = scheme.interface.parts().into_iter().zip(shown);
        for (joules, _) in parts.filter(|part| part.1) {
            write!(out, " {:5}", Si(self.watts(joules), "W"))?;
        }
        write!(out, " {:5}", Si(scheme.interface.total_watts, "W"))?;
        ratio(out, scheme.interface.total_vs_baseline)
    }

    /// A line on what the first table's total holds beside its columns.
    fn rest_of_total(&self, out: &mut Formatter) -> fmt::Result {
        let parts = self
            .schemes
            .first()
            .map_or([0.0; 5], |row| row.interface.parts());
        let [_, _, address, strobes, _] = parts.map(|joules| Si(self.watts(joules), "W"));
        if self.address.is_none() && (strobes.0 == 0.0 || self.command_beats > 0) {
            return Ok(());
        }
        out.write_str("total: the data wires")?;
        if self.codec.is_some() {
            out.write_str(", the codec")?;
        }
        if let Some(lines) = self.address() {
            write!(out, ", {address} on {} address bits", lines.width)?;
            if let Some(gray) =
                (lines.schemes.iter().skip(1)).find(|row| row.scheme.starts_with("gray:"))
            {
                write!(
                    out,
                    " ({} in Gray code)",
                    Si(gray.interface.total_watts, "W")
                )?;
            }
        }
        if strobes.0 > 0.0 {
            write!(out, ", {strobes} of strobes")?;
        }
        writeln!(out, ".")
    }

    fn title(&self, out: &mut Formatter) -> fmt::Result {
        let (bits, beats) = (
            Counted(self.width.into(), "bit"),
            Counted(self.beats, "beat"),
        );
        let part = match self.is_second_half {
            true => "The second half of the",
            false => "All",
        };
        write!(out, "{part} traffic on {bits}: {beats}")?;
        if self.seconds > 0.0 {
            write!(
                out,
                " in {}, utilisation {}",
                Si(self.seconds, "s"),
                self.busy()
            )?;
        }
        writeln!(out)
    }

    fn total_rows(&self, out: &mut Formatter) -> fmt::Result {
        self.rows(out, format_args!("{TOTALS}"), |out, scheme| {
            let joules = scheme.total.energy.energy_joules;
            counts(out, scheme, &scheme.total)?;
            write!(
                out,
                " {:5} {:5}",
                Si(joules, "J"),
                Si(self.watts(joules), "W")
            )?;
            ratio(out, scheme.total.energy_vs_raw)
        })
    }

    fn part(
        &self,
        out: &mut Formatter,
        title: fmt::Arguments,
        tally: impl Fn(&SchemeReport) -> Option<&Tally>,
    ) -> fmt::Result {
        let beats = self
            .schemes
            .first()
            .and_then(&tally)
            .map_or(0, |tally| tally.counts.beats);
        writeln!(out, "{title}: {}", Counted(beats, "beat"))?;
        self.rows(
            out,
            format_args!("{COUNTS}   energy vs raw"),
            |out, scheme| {
                let Some(tally) = tally(scheme) else {
                    return writeln!(out);
                };
                counts(out, scheme, tally)?;
                write!(
                    out,
                    " {:5}",
                    Si(self.prices.part_joules(&tally.counts), "J")
                )?;
                ratio(out, tally.energy_vs_raw)
            },
        )
    }

    fn address_lines(&self, out: &mut Formatter) -> fmt::Result {
        let Some(lines) = self.address() else {
            return Ok(());
        };
        let (bits, beats) = (
            Counted(lines.width.into(), "bit"),
            Counted(lines.beats, "beat"),
        );
        writeln!(
            out,
            "Addresses of {bits}: {beats}, sent with the first scheme"
        )?;
        lines.total_rows(out)
    }

    fn whole_interface(&self, out: &mut Formatter) -> fmt::Result {
        let with = if self.prices.coupling_joules > 0.0 {
            ", with coupling"
        } else {
            ""
        };
        writeln!(out, "Mean power of the whole interface{with}")?;
        let is_shown = |part: usize| {
            part == 0
                || self
                    .schemes
                    .iter()
                    .any(|scheme| scheme.interface.parts()[part] > 0.0)
        };
        let shown = [0, 1, 2, 3, 4].map(is_shown);
        let headings = format_args!(
            "{}    total vs {}",
            PartHeadings(shown, self.command_beats > 0),
            self.baseline_name()
        );
        self.rows(out, headings, |out, scheme| self.powers(out, scheme, shown))
    }

    /// A table with a row for each scheme, whose `cells` end the line.
    pub(super) fn rows(
        &self,
        out: &mut Formatter,
        headings: fmt::Arguments,
        cells: impl Fn(&mut Formatter, &SchemeReport) -> fmt::Result,
    ) -> fmt::Result {
        let hidden = self.hidden_keys();
        let longest = self
            .schemes
            .iter()
            .map(|scheme| ShortName(scheme, hidden).len())
            .max();
        let width = longest
            .unwrap_or(0)
            .clamp("scheme".len(), COLUMNS - length(headings));
        writeln!(out, "{:width$}{headings}", "scheme")?;
        for scheme in &self.schemes {
            let name = ShortName(scheme, hidden);
            match width.checked_sub(name.len()) {
                Some(room) => write!(out, "{name}{:room$}", "")?,
                None => write!(out, "{name}\n{:width$}", "")?,
            }
            cells(out, scheme)?;
        }
        writeln!(out)
    }
}

fn bounds_and_worst(out: &mut Formatter, scheme: &SchemeReport, tally: &Tally) -> fmt::Result {
    write!(
        out,
        " {:5} {:5} {:5} {:5}",
        scheme.wires, scheme.toggle_bound, scheme.one_way_bound, tally.counts.peak_toggles
    )
}

fn counts(out: &mut Formatter, scheme: &SchemeReport, tally: &Tally) -> fmt::Result {
    let mean = tally.mean_toggles;
    let decimals = if mean < 999.995 { 2 } else { 1 };
    bounds_and_worst(out, scheme, tally)?;
    write!(out, " {mean:6.decimals$}")
}

fn ratio(out: &mut Formatter, ratio: Option<f64>) -> fmt::Result {
    match ratio {
        Some(ratio) if ratio < 100.0 => writeln!(out, " {ratio:6.3}"),
        Some(_) => writeln!(out, " {:>6}", ">100"),
        None => writeln!(out, " {:>6}", "-"),
    }
}

/// The names of those parts of the interface that are shown, and whether the bus is a serial memory's.
struct PartHeadings([bool; 5], bool);

impl Display for PartHeadings {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let mut names = InterfaceEnergy::names(self.1)
            .into_iter()
            .zip(self.0)
            .filter(|name| name.1);
        names.try_for_each(|(name, _)| write!(out, " {name:>8}"))
    }
}

/// A scheme's name without some of its keys, and marked if the far end cannot take it.
struct ShortName<'a>(&'a SchemeReport, &'a [&'a str]);

impl ShortName<'_> {
    fn len(&self) -> usize {
        length(self)
    }
}

impl Display for ShortName<'_> {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let mut parts = self.0.scheme.split(',');
        out.write_str(parts.next().unwrap_or_default())?;
        // The lanes of `stored` need not fill the bus.
        let hidden = if self.0.is_stored() { &[] } else { self.1 };
        let is_shown = |part: &&str| !hidden.iter().any(|key| part.starts_with(key));
        parts
            .filter(is_shown)
            .try_for_each(|part| write!(out, ",{part}"))?;
        out.write_str(if self.0.is_usable() { "" } else { " *" })
    }
}

/// Measures text without keeping it.
fn length(text: impl Display) -> usize {
    struct Ruler(usize);
    impl fmt::Write for Ruler {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0 += text.len();
            Ok(())
        }
    }
    let mut ruler = Ruler(0);
    // A ruler never fails.
    let _ = fmt::write(&mut ruler, format_args!("{text}"));
    ruler.0
}
