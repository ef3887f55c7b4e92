//! Value change dumps (IEEE 1364, clause 18).
//!
//! `wellen` must seek in its input or map all of it, and neither it nor `vcd` takes every dialect
//! and names the line of a fault. This reader holds the declarations and one word.

use std::collections::HashMap;

use super::level::Level;
use super::sampler::Sampler;
use super::select::Selection;
use super::signals::{Kind, Signals};
use crate::meter::{RATE, SECONDS};
use crate::trace::number::decimal;
use crate::trace::scanner::{MAX_LINE, Scanner, line_too_long, words};
use crate::trace::{
    BeatStream, Input, Output, ReadOptions, TraceError, TraceResult, is_any_of, quoted, refuse,
};

const CUT_SHORT: &str = "so it was cut short; let the simulator close the file";

pub fn is_start(line: &[u8]) -> bool {
    const FIRST: &str = "$date $version $comment $timescale $scope $var $attrbegin";
    is_any_of(words(line).next().unwrap_or_default(), FIRST.split(' '))
}

pub fn open(input: Input, options: &ReadOptions) -> TraceResult<BeatStream> {
    let mut scanner = Scanner::allowing_cut(input, options.allow_truncated);
    let mut header = VcdHeader::default();
    let first = header
        .read(&mut scanner)
        .map_err(|error| error.at_line(scanner.line()))?;
    let mut sampler = Sampler::new(Selection::new(&header.signals, options)?, false, options)?;
    sampler.set_sample_period(header.sample_period.filter(|_| options.time_unit.is_none()));
    let mut changes = Changes {
        sources: header.sources,
        sampler,
        time: Time::default(),
        unit: options.time_unit.or(header.timescale),
        in_dump: false,
        paused_at: None,
        undeclared: None,
        value: Vec::new(),
    };
    Ok(BeatStream::new(changes.sampler.width(), move |output| {
        changes.set_time(output);
        let read = changes.read(&first, &mut scanner, output);
        let unfinished = read.map_err(|error| scanner.explain(error))?;
        if let Some(place) = unfinished {
            scanner.check_cut(&format!("the file ends {place}, {CUT_SHORT}"))?;
        }
        // A new time ends the step before it, however little of that time is there.
        if unfinished.is_some() || scanner.cut_line().is_some_and(|line| line[0] != b'#') {
            changes.sampler.drop_step();
        }
        if unfinished.is_some() || scanner.cut_line().is_some() {
            output.mark_incomplete();
        }
        if changes.unit.is_none() {
            output.note("no times, as it has no $timescale that can be read (see --time-unit)");
        }
        changes.sampler.finish(output)
    }))
}

/// The identifier codes, numbered in the order of their declaration.
#[derive(Default)]
struct Sources {
    /// One more than the number of each code of up to three characters, which nearly all are.
    short: Vec<u32>,
    long: HashMap<Box<[u8]>, usize>,
    widths: Vec<u32>,
}

impl Sources {
    #[inline]
    fn short_index(code: &[u8]) -> Option<usize> {
        let digit = |index: usize, byte: &u8| {
            byte.is_ascii_graphic()
                .then(|| index * 95 + usize::from(byte - b' '))
        };
        if code.len() <= 3 {
            code.iter().try_fold(0, digit)
        } else {
            None
        }
    }

    #[inline]
    fn get(&self, code: &[u8]) -> Option<usize> {
        match Self::short_index(code) {
            Some(index) => (*self.short.get(index)? as usize).checked_sub(1),
            None => self.long.get(code).copied(),
        }
    }

    fn declare(&mut self, code: &[u8], width: u32) -> usize {
        if let Some(source) = self.get(code) {
            self.widths[source] = self.widths[source].max(width);
            return source;
        }
        let source = self.widths.len();
        self.widths.push(width);
        if let Some(index) = Self::short_index(code) {
            self.short.resize(self.short.len().max(index + 1), 0);
            self.short[index] = source as u32 + 1;
        } else {
            self.long.insert(code.into(), source);
        }
        source
    }
}

#[derive(Default)]
struct VcdHeader {
    signals: Signals,
    sources: Sources,
    /// In seconds.
    timescale: Option<f64>,
    sample_period: Option<f64>,
}

impl VcdHeader {
    /// Returns the first word of the changes, which it must read where `$enddefinitions` is missing.
    fn read(&mut self, scanner: &mut Scanner) -> TraceResult<Vec<u8>> {
        loop {
            let Some(word) = scanner.next_word()? else {
                refuse!("the file ends before $enddefinitions, {CUT_SHORT}");
            };
            let keyword = word.to_ascii_lowercase();
            match &keyword[..] {
                b"$enddefinitions" => return Ok(b"$end".to_vec()),
                b"$dumpvars" | [b'#', ..] => return Ok(keyword),
                b"$scope" => {
                    let text = text_to_end(scanner, None)?;
                    self.signals
                        .enter_scope(text.split_once(' ').map_or("", |parts| parts.1))?;
                }
                b"$upscope" => self.signals.leave_scope(),
                b"$var" => self.variable(&text_to_end(scanner, Some(2))?)?,
                b"$timescale" => self.timescale = SECONDS.read(&text_to_end(scanner, None)?),
                b"$comment" => self.comment(scanner)?,
                b"$end" => {}
                [b'$', ..] => skip_to_end(scanner, true, |_| {})?,
                _ => refuse!(
                    "expected a VCD keyword such as $var, but got {}; check --format",
                    quoted(word)
                ),
            }
        }
    }

