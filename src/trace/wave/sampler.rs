//! Decides which moments of a trace are beats.

use std::ops::Range;

use super::beats::{BeatBuilder, Ranges};
use super::clock_in_bus::ClockInBus;
use super::level::{Level, binary};
use super::pulses::Pulses;
use super::rate::BeatRate;
use super::select::{Selection, Wires};
use super::spi::{Pins, SpiFlash};
use super::unnamed::{ClockSearch, DirectionSearch, Step};
use crate::trace::{Edge, Output, ReadOptions, TraceResult, count, quoted, refuse};

/// What makes a moment at which the bus is sampled.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trigger {
    Edge,
    Change,
    Row,
}

/// Follows the selected bits through time. A reader sets every source that changes at one time, and
/// then ends the step.
pub struct Sampler {
    selection: Selection,
    trigger: Trigger,
    /// The edge of each clock.
    edges: Vec<Edge>,
    /// For each source, its bits that are used: their offset in it, and their index in `now`.
    taps: Vec<Vec<(u32, u32)>>,
    /// Where in `now` they lie, if they are its lowest bits and in order.
    runs: Vec<Option<Range<usize>>>,
    ranges: Ranges,
    now: Vec<Level>,
    /// The same, at the end of the previous step.
    before: Vec<Level>,
    /// The level that each valid signal has in a beat.
    active: Vec<Level>,
    changed: bool,
    steps: u64,
    moments: u64,
    beats: BeatBuilder,
    /// Takes the pins in place of `beats`.
    flash: Option<SpiFlash>,
    /// None if the user gave a rate, which then stands.
    rate: Option<BeatRate>,
    pulses: Pulses,
    clock_search: ClockSearch,
    clock_in_bus: ClockInBus,
    direction_search: DirectionSearch,
}

impl Sampler {
    /// `has_rows` says that a step is a sample even if nothing changes.
    pub fn new(selection: Selection, has_rows: bool, options: &ReadOptions) -> TraceResult<Self> {
        let trigger = match (selection.clocks.is_empty(), has_rows && !options.changes) {
            (false, _) => Trigger::Edge,
            (true, true) => Trigger::Row,
            (true, false) => Trigger::Change,
        };
        let wires = selection.data.bits.len();
        if options.may_have_commands && options.protocol.is_none() && wires <= 4 {
            refuse!(
                "on {} a memory's commands and addresses are mixed with its data, and it could not follow them if they were coded; add --protocol spi-flash, with --clock and chip select as --valid-low, or --line N if these beats are its data alone",
                count(wires as u64, "wire")
            );
        }
        let flash = options.protocol.map(|_| SpiFlash::new(&selection, options));
        let mut taps: Vec<Vec<_>> = Vec::new();
        let mut now = Vec::new();
        let mut place = |groups: &[&[Wires]]| {
            let start = now.len();
            for bit in groups.iter().copied().flatten().flat_map(|it| &it.bits) {
                taps.resize(taps.len().max(bit.source + 1), Vec::new());
                taps[bit.source].push((bit.offset, now.len() as u32));
                now.push(Level::Unknown);
            }
            start..now.len()
        };
        let ranges = Ranges {
            data: place(&[std::slice::from_ref(&selection.data)]),
            address: place(&[selection.address.as_slice()]),
            valid: place(&[&selection.valid_high, &selection.valid_low]),
            write: place(&[selection.write.as_slice()]),
            enables: place(&[selection.enables.as_slice()]),
            clocks: place(&[&selection.clocks]),
            possible_clocks: place(&[&selection.possible_clocks]),
            possible_writes: place(&[&selection.possible_writes]),
        };
        let edges = options.edges();
        Ok(Self {
            trigger,
            runs: taps.iter().map(|taps| run_of(taps)).collect(),
            taps,
            ranges,
            before: now.clone(),
            now,
            active: [
                vec![Level::High; selection.valid_high.len()],
                vec![Level::Low; selection.valid_low.len()],
            ]
            .concat(),
            changed: false,
            steps: 0,
            moments: 0,
            beats: BeatBuilder::new(&selection, options)?,
            flash: flash.transpose()?,
            rate: (!options.bus.has_stated_rate()).then(|| BeatRate::new(trigger, &edges)),
            pulses: Pulses::new(edges.len(), has_rows),
            clock_search: ClockSearch::new(&selection.possible_clocks),
            clock_in_bus: ClockInBus::new(&selection.data, &selection.loose_bits),
            direction_search: DirectionSearch::new(&selection.possible_writes),
            edges,
            selection,
        })
    }

