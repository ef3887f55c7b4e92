//! A report's totals, and its ratios to raw and to the baseline.

use super::{Report, SchemeReport, Tally};

impl Report {
    /// The mean power of `joules` over the report's time.
    pub(crate) fn watts(&self, joules: f64) -> f64 {
        ratio(joules, self.seconds).unwrap_or(0.0)
    }

    /// The factor by which a scheme's extra beats raise what its counted beats use.
    pub(crate) fn with_extra(&self, row: &SchemeReport) -> f64 {
        with_extra(self.beats, row.extra_beats)
    }

    /// Whether the interface has more to it than each scheme's `energy_joules`.
    pub(crate) fn has_interface(&self) -> bool {
        self.address.is_some()
            || self.codec.is_some()
            || self.command_beats > 0
            || self.prices.coupling_joules + self.prices.strobe_joules > 0.0
            || self
                .schemes
                .iter()
                .any(|row| row.interface.idle_joules > 0.0 || row.extra_beats > 0)
    }
}

/// Works out each scheme's sums, and its ratios to the baseline and to the scheme at the index `raw`.
pub(crate) fn add_up(report: &mut Report, raw: Option<usize>) {
    let (schemes, prices, seconds) = (&mut report.schemes, report.prices, report.seconds);
    for scheme in schemes.iter_mut() {
        let interface = &mut scheme.interface;
        interface.total_joules = interface.parts().iter().sum();
        interface.total_watts = ratio(interface.total_joules, seconds).unwrap_or(0.0);
    }
    let baseline = schemes.iter().find(|row| row.scheme == report.baseline);
    let whole = baseline.map_or(0.0, |row| row.interface.total_joules);
    for scheme in schemes.iter_mut() {
        scheme.interface.total_vs_baseline = ratio(scheme.interface.total_joules, whole);
    }
    let Some(raw) = raw else { return };
    let (before, rest) = schemes.split_at_mut(raw);
    let Some((raw, after)) = rest.split_first_mut() else {
        return;
    };
    let share = |tally: &Tally| prices.part_joules(&tally.counts);
    let (energy, total) = (raw.total.energy.energy_joules, raw.interface.total_joules);
    for scheme in before.iter_mut().chain(after) {
        scheme.total.energy_vs_raw = ratio(scheme.total.energy.energy_joules, energy);
        scheme.interface.total_vs_raw = ratio(scheme.interface.total_joules, total);
        for (part, of_raw) in parts(scheme).zip(parts(raw)) {
            part.energy_vs_raw = ratio(share(part), share(of_raw));
        }
    }
    raw.total.energy_vs_raw = ratio(energy, energy);
    raw.interface.total_vs_raw = ratio(total, total);
    parts(raw).for_each(|part| part.energy_vs_raw = ratio(share(part), share(part)));
}

fn parts(scheme: &mut SchemeReport) -> impl Iterator<Item = &mut Tally> {
    let phases = scheme.phases.iter_mut().map(|phase| &mut phase.tally);
    scheme
        .reads
        .iter_mut()
        .chain(&mut scheme.writes)
        .chain(phases)
}

/// The factor by which `extra` beats, each at the mean cost, raise that of `beats` beats.
pub(super) fn with_extra(beats: u64, extra: u64) -> f64 {
    1.0 + extra as f64 / beats.max(1) as f64
}

fn ratio(part: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| part / whole)
}
