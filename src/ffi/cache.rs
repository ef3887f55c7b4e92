//! A cache before a comparison's bus.

use core::ffi::{c_char, c_void};

use super::comparison::{Sealed, lpbus_comparison};
use super::pointer::{count_beats, string, utf8};
use super::sized::sized_input;
use super::status::*;
use super::transfer::lpbus_transfer;

/// Copies `size` bytes of a memory from `address` on, and returns how many of the first it could. It must
/// not throw, or call the comparison.
pub type lpbus_reader = Option<
    unsafe extern "C" fn(context: *mut c_void, address: u64, bytes: *mut u8, size: usize) -> usize,
>;

/// Where a cache gets the bytes of a line. Zero it, then set `size`.
#[repr(C)]
pub struct lpbus_memory {
    /// `sizeof(lpbus_memory)`.
    pub size: u32,
    pub reserved: u32,
    pub read: lpbus_reader,
    /// The first argument of `read`.
    pub context: *mut c_void,
}

/// Sets up a write-back, write-allocate LRU cache for lpbus_comparison_transfer_cached, as in
/// "size=8KiB,line=32,ways=4". The report gives its hit rate. Call it before the first beat.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_set_cache(
    comparison: *mut lpbus_comparison,
    cache: *const c_char,
) -> lpbus_status {
    export(|| {
        // SAFETY: the header's conventions.
        let (handle, text) = unsafe { (Sealed::open(comparison)?, string(cache)?) };
        let text = utf8(text, "a cache must be UTF-8");
        Ok(handle.attempt(|comparison| comparison.set_cache(text?))?)
    })
}

/// lpbus_comparison_transfer through the cache, if there is one: only its fills and write-backs cross the
/// bus, and count in `beats`. Give it a write before `memory` takes that write.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_transfer_cached(
    comparison: *mut lpbus_comparison,
    transfer: *const lpbus_transfer,
    memory: *const lpbus_memory,
    beats: *mut usize,
) -> lpbus_status {
    // SAFETY: the header's conventions, and those of `lpbus_reader`.
    export(|| unsafe {
        count_beats(beats, || {
            let (handle, transfer) = (Sealed::open(comparison)?, sized_input(transfer)?);
            let (transfer, memory) = (transfer.read()?, sized_input(memory)?);
            if memory.reserved != 0 {
                return Err(Failure(LPBUS_ERROR_ARGUMENT));
            }
            let read = memory.read.ok_or(Failure(LPBUS_ERROR_NULL))?;
            let mut read = |address, line: &mut [u8]| {
                read(memory.context, address, line.as_mut_ptr(), line.len())
            };
            Ok(handle.attempt(|comparison| comparison.transfer_cached(&transfer, &mut read)))
        })
    })
}
