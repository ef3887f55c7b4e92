//! Loops over a buffer in the lanes' own integer type, which the compiler turns into vector code.
//!
//! `before` holds the integers just before the buffer's first. Its length is how far a loop looks
//! back.

use super::backend::Backend;
use super::bytes::{Cell, Int, OutputBuffer, cells, cells_mut, with_int};
use super::simd::{self, accumulate};
use crate::code::{Word, low_mask};

#[inline(always)]
pub(crate) fn each<A: Int, B: Int>(input: &[u8], output: &mut OutputBuffer, step: impl Fn(A) -> B) {
    output.extend(cells(input).iter().map(|cell| step(cell.0)));
}

#[inline(always)]
pub(crate) fn in_place<T: Int>(bytes: &mut [u8], step: impl Fn(T) -> T) {
    for cell in cells_mut(bytes) {
        *cell = Cell(step(cell.0));
    }
}

/// [`in_place`], compiled for the back end.
pub(crate) fn change<T: Int>(backend: Backend, bytes: &mut [u8], step: impl Fn(T) -> T) {
    backend.run(
        #[inline(always)]
        move || in_place(bytes, step),
    );
}

/// Replaces each byte by `step` of it and of the one at its place in `others`.
pub(crate) fn combine(
    backend: Backend,
    bytes: &mut [u8],
    others: &[u8],
    step: impl Fn(u8, u8) -> u8,
) {
    backend.run(
        #[inline(always)]
        move || {
            let (pairs, step) = (bytes.iter_mut().zip(others), step);
            for (byte, &other) in pairs {
                *byte = step(*byte, other);
            }
        },
    );
}

/// Each output is `step` of an input and of the earlier input.
#[inline(always)]
pub(crate) fn differences<T: Int>(
    before: &[u8],
    input: &[u8],
    output: &mut OutputBuffer,
    step: impl Fn(T, T) -> T,
) {
    let later = input.get(before.len()..).unwrap_or_default();
    for (now, earlier) in [(input, before), (later, input)] {
        let pairs = cells(now).iter().zip(cells(earlier));
        output.extend(pairs.map(|(now, earlier)| step(now.0, earlier.0)));
    }
}

pub(crate) fn xor_differences(
    backend: Backend,
    before: &[u8],
    input: &[u8],
    output: &mut OutputBuffer,
) {
    backend.run(
        #[inline(always)]
        || differences::<u8>(before, input, output, |now, earlier| now ^ earlier),
    );
}

/// From byte `start` on, replaces each integer by `step` of it and of the new earlier one.
#[inline(always)]
pub(crate) fn totals<T: Int>(
    before: &[u8],
    bytes: &mut [u8],
    start: usize,
    step: impl Fn(T, T) -> T,
) {
    let (done, rest) = bytes.split_at_mut(start);
    let before = start
        .checked_sub(before.len())
        .map_or(before, |at| &done[at..]);
    let (before, rest) = (cells::<T>(before), cells_mut::<T>(rest));
    for (first, total) in before.iter().enumerate().take(rest.len()) {
        let (mut total, mut at) = (total.0, first);
        while let Some(cell) = rest.get_mut(at) {
            total = step(cell.0, total);
            *cell = Cell(total);
            at += before.len();
        }
    }
}

/// Undoes [`xor_differences`] in place.
pub(crate) fn xor_totals(backend: Backend, before: &[u8], bytes: &mut [u8]) {
    let start = accumulate::<1>(backend, before, bytes);
    // XOR does not care where lanes end, so take the widest integers that make up both lengths.
    let size = 1 << (before.len() | bytes.len()).trailing_zeros().min(3);
    with_int!(size, T => totals::<T>(before, bytes, start, |next, total| next ^ total));
}

/// Adds to each integer the new earlier one, wrapping.
pub(crate) fn sums<T: Int>(backend: Backend, before: &[u8], bytes: &mut [u8]) {
    let start = match size_of::<T>() {
        1 => accumulate::<8>(backend, before, bytes),
        2 => accumulate::<16>(backend, before, bytes),
        4 => accumulate::<32>(backend, before, bytes),
        _ => 0,
    };
    totals(before, bytes, start, T::wrapping_add);
}

