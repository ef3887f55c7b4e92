//! Running each scheme on a batch of beats, and counting what its wires did.

mod commands;
mod counters;
mod coupling;
mod parking;
mod partial;
mod pricing;
mod storage;
mod trial;
mod trials;

pub(super) use counters::Charge;
#[cfg(feature = "tools")]
pub(crate) use partial::PartialLines;
pub(super) use partial::TRANSFERS_A_PARTIAL;
pub(super) use pricing::Pricing;
pub(super) use trial::Trial;
pub(super) use trials::Trials;
