//! Every look at a pointer that came from C.
//!
//! Each function checks what can be checked. Its caller promises the rest: that a pointer which
//! passes the checks points to as many bytes as its type or size says, for the length of the call.

use core::ffi::{c_char, c_void};
use core::ops::Range;
use core::{ptr, slice};

use super::status::*;
use crate::error::Result;
use crate::kernel::{HOSTED, OutputBuffer};
use crate::text::{Sink, Text};

const MAX_STRING: usize = 4096;

#[inline(always)]
pub(super) fn check<T>(pointer: *const T) -> Outcome {
    if pointer.is_null() {
        Err(Failure(LPBUS_ERROR_NULL))
    } else if !pointer.is_aligned() {
        Err(Failure(LPBUS_ERROR_ALIGNMENT))
    } else {
        Ok(())
    }
}

#[inline(always)]
pub(super) unsafe fn input<'a, T>(pointer: *const T) -> Outcome<&'a T> {
    check(pointer)?;
    // SAFETY: checked, and promised by the caller.
    Ok(unsafe { &*pointer })
}

/// A checked place for a result. It holds no reference, so it may also be one of the inputs.
pub(super) struct Output<T>(*mut T);

impl<T> Output<T> {
    #[inline(always)]
    pub(super) unsafe fn new(pointer: *mut T) -> Outcome<Self> {
        check(pointer).map(|()| Self(pointer))
    }

    #[inline]
    pub(super) unsafe fn optional(pointer: *mut T) -> Outcome<Self> {
        if !pointer.is_aligned() {
            return Err(Failure(LPBUS_ERROR_ALIGNMENT));
        }
        Ok(Self(pointer))
    }

    #[inline]
    pub(super) fn put(&self, value: T) -> Outcome {
        if !self.0.is_null() {
            // SAFETY: checked and promised when this was made.
            unsafe { self.0.write(value) };
        }
        Ok(())
    }
}

/// The addresses of a buffer.
#[inline(always)]
pub(super) fn extent(pointer: *const c_void, size: usize) -> Outcome<Range<usize>> {
    let addresses = pointer.addr()..pointer.addr().wrapping_add(size);
    if pointer.is_null() && size > 0 {
        Err(Failure(LPBUS_ERROR_NULL))
    } else if size > isize::MAX as usize || addresses.end < addresses.start {
        Err(Failure(LPBUS_ERROR_ARGUMENT))
    } else {
        Ok(addresses)
    }
}

/// The addresses of one `T`.
#[inline]
pub(super) fn extent_of<T>(pointer: *const T) -> Range<usize> {
    pointer.addr()..pointer.addr().wrapping_add(size_of::<T>())
}

#[inline(always)]
pub(super) fn check_apart(a: &Range<usize>, b: &Range<usize>) -> Outcome {
    if a.start < b.end && b.start < a.end && a.start != a.end && b.start != b.end {
        return Err(Failure(LPBUS_ERROR_OVERLAP));
    }
    Ok(())
}

#[inline(always)]
pub(super) unsafe fn bytes<'a>(pointer: *const c_void, size: usize) -> Outcome<&'a [u8]> {
    extent(pointer, size)?;
    if size == 0 {
        return Ok(&[]);
    }
    // SAFETY: checked, and promised by the caller.
    Ok(unsafe { slice::from_raw_parts(pointer.cast(), size) })
}

/// C's outputs may be uninitialised, so they are never borrowed as bytes.
#[inline(always)]
unsafe fn output_at<'a>(pointer: *mut c_void, size: usize) -> Outcome<OutputBuffer<'a>> {
    extent(pointer, size)?;
    if size == 0 {
        return Ok(OutputBuffer::new(&mut []));
    }
    // SAFETY: checked, and promised by the caller.
    Ok(OutputBuffer::uninit(unsafe {
        slice::from_raw_parts_mut(pointer.cast(), size)
    }))
}

/// An input and an output, which overlap neither each other nor the `handle`.
#[inline(always)]
pub(super) unsafe fn buffers<'a>(
    handle: &Range<usize>,
    (input, input_size): (*const c_void, usize),
    (output, output_size): (*mut c_void, usize),
) -> Outcome<(&'a [u8], OutputBuffer<'a>)> {
    // SAFETY: the same contract.
    let plain = || unsafe { plain_buffers(handle, (input, input_size), (output, output_size)) };
    if HOSTED && let Some(buffers) = plain() {
        return Ok(buffers);
    }
    let (read, written) = (extent(input, input_size)?, extent(output, output_size)?);
    check_apart(&read, &written)?;
    check_apart(&read, handle)?;
    check_apart(&written, handle)?;
    // SAFETY: the two are apart, and the caller promises the rest.
    unsafe { Ok((bytes(input, input_size)?, output_at(output, output_size)?)) }
}

