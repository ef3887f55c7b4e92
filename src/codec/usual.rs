//! The plans that most byte lanes have. In a short call each gets code of its own, in which no word asks
//! which steps to take.

use crate::kernel::{Cell, cells_mut};
use crate::scheme::{Flag, LaneCoder, LaneShape, Map, Masks, Past, Plan, Rule};

const FLAGGED_BYTE: LaneShape = LaneShape {
    bits: 8,
    wires: 9,
    parity: false,
    transition: false,
};

/// All but the last are codes whose words are listed. A word is the wires' levels, from one code or two in
/// turn, or it is the wires that toggle, from one code.
#[derive(Clone, Copy)]
pub(super) enum Usual {
    Levels,
    XorLevels,
    DeltaLevels,
    Toggles,
    XorToggles,
    DeltaToggles,
    BusInvert,
}

/// A [`LaneCoder`] for a plan that the compiler knows.
pub(super) struct KnownCoder<'a, L> {
    coder: LaneCoder<'a, u32>,
    /// Does the rule, given the lane's phase, unless the coder does.
    listed: Option<L>,
}

impl Usual {
    pub fn of(plan: &Plan, has_profile: bool) -> Option<Self> {
        let [levels, toggles] = match plan.map {
            Map::None => [Self::Levels, Self::Toggles],
            Map::Xor => [Self::XorLevels, Self::XorToggles],
            Map::Delta => [Self::DeltaLevels, Self::DeltaToggles],
            Map::Zigzag => return None,
        };
        match &plan.rule {
            _ if has_profile || plan.parity => None,
            Rule::Code(_) | Rule::TwoCodes(_) if !plan.transition => Some(levels),
            Rule::Code(_) => Some(toggles),
            Rule::Flag(Flag::FewerToggles) if plan.map == Map::None && !plan.complements() => {
                (plan.shape() == FLAGGED_BYTE).then_some(Self::BusInvert)
            }
            _ => None,
        }
    }

    /// Runs `work`, which must be `#[inline(always)]`. `None` if a code's words are not `listed`.
    #[inline(always)]
    pub fn run<L, R>(
        self,
        coder: &LaneCoder<u32>,
        listed: impl FnOnce() -> Option<L>,
        work: impl FnOnce(&KnownCoder<L>) -> Option<R>,
    ) -> Option<R> {
        macro_rules! known {
            ($map:expr, $rule:expr, $transition:expr, $masks:expr, $listed:expr) => {{
                let plan = Plan {
                    map: $map,
                    rule: $rule,
                    transition: $transition,
                    parity: false,
                    ..*coder.plan
                };
                let coder = LaneCoder {
                    plan: &plan,
                    profile: None,
                    masks: &$masks,
                };
                work(&KnownCoder {
                    coder,
                    listed: $listed,
                })
            }};
        }
        macro_rules! code {
            ($map:ident, $transition:literal) => {{
                // No list has a word with a one beyond the lane's wires, so that needs no check of its own.
                let masks = Masks {
                    word: u32::MAX,
                    wires: u32::MAX,
                    polarity: if $transition { 0 } else { coder.masks.polarity },
                    ..*coder.masks
                };
                known!(Map::$map, Rule::Plain, $transition, masks, Some(listed()?))
            }};
        }
        match self {
            Self::Levels => code!(None, false),
            Self::XorLevels => code!(Xor, false),
            Self::DeltaLevels => code!(Delta, false),
            Self::Toggles => code!(None, true),
            Self::XorToggles => code!(Xor, true),
            Self::DeltaToggles => code!(Delta, true),
            Self::BusInvert => {
                let (rule, masks) = (
                    Rule::Flag(Flag::FewerToggles),
                    Masks::of(FLAGGED_BYTE, false),
                );
                known!(Map::None, rule, false, masks, None)
            }
        }
    }
}

impl<L: Fn(u32, bool) -> Option<u32>> KnownCoder<'_, L> {
    /// The word for a value, or if `DECODES` the value for a word.
    #[inline(always)]
    pub fn step<const DECODES: bool>(&self, input: u32, past: &Past<u32>) -> Option<u32> {
        // Only one code has toggles for words, so the phase is of no account.
        let past = &Past {
            is_odd: past.is_odd && !self.coder.plan.transition,
            ..*past
        };
        match &self.listed {
            Some(listed) => listed_step::<DECODES>(&self.coder, input, past, listed),
            None if DECODES => self.coder.decode(input, past, None),
            None => self.coder.encode(input, past, None),
        }
    }

    /// The whole of a call for one lane whose word is two bytes. `state` starts with its levels, and then
    /// has its previous value if the map remembers, and its phase. If it needs no phase, that byte is spare.
    #[inline(always)]
    pub fn one_word<const DECODES: bool>(&self, state: &mut [u8; 4], input: u32) -> Option<u32> {
        let phase = 2 + usize::from(self.coder.plan.map.remembers());
        let past = Past {
            lane: 0,
            value: state[2].into(),
            levels: u16::from_ne_bytes([state[0], state[1]]).into(),
            is_odd: state[phase] != 0,
        };
        let output = self.step::<DECODES>(input, &past)?;
        let [value, levels] = if DECODES {
            [output, input]
        } else {
            [input, output]
        };
        // In one store, from which the next call's load can take it without waiting.
        cells_mut(state)[0] = Cell(levels as u16);
        state[2] = value as u8;
        state[phase] = u8::from(!past.is_odd);
        Some(output)
    }
}

/// A step of any plan, for which `listed` does the rule.
#[inline(always)]
pub(super) fn listed_step<const DECODES: bool>(
    coder: &LaneCoder<u32>,
    input: u32,
    past: &Past<u32>,
    listed: &impl Fn(u32, bool) -> Option<u32>,
) -> Option<u32> {
    match DECODES {
        true => coder.decode_with(
            input,
            past,
            #[inline(always)]
            |word| listed(word, past.is_odd),
        ),
        false => coder.encode_with(
            input,
            past,
            #[inline(always)]
            |value| listed(value, past.is_odd),
        ),
    }
}
