//! Encoders, decoders and ports: a plan, run on a stream with the lanes' state.
//!
//! A call is cut into stretches (`call`). Each stretch is done as a block (`blocks`) or a word at a
//! time (`words`); neither changes the state, which then moves on in one place (`state`). Some
//! calls skip all that. A bare code goes straight to its kernels, one lane of bytes keeps its state
//! in registers (`one_lane`), and a host has a short way for a few bytes on several (`few_bytes`).
//! There the commonest plans get code of their own (`usual`).

mod blocks;
mod call;
mod decoder;
mod encoder;
mod few_bytes;
mod handle;
mod one_lane;
mod port;
mod state;
mod usual;
mod way;
mod words;

pub use decoder::Decoder;
pub use encoder::Encoder;
pub use handle::Options;
pub use port::Port;
