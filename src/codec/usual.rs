//! The plans that most byte lanes have. In a short call each gets code of its own, in which no word asks
//! which steps to take.

use crate::scheme::{Flag, LaneCoder, Map, Past, Plan, Rule};

/// All but the last are codes whose words are listed, with that map.
#[derive(Clone, Copy)]
pub(super) enum Usual {
    Unmapped,
    Xor,
    Delta,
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
        match (&plan.rule, plan.map) {
            _ if has_profile || plan.parity => None,
            (Rule::Code(_) | Rule::TwoCodes(_), Map::None) => Some(Self::Unmapped),
            (Rule::Code(_) | Rule::TwoCodes(_), Map::Xor) => Some(Self::Xor),
            (Rule::Code(_) | Rule::TwoCodes(_), Map::Delta) => Some(Self::Delta),
            (Rule::Flag(Flag::FewerToggles), Map::None) => Some(Self::BusInvert),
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
            ($map:expr, $rule:expr, $listed:expr) => {{
                let plan = Plan {
                    map: $map,
                    rule: $rule,
                    parity: false,
                    ..*coder.plan
                };
                let coder = LaneCoder {
                    plan: &plan,
                    profile: None,
                    masks: &{ *coder.masks },
                };
                work(&KnownCoder {
                    coder,
                    listed: $listed,
                })
            }};
        }
        match self {
            Self::Unmapped => known!(Map::None, Rule::Plain, Some(listed()?)),
            Self::Xor => known!(Map::Xor, Rule::Plain, Some(listed()?)),
            Self::Delta => known!(Map::Delta, Rule::Plain, Some(listed()?)),
            Self::BusInvert => known!(Map::None, Rule::Flag(Flag::FewerToggles), None),
        }
    }
}

impl<L: Fn(u32, bool) -> Option<u32>> KnownCoder<'_, L> {
    /// The word for a value, or if `DECODES` the value for a word.
    #[inline(always)]
    pub fn step<const DECODES: bool>(&self, input: u32, past: &Past<u32>) -> Option<u32> {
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
        [state[0], state[1]] = (levels as u16).to_ne_bytes();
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
