//! Cutting an access to memory into the beats that carry it.

use super::backlog::Pace;
use super::bytes::{ByteMask, byte_mask, cut_burst};
use super::conventions::{BitOrder, Direction};
use crate::scheme::MAX_BUS_BITS;

/// Whether a bus of `width` bits carries whole bytes, or whole parts of one.
pub(crate) fn carries_bytes(width: u32) -> bool {
    width.is_multiple_of(8) || matches!(width, 1 | 2 | 4)
}

/// One beat of a transfer.
pub(crate) struct Slice<'a> {
    /// The beats of the transfer that come before it.
    pub index: usize,
    pub data: &'a [u8],
    pub used: ByteMask,
    /// The byte address over the bus's width in bytes.
    pub address: u64,
}

/// An access to memory, in the terms of a TLM-2.0 generic payload.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Transfer<'a> {
    /// A read or a write.
    pub direction: Direction,
    /// The address of the first byte.
    pub address: u64,
    /// The bytes, lowest address first.
    pub data: &'a [u8],
    /// Nonzero for each byte that is used, repeated as often as needed. Empty means all.
    pub byte_enables: &'a [u8],
    /// After this many bytes the address starts again. 0 means never.
    pub streaming_width: usize,
    /// When its first beat happens.
    pub picoseconds: u64,
    /// The time from each of its beats to the next.
    pub beat_picoseconds: u64,
}

impl<'a> Transfer<'a> {
    /// A plain access at time 0.
    pub fn new(direction: Direction, address: u64, data: &'a [u8]) -> Self {
        Self {
            direction,
            address,
            data,
            byte_enables: &[],
            streaming_width: 0,
            picoseconds: 0,
            beat_picoseconds: 0,
        }
    }

    /// Gives `each` the beats on a bus that [`carries_bytes`], and returns their number.
    #[inline]
    pub(crate) fn cut<E>(
        &self,
        width: u32,
        order: BitOrder,
        mut each: impl FnMut(Slice) -> std::result::Result<(), E>,
    ) -> std::result::Result<usize, E> {
        let size = width.div_ceil(8) as usize;
        let (first_address, first_lane) = divide(self.address, size);
        let burst_size = match self.streaming_width {
            0 => usize::MAX,
            size => size,
        };
        let mut enables = self.byte_enables.iter().cycle();
        let mut beat = [0; MAX_BUS_BITS as usize / 8];
        let mut index = 0;
        for burst in self.data.chunks(burst_size) {
            let mut address = first_address.wrapping_mul((8 / width).max(1).into());
            let mut send = |data: &[u8], used| {
                each(Slice {
                    index,
                    data,
                    used,
                    address,
                })?;
                (index, address) = (index + 1, address.wrapping_add(1));
                Ok(())
            };
            for (lanes, bytes) in cut_burst(burst, first_lane, size) {
                let mut used = byte_mask(lanes.start, lanes.end);
                for (lane, &enable) in lanes.clone().zip(&mut enables) {
                    used &= !(u128::from(enable == 0) << lane);
                }
                if width < 8 {
                    order
                        .split(bytes[0], width)
                        .try_for_each(|part| send(&[part], used))?;
                } else {
                    beat[lanes].copy_from_slice(bytes);
                    send(&beat[..size], used)?;
                }
            }
        }
        Ok(index)
    }

    /// Whether it uses every byte, at addresses that only rise.
    #[inline(always)]
    pub(super) fn is_plain(&self) -> bool {
        self.byte_enables.is_empty() && !self.streams()
    }

    /// Whether its address starts again.
    #[inline(always)]
    pub(crate) fn streams(&self) -> bool {
        (1..self.data.len()).contains(&self.streaming_width)
    }

    /// A processor's load or store, within one beat of 1, 2, 4 or 8 bytes: that beat as a number, and
    /// ones in the bytes that it uses.
    #[inline(always)]
    pub(super) fn as_one_beat(&self, beat_size: usize) -> Option<(u64, u64)> {
        let (start, size) = (self.address as usize & (beat_size - 1), self.data.len());
        if start + size > beat_size || !self.is_plain() {
            return None;
        }
        // Two loads that may overlap serve any size, where a `match` would jump through a table.
        let number = if let Some((low, high)) = self.data.first_chunk().zip(self.data.last_chunk())
        {
            let [low, high] = [*low, *high].map(|bytes| u64::from(u32::from_le_bytes(bytes)));
            low | high << (8 * (size - 4))
        } else {
            let byte = |at: usize| Some(u64::from(*self.data.get(at)?) << (8 * at));
            byte(0)? | byte(size / 2)? | byte(size - 1)?
        };
        let used = u64::MAX >> (64 - 8 * size);
        Some((number << (8 * start), used << (8 * start)))
    }

    #[inline]
    pub(super) fn pace(&self) -> Pace {
        Pace {
            now: self.picoseconds,
            step: self.beat_picoseconds,
        }
    }
}

/// The quotient and the remainder. A division would be a large part of a short access's cost.
#[inline]
pub(super) fn divide(number: u64, width: usize) -> (u64, usize) {
    if width.is_power_of_two() {
        (
            number >> width.trailing_zeros(),
            number as usize & (width - 1),
        )
    } else {
        (number / width as u64, (number % width as u64) as usize)
    }
}
