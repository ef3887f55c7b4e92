//! One call of an encoder or a decoder.

use core::ffi::c_void;

use super::handle::{Block, Resident};
use super::pointer::{Output, buffers, count_beats, plain_buffers};
use super::status::*;
use crate::codec::Converter;
use crate::kernel::HOSTED;

/// A call for one word of a byte lane, whose arguments are plainly right, takes a shorter way. That must not panic, as
/// nothing catches it.
#[inline(always)]
pub(super) unsafe fn convert<T: Resident + Converter, H>(
    handle: *mut H,
    from: *const c_void,
    from_size: usize,
    to: *mut c_void,
    to_size: usize,
    beats: *mut usize,
) -> lpbus_status {
    // SAFETY: promised by the caller.
    unsafe {
        if HOSTED
            && from_size == 1 + usize::from(T::DECODES)
            && let Ok(count) = Output::optional(beats)
            && let Ok((converter, addresses)) = Block::<T>::open(handle)
            && let Some((from, to)) = plain_buffers(&addresses, (from, from_size), (to, to_size))
            && let Some(is_good) = converter.one_word(from, to)
        {
            let _ = count.put(is_good.into());
            return match is_good {
                true => LPBUS_OK,
                false if T::DECODES => LPBUS_ERROR_WORD,
                false => LPBUS_ERROR_VALUE,
            };
        }
        convert_any::<T, H>(handle, from, from_size, to, to_size, beats)
    }
}

#[cfg_attr(not(target_os = "none"), inline(never))]
#[cfg_attr(target_os = "none", inline(always))]
unsafe extern "C" fn convert_any<T: Resident + Converter, H>(
    handle: *mut H,
    from: *const c_void,
    from_size: usize,
    to: *mut c_void,
    to_size: usize,
    beats: *mut usize,
) -> lpbus_status {
    // SAFETY: promised by the caller.
    export(|| unsafe {
        count_beats(beats, || {
            let (converter, addresses) = Block::<T>::open(handle)?;
            let (from, to) = buffers(&addresses, (from, from_size), (to, to_size))?;
            Ok(converter.run(from, to))
        })
    })
}
