//! The comparison engine against a model that takes one beat at a time.

#[path = "../reference/mod.rs"]
mod reference;
#[path = "../command/rig.rs"]
mod rig;

mod baseline;
mod beats;
mod codec;
mod files;
mod interface;
mod model;
mod refusals;
mod serial;
mod spice;
mod stored;
