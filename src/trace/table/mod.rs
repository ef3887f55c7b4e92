//! Tables with a column for each signal: from sigrok, Saleae, Vivado ILA or a spreadsheet.

mod cell;
mod columns;
mod first_row;
mod layout;
pub mod modelsim;
mod rows;
mod sample;
mod sigrok;
mod time_cell;
mod time_column;
mod timing;

use cell::{as_bit, as_digits, is_comment, is_total, split_key, value_of};
use columns::{TableColumn, WidthFrom, check_choice, fit_widths, select, survey};
use layout::TableLayout;
use rows::TableRows;
use timing::Timing;

use super::number::{NumberParser, levels};
use super::scanner::{Lengths, Scanner};
use super::text::whole_lines;
use super::wave::{Kind, Sampler};
use super::{
    BeatStream, Input, Output, ReadOptions, TraceError, TraceResult, as_argument, count, quoted,
    refuse, split_lines,
};

const MAX_COLUMNS: usize = 1 << 14;

pub fn is_table(text: &[u8]) -> bool {
    !matches!(TableLayout::find(text, &[], None), Ok(None))
}

/// The flags with which `text` would be read as a table, if there are any: `--signal`, and the
/// `--radix` that its numbers may then need.
pub fn likely_flags(text: &[u8], options: &ReadOptions) -> Option<String> {
    let lines = text
        .split_inclusive(|&byte| byte == b'\n')
        .take(layout::SAMPLE_ROWS);
    let lines: Vec<_> = lines.collect();
    let layout = TableLayout::find(&lines.concat(), &[], None).ok()??;
    let columns = survey(&lines[layout.preamble..].concat(), &layout, options);
    let column = columns::likely(&columns)?;
    let signal = format!("--signal {}", as_argument(&column.name));
    Some(match column.needs_radix {
        true => format!("{signal} --radix decimal (if its numbers are decimal)"),
        false => signal,
    })
}

pub fn open(mut input: Input, options: &ReadOptions) -> TraceResult<BeatStream> {
    let wanted: Vec<&str> = (options.signal.iter().chain(&options.address))
        .chain(
            options
                .clock
                .iter()
                .chain(&options.valid)
                .chain(&options.valid_low),
        )
        .chain(options.write.iter().chain(&options.write_low))
        .chain(options.enables.iter().chain(&options.enables_low))
        .flat_map(|names| names.split(','))
        .flat_map(|name| name.split(".."))
        // As in `d#2`, the second of that name.
        .flat_map(|name| [name, name.rsplit_once('#').map_or(name, |parts| parts.0)])
        .filter(|name| !name.is_empty())
        .collect();
    let head = match options.allow_truncated {
        true => whole_lines(input.head_text()),
        false => input.head_text(),
    };
    let Some(layout) = TableLayout::find(head, &wanted, options.radix)? else {
        refuse!(
            "there is no data in it: no row of numbers was found; check the export, and --format"
        );
    };
    if layout.names.len() > MAX_COLUMNS {
        refuse!("there are more columns than the limit of {MAX_COLUMNS}; export fewer");
    }
    let preamble = Vec::from_iter(split_lines(head).take(layout.preamble));
    let data_start = preamble.iter().map(|line| line.len() + 1).sum();
    let mut columns = survey(&head[data_start..], &layout, options);
    let may_be_list = !layout.has_heading
        && options.signal.is_none()
        && columns
            .iter()
            .all(|column| !column.is_text && !column.is_keyed)
        && layout.separator != b'|';
    let mut selection = select(&columns, options).map_err(|error| match may_be_list {
        true => error.with_advice("\nor use --format hex if every number is a beat"),
        false => error,
    })?;
    let mut warnings = Vec::new();
    if options.signal.is_none() {
        warnings.extend(check_choice(
            &columns,
            &columns[selection.data.bits[0].source],
            layout.has_heading,
        )?);
    }
    for &(line, doubt) in &layout.doubts {
        warnings.push(TraceError::new(doubt).at_line(line as u64));
    }
    if layout.is_ragged {
        warnings.push(TraceError::new("its rows differ in length, and their cells were counted from the left; check that none is missing"));
    }
    if fit_widths(&mut columns, &selection, options) {
        selection = select(&columns, options)?;
    }
    let mut sampler = Sampler::new(selection, !layout.has_events, options)?;
    let is_free = |column| !sampler.needs(column);
    let timing = Timing::find(&columns, &preamble, &layout, is_free, options.time_unit);
    sampler.set_sample_period(timing.sample_period);
    let mut table = TableReader::new(columns, sampler, timing, &layout)?;
    input.blank_lines(layout.preamble);
    let scanner = Scanner::allowing_cut(input, options.allow_truncated);
    Ok(BeatStream::new(table.sampler.width(), move |output| {
        if let Some(writer) = layout.writer {
            output.note(format!("as {writer} writes it"));
        }
        warnings.into_iter().for_each(|it| output.warn(it));
        output.description.note_titles(layout.titles);
        table.read(TableRows::new(scanner, layout.separator), output)?;
        table.finish(output)
    }))
}

