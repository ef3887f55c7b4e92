//! A beat of `stored`. The lanes' phases, which it has no use for, are its room for one beat.

use crate::codec::state::State;
use crate::codec::words::Beat;
use crate::kernel::{Ranker, Unranker};
use crate::scheme::{Groups, LaneCoder};

impl<E> Beat<'_, '_, E> {
    #[inline(always)]
    pub fn encode_stored(mut self, kernels: &Unranker) -> Result<(), usize> {
        self.check_fit()?;
        let (coder, state, words) = (self.coder, self.state, self.output.zeros(self.input.len()));
        for (lane, &value) in self.input.iter().enumerate() {
            let previous = state.previous_value::<u32>();
            state.push_value::<u32>(value.into());
            if let Some(room) = state.phases.get_mut(lane) {
                *room = (coder.plan.map).apply(value.into(), previous, coder.masks.value) as u8;
            }
        }
        for (lane, word) in words.iter_mut().enumerate() {
            let value = wired(coder, state.phases, lane, false);
            *word = coder.stored_word(value, lane, kernels).unwrap_or(0);
        }
        cross_groups(coder, state, words, false);
        Ok(())
    }

    #[inline(always)]
    pub fn decode_stored(mut self, kernels: &Ranker) -> Result<(), usize> {
        self.check_fit()?;
        self.output.append(self.input);
        let (coder, state, values) = (self.coder, self.state, self.output.filled_mut());
        cross_groups(coder, state, values, true);
        for (lane, (room, &word)) in state.phases.iter_mut().zip(&*values).enumerate() {
            *room = coder.stored_value(word, lane, kernels).unwrap_or(0);
        }
        for (lane, value) in values.iter_mut().enumerate() {
            let mapped = wired(coder, state.phases, lane, true).into();
            *value = coder.unmap(mapped, state.previous_value::<u32>()) as u8;
            state.push_value::<u32>((*value).into());
        }
        Ok(())
    }

    /// All that either direction refuses is a one above a lane's bits.
    #[inline(always)]
    fn check_fit(&self) -> Result<(), usize> {
        let is_wide = |&lane: &u8| u32::from(lane) > self.coder.masks.value;
        self.input.iter().position(is_wide).map_or(Ok(()), Err)
    }
}

/// One lane of a beat, after any wiring or its inverse.
#[inline(always)]
fn wired(coder: &LaneCoder<u32>, beat: &[u8], lane: usize, undo: bool) -> u8 {
    match coder.wiring(undo) {
        Some(wiring) => wiring.lane(beat, lane),
        None => beat.get(lane).copied().unwrap_or(0),
    }
}

/// Turns a beat's words into its levels, or back. A line that starts from complemented levels stays
/// complemented, so the inversion is a step of its own only where there are no groups.
#[inline(always)]
fn cross_groups(coder: &LaneCoder<u32>, state: &mut State, beat: &mut [u8], undo: bool) {
    let polarity = coder.masks.polarity as u8;
    let Some(groups @ Groups { distance, swap, .. }) = coder.plan.groups() else {
        for lane in beat {
            *lane ^= polarity;
        }
        return;
    };
    // With groups, the number of lanes is a power of two.
    let last = beat.len().wrapping_sub(1);
    for turn in 0..beat.len() {
        let before = match state.starts_line() && turn < distance {
            true => Some(polarity),
            false => state
                .levels
                .get((turn.wrapping_sub(distance) & last) ^ swap)
                .copied(),
        };
        if let Some(before) = before
            && let Some(lane) = beat.get_mut(turn ^ swap)
            && let Some(levels) = state.levels.get_mut(turn ^ swap)
        {
            (*lane, *levels) = match undo {
                true => (groups.word(*lane, before), *lane),
                false => [groups.levels(*lane, before); 2].into(),
            };
        }
    }
}
