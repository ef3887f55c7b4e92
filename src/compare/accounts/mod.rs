//! Running each scheme on a batch of beats, and booking what its wires did.

mod books;
mod coupling;
mod parking;
mod pricing;
mod trial;
mod trials;

pub(super) use books::Charge;
pub(super) use pricing::Pricing;
pub(super) use trial::Trial;
pub(super) use trials::Trials;
