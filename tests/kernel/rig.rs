//! Handles that force each kernel, and the schemes and data that the tests give them.

pub use crate::judge::Judge;
use fastrand::Rng;
use lpbus::{Decoder, Encoder, Layout, Options, Scheme, Word};

/// Each of these forces one kernel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rig {
    /// The vector kernels, where the processor has them, and the scalar ones for short batches.
    Full,
    /// The scalar kernels or the listing, compiled for the target's baseline.
    Portable,
    /// One `u64` too few for everything: the scalar kernels with the processor's bit instructions
    /// where there is a vector kernel or a listing to lose, and otherwise the scan.
    AlmostFull,
    /// Room only for the scan of a small code.
    Small,
}

pub const RIGS: [Rig; 4] = [Rig::Full, Rig::Portable, Rig::AlmostFull, Rig::Small];

impl Rig {
    fn options(self) -> Options<'static> {
        let mut options = Options::default();
        options.no_simd = self == Self::Portable;
        options
    }

    fn memory(self, least: usize, full: usize) -> Vec<u64> {
        let size = match self {
            Self::Full | Self::Portable => full,
            Self::AlmostFull => least.max(full - 1),
            Self::Small => least + (full - least) / 5,
        };
        vec![u64::MAX; size]
    }

    pub fn with_encoder<R>(self, scheme: &Scheme, work: impl FnOnce(&mut Encoder) -> R) -> R {
        let least = Encoder::min_memory(scheme.lanes());
        let mut memory = self.memory(least, Encoder::full_memory(scheme));
        work(&mut Encoder::in_memory(scheme, self.options(), &mut memory).unwrap())
    }

    pub fn with_decoder<R>(self, scheme: &Scheme, work: impl FnOnce(&mut Decoder) -> R) -> R {
        let least = Decoder::min_memory(scheme.lanes());
        let mut memory = self.memory(least, Decoder::full_memory(scheme));
        work(&mut Decoder::in_memory(scheme, self.options(), &mut memory).unwrap())
    }
}

pub fn scheme(text: &str) -> Scheme {
    text.parse()
        .unwrap_or_else(|error| panic!("{text}: {error}"))
}

pub fn max_value(scheme: &Scheme) -> u64 {
    u64::MAX >> (64 - scheme.bits())
}

/// Values for `beats` beats: half uniform, and half of a uniform length, to reach the light layers.
pub fn random_values(scheme: &Scheme, beats: usize, rng: &mut Rng) -> Vec<u64> {
    let mut value = || {
        let shift = if rng.bool() {
            0
        } else {
            rng.u32(..scheme.bits())
        };
        rng.u64(..=max_value(scheme)) >> shift
    };
    (0..beats * scheme.lanes() as usize)
        .map(|_| value())
        .collect()
}

pub fn word_bytes(layout: Layout, words: &[Word]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for word in words {
        let limbs = word.limbs();
        match layout.lane_size() {
            1 => bytes.push(limbs[0] as u8),
            2 => bytes.extend((limbs[0] as u16).to_ne_bytes()),
            4 => bytes.extend((limbs[0] as u32).to_ne_bytes()),
            size => bytes.extend(limbs[..size / 8].iter().flat_map(|limb| limb.to_ne_bytes())),
        }
    }
    bytes
}

pub fn value_bytes(scheme: &Scheme, values: &[u64]) -> Vec<u8> {
    let values: Vec<Word> = values.iter().map(|&value| value.into()).collect();
    word_bytes(scheme.values(), &values)
}

/// A word whose high wires are `wires`.
pub fn word_of(wires: impl IntoIterator<Item = u32>) -> Word {
    let mut limbs = [0; 4];
    for wire in wires {
        limbs[wire as usize / 64] |= 1 << (wire % 64);
    }
    Word::from_limbs(limbs)
}

/// Checks that `values` give the judge's words in one call, and come back, on every rig.
pub fn check_round_trip(judge: Judge, scheme: &Scheme, values: &[u64]) {
    let words = word_bytes(scheme.words(), &judge.words(scheme, values));
    let values = value_bytes(scheme, values);
    for rig in RIGS {
        let (mut encoded, mut decoded) = (vec![0xa5; words.len()], vec![0xa5; values.len()]);
        let done = rig.with_encoder(scheme, |encoder| {
            encoder.encode_bytes(&values, &mut encoded)
        });
        assert!(
            done.is_ok() && encoded == words,
            "{scheme} encodes wrongly on {rig:?}"
        );
        let done = rig.with_decoder(scheme, |decoder| decoder.decode_bytes(&words, &mut decoded));
        assert!(
            done.is_ok() && decoded == values,
            "{scheme} decodes wrongly on {rig:?}"
        );
    }
}

/// Codes that between them take every path through the kernels.
pub const CODES: &[&str] = &[
    "optimal:bits=8,wires=12,toggles=6",
    "optimal:bits=16,wires=25,toggles=10",
    "optimal:bits=32,wires=40,toggles=24",
    "optimal:bits=32,wires=63,toggles=16",
    "optimal:bits=64,wires=81,toggles=42",
    "optimal:bits=64,wires=130,toggles=30",
    // The other lengths to which the scalar decoder is unrolled, in one limb and in two.
    "optimal:bits=41,wires=64",
    "optimal:bits=48,wires=64",
    "optimal:bits=54,wires=64",
    "optimal:bits=64,wires=100",
    // Tiny, sparse, and with every word of the wires.
    "optimal:bits=1,wires=1",
    "optimal:bits=3,wires=4",
    "optimal:bits=8,toggles=2",
    "optimal:bits=64,wires=256",
    "optimal:bits=14,wires=14",
    "optimal:bits=32,wires=32",
    "optimal:bits=64,wires=64",
    // A skip, and ranks past 64 bits.
    "optimal:bits=8,toggles=5",
    "optimal:bits=21,toggles=13",
    "optimal:bits=64,wires=77,toggles=45",
    "two-state:bits=8,wires=23,toggles=5",
    "two-state:bits=8,toggles=6",
    "two-state:bits=16,toggles=11",
    "two-state:bits=64,wires=200",
    // One layer; a core that is all ones; several layers; and more ones than zeros.
    "constant-weight:bits=8,toggles=6",
    "constant-weight:bits=64,toggles=40",
    "constant-weight:bits=8,ones=5,toggles=6",
    "constant-weight:bits=8,wires=13,ones=6,toggles=8",
    "constant-weight:wires=24,ones=12,toggles=16",
    "constant-weight:wires=90,ones=44,toggles=56",
    "constant-weight:bits=16,wires=40,ones=35,toggles=10",
    "constant-weight:bits=64,wires=256,ones=128,toggles=256",
];
