//! Finds a table's column of times, and learns how its cells are written.

use super::columns::TableColumn;
use super::layout::TableLayout;
use super::time_cell::{is_date, quantity, time_of_day, unit_named};

pub struct TimeColumn {
    pub index: usize,
    pub name: String,
    /// In seconds, for numbers that state none.
    pub unit: Option<f64>,
    pub decimal_mark: char,
    /// Whether that mark might stand between thousands instead.
    pub doubts_mark: bool,
    /// The column of dates, if they are apart.
    pub dates: Option<usize>,
    /// Whether most of its cells can be read as times.
    pub is_readable: bool,
    /// Whether they are plain numbers, which only a unit would make times.
    pub lacks_unit: bool,
    /// Whether it only counts the rows, as cycles or samples.
    pub numbers_rows: bool,
}

/// What says that a column holds times, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    Name,
    Cells,
    /// The time at which something ended.
    End,
    /// How long something took, which is no row's time.
    Span,
    Count,
}

/// What the table says of its times besides their columns.
pub struct TimeHints<'a> {
    pub layout: &'a TableLayout,
    /// The lines above the data.
    pub preamble: &'a [&'a [u8]],
    /// The seconds between samples, and those of `--time-unit`.
    pub sample_period: Option<f64>,
    pub given_unit: Option<f64>,
}

impl TimeColumn {
    /// Of the columns that look like times and are free, the first that can be read.
    pub fn find(
        columns: &[TableColumn],
        is_free: impl Fn(usize) -> bool,
        hints: &TimeHints,
    ) -> Option<Self> {
        let free = (0..columns.len()).filter(|&index| is_free(index));
        let found = free.filter_map(|index| Self::of(columns, index, hints));
        let best = found.min_by_key(|(evidence, column)| {
            (*evidence == Evidence::Count, !column.is_readable, *evidence)
        });
        best.map(|(_, column)| column)
    }

    fn of(columns: &[TableColumn], index: usize, hints: &TimeHints) -> Option<(Evidence, Self)> {
        let column = &columns[index];
        let (name, cells) = (&column.name, &column.examples);
        let words = words(name);
        let says = |any: &[&str]| words.iter().any(|word| any.contains(&&**word));
        let is_step = says(&["delta", "dt"]);
        let is_span = is_step || says(&["duration", "period", "width", "latency", "delay"]);
        let says_time = words.iter().any(|word| is_time_word(word));
        if (is_span && !says_time && !is_step)
            || (column.is_constant && hints.sample_period.is_some())
        {
            return None;
        }
        let (decimal_mark, doubts_mark) = decimal_mark(cells, hints.layout.separator);
        let numbers = cells.iter().filter_map(|cell| quantity(cell, decimal_mark));
        let numbers = Vec::from_iter(numbers);
        let most = |count: usize| count * 2 > cells.len();
        let has_units = most(numbers.iter().filter(|it| it.1.is_some()).count())
            || most(cells.iter().filter_map(|cell| time_of_day(cell)).count());
        let steps = || numbers.windows(2).map(|pair| pair[1].0.since(pair[0].0));
        // A wire may well be called `FS` or `T`.
        let rises = column.width > 1 || column.is_text;
        let rises = rises && most(numbers.len()) && steps().any(|step| step > 0.0);
        let rises = rises && steps().filter(|&step| step < 0.0).count() * 10 < numbers.len();
        let stated = words.iter().find_map(|word| unit_named(word));
        // Blanks between cells also part `10 ns`.
        let next = columns
            .get(index + 1)
            .filter(|next| next.is_constant && next.is_text);
        let beside = || unit_named(next?.examples.first()?);
        let stated = stated.or_else(|| unit_above(index, hints)).or_else(beside);
        let is_count = rises && says(&["cycle", "cycles", "tick", "ticks", "sample", "samples"]);
        let has_fractions = column.is_text && cells.iter().any(|it| it.contains(decimal_mark));
        // These two are times in a form that cannot be read.
        let has_colons =
            most(cells.iter().filter(|it| it.contains(':')).count()) && column.looks_like_times;
        let ends_in_unit =
            matches!(&words[..], [_, .., last] if last.len() > 1 && unit_named(last).is_some());
        let evidence = if is_span {
            (says_time || has_units || stated.is_some()).then_some(Evidence::Span)?
        } else if says_time || (rises && (says(&["t", "ts", "elapsed"]) || stated.is_some())) {
            if says(&["end", "stop"]) {
                Evidence::End
            } else {
                Evidence::Name
            }
        } else if has_units || has_colons || (rises && has_fractions && index == 0) {
            Evidence::Cells
        } else if is_count && (words.len() == 1 || index == 0) {
            Evidence::Count
        } else if ends_in_unit && column.width > 1 {
            Evidence::Span
        } else {
            return None;
        };
        let is_span = evidence == Evidence::Span;
        let implied = match (hints.layout.writer, hints.sample_period) {
            (_, period) if evidence == Evidence::Count => period,
            // sigrok counts in the largest of 1 s, 1 ms, 1 us and so on that a sample fills.
            (Some("sigrok"), Some(period)) => {
                Some(1e3f64.powf((period.log10() / 3.0 + 1e-9).floor()))
            }
            // Saleae's analysers count in seconds, and do not say so.
            _ if name == "start_time" && columns.iter().any(|it| it.name == "duration") => {
                Some(1.0)
            }
            _ => None,
        };
        let unit = hints.given_unit.or(stated).or(implied);
        let has_numbers = !has_units && most(numbers.len());
        let holds_dates =
            |column: &TableColumn| column.examples.first().is_some_and(|it| is_date(it));
        let found = Self {
            index,
            name: name.clone(),
            unit,
            decimal_mark,
            doubts_mark,
            dates: has_units
                .then(|| columns.iter().position(holds_dates))
                .flatten(),
            is_readable: !is_span && (has_units || (has_numbers && unit.is_some())),
            lacks_unit: !is_span && has_numbers && unit.is_none(),
            numbers_rows: evidence == Evidence::Count && column.counts_rows,
        };
        Some((evidence, found))
    }
}

