//! Turns a capture of a serial flash's pins into transfers with addresses, and replays those on the bus.

mod commands;
mod frames;
mod order;

use std::collections::BTreeMap;

pub use frames::Pins;

use super::Selection;
use crate::compare::{AddressPer, BitOrder, Direction, Schedule, Transfer};
use crate::meter::Bus;
use crate::trace::output::Slicing;
use crate::trace::{Output, ReadOptions, TraceResult, count, quoted, refuse};
use commands::{
    BACK_TO_THREE_BYTES, Command, ENTER_FOUR_BYTES, OPCODE_CLOCKS, Settings, WITHOUT_DATA, opcode,
};
use frames::{Frame, Framer};
use order::OrderSearch;

/// The frames that show whether a capture starts among continuous reads.
const FIRST_FRAMES: usize = 8;

/// No command that is longer than an opcode and an address of three bytes is sure to have no data.
const SHORT_CLOCKS: usize = 32;

pub struct SpiFlash {
    pub framer: Framer,
    pub slicing: Slicing,
    wires: usize,
    is_width_given: bool,
    bus: Bus,
    /// The frames that wait for the rate, and for the first few to be judged.
    waiting: Vec<Frame>,
    /// Is there once they have been.
    schedule: Option<Schedule>,
    /// The clocks of the frames so far, which stand for time in a capture that has none.
    clocks: u64,
    settings: Settings,
    /// The read that the next frame repeats with no opcode.
    continuous: Option<Command>,
    order: OrderSearch,
    counts: Counts,
}

/// Of frames.
#[derive(Default)]
struct Counts {
    /// By opcode.
    transfers: BTreeMap<u8, Transfers>,
    others: BTreeMap<u8, u64>,
    /// Those of the others that may have moved data.
    doubtful: BTreeMap<u8, u64>,
    broken: u64,
    continued: u64,
}

struct Transfers {
    command: Command,
    count: u64,
    bytes: u64,
    /// Those whose size is a few bytes off a power of two, as wrong dummy clocks would make it.
    odd: u64,
}

impl SpiFlash {
    pub fn new(selection: &Selection, options: &ReadOptions) -> TraceResult<Self> {
        let wires = selection.data.bits.len();
        if !matches!(wires, 2 | 4) {
            refuse!(
                "a flash has two or four IO wires, and {} has {wires}; name them highest first, as in --signal IO3..IO0 or --signal MISO,MOSI",
                quoted(&selection.data.name)
            );
        }
        let width = options.width.unwrap_or(if wires == 4 { 4 } else { 1 });
        Ok(Self {
            framer: Framer::default(),
            slicing: Slicing::new(width, BitOrder::MsbFirst, AddressPer::Transfer, options)?,
            wires,
            is_width_given: options.width.is_some() && options.width != options.bus.width(),
            bus: options.bus,
            waiting: Vec::new(),
            schedule: None,
            clocks: 0,
            settings: Settings {
                has_four_bytes: false,
                stated_read: options.bus.serial().and_then(|it| it.flash_read(width)),
            },
            continuous: None,
            order: OrderSearch::default(),
            counts: Counts::default(),
        })
    }

    #[inline]
    pub fn step(&mut self, pins: &Pins, output: &mut Output) -> TraceResult<()> {
        let Some(frame) = self.framer.step(pins) else {
            return Ok(());
        };
        self.add(frame);
        match output.is_holding() || self.waiting.len() < FIRST_FRAMES {
            true => Ok(()),
            false => self.send_waiting(output),
        }
    }

    fn add(&mut self, frame: Frame) {
        match frame.lacks_start {
            true => self.counts.broken += 1,
            false => self.waiting.push(frame),
        }
    }