/// In each word of `size` bytes, keeps only the wires of `kept`, and then flips those of `flipped`.
pub(crate) fn keep_and_flip(size: usize, kept: Word, flipped: Word, words: &mut [u8]) {
    let (kept, flipped) = (kept.limbs(), flipped.limbs());
    if size <= 8 {
        return with_int!(size, T => {
            let (kept, flipped) = (T::low(kept[0]), T::low(flipped[0]));
            in_place(words, |word: T| word & kept ^ flipped)
        });
    }
    for word in cells_mut::<u64>(words).chunks_exact_mut(size / 8) {
        for ((limb, kept), flipped) in word.iter_mut().zip(kept).zip(flipped) {
            *limb = Cell(limb.0 & kept ^ flipped);
        }
    }
}

/// Whether every integer of `size` bytes fits `bits` bits.
#[inline(always)]
pub(crate) fn all_fit(bits: u32, size: usize, bytes: &[u8]) -> bool {
    with_int!(size, T => {
        let ones = || cells::<T>(bytes).iter().fold(0, |all, number| all | number.0);
        bits >= T::BITS || ones() <= T::low(low_mask(bits))
    })
}

/// Flips wire `wire` of each word of `size` bytes whose weight is odd.
pub(crate) fn make_even(backend: Backend, size: usize, wire: u32, words: &mut [u8]) {
    let (limb, one) = (wire as usize / 64, 1 << (wire % 64));
    backend.run(
        #[inline(always)]
        || match size {
            ..=8 => with_int!(size, T => in_place(words, |word: T| {
                word ^ T::spread(is_odd(word)) & T::low(one)
            })),
            _ => {
                for word in cells_mut::<u64>(words).chunks_exact_mut(size / 8) {
                    word[limb] = Cell(word[limb].0 ^ u64::spread(is_odd(folded(word))) & one);
                }
            }
        },
    );
}

/// Whether every word of `size` bytes has even weight.
pub(crate) fn all_even(backend: Backend, size: usize, words: &[u8]) -> bool {
    backend.run(
        #[inline(always)]
        || match size {
            ..=8 => with_int!(size, T => {
                let ones = cells::<T>(words).iter().fold(0, |all, word| all | Int::ones(word.0));
                ones % 2 == 0
            }),
            _ => !(cells::<u64>(words).chunks_exact(size / 8)).any(|word| is_odd(folded(word))),
        },
    )
}

#[inline(always)]
fn is_odd<T: Int>(word: T) -> bool {
    word.ones() & T::low(1) != T::low(0)
}

#[inline(always)]
fn folded(limbs: &[Cell<u64>]) -> u64 {
    limbs.iter().fold(0, |all, limb| all ^ limb.0)
}

/// Makes each item of `size` bytes whose enable is 0 the same as the new earlier one.
pub(crate) fn hold(size: usize, before: &[u8], enables: &[u8], bytes: &mut [u8]) {
    match size {
        ..=8 => with_int!(size, T => hold_limbs::<T>(1, before, enables, bytes)),
        _ => hold_limbs::<u64>(size / 8, before, enables, bytes),
    }
}

/// Most traffic holds few lanes, so this passes quickly over groups of items that are all in use.
#[inline(always)]
fn hold_limbs<T: Int>(limbs: usize, before: &[u8], enables: &[u8], bytes: &mut [u8]) {
    const GROUP: usize = 16;
    let (before, numbers) = (cells::<T>(before), cells_mut::<T>(bytes));
    let mut hold_item = |item: usize| {
        for at in item * limbs..(item + 1) * limbs {
            numbers[at] = match at.checked_sub(before.len()) {
                Some(earlier) => numbers[earlier],
                None => before[at],
            };
        }
    };
    let (groups, rest) = enables.as_chunks::<GROUP>();
    for (index, group) in groups.iter().enumerate() {
        let mut held = zero_bytes(group);
        while held != 0 {
            hold_item(index * GROUP + held.trailing_zeros() as usize);
            held &= held - 1;
        }
    }
    for (index, _) in rest.iter().enumerate().filter(|item| *item.1 == 0) {
        hold_item(groups.len() * GROUP + index);
    }
}

