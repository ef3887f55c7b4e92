//! Cuts text into lines or words, in bounded memory.

use std::io::{self, BufRead, BufReader, Read};

use super::text::whole_lines;
use super::{Input, TraceError, TraceResult};

/// The longest line, in bytes.
pub const MAX_LINE: usize = 4 << 20;

const CHUNK: usize = 1 << 16;

pub fn line_too_long() -> TraceError {
    TraceError::new(format!(
        "the line is longer than the limit of {} MiB; break it up, or use --format raw if the \
         file is binary",
        MAX_LINE >> 20
    ))
}

/// Splits at blanks.
pub fn words(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(u8::is_ascii_whitespace)
        .filter(|word| !word.is_empty())
}

/// The first word of a trimmed line, and the rest from its second.
pub fn first_word(line: &[u8]) -> (&[u8], &[u8]) {
    let (word, rest) = line.split_at(words(line).next().map_or(0, <[u8]>::len));
    (word, rest.trim_ascii_start())
}

pub fn advise_allowing_cut(error: TraceError) -> TraceError {
    error.with_advice(", or add --allow-truncated to read up to its last whole beat")
}

/// Whether `text` starts with what a spreadsheet writes for a value that it lacks, and not a comment.
#[inline]
pub fn is_spreadsheet_error(text: &[u8]) -> bool {
    const ERRORS: [&str; 7] = ["N/A", "DIV/0", "REF!", "VALUE!", "NAME?", "NUM!", "NULL!"];
    matches!(text, [b'#', rest @ ..] if ERRORS.iter().any(|error| rest.starts_with(error.as_bytes())))
}

pub struct Scanner<R = Input> {
    input: BufReader<R>,
    buffer: Vec<u8>,
    /// What comes before this index of `buffer` has been handed out.
    start: usize,
    line: u64,
    /// Newlines passed since the last line or word began.
    newlines: u64,
    is_mid_line: bool,
    /// Is there if the text may be cut short, and then takes a last line that has no newline.
    cut_line: Option<Vec<u8>>,
}

impl<R: Read> Scanner<R> {
    pub fn new(input: R) -> Self {
        Self::allowing_cut(input, false)
    }

    /// If the text may be cut short, as a killed simulation leaves it, only whole lines are handed out.
    pub fn allowing_cut(input: R, may_be_cut: bool) -> Self {
        Self {
            input: BufReader::new(input),
            buffer: Vec::new(),
            start: 0,
            line: 1,
            newlines: 0,
            is_mid_line: false,
            cut_line: may_be_cut.then(Vec::new),
        }
    }

    /// After the end of the text: the line that was held back.
    pub fn cut_line(&self) -> Option<&[u8]> {
        Some(self.cut_line.as_ref()?.trim_ascii()).filter(|line| !line.is_empty())
    }

    /// The text ends too soon, which is an error unless it may be cut short.
    pub fn check_cut(&self, message: &str) -> TraceResult<()> {
        match self.cut_line {
            Some(_) => Ok(()),
            None => Err(advise_allowing_cut(message.into()).at_line(self.line)),
        }
    }

    /// Puts the line on an error, and says what to do if that line is the last and has no newline.
    pub fn explain(&mut self, error: TraceError) -> TraceError {
        let line = self.line;
        while self.line == line && matches!(self.next_word(), Ok(Some(_))) {}
        match self.line == line && self.is_mid_line {
            true => advise_allowing_cut(error.at_line(line)),
            false => error.at_line(line),
        }
    }

    /// The number of the line that was handed out last, or that held the last word.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// After the end of the text: whether its last line had no newline.
    pub fn is_mid_line(&self) -> bool {
        self.is_mid_line
    }

    /// The next line that is not blank, trimmed.
    #[inline]
    pub fn next_line(&mut self) -> TraceResult<Option<&[u8]>> {
        let line = self.next(|text| memchr::memchr(b'\n', text))?;
        Ok(line.map(<[u8]>::trim_ascii_end))
    }

