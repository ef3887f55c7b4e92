//! Cuts the pins of an SPI bus into frames, and leaves out their false pulses.

use std::ops::Range;

use crate::trace::wave::level::Level;

/// What the IO wires carried while chip select was on.
#[derive(Default)]
pub struct Frame {
    /// A byte for each clock. Its low half has the wires' levels, and its high half those that are unknown.
    clocks: Vec<u8>,
    /// The picoseconds of the first clock and of the last.
    pub start: u64,
    end: u64,
    /// Whether it was under way when the capture began.
    pub lacks_start: bool,
}

impl Frame {
    pub fn len(&self) -> usize {
        self.clocks.len()
    }

    /// The number that some `wires` spell in some `clocks`, highest bits first, if all of it is there.
    pub fn field(&self, clocks: Range<usize>, wires: Range<usize>) -> Option<u64> {
        let mask = (1 << wires.len()) - 1;
        self.clocks
            .get(clocks)?
            .iter()
            .try_fold(0, |number, clock| {
                let levels = clock >> wires.start;
                (levels >> 4 & mask == 0)
                    .then_some(number << wires.len() | u64::from(levels & mask))
            })
    }
}

/// The pins in one step of a capture.
pub struct Pins<'a> {
    /// In picoseconds; always 0 if the capture has no times, and then no pulse is taken for false.
    pub time: u64,
    pub is_selected: bool,
    /// Whether the clock has the edge that samples, or the other one.
    pub samples: bool,
    pub returns: bool,
    /// The IO wires just before this step, lowest first.
    pub io: &'a [Level],
}

#[derive(Default)]
pub struct Framer {
    /// The picoseconds between an analyser's samples, if the file states them.
    pub sample_period: Option<f64>,
    frame: Frame,
    has_begun: bool,
    was_selected: bool,
    /// When chip select last went off, and how many clocks the frame then had.
    off: Option<(u64, usize)>,
    /// Whether it came on again so soon that the next clock must tell if the frame goes on.
    is_in_doubt: bool,
    /// The shortest cycle of this frame, or of the one before until this has any.
    cycle: u64,
    /// The frame's end and that cycle, before the last clock.
    earlier: (u64, u64),
    last_edge: u64,
    pub false_selects: u64,
    pub false_clocks: u64,
}

impl Framer {
    /// Returns a frame once it is sure to have ended, which is when the next begins.
    pub fn step(&mut self, pins: &Pins) -> Option<Frame> {
        if !std::mem::replace(&mut self.has_begun, true) {
            (self.was_selected, self.frame.lacks_start) = (pins.is_selected, pins.is_selected);
        }
        // Between two frames, chip select is off for longer than in a false pulse, or the clock pauses.
        let has_paused = pins.time - self.frame.end > self.cycle + self.cycle / 2;
        let mut ended = None;
        if self.is_in_doubt && (pins.samples || !pins.is_selected) {
            self.is_in_doubt = false;
            match has_paused {
                true => ended = self.end(),
                false => self.false_selects += 1,
            }
        }
        // A false pulse can hide one clock.
        let is_hidden = !has_paused && self.off.is_some_and(|off| off.1 == self.frame.len());
        if (pins.samples || pins.returns) && (self.was_selected || is_hidden) {
            self.edge(pins);
        }
        let is_brief = |since: u64| self.cycle > 0 && pins.time - since <= self.cycle / 3;
        match (self.was_selected, pins.is_selected, self.off) {
            (true, false, _) => self.off = Some((pins.time, self.frame.len())),
            (false, true, Some((since, 1..))) if is_brief(since) => {
                (self.off, self.is_in_doubt) = (None, true);
            }
            (false, true, _) => ended = self.end(),
            _ => {}
        }
        self.was_selected = pins.is_selected;
        ended
    }

    /// Ends the frame, unless there is none or it has no clock.
    pub fn end(&mut self) -> Option<Frame> {
        let mut frame = std::mem::take(&mut self.frame);
        if let Some((_, clocks)) = self.off.take() {
            self.false_selects += u64::from(clocks == 0 && !frame.lacks_start);
            if frame.len() > clocks {
                frame.clocks.pop();
                frame.end = self.earlier.0;
            }
        }
        (frame.len() > 0).then_some(frame)
    }

    fn edge(&mut self, pins: &Pins) {
        // A pulse of one sample is false in a clock that has six or more to a cycle.
        let pulse = pins.time - std::mem::replace(&mut self.last_edge, pins.time);
        let is_false =
            |sample: f64| (pulse as f64) < 1.5 * sample && self.earlier.1 as f64 > 5.5 * sample;
        if self.was_selected && self.frame.len() > 2 && self.sample_period.is_some_and(is_false) {
            self.false_clocks += 1;
            // The edge after this one ends no second false pulse.
            self.last_edge = 0;
            if pins.returns {
                self.frame.clocks.pop();
                (self.frame.end, self.cycle) = self.earlier;
            }
        } else if pins.samples {
            self.clock(pins);
        }
    }

    fn clock(&mut self, pins: &Pins) {
        let frame = &mut self.frame;
        self.earlier = (frame.end, self.cycle);
        match frame.len() {
            0 => frame.start = pins.time,
            _ if !self.was_selected => {}
            1 => self.cycle = pins.time - frame.end,
            _ => self.cycle = self.cycle.min(pins.time - frame.end),
        }
        let wire = |wire: usize| match pins.io.get(wire) {
            Some(Level::Unknown) | None => 0x10 << wire,
            Some(&level) => (level as u8) << wire,
        };
        frame.clocks.push((0..4).map(wire).sum());
        frame.end = pins.time;
    }
}
