//! One C99 header for a scheme, printed from the plan that the library runs.
//!
//! The files here write lines with no indentation, in which `@` stands for the header's name and
//! `@@` for that name in capitals. [`syntax::finish`] supplies both.

mod beat;
mod call;
mod compact;
mod flag;
mod fragment;
mod header;
mod lane;
mod listing;
mod numbered;
mod pins;
mod port;
mod state;
mod stored;
mod syntax;
mod tree;
mod walk;

use super::LICENCE;
pub use header::HeaderStyle;
pub(crate) use header::{Header, HeaderName};
use lane::LaneSteps;
pub(crate) use pins::PortPins;
use syntax::{CType, hex};

/// The most wires of a bus that one C integer holds. No bus has more data bits than wires.
pub(crate) const MAX_HEADER_WIRES: u32 = 64;

impl Header<'_> {
    pub(crate) fn text(&self) -> String {
        let scheme = self.scheme;
        let (bits, wires) = (scheme.bus_bits(), scheme.bus_wires());
        let functions = if scheme.plan.is_stored {
            self.stored_functions()
        } else {
            let steps = LaneSteps::of(self);
            steps.helpers.clone() + &self.beat_functions(&steps) + &self.port(&steps)
        };
        let body = format!(
            "#include <stddef.h>
            #include <stdint.h>

            #define @@_SCHEME \"{scheme}\"
            #define @@_BITS {bits}
            #define @@_WIRES {wires}
            #define @@_LANES {lanes}
            /* What the wires must carry before the first beat. */
            #define @@_REST {rest}

            /* One beat's data, and its wires: lane 0 lowest, with no gaps. */
            typedef {value} @_value;
            typedef {word} @_word;

            /* SDCC's inliner can take a variable for another of the same name. */
            #ifdef __SDCC
            #define @@_INLINE
            #else
            #define @@_INLINE inline
            #endif

            /* An 8051 has too little RAM to give every function's variables a place of their own. */
            #ifdef __SDCC_mcs51
            #pragma save
            #pragma stackauto
            #endif

            {functions}{pins}#ifdef __SDCC_mcs51
            #pragma restore
            #endif

            ",
            lanes = scheme.lanes(),
            rest = hex(self.in_every_lane(scheme.rest().limbs()[0])),
            value = CType::storing(bits),
            word = CType::storing(wires),
            pins = self.pins.map(PortPins::functions).unwrap_or_default(),
        );
        // With the name alone as its guard, a second header of that name would vanish in silence.
        let mut checksum = flate2::Crc::new();
        checksum.update(body.as_bytes());
        let guard = format!("LPBUS_{}_{:08X}_H", self.name.0, checksum.sum());
        let text = format!(
            "/* {scheme}
            * {bits} data bits on {wires} wires, of which at most {} toggle in a beat.
            * Printed by `lpbus c` {}. It is C99 and C++, and needs no library.
            * {LICENCE} */
            #ifndef {guard}
            #define {guard}

            {body}#endif
            ",
            scheme.toggle_bound(),
            env!("CARGO_PKG_VERSION"),
        );
        syntax::finish(&text, &self.name.0)
    }
}
