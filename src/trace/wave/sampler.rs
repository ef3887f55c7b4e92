//! Decides which moments of a trace are beats.

use std::ops::Range;

use super::select::{Selection, Wires};
use crate::trace::error::{TraceError, TraceResult, count, quoted, refuse};
use crate::trace::options::{Edge, ReadOptions};
use crate::trace::output::Outlet;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Low = 0,
    High = 1,
    Unknown = 2,
}

impl Level {
    const OF_LETTER: [Option<Self>; 256] = {
        let mut levels = [None; 256];
        let mut letter = 0u8;
        while letter < 0x80 {
            levels[letter as usize] = match letter.to_ascii_lowercase() {
                b'0' | b'l' => Some(Self::Low),
                b'1' | b'h' => Some(Self::High),
                b'x' | b'z' | b'u' | b'w' | b'-' | b'?' => Some(Self::Unknown),
                _ => None,
            };
            letter += 1;
        }
        levels
    };

    /// The levels of each byte's bits, lowest first.
    const OF_BYTE: [[Self; 8]; 256] = {
        let mut levels = [[Self::Low; 8]; 256];
        let mut at = 0;
        while at < 256 * 8 {
            if (at / 8) >> (at % 8) & 1 == 1 {
                levels[at / 8][at % 8] = Self::High;
            }
            at += 1;
        }
        levels
    };

