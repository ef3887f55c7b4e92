//! Random keys for the scheme `stored`.

use fastrand::Rng;

/// The sizes to draw from.
pub struct Sizes {
    /// The bytes of a beat that has lines, which are powers of two.
    pub lined_beats: &'static [u32],
    /// The bytes of any other beat.
    pub other_beats: &'static [u32],
    /// The bytes of the longest line.
    pub longest_lines: &'static [u32],
    /// The beats of the longest stride.
    pub longest_strides: &'static [u32],
}

/// A scheme with no profile.
pub fn random_stored(rng: &mut Rng, sizes: &Sizes) -> String {
    let bits = rng.choice([4, 8]).unwrap();
    let map = rng.choice(["none", "zigzag", "xor", "delta"]).unwrap();
    let (remembers, has_width) = (matches!(map, "xor" | "delta"), rng.u8(..4) > 0);
    let bytes = match remembers || has_width {
        true => *rng.choice(sizes.lined_beats).unwrap(),
        false => *rng.choice(sizes.other_beats).unwrap(),
    };
    let lanes = 8 * bytes / bits;
    let mut text = format!(
        "stored:bits={bits},lanes={lanes},map={map},invert={}",
        rng.bool()
    );
    if has_width {
        text += &format!(",width={}", 1 << rng.u32(..=bytes.ilog2() + 3));
    }
    if has_width || remembers {
        let most = bytes.max(*rng.choice(sizes.longest_lines).unwrap());
        text += &format!(",line={}", 1 << rng.u32(bytes.ilog2()..=most.ilog2()));
    }
    if remembers && rng.bool() {
        let most = lanes * rng.choice(sizes.longest_strides).unwrap();
        let most = rng.choice([4, most]).unwrap();
        text += &format!(",stride={}", rng.u32(1..=most));
    }
    text
}
