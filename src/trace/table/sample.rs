//! The first rows of a table: how they are split, and what their columns hold.

use super::cell::{as_digits, split_key};
use super::rows::TableRows;
use super::time_cell::is_spaced_number;
use crate::trace::Base;
use crate::trace::number::is_number;
use crate::trace::prose::commonest;
use crate::trace::scanner::Scanner;

/// In order of preference: a file with semicolons may have decimal commas too.
const SEPARATORS: [u8; 5] = *b"\t;|, ";

pub struct SampleRow {
    /// The line on which it starts.
    pub line: usize,
    pub cells: Vec<String>,
}

impl SampleRow {
    /// Up to the last cell that is not empty.
    pub fn len(&self) -> usize {
        self.cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells
            .iter()
            .map(String::as_str)
            .filter(|cell| !cell.is_empty())
    }

    /// Vivado's radices, sigrok's kinds of channel, or units: what may follow a heading.
    pub fn is_subheading(&self) -> bool {
        let is_remark = |cell: &str| {
            ["logic", "analog", "v", "s", "ms", "us", "ns", "ps"].contains(&&*cell.to_lowercase())
                || cell.starts_with(['(', '['])
                || radix(cell).is_some()
                || cell.bytes().all(|byte| b"-=:".contains(&byte))
        };
        self.is_radices() || (self.len() > 1 && self.filled().all(is_remark))
    }

    pub fn is_radices(&self) -> bool {
        let is_radix = |cell: &str| cell.to_lowercase().starts_with("radix");
        // Its first column may have been moved.
        is_radix(&self.cells[0])
            || self
                .filled()
                .any(|cell| is_radix(cell) && radix(cell).is_some())
    }
}

pub fn radix(cell: &str) -> Option<Base> {
    match cell
        .to_lowercase()
        .trim_start_matches("radix")
        .trim_start_matches([' ', '-'])
    {
        "hex" => Some(Base::Hex),
        "unsigned" | "signed" => Some(Base::Decimal),
        "octal" => Some(Base::Octal),
        "binary" => Some(Base::Binary),
        _ => None,
    }
}

pub fn split(text: &[u8], separator: u8) -> Vec<SampleRow> {
    let mut reader = TableRows::new(Scanner::new(text), separator);
    let mut rows = Vec::new();
    while reader.advance().unwrap_or(false) {
        rows.push(SampleRow {
            line: reader.line() as usize,
            cells: reader
                .cells()
                .map(|cell| String::from_utf8_lossy(cell).into_owned())
                .collect(),
        });
    }
    rows
}

/// Of the separators that are in most of the later rows, takes the first that frees the most
/// numbers: a remark may have any of the others in it.
pub fn split_best(text: &[u8]) -> (u8, Vec<SampleRow>) {
    let splits = SEPARATORS
        .iter()
        .map(|&separator| (separator, split(text, separator)));
    let mut splits: Vec<_> = splits
        .filter(|(_, rows)| {
            later(rows).iter().filter(|row| row.cells.len() > 1).count() * 2 > later(rows).len()
        })
        .collect();
    let is_value = |cell: &str| {
        let value = split_key(cell.as_bytes()).map_or(cell.as_bytes(), |parts| parts.1);
        is_number(as_digits(value))
            || (!cell.ends_with(',') && cell.replacen(',', ".", 1).parse::<f64>().is_ok())
    };
    let numbers = |rows: &[SampleRow]| later_cells(rows).filter(|cell| is_value(cell)).count();
    let blanks = splits.pop_if(|(separator, _)| *separator == b' ');
    // A decimal comma leaves as many numbers as a comma between cells, or one more.
    let merit = |(separator, rows): &(u8, Vec<SampleRow>)| {
        let is_point = |cell: &str| *separator != b',' && cell.contains(',') && is_value(cell);
        numbers(rows) + later_cells(rows).filter(|cell| is_point(cell)).count()
    };
    match (splits.into_iter().rev().max_by_key(merit), blanks) {
        (Some(marked), Some(blanks)) => {
            let is_all_numbers = later_cells(&blanks.1).all(is_value);
            let starts_with_phrase = |row: &SampleRow| {
                let words = row.cells[0].split(' ').filter(|word| is_value(word));
                words.count() > 1 && !is_spaced_number(&row.cells[0])
            };
            let is_log = later(&marked.1).iter().all(starts_with_phrase);
            let is_better = numbers(&blanks.1) > numbers(&marked.1) && (is_all_numbers || is_log);
            let fits_heading = has_heading(&marked.1) && !has_heading(&blanks.1);
            if is_better && !fits_heading {
                blanks
            } else {
                marked
            }
        }
        (marked, blanks) => marked
            .or(blanks)
            .unwrap_or_else(|| (b',', split(text, b','))),
    }
}

