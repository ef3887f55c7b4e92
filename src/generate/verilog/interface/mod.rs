//! The ports and the registers around the lanes, with a file for each interface.

mod axi;
mod combinational;
mod duplex;
mod plain;
mod stream;

pub(crate) use axi::least_data_width;
