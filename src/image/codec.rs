//! The schemes that an image can be stored in, run on whole lines.

use std::array;

use crate::codec::{Encoder, Options, PackedCodec};
use crate::error::Result;
use crate::scheme::{Profile, Scheme};

pub(crate) struct LineCodec {
    /// The bytes that are converted by themselves.
    pub line: u64,
    decodes: bool,
    kind: Kind,
}

enum Kind {
    Packed(Box<PackedCodec>),
    /// What each byte becomes, where it holds several beats.
    Bytes(Vec<u8>),
}

impl LineCodec {
    /// Why a memory cannot hold `scheme` so that any part can be read by itself, if it cannot.
    pub fn obstacle(scheme: &Scheme) -> Option<&'static str> {
        if scheme.wires() != scheme.bits() {
            Some("it needs extra wires, for which an image has no room")
        } else if scheme.line().is_none() && !scheme.is_memoryless() {
            Some("its words depend on earlier beats, and a memory is read in any order")
        } else if !crate::compare::carries_bytes(scheme.bus_bits()) {
            Some("its beats are neither whole bytes nor 1, 2 or 4 bits")
        } else {
            None
        }
    }

    pub fn new(scheme: &Scheme, profile: Option<&Profile>, decodes: bool) -> Result<Self> {
        let kind = match scheme.bus_bits() {
            ..8 => Kind::Bytes(byte_table(scheme, profile, decodes)?),
            _ => Kind::Packed(Box::new(PackedCodec::new(scheme, profile)?)),
        };
        Ok(Self {
            line: scheme
                .line()
                .unwrap_or(scheme.bus_bits().div_ceil(8))
                .into(),
            decodes,
            kind,
        })
    }

    pub fn convert(&mut self, lines: &mut [u8]) -> Result<()> {
        match &mut self.kind {
            Kind::Packed(codec) if self.decodes => codec.decode(lines),
            Kind::Packed(codec) => codec.encode(lines),
            Kind::Bytes(table) => {
                lines
                    .iter_mut()
                    .for_each(|it| *it = table[usize::from(*it)]);
                Ok(())
            }
        }
    }
}

/// The scheme is memoryless, so it does not matter which end of a byte is sent first.
fn byte_table(scheme: &Scheme, profile: Option<&Profile>, decodes: bool) -> Result<Vec<u8>> {
    let profile = profile.map(Profile::to_static).transpose()?;
    let mut encoder =
        Encoder::with_options(scheme, profile.map(Options::from).unwrap_or_default())?;
    let bits = scheme.bits() as usize;
    let mut table = vec![0; 256];
    for byte in 0..=u8::MAX {
        let values: [u8; 8] = array::from_fn(|lane| byte >> (lane * bits % 8) & ((1 << bits) - 1));
        let mut words = [0; 8];
        encoder.encode_bytes(&values[..8 / bits], &mut words[..8 / bits])?;
        let word = (words[..8 / bits].iter()).rfold(0, |all, word| all << bits | word);
        let (from, to) = if decodes { (word, byte) } else { (byte, word) };
        table[usize::from(from)] = to;
    }
    Ok(table)
}
