//! Where in a memory the beats lie, which its lines and a serial memory's commands depend on.

use super::backlog::Pace;
use super::transfer::Transfer;
use crate::compare::{Comparison, Direction};
use crate::error::Result;

/// The bytes of the lines into which an image is cut, unless the user says otherwise.
pub(crate) const DEFAULT_LINE: u32 = 32;

/// The place in a memory of the beats that follow.
#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub(crate) address: u64,
    kind: RequestKind,
}

#[derive(Clone, Copy, Debug)]
enum RequestKind {
    /// An image goes on here, up to the next request.
    #[cfg(feature = "tools")]
    Seek,
    /// A serial memory is asked for what an image has of one line.
    Line,
    Transfer(Access),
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
            kind: RequestKind::Transfer(Access {
                size: size as u64,
                is_read: transfer.direction == Direction::Read,
                has_holes: transfer.streams() || enables.take(size).any(|&enable| enable == 0),
            }),
        }
    }

    #[cfg(feature = "tools")]
    pub(crate) fn seek(address: u64) -> Self {
        let kind = RequestKind::Seek;
        Self { address, kind }
    }

    pub(crate) fn access(&self) -> Option<Access> {
        match self.kind {
            RequestKind::Transfer(access) => Some(access),
            _ => None,
        }
    }

    /// Whether it reads, if it is a command to the memory.
    pub(crate) fn reads(&self) -> Option<bool> {
        let is_line = matches!(self.kind, RequestKind::Line);
        (self.access().map(|it| it.is_read)).or(is_line.then_some(true))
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
        self.position = request.first_beat(self.width);
        self.pending.align(self.position);
        if self.pending.room() == 0 {
            self.run_batch()?;
        }
        self.pending.request(request);
        Ok(())
    }

    /// Queues beats that have no request, as a serial memory sends them: a read for each line.
    pub(super) fn queue_lines(&mut self, pace: Pace, data: &[u8]) -> Result<()> {
        let line_beats = u64::from(8 * self.line.unwrap_or(DEFAULT_LINE) / self.width);
        let mut rest = data;
        while !rest.is_empty() {
            let offset = self.position % line_beats;
            if offset == 0 || self.pending.awaits_beat() {
                let (address, kind) =
                    (self.position / u64::from(8 / self.width), RequestKind::Line);
                self.request(Request { address, kind })?;
            }
            let part;
            (part, rest) = rest.split_at(rest.len().min((line_beats - offset) as usize));
            self.queue_whole(None, pace, part, part.len())?;
            self.position = self.position.wrapping_add(part.len() as u64);
        }
        Ok(())
    }

    /// Says that the beats which come with no request are read and written in lines of so many bytes.
    #[cfg(feature = "tools")]
    pub(crate) fn set_line(&mut self, bytes: Option<u32>) {
        self.line = bytes;
    }
}
