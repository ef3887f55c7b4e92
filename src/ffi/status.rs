//! Statuses and the version.

use core::ffi::c_char;

use crate::error::{Error, ErrorKind};

/// The release that this header belongs to.
pub const LPBUS_VERSION_MAJOR: u32 = 0;
pub const LPBUS_VERSION_MINOR: u32 = 3;
pub const LPBUS_VERSION_PATCH: u32 = 0;
/// The release as one number, as lpbus_version gives it.
pub const LPBUS_VERSION: u32 =
    LPBUS_VERSION_MAJOR * 1_000_000 + LPBUS_VERSION_MINOR * 1000 + LPBUS_VERSION_PATCH;

/// LPBUS_OK, or an error. Numbers are never reused; later releases may add some.
pub type lpbus_status = i32;

pub const LPBUS_OK: lpbus_status = 0;
/// A pointer that may not be NULL is.
pub const LPBUS_ERROR_NULL: lpbus_status = 1;
/// A pointer is not aligned for its type.
pub const LPBUS_ERROR_ALIGNMENT: lpbus_status = 2;
/// A code or handle is zeroed, was moved, or never came from its constructor.
pub const LPBUS_ERROR_UNINITIALIZED: lpbus_status = 3;
/// An argument is outside its documented range.
pub const LPBUS_ERROR_ARGUMENT: lpbus_status = 4;
/// No code meets the request.
pub const LPBUS_ERROR_IMPOSSIBLE: lpbus_status = 5;
/// A value has no word in the code, or has bits above its lane's.
pub const LPBUS_ERROR_VALUE: lpbus_status = 6;
/// A word is not one that the encoder can send.
pub const LPBUS_ERROR_WORD: lpbus_status = 7;
/// A word is in the code, but its number is 2^64 or more.
pub const LPBUS_ERROR_OVERFLOW: lpbus_status = 8;
/// The code has more than 64 wires; use the function that ends in `_wide`.
pub const LPBUS_ERROR_WIDE: lpbus_status = 9;
/// A scheme string is malformed; lpbus_scheme_check says how.
pub const LPBUS_ERROR_SCHEME: lpbus_status = 10;
/// A buffer ends in the middle of a beat.
pub const LPBUS_ERROR_PARTIAL_BEAT: lpbus_status = 11;
/// An output is too small.
pub const LPBUS_ERROR_SHORT_OUTPUT: lpbus_status = 12;
/// Buffers overlap each other or their handle.
pub const LPBUS_ERROR_OVERLAP: lpbus_status = 13;
/// The memory given to an `_init` function is below its minimum.
pub const LPBUS_ERROR_SHORT_MEMORY: lpbus_status = 14;
/// The heap is exhausted.
pub const LPBUS_ERROR_OUT_OF_MEMORY: lpbus_status = 15;
/// A profile's bytes are damaged, truncated or of an unknown version.
pub const LPBUS_ERROR_PROFILE: lpbus_status = 16;
/// The scheme's profile is missing, or a different one was given.
pub const LPBUS_ERROR_WRONG_PROFILE: lpbus_status = 17;
/// A bus string is malformed; lpbus_bus_check says how.
pub const LPBUS_ERROR_BUS: lpbus_status = 18;
/// One of the library's checks on itself failed. Please report it.
pub const LPBUS_ERROR_INTERNAL: lpbus_status = 19;
/// A file cannot be created or written.
pub const LPBUS_ERROR_FILE: lpbus_status = 20;
/// `stored` was asked for a port, for `set_wires`, or for a meter of a bus narrower than its beat.
pub const LPBUS_ERROR_UNSUPPORTED: lpbus_status = 21;

/// The status of an error.
#[derive(Clone, Copy)]
pub(super) struct Failure(pub lpbus_status);

pub(super) type Outcome<T = ()> = Result<T, Failure>;

impl From<Error> for Failure {
    #[inline(never)]
    fn from(error: Error) -> Self {
        error.kind().into()
    }
}

