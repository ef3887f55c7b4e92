//! How transfers use a bus: which way, which bits first, and how often with an address.

/// Which way data crosses the bus. Both ways share the wires and the state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Direction {
    /// From the memory.
    Read,
    /// To the memory.
    Write,
}

/// Which part of a byte goes first on a bus of 1, 2 or 4 bits. Within a beat, the higher bit is
/// always on the higher wire.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BitOrder {
    /// The lowest bits, as on a DRAM of 4 bits.
    #[default]
    LsbFirst,
    /// The highest bits, as on SPI and QSPI.
    MsbFirst,
}

impl BitOrder {
    /// The word for it in flags and recordings.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::LsbFirst => "lsb-first",
            Self::MsbFirst => "msb-first",
        }
    }

    /// The beats that carry `byte` on a bus of `width` bits, which divides 8.
    pub(crate) fn split(self, byte: u8, width: u32) -> impl Iterator<Item = u8> {
        (0..8).step_by(width as usize).map(move |done| {
            let shift = match self {
                Self::LsbFirst => done,
                Self::MsbFirst => 8 - width - done,
            };
            byte >> shift & u8::MAX >> (8 - width)
        })
    }

    /// Appends the bytes that `beats` carry, on a bus of whole bytes or of parts of one.
    pub(crate) fn join(self, beats: &[u8], width: u32, bytes: &mut Vec<u8>) {
        if width >= 8 {
            return bytes.extend_from_slice(beats);
        }
        let append = |byte: u8, &part: &u8| byte << width | part;
        let parts = beats.chunks_exact(8 / width as usize);
        bytes.extend(parts.map(|parts| match self {
            Self::LsbFirst => parts.iter().rfold(0, append),
            Self::MsbFirst => parts.iter().fold(0, append),
        }));
    }

    /// Undoes [`Self::join`].
    pub(crate) fn spread(self, bytes: &[u8], width: u32, beats: &mut [u8]) {
        if width >= 8 {
            return beats.copy_from_slice(bytes);
        }
        for (parts, &byte) in beats.chunks_exact_mut(8 / width as usize).zip(bytes) {
            (parts.iter_mut().zip(self.split(byte, width))).for_each(|(beat, part)| *beat = part);
        }
    }
}

/// How often a transfer puts an address on the lines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum AddressPer {
    /// With every beat, as to an SRAM.
    #[default]
    Beat,
    /// With its first beat alone, as to a memory that counts through a burst.
    Transfer,
}

impl AddressPer {
    /// The word for it in flags and recordings.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Beat => "beat",
            Self::Transfer => "transfer",
        }
    }

    /// Whether beat number `index` of a transfer has an address.
    pub(crate) fn sends(self, index: usize) -> bool {
        self == Self::Beat || index == 0
    }
}
