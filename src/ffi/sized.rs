//! The structs that travel with their size, and so can gain fields at the end.
//!
//! A program passes the size that its own header gave, which may be older or newer than this one.

use core::mem::MaybeUninit;
use core::ptr;

use super::pointer::{bytes, check};
use super::status::*;

/// No struct will grow past this, so a larger size is a mistake.
const MAX_STRUCT: usize = 1024;

/// # Safety
///
/// The type has no padding, any bytes are a value of it, and no size is above its own.
pub(super) unsafe trait Growing: Sized {
    /// Its size in each release that changed it, the oldest first.
    const SIZES: &[usize];

    /// The bytes that a caller's struct of `size` bytes shares with this one, if it is no smaller
    /// than the first. They never end within a field.
    #[inline(always)]
    fn shared(size: usize) -> Option<usize> {
        Self::SIZES.iter().copied().rfind(|&known| known <= size)
    }
}

pub(super) const fn size_of_field<T, F>(_: fn(&T) -> &F) -> usize {
    size_of::<F>()
}

/// Takes a struct, and the field that it ended with in each release that changed it.
macro_rules! growing {
    ($type:ty: $($last:ident),+) => {
        // SAFETY: these structs hold only numbers and pointers that may be NULL, the layout test
        // refuses padding, and each size is the end of a field.
        unsafe impl Growing for $type {
            const SIZES: &[usize] =
                &[$(offset_of!($type, $last) + size_of_field(|it: &$type| &it.$last)),+];
        }
        const _: () = assert!(
            matches!(<$type>::SIZES, [.., newest] if *newest == size_of::<$type>()),
            "a struct has grown: add its new last field to its row in src/ffi/growth.rs"
        );
    };
}

pub(super) use growing;

/// Fills the `size` bytes at `pointer`. An older header gets the fields that it has, and what a
/// newer header has added reads as zero.
pub(super) unsafe fn put_struct<T: Growing>(pointer: *mut T, size: usize, value: T) -> Outcome {
    check(pointer)?;
    let shared = T::shared(size).ok_or(Failure(LPBUS_ERROR_SHORT_OUTPUT))?;
    if size > MAX_STRUCT {
        return Err(Failure(LPBUS_ERROR_ARGUMENT));
    }
    let pointer = pointer.cast::<u8>();
    // SAFETY: the caller promises `size` bytes, and `shared` is within both those and `value`.
    unsafe {
        pointer.write_bytes(0, size);
        ptr::copy_nonoverlapping((&raw const value).cast(), pointer, shared);
    }
    Ok(())
}

/// Reads a struct that starts with its size as a `u32`. What an older header lacks reads as zero,
/// and what a newer header has added must be zero.
#[inline(always)]
pub(super) unsafe fn sized_input<T: Growing>(pointer: *const T) -> Outcome<T> {
    check(pointer)?;
    // SAFETY: promised by the caller.
    let size = unsafe { pointer.cast::<u32>().read() } as usize;
    let shared = T::shared(size).filter(|_| size <= MAX_STRUCT);
    let shared = shared.ok_or(Failure(LPBUS_ERROR_ARGUMENT))?;
    // SAFETY: the struct has as many bytes as it says.
    let all = unsafe { bytes(pointer.cast(), size) }?;
    if all.iter().skip(shared).any(|&byte| byte != 0) {
        return Err(Failure(LPBUS_ERROR_ARGUMENT));
    }
    let mut value = MaybeUninit::<T>::zeroed();
    // SAFETY: `shared` is within both structs, and any bytes are a `T`.
    unsafe {
        ptr::copy_nonoverlapping(pointer.cast::<u8>(), value.as_mut_ptr().cast(), shared);
        Ok(value.assume_init())
    }
}

#[cfg(all(test, feature = "std"))]
mod tests {
    use core::mem::offset_of;

    use super::*;

    /// A struct that had two fields, and has gained a third.
    #[repr(C)]
    struct Grown {
        size: u32,
        old: u32,
        new: [u32; 2],
    }
    growing!(Grown: old, new);

    fn filled(size: usize) -> Result<[u32; 6], lpbus_status> {
        let mut place = [9; 6];
        let (old, new) = (2, [3, 4]);
        // SAFETY: no test passes a size that is accepted and above that of `place`.
        let put =
            unsafe { put_struct(place.as_mut_ptr().cast(), size, Grown { size: 1, old, new }) };
        put.map(|()| place).map_err(|failure| failure.0)
    }

    fn read(fields: &[u32]) -> Result<(u32, [u32; 2]), lpbus_status> {
        // SAFETY: no test passes a size that is accepted and above that of `fields`.
        let read = unsafe { sized_input::<Grown>(fields.as_ptr().cast()) };
        read.map(|it| (it.old, it.new)).map_err(|failure| failure.0)
    }

    #[test]
    fn an_output_gets_the_whole_fields_that_it_has_room_for() {
        assert_eq!(filled(4), Err(LPBUS_ERROR_SHORT_OUTPUT));
        assert_eq!(filled(8), Ok([1, 2, 9, 9, 9, 9]));
        assert_eq!(filled(12), Ok([1, 2, 0, 9, 9, 9]));
        assert_eq!(filled(16), Ok([1, 2, 3, 4, 9, 9]));
        assert_eq!(filled(20), Ok([1, 2, 3, 4, 0, 9]));
        assert_eq!(filled(1028), Err(LPBUS_ERROR_ARGUMENT));
    }

    #[test]
    fn an_input_is_read_no_further_than_its_size() {
        assert_eq!(read(&[4]), Err(LPBUS_ERROR_ARGUMENT));
        assert_eq!(read(&[8, 2]), Ok((2, [0, 0])));
        assert_eq!(read(&[8, 2, 9, 9]), Ok((2, [0, 0])));
        assert_eq!(read(&[12, 2, 0]), Ok((2, [0, 0])));
        assert_eq!(read(&[12, 2, 3]), Err(LPBUS_ERROR_ARGUMENT));
        assert_eq!(read(&[16, 2, 3, 4]), Ok((2, [3, 4])));
        assert_eq!(read(&[20, 2, 3, 4, 0]), Ok((2, [3, 4])));
        assert_eq!(read(&[20, 2, 3, 4, 5]), Err(LPBUS_ERROR_ARGUMENT));
        assert_eq!(read(&[1028]), Err(LPBUS_ERROR_ARGUMENT));
    }
}