/// Whether a row of names has as many cells as the later rows.
fn has_heading(rows: &[SampleRow]) -> bool {
    let is_name = |cell: &str| cell.starts_with(char::is_alphabetic);
    let mut above = rows[..rows.len() / 2].iter();
    above.any(|row| row.len() == later(rows)[0].len() && row.filled().all(is_name))
}

/// The rows that are no titles.
pub fn later(rows: &[SampleRow]) -> &[SampleRow] {
    &rows[rows.len() / 2..]
}

fn later_cells(rows: &[SampleRow]) -> impl Iterator<Item = &str> {
    later(rows).iter().flat_map(SampleRow::filled)
}

pub fn column(rows: &[SampleRow], index: usize) -> impl Iterator<Item = &str> {
    rows.iter()
        .filter_map(move |row| Some(row.cells.get(index)?.as_str()))
}

/// From the most particular to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum CellShape {
    /// It starts with a digit or a sign, as decimals, times and dates do; or it is x or z.
    Digits,
    Hex,
    /// A number after its name, as in a log.
    Keyed,
    Text,
}

impl CellShape {
    pub fn of(cell: &str) -> Self {
        let cell = as_digits(cell.as_bytes());
        // A time such as `2.5us` is no whole number.
        let is_figure = |value: &[u8]| is_number(value) || value[0].is_ascii_digit();
        match cell {
            _ if split_key(cell).is_some_and(|(_, value)| is_figure(value)) => Self::Keyed,
            [b'0'..=b'9', ..] | [b'-' | b'+' | b'.', b'0'..=b'9', ..] => Self::Digits,
            _ if cell.iter().all(|letter| b"xXzZuU".contains(letter)) => Self::Digits,
            _ if is_number(cell) => Self::Hex,
            _ => Self::Text,
        }
    }
}

/// The shape of each column of data, judged by the later rows, which are no titles.
pub fn shapes(rows: &[SampleRow]) -> Vec<CellShape> {
    let later = later(rows);
    let (columns, _) = commonest(later.iter().map(SampleRow::len));
    let shape = |index| {
        let cells = || column(later, index).filter(|cell| !cell.is_empty());
        let texts = cells()
            .filter(|cell| CellShape::of(cell) == CellShape::Text)
            .count();
        if texts * 2 > cells().count() {
            CellShape::Text
        } else if cells().all(|cell| CellShape::of(cell) == CellShape::Keyed)
            && cells().next().is_some()
        {
            CellShape::Keyed
        } else if cells().any(|cell| {
            CellShape::of(cell) == CellShape::Hex || (cell.len() > 1 && is_number(cell.as_bytes()))
        }) {
            CellShape::Hex
        } else {
            CellShape::Digits
        }
    };
    (0..columns).map(shape).collect()
}

/// How many of the numeric columns have a number in this row.
pub fn numbers_in(row: &SampleRow, shapes: &[CellShape]) -> usize {
    let is_number = |(cell, shape): &(&String, &CellShape)| {
        **shape != CellShape::Text
            && !cell.is_empty()
            && CellShape::of(cell) <= **shape
            && (**shape != CellShape::Keyed || CellShape::of(cell) == CellShape::Keyed)
    };
    row.cells.iter().zip(shapes).filter(is_number).count()
}
