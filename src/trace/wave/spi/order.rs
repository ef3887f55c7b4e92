//! Looks for signs that the IO wires were named in another order than their own.

use super::commands::{Command, Settings, opcode};
use super::frames::Frame;

/// Each order of the wires above IO0: for IO0 to IO3, its place among those that were named.
const ORDERS: [[usize; 4]; 6] = [
    [0, 1, 2, 3],
    [0, 1, 3, 2],
    [0, 2, 1, 3],
    [0, 2, 3, 1],
    [0, 3, 1, 2],
    [0, 3, 2, 1],
];

/// Opcodes cross IO0 alone. The other wires show in addresses, since a read often starts where the
/// last one ended.
#[derive(Default)]
pub struct OrderSearch {
    /// For each wire, the frames that would be reads or programs if it were IO0.
    commands: [u64; 4],
    /// For each order, where the last read ended, and how many started there.
    next: [Option<u64>; ORDERS.len()],
    sequential: [u64; ORDERS.len()],
}

impl OrderSearch {
    /// Takes a frame that should start with an opcode.
    pub fn frame(&mut self, frame: &Frame) {
        for (wire, commands) in self.commands.iter_mut().enumerate() {
            let command =
                opcode(frame, wire).and_then(|opcode| Command::of(opcode, Settings::default()));
            *commands += u64::from(command.is_some_and(|it| frame.len() > it.first_data_clock(8)));
        }
    }

    /// Takes a transfer whose address crossed four wires.
    pub fn transfer(&mut self, address: u64, size: usize) {
        for ((order, next), sequential) in
            ORDERS.iter().zip(&mut self.next).zip(&mut self.sequential)
        {
            let wire = |wire: usize| (address >> order[wire] & 0x1111_1111) << wire;
            let address: u64 = (0..4).map(wire).sum();
            *sequential += u64::from(next.replace(address + size as u64) == Some(address));
        }
    }

    /// The order that puts the opcodes on IO0, if they are on another wire.
    pub fn by_opcodes(&self) -> Option<[usize; 4]> {
        let best = (0..4).rev().max_by_key(|&wire| self.commands[wire])?;
        let mut order = ORDERS[0];
        order.swap(0, best);
        (self.commands[best] > 2 * self.commands[0]).then_some(order)
    }

    /// An order in which more reads follow on from each other, if there is one.
    pub fn by_addresses(&self) -> Option<[usize; 4]> {
        let best = (0..ORDERS.len())
            .rev()
            .max_by_key(|&index| self.sequential[index])?;
        (self.sequential[best] > self.sequential[0] * 9 / 8 + 3).then_some(ORDERS[best])
    }
}

/// The `names` of the first `wires` in another `order`, as `--signal` takes them.
pub fn advice(names: &str, wires: usize, order: [usize; 4]) -> String {
    let names = Vec::from_iter(names.rsplit(','));
    let places = order[..wires].iter().rev();
    if names.len() == wires {
        let names = Vec::from_iter(places.map(|&place| names[place])).join(",");
        return format!("try --signal {}", crate::trace::as_argument(&names));
    }
    let places = Vec::from_iter(places.map(usize::to_string)).join(",");
    format!("name its bits in the order {places}, where 0 is now the lowest")
}
