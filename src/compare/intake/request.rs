//! Where in a memory the beats lie, which a scheme with lines must know.

use super::transfer::Transfer;
use crate::compare::{Comparison, Direction};
use crate::error::Result;

/// The place in a memory of the beats that follow.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    pub address: u64,
    /// Is there for a transfer. A piece of an image goes on until the next request.
    pub access: Option<Access>,
}

/// What a transfer asks for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Access {
    pub size: u64,
    pub is_read: bool,
    /// Whether some byte is not enabled, or the address starts again.
    pub has_holes: bool,
}

impl Request {
    pub(crate) fn of(transfer: &Transfer) -> Self {
        let (size, enables) = (transfer.data.len(), transfer.byte_enables.iter());
        Self {
            address: transfer.address,
            access: Some(Access {
                size: size as u64,
                is_read: transfer.direction == Direction::Read,
                has_holes: transfer.streams() || enables.take(size).any(|&enable| enable == 0),
            }),
        }
    }

    #[cfg(feature = "tools")]
    pub(crate) fn seek(address: u64) -> Self {
        let access = None;
        Self { address, access }
    }

    /// The number of its first beat on a bus of `width` bits, counted from address 0.
    pub(crate) fn first_beat(&self, width: u32) -> u64 {
        match u64::from(width) {
            width @ ..8 => self.address.wrapping_mul(8 / width),
            width => self.address / (width / 8),
        }
    }
}

/// The requests among the beats that wait.
pub(crate) struct Requests {
    /// Each one, after the number of beats that come before it.
    pub list: Vec<(usize, Request)>,
    /// The beats of the bus that make one beat of the widest `stored`: a power of two.
    pub group: usize,
    /// How far the first beat that waits would lie into such a group.
    pub offset: usize,
}

impl Requests {
    /// The next beat, which `waiting` come before, is number `first_beat` of the memory.
    pub(super) fn align(&mut self, waiting: usize, first_beat: u64) {
        self.offset = (first_beat as usize).wrapping_sub(waiting) % self.group;
    }

    pub(super) fn push(&mut self, waiting: usize, request: Request) {
        self.list.pop_if(|last| last.0 == waiting);
        self.list.push((waiting, request));
    }

    pub(super) fn clear(&mut self, waiting: usize) {
        self.offset = (self.offset + waiting) % self.group;
        self.list.clear();
    }
}

impl Comparison {
    /// Says where the next beats lie. A batch then ends only between two beats of `stored`, each of
    /// which is encoded as a whole.
    pub(crate) fn request(&mut self, request: Request) -> Result<()> {
        if !self.pending.keeps_requests() {
            return Ok(());
        }
        self.pending.align(request.first_beat(self.width));
        if self.pending.room() == 0 {
            self.run_batch()?;
        }
        self.pending.request(request);
        Ok(())
    }

    /// Says that the beats which come with no request are read and written in lines of so many bytes.
    #[cfg(feature = "tools")]
    pub(crate) fn set_line(&mut self, bytes: Option<u32>) {
        self.line = bytes;
    }
}
