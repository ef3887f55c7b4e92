//! The steps of `words` for one byte lane whose whole state fits in registers. With the state in
//! memory, firmware would take half as long again.
//!
//! A call is done whole or not at all, and whatever is wrong with it is left to `words` to report.
//! Firmware has no register to spare for a phase, so its lanes here have none.

use super::direction::{Direction, either};
use super::handle::Handle;
use super::state::Sizes;
use crate::kernel::{HOSTED, OutputBuffer, Ranker, Unranker};
use crate::scheme::{LaneCoder, Past};

impl Handle<'_> {
    #[inline(always)]
    pub fn run_in_registers<K: Direction>(
        &mut self,
        kernels: &K,
        input: &[u8],
        output: OutputBuffer,
    ) -> Option<()> {
        kernels.backend().run_scalar(
            #[inline(always)]
            move || {
                // If the map keeps no value, the byte for one is spare.
                let (coder, state) = self.parts(Sizes {
                    history: 1,
                    ..self.sizes.of_one_byte()
                })?;
                state.in_registers(
                    #[inline(always)]
                    |past| {
                        either!(
                            kernels,
                            (past, output),
                            encode(kernels, &coder, past, input, output),
                            decode(kernels, &coder, past, input, output)
                        )
                    },
                )
            },
        )
    }
}

#[inline(always)]
fn encode(
    kernels: &Unranker,
    coder: &LaneCoder<u32>,
    past: &mut Past<u32>,
    values: &[u8],
    mut words: OutputBuffer,
) -> Option<()> {
    if coder.masks.bits < 8 {
        for &value in values {
            (u32::from(value) <= coder.masks.value).then_some(())?;
        }
    }
    words.convert(
        values,
        #[inline(always)]
        |value: u8| {
            let value = u32::from(value);
            past.levels = coder.encode::<HOSTED>(value, past, Some(kernels))?;
            (past.value, past.is_odd) = (value, HOSTED && !past.is_odd);
            Some(past.levels as u16)
        },
    )
}

#[inline(always)]
fn decode(
    kernels: &Ranker,
    coder: &LaneCoder<u32>,
    past: &mut Past<u32>,
    words: &[u8],
    mut values: OutputBuffer,
) -> Option<()> {
    values.convert(
        words,
        #[inline(always)]
        |word: u16| {
            let mapped = coder.mapped::<HOSTED>(word.into(), past, Some(kernels))?;
            (past.value, past.levels) = (coder.unmap(mapped, past.value), word.into());
            past.is_odd = HOSTED && !past.is_odd;
            Some(past.value as u8)
        },
    )
}
