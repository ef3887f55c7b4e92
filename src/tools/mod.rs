//! What the `lpbus` command does, as functions: read a trace, compare, recommend, encode an image, and
//! print C or Verilog.
//!
//! A field of an options struct is the command's flag of the same name, and messages spell it as that flag.
//!
//! ```
//! use lpbus::tools::{self, Format, HeaderOptions, Limits, Setup, Source};
//!
//! let mut setup = Setup::default();
//! setup.reading.format = Some(Format::Raw);
//! setup.bus = "lvcmos:voltage=1.8V,capacitance=50pF".into();
//! let answer = tools::recommend([Source::file("LICENSE-MIT")], &setup, Limits::default())?;
//! println!("{}", answer.report().summary);
//!
//! let header = tools::header(answer.scheme(), answer.profile(), &HeaderOptions::default())?;
//! assert!(header.contains("bus_encode"));
//! # Ok::<(), tools::Error>(())
//! ```

mod bus;
mod compare;
mod error;
mod generate;
mod image;
mod named;
mod recommend;
mod setup;
mod trace;

pub use crate::generate::c::HeaderStyle;
pub use crate::generate::verilog::{CircuitInterface, CircuitStyle};
pub use crate::recommend::{Limits, Recommendation};
pub use crate::trace::{
    Base, ByteOrder, Description, Edge, Format, Partial, Protocol, ReadOptions,
};
pub use bus::BusOptions;
pub use compare::{Compared, compare};
pub use error::{Error, Result};
pub use generate::{HeaderOptions, VerilogOptions, header, verilog};
pub use image::{ImageOptions, ImageReport, image};
pub use recommend::{recommend, retrain};
pub use setup::Setup;
pub use trace::{Beat, Source, Trace};
#[cfg(feature = "cli")]
pub(crate) use {generate::with_profile, setup::ends};
