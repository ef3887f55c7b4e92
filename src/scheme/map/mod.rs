//! The maps: reversible first steps that make likely values small.
//!
//! A new map is a file with its [`Mapping`], a row in the table below, and an arm in each generator.

mod delta;
mod mapping;
mod none;
mod xor;
mod zigzag;

use crate::kernel::{Backend, Int, OutputBuffer};
use mapping::Mapping;

macro_rules! maps {
    ($($variant:ident $text:literal $type:ty,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Map {
            $($variant,)*
        }

        impl Map {
            pub(crate) const ALL: [Self; Self::TEXTS.len()] = [$(Self::$variant),*];
            pub(super) const TEXTS: &[&str] = &[$($text),*];

            #[cfg(feature = "tools")]
            pub(crate) fn text(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }

            /// Whether the map uses the previous value.
            #[inline(always)]
            pub(crate) fn remembers(self) -> bool {
                match self {
                    $(Self::$variant => <$type>::REMEMBERS,)*
                }
            }

            #[inline(always)]
            pub(crate) fn apply<V: Int>(self, value: V, previous: V, mask: V) -> V {
                match self {
                    $(Self::$variant => <$type>::apply(value, previous, mask),)*
                }
            }

            #[inline(always)]
            pub(crate) fn undo<V: Int>(self, mapped: V, previous: V, mask: V) -> V {
                match self {
                    $(Self::$variant => <$type>::undo(mapped, previous, mask),)*
                }
            }

            pub(crate) fn apply_block<V: Int>(
                self, backend: Backend,
                mask: V,
                before: &[u8],
                values: &[u8],
                mapped: &mut OutputBuffer,
            ) {
                match self {
                    $(Self::$variant => <$type>::apply_block(backend, mask, before, values, mapped),)*
                }
            }

            pub(crate) fn undo_block<V: Int>(
                self,
                backend: Backend,
                mask: V,
                before: &[u8],
                values: &mut [u8],
            ) {
                match self {
                    $(Self::$variant => <$type>::undo_block(backend, mask, before, values),)*
                }
            }
        }
    };
}

maps! {
    None "none" none::Unmapped,
    Zigzag "zigzag" zigzag::Zigzag,
    Xor "xor" xor::Xor,
    Delta "delta" delta::Delta,
}
