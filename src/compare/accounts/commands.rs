//! The commands that share a serial memory's data wires.
//!
//! They pass the codec by, on the lowest wires. The edges from a command into the first beat are that
//! beat's, and the meter counts them.

use crate::compare::intake::Request;
use crate::error::Result;
use crate::heap;
use crate::meter::{Counts, Serial};
use crate::scheme::Layout;

pub(crate) struct Commands {
    serial: Serial,
    width: u32,
    layout: Layout,
    pub count: u64,
    /// Their edges alone.
    pub edges: Counts,
    /// Room for one beat, packed and as lanes.
    pins: Vec<u8>,
    words: Vec<u8>,
}

impl Commands {
    /// The scheme's words have this `layout`, and carry `width` data bits.
    pub(super) fn new(serial: Serial, width: u32, layout: Layout) -> Result<Self> {
        Ok(Self {
            serial,
            width,
            layout,
            count: 0,
            edges: Counts::default(),
            pins: heap::zeros(layout.packed_size())?,
            words: heap::zeros(layout.beat_size())?,
        })
    }

    /// Sends the command of a request on wires that are at `levels`, and returns what they are left at.
    pub(super) fn send(&mut self, request: Request, is_read: bool, levels: &[u8]) -> Result<&[u8]> {
        self.layout.pack_bytes(levels, &mut self.pins)?;
        let command = (self.serial).command(self.width, is_read, request.address, self.pins[0]);
        self.count += 1;
        self.edges.rises += command.rises;
        self.edges.falls += command.falls;
        self.edges.total_toggles += command.rises + command.falls;
        self.pins[0] = command.levels;
        self.layout.unpack_bytes(&self.pins, &mut self.words)?;
        Ok(&self.words)
    }
}
