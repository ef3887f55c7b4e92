//! The levels of a bench's signals.

use crate::scheme::Layout;

/// The levels of one signal, laid out as the library takes a beat.
#[derive(Clone)]
pub(super) struct Pins {
    pub layout: Layout,
    pub lanes: Vec<u8>,
}

impl Pins {
    /// `is_high` gives the levels by lane and bit.
    pub(super) fn new(layout: Layout, mut is_high: impl FnMut(u32, u32) -> bool) -> Self {
        let mut packed = vec![0; layout.packed_size()];
        for pin in 0..layout.lanes() * layout.bits() {
            let level = is_high(pin / layout.bits(), pin % layout.bits());
            packed[pin as usize / 8] |= u8::from(level) << (pin % 8);
        }
        Self::unpack(layout, &packed)
    }

    pub(super) fn low(layout: Layout) -> Self {
        let lanes = vec![0; layout.beat_size()];
        Self { layout, lanes }
    }

    /// From a beat with no gaps between its lanes.
    pub(super) fn unpack(layout: Layout, packed: &[u8]) -> Self {
        let mut pins = Self::low(layout);
        (layout.unpack_bytes(packed, &mut pins.lanes)).expect("one beat fits its layout");
        pins
    }

    /// The same levels, with zeros above them up to whole bytes.
    pub(super) fn padded(&self) -> Self {
        let mut pins = Self::low(Layout::unchecked(8, self.layout.packed_size() as u32));
        (self.layout.pack_bytes(&self.lanes, &mut pins.lanes)).expect("one beat fits its layout");
        pins
    }

    pub(super) fn xor(&self, other: &Self) -> Self {
        let bytes = self.lanes.iter().zip(&other.lanes);
        let lanes = bytes.map(|(own, other)| own ^ other).collect();
        Self { lanes, ..*self }
    }

    /// Takes those lanes of `new` that `is_taken` says.
    pub(super) fn take(&mut self, new: &Self, is_taken: impl Fn(usize) -> bool) {
        let size = self.layout.lane_size();
        for at in (0..self.lanes.len()).filter(|at| is_taken(at / size)) {
            self.lanes[at] = new.lanes[at];
        }
    }

    pub(super) fn width(&self) -> u32 {
        self.layout.lanes() * self.layout.bits()
    }

    /// As a Verilog number.
    pub(super) fn literal(&self) -> String {
        let (width, bytes) = (self.width(), self.padded().lanes);
        let digits = String::from_iter(bytes.iter().rev().map(|byte| format!("{byte:02x}")));
        let digits = &digits[digits.len() - width.div_ceil(4) as usize..];
        match width {
            1 => digits.into(),
            _ => format!("{width}'h{digits}"),
        }
    }
}

impl From<bool> for Pins {
    fn from(is_high: bool) -> Self {
        Self::unpack(Layout::unchecked(1, 1), &[is_high.into()])
    }
}
