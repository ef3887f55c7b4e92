//! `lpbus rtl`, judged by Icarus, Verilator, Yosys, slang and cocotb. `make test-rtl` installs them and runs
//! these tests, which a plain `cargo test` lists as ignored.

mod axi;
mod compat;
mod design;
mod duplex;
mod lint;
mod loadable;
mod proof;
mod recommended;
mod simulation;
mod size;
mod stored;
mod stream;
mod unknown;
