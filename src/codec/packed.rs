//! Bytes as a memory holds them, encoded and decoded in place.

use super::{Decoder, Encoder, Options};
use crate::error::{Cause, Result};
use crate::heap;
use crate::scheme::{Layout, Profile, Scheme, whole_beats};

/// The lanes that are converted at once: whole lines of any size, which stay in the first cache.
const BATCH_LANES: usize = 8192;

/// An encoder and a decoder for a scheme with no extra wire, whose beats are whole bytes. Each keeps its
/// own place in the stream, and splitting a stream over calls never changes the result.
pub(crate) struct PackedCodec {
    encoder: Encoder<'static>,
    decoder: Decoder<'static>,
    batch: Batch,
}

impl PackedCodec {
    pub fn new(scheme: &Scheme, profile: Option<&Profile>) -> Result<Self> {
        if scheme.wires() != scheme.bits() || !scheme.bus_bits().is_multiple_of(8) {
            let need = "as many wires as bits, and beats of whole bytes";
            let scheme = "a scheme that a memory stores";
            return Err(Cause::MissingKeys { scheme, need }.into());
        }
        let options = || -> Result<_> {
            let profile = profile.map(Profile::to_static).transpose()?;
            Ok(profile.map(Options::from).unwrap_or_default())
        };
        let layout = scheme.values();
        let size = BATCH_LANES / layout.lanes() as usize * layout.beat_size();
        Ok(Self {
            encoder: Encoder::with_options(scheme, options()?)?,
            decoder: Decoder::with_options(scheme, options()?)?,
            batch: Batch {
                layout,
                input: heap::zeros(size)?,
                output: heap::zeros(size)?,
            },
        })
    }

    /// Takes whole beats, or else changes nothing.
    pub fn encode(&mut self, bytes: &mut [u8]) -> Result<()> {
        (self.batch).convert(bytes, |values, words| {
            self.encoder.encode_bytes(values, words)
        })
    }

    /// Takes whole beats, or else changes nothing. With no extra wire, every word decodes.
    pub fn decode(&mut self, bytes: &mut [u8]) -> Result<()> {
        (self.batch).convert(bytes, |words, values| {
            self.decoder.decode_bytes(words, values)
        })
    }

    /// Starts a new line in both directions. Whatever the scheme, nothing earlier is remembered.
    pub fn restart(&mut self) {
        self.encoder.reset();
        self.decoder.reset();
    }
}

/// Room for some beats as lanes, before and after they are converted.
struct Batch {
    layout: Layout,
    input: Vec<u8>,
    output: Vec<u8>,
}

impl Batch {
    fn convert(
        &mut self,
        bytes: &mut [u8],
        mut convert: impl FnMut(&[u8], &mut [u8]) -> Result<usize>,
    ) -> Result<()> {
        let (packed, unpacked) = (self.layout.packed_size(), self.layout.beat_size());
        whole_beats(bytes.len(), packed)?;
        for bytes in bytes.chunks_mut(self.input.len() / unpacked * packed) {
            let size = bytes.len() / packed * unpacked;
            let (input, output) = (&mut self.input[..size], &mut self.output[..size]);
            if self.layout.is_packed() {
                input.copy_from_slice(bytes);
                convert(input, bytes)?;
            } else {
                self.layout.unpack_bytes(bytes, input)?;
                convert(input, output)?;
                self.layout.pack_bytes(output, bytes)?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_in_place_are_the_packed_words_of_an_encoder() {
        let mut plain = vec![0; 3 * BATCH_LANES];
        fastrand::Rng::with_seed(1).fill(&mut plain);
        for text in [
            "stored:bits=4,lanes=8,width=4,line=32,map=delta",
            "stored:bits=8,lanes=3",
            "gray:bits=12,lanes=2,map=xor",
            "limited-weight:bits=16,wires=16",
        ] {
            let scheme: Scheme = text.parse().unwrap();
            let layout = scheme.values();
            let mut values = vec![0; plain.len() / layout.packed_size() * layout.beat_size()];
            let (mut words, mut expected) = (values.clone(), plain.clone());
            layout.unpack_bytes(&plain, &mut values).unwrap();
            let mut encoder = Encoder::new(&scheme).unwrap();
            encoder.encode_bytes(&values, &mut words).unwrap();
            layout.pack_bytes(&words, &mut expected).unwrap();

            let (mut codec, mut bytes) = (PackedCodec::new(&scheme, None).unwrap(), plain.clone());
            codec.encode(&mut [1; 12]).unwrap();
            codec.decode(&mut [1; 12]).unwrap();
            codec.restart();
            assert!(codec.encode(&mut bytes[1..]).is_err());
            let (first, rest) = bytes.split_at_mut(36);
            codec.encode(first).and(codec.encode(rest)).unwrap();
            assert!(bytes == expected, "{text}");
            codec.decode(&mut bytes).unwrap();
            assert!(bytes == plain, "{text}");
        }
        for text in ["bus-invert:bits=8", "raw:bits=4"] {
            assert!(PackedCodec::new(&text.parse().unwrap(), None).is_err());
        }
    }
}