    fn send_waiting(&mut self, output: &mut Output) -> TraceResult<()> {
        let (frames, rate) = (
            std::mem::take(&mut self.waiting),
            output.rate.unwrap_or(self.bus.rate()),
        );
        if self.schedule.is_none() {
            self.continuous =
                continuous_start(&frames[..frames.len().min(FIRST_FRAMES)], self.settings);
        }
        let mut schedule = self.schedule.unwrap_or(Schedule::at_rate(rate));
        for frame in frames {
            let before = self.clocks;
            self.clocks += frame.len() as u64;
            let Some((direction, address, data)) = self.decode(&frame) else {
                continue;
            };
            let mut given = Transfer::new(direction, address, &data);
            given.picoseconds = match output.time() {
                Some(_) => frame.start,
                None => (before as f64 * 1e12 / rate) as u64,
            };
            output.scheduled_transfer(&given, self.slicing, &self.bus, &mut schedule)?;
        }
        self.schedule = Some(schedule);
        Ok(())
    }

    /// Counts the frame, and returns its direction, address and data if it is a transfer.
    fn decode(&mut self, frame: &Frame) -> Option<(Direction, u64, Vec<u8>)> {
        let code = opcode(frame, 0);
        // A flash that has no such mode ignores the bits, and its host then repeats the opcode.
        let continued = self.continuous.take().filter(|it| code != Some(it.opcode));
        let (command, start) = match continued {
            // Ones on IO0 end the mode.
            Some(command) if code != Some(0xff) || frame.len() > 2 * OPCODE_CLOCKS => (command, 0),
            _ => (self.command(frame)?, OPCODE_CLOCKS),
        };
        // A frame that ends before the mode bits changes nothing.
        let is_cut = frame.len() < OPCODE_CLOCKS;
        self.continuous = Some(command).filter(|it| is_cut || it.continues(frame, start));
        let Some((address, data)) = command
            .address(frame, start)
            .zip(command.data(frame, start))
        else {
            self.counts.broken += 1;
            return None;
        };
        if command.address_wires == 4 {
            self.order.transfer(address, data.len());
        }
        let (count, bytes, odd) = (0, 0, 0);
        let none = Transfers {
            command,
            count,
            bytes,
            odd,
        };
        let all = self.counts.transfers.entry(command.opcode).or_insert(none);
        let is_odd = |size: usize| {
            size > 8
                && (1..4).any(|off| {
                    [size - off, size + off]
                        .iter()
                        .any(|it| it.is_power_of_two())
                })
        };
        all.count += 1;
        all.bytes += data.len() as u64;
        all.odd += u64::from(is_odd(data.len()));
        self.counts.continued += u64::from(start == 0);
        Some((command.direction, address, data))
    }

    /// The read or the program that the frame starts with. Any other frame is counted.
    fn command(&mut self, frame: &Frame) -> Option<Command> {
        self.order.frame(frame);
        let Some(code) = opcode(frame, 0) else {
            self.counts.broken += 1;
            return None;
        };
        let command = Command::of(code, self.settings);
        let command =
            command.filter(|it| frame.len() > OPCODE_CLOCKS && it.data_wires <= self.wires);
        if command.is_none() {
            *self.counts.others.entry(code).or_default() += 1;
            if frame.len() > SHORT_CLOCKS && !WITHOUT_DATA.contains(&code) {
                *self.counts.doubtful.entry(code).or_default() += 1;
            }
            self.settings.has_four_bytes |= code == ENTER_FOUR_BYTES;
            self.settings.has_four_bytes &= !BACK_TO_THREE_BYTES.contains(&code);
        }
        command
    }

    /// Sends the last frames, and says what was found on the wires that have these `names`.
    pub fn finish(mut self, names: &str, output: &mut Output) -> TraceResult<()> {
        if let Some(frame) = self.framer.end() {
            self.add(frame);
        }
        self.send_waiting(output)?;
        self.check(names, output)?;
        let (counts, framer, width) = (&self.counts, &self.framer, self.slicing.width);
        for (opcode, all) in &counts.transfers {
            let kind = if all.command.direction == Direction::Read {
                "read"
            } else {
                "program"
            };
            let (transfers, bytes) = (count(all.count, kind), count(all.bytes, "byte"));
            output.note(format!("{transfers} by {opcode:02X}, with {bytes}"));
        }
        let others = format!("left alone ({})", listed(&counts.others));
        let found = [
            (counts.continued, "read", "in continuous mode"),
            (counts.others.values().sum(), "other command", &others),
            (counts.broken, "broken frame", "left out"),
            (framer.false_selects, "false pulse", "of chip select"),
            (framer.false_clocks, "false pulse", "of the clock"),
        ];
        for (number, noun, rest) in found.into_iter().filter(|it| it.0 > 0) {
            output.note(format!("{} {rest}", count(number, noun)));
        }
        output.note(format!("replayed on {}", count(width.into(), "wire")));
        Ok(())
    }

