//! Transfers that are not whole lines, and what an adapter must move beside them.

use crate::compare::intake::{Access, Request};
use crate::scheme::Scheme;

/// Lines suit traffic in which at most one transfer in so many is partial.
pub(crate) const TRANSFERS_A_PARTIAL: u64 = 20;

/// Counts the writes that are not whole lines, and the reads that begin within one.
#[derive(Clone, Copy, Default)]
pub(crate) struct PartialLines {
    pub transfers: u64,
    pub count: u64,
    /// Whether some transfer begins or ends within a line, which a plain codec cannot follow.
    pub needs_adapter: bool,
    /// The bytes of a line, of the scheme's beat, and of the bus's beat or else one.
    line: u128,
    beat: u128,
    bus_beat: u128,
    /// How many bytes before a beat are needed to decode it, within its line.
    looks_back: u128,
    extra_bytes: u128,
    /// Where the last transfer ended, if it was a read.
    read_up_to: Option<u128>,
}

impl PartialLines {
    pub(crate) fn new(scheme: &Scheme, width: u32) -> Self {
        let (plan, beat) = (&scheme.plan, u128::from(scheme.bus_bits() / 8));
        let line = u128::from(plan.line_bytes());
        Self {
            line,
            beat,
            bus_beat: width.div_ceil(8).into(),
            looks_back: match plan.map.remembers() {
                true => line,
                false => plan.width().map_or(0, |_| beat),
            },
            ..Self::default()
        }
    }

    pub(crate) fn see(&mut self, request: &Request) {
        let Some(Access {
            size,
            is_read,
            has_holes,
        }) = request.access()
        else {
            return;
        };
        let start = u128::from(request.address);
        let asked = [start, start + u128::from(size)];
        let (moved, lines) = (widen(asked, self.bus_beat), widen(asked, self.line));
        let on_the_bus = |bytes| length(widen(bytes, self.bus_beat));
        let (is_partial, needed) = if is_read {
            let [first, end] = widen(asked, self.beat);
            let first = match self.read_up_to == Some(start) {
                true => start,
                false => first.saturating_sub(self.looks_back).max(lines[0]),
            };
            (lines[0] < moved[0], on_the_bus([first, end]))
        } else {
            // Each line that is partly written is read first.
            let ends = u128::from(lines[0] < asked[0]) + u128::from(asked[1] < lines[1]);
            let read = match has_holes && self.line > 1 {
                true => length(lines),
                false => length(lines).min(ends * self.line),
            };
            let written = on_the_bus(lines);
            (read > 0, written + written.min(on_the_bus([0, read])))
        };
        self.transfers += 1;
        self.needs_adapter |= is_partial || lines[1] > moved[1];
        self.count += u64::from(is_partial);
        self.extra_bytes += needed - length(moved);
        self.read_up_to = is_read.then_some(asked[1]);
    }

    pub(crate) fn are_too_many(&self) -> bool {
        self.count * TRANSFERS_A_PARTIAL > self.transfers
    }

    /// The beats that are moved beside those that were asked for, on a bus of `width` bits.
    pub(crate) fn extra_beats(&self, width: u32) -> u64 {
        (8 * self.extra_bytes / u128::from(width)) as u64
    }
}

/// The whole units that hold the bytes from one address up to another.
fn widen([start, end]: [u128; 2], unit: u128) -> [u128; 2] {
    [start - start % unit, end.next_multiple_of(unit)]
}

fn length([start, end]: [u128; 2]) -> u128 {
    end - start
}
