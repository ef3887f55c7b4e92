//! Vector kernels for a list of at most 256 words, which keep a vector of words in registers from
//! start to end.
//!
//! The encoder is one shuffle for each byte of a word.
//! The decoder adds up a rank by nibbles of the word, with a table for each count of the ones below.

use core::mem::MaybeUninit;

use super::planes::BIAS;
use super::rows::tables;
use crate::kernel::backend::Backend;
use crate::kernel::bytes::{Scratch, as_bytes_mut};
use crate::kernel::ranking::shape::binomial;
use crate::kernel::ranking::writer::RowWriter;
use crate::kernel::simd::{Table, Vector, VectorWork, with_vectors};

/// Sixteen times each nibble's ones.
const ONES: Table = [
    0, 16, 16, 32, 16, 32, 32, 48, 16, 32, 32, 48, 32, 48, 48, 64,
];
/// The low bytes of eight words, as the first half of a table and as the second. 0x80 picks none.
#[rustfmt::skip]
const LOW_BYTES: [Table; 2] = [
    [0, 2, 4, 6, 8, 10, 12, 14, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80],
    [0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0, 2, 4, 6, 8, 10, 12, 14],
];

/// A decoder's first tables are indexed by a word's ones: the value less the rank, and the biased bytes
/// of the first and the last word in use.
const OFFSET: usize = 0;
const FIRST: usize = 1;
const LAST: usize = 3;
const BY_ONES: usize = 5;
/// Those, and for each nibble one table more than there are wires below it.
const MOST_TABLES: usize = BY_ONES + 1 + 5 + 9 + 13;

#[derive(Clone, Copy)]
pub(crate) struct Shuffles {
    at: u16,
    /// A decoder's tables for each nibble of a word.
    counts: [u8; 4],
    /// Whether some layer leaves out its first words.
    skips: bool,
}

impl Shuffles {
    /// `None` unless one table holds a byte of every word. With more, the list is about as quick.
    pub fn for_encoder(words: &[u16], writer: &mut RowWriter) -> Option<Self> {
        (words.len() <= 16).then_some(())?;
        let at = writer.used() as u16;
        for byte in 0..2 {
            for (slot, word) in take(writer, 1).iter_mut().zip(words) {
                *slot = word.to_le_bytes()[byte];
            }
        }
        Some(Self {
            at,
            counts: [0; 4],
            skips: false,
        })
    }

    /// `None` unless the words with as many ones come one after another, in numeric order.
    pub fn for_decoder(words: &[u16], writer: &mut RowWriter) -> Option<Self> {
        let mut by_ones = [[0; 16], [!BIAS; 16], [!BIAS; 16], [BIAS; 16], [BIAS; 16]];
        let (mut value, mut seen, mut skips) = (0u8, 0u32, false);
        for layer in words.chunk_by(|a, b| a.count_ones() == b.count_ones()) {
            let (ones, start) = (layer[0].count_ones() as usize, rank(layer[0].into(), 0));
            let ranks = layer.iter().map(|&word| rank(word.into(), 0));
            (ones < 16 && seen >> ones & 1 == 0 && ranks.eq(start..start + layer.len()))
                .then_some(())?;
            by_ones[OFFSET][ones] = value.wrapping_sub(start as u8);
            for (at, word) in [(FIRST, layer[0]), (LAST, layer[layer.len() - 1])] {
                [by_ones[at][ones], by_ones[at + 1][ones]] =
                    word.to_le_bytes().map(|byte| byte ^ BIAS);
            }
            (value, seen) = (value.wrapping_add(layer.len() as u8), seen | 1 << ones);
            skips |= start > 0 || ones > 0 && seen & 1 == 0;
        }
        let (at, wires) = (
            writer.used() as u16,
            words.iter().fold(1, |all, word| all | word).ilog2() + 1,
        );
        let slots = take(writer, BY_ONES).iter_mut();
        (slots.zip(by_ones.as_flattened())).for_each(|(slot, &byte)| *slot = byte);
        let mut counts = [0; 4];
        for (low, count) in (0..wires).step_by(4).zip(&mut counts) {
            *count = seen.ilog2().min(low + 1) as u8;
            for (slot, index) in take(writer, (*count).into()).iter_mut().zip(0u32..) {
                *slot = rank((index % 16) << low, index / 16) as u8;
            }
        }
        Some(Self { at, counts, skips })
    }