    /// Says that an analyser took the trace, with so many seconds between samples.
    pub fn set_sample_period(&mut self, seconds: Option<f64>) {
        self.pulses.sample_period = seconds.map(|seconds| seconds * 1e12);
        if let Some(rate) = &mut self.rate {
            rate.sample_period = self.pulses.sample_period;
        }
        if let Some(flash) = &mut self.flash {
            flash.framer.sample_period = self.pulses.sample_period;
        }
    }

    pub fn width(&self) -> u32 {
        self.flash
            .as_ref()
            .map_or(self.beats.width, |flash| flash.slicing.width)
    }

    #[inline]
    pub fn uses(&self, source: usize) -> bool {
        self.taps.get(source).is_some_and(|taps| !taps.is_empty())
    }

    /// Whether the user named the source. The others that are used are only watched, and a fault in
    /// them does no harm.
    #[inline]
    pub fn needs(&self, source: usize) -> bool {
        let first = self.taps.get(source).and_then(|taps| taps.first());
        first.is_some_and(|&(_, index)| (index as usize) < self.ranges.clocks.end)
    }

    /// `level` gives the source's new level at each offset from its least significant bit.
    #[inline]
    pub fn set(&mut self, source: usize, level: impl Fn(usize) -> Level) {
        for &(offset, index) in &self.taps[source] {
            self.now[index as usize] = level(offset as usize);
        }
        self.changed = true;
    }

    /// Sets a source from a number, least significant byte first, or makes it unknown.
    #[inline]
    pub fn set_number(&mut self, source: usize, number: Option<&[u8]>) {
        let Some(number) = number else {
            return self.set(source, |_| Level::Unknown);
        };
        let byte = |index| &Level::OF_BYTE[usize::from(number.get(index).copied().unwrap_or(0))];
        let Some(run) = self.runs[source].clone() else {
            return self.set(source, |offset| byte(offset / 8)[offset % 8]);
        };
        let (whole, rest) = self.now[run].as_chunks_mut();
        for (index, levels) in whole.iter_mut().enumerate() {
            *levels = *byte(index);
        }
        match rest {
            [] => {}
            [level] => *level = byte(whole.len())[0],
            _ => rest.copy_from_slice(&byte(whole.len())[..rest.len()]),
        }
        self.changed = true;
    }

    /// Sets a source from its levels' letters, most significant first. As in a VCD, the leading
    /// ones may be left out: they are unknown if the first letter is, and otherwise low.
    #[inline]
    pub fn set_letters(&mut self, source: usize, width: u32, letters: &[u8]) -> TraceResult<()> {
        if !self.needs(source) {
            // A vector that is only watched is high if any of its bits is.
            let letter = letters.iter().find(|&&it| it == b'1').or(letters.last());
            let level = letter.and_then(|&letter| Level::of_letter(letter));
            self.set(source, |_| level.unwrap_or(Level::Unknown));
            return Ok(());
        }
        if (2..=width as usize).contains(&letters.len())
            && let Some(number) = binary(letters)
        {
            self.set_number(source, Some(&number.to_le_bytes()));
            return Ok(());
        }
        let is_level = |&letter: &u8| Level::of_letter(letter).is_some();
        if letters.is_empty() || !letters.iter().all(is_level) {
            refuse!(
                "the value {} is not made of 0, 1, x and z; dump the signal as bits",
                quoted(letters)
            );
        }
        let level = |letter: u8| Level::of_letter(letter).unwrap_or(Level::Unknown);
        let excess = &letters[..letters.len().saturating_sub(width as usize)];
        if excess.iter().any(|&letter| level(letter) == Level::High) {
            let declared = count(width.into(), "bit");
            refuse!(
                "the value {} is wider than its variable's {declared}; dump it again",
                quoted(letters)
            );
        }
        let fill = if level(letters[0]) == Level::Unknown {
            Level::Unknown
        } else {
            Level::Low
        };
        self.set(source, |offset| {
            match letters.len().checked_sub(offset + 1) {
                Some(index) => level(letters[index]),
                None => fill,
            }
        });
        Ok(())
    }

