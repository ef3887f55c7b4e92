//! Those steps for a block, which is whole lines or else lies within one line.

use crate::codec::blocks::Block;
use crate::codec::enables::Enables;
use crate::kernel::{Lines, OutputBuffer, passes};
use crate::scheme::{BlockScratch, Groups};

impl<E: Enables> Block<'_, E> {
    /// Applies the profile's wiring, if it has one, or undoes it.
    #[inline(never)]
    pub fn wire(&self, values: &mut [u8], undo: bool) {
        if let Some(wiring) = self.coder.wiring(undo) {
            wiring.apply(self.backend, BlockScratch::new().copy(values), values);
        }
    }

    /// Turns words into levels. Where a lane holds several groups, the running XOR of the lanes is right
    /// for the last group of each, and the others follow from that.
    #[inline(never)]
    pub fn add_groups(&self, words: &mut [u8]) {
        self.in_sent_order(words, |groups, lines, words| {
            if groups.width == groups.bits {
                return lines.xor_totals(words);
            }
            passes::change(lines.backend, words, move |word| groups.levels(word, 0));
            let mut totals = BlockScratch::new();
            let totals = totals.copy(words);
            lines.xor_totals(totals);
            let finish = move |alone, total| alone ^ groups.levels(0, alone ^ total);
            passes::combine(lines.backend, words, totals, finish);
        });
    }

    /// Undoes [`Self::add_groups`].
    #[inline(never)]
    pub fn remove_groups(&self, levels: &mut [u8]) {
        self.in_sent_order(levels, |groups, lines, levels| {
            let word = move |levels, before| groups.word(levels, before);
            let mut copy = BlockScratch::new();
            lines.differences(copy.copy(levels), &mut OutputBuffer::new(levels), word);
        });
    }

    /// If there are groups, lends `work` the lanes in the order in which a memory sends them, and the
    /// levels before them as they were before the inversion.
    fn in_sent_order(&self, lanes: &mut [u8], work: impl FnOnce(Groups, Lines, &mut [u8])) {
        let Some(groups @ Groups { distance, swap, .. }) = self.coder.plan.groups() else {
            return;
        };
        let (levels, mut before) = (&*self.state.levels, BlockScratch::new());
        let before = before.filled(distance, 0);
        if !self.state.starts_line() {
            for (before, turn) in before.iter_mut().zip(levels.len() - distance..) {
                *before = levels[turn ^ swap] ^ self.coder.masks.polarity as u8;
            }
        }
        let reorder = |lanes: &mut [u8]| {
            if swap == 1 {
                passes::change(self.backend, lanes, u16::swap_bytes);
            }
        };
        reorder(lanes);
        work(groups, self.lines(before), lanes);
        reorder(lanes);
    }
}