    /// sigrok's is `Acquisition with 4/8 channels at 20 MHz`.
    fn comment(&mut self, scanner: &mut Scanner) -> TraceResult<()> {
        let mut start = Vec::new();
        skip_to_end(scanner, true, |word| {
            if start.len() < 7 {
                start.push(String::from_utf8_lossy(word).to_lowercase());
            }
        })?;
        if start.first().is_some_and(|word| word == "acquisition") {
            let rate = start.get(5..).and_then(|rate| RATE.read(&rate.concat()));
            self.sample_period = rate.map(f64::recip);
        }
        Ok(())
    }

    /// `type width code reference`
    fn variable(&mut self, text: &str) -> TraceResult<()> {
        let parts: Vec<&str> = text.splitn(4, ' ').collect();
        let kind = match &*parts[0].to_ascii_lowercase() {
            "real" | "realtime" | "shortreal" | "real_parameter" | "string" | "event" => {
                Kind::Other
            }
            "parameter" | "time" => Kind::Incidental,
            _ => Kind::Bits,
        };
        let (&[_, _, code, reference], Some(Ok(width))) =
            (&parts[..], parts.get(1).map(|width| width.parse()))
        else {
            refuse!(
                "{} is not like `wire 8 ! data [7:0]`; correct the $var",
                quoted(text)
            );
        };
        let source = self.sources.declare(code.as_bytes(), width);
        self.signals.declare_dumped(reference, width, source, kind)
    }
}

/// What comes before the `$end` that ends `word`.
fn before_end(word: &[u8]) -> Option<&[u8]> {
    let (start, end) = word.split_at(word.len().saturating_sub(4));
    end.eq_ignore_ascii_case(b"$end").then_some(start)
}

fn ends_in_command(line: u64) -> TraceError {
    TraceError::new(format!(
        "the file ends before this command's $end, {CUT_SHORT}"
    ))
    .at_line(line)
}

fn skip_to_end(
    scanner: &mut Scanner,
    in_header: bool,
    mut see: impl FnMut(&[u8]),
) -> TraceResult<()> {
    let line = scanner.line();
    while let Some(word) = scanner.next_word()? {
        see(word);
        if let Some(is_orphaned) = before_end(word).map(<[u8]>::is_empty)
            && (is_orphaned || !in_header || is_command_next(scanner)?)
        {
            return Ok(());
        }
    }
    Err(ends_in_command(line))
}

/// The text of a command of the header. `$end` may be glued to its last word, but a name may end
/// so too; then more of the command follows. The word at `code`, if any, may be anything.
fn text_to_end(scanner: &mut Scanner, code: Option<usize>) -> TraceResult<String> {
    let (mut text, line) = (String::new(), scanner.line());
    for index in 0.. {
        let Some(word) = scanner.next_word()? else {
            return Err(ends_in_command(line));
        };
        let is_code = code == Some(index);
        if !is_code && matches!(word, b"$var" | b"$scope" | b"$upscope" | b"$enddefinitions") {
            refuse!("the command before {} has no $end; add it", quoted(word));
        }
        let before = before_end(word).filter(|_| !is_code).map(<[u8]>::len);
        text.push(' ');
        text.push_str(&String::from_utf8_lossy(word));
        if before == Some(0) || (before.is_some() && is_command_next(scanner)?) {
            text.truncate(text.len() - "$end".len());
            break;
        }
        if text.len() > MAX_LINE {
            return Err(line_too_long());
        }
    }
    Ok(text.trim().to_owned())
}

fn is_command_next(scanner: &mut Scanner) -> TraceResult<bool> {
    let Some(word) = scanner.next_word()? else {
        return Ok(true);
    };
    let (size, is_command) = (
        word.len(),
        matches!(word[0], b'$' | b'#') && !word.eq_ignore_ascii_case(b"$end"),
    );
    scanner.put_back(size);
    Ok(is_command)
}

/// Whole units, and a fraction, which Migen writes although the standard has none.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
struct Time(u64, f64);

impl Time {
    #[inline]
    fn parse(digits: &[u8]) -> Option<Self> {
        if let Some(whole) = decimal(digits) {
            return Some(Self(whole, 0.0));
        }
        let time: f64 = str::from_utf8(digits).ok()?.parse().ok()?;
        (0.0..u64::MAX as f64)
            .contains(&time)
            .then_some(Self(time as u64, time.fract()))
    }
}

