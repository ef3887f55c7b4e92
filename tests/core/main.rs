//! The library through its Rust interface, against the vectors, the reference and brute force.

#[path = "../reference/mod.rs"]
mod reference;

mod bad_wires;
mod bounds;
mod codes;
mod energy;
mod half_duplex;
mod meter;
mod paper;
mod ports;
mod random_stored;
mod stored;
mod streams;
mod strings;
mod support;
mod theorems;
mod vectors;
