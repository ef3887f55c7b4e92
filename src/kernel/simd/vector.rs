//! The vector abstraction: a register of bytes, one for each word in flight.

use crate::kernel::bytes::Byte;

/// Sixteen bytes that a vector can index.
pub(in crate::kernel) type Table = [u8; 16];

/// Each nibble's ones.
pub(in crate::kernel) const NIBBLE_ONES: Table = [0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4];
/// Each byte's own index.
pub(super) const PLACES: Table = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/// A *mask* is a vector whose bytes are −1 for true and 0 for false. Arithmetic wraps.
///
/// A vector is made of 16-byte *halves* or is just one.
pub(in crate::kernel) trait Vector: Copy {
    const BYTES: usize;

    /// Calls `work`, compiled for this instruction set if it is `#[inline(always)]`.
    fn run<R>(work: impl FnOnce() -> R) -> R;

    fn splat(byte: u8) -> Self;
    /// The table in every half.
    fn repeat(table: &Table) -> Self;
    /// Half h is `bytes[h * stride..][..16]`.
    fn load(bytes: &[u8], stride: usize) -> Self;
    fn store<B: Byte>(self, bytes: &mut [B], stride: usize);

    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    /// Add the bytes as 16-bit and as 32-bit integers.
    fn add_16(self, other: Self) -> Self;
    fn add_32(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn and_not(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;

    /// The top four bits of each byte, as a number.
    fn high_nibbles(self) -> Self;
    /// The sum of each two neighbouring bytes, which must be below 256: those of `self`, then of `other`.
    fn pair_sums(self, other: Self) -> Self;
    /// The same sums, in place, as 16-bit integers.
    fn pairs_as_16(self) -> Self;
    fn max_unsigned(self, other: Self) -> Self;
    /// Unsigned, and rounded up.
    fn mean(self, other: Self) -> Self;

    /// Across the vector: the greatest byte, unsigned, and the sum of the 16-bit integers, which must
    /// each be at most 2^19 / `BYTES`.
    fn greatest(self) -> u8;
    fn total_16(self) -> u32;

    fn equals(self, other: Self) -> Self;
    /// Signed.
    fn exceeds(self, other: Self) -> Self;
    /// Signed.
    fn min(self, other: Self) -> Self;
    /// `yes` where this mask is true, and `no` elsewhere.
    fn select(self, yes: Self, no: Self) -> Self;
    /// The index of the first byte that is not zero.
    fn first_nonzero(self) -> Option<usize>;

    /// In each half, the bytes that `indices` pick. An index from 128 up gives 0, and one from 16
    /// to 127 gives any byte.
    fn shuffled(self, indices: Self) -> Self;
    /// The bytes of `table` that these index.
    #[inline(always)]
    fn look_up(self, table: &Table) -> Self {
        Self::repeat(table).shuffled(self)
    }
    /// Makes indices from 16 up give 0 in `look_up`.
    fn guarded(self) -> Self;
    /// In each half, alternates the bytes of `self` and `other`: their first eight, then the rest.
    fn zip(self, other: Self) -> [Self; 2];
    /// In each half, the half before it; zeros in the first.
    fn earlier_half(self) -> Self;
    /// The last half, in every half.
    fn last_half(self) -> Self;
}

/// Work that is written once for every [`Vector`].
pub(in crate::kernel) trait VectorWork {
    type Output;

    /// Must be `#[inline(always)]`, to be compiled for the instruction set.
    fn run<V: Vector>(self) -> Self::Output;
}
