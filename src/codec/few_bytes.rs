//! A short way for the calls of simulators and test benches: a few values of at most 8 bits, on at most
//! 16 wires each. For so few, a block spends most of its time in starting each step.
//!
//! It does a call whole or not at all, and leaves whatever is wrong to the general way to report.

use super::state::State;
use super::usual::{Usual, listed_step};
use crate::kernel::{Cell, Int, OutputBuffer, cells, cells_mut};
use crate::scheme::{LaneCoder, Past, Plan, Rule};

const MOST_LANES: usize = 16;

/// The most words of a call for which this way is quicker than a block, or 0 if it does not suit.
pub(super) fn most_words(plan: &Plan, usual: Option<Usual>) -> u8 {
    let is_narrow = plan.bits <= 8 && plan.wires <= 16 && plan.lanes as usize <= MOST_LANES;
    match plan.rule {
        _ if !is_narrow || plan.stride != plan.lanes || plan.restart.is_some() => 0,
        _ if matches!(usual, Some(Usual::BusInvert)) => 24,
        // Their blocks have no kernel to start.
        Rule::Plain | Rule::Gray | Rule::Flag(_) => 8,
        Rule::Code(_) | Rule::TwoCodes(_) | Rule::Compact(_) => 32,
    }
}

/// Returns the number of beats. `listed` is a quicker way to do the plan's rule. `step` is given a
/// value, or if `DECODES` a word, and gives the other by the plan's own rule.
#[inline(always)]
pub(super) fn run<const DECODES: bool>(
    (coder, usual, state): (LaneCoder<u32>, Option<Usual>, State),
    input: &[u8],
    output: &mut OutputBuffer,
    listed: Option<impl Fn(u32, bool) -> Option<u32>>,
    step: impl Fn(&LaneCoder<u32>, u32, &Past<u32>) -> Option<u32>,
) -> Option<usize> {
    let call = (state, input, output);
    if let Some(usual) = usual.filter(|usual| listed.is_some() || matches!(usual, Usual::BusInvert))
    {
        return usual.run(
            &coder,
            || listed,
            #[inline(always)]
            |coder| {
                with_usual_lanes::<DECODES>(
                    call,
                    #[inline(always)]
                    |input, past| coder.step::<DECODES>(input, past),
                )
            },
        );
    }
    with_any_lanes::<DECODES>(
        call,
        #[inline(always)]
        |input, past| match &listed {
            Some(listed) => listed_step::<DECODES>(&coder, input, past, listed),
            None => step(&coder, input, past),
        },
    )
}

type Call<'a, 'b> = (State<'a>, &'a [u8], &'a mut OutputBuffer<'b>);

/// If the compiler knows the number of lanes, their past stays in registers.
#[inline(always)]
fn with_usual_lanes<const DECODES: bool>(
    call: Call,
    step: impl Fn(u32, &Past<u32>) -> Option<u32>,
) -> Option<usize> {
    match (call.0.word_size, call.0.levels.len()) {
        (2, 4) => in_lanes::<u16, 2, DECODES>(call, step),
        (2, 8) => in_lanes::<u16, 4, DECODES>(call, step),
        _ => with_any_lanes::<DECODES>(call, step),
    }
}

#[inline(always)]
fn with_any_lanes<const DECODES: bool>(
    call: Call,
    step: impl Fn(u32, &Past<u32>) -> Option<u32>,
) -> Option<usize> {
    match (call.0.word_size, call.0.levels.len()) {
        (2, 2) => in_lanes::<u16, 1, DECODES>(call, step),
        (2, _) => in_lanes::<u16, MOST_LANES, DECODES>(call, step),
        _ => in_lanes::<u8, MOST_LANES, DECODES>(call, step),
    }
}

/// A [`Past`] in as few bytes as these lanes need, since all [`MOST_LANES`] of them are cleared.
#[derive(Clone, Copy, Default)]
#[repr(align(4))]
struct Lane {
    levels: u16,
    value: u8,
    phase: u8,
}

/// There are `N` lanes, or up to [`MOST_LANES`] if `N` is that. A word is a `W`.
#[inline(always)]
fn in_lanes<W: Int, const N: usize, const DECODES: bool>(
    (state, input, output): Call,
    step: impl Fn(u32, &Past<u32>) -> Option<u32>,
) -> Option<usize> {
    let (levels, mut lanes) = (cells_mut::<W>(state.levels), [Lane::default(); N]);
    let count = if N == MOST_LANES { levels.len() } else { N };
    let (levels, lanes) = (levels.get_mut(..count)?, lanes.get_mut(..count)?);
    for (number, (lane, levels)) in lanes.iter_mut().zip(&*levels).enumerate() {
        *lane = Lane {
            levels: Int::to_u64(levels.0) as u16,
            value: state.history.get(number).copied().unwrap_or(0),
            phase: state.phases.get(number).copied().unwrap_or(0),
        };
    }

    let beats = if DECODES {
        input.len().is_multiple_of(size_of::<W>()).then_some(())?;
        output.convert_beats(
            cells::<W>(input),
            count,
            #[inline(always)]
            |at, word| {
                lanes[at]
                    .take::<true>(at, word.to_u64() as u32, &step)
                    .map(|value| value as u8)
            },
        )?
    } else {
        output.convert_beats(
            cells::<u8>(input),
            count,
            #[inline(always)]
            |at, value| {
                lanes[at]
                    .take::<false>(at, value.into(), &step)
                    .map(|word| W::low(word.into()))
            },
        )?
    };

    for (number, (lane, levels)) in lanes.iter().zip(levels).enumerate() {
        *levels = Cell(W::low(lane.levels.into()));
        if let Some(value) = state.history.get_mut(number) {
            *value = lane.value;
        }
        if let Some(phase) = state.phases.get_mut(number) {
            *phase = lane.phase;
        }
    }
    Some(beats)
}

impl Lane {
    #[inline(always)]
    fn take<const DECODES: bool>(
        &mut self,
        number: usize,
        input: u32,
        step: &impl Fn(u32, &Past<u32>) -> Option<u32>,
    ) -> Option<u32> {
        let past = Past {
            lane: number,
            value: self.value.into(),
            levels: self.levels.into(),
            is_odd: self.phase != 0,
        };
        let output = step(input, &past)?;
        let [value, levels] = if DECODES {
            [output, input]
        } else {
            [input, output]
        };
        (self.value, self.levels) = (value as u8, levels as u16);
        self.phase ^= 1;
        Some(output)
    }
}
