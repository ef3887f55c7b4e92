//! Turns sampled levels into beats, and counts the toggles that lie between them.

use std::ops::Range;

use super::level::{Level, ToggleCounter, pack};
use super::select::Selection;
use crate::compare::Direction;
use crate::compare::bytes::byte_mask;
use crate::meter::Si;
use crate::trace::output::Sample;
use crate::trace::{Output, ReadOptions, TraceResult, count, quoted, refuse};

/// Where each group of signals lies among the levels. One that was not named is empty.
pub struct Ranges {
    pub data: Range<usize>,
    pub address: Range<usize>,
    pub valid: Range<usize>,
    pub write: Range<usize>,
    pub enables: Range<usize>,
    pub clocks: Range<usize>,
    pub possible_clocks: Range<usize>,
    pub possible_writes: Range<usize>,
}

pub struct BeatBuilder {
    pub width: u32,
    name: String,
    /// The levels that mean a write, and a lane in use.
    writing: Level,
    enabled: Level,
    beat: Vec<u8>,
    /// The data's levels, with other ones in the lanes that are not used.
    masked: Vec<Level>,
    /// The last address that was known, and the beats whose own had an x or z.
    address: u64,
    unknown_addresses: u64,
    empty_beats: u64,
    /// The toggles of every step, and those from beat to beat.
    pub captured: ToggleCounter,
    pub sampled: ToggleCounter,
    toggle_joules: f64,
}

impl BeatBuilder {
    pub fn new(selection: &Selection, options: &ReadOptions) -> TraceResult<Self> {
        let bits = selection.data.bits.len();
        let width = options.width.unwrap_or(bits as u32);
        let lanes = width.div_ceil(8) as usize;
        if let Some(enables) = (selection.enables.as_ref()).filter(|it| it.bits.len() != lanes) {
            refuse!(
                "{} has {}, but the bus has {}; name one enable for each, as in NAME[{}:0]",
                quoted(&enables.name),
                count(enables.bits.len() as u64, "bit"),
                count(lanes as u64, "byte lane"),
                lanes - 1
            );
        }
        let low_if = |is_low| if is_low { Level::Low } else { Level::High };
        let prices = options.bus.prices();
        Ok(Self {
            width,
            name: selection.data.name.clone(),
            writing: low_if(options.write_low.is_some()),
            enabled: low_if(options.enables_low.is_some()),
            beat: vec![0; lanes],
            masked: vec![Level::Unknown; bits],
            address: 0,
            unknown_addresses: 0,
            empty_beats: 0,
            captured: ToggleCounter::new(bits),
            sampled: ToggleCounter::new(bits),
            toggle_joules: (prices.rise_joules + prices.fall_joules) / 2.0,
        })
    }

    /// Sends the beat and returns true, unless a level that it needs is unknown.
    #[inline]
    pub fn send(
        &mut self,
        levels: &[Level],
        ranges: &Ranges,
        output: &mut Output,
    ) -> TraceResult<bool> {
        let (wires, address) = (
            &levels[ranges.data.clone()],
            &levels[ranges.address.clone()],
        );
        let every_lane = byte_mask(0, self.beat.len());
        let mut access = None;
        if !(ranges.write.is_empty() && ranges.enables.is_empty()) {
            let (write, enables) = (ranges.write.clone(), ranges.enables.clone());
            access = self.access(&levels[write], &levels[enables], every_lane);
            if access.is_none() {
                return Ok(false);
            }
        }
        let unused = access.map_or(0, |(_, used)| every_lane & !used);
        let mut data = wires;
        if unused != 0 {
            self.masked.copy_from_slice(data);
            fill_lanes(&mut self.masked, unused, Level::Low);
            data = &self.masked;
        }
        let (data, excess) = data.split_at(data.len().min(self.width as usize));
        if !pack(data, &mut self.beat) || excess.contains(&Level::Unknown) {
            return Ok(false);
        }
        if excess.contains(&Level::High) {
            refuse!(
                "the value of {} does not fit in --width {}; leave that out, or pick bits, as in NAME[{}:0]",
                quoted(&self.name),
                self.width,
                self.width - 1
            );
        }
        if unused != 0 {
            fill_lanes(&mut self.masked, unused, Level::Unknown);
            self.sampled.add(&self.masked);
            self.empty_beats += u64::from(unused == every_lane);
        } else {
            self.sampled.add(wires);
        }
        if address.contains(&Level::Unknown) {
            self.unknown_addresses += 1;
        } else {
            self.address = address
                .iter()
                .rfold(0, |all, &level| all << 1 | level as u64);
        }
        let sample = Sample {
            picoseconds: output.time(),
            address: (!address.is_empty()).then_some(self.address),
            access,
        };
        output.sample(&self.beat, sample).map(|()| true)
    }

    /// The beat's direction and the lanes that it uses, if they are known.
    #[inline]
    fn access(
        &self,
        write: &[Level],
        enables: &[Level],
        every_lane: u128,
    ) -> Option<(Direction, u128)> {
        let is_write = write.is_empty() || write.contains(&self.writing);
        if !is_write && write.contains(&Level::Unknown) {
            return None;
        }
        let enable = |all: u128, level: &Level| all << 1 | u128::from(*level == self.enabled);
        let used = enables.iter().rfold(0, enable);
        let is_known = !enables.contains(&Level::Unknown);
        match is_write {
            true if enables.is_empty() => Some((Direction::Write, every_lane)),
            true => is_known.then_some((Direction::Write, used)),
            // Many buses drive their enables only in a write.
            false if used == 0 || !is_known => Some((Direction::Read, every_lane)),
            false => Some((Direction::Read, used)),
        }
    }

    pub fn finish(&self, selection: &Selection, output: &mut Output) {
        let word = |level| if level == Level::Low { "low" } else { "high" };
        if let Some(write) = &selection.write {
            output.note(format!("writes with {} {}", write.name, word(self.writing)));
        }
        if let Some(enables) = &selection.enables {
            let level = word(self.enabled);
            output.note(format!("bytes enabled by {} {level}", enables.name));
        }
        if self.empty_beats > 0 && selection.write.is_none() {
            output.warn(format!(
                "no byte is enabled in {}, so the wires hold then; if those are reads, add --write \
                 or --write-low, which may name the enables themselves",
                count(self.empty_beats, "beat")
            ));
        }
        let bits = selection.data.bits.len() as u64;
        if bits < u64::from(self.width) {
            output.note(format!("zeros above the signal's {}", count(bits, "bit")));
        }
        if let Some(address) = &selection.address {
            output.note(format!("addresses from {}", address.name));
        }
        if self.unknown_addresses > 0 {
            output.warn(format!(
                "the address has x, z or no value in {}, and its lines hold then; check --address",
                count(self.unknown_addresses, "beat")
            ));
        }
        let (captured, sampled) = (self.captured.toggles, self.sampled.toggles);
        let between = captured.saturating_sub(sampled);
        // Each wire may toggle once before the first beat, and once after the last.
        if between > 2 * bits && between * 10 >= captured {
            output.warn(format!(
                "the data wires made {captured} toggles, but going from beat to beat takes only \
                 {sampled}; holding the wires between beats would save the other {between} \
                 ({:.1}%, about {}) with no code",
                100.0 * between as f64 / captured as f64,
                Si(between as f64 * self.toggle_joules, "J")
            ));
        }
    }
}

fn fill_lanes(levels: &mut [Level], mut lanes: u128, level: Level) {
    for lane in levels.chunks_mut(8) {
        if lanes & 1 == 1 {
            lane.fill(level);
        }
        lanes >>= 1;
    }
}
