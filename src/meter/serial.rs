//! What crosses a serial memory's data wires before the data: a command, an address and dummy clocks.

use std::fmt;

use super::figures::{bad, choice};
use crate::error::Result;

/// How a serial memory is told what to read or write.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Protocol {
    Spi,
    Qspi,
    Ospi,
    HyperBus,
}

/// A protocol, with the figures that the user may set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Serial {
    protocol: Protocol,
    /// The dummy clocks, unless they follow the width.
    latency: Option<u32>,
    /// Whether quad reads leave out their opcode.
    is_continuous: bool,
}

/// The edges of the data wires, from the levels that they had, up to the first beat of data.
#[derive(Clone, Copy, Default)]
pub(crate) struct Command {
    pub beats: u64,
    pub rises: u64,
    pub falls: u64,
    /// What the wires are left at. One that nothing drives keeps its level.
    pub levels: u8,
}

impl Serial {
    pub(super) const fn new(protocol: Protocol, latency: Option<u32>) -> Option<Self> {
        Some(Self {
            protocol,
            latency,
            is_continuous: false,
        })
    }

    pub(super) fn set_latency(&mut self, text: &str) -> Result<()> {
        let clocks = text.trim().parse::<u8>();
        let clocks = clocks.map_err(|_| bad(text, "is not a number of clocks from 0 to 255"))?;
        self.latency = Some(clocks.into());
        Ok(())
    }

    pub(super) fn set_continuous(&mut self, text: &str) -> Result<()> {
        let settings = [("true", true), ("false", false)];
        let is_continuous = choice(text, &settings, "is not true or false")?;
        if is_continuous && self.protocol != Protocol::Qspi {
            return Err(bad("continuous", "is a figure of qspi only"));
        }
        self.is_continuous = is_continuous;
        Ok(())
    }

    /// The data wires that it can have, the usual number first.
    pub(crate) fn widths(self) -> &'static [u32] {
        match self.protocol {
            Protocol::Spi => &[1, 2],
            Protocol::Qspi => &[4],
            Protocol::Ospi | Protocol::HyperBus => &[8],
        }
    }

    pub(crate) fn beats_a_clock(self) -> u32 {
        match self.protocol {
            Protocol::Spi | Protocol::Qspi => 1,
            Protocol::Ospi | Protocol::HyperBus => 2,
        }
    }

    /// The opcode of a flash's read on `width` wires, and the clocks between its address and its data.
    #[cfg(feature = "tools")]
    pub(crate) fn flash_read(self, width: u32) -> Option<(u8, u32)> {
        let dummy = self.latency.unwrap_or(8 / width);
        match (self.protocol, width) {
            (Protocol::Spi, 1) => Some((0x0b, dummy)),
            (Protocol::Spi, _) => Some((0xbb, dummy)),
            (Protocol::Qspi, _) => Some((0xeb, 2 + dummy)),
            _ => None,
        }
    }

    /// The beats before the data of a read or a write.
    pub(crate) fn command_beats(self, width: u32, is_read: bool) -> u64 {
        self.command(width, is_read, 0, 0).beats
    }

    /// The command for a transfer at a byte's `address`, on `width` wires that are at `levels`.
    pub(crate) fn command(self, width: u32, is_read: bool, address: u64, levels: u8) -> Command {
        let mut command = Command {
            levels,
            ..Command::default()
        };
        let mut send = |number, bits, wires| command.send(number, bits, wires);
        match (self.protocol, is_read) {
            (Protocol::Spi, true) => {
                send(if width == 1 { 0x0b } else { 0xbb }, 8, 1);
                send(address, 24, width);
            }
            (Protocol::Spi, false) => {
                send(if width == 1 { 0x02 } else { 0xa2 }, 8, 1);
                send(address, 24, 1);
            }
            (Protocol::Qspi, true) => {
                send(0xeb, if self.is_continuous { 0 } else { 8 }, 1);
                send(address, 24, 4);
                // With bits 5 and 4 of the mode at 1 and 0, the next read has no opcode.
                send(if self.is_continuous { 0xa5 } else { 0xff }, 8, 4);
            }
            (Protocol::Qspi, false) => {
                send(0x38, 8, 1);
                send(address, 24, 4);
            }
            (Protocol::Ospi, _) => {
                send(if is_read { 0xee11 } else { 0x12ed }, 16, 8);
                send(address, 32, 8);
            }
            (Protocol::HyperBus, _) => {
                // A linear burst, at the address of a 16-bit word whose lowest three bits stand apart.
                let (kind, word) = (u64::from(is_read) << 2 | 1, address >> 1 & 0xffff_ffff);
                send(kind << 45 | word >> 3 << 16 | word & 7, 48, 8);
            }
        }
        if is_read || self.protocol == Protocol::HyperBus {
            let clocks = self.latency.unwrap_or(8 / width);
            command.beats += u64::from(clocks * self.beats_a_clock());
        }
        command
    }
}

/// Prints the figures that are in use, each after a comma.
impl fmt::Display for Serial {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        (self.latency.iter()).try_for_each(|clocks| write!(out, ", latency={clocks}"))?;
        out.write_str(if self.is_continuous {
            ", continuous=true"
        } else {
            ""
        })
    }
}

impl Command {
    /// Sends the lowest `bits` of a number, highest first, on the lowest `wires`.
    fn send(&mut self, number: u64, bits: u32, wires: u32) {
        let driven = u8::MAX >> (8 - wires);
        for shift in (0..bits).step_by(wires as usize).rev() {
            let next = self.levels & !driven | (number >> shift) as u8 & driven;
            self.rises += u64::from((next & !self.levels).count_ones());
            self.falls += u64::from((self.levels & !next).count_ones());
            (self.levels, self.beats) = (next, self.beats + 1);
        }
    }
}
