//! Schemes: how a bus uses a code. A string is parsed, and solved once into a plan of steps.

mod chunks;
mod keys;
mod lane;
mod layout;
mod map;
mod names;
mod pack;
mod parse;
mod plan;
mod profile;
mod rule;
mod shape;
mod solve;
mod solved;
mod stored;
#[cfg(feature = "std")]
mod uniform;

pub(crate) use chunks::chunks;
#[cfg(feature = "cli")]
pub(crate) use keys::{Key, Keys};
pub(crate) use lane::LaneCoder;
pub use layout::Layout;
#[cfg(feature = "std")]
pub(crate) use layout::MAX_BUS_BITS;
pub(crate) use layout::{fitting_beats, lane_at, push_lane, set_lane, store, whole_beats};
pub(crate) use map::Map;
#[cfg(feature = "std")]
pub(crate) use names::Name;
pub(crate) use plan::{Plan, Step, backward, forward};
#[cfg(feature = "std")]
pub(crate) use profile::MAX_PROFILE_BITS;
pub use profile::Profile;
pub(crate) use rule::{BLOCK_BYTES, BLOCK_VALUES, BlockScratch, Lanes};
#[cfg(feature = "std")]
pub(crate) use rule::{Flag, Rule};
pub(crate) use shape::{Levels, Masks, Past};
#[cfg(feature = "ffi")]
pub(crate) use solve::Solution;
pub use solved::Scheme;
pub(crate) use stored::Groups;
#[cfg(feature = "tools")]
pub(crate) use {
    layout::{MAX_BUS_WIRES, load_limb},
    solve::history_beats,
    stored::MAX_LINE_BYTES,
};
