//! What a scheme remembers, and what a bad word then costs.

use crate::scheme::Scheme;

/// What a scheme remembers, by how far the harm of a bad word then reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Remembered {
    None,
    /// The encoder's wires, or a phase: the decoder does not look back.
    OwnValue,
    /// The previous wires, at both ends.
    NextValue,
    /// Earlier values, at both ends, which are forgotten after so many beats.
    UntilRestart(u32),
    /// Earlier values, at both ends.
    UntilReset,
}

impl Remembered {
    pub(crate) fn of(scheme: &Scheme) -> Self {
        match &scheme.plan {
            plan if plan.is_memoryless() => Self::None,
            plan if plan.map.remembers() => {
                (plan.restart).map_or(Self::UntilReset, |beats| Self::UntilRestart(beats.get()))
            }
            plan if plan.transition || plan.width().is_some() => Self::NextValue,
            _ => Self::OwnValue,
        }
    }
}

/// What the scheme needs, and what a bad word costs, as in "no memory; a bad word spoils …".
pub(crate) fn consequence(scheme: &Scheme) -> String {
    let (plan, recall) = (&scheme.plan, Remembered::of(scheme));
    if plan.is_stored {
        return format!(
            "no memory beyond a line; a bad word spoils {}.",
            match recall {
                Remembered::None => "only its own beat",
                Remembered::NextValue => "its beat and the next",
                _ => "the rest of its line",
            }
        );
    }
    let memory = match recall {
        Remembered::None => "no memory",
        Remembered::OwnValue => "memory of the last beat",
        Remembered::NextValue | Remembered::UntilRestart(_) | Remembered::UntilReset => {
            "memory at both ends"
        }
    };
    let reach = match plan.stride.is_multiple_of(plan.lanes) {
        true => "its lane",
        false => "its lane and those predicted from it",
    };
    let harm = match recall {
        Remembered::None | Remembered::OwnValue => "only its own value".into(),
        Remembered::NextValue => "its value and the next".into(),
        Remembered::UntilRestart(beats) => format!(
            "{reach} until the next restart, for at most {} beats while every lane is in use",
            u64::from(beats) + 1
        ),
        Remembered::UntilReset => format!("{reach} until a reset"),
    };
    let parity = match plan.parity {
        true => " One flipped wire is always reported.",
        false => "",
    };
    format!("{memory}; a bad word spoils {harm}.{parity}")
}

/// The part of the scheme's string that its [`consequence`] follows from.
pub(crate) fn cause(scheme: &Scheme) -> String {
    let plan = &scheme.plan;
    if plan.is_stored && plan.map.remembers() {
        return format!("stored with map={}", plan.map.text());
    }
    let mut cause = match plan.map.remembers() {
        true => format!("map={}", plan.map.text()),
        false => scheme.name().into(),
    };
    let keys = [
        (!plan.stride.is_multiple_of(plan.lanes)).then(|| format!("stride={}", plan.stride)),
        plan.restart.map(|beats| format!("restart={beats}")),
        plan.parity.then(|| "parity".into()),
    ];
    let keys: Vec<String> = keys.into_iter().flatten().collect();
    if !keys.is_empty() {
        cause += &format!(" with {}", keys.join(" and "));
    }
    cause
}