impl From<ErrorKind> for Failure {
    #[inline]
    fn from(kind: ErrorKind) -> Self {
        Self(match kind {
            ErrorKind::Argument => LPBUS_ERROR_ARGUMENT,
            ErrorKind::Impossible => LPBUS_ERROR_IMPOSSIBLE,
            ErrorKind::Value => LPBUS_ERROR_VALUE,
            ErrorKind::Word => LPBUS_ERROR_WORD,
            ErrorKind::Overflow => LPBUS_ERROR_OVERFLOW,
            ErrorKind::Scheme => LPBUS_ERROR_SCHEME,
            ErrorKind::PartialBeat => LPBUS_ERROR_PARTIAL_BEAT,
            ErrorKind::ShortOutput => LPBUS_ERROR_SHORT_OUTPUT,
            ErrorKind::ShortMemory => LPBUS_ERROR_SHORT_MEMORY,
            ErrorKind::OutOfMemory => LPBUS_ERROR_OUT_OF_MEMORY,
            ErrorKind::Profile => LPBUS_ERROR_PROFILE,
            ErrorKind::WrongProfile => LPBUS_ERROR_WRONG_PROFILE,
            ErrorKind::Bus => LPBUS_ERROR_BUS,
            ErrorKind::Internal => LPBUS_ERROR_INTERNAL,
            ErrorKind::File => LPBUS_ERROR_FILE,
            ErrorKind::Unsupported => LPBUS_ERROR_UNSUPPORTED,
        })
    }
}

/// Runs the body of an export. On a host, a panic becomes a status instead of reaching C.
#[inline(always)]
pub(super) fn export(body: impl FnOnce() -> Outcome) -> lpbus_status {
    #[cfg(feature = "std")]
    let body = || {
        let caught = std::panic::catch_unwind(std::panic::AssertUnwindSafe(body));
        caught.unwrap_or(Err(Failure(LPBUS_ERROR_INTERNAL)))
    };
    body().map_or_else(|Failure(status)| status, |()| LPBUS_OK)
}

/// The release of the library: major * 1000000 + minor * 1000 + patch.
#[unsafe(no_mangle)]
pub extern "C" fn lpbus_version() -> u32 {
    LPBUS_VERSION
}

/// A static sentence for any status.
#[unsafe(no_mangle)]
pub extern "C" fn lpbus_status_text(status: lpbus_status) -> *const c_char {
    let text = match status {
        LPBUS_OK => c"no error",
        LPBUS_ERROR_NULL => c"a pointer is NULL",
        LPBUS_ERROR_ALIGNMENT => c"a pointer is not aligned for its type",
        LPBUS_ERROR_UNINITIALIZED => c"the code or handle did not come from its constructor",
        LPBUS_ERROR_ARGUMENT => c"an argument is outside its range",
        LPBUS_ERROR_IMPOSSIBLE => c"no code meets the request; allow more wires or toggles",
        LPBUS_ERROR_VALUE => c"a value is too large for the code or the lane",
        LPBUS_ERROR_WORD => c"a word is not one that the encoder can send",
        LPBUS_ERROR_OVERFLOW => c"the word is in the code, but its value does not fit 64 bits",
        LPBUS_ERROR_WIDE => c"the code has more than 64 wires; use the _wide function",
        LPBUS_ERROR_SCHEME => c"the scheme string is malformed; lpbus_scheme_check says how",
        LPBUS_ERROR_PARTIAL_BEAT => c"a buffer ends in the middle of a beat",
        LPBUS_ERROR_SHORT_OUTPUT => c"the output is too small",
        LPBUS_ERROR_OVERLAP => c"buffers overlap each other or their handle",
        LPBUS_ERROR_SHORT_MEMORY => c"the memory is below the minimum for this handle",
        LPBUS_ERROR_OUT_OF_MEMORY => c"out of memory",
        LPBUS_ERROR_PROFILE => c"the profile is damaged, truncated or of an unknown version",
        LPBUS_ERROR_WRONG_PROFILE => {
            c"the profile is missing, or is not one that the scheme names and can take"
        }
        LPBUS_ERROR_BUS => c"the bus string is malformed; lpbus_bus_check says how",
        LPBUS_ERROR_INTERNAL => c"a fault in lpbus; please report it",
        LPBUS_ERROR_FILE => c"a file cannot be created or written",
        LPBUS_ERROR_UNSUPPORTED => {
            c"stored has no port, held lanes or set_wires, and no meter if width is below a beat"
        }
        _ => c"unknown status",
    };
    text.as_ptr()
}

/// cbindgen:ignore
#[cfg(all(test, feature = "std"))]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status() {
        assert_eq!(export(|| panic!("a fault")), LPBUS_ERROR_INTERNAL);
    }
}
