//! Words in, values out.

use super::enables::AllLanes;
use super::handle::{Handle, Options, handle_methods};
use crate::error::Result;
use crate::kernel::{Element, OutputBuffer, Ranker, as_bytes, as_bytes_mut};
use crate::scheme::Scheme;

/// Turns a stream of words back into values. See [`crate::Encoder`] for an example.
///
/// It refuses any word that its encoder cannot send, except that the flag schemes accept every
/// word of their width. Only `parity=true` and `constant-weight` make this error detection: with
/// the others, many single flips give another word.
pub struct Decoder<'a> {
    handle: Handle<'a>,
    kernels: Ranker<'a>,
}

#[cfg(feature = "ffi")]
super::call::converter!(Decoder, decodes: true);
handle_methods!(Decoder, holds_lanes: false, kernels: Ranker);

impl Decoder<'_> {
    /// Decodes whole beats, laid out as [`Scheme::words`] and [`Scheme::values`] say, and returns
    /// their number. Splitting a stream over calls never changes the result.
    ///
    /// After a refused word, the beats before [`crate::Error::beat`] are done, every lane's state
    /// is as before that beat, and the output from there on is unspecified.
    pub fn decode<W: Element, V: Element>(
        &mut self,
        words: &[W],
        values: &mut [V],
    ) -> Result<usize> {
        self.scheme().words().check_element::<W>()?;
        self.scheme().values().check_element::<V>()?;
        self.decode_bytes(as_bytes(words), as_bytes_mut(values))
    }

    /// [`Self::decode`] for buffers given as their bytes in memory, at any alignment.
    #[inline]
    pub fn decode_bytes(&mut self, words: &[u8], values: &mut [u8]) -> Result<usize> {
        (self.handle).run(&self.kernels, words, AllLanes, OutputBuffer::new(values))
    }

    /// Consumes one refused beat: the phase advances and its levels become the previous wires.
    /// For `map=xor` and `map=delta`, its values count as equal to their previous values.
    pub fn skip<W: Element>(&mut self, words: &[W]) -> Result<()> {
        self.scheme().words().check_element::<W>()?;
        self.skip_bytes(as_bytes(words))
    }

    /// [`Self::skip`] for words given as their bytes in memory.
    pub fn skip_bytes(&mut self, words: &[u8]) -> Result<()> {
        self.handle.skip(words, AllLanes)
    }
}
