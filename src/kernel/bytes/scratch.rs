//! Space on the stack.

use core::mem::MaybeUninit;
use core::slice;

use super::cell::copy;
use super::output::OutputBuffer;

/// Room for `N` items, of which only those asked for are initialised: a short batch does not pay
/// to clear the space that a long one needs.
pub(crate) struct Scratch<T, const N: usize>([MaybeUninit<T>; N]);

impl<T: Copy, const N: usize> Scratch<T, N> {
    #[inline(always)]
    pub const fn new() -> Self {
        Self([const { MaybeUninit::uninit() }; N])
    }

    /// The first `count` items, each set to `item`.
    #[inline(always)]
    pub fn filled(&mut self, count: usize, item: T) -> &mut [T] {
        let items = &mut self.0[..count];
        for slot in items.iter_mut() {
            slot.write(item);
        }
        // SAFETY: `MaybeUninit<T>` has the layout of `T`, and each of these was just written.
        unsafe { slice::from_raw_parts_mut(items.as_mut_ptr().cast(), count) }
    }
}

impl<const N: usize> Scratch<u8, N> {
    /// A copy of `bytes`, which must fit.
    #[inline(always)]
    pub fn copy(&mut self, bytes: &[u8]) -> &mut [u8] {
        let size = copy(&mut self.0, bytes);
        // SAFETY: as in `filled`.
        unsafe { slice::from_raw_parts_mut(self.0.as_mut_ptr().cast(), size) }
    }

    /// All of the room, as an empty buffer.
    #[inline(always)]
    pub fn buffer(&mut self) -> OutputBuffer<'_> {
        OutputBuffer::uninit(&mut self.0)
    }
}
