//! `lpbus table`.

use std::io::Write;
use std::ops::RangeInclusive;

use crate::cli::args::SchemeArgs;
use crate::cli::{CommandResult, Failure};
use crate::code::{Word, low_mask};
use crate::scheme::{Past, Profile, Scheme};

/// The most bits whose whole table is printed without being asked for by range.
const MAX_UNASKED_BITS: u32 = 16;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    scheme: SchemeArgs,
    /// The first value: decimal, or hex with 0x
    #[arg(long, value_name = "VALUE", value_parser = number, default_value = "0")]
    from: u64,
    /// The most rows; needed above 16 bits
    #[arg(long, value_name = "ROWS", value_parser = number)]
    count: Option<u64>,
    /// The lane whose table to print; only a profile makes lanes differ
    #[arg(long, default_value = "0")]
    lane: u32,
    /// Print JSON, with values and words as hex strings
    #[arg(long)]
    json: bool,
}

fn number(text: &str) -> Result<u64, std::num::ParseIntError> {
    let text = text.replace('_', "").to_ascii_lowercase();
    text.strip_prefix("0x")
        .map_or_else(|| text.parse(), |digits| u64::from_str_radix(digits, 16))
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> CommandResult {
    let (scheme, options) = args.scheme.load()?;
    if args.lane >= scheme.lanes() {
        let cause = format!("the last lane is {}; got {}", scheme.lanes() - 1, args.lane);
        return Err(Failure::at("--lane", cause));
    }
    let values = values(args, scheme.bits())?;
    let book = FirstBeats {
        scheme: &scheme,
        profile: options.profile.as_ref(),
        lane: args.lane as usize,
    };
    if args.json {
        book.print_json(values, out)
    } else {
        book.print(values, out)
    }
}

fn values(args: &Args, bits: u32) -> CommandResult<RangeInclusive<u64>> {
    let largest = low_mask(bits);
    let Some(after_first) = largest.checked_sub(args.from) else {
        return Err(Failure::at(
            "--from",
            format!("the largest value is {largest}; got {}", args.from),
        ));
    };
    match args.count {
        Some(0) => Err(Failure::at("--count", "expected at least 1 row")),
        Some(count) => Ok(args.from..=args.from + after_first.min(count - 1)),
        None if after_first <= low_mask(MAX_UNASKED_BITS) => Ok(args.from..=largest),
        None => Err(Failure::Input(format!(
            "the whole table has 2^{bits} rows; ask for a range, such as --from 0 --count 100"
        ))),
    }
}

/// What one lane sends for each value, as its first beat from rest.
struct FirstBeats<'a> {
    scheme: &'a Scheme,
    profile: Option<&'a Profile<'a>>,
    lane: usize,
}

impl FirstBeats<'_> {
    /// The name of each column of words, and whether it is for odd beats.
    fn columns(&self) -> &'static [(&'static str, bool)] {
        match self.scheme.plan.rule.alternates() {
            true => &[("word", false), ("odd_word", true)],
            false => &[("word", false)],
        }
    }

    fn word(&self, value: u64, is_odd: bool) -> Word {
        let (lane, levels) = (self.lane, self.scheme.rest());
        let past = Past {
            lane,
            value: 0,
            levels,
            is_odd,
        };
        self.scheme.plan.lane_word(self.profile, value, &past)
    }

    /// A wiring mixes the lanes after the map, so a lane's own table starts after both.
    fn has_wiring(&self) -> bool {
        self.profile.is_some_and(Profile::has_wiring)
    }

    /// How a scheme with memory departs from its table after the first beat.
    fn notes(&self) -> impl Iterator<Item = &'static str> {
        let plan = &self.scheme.plan;
        let notes = [
            (
                plan.map.remembers() && !self.has_wiring(),
                "The previous value is taken to be 0.",
            ),
            (
                self.has_wiring(),
                "A value is this lane's bits after the map and the wiring.",
            ),
            (
                plan.width().is_some(),
                "Before the XOR of each group with the one before. Each bit that differs from rest is a toggle.",
            ),
            (
                plan.transition,
                "From rest. In any beat, a value toggles the wires that it toggles here.",
            ),
            (
                plan.rule.reads_wires(),
                "From rest. Later beats send this word or its complement.",
            ),
            (
                self.columns().len() > 1,
                "Beats 0, 2, 4, ... send word, and the others odd_word.",
            ),
        ];
        notes
            .into_iter()
            .filter_map(|(applies, note)| applies.then_some(note))
    }

    fn hex_digits(&self) -> (usize, usize) {
        (
            self.scheme.bits().div_ceil(4) as usize,
            self.scheme.wires().div_ceil(4) as usize,
        )
    }

    fn print(&self, values: RangeInclusive<u64>, out: &mut dyn Write) -> CommandResult {
        let (value_digits, word_digits) = self.hex_digits();
        let wires = self.scheme.wires() as usize;
        writeln!(out, "# {}", self.scheme)?;
        self.notes()
            .try_for_each(|note| writeln!(out, "# {note}"))?;
        write!(out, "# value")?;
        self.columns()
            .iter()
            .try_for_each(|(name, _)| write!(out, ", {name} in hex and binary"))?;
        writeln!(out)?;
        for value in values {
            write!(out, "{value:0value_digits$x}")?;
            for &(_, odd) in self.columns() {
                let word = self.word(value, odd);
                write!(out, "  {word:0word_digits$x}  {word:0wires$b}")?;
            }
            writeln!(out)?;
        }
        Ok(())
    }

    /// Streams the rows, of which there may be very many. None of this text needs escaping.
    fn print_json(&self, values: RangeInclusive<u64>, out: &mut dyn Write) -> CommandResult {
        let (value_digits, word_digits) = self.hex_digits();
        let first = *values.start();
        write!(out, r#"{{"scheme":"{}","rows":["#, self.scheme)?;
        for value in values {
            let comma = if value == first { "" } else { "," };
            write!(out, r#"{comma}{{"value":"{value:0value_digits$x}""#)?;
            for &(name, odd) in self.columns() {
                write!(
                    out,
                    r#","{name}":"{:0word_digits$x}""#,
                    self.word(value, odd)
                )?;
            }
            write!(out, "}}")?;
        }
        Ok(writeln!(out, "]}}")?)
    }
}
