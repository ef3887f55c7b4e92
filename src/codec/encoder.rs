//! Values in, words out.

use super::enables::AllLanes;
use super::handle::{Handle, Options, handle_methods};
use crate::error::Result;
use crate::kernel::{Element, OutputBuffer, Unranker, as_bytes, as_bytes_mut};
use crate::scheme::Scheme;

/// Turns a stream of values into words.
///
/// ```
/// use lpbus::{Decoder, Encoder};
///
/// let scheme = "optimal:bits=8,toggles=6".parse()?;
/// let (mut words, mut values) = ([0u16; 2], [0u8; 2]);
/// Encoder::new(&scheme)?.encode(&[0xffu8, 0x8a], &mut words)?;
/// assert_eq!(words, [0x822, 0x109]);
/// Decoder::new(&scheme)?.decode(&words, &mut values)?;
/// assert_eq!(values, [0xff, 0x8a]);
/// # Ok::<(), lpbus::Error>(())
/// ```
pub struct Encoder<'a> {
    handle: Handle<'a>,
    kernels: Unranker<'a>,
}

#[cfg(feature = "ffi")]
super::call::converter!(Encoder, decodes: false);
handle_methods!(Encoder, holds_lanes: false, kernels: Unranker);

impl Encoder<'_> {
    /// Encodes whole beats, laid out as [`Scheme::values`] and [`Scheme::words`] say, and returns
    /// their number. Splitting a stream over calls never changes the result.
    ///
    /// After a value that is too wide, the beats before [`crate::Error::beat`] are done, every
    /// lane's state is as before that beat, and the output from there on is unspecified.
    pub fn encode<V: Element, W: Element>(
        &mut self,
        values: &[V],
        words: &mut [W],
    ) -> Result<usize> {
        self.scheme().values().check_element::<V>()?;
        self.scheme().words().check_element::<W>()?;
        self.encode_bytes(as_bytes(values), as_bytes_mut(words))
    }

    /// [`Self::encode`] for buffers given as their bytes in memory, at any alignment.
    #[inline]
    pub fn encode_bytes(&mut self, values: &[u8], words: &mut [u8]) -> Result<usize> {
        (self.handle).run(&self.kernels, values, AllLanes, OutputBuffer::new(words))
    }
}
