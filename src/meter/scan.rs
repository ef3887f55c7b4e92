//! Taking beats a block at a time, for the histogram, the wires' toggles and a caller's totals.

use core::ops::Range;

use super::{Meter, columns};
use crate::kernel::{
    BLOCK_BEATS, Backend, BitToggles, Column, ColumnEdges, Edges, HOSTED, NARROW_BEATS,
    NarrowEdges, as_bytes_mut,
};
use crate::scheme::Layout;

/// The parts of a meter's memory.
struct Scan<'a> {
    layout: Layout,
    backend: Backend,
    levels: &'a mut [u64],
    histogram: &'a mut [u64],
    wire_toggles: &'a mut [u64],
}

impl Meter<'_> {
    /// Adds the first `beats` beats, which must fit their wires, to the histogram and the wires'
    /// toggles. Each block's edges and number of beats go to `tally` instead of the totals.
    pub(crate) fn scan(&mut self, words: &[u8], beats: usize, mut tally: impl FnMut(Edges, usize)) {
        let (layout, wires) = (self.scheme.words(), self.scheme.bus_wires() as usize);
        let Some((levels, rest)) = self.memory.split_at_mut_checked(columns(layout)) else {
            return;
        };
        let Some((histogram, wire_toggles)) = rest.split_at_mut_checked(wires + 1) else {
            return;
        };
        let mut scan = Scan {
            layout,
            backend: self.backend,
            levels,
            histogram,
            wire_toggles,
        };
        if !HOSTED || scan.narrow(words, beats, &mut tally).is_none() {
            scan.by_columns(words, beats, tally);
        }
    }
}

impl Scan<'_> {
    /// Does all the beats, or none.
    fn narrow(
        &mut self,
        words: &[u8],
        beats: usize,
        mut tally: impl FnMut(Edges, usize),
    ) -> Option<()> {
        let size = self.layout.beat_size();
        NarrowEdges::suit(self.backend, size, beats).then_some(())?;
        let mut edges = NarrowEdges::new(self.backend);
        for block in words[..beats * size].chunks(NARROW_BEATS * size) {
            let by_bit = edges.count(block, &mut as_bytes_mut(self.levels)[..size])?;
            add_bytes(self.wire_toggles, self.layout, 0..size, &by_bit);
            edges.add_to_histogram(self.histogram);
            tally(Edges::Narrow(&edges), block.len() / size);
        }
        Some(())
    }

    fn by_columns(&mut self, words: &[u8], beats: usize, mut tally: impl FnMut(Edges, usize)) {
        let (layout, beat_size) = (self.layout, self.layout.beat_size());
        let mut done = 0;
        while done < beats {
            let buffer = words.get(done * beat_size..).unwrap_or_default();
            let beats = (beats - done).min(BLOCK_BEATS);
            let mut edges = ColumnEdges::new(self.backend);
            let is_counted = HOSTED && {
                let previous = &mut as_bytes_mut(self.levels)[..beat_size];
                let credit = |bytes, sums: &_| add_bytes(self.wire_toggles, layout, bytes, sums);
                (edges.add_block(&buffer[..beats * beat_size], previous, credit)).is_some()
            };
            for (index, stored) in self.levels.iter_mut().enumerate().filter(|_| !is_counted) {
                let column = Column {
                    buffer,
                    beats,
                    beat_size,
                    offset: 8 * index,
                };
                let mut previous = u64::from_le(*stored);
                let sums = edges.add(&column, &mut previous);
                *stored = previous.to_le();
                add_column(self.wire_toggles, layout, column.offset, &sums);
            }
            edges.add_to_histogram(beats, self.histogram);
            tally(Edges::Columns(&edges), beats);
            done += beats;
        }
    }
}

/// Credits the bit counts of some `bytes` of a beat to the wires that those bits are.
fn add_bytes(wire_toggles: &mut [u64], layout: Layout, bytes: Range<usize>, sums: &BitToggles) {
    for (index, byte) in bytes.enumerate() {
        for (toggles, sums) in wires_from(wire_toggles, layout, byte).zip(sums) {
            *toggles += u64::from(sums[index]);
        }
    }
}

/// The same for the column at `offset`.
fn add_column(wire_toggles: &mut [u64], layout: Layout, offset: usize, sums: &[u64; 8]) {
    for byte in 0..layout.beat_size().saturating_sub(offset).min(8) {
        for (toggles, sum) in wires_from(wire_toggles, layout, offset + byte).zip(sums) {
            *toggles += sum >> (8 * byte) & 0xff;
        }
    }
}

/// The wires from the lowest of a beat's `byte` on. Bits above a lane's wires never toggle, so it is
/// harmless that they land on the next lane.
#[inline(always)]
fn wires_from(all: &mut [u64], layout: Layout, byte: usize) -> impl Iterator<Item = &mut u64> {
    let lane_size = layout.lane_size();
    let at = match cfg!(target_endian = "big") {
        true => byte ^ (lane_size.min(8) - 1),
        false => byte,
    };
    let first = at / lane_size * layout.bits() as usize + at % lane_size * 8;
    all.get_mut(first..).unwrap_or_default().iter_mut()
}
