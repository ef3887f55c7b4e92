//! The commands of a serial NOR flash. The opcodes are those of Linux's `spi-nor.h`.

use std::ops::Range;

use super::frames::Frame;
use crate::compare::Direction::{self, Read, Write};

pub const OPCODE_CLOCKS: usize = 8;

pub const ENTER_FOUR_BYTES: u8 = 0xb7;
/// The command that leaves addresses of four bytes, and the reset.
pub const BACK_TO_THREE_BYTES: [u8; 2] = [0xe9, 0x99];

/// Those that may be longer than a read's start, and yet move none of the memory's data: they read
/// registers, identities and parameters, or erase.
pub const WITHOUT_DATA: [u8; 13] = [
    0x01, 0x05, 0x15, 0x21, 0x35, 0x4b, 0x5a, 0x5c, 0x70, 0x90, 0x9f, 0xab, 0xdc,
];

/// The opcodes for addresses of three and of four bytes, the direction, the wires of the address and
/// of the data, and the usual clocks between those two, for mode bits and dummies.
const COMMANDS: [([u8; 2], Direction, usize, usize, usize); 9] = [
    ([0x03, 0x13], Read, 1, 1, 0),
    ([0x0b, 0x0c], Read, 1, 1, 8),
    ([0x3b, 0x3c], Read, 1, 2, 8),
    ([0xbb, 0xbc], Read, 2, 2, 4),
    ([0x6b, 0x6c], Read, 1, 4, 8),
    ([0xeb, 0xec], Read, 4, 4, 6),
    ([0x02, 0x12], Write, 1, 1, 0),
    ([0x32, 0x34], Write, 1, 4, 0),
    ([0x38, 0x3e], Write, 4, 4, 0),
];

/// The first byte on one wire.
pub fn opcode(frame: &Frame, wire: usize) -> Option<u8> {
    Some(frame.field(0..OPCODE_CLOCKS, wire..wire + 1)? as u8)
}

/// A read or a program.
#[derive(Clone, Copy)]
pub struct Command {
    pub opcode: u8,
    pub direction: Direction,
    pub address_wires: usize,
    pub data_wires: usize,
    address_bits: usize,
    wait_clocks: usize,
}

/// How a flash is set up.
#[derive(Clone, Copy, Default)]
pub struct Settings {
    pub has_four_bytes: bool,
    /// The read that the bus names, and its clocks between address and data.
    pub stated_read: Option<(u8, u32)>,
}

impl Command {
    pub fn of(opcode: u8, settings: Settings) -> Option<Self> {
        let &(opcodes, direction, address_wires, data_wires, wait_clocks) =
            COMMANDS.iter().find(|row| row.0.contains(&opcode))?;
        let stated = settings.stated_read.filter(|read| read.0 == opcodes[0]);
        let is_long = settings.has_four_bytes || opcode == opcodes[1];
        Some(Self {
            opcode,
            direction,
            address_wires,
            data_wires,
            address_bits: if is_long { 32 } else { 24 },
            wait_clocks: stated.map_or(wait_clocks, |read| read.1 as usize),
        })
    }

    /// The clocks of the address, if it starts at the clock `start`.
    fn address_clocks(self, start: usize) -> Range<usize> {
        start..start + self.address_bits / self.address_wires
    }

    /// A read whose address has several wires sends a byte of mode bits after it.
    fn mode_clocks(self, start: usize) -> Range<usize> {
        let has_mode = self.direction == Read && self.address_wires > 1;
        let first = self.address_clocks(start).end;
        first..first + usize::from(has_mode) * 8 / self.address_wires
    }

    pub fn first_data_clock(self, start: usize) -> usize {
        self.address_clocks(start).end + self.wait_clocks
    }

    pub fn address(self, frame: &Frame, start: usize) -> Option<u64> {
        frame.field(self.address_clocks(start), 0..self.address_wires)
    }

    /// Whether mode bits 5 and 4 are 1 and 0, so that the next frame is this read with no opcode.
    pub fn continues(self, frame: &Frame, start: usize) -> bool {
        let mode = frame.field(self.mode_clocks(start), 0..self.address_wires);
        mode.is_some_and(|mode| mode >> 4 & 3 == 2)
    }

    /// The whole bytes of data, if there are any and all are known. A host may stop a read within a
    /// byte, but a flash ignores a program that ends so.
    pub fn data(self, frame: &Frame, start: usize) -> Option<Vec<u8>> {
        let (first, size) = (self.first_data_clock(start), 8 / self.data_wires);
        let clocks = frame
            .len()
            .checked_sub(first)
            .filter(|&clocks| clocks >= size)?;
        let wires = match (self.direction, self.data_wires) {
            (Write, _) if clocks % size != 0 => return None,
            (Read, 1) => 1..2,
            (_, wires) => 0..wires,
        };
        let starts = (first..).step_by(size).take(clocks / size);
        (starts.map(|at| Some(frame.field(at..at + size, wires.clone())? as u8))).collect()
    }
}
