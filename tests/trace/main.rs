//! `lpbus compare`, run as a user runs it, on small traces with the quirks of real ones.

mod answer;
mod bytes;
mod containers;
mod detection;
mod dram;
mod forms;
mod fst;
mod hex;
mod images;
mod interface;
mod limits;
#[path = "../command/rig.rs"]
mod rig;
mod run;
mod sampling;
mod seeds;
mod sound;
mod spi;
mod table;
mod tensors;
mod vcd;
