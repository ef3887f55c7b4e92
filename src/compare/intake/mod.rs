//! Taking traffic in: accesses are cut into beats, which wait until they fill a batch.

mod access;
mod address;
mod backlog;
pub(crate) mod bytes;
#[cfg(feature = "ffi")]
mod cache;
mod chunk;
mod conventions;
mod gaps;
mod push;
mod queue;
mod request;
mod schedule;
mod timeline;
mod transfer;
mod windows;

#[cfg(any(feature = "ffi", feature = "tools"))]
pub(crate) use address::address_scheme;
pub(super) use backlog::{ACCOUNTS, BATCH_BEATS, Backlog, Beats, FileBeat, Pace, Span, Tag};
#[cfg(feature = "ffi")]
pub(super) use cache::Cache;
pub(super) use chunk::{CHUNK_SIZE, Chunk};
pub use conventions::{AddressPer, BitOrder, Direction};
pub(super) use gaps::Bursts;
#[cfg(feature = "tools")]
pub(crate) use gaps::least_gap;
#[cfg(feature = "tools")]
pub(crate) use request::DEFAULT_LINE;
pub(crate) use request::{Access, Request};
pub(crate) use schedule::Schedule;
pub(super) use timeline::Timeline;
pub use transfer::Transfer;
pub(crate) use transfer::carries_bytes;
pub(super) use windows::Windows;