    /// Initialises the words of whole vectors of `values`, which all have one, and returns their number.
    pub fn encode(
        &self,
        backend: Backend,
        rows: &[u64],
        values: &[u8],
        words: &mut [MaybeUninit<u8>],
        size: u8,
    ) -> usize {
        let job = (tables(rows, self.at.into()), values, words);
        let done = match size {
            1 => with_vectors(backend, Encoding::<1>(job)),
            _ => with_vectors(backend, Encoding::<2>(job)),
        };
        done.unwrap_or(0)
    }

    /// The same for values. It stops at some point before any word that is refused.
    pub fn decode(
        &self,
        backend: Backend,
        rows: &[u64],
        words: &[u8],
        values: &mut [MaybeUninit<u8>],
        size: u8,
    ) -> usize {
        let job = (tables(rows, self.at.into()), words, values);
        let done = match size {
            1 => with_vectors(backend, Decoding::<1>(*self, job)),
            _ => with_vectors(backend, Decoding::<2>(*self, job)),
        };
        done.unwrap_or(0)
    }
}

/// Room for `count` tables; none if the rows are only being measured.
fn take<'a>(writer: &'a mut RowWriter, count: usize) -> &'a mut [u8] {
    as_bytes_mut(writer.take(2 * count).unwrap_or_default())
}

/// What the ones of `word` add to a rank, if so many ones lie `below` them.
fn rank(word: u32, below: u32) -> usize {
    let wires = (0..16).filter(|wire| word >> wire & 1 == 1);
    (wires.zip(below + 1..))
        .map(|(wire, ones)| binomial(wire, ones) as usize)
        .sum()
}

/// The tables as whole vectors. On AMD's processors, repeating one as it is loaded costs a shuffle.
#[inline(always)]
fn widened<'a, V: Vector>(tables: &[Table], room: &'a mut Scratch<V, MOST_TABLES>) -> &'a [V] {
    let vectors = room.filled(tables.len(), V::splat(0));
    for (vector, table) in vectors.iter_mut().zip(tables) {
        *vector = V::repeat(table);
    }
    vectors
}

/// The tables, the input and the output.
type Job<'a> = (&'a [Table], &'a [u8], &'a mut [MaybeUninit<u8>]);

/// For words of `SIZE` bytes.
struct Encoding<'a, const SIZE: usize>(Job<'a>);

impl<const SIZE: usize> VectorWork for Encoding<'_, SIZE> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self) -> usize {
        let ((tables, values, words), mut done) = (self.0, 0);
        let (low, high) = (V::repeat(&tables[0]), V::repeat(&tables[1]));
        for (values, words) in
            (values.chunks_exact(V::BYTES)).zip(words.chunks_exact_mut(SIZE * V::BYTES))
        {
            let values = V::load(values, 16);
            if SIZE == 1 {
                low.shuffled(values).store(words, 16);
            } else {
                let [first, second] = low.shuffled(values).zip(high.shuffled(values));
                first.store(words, 32);
                second.store(&mut words[16..], 32);
            }
            done += V::BYTES;
        }
        done
    }
}

struct Decoding<'a, const SIZE: usize>(Shuffles, Job<'a>);

