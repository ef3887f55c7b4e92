//! The lines of a recording of transfers, which replays on a bus of any width.

use super::line::{choice, direction};
use crate::compare::{AddressPer, BitOrder, Schedule, Transfer};
use crate::meter::Bus;
use crate::trace::number::{decimal, hex};
use crate::trace::output::Slicing;
use crate::trace::scanner::{Scanner, first_word, words};
use crate::trace::{Output, ReadOptions, TraceResult, quoted, refuse};

/// The length of a TLM-2.0 payload is a 32-bit number.
const MAX_BYTES: usize = u32::MAX as usize;

pub struct Transfers {
    pub slicing: Slicing,
    schedule: Schedule,
    /// That of the replay.
    bus: Bus,
    /// The bytes of the transfer being read, and whether each is enabled.
    data: Vec<u8>,
    enables: Vec<u8>,
    count: u64,
}

impl Transfers {
    /// Reads the rest of the header, whose settings the flags overrule.
    pub fn new(
        scanner: &mut Scanner,
        width: u32,
        recorded: Option<Bus>,
        options: &ReadOptions,
    ) -> TraceResult<Self> {
        let orders = [BitOrder::LsbFirst, BitOrder::MsbFirst].map(|it| (it.name(), it));
        let order = choice(scanner, "bit-order", orders)?;
        let pers = [AddressPer::Beat, AddressPer::Transfer].map(|it| (it.name(), it));
        let per = choice(scanner, "address-per", pers)?;
        let timings = [("as-given", false), ("at-rate", true)];
        let schedule = match recorded {
            Some(bus) if choice(scanner, "timing", timings)? => {
                Schedule::at_rate(rate(bus, options))
            }
            _ => Schedule::default(),
        };
        Ok(Self {
            slicing: Slicing::new(width, order, per, options)?,
            schedule,
            bus: recorded
                .filter(|_| !options.is_bus_named)
                .unwrap_or(options.bus),
            data: Vec::new(),
            enables: Vec::new(),
            count: 0,
        })
    }

    /// How many there were, once there are no more.
    pub fn finish(&self, output: &mut Output) -> TraceResult<u64> {
        if !self.data.is_empty() {
            refuse!("the last `part` belongs to no transfer; record it again");
        }
        if let Some(warning) = self.schedule.warning()? {
            output.warn(warning);
        }
        Ok(self.count)
    }

    pub fn line(&mut self, line: &[u8], output: &mut Output) -> TraceResult<()> {
        let (key, rest) = first_word(line);
        if key.eq_ignore_ascii_case(b"part") && self.add_bytes(rest).is_some() {
            if self.data.len() > MAX_BYTES {
                refuse!("a transfer may have at most 4 GiB; record it again");
            }
            return Ok(());
        }
        let mut schedule = self.schedule;
        let (slicing, bus) = (self.slicing, self.bus);
        let Some(given) = self.transfer(key, rest) else {
            refuse!(
                "{} is not a transfer like `w 1500 10000 8000 0 efbeadde`; record it again",
                quoted(line)
            );
        };
        output.scheduled_transfer(&given, slicing, &bus, &mut schedule)?;
        self.schedule = schedule;
        self.data.clear();
        self.enables.clear();
        self.count += 1;
        Ok(())
    }

    fn transfer(&mut self, key: &[u8], rest: &[u8]) -> Option<Transfer<'_>> {
        let (direction, mut fields) = (direction(key)?, words(rest));
        let (picoseconds, beat_picoseconds) = (decimal(fields.next()?)?, decimal(fields.next()?)?);
        let address = hex(fields.next()?)?;
        let streaming_width = decimal(fields.next()?)?.try_into().ok()?;
        self.add_bytes(fields.next()?)?;
        fields.next().is_none().then_some(Transfer {
            direction,
            address,
            data: &self.data,
            byte_enables: &self.enables,
            streaming_width,
            picoseconds,
            beat_picoseconds,
        })
    }

    fn add_bytes(&mut self, digits: &[u8]) -> Option<()> {
        let (pairs, []) = digits.as_chunks() else {
            return None;
        };
        for &[high, low] in pairs {
            let is_enabled = [high, low] != *b"--";
            let digit = |letter: u8| char::from(letter).to_digit(16);
            self.data.push(if is_enabled {
                (digit(high)? << 4 | digit(low)?) as u8
            } else {
                0
            });
            self.enables.push(is_enabled.into());
        }
        Some(())
    }
}

/// The rate of the replay: that of the flags, if they give one or name another bus.
fn rate(recorded: Bus, options: &ReadOptions) -> f64 {
    let is_overruled = options.bus.has_stated_rate() || options.is_bus_named;
    if is_overruled { options.bus } else { recorded }.rate()
}