    /// Refuses a capture that was not understood, and warns of one that may have been misread.
    fn check(&self, names: &str, output: &mut Output) -> TraceResult<()> {
        let advice = |order| order::advice(names, self.wires, order);
        if let Some(order) = self.order.by_opcodes() {
            refuse!(
                "the wires seem to be swapped, as the commands are not on the last one named; {}",
                advice(order)
            );
        }
        if let Some(order) = self.order.by_addresses() {
            output.warn(format!(
                "the wires seem to be swapped, as more reads follow on from each other in another order; {}",
                advice(order)
            ));
        }
        let (counts, all) = (&self.counts, || self.counts.transfers.values());
        let transfers: u64 = all().map(|it| it.count).sum();
        let (doubtful, which) = (counts.doubtful.values().sum(), listed(&counts.doubtful));
        if transfers == 0
            || doubtful + counts.broken > transfers + FIRST_FRAMES as u64
            || doubtful > transfers
        {
            let cause = match counts
                .doubtful
                .keys()
                .any(|&code| Command::of(code, self.settings).is_some())
            {
                true if self.wires == 2 => "name all four IO wires if it has quad commands, and ",
                _ => "",
            };
            refuse!(
                "it does not look like a flash's traffic: it has {}, {} and {} ({}); {cause}check the order of --signal, and --clock, --edge and chip select. Commands on four wires (QPI) and at double rate are not read",
                count(transfers, "transfer"),
                count(counts.broken, "broken frame"),
                count(counts.others.values().sum(), "other command"),
                listed(&counts.others)
            );
        }
        if doubtful > 0 {
            let frames = count(doubtful, "long frame");
            output.warn(format!("the commands of {frames} ({which}) are not read on these wires, so any data in them is left out"));
        }
        for odd in all().filter(|it| it.count > 2 && it.odd * 4 > it.count * 3) {
            output.warn(format!(
                "most transfers by {:02X} are a few bytes off a power of two, so the flash may have other dummy clocks or longer addresses than were assumed; give the first as in --bus qspi:latency=8",
                odd.command.opcode
            ));
        }
        let most = all()
            .max_by_key(|it| it.bytes)
            .map(|it| it.command.data_wires as u32);
        if let Some(wires) = most.filter(|&it| it != self.slicing.width && !self.is_width_given) {
            output.warn(format!(
                "most of its data crossed {}, and is replayed on {}; check --bus and --width",
                count(wires.into(), "wire"),
                self.slicing.width
            ));
        }
        Ok(())
    }
}

/// The quad read that a capture's first `frames` repeat with no opcode, if they do. IO2 and IO3 would
/// rest during an opcode.
fn continuous_start(frames: &[Frame], settings: Settings) -> Option<Command> {
    let read = Command::of(0xeb, settings)?;
    let is_busy = |frame: &Frame| {
        let upper = |clock: usize| frame.field(clock..clock + 1, 2..4);
        (1..OPCODE_CLOCKS).any(|clock| upper(clock) != upper(0))
    };
    let is_continued = |frame| read.continues(frame, 0) && opcode(frame, 0) != Some(read.opcode);
    let busy = frames.iter().filter(|frame| is_busy(frame)).count();
    (frames.iter().all(is_continued) && busy * 2 > frames.len()).then_some(read)
}

/// The commonest opcodes, as in `05, AB`.
fn listed(counts: &BTreeMap<u8, u64>) -> String {
    const MOST: usize = 6;
    let mut codes = Vec::from_iter(counts);
    codes.sort_by_key(|(_, count)| std::cmp::Reverse(**count));
    let names = Vec::from_iter(
        codes
            .iter()
            .take(MOST)
            .map(|(code, _)| format!("{code:02X}")),
    );
    match codes.len() {
        0 => "none".into(),
        1..=MOST => names.join(", "),
        _ => names.join(", ") + " and more",
    }
}
