//! One call to encode or decode, and the choice of a route for it.

use super::direction::{Direction, either};
use super::enables::{AllLanes, Enables};
use super::handle::Handle;
use crate::error::{Cause, Error, ErrorKind, Result};
use crate::kernel::{HOSTED, OutputBuffer};
use crate::scheme::{fitting_beats, lane_at, push_lane};

impl Handle<'_> {
    /// Converts whole beats, and returns their number.
    #[inline(always)]
    pub fn run<K: Direction>(
        &mut self,
        kernels: &K,
        input: &[u8],
        enables: impl Enables,
        mut output: OutputBuffer,
    ) -> Result<usize> {
        if HOSTED
            && enables.has(0)
            && self.one_word(kernels, input, output.starting_at(0)) == Some(true)
        {
            return Ok(1);
        }
        self.run_any(kernels, input, enables, output)
    }

    /// If the call is for one word of a byte lane, converts it and says whether it was good. Starting a
    /// loop would take longer than that work, so here its one turn is inlined.
    #[inline(always)]
    pub fn one_word<K: Direction>(
        &mut self,
        kernels: &K,
        input: &[u8],
        output: OutputBuffer,
    ) -> Option<bool> {
        let sizes = self.sizes.of_one_byte();
        let [from, to] = K::order(sizes.beats());
        (input.len() == from && output.room() >= to && self.is_one_leaf).then_some(())?;
        Some(match self.is_bare_code {
            true => code_one(kernels, input, to, output).is_some(),
            false => self
                .each_beat::<K, true>(sizes, kernels, input, AllLanes, output)
                .is_ok(),
        })
    }

    #[cfg_attr(not(target_os = "none"), inline(never))]
    #[cfg_attr(target_os = "none", inline(always))]
    fn run_any<K: Direction>(
        &mut self,
        kernels: &K,
        input: &[u8],
        enables: impl Enables,
        mut output: OutputBuffer,
    ) -> Result<usize> {
        // The input for one word of a byte lane.
        let [byte, _] = K::order([1, 2]);
        if self.is_bare_code && (HOSTED || input.len() > byte) {
            if let Some(beats) = self.run_code(kernels, input, output.starting_at(0)) {
                return Ok(beats);
            }
        } else if self.fits_registers
            && enables.bytes().is_none()
            && (!HOSTED || input.len() <= 32 * byte)
            && self
                .run_in_registers(kernels, input, output.starting_at(0))
                .is_some()
        {
            return Ok(input.len() / byte);
        }
        let ([from, to], lanes) = (K::order(self.sizes.beats()), usize::from(self.sizes.lanes));
        let beats = fitting_beats(input, from, &output, to)?;
        let done = match HOSTED
            && self
                .least_block
                .is_some_and(|least| beats >= least.get().into())
        {
            true => self.run_blocks(kernels, beats, input, enables, output.starting_at(0)),
            false => 0,
        };
        if done < beats {
            let input = input.get(done * from..).unwrap_or_default();
            let enables = enables.part(done * lanes, (beats - done) * lanes);
            if let Err((beat, lane)) =
                self.run_words(kernels, input, enables, output.starting_at(done * to))
            {
                return Err(self.refusal::<K>(done + beat, lane as u32));
            }
        }
        Ok(beats)
    }

    #[inline(always)]
    fn refusal<K: Direction>(&self, beat: usize, lane: u32) -> Error {
        let (kind, bits) = (ErrorKind::Value, self.scheme.plan.bits);
        Error::from(match K::DECODES {
            false => Cause::WideLane {
                kind,
                beat,
                lane,
                bits,
            },
            true => Cause::RefusedWord { beat, lane },
        })
    }

    /// Gives a whole call to the kernels of a plan that is one code, if nothing is wrong with it.
    #[inline(always)]
    fn run_code<K: Direction>(
        &self,
        kernels: &K,
        input: &[u8],
        mut output: OutputBuffer,
    ) -> Option<usize> {
        let [from, to] = K::order(self.sizes.beats());
        if HOSTED && input.len() == from && self.sizes.lanes == 1 && self.sizes.word <= 8 {
            return (output.room() >= to).then(|| code_one(kernels, input, to, output))?;
        }
        let beats = fitting_beats(input, from, &output, to).ok()?;
        let out = &mut output;
        either!(
            kernels,
            out,
            kernels.run(input, &[], out),
            kernels.run(input, &[], out)
        );
        (output.filled().len() == beats * to).then_some(beats)
    }
}

/// What a code alone makes of one lane of up to 64 wires, as `size` bytes.
#[inline(always)]
fn code_one(
    kernels: &impl Direction,
    input: &[u8],
    size: usize,
    mut output: OutputBuffer,
) -> Option<usize> {
    let lane = lane_at(input, 0, input.len() as u8);
    let result = either!(
        kernels,
        lane,
        kernels.word(lane, false).map(|[word]| word),
        kernels.value([lane], false)
    );
    push_lane(&mut output, size as u8, result?);
    Some(1)
}

/// An encoder or a decoder, as the C layer calls it.
#[cfg(feature = "ffi")]
pub(crate) trait Converter {
    const DECODES: bool;
    /// [`Handle::run`] with every lane in use.
    fn run(&mut self, input: &[u8], output: OutputBuffer) -> Result<usize>;
    /// [`Handle::one_word`].
    fn one_word(&mut self, input: &[u8], output: OutputBuffer) -> Option<bool>;
}

#[cfg(feature = "ffi")]
macro_rules! converter {
    ($type:ident, decodes: $decodes:literal) => {
        impl super::Converter for $type<'_> {
            const DECODES: bool = $decodes;

            #[inline(always)]
            fn run(&mut self, input: &[u8], output: OutputBuffer) -> Result<usize> {
                self.handle.run(&self.kernels, input, AllLanes, output)
            }

            #[inline(always)]
            fn one_word(&mut self, input: &[u8], output: OutputBuffer) -> Option<bool> {
                self.handle.one_word(&self.kernels, input, output)
            }
        }
    };
}
#[cfg(feature = "ffi")]
pub(super) use converter;
