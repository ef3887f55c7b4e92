//! The terms of an estimate, for the program in `benches/cost` that fits their weights.

use std::fmt::Debug;

pub use super::Flow;
use super::terms::{Side, Tally};
use super::{End, Sample, Tables, mean_activity};
use crate::error::{Cause, Result};
use crate::scheme::{Profile, Scheme};

/// The names of some terms, and their amounts for a beat.
pub type Terms = Vec<(String, f64)>;

/// The encoder's terms and the decoder's on some whole beats, if `measure` is `gates`, `luts`, `m0`
/// or `m3`. If it is `ports`, they are the near port's and the far port's, over all of `flow`.
pub fn terms(
    measure: &str,
    scheme: &Scheme,
    profile: Option<&Profile>,
    loadable: bool,
    data: &[u8],
    flow: Flow,
) -> Result<[Terms; 2]> {
    let mut sample = Sample::new(scheme.bus_bits(), Sample::STRETCHES)?;
    sample.push(data);
    let lane = mean_activity(scheme, profile, &sample, flow)?;
    let ends = End::both(scheme, Tables::of(profile, loadable), &lane, flow);
    let near = &ends[0];
    Ok(match measure {
        "gates" => Side::BOTH.map(|side| listed(|add| near.circuit(side).switch(add))),
        "luts" => Side::BOTH.map(|side| listed(|add| near.circuit(side).count_luts(add))),
        "m0" | "m3" => Side::BOTH.map(|side| listed(|add| near.count_instructions(side, add))),
        "ports" => ends.map(|end| listed(|add| end.port(add))),
        _ => return Err(Cause::Argument("a measure is gates, ports, luts, m0 or m3").into()),
    })
}

fn listed<T: Debug>(count: impl FnOnce(Tally<T>)) -> Terms {
    let mut terms = Terms::new();
    count(&mut |term, amount| terms.push((format!("{term:?}"), amount)));
    terms
}
