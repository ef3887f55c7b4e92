//! Energy against the load on each wire, and the load from which a scheme pays.

use super::{Report, SchemeReport};
use crate::meter::Prices;

/// Energy as it varies with the load on each wire.
#[derive(Clone, Copy)]
pub(crate) struct LoadLine {
    /// What no load changes: the codec, and the levels of a terminated bus.
    pub fixed_joules: f64,
    pub joules_per_farad: f64,
}

impl LoadLine {
    #[cfg(feature = "tools")]
    pub(crate) fn joules(self, farads: f64) -> f64 {
        self.fixed_joules + self.joules_per_farad * farads
    }

    /// The least load at which this is below the `baseline`, if there is one.
    pub(crate) fn break_even(self, baseline: Self) -> Option<f64> {
        let extra = self.fixed_joules - baseline.fixed_joules;
        let saved = baseline.joules_per_farad - self.joules_per_farad;
        match extra {
            ..0.0 => Some(0.0),
            _ => (saved > 0.0).then(|| extra / saved),
        }
    }
}

impl Report {
    /// The data wires and the codec of one of the report's schemes.
    pub(crate) fn load_line(&self, scheme: &SchemeReport) -> LoadLine {
        let levels = Prices {
            rise_joules: 0.0,
            fall_joules: 0.0,
            ..self.prices
        };
        let more = self.with_extra(scheme);
        let levels = more * levels.joules(&scheme.total.counts) + scheme.interface.idle_joules;
        LoadLine {
            fixed_joules: levels + more * scheme.codec.map_or(0.0, |cost| cost.joules()),
            joules_per_farad: (scheme.interface.data_joules + scheme.interface.command_joules
                - levels)
                / self.load_farads,
        }
    }

    /// Works out each scheme's break-even load against the baseline, if that was run.
    pub(super) fn find_break_evens(&mut self) {
        let Some(baseline) = self.baseline_row().map(|row| self.load_line(row)) else {
            return;
        };
        for index in 0..self.schemes.len() {
            let farads = self.load_line(&self.schemes[index]).break_even(baseline);
            self.schemes[index].break_even_farads = farads;
        }
    }
}
