//! The steps of `stored` that cross lanes: its wiring and its groups.

mod beats;
mod blocks;
