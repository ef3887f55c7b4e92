//! A file for each subcommand, with its arguments and a `run`.

pub(super) mod c;
pub(super) mod check;
pub(crate) mod compare;
pub(crate) mod design;
mod design_cost;
pub(crate) mod image;
pub(super) mod profile;
pub(crate) mod recommend;
pub(super) mod rtl;
mod saved;
pub(super) mod stream;
pub(super) mod table;
