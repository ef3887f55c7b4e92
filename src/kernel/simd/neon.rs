//! The vector abstraction on NEON.

use super::vector::{Table, Vector, VectorWork};
use crate::kernel::backend::{Backend, apart};
use crate::kernel::bytes::Byte;
use core::arch::aarch64::*;

/// Does `work`, if the back end has vectors.
#[inline(always)]
pub(in crate::kernel) fn with_vectors<W: VectorWork>(
    backend: Backend,
    work: W,
) -> Option<W::Output> {
    (backend.has_vectors()).then(|| Native::run(|| work.run::<Native>()))
}

pub(in crate::kernel) const VECTOR_BYTES: usize = Native::BYTES;

/// This file is compiled only for targets that have NEON. Every `unsafe` block relies on that.
#[derive(Clone, Copy)]
struct Native(int8x16_t);

macro_rules! binary {
    ($($name:ident: $intrinsic:ident $(as $convert:ident)?,)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            // SAFETY: the target has NEON.
            Self(unsafe { $($convert)?($intrinsic(self.0, other.0)) })
        }
    )*};
}

impl Native {
    #[inline(always)]
    fn unsigned(self) -> uint8x16_t {
        // SAFETY: the target has NEON.
        unsafe { vreinterpretq_u8_s8(self.0) }
    }
}

impl Vector for Native {
    const BYTES: usize = 16;

    binary! {
        add: vaddq_s8,
        sub: vsubq_s8,
        and: vandq_s8,
        and_not: vbicq_s8,
        or: vorrq_s8,
        xor: veorq_s8,
        equals: vceqq_s8 as vreinterpretq_s8_u8,
        exceeds: vcgtq_s8 as vreinterpretq_s8_u8,
        min: vminq_s8,
        pair_sums: vpaddq_s8,
    }

    #[inline(always)]
    fn run<R>(work: impl FnOnce() -> R) -> R {
        apart(work)
    }

    #[inline(always)]
    fn splat(byte: u8) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vdupq_n_s8(byte as i8) })
    }

    #[inline(always)]
    fn repeat(table: &Table) -> Self {
        Self::load(table, 0)
    }

    #[inline(always)]
    fn load(bytes: &[u8], _stride: usize) -> Self {
        // SAFETY: the target has NEON, and the slice is 16 bytes.
        Self(unsafe { vld1q_s8(bytes[..16].as_ptr().cast()) })
    }

    #[inline(always)]
    fn store<B: Byte>(self, bytes: &mut [B], _stride: usize) {
        // SAFETY: the target has NEON, and the slice is 16 bytes.
        unsafe { vst1q_s8(bytes[..16].as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn add_16(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe {
            vreinterpretq_s8_s16(vaddq_s16(
                vreinterpretq_s16_s8(self.0),
                vreinterpretq_s16_s8(other.0),
            ))
        })
    }

    #[inline(always)]
    fn add_32(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe {
            vreinterpretq_s8_s32(vaddq_s32(
                vreinterpretq_s32_s8(self.0),
                vreinterpretq_s32_s8(other.0),
            ))
        })
    }

    #[inline(always)]
    fn high_nibbles(self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vreinterpretq_s8_u8(vshrq_n_u8::<4>(self.unsigned())) })
    }

    #[inline(always)]
    fn pairs_as_16(self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vreinterpretq_s8_u16(vpaddlq_u8(self.unsigned())) })
    }

    #[inline(always)]
    fn max_unsigned(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vreinterpretq_s8_u8(vmaxq_u8(self.unsigned(), other.unsigned())) })
    }

    #[inline(always)]
    fn mean(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vreinterpretq_s8_u8(vrhaddq_u8(self.unsigned(), other.unsigned())) })
    }

    #[inline(always)]
    fn greatest(self) -> u8 {
        // SAFETY: the target has NEON.
        unsafe { vmaxvq_u8(self.unsigned()) }
    }

    #[inline(always)]
    fn total_16(self) -> u32 {
        // SAFETY: the target has NEON.
        unsafe { vaddlvq_u16(vreinterpretq_u16_s8(self.0)) }
    }

    #[inline(always)]
    fn select(self, yes: Self, no: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vbslq_s8(self.unsigned(), yes.0, no.0) })
    }

    #[inline(always)]
    fn first_nonzero(self) -> Option<usize> {
        let mut bytes = [0; 16];
        self.store(&mut bytes, 0);
        let number = u128::from_le_bytes(bytes);
        (number != 0).then_some(number.trailing_zeros() as usize / 8)
    }

    #[inline(always)]
    fn shuffled(self, indices: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vqtbl1q_s8(self.0, indices.unsigned()) })
    }

    // The table instruction already gives 0 for every index from 16 up.
    #[inline(always)]
    fn guarded(self) -> Self {
        self
    }

    #[inline(always)]
    fn zip(self, other: Self) -> [Self; 2] {
        // SAFETY: the target has NEON.
        unsafe {
            [
                Self(vzip1q_s8(self.0, other.0)),
                Self(vzip2q_s8(self.0, other.0)),
            ]
        }
    }

    #[inline(always)]
    fn earlier_half(self) -> Self {
        Self::splat(0)
    }

    #[inline(always)]
    fn last_half(self) -> Self {
        self
    }
}
