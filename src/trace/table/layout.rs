//! Finds a table's separator, its heading and its first row of data, from the start of the file.

use super::cell::{is_comment, split_key};
use super::first_row::{FirstRow, StatedFormat, has_data, judge, stated_widths};
use super::sample::{CellShape, SampleRow, later, numbers_in, radix, shapes, split, split_best};
use super::{modelsim, sigrok};
use crate::trace::{Base, TraceResult, split_lines};

/// Rows enough to tell the separator and the heading.
pub const SAMPLE_ROWS: usize = 400;

#[derive(Default)]
pub struct TableLayout {
    pub separator: u8,
    /// The lines above the data.
    pub preamble: usize,
    /// The lines of the preamble that were not understood.
    pub titles: usize,
    /// Empty for a column with no name.
    pub names: Vec<String>,
    /// What Vivado's row of radices or LiteScope's row of widths says; otherwise empty.
    pub stated: Vec<StatedFormat>,
    /// The program that wrote the table.
    pub writer: Option<&'static str>,
    /// Whether the file names its columns above them.
    pub has_heading: bool,
    /// For each column, whether its cells are like `data=0x1c`, with its name before each number.
    pub keyed: Vec<bool>,
    /// Whether blanks divide rows of different lengths, so that a cell's place may mislead.
    pub is_ragged: bool,
    /// Lines that may have been misjudged, and why.
    pub doubts: Vec<(usize, &'static str)>,
    /// Whether a row is a change of any signal, at the time in its first cell, and not a sample.
    pub has_events: bool,
}

impl TableLayout {
    /// `wanted` are names that the user gave, which show the heading where its look does not.
    pub fn find(text: &[u8], wanted: &[&str], radix: Option<Base>) -> TraceResult<Option<Self>> {
        let lines = split_lines(text).take(SAMPLE_ROWS);
        let lines: Vec<&[u8]> = lines.collect();
        Ok(modelsim::layout(&lines)?.or_else(|| Self::of_lines(&lines, wanted, radix)))
    }

