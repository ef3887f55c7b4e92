//! The values that the benchmarks send.

use lpbus::{Profile, Scheme};
use std::fs;
use std::path::Path;

/// Too many for a branch predictor to learn, and few enough to stay in cache.
pub const BEATS: usize = 1 << 16;

#[derive(Clone, Copy)]
pub enum Data {
    Uniform,
    /// Nine values in ten are 0, and the rest uniform.
    Zeros,
    /// The library's source.
    Text,
    /// The middle of this program.
    MachineCode,
}

impl Data {
    /// [`BEATS`] values of `bits` bits, each in `size` bytes.
    pub fn values(self, bits: u32, size: usize) -> Vec<u8> {
        let (used, mut rng) = (bits.div_ceil(8) as usize, fastrand::Rng::with_seed(1));
        let stream = match self {
            Self::Uniform | Self::Zeros => (0..BEATS * used).map(|_| rng.u8(..)).collect(),
            Self::Text => text_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src")),
            Self::MachineCode => {
                let mut program = fs::read(std::env::current_exe().unwrap()).unwrap();
                program.split_off(program.len() / 3)
            }
        };
        let mut values = vec![0; BEATS * size];
        for (value, bytes) in values
            .chunks_mut(size)
            .zip(stream.chunks_exact(used).cycle())
        {
            if !matches!(self, Self::Zeros) || rng.u8(..10) == 0 {
                value[..used].copy_from_slice(bytes);
                value[used - 1] >>= bits.wrapping_neg() % 8;
            }
        }
        values
    }
}

fn text_under(path: &Path) -> Vec<u8> {
    let Ok(entries) = fs::read_dir(path) else {
        return fs::read(path).unwrap();
    };
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.iter().flat_map(|path| text_under(path)).collect()
}

/// A shuffled table for each of a scheme's lanes, and for `stored` a shuffled wiring. They are the same in
/// every run. The shape that also has a generated header takes that header's profile.
fn profile(scheme: &str) -> Profile<'static> {
    let scheme: Scheme = scheme.parse().unwrap();
    if scheme.line().is_some() && (scheme.bits(), scheme.lanes()) == (8, 4) {
        return Profile::new(include_bytes!("../../tests/header/code-8x4.lpbp")).unwrap();
    }
    let (bits, mut rng) = (scheme.bits(), fastrand::Rng::with_seed(1));
    let mut table = Vec::from_iter(0..=u8::MAX >> (8 - bits));
    let mut wiring = Vec::from_iter(0..scheme.bus_bits() as u16);
    rng.shuffle(&mut table);
    rng.shuffle(&mut wiring);
    let tables = table.repeat(scheme.lanes() as usize);
    match scheme.line() {
        Some(_) => Profile::from_wiring(bits, &wiring, &tables).unwrap(),
        None => Profile::from_permutations(bits, &tables).unwrap(),
    }
}

/// The key that names that profile.
pub fn profile_key(scheme: &str) -> String {
    format!(",profile={}", profile(scheme).checksum())
}

/// That profile, if the scheme names one.
pub fn profile_in(scheme: &str) -> Option<Profile<'static>> {
    scheme.contains("profile=").then(|| profile(scheme))
}
