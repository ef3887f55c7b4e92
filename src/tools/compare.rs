//! What each scheme would do on a trace.

use std::num::NonZero;
use std::thread;

use serde::Serialize;

use super::{Error, Result, Setup, Source};
use crate::compare::{AddressPer, Comparison, Report, lane_bits};
use crate::cost::Sample;
use crate::trace::Description;

/// A report, and the trace that it is about. It serialises as the JSON of `lpbus compare`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Compared {
    /// How the trace was read.
    pub source: Description,
    /// What each scheme did on it.
    #[serde(flatten)]
    pub report: Report,
}

/// Runs schemes side by side on a trace, on every core: those of the `setup` and the baselines, or
/// else a set that suits the bus.
pub fn compare(source: Source, setup: &Setup) -> Result<Compared> {
    let (trace, bus, ends) = setup.open(source)?;
    let width = trace.width();
    let mut comparison = Comparison::new(width, bus)?;
    comparison.set_threads(thread::available_parallelism().map_or(1, NonZero::get));
    comparison.set_ends(ends, Sample::STRETCHES)?;
    comparison.set_bit_order(trace.reader.order)?;
    comparison.set_line(trace.reader.line);
    if let Some(seconds) = setup.power_window {
        let set = comparison.set_window((seconds * 1e12).round() as u64);
        set.map_err(|error| Error::at("--power-window", error))?;
    }
    let (named, address) = setup.named(width, None)?;
    if let Some((scheme, profile)) = address {
        comparison.set_address(&scheme, profile.as_ref(), AddressPer::default())?;
    }
    for (scheme, profile) in &named {
        // The error has room only for the start of the scheme's name.
        (comparison.add(scheme, profile.as_ref())).map_err(|error| Error::at(scheme, error))?;
    }
    match named.is_empty() {
        true => comparison.add_defaults()?,
        false => comparison.add_baselines()?,
    }
    let check = |comparison: &mut Comparison| match comparison.first_refusal()? {
        Some(refusal) if !named.is_empty() => Err(Error::new(refusal)),
        _ => Ok(()),
    };
    check(&mut comparison)?;
    let source = trace.send(&mut comparison)?;
    check(&mut comparison)?;
    let mut report = comparison.report()?;
    // Lanes must be equal, and codes on one or two bits can do little.
    let (bits, padded) = (lane_bits(width), width.next_multiple_of(8));
    if named.is_empty() && bits < 4 && width > 8 {
        report.warnings.push(format!(
            "{width} bits split evenly only into {bits}-bit lanes; --width {padded} pads them to bytes."
        ));
    }
    Ok(Compared { source, report })
}

impl Compared {
    /// The report as one self-contained HTML page.
    pub fn page(&self) -> Result<String> {
        crate::html::page(self).map_err(Error::new)
    }
}