    #[inline]
    pub fn end_step(&mut self, output: &mut Output) -> TraceResult<()> {
        if !std::mem::take(&mut self.changed) {
            return Ok(());
        }
        self.steps += 1;
        self.beats.captured.add(&self.now[self.ranges.data.clone()]);
        match self.trigger {
            Trigger::Edge => self.end_clocked_step(output)?,
            _ => {
                let is_moment = self.trigger == Trigger::Row || self.has_change();
                let is_beat = is_moment && self.sample(output)?;
                if self.clock_search.is_on() || self.clock_in_bus.is_on() {
                    self.search_for_clock(is_beat, output)?;
                } else if self.trigger == Trigger::Row {
                    return Ok(());
                }
            }
        }
        self.before.copy_from_slice(&self.now);
        Ok(())
    }

    #[inline]
    fn end_clocked_step(&mut self, output: &mut Output) -> TraceResult<()> {
        let clocks = self.ranges.clocks.clone();
        let (before, now) = (&self.before[clocks.clone()], &self.now[clocks]);
        if let Some(time) = output.time() {
            self.pulses.step(time, before, now);
        }
        let mut clocks = before.iter().zip(now).zip(&self.edges);
        let samples = clocks.any(|((before, &now), &edge)| before.makes(edge, now));
        let returns = !samples && before[0].makes(Edge::Both, now[0]);
        if samples {
            self.sample(output)?;
        }
        let is_selected = self.flash.is_some() && self.is_valid(&self.now);
        let Some(flash) = &mut self.flash else {
            return Ok(());
        };
        let pins = Pins {
            time: output.time().unwrap_or(0),
            is_selected,
            samples,
            returns,
            io: &self.before[self.ranges.data.clone()],
        };
        flash.step(&pins, output)
    }

    fn search_for_clock(&mut self, is_beat: bool, output: &Output) -> TraceResult<()> {
        let (data, possible_clocks) = (&self.ranges.data, &self.ranges.possible_clocks);
        let before = &self.before[data.clone()];
        let step = Step {
            time: output.time().unwrap_or(self.steps),
            could_sample: self.is_valid(&self.before) && !before.contains(&Level::Unknown),
            is_beat,
            is_change: is_beat && self.now[data.clone()] != *before,
        };
        (self.clock_in_bus).step(&step, before, &self.now[data.clone()])?;
        let levels = [&self.before, &self.now].map(|levels| &levels[possible_clocks.clone()]);
        self.clock_search.step(&step, levels[0], levels[1])
    }

    /// Makes every signal unknown, as when dumping is switched off.
    pub fn forget(&mut self) {
        self.now.fill(Level::Unknown);
        self.changed = true;
    }

    /// [`Self::forget`] for all but the clocks.
    pub fn forget_bus(&mut self) {
        self.now[..self.ranges.clocks.start].fill(Level::Unknown);
        self.changed = true;
    }

    /// After a time in which nothing was dumped, the clocks' next levels make no edge.
    pub fn forget_clocks(&mut self) {
        self.before[self.ranges.clocks.start..self.ranges.possible_clocks.end].fill(Level::Unknown);
    }

    /// A step in which nothing changes.
    #[inline]
    pub fn repeat_step(&mut self, output: &mut Output) -> TraceResult<()> {
        self.changed = self.trigger == Trigger::Row;
        self.end_step(output)
    }

    /// Forgets a step of which some changes may be missing. An edge samples the step before, so it stands.
    pub fn drop_step(&mut self) {
        self.changed &= self.trigger != Trigger::Change;
    }

    #[inline]
    fn is_valid(&self, levels: &[Level]) -> bool {
        let valid = &levels[self.ranges.valid.clone()];
        valid.iter().zip(&self.active).all(|(is, must)| is == must)
    }