    /// Verilog's four values, and VHDL's nine.
    #[inline]
    pub fn of_letter(letter: u8) -> Option<Self> {
        Self::OF_LETTER[usize::from(letter)]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Moment {
    Edge(Edge),
    Change,
    Row,
}

/// Follows the selected bits through time. A reader sets every source that changes at one time, and
/// then ends the step.
pub struct Sampler {
    selection: Selection,
    moment: Moment,
    width: u32,
    /// For each source, its bits that are used: their offset in it, and their index in `now`.
    taps: Vec<Vec<(u32, u32)>>,
    /// Where in `now` they lie, if they are its lowest bits and in order.
    runs: Vec<Option<Range<usize>>>,
    /// The data bits, then the address, then the valid signals, then the clocks.
    now: Vec<Level>,
    /// The same, at the end of the previous step.
    before: Vec<Level>,
    /// The level that each valid signal has in a beat.
    active: Vec<Level>,
    changed: bool,
    moments: u64,
    beat: Vec<u8>,
    /// The last address that was known, and the beats whose own had an x or z.
    address: u64,
    unknown_addresses: u64,
}

impl Sampler {
    /// `has_rows` says that a step is a sample even if nothing changes.
    pub fn new(selection: Selection, has_rows: bool, options: &ReadOptions) -> Self {
        let moment = match (selection.clocks.is_empty(), has_rows && !options.changes) {
            (false, _) => Moment::Edge(options.edge.unwrap_or(Edge::Rising)),
            (true, true) => Moment::Row,
            (true, false) => Moment::Change,
        };
        let Selection {
            data,
            address,
            valid_high,
            valid_low,
            clocks,
        } = &selection;
        let all = [data]
            .into_iter()
            .chain(address)
            .chain(valid_high)
            .chain(valid_low)
            .chain(clocks);
        let mut taps: Vec<Vec<_>> = Vec::new();
        let mut now = Vec::new();
        for bit in all.flat_map(|wires| &wires.bits) {
            taps.resize(taps.len().max(bit.source + 1), Vec::new());
            taps[bit.source].push((bit.offset, now.len() as u32));
            now.push(Level::Unknown);
        }
        let width = options.width.unwrap_or(data.bits.len() as u32);
        Self {
            moment,
            width,
            runs: taps.iter().map(|taps| run_of(taps)).collect(),
            taps,
            before: now.clone(),
            now,
            active: [
                vec![Level::High; valid_high.len()],
                vec![Level::Low; valid_low.len()],
            ]
            .concat(),
            changed: false,
            moments: 0,
            address: 0,
            unknown_addresses: 0,
            beat: vec![0; width.div_ceil(8) as usize],
            selection,
        }
    }

    pub fn width(&self) -> u32 {
        self.width
    }

    #[inline]
    pub fn uses(&self, source: usize) -> bool {
        self.taps.get(source).is_some_and(|taps| !taps.is_empty())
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
        if letters.is_empty()
            || !letters
                .iter()
                .all(|&letter| Level::of_letter(letter).is_some())
        {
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
    pub fn end_step(&mut self, output: &mut Outlet) -> TraceResult<()> {
        if !std::mem::take(&mut self.changed) {
            return Ok(());
        }
        let is_moment = match self.moment {
            Moment::Edge(edge) => self.has_edge(edge),
            Moment::Change => self.has_change(),
            Moment::Row => true,
        };
        if is_moment {
            self.moments += 1;
            self.sample(output)?;
        }
        if self.moment != Moment::Row {
            self.before.copy_from_slice(&self.now);
        }
        Ok(())
    }

    /// Makes every signal unknown, as when dumping is switched off.
    pub fn forget(&mut self) {
        self.now.fill(Level::Unknown);
        self.changed = true;
    }

    /// [`Self::forget`] for all but the clocks.
    pub fn forget_bus(&mut self) {
        let first_clock = self.now.len() - self.selection.clocks.len();
        self.now[..first_clock].fill(Level::Unknown);
        self.changed = true;
    }

    /// After a time in which nothing was dumped, the clocks' next levels make no edge.
    pub fn forget_clocks(&mut self) {
        let first_clock = self.now.len() - self.selection.clocks.len();
        self.before[first_clock..].fill(Level::Unknown);
    }

    /// A step in which nothing changes.
    #[inline]
    pub fn repeat_step(&mut self, output: &mut Outlet) -> TraceResult<()> {
        self.changed = self.moment == Moment::Row;
        self.end_step(output)
    }

    /// A clock that comes out of x or z has made no edge.
    fn has_edge(&self, edge: Edge) -> bool {
        let first = self.now.len() - self.selection.clocks.len();
        self.before[first..]
            .iter()
            .zip(&self.now[first..])
            .any(|levels| match levels {
                (Level::Low, Level::High) => edge != Edge::Falling,
                (Level::High, Level::Low) => edge != Edge::Rising,
                _ => false,
            })
    }

    /// Whether the data has changed, or has just become valid.
    fn has_change(&self) -> bool {
        let bits = self.selection.data.bits.len();
        let is_valid = |levels: &[Level]| levels.ends_with(&self.active);
        self.now[..bits] != self.before[..bits] || (is_valid(&self.now) && !is_valid(&self.before))
    }

    fn sample(&mut self, output: &mut Outlet) -> TraceResult<()> {
        // A flip-flop does not see what changes together with its clock.
        let levels = if matches!(self.moment, Moment::Edge(_)) {
            &self.before
        } else {
            &self.now
        };
        let (data, controls) = levels.split_at(self.selection.data.bits.len());
        let address_bits = self
            .selection
            .address
            .as_ref()
            .map(|wires| wires.bits.len());
        let (address, controls) = controls.split_at(address_bits.unwrap_or(0));
        if !controls.starts_with(&self.active) {
            output.summary.not_valid += 1;
            return Ok(());
        }
        let (data, excess) = data.split_at(data.len().min(self.width as usize));
        if !pack(data, &mut self.beat) || excess.contains(&Level::Unknown) {
            output.summary.unknown += 1;
            return Ok(());
        }
        if excess.contains(&Level::High) {
            refuse!(
                "the value of {} does not fit in --width {}; leave that out, or pick bits, as in NAME[{}:0]",
                quoted(&self.selection.data.name),
                self.width,
                self.width - 1
            );
        }
        if address.contains(&Level::Unknown) {
            self.unknown_addresses += 1;
        } else {
            self.address = address
                .iter()
                .rfold(0, |number, &level| number << 1 | level as u64);
        }
        output.sample(&self.beat, address_bits.map(|_| self.address))
    }

    /// Forgets a step of which some changes may be missing. An edge samples the step before, so it stands.
    pub fn drop_step(&mut self) {
        self.changed &= self.moment != Moment::Change;
    }

    /// Ends the last step, and says how the trace was sampled.
    pub fn finish(mut self, output: &mut Outlet) -> TraceResult<()> {
        self.end_step(output)?;
        let names = |all: &[Wires]| {
            all.iter()
                .map(|wires| wires.name.clone())
                .collect::<Vec<_>>()
        };
        let clocks = names(&self.selection.clocks);
        match self.moment {
            Moment::Edge(edge) => {
                let edge = match edge {
                    Edge::Rising => "rising edge",
                    Edge::Falling => "falling edge",
                    Edge::Both => "edge",
                };
                if self.moments == 0 {
                    let clocks = quoted(clocks.join(", "));
                    return Err(TraceError::new(format!(
                        "{clocks} has no {edge}; check --clock and --edge"
                    )));
                }
                output.note(format!("sampled just before each {edge}"));
            }
            Moment::Change => output.note("no clock, so a beat for each change"),
            Moment::Row => output.note("no clock, so a beat for each row"),
        }
        for (level, all) in [
            ("high", &self.selection.valid_high),
            ("low", &self.selection.valid_low),
        ] {
            if !all.is_empty() {
                output.note(format!("only with {} {level}", names(all).join(" and ")));
            }
        }
        let bits = self.selection.data.bits.len() as u64;
        if bits < u64::from(self.width) {
            output.note(format!("zeros above the signal's {}", count(bits, "bit")));
        }
        if let Some(address) = &self.selection.address {
            output.note(format!("addresses from {}", address.name));
        }
        if self.unknown_addresses > 0 {
            output.warn(TraceError::new(format!(
                "the address has x, z or no value in {}, and its lines hold then; check --address",
                count(self.unknown_addresses, "beat")
            )));
        }
        output.summary.signal = Some(self.selection.data.name);
        output.summary.clocks = clocks;
        Ok(())
    }
}

/// Writes a bit for each level, lowest first, and returns whether all are known.
#[inline(always)]
fn pack(levels: &[Level], bytes: &mut [u8]) -> bool {
    let ((whole, rest), mut seen) = (levels.as_chunks::<8>(), 0);
    for (byte, levels) in bytes.iter_mut().zip(whole) {
        let levels = u64::from_le_bytes(levels.map(|level| level as u8));
        // The product gathers the lowest bit of each byte in its top byte.
        *byte = (levels.wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
        seen |= levels;
    }
    if !rest.is_empty() {
        bytes[whole.len()] = rest.iter().rfold(0, |byte, &level| byte << 1 | level as u8);
    }
    seen & u64::from_ne_bytes([Level::Unknown as u8; 8]) == 0 && !rest.contains(&Level::Unknown)
}

fn run_of(taps: &[(u32, u32)]) -> Option<Range<usize>> {
    let first = taps.first()?.1;
    let in_order = (0..).zip(first..).take(taps.len());
    (in_order.eq(taps.iter().copied())).then(|| first as usize..first as usize + taps.len())
}