/// What a word leaves for the following ones to complete.
enum Next {
    Nothing,
    /// The code of the variable that takes `Changes::value`.
    Code,
    End,
}

struct Changes {
    sources: Sources,
    sampler: Sampler,
    time: Time,
    /// The seconds in a unit of time.
    unit: Option<f64>,
    /// Whether `$dumpvars` or the like has been open since the last time.
    in_dump: bool,
    /// The time of the `$dumpoff` that is in force.
    paused_at: Option<Time>,
    /// The first code that no `$var` declares.
    undeclared: Option<String>,
    value: Vec<u8>,
}

impl Changes {
    #[inline]
    fn set_time(&self, output: &mut Output) {
        if let Some(unit) = self.unit {
            output.set_time((self.time.0 as f64 + self.time.1) * unit);
        }
    }

    /// Returns where the file ends, if that is too soon.
    fn read(
        &mut self,
        first: &[u8],
        scanner: &mut Scanner,
        output: &mut Output,
    ) -> TraceResult<Option<&'static str>> {
        self.word(first, output)?;
        let mut warned_at = None;
        while let Some(word) = scanner.next_word()? {
            match self.word(word, output)? {
                Next::Nothing => {}
                Next::End => skip_to_end(scanner, false, |_| {})?,
                Next::Code => {
                    let Some(code) = scanner.next_word()? else {
                        return Ok(Some("between a value and its variable"));
                    };
                    if let Some(source) = self.used_source(code) {
                        self.sampler.set_letters(
                            source,
                            self.sources.widths[source],
                            &self.value,
                        )?;
                    }
                }
            }
            if let (None, Some(code)) = (warned_at, &self.undeclared) {
                let message =
                    format!("no $var declares the code {code}, so its changes are ignored");
                output.warn(TraceError::new(message).at_line(scanner.line()));
                warned_at = Some(scanner.line());
            }
        }
        if self.in_dump {
            return Ok(Some("before the $end of a dump"));
        }
        if scanner.is_mid_line() {
            if warned_at == Some(scanner.line()) {
                return Ok(Some("in the middle of a variable's code"));
            }
            output.warn_of_cut(scanner.line());
        }
        Ok(None)
    }

    #[inline]
    fn word(&mut self, word: &[u8], output: &mut Output) -> TraceResult<Next> {
        let value = match word {
            [b'#', digits @ ..] => return self.advance(digits, output).map(|()| Next::Nothing),
            [b'$', ..] => return Ok(self.keyword(word)),
            // PyMTL writes `b0b101`.
            [b'b', b'0', b'b', letters @ ..] | [b'b' | b'B', letters @ ..] => letters,
            // A real or a string keeps its letter, so that it cannot pass for bits.
            [b'r' | b'R' | b's' | b'S', ..] => word,
            [b'p', ..] => refuse!(
                "{} is a value of $dumpports; dump with $dumpvars",
                quoted(word)
            ),
            // Some writers put a blank before the code.
            [letter] if Level::of_letter(*letter).is_some() => word,
            [letter, code @ ..] if Level::of_letter(*letter).is_some() => {
                if let Some(source) = self.used_source(code) {
                    self.sampler.set_letters(source, 1, &word[..1])?;
                }
                return Ok(Next::Nothing);
            }
            _ => refuse!(
                "{} is neither a time nor a value change; the file is damaged, so dump it again",
                quoted(word)
            ),
        };
        self.value.clear();
        self.value.extend_from_slice(value);
        Ok(Next::Code)
    }

    fn keyword(&mut self, word: &[u8]) -> Next {
        let keyword = word.to_ascii_lowercase();
        // Not every writer lists the variables as x.
        if keyword == b"$dumpoff" {
            self.sampler.forget_bus();
            self.paused_at = self.paused_at.or(Some(self.time));
        } else if keyword == b"$dumpon" && self.paused_at.take().is_some_and(|at| at < self.time) {
            self.sampler.forget_clocks();
        }
        self.in_dump = keyword.starts_with(b"$dump");
        if self.in_dump || keyword == b"$end" {
            Next::Nothing
        } else {
            Next::End
        }
    }

    #[inline]
    fn advance(&mut self, digits: &[u8], output: &mut Output) -> TraceResult<()> {
        let Some(time) = Time::parse(digits) else {
            refuse!(
                "{} is not a time; check that the file was not cut short",
                quoted([b"#", digits].concat())
            );
        };
        if time < self.time {
            refuse!(
                "time goes back from {} to {}; check that the file was not cut short or joined to another",
                self.time.0,
                time.0
            );
        }
        self.in_dump = false;
        if time > std::mem::replace(&mut self.time, time) {
            self.sampler.end_step(output)?;
            self.set_time(output);
        }
        Ok(())
    }

    #[inline]
    fn used_source(&mut self, code: &[u8]) -> Option<usize> {
        let source = self.sources.get(code);
        if source.is_none() {
            self.undeclared.get_or_insert_with(|| quoted(code));
        }
        source.filter(|&source| self.sampler.uses(source))
    }
}
