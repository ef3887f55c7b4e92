//! Encoders, decoders and ports: a plan, run on a stream with the lanes' state.
//!
//! `call` gives a long call to `blocks`, which takes each step for many words at once. A short call,
//! and whatever a block cannot take, goes to `words`, which takes all the steps for one word at a time.
//! Both serve every plan, and both move the lanes on through `state`, which alone knows its layout.
//!
//! Two kinds of call need less. A plan that is one code and nothing else goes straight to its kernels,
//! and a single byte lane with no stride or restart keeps its state in `registers`. Both routes leave the
//! steps that cross lanes to `stored`.

mod blocks;
mod call;
mod decoder;
mod direction;
mod enables;
mod encoder;
mod handle;
#[cfg(feature = "std")]
mod packed;
mod port;
mod registers;
mod state;
mod stored;
mod words;

#[cfg(feature = "ffi")]
pub(crate) use call::Converter;
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use handle::Options;
#[cfg(feature = "std")]
pub(crate) use packed::PackedCodec;
pub use port::Port;
