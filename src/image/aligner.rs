//! Makes whole lines, or whole words, of bytes that may start and end anywhere.

use crate::trace::TraceResult;

/// What erased flash holds.
pub(super) const ERASED: u8 = 0xff;

/// Its units start at multiples of their size. Addresses must rise.
pub(super) struct Aligner {
    pub size: u64,
    /// The unit that is not yet whole, and its address.
    bytes: Vec<u8>,
    start: u64,
    /// The bytes that were not given, and so are [`ERASED`].
    pub filled: u64,
}

/// Takes an address, and whole units from there.
pub(super) trait Units: FnMut(u64, &mut [u8]) -> TraceResult<()> {}

impl<F: FnMut(u64, &mut [u8]) -> TraceResult<()>> Units for F {}

impl Aligner {
    pub fn new(size: u64) -> Self {
        Self {
            size,
            bytes: Vec::new(),
            start: 0,
            filled: 0,
        }
    }

    pub fn put(&mut self, address: u64, bytes: &[u8], each: &mut impl Units) -> TraceResult<()> {
        if bytes.is_empty() {
            return Ok(());
        }
        if address - self.start >= self.size {
            self.finish(each)?;
            self.start = address - address % self.size;
        }
        self.fill_to(address - self.start);
        self.bytes.extend_from_slice(bytes);
        self.send(each)
    }

    /// Fills and sends a unit that was begun.
    pub fn finish(&mut self, each: &mut impl Units) -> TraceResult<()> {
        self.fill_to((self.bytes.len() as u64).next_multiple_of(self.size));
        self.send(each)
    }

    fn fill_to(&mut self, size: u64) {
        self.filled += size - self.bytes.len() as u64;
        self.bytes.resize(size as usize, ERASED);
    }

    fn send(&mut self, each: &mut impl Units) -> TraceResult<()> {
        let whole = self.bytes.len() - self.bytes.len() % self.size as usize;
        if whole > 0 {
            each(self.start, &mut self.bytes[..whole])?;
            self.bytes.drain(..whole);
            self.start += whole as u64;
        }
        Ok(())
    }
}
