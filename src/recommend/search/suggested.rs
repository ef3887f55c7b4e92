//! The schemes that a trace suggests: those with a stride, those with a profile, and `stored`.

use super::Search;
use super::candidates::Candidate;
use crate::cost::{Ends, LOADABLE_BITS};
use crate::error::Result;
use crate::meter::{Bus, Idle};
use crate::recommend::capture::Capture;
use crate::recommend::capture::split::Stretches;
use crate::recommend::parallel::in_parallel;
use crate::recommend::train::frequencies::Upstream;
use crate::recommend::train::stored::Lines;
use crate::recommend::train::stride;
use crate::recommend::train::{Effort, Trainer, levels_cost};
use crate::scheme::{MAX_PROFILE_BITS, Map, Name, Rule, Scheme};

/// The search's schemes, the given ones first, and then those that the `training` beats suggest.
pub(crate) fn gather(
    search: &Search,
    capture: &Capture,
    training: &Stretches,
) -> Result<Vec<Candidate>> {
    let (bus, ends) = (&search.within.bus, search.within.ends);
    let mut field = search.given.clone();
    field.extend(search.others.iter().cloned().map(Candidate::from));
    for scheme in strided(&search.others, capture, training, bus)? {
        if search.given.iter().all(|given| given.scheme != scheme) {
            field.push(scheme.into());
        }
    }
    let schemes = field.iter().map(|candidate| &candidate.scheme);
    let schemes = schemes.filter(|scheme| is_worth_training(scheme, bus, ends));
    let schemes = schemes.filter(|scheme| !ends.is_loadable() || scheme.bits() == LOADABLE_BITS);
    field.extend(trained(schemes, capture, training, bus, Effort::Draft)?);
    // A memory stores `raw` in lanes of any width, but not with a profile.
    field.retain(|candidate| ends.allow(&candidate.scheme));
    if search.tries_stored {
        let stored = Lines::new(capture, training, bus)
            .candidates(ends.is_loadable())?
            .into_iter();
        let is_new = |it: &Candidate| search.given.iter().all(|given| given.scheme != it.scheme);
        field.extend(stored.filter(|it| is_new(it) && search.within.allow(&it.scheme)));
    }
    Ok(field)
}

/// Those of `schemes` that make good use of a prediction, each with the strides that predict well.
fn strided(
    schemes: &[Scheme],
    capture: &Capture,
    training: &Stretches,
    bus: &Bus,
) -> Result<Vec<Scheme>> {
    let predicts = |scheme: &&Scheme| {
        scheme.plan.map.remembers() && (scheme.plan.transition || suits_light_words(scheme, bus))
    };
    let key = |scheme: &Scheme| (scheme.bits(), scheme.plan.map);
    let groups = groups(schemes.iter().filter(predicts), key);
    let strides = in_parallel(&groups, |&((bits, map), _)| {
        stride::promising(capture, training, bits, map)
    });
    let mut strided = Vec::new();
    for ((_, group), strides) in groups.iter().zip(strides) {
        for stride in strides? {
            // A lane of many wires has no room for a long stride.
            let with_stride = |scheme| format!("{scheme},stride={stride}").parse::<Scheme>().ok();
            strided.extend(group.iter().filter_map(with_stride));
        }
    }
    Ok(strided)
}

/// Each of `schemes` with the profiles trained for it.
pub(crate) fn trained<'a>(
    schemes: impl Iterator<Item = &'a Scheme>,
    capture: &Capture,
    training: &Stretches,
    bus: &Bus,
    effort: Effort,
) -> Result<Vec<Candidate>> {
    let mut groups = groups(schemes, Upstream::of);
    groups.sort_by_key(|(source, _)| source.bits);
    let mut candidates = Vec::new();
    for (source, group) in groups {
        let trainer = Trainer::new(source.frequencies(capture, training, bus)?, source.bits);
        let profiles = in_parallel(&group, |scheme| trainer.profiles(scheme, bus, effort));
        for (scheme, profiles) in group.iter().zip(profiles) {
            candidates.extend(profiles?.into_iter().map(|profile| Candidate {
                scheme: scheme.naming(&profile),
                profile: Some(profile),
            }));
        }
    }
    Ok(candidates)
}

/// The schemes of each key, in the order in which they come.
fn groups<'a, K: PartialEq>(
    schemes: impl Iterator<Item = &'a Scheme>,
    key: impl Fn(&Scheme) -> K,
) -> Vec<(K, Vec<&'a Scheme>)> {
    let mut groups: Vec<(K, Vec<&Scheme>)> = Vec::new();
    for scheme in schemes {
        match groups.iter_mut().find(|group| group.0 == key(scheme)) {
            Some((_, group)) => group.push(scheme),
            None => groups.push((key(scheme), vec![scheme])),
        }
    }
    groups
}

fn is_worth_training(scheme: &Scheme, bus: &Bus, ends: Ends) -> bool {
    let plan = &scheme.plan;
    // A profile can do all that `zigzag` and the compact order do, and on plain wires all that
    // `invert` does.
    plan.bits <= MAX_PROFILE_BITS
        && scheme.profile().is_none()
        && !plan.is_stored
        && plan.map != Map::Zigzag
        && !matches!(plan.rule, Rule::Compact(_))
        && (plan.transition || suits_light_words(scheme, bus) || ends.uses_inversion(scheme))
}

/// Whether a scheme whose words are its levels is one that sends likely values cheaply.
fn suits_light_words(scheme: &Scheme, bus: &Bus) -> bool {
    let (plan, prices) = (&scheme.plan, &bus.prices());
    let is_cheap_side_up = match levels_cost(prices) {
        true => plan.invert == (prices.low_joules > prices.high_joules),
        false => plan.invert == (bus.idle() == Idle::High),
    };
    let has_light_words = match scheme.name {
        Name::Raw => true,
        Name::Optimal => plan.rule_wires() > plan.bits,
        _ => false,
    };
    // Where only toggles cost, `limited-weight` makes better use of a map with memory.
    let prefers_a_level = levels_cost(prices) || bus.parks();
    has_light_words && is_cheap_side_up && (prefers_a_level || !plan.map.remembers())
}
