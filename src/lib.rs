//! Provably optimal low-power codes for off-chip data buses, after Chee, Colbourn and Ling.
//!
//! The optimal codes bound the wires that toggle in the worst beat. With few extra wires they do
//! not lower the average, so the schemes that do are here too, with a meter to tell them apart.
//!
//! | To | Use |
//! |---|---|
//! | turn one value into a word, with no memory at all | [`Code`] |
//! | name how a bus uses a code | [`Scheme`] |
//! | run a stream | [`Encoder`], [`Decoder`] |
//! | send and receive on the same wires | [`Port`] |
//! | count what words do to the wires | [`Meter`] |
//! | run schemes side by side, and price them | `Comparison`, with `std` |
//! | read a trace, search it, or print C or Verilog | `tools`, with that feature |
//!
//! ```
//! use lpbus::{Encoder, Meter, Options, Scheme};
//!
//! let scheme: Scheme = "optimal:bits=8,toggles=6".parse()?;
//! let mut memory = [0; Encoder::min_memory(1)];
//! let mut encoder = Encoder::in_memory(&scheme, Options::default(), &mut memory)?;
//! let mut words = [0u16; 4];
//! encoder.encode(&[0x55u8, 0xaa, 0x00, 0xff], &mut words)?;
//!
//! let mut meter = Meter::new(&scheme)?;
//! meter.count(&words)?;
//! assert!(meter.counts().peak_toggles <= scheme.toggle_bound());
//! # Ok::<(), lpbus::Error>(())
//! ```
//!
//! A *value* is data, and a *word* is what is on the wires. A *beat* is one transfer, a *toggle* is
//! one wire changing, and a *lane* is a group of wires that is coded by itself.
//!
//! # Features
//!
//! With none, the crate is `no_std`, never allocates and has no dependencies.
//!
//! | Feature | Adds |
//! |---|---|
//! | `std` | constructors that use the heap, the run-time choice of kernel, energy and comparisons |
//! | `tools` | the module `tools`: the trace readers, the search, the generators and the page, without clap |
//! | `cli` (default) | the `lpbus` command; libraries should turn it off and ask for `std` |
//! | `python` | the native part of the Python package; only maturin should ask for it |
//! | `ffi` | the functions of `lpbus.h` |
//! | `runtime` | on bare metal, what a C library with no other Rust in it needs |

#![cfg_attr(not(feature = "std"), no_std)]

#[cfg(feature = "cli")]
mod cli;
mod code;
mod codec;
#[cfg(feature = "std")]
mod compare;
#[cfg(feature = "std")]
mod cost;
mod error;
#[cfg(feature = "ffi")]
mod ffi;
#[cfg(feature = "tools")]
mod generate;
#[cfg(feature = "std")]
mod heap;
#[cfg(feature = "tools")]
mod html;
#[cfg(feature = "tools")]
mod image;
mod kernel;
mod memory;
mod meter;
#[cfg(feature = "std")]
mod pool;
#[cfg(feature = "python")]
mod python;
#[cfg(feature = "tools")]
mod recommend;
#[cfg(feature = "tools")]
mod saved;
mod scheme;
mod text;
#[cfg(feature = "tools")]
pub mod tools;
#[cfg(feature = "tools")]
mod trace;

#[cfg(feature = "cli")]
pub use cli::{CommandAllocator, run_command};
pub use code::{Audit, Code, Size, Word, is_proved_against_two_states, min_toggles, min_wires};
pub use codec::{Decoder, Encoder, Options, Port};
#[cfg(feature = "std")]
pub use compare::{
    AddressPer, BitOrder, Comparison, Direction, InterfaceEnergy, PhaseReport, Report,
    SchemeReport, Tally, Transfer, WindowsReport,
};
#[cfg(feature = "dev-cost")]
#[doc(hidden)]
pub use cost::fitting;
#[cfg(feature = "std")]
pub use cost::{CodecCost, EndCost};
pub use error::{Error, ErrorKind, Result};
pub use kernel::Element;
#[cfg(feature = "std")]
pub use meter::{Bus, Energy, Prices};
pub use meter::{Counts, Meter};
pub use scheme::{Layout, Profile, Scheme};

/// What the fuzz target of the trace readers needs; not part of the library's interface.
#[cfg(feature = "dev-fuzz")]
#[doc(hidden)]
pub mod fuzzing {
    pub use crate::cli::read_options;
    pub use crate::trace::{BeatSink, ReadOptions, Trace, TraceBeat, TraceError, TraceResult};
}

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