    fn of_lines(lines: &[&[u8]], wanted: &[&str], given: Option<Base>) -> Option<Self> {
        let unquoted = |line: &[u8]| line.strip_prefix(b"\"").unwrap_or(line).to_vec();
        let is_remark = |line: &[u8]| is_comment(&unquoted(line)) || line.starts_with(b"sep=");
        let plain: Vec<_> = lines
            .iter()
            .map(|line| if is_remark(line) { &[] } else { *line })
            .collect();
        let (separator, rows) = split_best(&plain.join(&b'\n'));

        let shapes = shapes(&rows);
        let is_named = |row: &SampleRow| {
            let is_wanted = |cell: &str| wanted.iter().any(|name| name.eq_ignore_ascii_case(cell));
            row.len() * 2 > shapes.len()
                && row
                    .filled()
                    .any(|cell| is_wanted(cell) && !cell.starts_with(|c: char| c.is_ascii_digit()))
        };
        let numeric = shapes
            .iter()
            .filter(|shape| **shape != CellShape::Text)
            .count();
        let is_data =
            |row: &SampleRow| !row.is_subheading() && numbers_in(row, &shapes) * 2 > numeric;
        let mut first_data = rows.iter().position(is_data)?;
        let first_row = match rows[..first_data].iter().any(is_named) {
            true => FirstRow::Data,
            false => judge(&rows, first_data, &shapes, wanted, given),
        };
        let numeric_heading = (first_row == FirstRow::Heading).then_some(first_data);
        if numeric_heading.is_some() {
            first_data += 1 + rows[first_data + 1..].iter().position(is_data)?;
        }
        let above = &rows[..first_data];
        let channels_in = |line: &&[u8]| sigrok::channels(&String::from_utf8_lossy(line));
        let channels_line = lines.iter().position(|line| channels_in(line).is_some());
        let could_head = |row: &SampleRow| {
            !row.is_subheading()
                && row.len() * 2 > shapes.len()
                && channels_line < Some(row.line)
                && !has_data(row)
        };
        let headings = (0..first_data)
            .rev()
            .filter(|&index| could_head(&rows[index]));
        let least_numeric = || headings.min_by_key(|&index| numbers_in(&rows[index], &shapes));
        let heading = numeric_heading
            .or(above.iter().rposition(is_named))
            .or_else(least_numeric);
        // What follows the heading is data, and is refused if it is bad.
        let damaged = above.iter().position(has_data);
        let mut start = heading.map_or(damaged.unwrap_or(first_data), |heading| {
            let below = above[heading + 1..].iter();
            heading + 1 + below.take_while(|row| row.is_subheading()).count()
        });

        let mut doubts = Vec::new();
        let radices = above.iter().find(|row| row.is_radices());
        let radices = radices.iter().flat_map(|row| &row.cells);
        let mut stated = Vec::from_iter(radices.map(|cell| StatedFormat {
            width: None,
            radix: radix(cell),
        }));
        if let Some(heading) = heading {
            let ends_in_comma = rows[heading].cells.len() == rows[heading].len() + 1;
            match stated_widths(&rows[start..], lines, ends_in_comma) {
                Some((widths, FirstRow::Heading)) => (stated, start) = (widths, start + 1),
                Some((_, FirstRow::Doubtful)) => doubts.push((
                    rows[start].line,
                    "this row was read as data, but may give the columns' widths; if so, remove it",
                )),
                _ => {}
            }
        }

        let comments = || {
            lines[..rows[start].line - 1]
                .iter()
                .filter(|line| is_remark(line))
        };
        let channels = comments().find_map(channels_in);
        let from_sigrok = channels.is_some();
        let commented = || commented_heading(comments().next_back()?, separator, rows[start].len());
        let kinds = rows[..start]
            .iter()
            .find(|row| from_sigrok && sigrok::is_kinds(row));
        let mut names = match (heading, channels) {
            (Some(heading), _) if kinds.is_none_or(|kinds| kinds.line != rows[heading].line) => {
                rows[heading].cells.clone()
            }
            (_, Some(channels)) => sigrok::names(channels, kinds, &rows[start..]),
            _ => commented().unwrap_or_default(),
        };
        let lengths = || rows[start..].iter().map(SampleRow::len);
        let widest = lengths().max().unwrap_or(0);
        if let (b' ', Some(heading)) = (separator, heading) {
            names = fit_words(lines[rows[heading].line - 1], names, widest);
        }
        let has_heading = !names.is_empty();
        let is_ragged = separator == b' '
            && !has_heading
            && lengths().rev().skip(1).any(|length| length < widest);
        let mut keyed = Vec::new();
        if !has_heading {
            keyed.extend(shapes.iter().map(|shape| *shape == CellShape::Keyed));
            names.resize(if is_ragged { widest } else { shapes.len() }, String::new());
            let typical = later(&rows).iter().find(|row| row.len() == shapes.len())?;
            for ((name, cell), &is_keyed) in names.iter_mut().zip(&typical.cells).zip(&keyed) {
                if is_keyed && let Some((key, _)) = split_key(cell.as_bytes()) {
                    *name = String::from_utf8_lossy(key).into_owned();
                }
            }
        }
        let last = (names.iter()).rposition(|name| !name.is_empty() || !has_heading);
        names.resize(last.map_or(shapes.len(), |last| last + 1), String::new());
        if first_row == FirstRow::Doubtful && !has_heading {
            let doubt = "this row was read as data, but may be a heading; if it is, give --signal the name in it";
            doubts.push((rows[start].line, doubt));
        }
        let has_value = |row: &&SampleRow| {
            row.filled()
                .any(|cell| cell.starts_with("0x") || cell.contains("=0x"))
        };
        let unsure = if has_heading {
            heading.unwrap_or(start)
        } else {
            0
        };
        if let Some(row) = rows[unsure..start].iter().find(has_value) {
            let doubt = "this line is unlike the rows below and was not read as one, but has a value; if it is data, make it like them";
            doubts.push((row.line, doubt));
        }
        Some(Self {
            separator,
            preamble: rows[start].line - 1,
            titles: rows[..heading.unwrap_or(start)]
                .iter()
                .filter(|row| !row.is_subheading())
                .count(),
            stated,
            writer: if from_sigrok {
                Some("sigrok")
            } else {
                writer(names.first()?)
            },
            names,
            has_heading,
            keyed,
            is_ragged,
            doubts,
            has_events: false,
        })
    }
}

/// Between blanks, a name of several words would shift those after it. Gives no names if they
/// cannot be matched to the columns.
fn fit_words(line: &[u8], words: Vec<String>, columns: usize) -> Vec<String> {
    if words.len() <= columns {
        return words;
    }
    let with_units = words
        .chunk_by(|_, next| next.starts_with(['(', '[']))
        .map(|name| name.join(" "));
    let line = String::from_utf8_lossy(line).replace('\t', "  ");
    let by_gaps = line
        .split("  ")
        .map(str::trim)
        .filter(|name| !name.is_empty());
    let readings: [Vec<String>; 2] = [with_units.collect(), by_gaps.map(str::to_owned).collect()];
    readings
        .into_iter()
        .find(|names| names.len() == columns)
        .unwrap_or_default()
}

fn writer(first_name: &str) -> Option<&'static str> {
    match &*first_name.to_lowercase() {
        "sample in buffer" => Some("Vivado ILA"),
        "time [s]" | "time[s]" => Some("Saleae"),
        _ => None,
    }
}

/// NumPy writes its heading as a comment.
fn commented_heading(comment: &[u8], separator: u8, columns: usize) -> Option<Vec<String>> {
    let row = split(comment.strip_prefix(b"#")?, separator).pop()?;
    (row.len() == columns).then_some(row.cells)
}
