//! What a lane makes of each change, and which of that its circuit looks up.

use super::diagram::Diagram;
use crate::code::{Word, low_mask};
use crate::error::Result;
use crate::heap;
use crate::scheme::{MAX_PROFILE_BITS, Plan, Profile, Rule};

/// A change, and whether its beat is odd.
pub(super) type Key = (u64, bool);

/// The bits of a lane whose table can be loaded.
pub(crate) const LOADABLE_BITS: u32 = 4;

/// What a codec makes of its profile.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tables {
    /// It has none.
    None,
    Fixed,
    /// Fixed, behind a wiring.
    Wired,
    Loadable,
}

impl Tables {
    /// Those that cannot be loaded stay fixed, although the ends ask for `loadable` ones.
    pub(crate) fn of(profile: Option<&Profile>, loadable: bool) -> Self {
        match profile {
            None => Self::None,
            Some(profile) if profile.has_wiring() => Self::Wired,
            Some(profile) if loadable && profile.bits() == LOADABLE_BITS => Self::Loadable,
            Some(_) => Self::Fixed,
        }
    }

    pub(super) fn exist(self) -> bool {
        self != Self::None
    }

    /// Whether the default circuit looks the rule up, together with the zigzag and the profile. Up to
    /// 6 bits, a code's table maps to about as few LUTs as its logic, or fewer.
    pub(crate) fn hold_rule(self, plan: &Plan) -> bool {
        match self {
            Self::None => has_code(plan) && plan.bits <= 6,
            Self::Fixed | Self::Wired => !matches!(plan.rule, Rule::Flag(_)),
            Self::Loadable => plan.rule_wires() == plan.bits && !plan.rule.alternates(),
        }
    }
}

/// Whether the rule is a list of words, which can be looked up or computed.
pub(crate) fn has_code(plan: &Plan) -> bool {
    match plan.rule {
        Rule::Code(_) | Rule::TwoCodes(_) | Rule::Compact(_) => true,
        Rule::Plain | Rule::Gray | Rule::Flag(_) => false,
    }
}

/// The number that the rule takes for a change, and its word from all-low wires.
pub(crate) fn look_up(plan: &Plan, permutation: Option<&[u8]>, (change, odd): Key) -> (u64, Word) {
    let mapped = plan.map.apply(change, 0, low_mask(plan.bits));
    let number = permutation.map_or(mapped, |table| table[mapped as usize].into());
    (number, plan.word(number, Word::default(), odd))
}

pub(super) struct Listing {
    /// What [`look_up`] gives for every change if they are few, on even beats and then on odd ones
    /// if those differ.
    pub rows: Vec<(u64, Word)>,
    /// The encoder's table and the decoder's, if the circuits have them.
    pub tables: Option<[Diagram; 2]>,
}

impl Listing {
    pub(super) fn new(plan: &Plan, permutation: Option<&[u8]>) -> Result<Self> {
        let count = match plan.bits {
            ..=MAX_PROFILE_BITS => 1 << (plan.bits + u32::from(plan.rule.alternates())),
            _ => 0usize,
        };
        let key = |row: usize| (row as u64 & low_mask(plan.bits), row >> plan.bits == 1);
        let rows = heap::collect((0..count).map(|row| look_up(plan, permutation, key(row))))?;
        let holds_rule = permutation
            .map_or(Tables::None, |_| Tables::Fixed)
            .hold_rule(plan);
        if !holds_rule && permutation.is_none() {
            return Ok(Self { rows, tables: None });
        }
        // Words of more than 63 wires are folded, and their figures are marked as rough.
        let wires = plan.rule_wires().min(63);
        let answer = |row: usize| match holds_rule {
            true => rows[row].1.limbs().iter().fold(0, |all, limb| all ^ limb) & low_mask(wires),
            false => rows[row].0,
        };
        let forward = (0..count).map(|row| (row as u64, answer(row)));
        let inverse =
            (0..count).map(|row| (u64::from(key(row).1) << wires | answer(row), key(row).0));
        let tables = Some([Diagram::new(forward)?, Diagram::new(inverse)?]);
        Ok(Self { rows, tables })
    }
}
