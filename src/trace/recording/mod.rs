//! Replays what the SystemC link recorded.

mod header;
mod line;
mod transfers;

use header::{Header, MARK};
use line::{direction, string};
use transfers::Transfers;

use super::number::{NumberParser, decimal};
use super::output::TraceBeat;
use super::scanner::{Scanner, first_word, words};
use super::{Base, BeatStream, Input, Output, ReadOptions, TraceResult, printable, quoted, refuse};

/// The most reasons for missing traffic that are repeated.
const MAX_REASONS: usize = 16;

pub fn is_start(line: &[u8]) -> bool {
    first_word(line).0.eq_ignore_ascii_case(MARK.as_bytes())
}

pub fn open(input: Input, options: &ReadOptions) -> TraceResult<BeatStream> {
    let mut scanner = Scanner::allowing_cut(input, options.allow_truncated);
    let header =
        Header::read(&mut scanner, options).map_err(|error| error.at_line(scanner.line()))?;
    let (width, bus) = (header.width, header.bus);
    let order = header.transfers.as_ref().map(|it| it.slicing.order);
    let mut replay = Replay {
        data: NumberParser::new(Some(Base::Hex), width),
        enables: NumberParser::new(Some(Base::Hex), width.div_ceil(8)),
        transfers: header.transfers,
        reasons: 0,
        ended: false,
    };
    let stream = BeatStream::new(width, move |output| {
        let read = scanner.for_each_line(|line| replay.line(line, output));
        read.map_err(|error| scanner.explain(error))?;
        // Only a line that ends the recording rightly can be trusted without its newline.
        let is_end = |line: &&[u8]| first_word(line).0.eq_ignore_ascii_case(b"end");
        let last = scanner.cut_line().filter(is_end);
        if last.is_some_and(|line| replay.line(line, output).is_ok()) || replay.ended {
            return Ok(());
        }
        scanner.check_cut(
            "the last line, `end`, is missing, so the recording was cut short; let the simulation finish",
        )?;
        output.mark_incomplete();
        Ok(())
    });
    Ok(BeatStream {
        bus,
        order,
        ..stream
    })
}

struct Replay {
    data: NumberParser,
    enables: NumberParser,
    transfers: Option<Transfers>,
    reasons: usize,
    ended: bool,
}

impl Replay {
    fn line(&mut self, line: &[u8], output: &mut Output) -> TraceResult<()> {
        if self.ended {
            refuse!("there is more after `end`; give one recording at a time");
        }
        let (key, rest) = first_word(line);
        if key.eq_ignore_ascii_case(b"phase") {
            return output.phase(&string(line, "phase \"boot\"")?);
        }
        if key.eq_ignore_ascii_case(b"incomplete") {
            let reason = printable(&string(line, "incomplete \"DMI was granted.\"")?);
            self.reasons += 1;
            if self.reasons <= MAX_REASONS {
                let warning = format!("some traffic was not recorded. {reason}");
                output.mark_incomplete_because(warning.trim_end());
            }
            return Ok(());
        }
        if key.eq_ignore_ascii_case(b"end") {
            let (count, noun) = match &self.transfers {
                Some(transfers) => (transfers.finish(output)?, "transfers"),
                None => (output.beat_count, "beats"),
            };
            if decimal(rest) != Some(count) {
                refuse!(
                    "it ends with {}, but has {count} {noun}; record it again",
                    quoted(line)
                );
            }
            self.ended = true;
            return Ok(());
        }
        if let Some(transfers) = &mut self.transfers {
            return transfers.line(line, output);
        }
        match self.beat(key, rest) {
            Some(beat) => output.beat(&beat),
            None => refuse!(
                "{} is not a beat like `w 1500 deadbeef f` that fits the bus; record it again",
                quoted(line)
            ),
        }
    }

    fn beat(&mut self, key: &[u8], rest: &[u8]) -> Option<TraceBeat<'_>> {
        let direction = direction(key)?;
        let mut fields = words(rest);
        let picoseconds = decimal(fields.next()?)?;
        let data = self.data.parse(fields.next()?).ok()??;
        let enables = self.enables.parse(fields.next()?).ok()??;
        let used = enables
            .iter()
            .rev()
            .fold(0, |all, &byte| all << 8 | u128::from(byte));
        fields.next().is_none().then_some(TraceBeat {
            data,
            used,
            direction,
            picoseconds,
        })
    }
}
