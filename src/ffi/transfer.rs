//! Giving a comparison an access to memory, which a simulation does more often than anything else.

use core::ffi::c_void;

use super::comparison::{Sealed, lpbus_comparison};
use super::pointer::{Output, bytes, count_beats, input};
use super::sized::sized_input;
use super::status::*;
use crate::compare::{Direction, Transfer};

/// The directions of an lpbus_transfer.
pub const LPBUS_READ: u32 = 0;
pub const LPBUS_WRITE: u32 = 1;

/// An access to memory, in the terms of a TLM-2.0 generic payload. Zero it, then set `size`.
#[repr(C)]
pub struct lpbus_transfer {
    /// `sizeof(lpbus_transfer)`.
    pub size: u32,
    /// LPBUS_READ or LPBUS_WRITE.
    pub direction: u32,
    /// The address of the first byte.
    pub address: u64,
    /// When its first beat happens.
    pub picoseconds: u64,
    /// The time from each of its beats to the next.
    pub beat_picoseconds: u64,
    /// After this many bytes the address starts again. 0 means never.
    pub streaming_width: u64,
    /// The bytes, lowest address first.
    pub data: *const c_void,
    pub data_size: usize,
    /// Nonzero for each byte that is used, repeated as often as needed. Empty means all.
    pub byte_enables: *const c_void,
    pub byte_enables_size: usize,
}

impl lpbus_transfer {
    #[inline(always)]
    pub(super) unsafe fn read(&self) -> Outcome<Transfer<'_>> {
        Ok(Transfer {
            direction: match self.direction {
                LPBUS_READ => Direction::Read,
                LPBUS_WRITE => Direction::Write,
                _ => return Err(Failure(LPBUS_ERROR_ARGUMENT)),
            },
            address: self.address,
            // SAFETY: promised by the caller.
            data: unsafe { bytes(self.data, self.data_size) }?,
            // SAFETY: the same.
            byte_enables: unsafe { bytes(self.byte_enables, self.byte_enables_size) }?,
            streaming_width: self.streaming_width.try_into().unwrap_or(0),
            picoseconds: self.picoseconds,
            beat_picoseconds: self.beat_picoseconds,
        })
    }
}

/// Adds the beats of an access. The byte at address a travels on byte lane a modulo the width in
/// bytes. A lane none of whose bytes a beat uses holds its wires and state; a lane that is partly
/// used repeats its other bytes. On a bus of 1, 2 or 4 bits, a byte takes several beats.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_transfer(
    comparison: *mut lpbus_comparison,
    transfer: *const lpbus_transfer,
    beats: *mut usize,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    unsafe {
        match transfer_quickly(comparison, transfer, beats) {
            Some(()) => LPBUS_OK,
            None => transfer_any(comparison, transfer, beats),
        }
    }
}

/// Does the call by the short way, if nothing at all is wrong. It cannot panic.
#[inline(always)]
unsafe fn transfer_quickly(
    comparison: *mut lpbus_comparison,
    transfer: *const lpbus_transfer,
    beats: *mut usize,
) -> Option<()> {
    // SAFETY: promised by the caller, and the struct is read only if it has this header's size.
    unsafe {
        let size = *input(transfer.cast::<u32>()).ok()? as usize;
        let transfer = (size == size_of::<lpbus_transfer>())
            .then(|| input(transfer))?
            .ok()?;
        let is_short = (1..=8).contains(&transfer.data_size) && transfer.byte_enables_size == 0;
        is_short.then_some(())?;
        let (beats, handle) = (
            Output::optional(beats).ok()?,
            Sealed::open(comparison).ok()?,
        );
        handle.comparison.transfer_quickly(&transfer.read().ok()?)?;
        let _ = beats.put(1);
        Some(())
    }
}

#[inline(never)]
unsafe extern "C" fn transfer_any(
    comparison: *mut lpbus_comparison,
    transfer: *const lpbus_transfer,
    beats: *mut usize,
) -> lpbus_status {
    // SAFETY: promised by the caller.
    export(|| unsafe {
        count_beats(beats, || {
            let (handle, transfer) = (Sealed::open(comparison)?, sized_input(transfer)?);
            let transfer = transfer.read()?;
            Ok(handle.attempt(|comparison| comparison.transfer(&transfer)))
        })
    })
}
