//! The maps: reversible first steps that make likely values small.
//!
//! Each `mask` has a one for each of the lane's bits. A map that remembers must make 0 of a value that
//! equals its previous value, which is how a held lane passes through a block.

use crate::kernel::{Int, Lines, OutputBuffer, passes};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Map {
    None,
    /// The two's complement numbers 0, −1, 1, −2, … become 0, 1, 2, 3, ….
    Zigzag,
    /// The bits that differ from the previous value.
    Xor,
    /// The zigzag of the value less the previous value.
    Delta,
}

impl Map {
    pub(crate) const ALL: [Self; Self::TEXTS.len()] =
        [Self::None, Self::Zigzag, Self::Xor, Self::Delta];
    pub(super) const TEXTS: &[&str] = &["none", "zigzag", "xor", "delta"];

    #[cfg(feature = "std")]
    pub(crate) fn text(self) -> &'static str {
        Self::TEXTS[self as usize]
    }

    /// Whether the map uses the previous value.
    #[inline(always)]
    pub(crate) fn remembers(self) -> bool {
        match self {
            Self::None | Self::Zigzag => false,
            Self::Xor | Self::Delta => true,
        }
    }

    #[inline(always)]
    pub(crate) fn apply<V: Int>(self, value: V, previous: V, mask: V) -> V {
        match self {
            Self::None => value,
            Self::Zigzag => zigzag(value, mask),
            Self::Xor => value ^ previous,
            Self::Delta => zigzag(value.wrapping_sub(previous) & mask, mask),
        }
    }

    #[inline(always)]
    pub(crate) fn undo<V: Int>(self, mapped: V, previous: V, mask: V) -> V {
        match self {
            Self::None => mapped,
            Self::Zigzag => from_zigzag(mapped) & mask,
            Self::Xor => mapped ^ previous,
            Self::Delta => from_zigzag(mapped).wrapping_add(previous) & mask,
        }
    }

    /// Appends the mapped `values`. `lines` has the previous values of the first ones.
    pub(crate) fn apply_block<V: Int>(
        self,
        mask: V,
        lines: Lines,
        values: &[u8],
        mapped: &mut OutputBuffer,
    ) {
        match self {
            Self::None => mapped.append(values),
            Self::Zigzag => lines.backend.run(
                #[inline(always)]
                move || passes::each(values, mapped, |value| zigzag(value, mask)),
            ),
            Self::Xor => lines.differences::<u8>(values, mapped, |now, before| now ^ before),
            Self::Delta => lines.differences(values, mapped, move |now, before| {
                Self::Delta.apply(now, before, mask)
            }),
        }
    }

    /// Undoes [`Self::apply_block`] in place, in passes in which no value waits for the one before.
    pub(crate) fn undo_block<V: Int>(self, mask: V, lines: Lines, values: &mut [u8]) {
        match self {
            Self::None => {}
            Self::Zigzag => passes::change(lines.backend, values, move |value: V| {
                from_zigzag(value) & mask
            }),
            Self::Xor => lines.xor_totals(values),
            Self::Delta => {
                passes::change(lines.backend, values, from_zigzag::<V>);
                lines.sums::<V>(values);
                if mask != !V::low(0) {
                    passes::change(lines.backend, values, move |value: V| value & mask);
                }
            }
        }
    }
}

#[inline(always)]
fn zigzag<V: Int>(value: V, mask: V) -> V {
    (value << 1 ^ V::spread(value > mask >> 1)) & mask
}

/// The result has the sign in all of its higher bits.
#[inline(always)]
fn from_zigzag<V: Int>(mapped: V) -> V {
    mapped >> 1 ^ V::low(0).wrapping_sub(mapped & V::low(1))
}