/// In lower case. `simTime`, `sim_time`, `time1` and `timeus` are two words each.
pub fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for letter in name.chars() {
        // The `S` of `uS` starts no word.
        let last_two = spaced.chars().rev().take(2);
        if letter.is_uppercase() && last_two.filter(|it| it.is_lowercase()).count() == 2 {
            spaced.push(' ');
        }
        spaced.push(letter);
    }
    let spaced = spaced.to_lowercase();
    let words = spaced.split(|letter: char| !letter.is_alphanumeric());
    let parted = words.flat_map(|word| match word.strip_prefix("time") {
        Some(rest)
            if rest.parse::<u8>().is_ok() || (rest.len() > 1 && unit_named(rest).is_some()) =>
        {
            ["time", rest]
        }
        _ => [word, ""],
    });
    Vec::from_iter(parted.filter(|word| !word.is_empty()).map(str::to_owned))
}

pub fn is_time_word(word: &str) -> bool {
    let word = word.strip_suffix('s').unwrap_or(word);
    word.ends_with("time") || word.ends_with("stamp")
}

/// The unit in a row of units, or in the line of a ModelSim list that starts with one.
fn unit_above(index: usize, hints: &TimeHints) -> Option<f64> {
    hints.preamble.iter().rev().find_map(|line| {
        let mut cells = (line.trim_ascii()).split(|&byte| byte == hints.layout.separator);
        let cell = str::from_utf8(cells.nth(index)?).ok()?.to_lowercase();
        unit_named(cell.trim_matches([' ', '"', '(', ')', '[', ']']))
    })
}

/// The mark with which more of the cells are numbers in rising order, and whether the other would
/// do as well. Where semicolons divide the cells, a comma is the usual mark.
fn decimal_mark(cells: &[String], separator: u8) -> (char, bool) {
    let merit = |mark| {
        let numbers = cells.iter().filter_map(|cell| quantity(cell, mark));
        let numbers =
            Vec::from_iter(numbers.map(|(number, unit)| number.times(unit.unwrap_or(1.0))));
        let rises = numbers
            .windows(2)
            .filter(|pair| pair[1].since(pair[0]) >= 0.0);
        (numbers.len(), rises.count())
    };
    let (point, comma) = (merit('.'), merit(','));
    let has_comma = point.0 > 0 && cells.iter().any(|cell| cell.contains(','));
    match comma > point || (comma == point && has_comma) {
        true => (',', comma == point && separator != b';'),
        false => ('.', false),
    }
}
