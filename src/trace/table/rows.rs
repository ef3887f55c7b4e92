//! The rows of a table, in bounded memory.

use std::io::Read;
use std::ops::Range;

use csv_core::{ReadFieldResult, Reader, ReaderBuilder, Terminator};

use crate::trace::scanner::{MAX_LINE, Scanner, line_too_long};
use crate::trace::{TraceResult, refuse};

pub struct TableRows<R> {
    pub scanner: Scanner<R>,
    separator: u8,
    parser: Reader,
    row: Vec<u8>,
    cells: Vec<Range<usize>>,
    line: u64,
}

impl<R: Read> TableRows<R> {
    pub fn new(scanner: Scanner<R>, separator: u8) -> Self {
        let mut builder = ReaderBuilder::new();
        builder
            .delimiter(separator)
            .terminator(Terminator::Any(b'\n'));
        Self {
            scanner,
            separator,
            parser: builder.build(),
            row: Vec::new(),
            cells: Vec::new(),
            line: 0,
        }
    }

    /// Moves to the next row that is not blank, and returns whether there is one.
    #[inline(always)]
    pub fn advance(&mut self) -> TraceResult<bool> {
        while self.read_line()? {
            self.line = self.scanner.line();
            if !self.split_plain() {
                let split = self.split_quoted();
                split.map_err(|error| error.at_line(self.line))?;
            }
            // With blanks between cells, a run of them is one separator.
            if self.separator == b' ' {
                self.cells.retain(|cell| !cell.is_empty());
            }
            if self.cells().any(|cell| !cell.is_empty()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Makes `row` the next line, and returns whether there is one.
    #[inline(always)]
    fn read_line(&mut self) -> TraceResult<bool> {
        let Some(line) = self.scanner.next_raw_line()? else {
            return Ok(false);
        };
        self.row.clear();
        self.row.extend_from_slice(line);
        if self.separator == b' ' {
            let tabs = self.row.iter_mut().filter(|byte| **byte == b'\t');
            tabs.for_each(|tab| *tab = b' ');
        }
        Ok(true)
    }

    /// Returns false if the line has a quote.
    #[inline(always)]
    fn split_plain(&mut self) -> bool {
        self.cells.clear();
        let mut start = 0;
        for (at, &byte) in self.row.iter().enumerate() {
            if byte == self.separator {
                self.cells.push(start..at);
                start = at + 1;
            } else if byte == b'"' {
                return false;
            }
        }
        self.cells.push(start..self.row.len());
        true
    }

    /// Takes in as many more lines as its quotes span.
    fn split_quoted(&mut self) -> TraceResult<()> {
        self.cells.clear();
        let (mut unquoted, mut start, mut end) = (Vec::new(), 0, 0);
        loop {
            self.row.push(b'\n');
            unquoted.resize(end + self.row.len(), 0);
            let mut rest = &self.row[..];
            while !rest.is_empty() {
                let (result, taken, written) = self.parser.read_field(rest, &mut unquoted[end..]);
                (rest, end) = (&rest[taken..], end + written);
                if let ReadFieldResult::Field { record_end } = result {
                    self.cells.push(start..end);
                    start = end;
                    if record_end {
                        self.row = unquoted;
                        return Ok(());
                    }
                }
            }
            if end > MAX_LINE {
                return Err(line_too_long().with_advice(", or close its quotes"));
            }
            if !self.read_line()? {
                refuse!(
                    "a quote is never closed; close it, or check that the file was not cut short"
                );
            }
        }
    }

    /// The line on which the row starts.
    #[inline]
    pub fn line(&self) -> u64 {
        self.line
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    #[inline(always)]
    pub fn cell(&self, index: usize) -> &[u8] {
        match self.cells.get(index) {
            Some(cell) => trimmed(&self.row[cell.clone()]),
            None => &[],
        }
    }

    #[inline]
    pub fn cells(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len()).map(|index| self.cell(index))
    }
}

/// Without blanks, or the quotes that `csv_core` keeps after a blank.
#[inline(always)]
fn trimmed(cell: &[u8]) -> &[u8] {
    let is_bare = |byte: &u8| (*byte > b'"') & (*byte != b'=');
    if cell.first().is_some_and(is_bare) & cell.last().is_some_and(is_bare) {
        return cell;
    }
    match cell.trim_ascii() {
        [b'"', inner @ .., b'"'] | [b'=', b'"', inner @ .., b'"'] => inner.trim_ascii(),
        cell => cell,
    }
}