struct TableReader {
    /// The columns that are sampled.
    used: Vec<(TableColumn, NumberParser)>,
    /// Columns of single bits that were not named, but may be a clock or a direction.
    watched: Vec<usize>,
    columns: usize,
    /// The cells that a row must have: remarks may be left off its end.
    least_cells: usize,
    /// Whether more cells may follow the last: the words of a remark, or those of a ragged row.
    is_open_ended: bool,
    /// In a list of events, the time of the last row.
    event_time: Option<Vec<u8>>,
    sampler: Sampler,
    timing: Timing,
}

impl TableReader {
    fn new(
        columns: Vec<TableColumn>,
        sampler: Sampler,
        timing: Timing,
        layout: &TableLayout,
    ) -> TraceResult<Self> {
        let is_required = |&index: &usize| match layout.is_ragged {
            true => sampler.needs(index),
            false => !columns[index].is_text,
        };
        let indices = 0..columns.len();
        let is_watched = |&index: &usize| sampler.uses(index) && !sampler.needs(index);
        let ends_in_text = layout.separator == b' '
            && !layout.has_events
            && columns.last().is_some_and(|last| last.is_text);
        let mut table = Self {
            used: Vec::new(),
            watched: indices.clone().filter(is_watched).collect(),
            columns: columns.len(),
            least_cells: indices.rev().find(is_required).map_or(0, |last| last + 1),
            is_open_ended: layout.is_ragged || ends_in_text,
            event_time: layout.has_events.then(Vec::new),
            sampler,
            timing,
        };
        for column in columns
            .into_iter()
            .filter(|column| table.sampler.needs(column.index))
        {
            if column.width_from == WidthFrom::Nowhere {
                refuse!(
                    "{} has negative numbers, whose wires depend on the bus; give its width with --width",
                    quoted(&column.name)
                );
            }
            let numbers = NumberParser::new(column.radix, column.width);
            table.used.push((column, numbers));
        }
        Ok(table)
    }

    fn read(&mut self, mut rows: TableRows<Input>, output: &mut Output) -> TraceResult<()> {
        let mut last_line = 0;
        let mut lengths = Lengths::default();
        while rows.advance()? {
            let first_cell = rows.cell(0);
            if !is_comment(first_cell) {
                last_line = rows.line();
                lengths.push(rows.cell(self.columns - 1).len());
                self.row(&rows, first_cell, output)
                    .map_err(|error| error.at_line(last_line))?;
            }
        }
        if rows.scanner.cut_line().is_some() {
            output.mark_incomplete();
        } else if rows.scanner.is_mid_line() && lengths.only_last_is_short() {
            output.warn_of_cut(last_line);
        }
        Ok(())
    }

    #[inline]
    fn row(
        &mut self,
        rows: &TableRows<Input>,
        first_cell: &[u8],
        output: &mut Output,
    ) -> TraceResult<()> {
        if is_total(first_cell) {
            refuse!("the row {} is no sample; remove it", quoted(first_cell));
        }
        let has_extra = || rows.cells().skip(self.columns).any(|cell| !cell.is_empty());
        if rows.len() < self.least_cells
            || (rows.len() > self.columns && !self.is_open_ended && has_extra())
        {
            refuse!(
                "the row has {} and the table has {}; correct it, or check that the file was not cut short",
                count(rows.len() as u64, "cell"),
                count(self.columns as u64, "column")
            );
        }
        if let Some(time) = self.event_time.as_mut().filter(|time| *time != first_cell) {
            first_cell.clone_into(time);
            self.sampler.end_step(output)?;
        }
        for (column, numbers) in &mut self.used {
            let mut cell = rows.cell(column.index);
            if column.is_keyed {
                let Some(value) = value_of(cell, &column.name) else {
                    refuse!(
                        "{} stands where other rows have {}; keep only the rows that have it",
                        quoted(cell),
                        quoted(&column.name)
                    );
                };
                cell = value;
            }
            let value = match cell {
                b"" => None,
                b"0" => Some(&[0][..]),
                b"1" => Some(&[1][..]),
                cell if column.kind == Kind::Direction => as_bit(cell),
                cell => {
                    let in_column = |error| {
                        TraceError::new(format!("in column {}, {error}", quoted(&column.name)))
                    };
                    let value = numbers.parse(as_digits(cell)).map_err(in_column)?;
                    if value.is_none() {
                        let levels = levels(as_digits(cell), column.radix);
                        self.sampler.set_letters(column.index, u32::MAX, &levels)?;
                        continue;
                    }
                    value
                }
            };
            self.sampler.set_number(column.index, value);
        }
        let value = |column| split_key(rows.cell(column)).map_or(rows.cell(column), |pair| pair.1);
        for &index in &self.watched {
            let bit = as_bit(rows.cell(index)).or_else(|| as_bit(value(index)));
            self.sampler.set_number(index, bit);
        }
        self.timing.row(value, rows.line(), output);
        match self.event_time {
            Some(_) => Ok(()),
            None => self.sampler.end_step(output),
        }
    }

    fn finish(self, output: &mut Output) -> TraceResult<()> {
        for (column, _) in self.used.iter().filter(|used| used.0.width > 1) {
            if let Some(radix) = column.radix {
                output.note(format!("{} in {}", column.name, radix.name()));
            }
            if column.width_from == WidthFrom::Numbers {
                output.note(format!("width of {} from its longest number", column.name));
            }
        }
        self.timing.finish(output);
        self.sampler.finish(output)
    }
}