impl<const SIZE: usize> VectorWork for Decoding<'_, SIZE> {
    type Output = usize;

    #[inline(always)]
    fn run<V: Vector>(self) -> usize {
        let (Self(shuffles, (tables, words, values)), mut done) = (self, 0);
        let count = BY_ONES + usize::from(shuffles.counts.iter().sum::<u8>());
        let mut room = Scratch::new();
        let (by_ones, mut rest) = widened::<V>(&tables[..count], &mut room).split_at(BY_ONES);
        let mut by_nibble = [&rest[..0]; 4];
        for (tables, count) in by_nibble.iter_mut().zip(shuffles.counts) {
            (*tables, rest) = rest.split_at(count.into());
        }
        for (words, values) in
            (words.chunks_exact(2 * SIZE * V::BYTES)).zip(values.chunks_exact_mut(2 * V::BYTES))
        {
            let bytes = [
                bytes::<V, SIZE>(words),
                bytes::<V, SIZE>(&words[SIZE * V::BYTES..]),
            ];
            let mut sums = Sums([[V::splat(0); 2]; 2]);
            sums.add_byte([by_nibble[0], by_nibble[1]], [bytes[0][0], bytes[1][0]]);
            if SIZE == 2 {
                sums.add_byte([by_nibble[2], by_nibble[3]], [bytes[0][1], bytes[1][1]]);
            }
            let mut bad = V::splat(0);
            for (at, [rank, ones]) in sums.0.into_iter().enumerate() {
                let ones = ones.high_nibbles();
                let word = [
                    bytes[at][0].xor(V::splat(BIAS)),
                    bytes[at][1].xor(V::splat(BIAS)),
                ];
                let bound = |at: usize| [by_ones[at], by_ones[at + 1]];
                bad = bad.or(exceeds::<V, SIZE>(word, look_up(bound(LAST), ones)));
                if shuffles.skips {
                    bad = bad.or(exceeds::<V, SIZE>(look_up(bound(FIRST), ones), word));
                }
                rank.add(by_ones[OFFSET].shuffled(ones))
                    .store(&mut values[at * V::BYTES..], 16);
            }
            if bad.first_nonzero().is_some() {
                break;
            }
            done += 2 * V::BYTES;
        }
        done
    }
}

/// For each of two vectors, the ranks so far and sixteen times the ones so far.
struct Sums<V>([[V; 2]; 2]);

impl<V: Vector> Sums<V> {
    #[inline(always)]
    fn add_byte(&mut self, [low, high]: [&[V]; 2], [a, b]: [V; 2]) {
        self.add_nibble(low, [a.and(V::splat(15)), b.and(V::splat(15))]);
        self.add_nibble(high, [a.high_nibbles(), b.high_nibbles()]);
    }

    #[inline(always)]
    fn add_nibble(&mut self, tables: &[V], nibbles: [V; 2]) {
        if tables.is_empty() {
            return;
        }
        let mut indices = nibbles;
        for ([_, ones], index) in self.0.iter_mut().zip(&mut indices) {
            (*index, *ones) = (index.add(*ones), ones.add(index.look_up(&ONES)));
        }
        for table in tables {
            for ([rank, _], index) in self.0.iter_mut().zip(&mut indices) {
                (*rank, *index) = (
                    rank.add(table.shuffled(index.guarded())),
                    index.sub(V::splat(16)),
                );
            }
        }
    }
}

/// The low and the high bytes of a vector of words.
#[inline(always)]
fn bytes<V: Vector, const SIZE: usize>(words: &[u8]) -> [V; 2] {
    if SIZE == 1 {
        return [V::load(words, 16), V::splat(0)];
    }
    let (first, second) = (V::load(words, 32), V::load(&words[16..], 32));
    let (early, late, one) = (
        V::repeat(&LOW_BYTES[0]),
        V::repeat(&LOW_BYTES[1]),
        V::splat(1),
    );
    [
        first.shuffled(early).or(second.shuffled(late)),
        first
            .shuffled(early.add(one))
            .or(second.shuffled(late.add(one))),
    ]
}

#[inline(always)]
fn look_up<V: Vector>([low, high]: [V; 2], indices: V) -> [V; 2] {
    [low.shuffled(indices), high.shuffled(indices)]
}

/// Compares numbers of `SIZE` biased bytes.
#[inline(always)]
fn exceeds<V: Vector, const SIZE: usize>(a: [V; 2], b: [V; 2]) -> V {
    match SIZE {
        1 => a[0].exceeds(b[0]),
        _ => a[1]
            .exceeds(b[1])
            .or(a[1].equals(b[1]).and(a[0].exceeds(b[0]))),
    }
}