/// A bit for each byte that is zero.
#[inline(always)]
fn zero_bytes(bytes: &[u8; 16]) -> u32 {
    if !bytes.iter().fold(false, |any, &byte| any | (byte == 0)) {
        return 0;
    }
    bytes.as_chunks().0.iter().rfold(0, |bits, &eight| {
        let tops = bytes_equal(u64::from_le_bytes(eight), 0);
        bits << 8 | ((tops >> 7).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u32
    })
}

/// The top bit of each byte of `word` that is `byte`.
#[inline(always)]
pub(crate) fn bytes_equal(word: u64, byte: u8) -> u64 {
    const LOW: u64 = u64::from_ne_bytes([0x7f; 8]);
    let difference = word ^ u64::from_ne_bytes([byte; 8]);
    !(((difference & LOW) + LOW) | difference | LOW)
}

/// Replaces each byte by its entry in its lane's `table`, which has 2^`bits` entries.
pub(crate) fn permute<'a>(
    backend: Backend,
    bits: u32,
    lanes: usize,
    table: impl Fn(usize) -> &'a [u8],
    values: &mut [u8],
) {
    let done = simd::permute(backend, bits, lanes, &table, values);
    for lane in 0..lanes.min(values.len() - done) {
        let (table, beats) = (table(lane), values[done..].chunks_exact_mut(lanes));
        let values = beats.map(|beat| &mut beat[lane]);
        // No byte can overrun a whole table, so that loop has no check.
        match table.first_chunk::<256>() {
            Some(whole) => values.for_each(|value| *value = whole[usize::from(*value)]),
            None => values.for_each(|value| *value = table[usize::from(*value)]),
        }
    }
}

/// Gives each group of 1, 2 or 4 `bits` a byte of its own, lowest first on a little-endian machine.
pub(crate) fn spread(backend: Backend, bits: u32, packed: &[u8], bytes: &mut [u8]) {
    #[inline(always)]
    fn by_halves<T: Int>(packed: &[u8], bytes: &mut [u8], steps: &[(u32, u64)]) {
        for (cell, &byte) in cells_mut::<T>(bytes).iter_mut().zip(packed) {
            let part = |x: T, &(shift, mask): &(u32, u64)| (x | x << shift) & T::low(mask);
            *cell = Cell(steps.iter().fold(T::low(byte.into()), part));
        }
    }
    backend.run(
        #[inline(always)]
        || match bits {
            4 => by_halves::<u16>(packed, bytes, &[(4, 0x0f0f)]),
            2 => by_halves::<u32>(packed, bytes, &[(12, 0x000f_000f), (6, 0x0303_0303)]),
            _ => by_halves::<u64>(
                packed,
                bytes,
                &[
                    (28, 0xf_0000_000f),
                    (14, 0x3_0003_0003_0003),
                    (7, 0x0101_0101_0101_0101),
                ],
            ),
        },
    );
}

/// Makes a byte of each two that fit four bits, the first lowest.
pub(crate) fn join_nibbles(backend: Backend, nibbles: &[u8], packed: &mut OutputBuffer) {
    let join = |pair: u16| (u16::from_le(pair) | u16::from_le(pair) >> 4) as u8;
    backend.run(
        #[inline(always)]
        || each(nibbles, packed, join),
    );
}

/// Zeroes each item of `size` bytes whose enable is 0.
pub(crate) fn clear(size: usize, enables: &[u8], bytes: &mut [u8]) {
    if size > 8 {
        let items = bytes.chunks_exact_mut(size).zip(enables);
        return items.for_each(|(item, &enable)| {
            if enable == 0 {
                item.fill(0)
            }
        });
    }
    with_int!(size, T => for (cell, &enable) in cells_mut::<T>(bytes).iter_mut().zip(enables) {
        *cell = Cell(cell.0 & T::spread(enable != 0));
    });
}