    /// Whether the data, its direction or its lanes have changed, or it has just become valid.
    fn has_change(&self) -> bool {
        let differs = |place: Range<usize>| self.now[place.clone()] != self.before[place];
        differs(self.ranges.data.clone())
            || differs(self.ranges.write.start..self.ranges.enables.end)
            || (self.is_valid(&self.now) && !self.is_valid(&self.before))
    }

    /// Returns whether the moment was a beat.
    #[inline]
    fn sample(&mut self, output: &mut Output) -> TraceResult<bool> {
        // The rate must reach the sink before any beat does.
        if self.moments == 0 && self.rate.is_some() && output.time().is_some() {
            output.hold_samples();
        }
        self.moments += 1;
        let is_beat = self.send_beat(output)?;
        if let (Some(rate), Some(time)) = (&mut self.rate, output.time()) {
            rate.edge(time, is_beat, output)?;
        }
        Ok(is_beat)
    }

    #[inline]
    fn send_beat(&mut self, output: &mut Output) -> TraceResult<bool> {
        // A flip-flop does not see what changes together with its clock.
        let levels = match self.trigger {
            Trigger::Edge => &self.before,
            _ => &self.now,
        };
        if !self.is_valid(levels) {
            output.description.not_valid_cycles += 1;
            return Ok(false);
        }
        if self.flash.is_some() {
            return Ok(true);
        }
        let toggles = self.beats.sampled.toggles;
        if !self.beats.send(levels, &self.ranges, output)? {
            output.description.unknown_cycles += 1;
            return Ok(false);
        }
        let possible_writes = &levels[self.ranges.possible_writes.clone()];
        let is_new = self.beats.sampled.toggles > toggles;
        self.direction_search.beat(possible_writes, is_new);
        Ok(true)
    }

    /// Ends the last step, and says how the trace was sampled.
    pub fn finish(mut self, output: &mut Output) -> TraceResult<()> {
        self.end_step(output)?;
        self.clock_in_bus.finish(output)?;
        self.clock_search.check()?;
        let names = |all: &[Wires]| Vec::from_iter(all.iter().map(|wires| wires.name.clone()));
        let clocks = names(&self.selection.clocks);
        match self.trigger {
            Trigger::Edge => {
                let edges = describe(&self.edges, &clocks);
                if self.moments == 0 {
                    let clocks = quoted(clocks.join(", "));
                    refuse!("{clocks} has no {edges}; check --clock and --edge");
                }
                output.note(format!("sampled just before each {edges}"));
            }
            Trigger::Change => output.note("no clock, so a beat for each change"),
            Trigger::Row => output.note("no clock, so a beat for each row"),
        }
        if let Some(rate) = &mut self.rate {
            rate.finish(output)?;
        }
        self.pulses.finish(&clocks, output);
        for (level, all) in [
            ("high", &self.selection.valid_high),
            ("low", &self.selection.valid_low),
        ] {
            if !all.is_empty() {
                output.note(format!("only with {} {level}", names(all).join(" and ")));
            }
        }
        output.description.captured_toggles = Some(self.beats.captured.toggles);
        match self.flash {
            Some(flash) => flash.finish(&self.selection.data.name, output)?,
            None => self.beats.finish(&self.selection, output),
        }
        self.direction_search.finish(output);
        output.description.signal = Some(self.selection.data.name);
        output.description.clocks = clocks;
        Ok(())
    }
}

/// "rising edge", or "falling edge of ALE and rising edge of PSEN".
fn describe(edges: &[Edge], clocks: &[String]) -> String {
    let name = |edge: &Edge| match edge {
        Edge::Rising => "rising edge",
        Edge::Falling => "falling edge",
        Edge::Both => "edge",
    };
    if edges.iter().all(|edge| *edge == edges[0]) {
        return name(&edges[0]).to_owned();
    }
    let each = edges.iter().zip(clocks);
    Vec::from_iter(each.map(|(edge, clock)| format!("{} of {clock}", name(edge)))).join(" and ")
}

fn run_of(taps: &[(u32, u32)]) -> Option<Range<usize>> {
    let first = taps.first()?.1;
    let in_order = (0..).zip(first..).take(taps.len());
    (in_order.eq(taps.iter().copied())).then(|| first as usize..first as usize + taps.len())
}
