//! What each column holds, and which of them is the bus.

use std::collections::HashSet;

use super::cell::{as_digits, as_direction, is_comment, is_total, value_of};
use super::layout::TableLayout;
use super::rows::TableRows;
use super::time_column::{is_time_word, words};
use crate::trace::scanner::Scanner;
use crate::trace::wave::{Kind, Selection, Signals, Wires, split_range};
use crate::trace::{
    Base, MAX_WIDTH, ReadOptions, TraceError, TraceResult, as_argument, number, quoted, split_lines,
};

/// The cells of a column that are kept, to show how it is written.
const EXAMPLES: usize = 64;

pub struct TableColumn {
    pub index: usize,
    pub name: String,
    pub kind: Kind,
    pub is_text: bool,
    pub radix: Option<Base>,
    pub width: u32,
    pub width_from: WidthFrom,
    /// Whether each cell is the column's name, `=` and a number.
    pub is_keyed: bool,
    /// Whether every row has a number here.
    pub is_full: bool,
    pub is_constant: bool,
    /// Whether each of its numbers is one more than the last.
    pub counts_rows: bool,
    /// Whether its cells are written as times could be, and rise.
    pub looks_like_times: bool,
    /// Cells from all over the first rows, in order.
    pub examples: Vec<String>,
    /// Whether some of its numbers could be hex or decimal, and nothing says which.
    pub needs_radix: bool,
    /// Whether it is text with changing digits in it, which may be data that cannot be read.
    hides_numbers: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WidthFrom {
    /// The column's name, or `--width`.
    Statement,
    Numbers,
    /// Negative numbers do not show it.
    Nowhere,
}

/// Learns each column's radix and width from the first rows.
pub fn survey(text: &[u8], layout: &TableLayout, options: &ReadOptions) -> Vec<TableColumn> {
    // Each column's cells, with a newline after each, which is smaller than a list of them.
    let mut samples = vec![Vec::new(); layout.names.len()];
    let is_keyed = |index: usize| layout.keyed.get(index) == Some(&true);
    let mut row_count = 0;
    let mut rows = TableRows::new(Scanner::new(text), layout.separator);
    while rows.advance().unwrap_or(false) {
        if is_comment(rows.cell(0)) || is_total(rows.cell(0)) {
            continue;
        }
        row_count += 1;
        for (index, (sample, cell)) in samples.iter_mut().zip(rows.cells()).enumerate() {
            let value = is_keyed(index).then(|| value_of(cell, &layout.names[index]));
            sample.extend_from_slice(as_digits(value.flatten().unwrap_or(cell)));
            sample.push(b'\n');
        }
    }
    let column = |(index, sample): (usize, &Vec<u8>)| {
        let cells = split_lines(sample).filter(|cell| !cell.is_empty());
        let name = match &*layout.names[index] {
            "" => format!("column{}", index + 1),
            name => name.to_owned(),
        };
        let stated = layout.stated.get(index).copied().unwrap_or_default();
        let cells: Vec<_> = cells.collect();
        let mut column = TableColumn::new(index, name, &cells, stated.radix.or(options.radix));
        column.is_keyed = is_keyed(index);
        if let Some(width) = stated.width {
            (column.width, column.width_from) = (width, WidthFrom::Statement);
        }
        column.is_full &= cells.len() == row_count;
        if layout.has_events {
            if let Some(size) = cells.first().and_then(|cell| number::stated_size(cell)) {
                (column.width, column.width_from) = (size, WidthFrom::Statement);
            }
            if index == 0 || column.name == "delta" {
                column.kind = Kind::Incidental;
            }
        }
        column
    };
    samples.iter().enumerate().map(column).collect()
}

impl TableColumn {
    fn new(index: usize, name: String, sample: &[&[u8]], radix: Option<Base>) -> Self {
        let lower = name.to_lowercase();
        let words = words(&name);
        let says = |any: &[&str]| words.iter().any(|word| any.contains(&&**word));
        let says_time = words.iter().any(|word| is_time_word(word));
        let radix = radix.or(says(&["hex"]).then_some(Base::Hex));
        let radix = radix.or(says(&["decimal"]).then_some(Base::Decimal));
        let radix = radix.or_else(|| number::evident_radix(sample));

        let numbers = sample.iter().filter(|cell| number::is_number(cell)).count();
        // The name is not enough: `pixel_index` and `trigger_data` may be the bus.
        let is_bits = sample
            .iter()
            .all(|cell| !number::is_number(cell) || is_single_bit(cell));
        let is_counter = ((says_time || says(&["index", "cycle", "samples"])) && is_rising(sample))
            || (says(&["trigger"]) && is_bits)
            || lower.starts_with("sample in ");
        let is_text = numbers * 2 <= sample.len();
        let directions = sample.iter().filter_map(|cell| as_direction(cell)).count();
        let kind = if directions * 2 > sample.len() {
            Kind::Direction
        } else if is_text || is_counter {
            Kind::Incidental
        } else {
            Kind::Bits
        };

        let is_constant = sample.iter().all(|cell| *cell == sample[0]);
        let with_digits = sample
            .iter()
            .filter(|cell| cell.iter().any(u8::is_ascii_digit));
        let looks_like_times = sample.iter().all(|cell| could_be_time(cell)) && is_rising(sample);
        let is_time = says_time || says(&["duration", "date"]) || looks_like_times;
        let hides_numbers =
            is_text && !is_constant && with_digits.count() * 2 > sample.len() && !is_time;
        let (width, width_from) = match split_range(&name) {
            Some((_, left, right)) if left != right => {
                (left.abs_diff(right).saturating_add(1), WidthFrom::Statement)
            }
            _ if is_bits => (1, WidthFrom::Numbers),
            _ => match number::evident_width(sample, radix) {
                Some(width) => (width, WidthFrom::Numbers),
                None => (MAX_WIDTH, WidthFrom::Nowhere),
            },
        };
        let counts = |pair: &[&[u8]]| {
            let [before, after] = [pair[0], pair[1]].map(number::decimal);
            before.is_some() && after.and_then(|after| after.checked_sub(1)) == before
        };
        let examples = sample.iter().step_by(sample.len() / EXAMPLES + 1);
        Self {
            counts_rows: sample.windows(2).all(counts),
            looks_like_times,
            examples: examples
                .map(|cell| String::from_utf8_lossy(cell).into())
                .collect(),
            index,
            name,
            kind,
            is_text,
            radix,
            width,
            width_from,
            is_keyed: false,
            is_full: numbers == sample.len(),
            is_constant: is_constant && sample.len() > 2,
            needs_radix: radix.is_none() && sample.iter().any(|cell| number::is_ambiguous(cell)),
            hides_numbers,
        }
    }
}

/// Whether the cells are in the order of times, which may start again now and then.
fn is_rising(sample: &[&[u8]]) -> bool {
    let is_time = |cell: &[u8]| match str::from_utf8(cell).ok()? {
        text if cell.contains(&b',') => text.replace(',', ".").parse::<f64>().ok(),
        text => text.parse().ok(),
    };
    let falls = |pair: &&[&[u8]]| match (is_time(pair[0]), is_time(pair[1])) {
        (Some(before), Some(after)) => after < before,
        _ => pair[0][0].is_ascii_digit() && (pair[1].len(), pair[1]) < (pair[0].len(), pair[0]),
    };
    sample.windows(2).filter(falls).count() * 10 < sample.len().max(1)
}

/// As `1.5`, `10ns` and `14:06:09` could, and `1Fh` could not.
fn could_be_time(cell: &[u8]) -> bool {
    let last = cell[cell.len() - 1].to_ascii_lowercase();
    (cell[0].is_ascii_digit() || cell[0] == b'-')
        && (last.is_ascii_digit() || b"s:zm".contains(&last) || cell.contains(&b':'))
}

fn is_single_bit(cell: &[u8]) -> bool {
    let is_fraction = |next: &u8| b".eE".contains(next) && cell.len() > 2;
    cell.get(1).is_none_or(is_fraction)
        && number::digits(cell) == 1
        && number::could_be_binary(cell)
}

pub fn select(columns: &[TableColumn], options: &ReadOptions) -> TraceResult<Selection> {
    let mut signals = Signals::default();
    let names: HashSet<_> = columns
        .iter()
        .map(|column| column.name.to_lowercase())
        .collect();
    for (source, column) in columns.iter().enumerate() {
        signals.declare(&column.name, column.width, source, column.kind)?;
        // A name may be in an encoding that the user cannot type.
        let place = format!("column{}", source + 1);
        if !names.contains(&place) {
            signals.declare(&place, column.width, source, Kind::Incidental)?;
        }
    }
    Selection::new(&signals, options)
}

/// Refuses, or warns of, a bus that was not named when another column may be the one that is meant.
pub fn check_choice(
    columns: &[TableColumn],
    chosen: &TableColumn,
    has_heading: bool,
) -> TraceResult<Option<TraceError>> {
    let Some(rival) = columns.iter().find(|column| column.hides_numbers) else {
        return Ok(None);
    };
    let doubt = TraceError::new(format!(
        "only {} has plain numbers, but {} has digits too; add --signal {} if the first is the bus, \
         or write the other as whole numbers",
        quoted(&chosen.name),
        quoted(&rival.name),
        as_argument(&chosen.name)
    ));
    if has_heading && !chosen.is_constant {
        Ok(Some(doubt))
    } else {
        Err(doubt)
    }
}

/// The last column that has a number in every row, and if possible a changing one.
pub fn likely(columns: &[TableColumn]) -> Option<&TableColumn> {
    let full = columns.iter().filter(|column| column.is_full);
    full.max_by_key(|column| {
        (
            column.kind == Kind::Bits,
            !column.is_constant,
            column.width > 1,
        )
    })
}

/// Gives widths to the columns that state none and are the whole of the bus, its address or its
/// enables. Returns whether it gave any.
pub fn fit_widths(
    columns: &mut [TableColumn],
    selection: &Selection,
    options: &ReadOptions,
) -> bool {
    let data = &selection.data;
    let unstated = |wires: &Wires| {
        let source = wires.bits[0].source;
        let is_whole = wires.bits.len() == columns[source].width as usize
            && wires.bits.iter().all(|bit| bit.source == source);
        (is_whole && columns[source].width_from != WidthFrom::Statement).then_some(source)
    };
    let apart = |wires: &Option<Wires>| {
        unstated(wires.as_ref()?).filter(|&source| data.bits.iter().all(|bit| bit.source != source))
    };
    let lanes = options.width.unwrap_or(data.bits.len() as u32).div_ceil(8);
    let enables = apart(&selection.enables);
    let widths = [
        unstated(data).zip(options.width.filter(|_| options.protocol.is_none())),
        apart(&selection.address).map(|source| (source, columns[source].width.max(u64::BITS))),
        enables.map(|source| (source, lanes)),
    ];
    for &(source, width) in widths.iter().flatten() {
        (columns[source].width, columns[source].width_from) = (width, WidthFrom::Statement);
    }
    // `0011` fits four lanes only in binary.
    let is_bits = |cell: &String| number::is_binary_of(cell.as_bytes(), lanes);
    if let Some(column) = enables.map(|source| &mut columns[source])
        && column.examples.iter().all(is_bits)
    {
        column.radix = Some(Base::Binary);
    }
    widths.iter().any(Option::is_some)
}