/// [`buffers`] in half the instructions, for the usual call. It is `None` for some calls that are
/// right, such as those with an empty buffer.
#[inline(always)]
pub(super) unsafe fn plain_buffers<'a>(
    handle: &Range<usize>,
    (from, input_size): (*const c_void, usize),
    (to, output_size): (*mut c_void, usize),
) -> Option<(&'a [u8], OutputBuffer<'a>)> {
    let (input, output) = (from.addr(), to.addr());
    // Each must lie between 1 and half of the addresses, so that no sum wraps.
    let [a, b, c, d] =
        [input, input_size, output, output_size].map(|number| number.wrapping_sub(1));
    ((a | b | c | d | input_size | output_size).cast_signed() >= 0).then_some(())?;
    let are_apart = |(first, size): (usize, usize), (other, other_size): (usize, usize)| {
        (other + (other_size - 1)).wrapping_sub(first) >= size.wrapping_add(other_size - 1)
    };
    let (read, written, handle) = (
        (input, input_size),
        (output, output_size),
        (handle.start, handle.end - handle.start),
    );
    (are_apart(written, read) && are_apart(handle, read) && are_apart(handle, written))
        .then_some(())?;
    // SAFETY: neither is null, too long or near the other, and the caller promises the rest.
    unsafe {
        let output = OutputBuffer::uninit(slice::from_raw_parts_mut(to.cast(), output_size));
        Some((slice::from_raw_parts(from.cast(), input_size), output))
    }
}

/// Runs `work`, which gives the number of beats done or an error, and reports that in `beats`.
#[inline(always)]
pub(super) unsafe fn count_beats(
    beats: *mut usize,
    work: impl FnOnce() -> Outcome<Result<usize>>,
) -> Outcome {
    // SAFETY: promised by the caller.
    let beats = unsafe { Output::optional(beats) }?;
    let (done, outcome) = match work() {
        Ok(Ok(done)) => (done, Ok(())),
        Ok(Err(error)) => (error.beat().unwrap_or(0), Err(error.into())),
        Err(failure) => (0, Err(failure)),
    };
    beats.put(done).and(outcome)
}

/// The bytes of a string, without its zero.
pub(super) unsafe fn string<'a>(pointer: *const c_char) -> Outcome<&'a [u8]> {
    check(pointer)?;
    // SAFETY: the string is read no further than its zero.
    let length = (0..MAX_STRING + 1).find(|&at| unsafe { pointer.add(at).read() } == 0);
    // SAFETY: those bytes were just read.
    unsafe { bytes(pointer.cast(), length.ok_or(Failure(LPBUS_ERROR_ARGUMENT))?) }
}

/// A string's bytes as text, or the `rule` that they break.
#[cfg(feature = "std")]
pub(super) fn utf8<'a>(bytes: &'a [u8], rule: &'static str) -> Result<&'a str> {
    str::from_utf8(bytes).map_err(|_| crate::error::Cause::Argument(rule).into())
}

/// Writes as much text as fits, and a zero. Returns the size that all of it needs.
pub(super) unsafe fn put_text(
    pointer: *mut c_char,
    size: usize,
    text: &dyn Text,
) -> Outcome<usize> {
    // SAFETY: promised by the caller.
    let mut buffer = unsafe { output_at(pointer.cast(), size) }?;
    let mut length = 0;
    let sink: &mut Sink = &mut |byte| {
        buffer.push(byte);
        length += 1;
    };
    text.write(sink);
    buffer.truncate(size.wrapping_sub(1));
    buffer.push(0u8);
    Ok(length + 1)
}

/// Writes a result, which must fit, or as much of its error's message as does. An empty buffer
/// asks for the status alone.
pub(super) unsafe fn put_result(
    pointer: *mut c_char,
    size: usize,
    result: Result<impl Text>,
) -> Outcome {
    let text: &dyn Text = match &result {
        Ok(text) => text,
        Err(error) => error,
    };
    // SAFETY: promised by the caller.
    let need = unsafe { put_text(pointer, size, text) }?;
    result?;
    check_fit(need, size)
}

/// Refuses a text buffer that is too small, unless it is empty and so asks for no text.
pub(super) fn check_fit(need: usize, size: usize) -> Outcome {
    if size > 0 && need > size {
        return Err(Failure(LPBUS_ERROR_SHORT_OUTPUT));
    }
    Ok(())
}

/// Stores NULL, and then what `make` gives.
pub(super) unsafe fn construct<T>(
    place: *mut *mut T,
    make: impl FnOnce() -> Outcome<*mut T>,
) -> Outcome {
    // SAFETY: promised by the caller.
    let place = unsafe { Output::new(place) }?;
    place.put(ptr::null_mut())?;
    place.put(make()?)
}
