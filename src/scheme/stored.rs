//! What `stored` adds to a plan: lines, and the groups in which a memory sends them.

use super::keys::Key;
use super::parse::Request;
use super::plan::Plan;
use crate::error::{Cause, Result};

pub(crate) const MAX_LINE_BYTES: u32 = 4096;

/// Refuses keys that do not make lines of whole beats, and beats of whole bytes and whole groups.
#[inline(always)]
pub(super) fn check_keys(request: &Request, bits: u32, lanes: u32) -> Result<()> {
    let check = |holds: bool, rule, got| match holds {
        true => Ok(()),
        false => Err(Cause::KeyRule { rule, got }),
    };
    let (beat, width) = (bits * lanes, request.get(Key::Width));
    check(
        bits == 4 || bits == 8,
        "stored needs bits=4 or bits=8",
        bits,
    )?;
    let rule = "a stored beat is whole bytes, so with bits=4, lanes must be even";
    check(beat.is_multiple_of(8), rule, lanes)?;
    let needs_line = width.is_some() || request.map().remembers();
    let (scheme, need) = match request.get(Key::Line) {
        None if !needs_line => return Ok(()),
        None => (
            "stored with width, map=xor or map=delta",
            "the key line: the bytes that the memory reads at once, such as line=32",
        ),
        Some(_) if !needs_line => ("line", "width, map=xor or map=delta"),
        Some(line) => {
            let rule = "line must be a power of two, up to 4096 bytes";
            check(divides(line, MAX_LINE_BYTES), rule, line)?;
            let rule = "a line is whole beats, so bits times lanes must divide 8 times line";
            check(divides(beat, 8 * line), rule, beat)?;
            let width = width.unwrap_or(1);
            let rule = "width must be 1, 2, 4 or a multiple of 8, and divide bits times lanes";
            return Ok(check(divides(width, beat), rule, width)?);
        }
    };
    Err(Cause::MissingKeys { scheme, need }.into())
}

/// `whole` is a power of two, which spares firmware a division.
#[inline(always)]
fn divides(part: u32, whole: u32) -> bool {
    part.wrapping_sub(1) < whole && part & (part - 1) == 0
}

impl Plan {
    /// The wires of the memory's bus, if each group of so many bits is XORed with the one before.
    #[inline(always)]
    pub(crate) fn width(&self) -> Option<u32> {
        self.width.map(|width| width.get().into())
    }

    /// The beats of a line of `stored`: 1 if it has no key `line`.
    #[inline(always)]
    pub(crate) fn line_beats(&self) -> u32 {
        self.restart.map_or(1, u32::from)
    }

    /// The bytes of such a line.
    #[inline(always)]
    pub(crate) fn line_bytes(&self) -> u32 {
        self.line_beats() * self.lanes * self.bits / 8
    }

    #[inline(always)]
    pub(crate) fn groups(&self) -> Option<Groups> {
        let width = self.width()?;
        Some(Groups {
            bits: self.bits,
            width: width.min(self.bits),
            distance: ((width / 4) >> (self.bits / 8)).max(1) as usize,
            swap: usize::from(width < 8 && self.bits == 4),
        })
    }
}

/// Where the groups of `width` bits lie among the lanes.
#[derive(Clone, Copy)]
pub(crate) struct Groups {
    pub bits: u32,
    /// The bits of a group that lie in one lane.
    pub width: u32,
    /// A lane goes on the same wires as the one that was sent so many lanes earlier.
    pub distance: usize,
    /// Lane i XOR this is the i-th to be sent. It is 1 where a byte's high lane goes first.
    pub swap: usize,
}

impl Groups {
    /// The levels that toggle the wires of a word's ones, after the levels `before`.
    #[inline(always)]
    pub fn levels(self, word: u8, before: u8) -> u8 {
        let spread = |levels: u8, doubling| levels ^ levels.unbounded_shr(self.width << doubling);
        (0..3).fold(word ^ self.carried(before), spread)
    }

    /// Undoes [`Self::levels`].
    #[inline(always)]
    pub fn word(self, levels: u8, before: u8) -> u8 {
        levels ^ levels.unbounded_shr(self.width) ^ self.carried(before)
    }

    /// A lane's last group, in the place of its first.
    #[inline(always)]
    fn carried(self, before: u8) -> u8 {
        before << (self.bits.wrapping_sub(self.width) % 8) & 0xff >> (self.bits % 8)
    }
}
