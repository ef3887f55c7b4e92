//! The other ways to do the same work. `number-encoding` 0.2.1 overflows on 64 bits, and a decoder that
//! looks words up would be too large from 32 wires, so each is left out there.

use number_encoding::combinadics;
use std::ffi::c_int;

pub type Convert = unsafe extern "C" fn(input: *const u8, output: *mut u8, count: usize);

/// One shape of `baseline.c`. Each pair is an encoder and a decoder.
#[repr(C)]
pub struct Baseline {
    pub bits: u32,
    pub wires: u32,
    pub toggles: u32,
    /// Fills the tables that all shapes share.
    pub prepare: extern "C" fn(),
    pub scan: [Convert; 2],
    pub paper: [Convert; 2],
}

#[link(name = "lpbus_baseline", kind = "static")]
unsafe extern "C" {
    #[link_name = "lpbus_bench_baselines"]
    pub safe static BASELINES: [Baseline; 7];
    fn lpbus_bench_meter(
        wires: c_int,
        words: *const u8,
        count: usize,
        wire_toggles: *mut u64,
        histogram: *mut u64,
    );
}

/// Runs a C encoder or decoder, whose input and output elements have `sizes`.
pub fn run(convert: Convert, input: &[u8], output: &mut [u8], sizes: [usize; 2]) {
    let count = (input.len() / sizes[0]).min(output.len() / sizes[1]);
    // SAFETY: both buffers hold `count` elements, and `malloc` has aligned them.
    unsafe { convert(input.as_ptr(), output.as_mut_ptr(), count) }
}

/// The shift-and-mask meter, for words of `size` bytes.
pub fn meter(words: &[u8], size: usize, wire_toggles: &mut [u64], histogram: &mut [u64]) {
    let (wires, count) = (wire_toggles.len(), words.len() / size);
    assert!(histogram.len() > wires);
    wire_toggles.fill(0);
    histogram.fill(0);
    // SAFETY: there is a count for each wire, and one for each number of toggles.
    unsafe {
        lpbus_bench_meter(
            wires as c_int,
            words.as_ptr(),
            count,
            wire_toggles.as_mut_ptr(),
            histogram.as_mut_ptr(),
        );
    }
}

#[inline(always)]
fn load<const N: usize>(bytes: &[u8; N]) -> usize {
    let mut padded = [0; 8];
    padded[..N].copy_from_slice(bytes);
    usize::from_le_bytes(padded)
}

/// Turns each integer of `A` bytes into one of `B`.
#[inline(always)]
fn each<const A: usize, const B: usize>(
    input: &[u8],
    output: &mut [u8],
    step: impl Fn(usize) -> [u8; B],
) {
    for (input, output) in input
        .as_chunks::<A>()
        .0
        .iter()
        .zip(output.as_chunks_mut().0)
    {
        *output = step(load(input));
    }
}

/// A full look-up table from integers of `A` bytes to integers of `B`.
pub struct Table<const A: usize, const B: usize>(Vec<[u8; B]>);

impl<const A: usize, const B: usize> Table<A, B> {
    /// The table of 2^`bits` entries that takes each of `inputs` to the same one of `outputs`.
    pub fn new(bits: u32, inputs: &[u8], outputs: &[u8]) -> Self {
        let mut table = vec![[0; B]; 1 << bits];
        for (input, output) in inputs.as_chunks::<A>().0.iter().zip(outputs.as_chunks().0) {
            table[load(input)] = *output;
        }
        Self(table)
    }

    pub fn run(&self, input: &[u8], output: &mut [u8]) {
        each::<A, B>(input, output, |index| self.0[index]);
    }
}

/// The `number-encoding` crate, for values of `V` bytes and words of `W`. It ranks one layer, and
/// overflows on 64-bit values.
pub struct Combinadics<const V: usize, const W: usize> {
    first_values: Vec<usize>,
}

impl<const V: usize, const W: usize> Combinadics<V, W> {
    pub fn new(shape: &Baseline) -> Self {
        let mut first_values = vec![0];
        for ones in 0..shape.toggles as usize / 2 {
            let count = number_encoding::combination(shape.wires as usize, ones);
            first_values.push(first_values[ones] + count);
        }
        Self { first_values }
    }

    pub fn encode(&self, values: &[u8], words: &mut [u8]) {
        each::<V, W>(values, words, |value| {
            let ones = self.first_values.partition_point(|&first| first <= value) - 1;
            let wires = &mut [0; 16][..ones];
            combinadics::decode_mut(value - self.first_values[ones], ones, wires);
            let word: usize = wires.iter().map(|wire| 1 << wire).sum();
            *word.to_le_bytes().first_chunk().unwrap()
        });
    }

    pub fn decode(&self, words: &[u8], values: &mut [u8]) {
        each::<W, V>(words, values, |mut word| {
            let wires = &mut [0; 16][..word.count_ones() as usize];
            for wire in wires.iter_mut() {
                *wire = word.trailing_zeros() as usize;
                word &= word - 1;
            }
            let value = self.first_values[wires.len()] + combinadics::encode(wires);
            *value.to_le_bytes().first_chunk().unwrap()
        });
    }
}
