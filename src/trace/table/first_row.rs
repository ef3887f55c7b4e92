//! Whether the first row of numbers is data, a heading of hex-like names or numbered channels, or widths.

use std::collections::BTreeSet;

use super::sample::{CellShape, SampleRow, column};
use crate::trace::heading::{Evidence, evidence};
use crate::trace::number::{decimal, digits, is_binary_of, is_number};
use crate::trace::{Base, MAX_WIDTH, is_any_of};

/// What a row under the heading says of a column.
#[derive(Clone, Copy, Default)]
pub struct StatedFormat {
    pub width: Option<u32>,
    pub radix: Option<Base>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FirstRow {
    Data,
    Doubtful,
    Heading,
}

/// Judges `rows[first]`. `wanted` are the names that the user gave.
pub fn judge(
    rows: &[SampleRow],
    first: usize,
    shapes: &[CellShape],
    wanted: &[&str],
    radix: Option<Base>,
) -> FirstRow {
    let (row, below) = (&rows[first], &rows[first + 1..]);
    let column = |index| column(below, index).map(str::as_bytes);
    // Only the columns of numbers tell anything.
    let cells = row
        .cells
        .iter()
        .zip(shapes)
        .enumerate()
        .filter(|(_, (cell, shape))| **shape < CellShape::Keyed && !cell.is_empty());
    let (numbers, words): (Vec<_>, Vec<_>) = cells
        .map(|(index, (cell, _))| (index, cell.as_str()))
        .partition(|(_, cell)| {
            cell.starts_with(|first: char| first.is_ascii_digit() || "+-.".contains(first))
        });
    let is_wanted = |(_, cell): &(usize, &str)| {
        is_any_of(cell.as_bytes(), wanted.iter().map(|name| name.trim()))
    };
    let is_headed = rows[..first]
        .last()
        .is_some_and(|above| above.is_subheading() || above.len() >= row.len());
    if words.iter().any(is_wanted) && (numbers.is_empty() || !is_headed) {
        return FirstRow::Heading;
    }
    if is_headed || below.is_empty() {
        return FirstRow::Data;
    }

    let is_name = |(_, cell): &(usize, &str)| {
        let is_missing = cell.starts_with('#')
            || ["nan", "n/a", "na", "null", "none"].contains(&&*cell.to_lowercase());
        CellShape::of(cell) == CellShape::Text && !is_missing
    };
    let has_name = words.iter().any(is_name);
    if numbers.is_empty() {
        let weigh = |&(index, cell): &(usize, &str)| {
            evidence(cell.as_bytes(), &column(index).collect::<Vec<_>>(), radix)
        };
        return match words.iter().map(weigh).max() {
            _ if has_name => FirstRow::Heading,
            Some(Evidence::Strong) => FirstRow::Heading,
            Some(Evidence::Even | Evidence::Weak) => FirstRow::Doubtful,
            _ => FirstRow::Data,
        };
    }

    let channels: BTreeSet<u64> = numbers
        .iter()
        .filter_map(|(_, cell)| decimal(cell.as_bytes()))
        .collect();
    if channels.len() < numbers.len() || !words.iter().all(is_name) {
        return FirstRow::Data;
    }
    let is_run = channels
        .iter()
        .zip(channels.iter().skip(1))
        .all(|(lower, higher)| higher - lower == 1);
    let has_bits_below = numbers
        .iter()
        .all(|&(index, _)| column(index).all(|cell| matches!(cell, b"0" | b"1")));
    let is_no_bit = channels.last() > Some(&1);
    let counts_columns = is_run && channels.first() <= Some(&1);
    // A data frame leaves the corner above its index empty.
    let has_corner = has_name || row.cells[0].is_empty();
    if (has_bits_below && (has_name || is_no_bit))
        || (has_corner && counts_columns)
        || (is_run && numbers.iter().any(is_wanted))
    {
        FirstRow::Heading
    } else if counts_columns && channels.len() > 1 && !has_bits_below {
        FirstRow::Doubtful
    } else {
        FirstRow::Data
    }
}

/// Whether a row that is unlike the data is data all the same, cut or damaged, and no title: it has
/// a number, and no cell that could be a name.
pub fn has_data(row: &SampleRow) -> bool {
    let is_figure =
        |cell: &str| cell.starts_with(|it: char| it.is_ascii_digit()) && is_number(cell.as_bytes());
    let is_name = |cell: &str| {
        CellShape::of(cell) == CellShape::Text
            && (cell.starts_with(char::is_alphabetic)
                || !cell.contains(|it: char| it.is_ascii_digit()))
    };
    row.filled().any(is_figure) && !row.filled().any(is_name)
}

/// The digits of a whole number, however a spreadsheet has spelt it: `8`, `8.0`, `8,0` or `8E+00`.
fn plain_digits(cell: &str) -> String {
    match cell.replace(',', ".").parse::<f64>() {
        Ok(number) if number.fract() == 0.0 && cell.contains(['.', ',', 'e', 'E']) => {
            number.to_string()
        }
        _ => cell.to_owned(),
    }
}

/// Judges whether the first of the `rows` gives the number of digits that each column has, as
/// LiteScope's does, and returns those widths. `ends_in_comma` says that the heading does, as its may.
pub fn stated_widths(
    rows: &[SampleRow],
    lines: &[&[u8]],
    ends_in_comma: bool,
) -> Option<(Vec<StatedFormat>, FirstRow)> {
    let (row, below) = rows.split_first()?;
    // The last row may be cut.
    let below = &below[..below.len().checked_sub(1)?.max(1)];
    // A spreadsheet drops leading zeros, and then only some numbers have all their digits.
    let (mut are_all_full, mut is_any_full) = (true, false);
    let stated = |(index, cell): (usize, &String)| {
        let cells = || column(below, index);
        if !cells().any(|cell| is_number(cell.as_bytes())) {
            return Some(StatedFormat::default());
        }
        let width = u32::try_from(decimal(plain_digits(cell).as_bytes())?).ok()?;
        let is_hex = |cell: &[u8]| {
            matches!(cell, [b'0', b'x' | b'X', ..] | [b'h' | b'H', ..])
                && digits(cell) == width.div_ceil(4) as usize
        };
        let has_bits = |cell: String| is_binary_of(cell.as_bytes(), width.min(cell.len() as u32));
        let is_binary = cells().map(plain_digits).all(has_bits);
        for cell in cells().filter(|_| is_binary).map(plain_digits) {
            are_all_full &= cell.is_empty() || is_binary_of(cell.as_bytes(), width);
            is_any_full |= width > 1 && cell.len() == width as usize;
        }
        let fits = is_binary || cells().map(str::as_bytes).all(is_hex);
        ((1..=MAX_WIDTH).contains(&width) && fits).then_some(StatedFormat {
            width: Some(width),
            radix: is_binary.then_some(Base::Binary),
        })
    };
    let columns = row.cells.iter().enumerate().map(stated);
    let columns: Vec<StatedFormat> = columns.collect::<Option<_>>()?;
    let widths = || columns.iter().filter_map(|column| column.width);
    let has_several = widths().count() > 1 || columns.iter().any(|it| it.radix.is_some());
    let is_spaced = |row: &SampleRow| {
        let mut pairs = lines[row.line - 1].windows(2);
        pairs.any(|pair| matches!(pair, [b' ', b'0' | b'1' | b'x']))
    };
    // A row of ones may be data, and only the spacing of the others tells.
    let is_sure = (widths().max()? > 1 && has_several && are_all_full)
        || (is_any_full && ends_in_comma)
        || (!is_spaced(row) && below.iter().all(is_spaced) && (are_all_full || ends_in_comma));
    let verdict = match is_sure {
        true => FirstRow::Heading,
        false if ends_in_comma || is_any_full => FirstRow::Doubtful,
        false => FirstRow::Data,
    };
    Some((columns, verdict))
}
