//! Source code for a scheme, printed from the plan that the library runs. Each language has a
//! folder, and the files here are what they share.

mod book;
pub(crate) mod c;
pub(crate) mod verilog;

/// What every generated file says near its top.
pub(crate) const LICENCE: &str = "It is your own, to use under any licence.";
