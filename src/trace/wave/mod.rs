//! Traces of named signals over time: finding the bus among them, and sampling it.

mod beats;
mod clock_in_bus;
pub mod fst;
pub mod fst_blocks;
mod level;
mod pulses;
mod rate;
mod sampler;
mod select;
mod signals;
pub mod sigrok;
mod spi;
mod suggest;
mod unnamed;
pub mod vcd;

pub use sampler::Sampler;
pub use select::{Selection, Wires};
pub use signals::{Kind, Signals, split_range};
