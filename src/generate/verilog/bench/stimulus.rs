//! What a bench does: a trace's beats, or seeded ones that are the same in every run.

use fastrand::Rng;

use super::Circuit;
use super::pins::Pins;
use super::traffic::Traffic;
use crate::code::low_mask;
use crate::error::Result;
use crate::scheme::{Layout, Scheme};

/// The bench first counts through this many values, then draws twice as many transactions.
const SWEEP: u64 = 256;

/// What the bench does next.
#[derive(Clone)]
pub(super) struct Transaction {
    pub rst: bool,
    /// Without this, the beat is on the pins but must be ignored.
    pub valid: bool,
    pub data: Pins,
    /// A bit for each lane of a port.
    pub enables: Pins,
    pub is_read: bool,
    /// The wires that are damaged on their way.
    pub flips: Pins,
    /// A port restarts before the beat, and a stream after it.
    pub restart: bool,
    /// The clocks for which a stream's output is not ready.
    pub stalls: u32,
    /// The level at which the wires are parked, after the beat.
    pub park: Option<bool>,
}

/// Carries out a transaction.
type Follow<'a> = &'a mut dyn FnMut(&Transaction) -> Result<()>;

impl Transaction {
    pub(super) fn idle(scheme: &Scheme) -> Self {
        Self {
            rst: false,
            valid: false,
            data: Pins::low(scheme.values()),
            enables: Pins::new(Layout::unchecked(1, scheme.lanes()), |_, _| true),
            is_read: false,
            flips: Pins::low(scheme.words()),
            restart: false,
            stalls: 0,
            park: None,
        }
    }

    /// So many clocks with no beat, in the first of which the wires park if they have a `level`.
    pub(super) fn wait(&mut self, clocks: u32, level: Option<bool>, follow: Follow) -> Result<()> {
        for clock in 0..clocks {
            (self.valid, self.park) = (false, level.filter(|_| clock == 0));
            follow(self)?;
        }
        Ok(())
    }
}

impl Circuit<'_> {
    pub(super) fn replay(
        &self,
        traffic: &Traffic,
        level: Option<bool>,
        follow: Follow,
    ) -> Result<()> {
        let mut step = Transaction::idle(self.scheme);
        for beat in &traffic.beats {
            step.wait(beat.idle_before, level, follow)?;
            step.data = Pins::unpack(self.scheme.values(), &beat.data);
            step.enables.lanes.clone_from(&beat.enables);
            (step.valid, step.is_read, step.park) = (true, beat.is_read, None);
            follow(&step)?;
        }
        // Time for the last beat to pass both ends.
        step.wait(2 * self.latency(), level, follow)
    }

    pub(super) fn stress(&self, follow: Follow) -> Result<()> {
        let (scheme, rng) = (self.scheme, &mut Rng::with_seed(1));
        let mut step = Transaction::idle(scheme);
        step.valid = true;
        for count in 0..SWEEP {
            // Each lane counts up from just below zero.
            step.data = Pins::new(scheme.values(), |lane, bit| {
                count.wrapping_sub((lane + 1).into()) >> bit & 1 == 1
            });
            follow(&step)?;
        }
        for count in 1..=2 * SWEEP {
            // An odd period, longer than any pipeline, so that resets meet both phases.
            (step.rst, step.valid) = (count % 101 == 0, !one_in(4, rng));
            step.data = values(scheme, rng);
            step.is_read ^= one_in(3, rng);
            step.enables.lanes.fill_with(|| (!one_in(3, rng)).into());
            step.restart = one_in(24, rng);
            step.stalls = (0..3).take_while(|_| one_in(3, rng)).count() as u32;
            step.park = (self.set_wires && one_in(6, rng)).then(|| one_in(2, rng));
            step.flips = Pins::new(scheme.words(), |_, _| !step.valid && rng.bool());
            if step.valid && one_in(4, rng) {
                // Two flips can keep a word's weight.
                for _ in 0..rng.u8(1..=2) {
                    let wire = rng.u32(..scheme.bus_wires());
                    let is_wire = |lane, bit| lane * scheme.wires() + bit == wire;
                    step.flips = step.flips.xor(&Pins::new(scheme.words(), is_wire));
                }
            }
            follow(&step)?;
        }
        Ok(())
    }
}

/// True once in `times`, on average.
fn one_in(times: u8, rng: &mut Rng) -> bool {
    rng.u8(..times) == 0
}

/// Random values. Half of them are short, or wide lanes would miss their light words.
fn values(scheme: &Scheme, rng: &mut Rng) -> Pins {
    let value = |_| match rng.bool() {
        true => rng.u64(..),
        false => rng.u64(..) & low_mask(rng.u32(..scheme.bits())),
    };
    let values = Vec::from_iter((0..scheme.lanes()).map(value));
    Pins::new(scheme.values(), |lane, bit| {
        values[lane as usize] >> bit & 1 == 1
    })
}
