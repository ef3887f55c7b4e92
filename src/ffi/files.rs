//! The files that a comparison writes.

use core::ffi::c_char;
use std::path::Path;

use super::comparison::{Sealed, lpbus_comparison};
use super::pointer::string;
use super::status::*;
use crate::compare::Comparison;
use crate::error::Result;

/// Records the bus, the beats and the phases in a file that `lpbus compare` replays to the same counts.
/// Call it before the first beat or phase. Like the other files, it is refused if any unfinished output
/// of this process goes there, and an earlier file is left as it is until there is traffic.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_write_recording(
    comparison: *mut lpbus_comparison,
    path: *const c_char,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    unsafe { open_file(comparison, path, |it, path| it.write_recording(path)) }
}

/// As lpbus_comparison_write_recording, but keeps the transfers with their addresses, so it replays on a
/// bus of any width. Until it is finished, lpbus_comparison_push is refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_write_transfer_recording(
    comparison: *mut lpbus_comparison,
    path: *const c_char,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    unsafe {
        open_file(comparison, path, |it, path| {
            it.write_transfer_recording(path)
        })
    }
}

/// Writes every scheme's wires to a VCD file. Call it after the last scheme and before the first
/// beat.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_write_vcd(
    comparison: *mut lpbus_comparison,
    path: *const c_char,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    unsafe { open_file(comparison, path, |it, path| it.write_vcd(path)) }
}

/// Has lpbus_comparison_finish write the report as JSON. An earlier file is replaced only by a whole one.
/// A full heap may abort the program, here and when that file is written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_write_json(
    comparison: *mut lpbus_comparison,
    path: *const c_char,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    unsafe { open_file(comparison, path, |it, path| it.write_json(path)) }
}

/// Gives up those files, for a set-up that has failed, and leaves those of an earlier run as they were.
/// Call it before the first beat.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_cancel_files(
    comparison: *mut lpbus_comparison,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    export(|| Ok(unsafe { Sealed::open(comparison) }?.attempt(Comparison::cancel_files)?))
}

/// Completes and closes those files, and gives the first failure to write one. It also ends any other
/// threads. Later beats are only counted, on the caller's thread. lpbus_comparison_free does this too,
/// but cannot report a failure.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn lpbus_comparison_finish(
    comparison: *mut lpbus_comparison,
) -> lpbus_status {
    // SAFETY: the header's conventions.
    export(|| Ok(unsafe { Sealed::open(comparison) }?.attempt(Comparison::finish)?))
}

unsafe fn open_file(
    comparison: *mut lpbus_comparison,
    path: *const c_char,
    open: fn(&mut Comparison, &Path) -> Result<()>,
) -> lpbus_status {
    export(|| {
        // SAFETY: promised by the caller.
        let (handle, path) = unsafe { (Sealed::open(comparison)?, string(path)?) };
        Ok(handle.attempt(|comparison| open(comparison, path_of(path)?))?)
    })
}

fn path_of(bytes: &[u8]) -> Result<&Path> {
    #[cfg(unix)]
    let name: &std::ffi::OsStr = std::os::unix::ffi::OsStrExt::from_bytes(bytes);
    #[cfg(not(unix))]
    let name = super::pointer::utf8(bytes, "a path must be UTF-8")?;
    Ok(Path::new(name))
}
