//! The time of each row of a table: from a column, or from a rate of samples.

use super::columns::TableColumn;
use super::layout::TableLayout;
use super::time_cell::{Calendar, Timestamp, quantity};
use super::time_column::{TimeColumn, TimeHints, words};
use crate::meter::Si;
use crate::trace::wave::sigrok::sample_rate;
use crate::trace::{Output, TraceError, quoted};

#[derive(Default)]
pub struct Timing {
    column: Option<TimeColumn>,
    /// The seconds between samples, if the table states them.
    pub sample_period: Option<f64>,
    /// The seconds of a row, if no column gives times.
    row_seconds: Option<f64>,
    rows: u64,
    calendar: Calendar,
    /// A time of the table, and the seconds since the first row that it stands for.
    origin: Option<(Timestamp, f64)>,
    latest: f64,
    /// The time of the row before, if it went back.
    went_back: Option<Timestamp>,
    warned: Vec<&'static str>,
}

impl Timing {
    /// `preamble` holds the lines above the data, and `is_free` says which columns are not sampled.
    pub fn find(
        columns: &[TableColumn],
        preamble: &[&[u8]],
        layout: &TableLayout,
        is_free: impl Fn(usize) -> bool,
        given_unit: Option<f64>,
    ) -> Self {
        let sample_period = preamble.iter().find_map(|line| sample_period(line));
        let hints = TimeHints {
            layout,
            preamble,
            sample_period,
            given_unit,
        };
        let column = TimeColumn::find(columns, is_free, &hints);
        Self {
            row_seconds: given_unit.or(sample_period).filter(|_| column.is_none()),
            column,
            sample_period: sample_period.filter(|_| given_unit.is_none()),
            ..Self::default()
        }
    }

    /// Tells `output` the time of the next row, whose cells `cell` gives.
    #[inline]
    pub fn row<'a>(&mut self, cell: impl Fn(usize) -> &'a [u8], line: u64, output: &mut Output) {
        if let Some(seconds) = self.row_seconds {
            output.set_time(self.rows as f64 * seconds);
            self.rows += 1;
        }
        let Some(column) = self.column.as_ref().filter(|column| column.is_readable) else {
            return;
        };
        let text = |index| str::from_utf8(cell(index)).unwrap_or_default();
        let own = text(column.index);
        let other_mark = if column.decimal_mark == '.' { ',' } else { '.' };
        let now = match quantity(own, column.decimal_mark).or_else(|| quantity(own, other_mark)) {
            Some((number, unit)) => unit.or(column.unit).map(|unit| number.times(unit)),
            None => self.calendar.read(own, column.dates.map_or("", text)),
        };
        if column.doubts_mark && own.contains(',') {
            let doubt = "was read with its comma as a decimal point; if it marks thousands, export the times without it";
            self.warn(own, doubt, line, output);
        }
        match now {
            Some(now) if self.advance(now) => {}
            Some(_) => {
                let problem = "goes back, so its row gets the time of the one before; check the order of the rows, and the power";
                self.warn(own, problem, line, output);
            }
            None => {
                let problem = "is no time that can be placed, so its row gets the time of the one before; correct it, or write dates as 2026-01-30";
                self.warn(own, problem, line, output);
            }
        }
        output.set_time(self.latest);
    }

    /// Returns false if the time goes back. If the next row follows on from there, the table's
    /// clock has started again, and time goes on.
    #[inline]
    fn advance(&mut self, now: Timestamp) -> bool {
        let (origin, base) = *self.origin.get_or_insert((now, 0.0));
        let seconds = base + now.since(origin);
        let restart = self.went_back.take();
        if seconds > self.latest - 1e-12 {
            self.latest = self.latest.max(seconds);
        } else if let Some(restart) = restart.filter(|&restart| now.since(restart) >= 0.0) {
            self.origin = Some((restart, self.latest));
            self.latest += now.since(restart);
        } else {
            self.went_back = Some(now);
        }
        self.went_back.is_none()
    }

    /// Gives each warning once.
    #[cold]
    fn warn(&mut self, cell: &str, problem: &'static str, line: u64, output: &mut Output) {
        if !self.warned.contains(&problem) {
            self.warned.push(problem);
            output.warn(TraceError::new(format!("{} {problem}", quoted(cell))).at_line(line));
        }
    }

    pub fn finish(&self, output: &mut Output) {
        if let Some(seconds) = self.row_seconds {
            output.note(format!("rows {} apart", Si(seconds, "s")));
        }
        let Some(column) = &self.column else {
            return;
        };
        let cause = match column {
            _ if column.is_readable => return output.note(format!("times from {}", column.name)),
            // Rows that are only numbered lose nothing.
            _ if column.numbers_rows => return,
            _ if column.lacks_unit => "has no unit; give one with --time-unit, such as 1ns",
            _ => {
                "cannot be read; give the time at which each row starts, as 1.5us or as 14:06:09.197"
            }
        };
        output.warn(format!(
            "the beats run back to back, as the column of times {} {cause}",
            quoted(&column.name)
        ));
    }
}

/// sigrok's `; Samplerate: 20 MHz`, or DSView's `; Sample rate: 1 MHz`.
fn sample_period(line: &[u8]) -> Option<f64> {
    let (key, rate) = str::from_utf8(line).ok()?.split_once(':')?;
    // A spreadsheet may have put more cells after it.
    let end = rate
        .to_ascii_lowercase()
        .find("hz")
        .map_or(rate.len(), |unit| unit + 2);
    let rate = rate[..end].trim_matches([',', ';', '"', '\t', '|', ' ']);
    let is_rate = words(key).concat().ends_with("samplerate");
    sample_rate(rate).filter(|_| is_rate).map(f64::recip)
}
