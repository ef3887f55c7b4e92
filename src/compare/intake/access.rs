//! Taking accesses to memory, each by the shortest way that fits it.

use super::conventions::BitOrder;
use super::request::Request;
use super::schedule::Schedule;
use super::transfer::{Transfer, carries_bytes, divide};
use crate::compare::Comparison;
use crate::error::{Cause, Result};

impl Comparison {
    /// Says which part of a transfer's byte goes first on a bus of 1, 2 or 4 bits. Call it before
    /// the first beat or recording.
    pub fn set_bit_order(&mut self, order: BitOrder) -> Result<()> {
        self.check_unrecorded()?;
        self.bit_order = order;
        (self.trials.gather()?.iter_mut()).for_each(|trial| trial.set_bit_order(order));
        Ok(())
    }

    /// Makes each transfer last at least its beats over the bus's rate, and the next one wait for
    /// it. One that comes out of time order keeps its time. Without this, the times are taken as
    /// given. Call it before the first beat or recording.
    pub fn keep_to_rate(&mut self) -> Result<()> {
        if self.beats > 0 || self.files.recording.is_some() {
            let rule = "keeping to the rate must start before the first beat or recording";
            return Err(Cause::Argument(rule).into());
        }
        self.schedule = Schedule::at_rate(self.bus.rate());
        Ok(())
    }

    /// Adds the beats of an access, and returns their number. The byte at address `a` travels on
    /// byte lane `a` modulo the bus's width in bytes, which must be whole; or, on a bus of 1, 2 or
    /// 4 bits, in several beats.
    #[inline(always)]
    pub fn transfer(&mut self, transfer: &Transfer) -> Result<usize> {
        match self.transfer_quickly(transfer) {
            Some(()) => Ok(1),
            None => self.queue_transfer(&{ *transfer }),
        }
    }

    /// The short way, for an access of one beat that goes in the same accounts as the beat before.
    #[inline(always)]
    pub(crate) fn transfer_quickly(&mut self, transfer: &Transfer) -> Option<()> {
        let (direction, picoseconds) = (
            Some(transfer.direction),
            self.schedule.place(transfer).picoseconds,
        );
        let size = self.pending.beat_size();
        self.pending.is_open(direction, picoseconds).then_some(())?;
        let (number, used) = transfer.as_one_beat(size)?;
        if let Some(lines) = &mut self.address {
            let address = transfer.address >> (size.trailing_zeros() % u64::BITS);
            (lines.comparison).extend_address(direction, picoseconds, address)?;
        }
        self.schedule.occupy(transfer, 1);
        self.extend_span(direction, picoseconds, number, used);
        Some(())
    }

    #[inline(never)]
    fn queue_transfer(&mut self, given: &Transfer) -> Result<usize> {
        let transfer = &self.schedule.place(given);
        if self.pending.keeps_requests() && !given.data.is_empty() {
            self.request(Request::of(given))?;
        }
        let size = self.pending.beat_size();
        let (address, start) = divide(transfer.address, size);
        let (whole, spare) = divide(transfer.data.len() as u64, size);
        let (pace, direction, mut beats) =
            (transfer.pace(), Some(transfer.direction), whole as usize);
        if start == 0 && spare == 0 && transfer.is_plain() && self.width.is_multiple_of(8) {
            let per = self.address.as_ref().map(|lines| lines.per);
            for beat in (0..beats).take_while(|&beat| per.is_some_and(|per| per.sends(beat))) {
                self.push_address(
                    direction,
                    pace.after(beat).now,
                    address.wrapping_add(beat as u64),
                )?;
            }
            self.queue_whole(direction, pace, transfer.data, beats)?;
        } else {
            beats = self.queue_slices(transfer)?;
        }
        if beats > 0 {
            self.timeline.note(pace.now, pace.after(beats - 1).now);
            self.schedule.occupy(given, beats);
            self.schedule.add_command(given, &self.bus, self.width);
            if self.files.any() {
                self.files.write_transfer(given);
            } else if matches!(self.width, 8 | 16 | 32 | 64) {
                self.open_span();
            }
        }
        Ok(beats)
    }

    /// Queues an access beat by beat.
    #[inline(never)]
    fn queue_slices(&mut self, transfer: &Transfer) -> Result<usize> {
        if !carries_bytes(self.width) {
            let rule = "transfers need a bus whose width is 1, 2, 4 or a multiple of 8";
            return Err(Cause::Argument(rule).into());
        }
        let per = self.address.as_ref().map(|lines| lines.per);
        transfer.cut(self.width, self.bit_order, |slice| {
            let picoseconds = transfer.pace().after(slice.index).now;
            if per.is_some_and(|per| per.sends(slice.index)) {
                self.push_address(Some(transfer.direction), picoseconds, slice.address)?;
            }
            self.queue(transfer.direction, picoseconds, slice.data, slice.used)
        })
    }
}
