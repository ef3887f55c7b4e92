//! The memory traces of DRAMSys and DRAMPower. A burst is sent lowest address first.

mod lines;
mod schedule;

pub use lines::{check_has_data, is_drampower, is_dramsys};

use super::number::{hex_pairs, without_hex_prefix};
use super::output::{Slicing, TraceAddress};
use super::scanner::{Scanner, is_spreadsheet_error};
use super::{BeatStream, DEFAULT_WIDTH, Input, Output, ReadOptions, TraceResult, count, refuse};
use crate::compare::{AddressPer, BitOrder, Direction, Transfer};
use lines::{Burst, RECORD_DATA, fields};
use schedule::Schedule;

/// The most bytes that a line may state.
const MAX_LENGTH: u64 = 2 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// DRAMSys's requests, whose data is one little-endian number.
    Stl,
    RelativeStl,
    /// DRAMPower's commands, whose data starts at the lowest address.
    Commands,
}

pub fn open(input: Input, dialect: Dialect, options: &ReadOptions) -> TraceResult<BeatStream> {
    if dialect == Dialect::Commands {
        lines::check_commands_have_data(input.head_text())?;
    }
    let width = options.width.unwrap_or(DEFAULT_WIDTH);
    let mut slicing = Slicing::new(width, BitOrder::default(), AddressPer::Transfer, options)?;
    let sends_pins = dialect == Dialect::Commands && slicing.per.take().is_some();
    let schedule = Schedule::new(dialect == Dialect::RelativeStl, options);
    let notes = [
        Some("each burst lowest address first".into()),
        Some(schedule.describe()),
        (dialect == Dialect::RelativeStl)
            .then(|| "cycles count from the end of the burst before".into()),
        (width < 8).then(|| format!("each byte {}", slicing.order.name())),
        sends_pins.then(|| "rows and columns as addresses".into()),
        slicing
            .per
            .map(|per| format!("an address for each {}", per.name())),
        options
            .width
            .is_none()
            .then(|| format!("{width} bits assumed (see --width)")),
    ];
    let mut reader = DramReader {
        dialect,
        slicing,
        sends_pins,
        schedule,
        data: Vec::new(),
        last_cycle: None,
        last_is_short: false,
        counts: Counts::default(),
    };
    Ok(BeatStream::new(width, move |output| {
        output.description.notes.extend(notes.into_iter().flatten());
        let mut scanner = Scanner::new(input);
        scanner.for_each_line(|line| reader.line(line, output))?;
        if scanner.is_mid_line() && reader.last_is_short {
            output.warn_of_cut(scanner.line());
        }
        reader.finish(output)
    }))
}

struct DramReader {
    dialect: Dialect,
    slicing: Slicing,
    /// Whether rows and columns go to the address lines.
    sends_pins: bool,
    schedule: Schedule,
    /// Of the latest burst that had any.
    data: Vec<u8>,
    last_cycle: Option<u64>,
    /// Whether the latest line has less data than is to be expected.
    last_is_short: bool,
    counts: Counts,
}

/// Of bursts.
#[derive(Default)]
struct Counts {
    without_data: u64,
    too_long: u64,
    too_short: u64,
    /// Those whose cycle is later, and earlier, than that of the burst before.
    later: u64,
    earlier: u64,
}

impl DramReader {
    fn line(&mut self, line: &[u8], output: &mut Output) -> TraceResult<()> {
        self.last_is_short = false;
        if (line.starts_with(b"#") && !is_spreadsheet_error(line)) || fields(line).next().is_none()
        {
            return Ok(());
        }
        let command = match self.dialect {
            Dialect::Commands => lines::drampower(line)?,
            _ => lines::dramsys(line)?,
        };
        if command.burst.is_some() {
            self.schedule.start_burst(command.cycle);
            let last = self
                .last_cycle
                .replace(command.cycle)
                .unwrap_or(command.cycle);
            self.counts.later += u64::from(command.cycle > last);
            self.counts.earlier += u64::from(command.cycle < last);
        }
        if let Some(address) = command.row_or_column.filter(|_| self.sends_pins) {
            output.address(TraceAddress {
                address,
                direction: command.burst.as_ref().map(|burst| burst.direction),
                picoseconds: self.schedule.command(command.cycle),
            })?;
        }
        command
            .burst
            .map_or(Ok(()), |burst| self.burst(&burst, output))
    }

    fn burst(&mut self, burst: &Burst, output: &mut Output) -> TraceResult<()> {
        if burst
            .length
            .is_some_and(|length| !(1..=MAX_LENGTH).contains(&length))
        {
            refuse!(
                "a length must be from 1 byte to the limit of {} MiB; correct it",
                MAX_LENGTH >> 20
            );
        }
        let size_before = self.data.len();
        let Some(digits) = burst.digits else {
            // Its values are unknown, but it has the bus for as long as any other.
            let bits = 8 * burst.length.unwrap_or(size_before as u64);
            self.schedule
                .end_burst(bits.div_ceil(self.slicing.width.into()));
            self.counts.without_data += 1;
            self.last_is_short = burst.direction == Direction::Write;
            return Ok(());
        };
        hex_pairs(without_hex_prefix(digits), &mut self.data)?;
        if self.dialect != Dialect::Commands {
            self.data.reverse();
        }
        let (given, length) = (self.data.len(), burst.length.map(|length| length as usize));
        self.last_is_short = given < length.unwrap_or(size_before);
        let length = length.unwrap_or(given);
        self.counts.too_long += u64::from(given > length);
        self.counts.too_short += u64::from(given < length);
        self.data.resize(length, 0);

        let transfer = Transfer::new(burst.direction, burst.address, &self.data);
        let beats = output.transfer(&transfer, self.slicing, |index| self.schedule.beat(index))?;
        self.schedule.end_burst(beats);
        Ok(())
    }

    fn finish(self, output: &mut Output) -> TraceResult<()> {
        let (counts, waits) = (self.counts, self.schedule.waits);
        if self.data.is_empty() && counts.without_data > 0 {
            refuse!("there is no data: its reads and writes have only addresses; {RECORD_DATA}");
        }
        let notes = [
            (counts.without_data, "with no data skipped"),
            (counts.too_long, "cut to the stated length"),
            (waits, "waited for the bus"),
        ];
        for (bursts, what) in notes.into_iter().filter(|note| note.0 > 0) {
            output.note(format!("{} {what}", count(bursts, "burst")));
        }

        if counts.too_short > 0 {
            output.warn(format!(
                "{} had less data than the stated length, and got zeros above it; check the lengths",
                count(counts.too_short, "burst")
            ));
        }
        // Requests queue as a matter of course, but a controller never lets its commands collide.
        if self.dialect == Dialect::Commands && waits > 0 {
            output.warn(format!(
                "the trace does not fit the bus: {} began before an earlier one had ended, and waited \
                 for it; check --width, --bus and --time-unit",
                count(waits, "burst")
            ));
        }
        let stands_still = counts.later == 0 && waits > 0 && self.last_cycle > Some(0);
        if self.dialect == Dialect::Stl && (counts.earlier > 0 || stands_still) {
            output.warn(
                "its cycles do not rise; use --format rstl if each counts from the burst before",
            );
        }
        Ok(())
    }
}
