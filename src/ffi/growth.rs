//! Each struct that travels with its size, and the field that it ended with in each release.

use core::mem::offset_of;

use super::sized::{Growing, growing, size_of_field};

// A row only ever gains names at its end.
growing!(super::code::lpbus_code_info: reserved);
growing!(super::code::lpbus_audit: reserved);
growing!(super::scheme::lpbus_scheme_info: word_size, reserved);
growing!(super::codec::lpbus_options: profile_size);
growing!(super::meter::lpbus_counts: peak_one_way);
#[cfg(feature = "std")]
growing!(super::meter::lpbus_energy: high_joules);
#[cfg(feature = "std")]
growing!(super::transfer::lpbus_transfer: byte_enables_size);
#[cfg(feature = "std")]
growing!(super::cache::lpbus_memory: context);
