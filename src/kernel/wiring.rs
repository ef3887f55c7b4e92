//! Moving bits between the lanes of a beat.

use super::backend::Backend;
use super::bytes::Scratch;
use super::simd;

/// The most lanes of a beat.
const MAX_LANES: usize = 256;

/// A permutation of a beat's bits. Each lane lies in a byte.
#[derive(Clone, Copy)]
pub(crate) struct Wiring<'a> {
    /// Of a lane: 4 or 8.
    pub bits: u32,
    /// For each bit of the beat, the little-endian number of the bit that takes its place.
    pub sources: &'a [[u8; 2]],
}

impl Wiring<'_> {
    #[inline(always)]
    pub(super) fn lanes(self) -> usize {
        self.sources.len() >> self.shift()
    }

    #[inline(always)]
    fn shift(self) -> u32 {
        2 + self.bits / 8 % 2
    }

    /// For each bit of a lane, from the lowest, the lane and the bit that it comes from.
    #[inline(always)]
    pub fn of_lane(self, lane: usize) -> impl DoubleEndedIterator<Item = (usize, u32)> {
        let shift = self.shift();
        let sources = self.sources.get(lane << shift..(lane + 1) << shift);
        sources.unwrap_or_default().iter().map(move |&source| {
            let source = u32::from(u16::from_le_bytes(source));
            ((source >> shift) as usize, source & ((1 << shift) - 1))
        })
    }

    /// One lane of what a beat becomes.
    #[inline(always)]
    pub fn lane(self, beat: &[u8], lane: usize) -> u8 {
        let (shift, mut levels) = (self.shift(), 0);
        for bit in 0..1 << shift {
            if let Some(&source) = self.sources.get(lane << shift | bit)
                && let source = usize::from(u16::from_le_bytes(source))
                && let Some(byte) = beat.get(source >> shift)
            {
                levels |= (byte >> (source % (1 << shift)) & 1) << bit;
            }
        }
        levels
    }

    /// Fills `output` with what the beats of `input`, which is as long, become.
    pub fn apply(self, backend: Backend, input: &[u8], output: &mut [u8]) {
        let (done, lanes) = (simd::wire(backend, self, input, output), self.lanes());
        // A lane of eight beats fills an integer, in which one shift moves a bit of them all.
        let mut columns = Scratch::<u64, MAX_LANES>::new();
        let columns = columns.filled(lanes, 0);
        let outputs = output[done..].chunks_mut(8 * lanes);
        for (input, output) in input[done..].chunks(8 * lanes).zip(outputs) {
            for (lane, column) in columns.iter_mut().enumerate() {
                let byte = |beat| input.get(beat * lanes + lane).copied().unwrap_or(0);
                *column = u64::from_le_bytes(core::array::from_fn(byte));
            }
            for lane in 0..lanes {
                let levels =
                    |(lane, bit): (usize, u32)| columns[lane] >> bit & u64::from_ne_bytes([1; 8]);
                let column = self
                    .of_lane(lane)
                    .rfold(0, |high, source| high << 1 | levels(source));
                for (beat, byte) in column.to_le_bytes().into_iter().enumerate() {
                    if let Some(place) = output.get_mut(beat * lanes + lane) {
                        *place = byte;
                    }
                }
            }
        }
    }
}
