//! The C layer: checks and conversions, no logic.
//!
//! cbindgen makes `include/lpbus.h` from this folder, in the order of the modules below, and
//! copies their doc comments. The conventions, and so each function's safety contract, are stated
//! once, in `preamble.h`.

#![allow(unsafe_code, non_camel_case_types, clippy::missing_safety_doc)]

// The blank lines keep rustfmt from sorting the header's sections.
mod status;

mod code;

mod scheme;

mod growth;
mod handle;

mod codec;

mod port;

mod meter;

#[cfg(feature = "std")]
mod comparison;
#[cfg(feature = "std")]
mod files;
#[cfg(feature = "std")]
mod transfer;

#[cfg(feature = "std")]
mod cache;

/// cbindgen:ignore
mod convert;
mod pointer;
/// cbindgen:ignore
#[cfg(all(feature = "runtime", target_os = "none"))]
mod runtime;
/// cbindgen:ignore
mod sized;

/// cbindgen:ignore
#[cfg(all(test, feature = "dev-c"))]
mod layout_test;
