//! The vector abstraction on AVX2.

use super::vector::{Table, Vector, VectorWork};
use crate::kernel::backend::{Backend, with_avx2};
use crate::kernel::bytes::Byte;
use core::arch::x86_64::*;

/// Does `work`, if the back end has vectors.
#[inline(always)]
pub(in crate::kernel) fn with_vectors<W: VectorWork>(
    backend: Backend,
    work: W,
) -> Option<W::Output> {
    if !backend.has_vectors() {
        return None;
    }
    Some(Native::run(
        #[inline(always)]
        || work.run::<Native>(),
    ))
}

pub(in crate::kernel) const VECTOR_BYTES: usize = Native::BYTES;

/// This type is private, so other code meets it only through [`with_vectors`], after AVX2 was found.
/// That is what makes its methods safe.
#[derive(Clone, Copy)]
struct Native(__m256i);

macro_rules! binary {
    ($($name:ident: $intrinsic:ident,)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            // SAFETY: the processor has AVX2.
            Self(unsafe { $intrinsic(self.0, other.0) })
        }
    )*};
}

impl Vector for Native {
    const BYTES: usize = 32;

    binary! {
        add: _mm256_add_epi8,
        add_16: _mm256_add_epi16,
        add_32: _mm256_add_epi32,
        sub: _mm256_sub_epi8,
        and: _mm256_and_si256,
        or: _mm256_or_si256,
        xor: _mm256_xor_si256,
        equals: _mm256_cmpeq_epi8,
        exceeds: _mm256_cmpgt_epi8,
        min: _mm256_min_epi8,
        max_unsigned: _mm256_max_epu8,
        mean: _mm256_avg_epu8,
        shuffled: _mm256_shuffle_epi8,
    }

    #[inline(always)]
    fn run<R>(work: impl FnOnce() -> R) -> R {
        // SAFETY: the processor has AVX2, and the other features that `Backend` asks for with it.
        unsafe { with_avx2(work) }
    }

    #[inline(always)]
    fn splat(byte: u8) -> Self {
        // SAFETY: the processor has AVX2.
        Self(unsafe { _mm256_set1_epi8(byte as i8) })
    }

    #[inline(always)]
    fn repeat(table: &Table) -> Self {
        // SAFETY: the processor has AVX2, and a table is 16 bytes.
        Self(unsafe { _mm256_broadcastsi128_si256(_mm_loadu_si128(table.as_ptr().cast())) })
    }

    #[inline(always)]
    fn load(bytes: &[u8], stride: usize) -> Self {
        let (low, high) = (&bytes[..16], &bytes[stride..][..16]);
        // SAFETY: the processor has AVX2, and both slices are 16 bytes.
        Self(unsafe { _mm256_loadu2_m128i(high.as_ptr().cast(), low.as_ptr().cast()) })
    }

    #[inline(always)]
    fn store<B: Byte>(self, bytes: &mut [B], stride: usize) {
        let (low, high) = bytes.split_at_mut(stride);
        let (low, high) = (&mut low[..16], &mut high[..16]);
        // SAFETY: the processor has AVX2, and both slices are 16 bytes.
        unsafe { _mm256_storeu2_m128i(high.as_mut_ptr().cast(), low.as_mut_ptr().cast(), self.0) }
    }

    #[inline(always)]
    fn and_not(self, other: Self) -> Self {
        // SAFETY: the processor has AVX2.
        Self(unsafe { _mm256_andnot_si256(other.0, self.0) })
    }

    #[inline(always)]
    fn high_nibbles(self) -> Self {
        // SAFETY: the processor has AVX2.
        Self(unsafe { _mm256_srli_epi16::<4>(self.0) }).and(Self::splat(15))
    }

    #[inline(always)]
    fn pair_sums(self, other: Self) -> Self {
        let (first, second) = (self.pairs_as_16().0, other.pairs_as_16().0);
        // SAFETY: the processor has AVX2.
        Self(unsafe {
            _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packus_epi16(first, second))
        })
    }

    #[inline(always)]
    fn pairs_as_16(self) -> Self {
        // SAFETY: the processor has AVX2.
        Self(unsafe { _mm256_maddubs_epi16(self.0, Self::splat(1).0) })
    }

    #[inline(always)]
    fn greatest(self) -> u8 {
        // The only such instruction finds the least of eight 16-bit integers.
        // SAFETY: the processor has AVX2.
        unsafe {
            let most = _mm256_castsi256_si128(self.max_unsigned(self.last_half()).0);
            let most = _mm_max_epu8(most, _mm_srli_epi16::<8>(most));
            !_mm_cvtsi128_si32(_mm_minpos_epu16(_mm_andnot_si128(
                most,
                _mm_set1_epi16(0xff),
            ))) as u8
        }
    }

    #[inline(always)]
    fn total_16(self) -> u32 {
        // SAFETY: the processor has AVX2.
        unsafe {
            let sums = Self(_mm256_madd_epi16(self.0, _mm256_set1_epi16(1)));
            let sums = _mm256_castsi256_si128(sums.add_32(sums.last_half()).0);
            let sums = _mm_add_epi32(sums, _mm_srli_si128::<8>(sums));
            _mm_cvtsi128_si32(_mm_add_epi32(sums, _mm_srli_si128::<4>(sums))) as u32
        }
    }

    #[inline(always)]
    fn select(self, yes: Self, no: Self) -> Self {
        // SAFETY: the processor has AVX2.
        Self(unsafe { _mm256_blendv_epi8(no.0, yes.0, self.0) })
    }

    #[inline(always)]
    fn first_nonzero(self) -> Option<usize> {
        // SAFETY: the processor has AVX2.
        let zeros = unsafe { _mm256_movemask_epi8(self.equals(Self::splat(0)).0) };
        (zeros != -1).then_some(zeros.trailing_ones() as usize)
    }

    // The shuffle reads an index's low four bits, and gives 0 if its top bit is set.
    #[inline(always)]
    fn guarded(self) -> Self {
        // SAFETY: the processor has AVX2.
        Self(unsafe { _mm256_adds_epu8(self.0, Self::splat(0x70).0) })
    }

    #[inline(always)]
    fn zip(self, other: Self) -> [Self; 2] {
        // SAFETY: the processor has AVX2.
        unsafe {
            [
                Self(_mm256_unpacklo_epi8(self.0, other.0)),
                Self(_mm256_unpackhi_epi8(self.0, other.0)),
            ]
        }
    }

    #[inline(always)]
    fn earlier_half(self) -> Self {
        // SAFETY: the processor has AVX2.
        Self(unsafe { _mm256_permute2x128_si256::<0x08>(self.0, self.0) })
    }

    #[inline(always)]
    fn last_half(self) -> Self {
        // SAFETY: the processor has AVX2.
        Self(unsafe { _mm256_permute2x128_si256::<0x11>(self.0, self.0) })
    }
}
