//! Taking traffic in: accesses are cut into beats, which wait until they fill a batch.

mod access;
mod address;
mod backlog;
pub(crate) mod bytes;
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
pub(super) use chunk::{CHUNK_SIZE, Chunk};
pub use conventions::{AddressPer, BitOrder, Direction};
pub(super) use gaps::Bursts;
#[cfg(feature = "tools")]
pub(crate) use gaps::least_gap;
pub(crate) use request::{Access, DEFAULT_LINE, Request};
pub(crate) use schedule::Schedule;
pub(super) use timeline::Timeline;
pub use transfer::Transfer;
pub(crate) use transfer::carries_bytes;
pub(super) use windows::Windows;