    /// The next line as it stands, without its newline.
    #[inline]
    pub fn next_raw_line(&mut self) -> TraceResult<Option<&[u8]>> {
        if self.start == self.buffer.len() && !self.refill()? {
            return Ok(None);
        }
        self.line += std::mem::replace(&mut self.newlines, 1);
        let line = self.take(|text| Some(memchr::memchr(b'\n', text)? + 1))?;
        Ok(Some(line.strip_suffix(b"\n").unwrap_or(line)))
    }

    #[inline]
    pub fn next_word(&mut self) -> TraceResult<Option<&[u8]>> {
        self.next(|text| text.iter().position(u8::is_ascii_whitespace))
    }

    /// Takes back the word that was handed out last, which has `size` bytes.
    pub fn put_back(&mut self, size: usize) {
        self.start -= size;
    }

    /// Calls `each` on every line that is not blank, and puts the line's number on its errors.
    pub fn for_each_line(
        &mut self,
        mut each: impl FnMut(&[u8]) -> TraceResult<()>,
    ) -> TraceResult<()> {
        while let Some(line) = self.next_line()? {
            each(line).map_err(|error| error.at_line(self.line))?;
        }
        Ok(())
    }

    #[inline]
    fn next(&mut self, find_end: impl Fn(&[u8]) -> Option<usize>) -> TraceResult<Option<&[u8]>> {
        if !self.skip_blanks()? {
            return Ok(None);
        }
        self.line += std::mem::take(&mut self.newlines);
        self.take(find_end).map(Some)
    }

    #[inline]
    fn take(&mut self, find_end: impl Fn(&[u8]) -> Option<usize>) -> TraceResult<&[u8]> {
        let mut size = 0;
        loop {
            let end = find_end(&self.buffer[self.start + size..]);
            size = end.map_or(self.buffer.len() - self.start, |end| size + end);
            if size > MAX_LINE {
                return Err(line_too_long().at_line(self.line));
            }
            if end.is_some() || !self.refill()? {
                self.start += size;
                return Ok(&self.buffer[self.start - size..self.start]);
            }
        }
    }

    /// Returns whether anything follows them.
    #[inline]
    fn skip_blanks(&mut self) -> TraceResult<bool> {
        loop {
            match self.buffer.get(self.start).copied() {
                Some(byte) if byte.is_ascii_whitespace() => {
                    self.newlines += u64::from(byte == b'\n');
                    self.start += 1;
                }
                Some(_) => return Ok(true),
                None if self.refill()? => {}
                None => return Ok(false),
            }
        }
    }

    /// Returns whether there was more.
    #[cold]
    fn refill(&mut self) -> TraceResult<bool> {
        self.buffer.drain(..self.start);
        self.start = 0;
        let old = self.buffer.len();
        let read = self.read_chunk();
        read.map_err(|error| TraceError::from(error).at_line(self.line))?;
        let last = self.buffer[old..].last();
        self.is_mid_line = last.map_or(self.is_mid_line, |&last| last != b'\n');
        Ok(last.is_some())
    }

    fn read_chunk(&mut self) -> io::Result<()> {
        let (input, buffer) = (&mut self.input, &mut self.buffer);
        let old = buffer.len();
        input.take(CHUNK as u64).read_to_end(buffer)?;
        // A longer line is passed on in pieces, for the reader to take or refuse.
        if let Some(cut_line) = &mut self.cut_line
            && input.take(MAX_LINE as u64).read_until(b'\n', buffer)? < MAX_LINE
        {
            cut_line.extend(buffer.drain(old + whole_lines(&buffer[old..]).len()..));
        }
        Ok(())
    }
}

/// Watches for a last word that is shorter than all the others.
#[derive(Default)]
pub struct Lengths {
    shortest_before: Option<usize>,
    last: Option<usize>,
}

impl Lengths {
    #[inline]
    pub fn push(&mut self, length: usize) {
        if let Some(last) = self.last.replace(length) {
            self.shortest_before = Some(self.shortest_before.map_or(last, |old| old.min(last)));
        }
    }

    pub fn only_last_is_short(&self) -> bool {
        self.last < self.shortest_before
    }
}
