//! The results of a comparison: as data here, and as a table, JSON and CSV in a file each.

mod cache;
pub(crate) mod codec_table;
mod csv;
pub(crate) mod figures;
mod gather;
mod interface;
mod json;
pub(crate) mod load;
mod notes;
pub(super) mod paragraph;
mod refusal;
mod sums;
mod table;
pub(crate) mod verdict;

use serde::{Deserialize, Serialize};

use crate::cost::CodecCost;
use crate::heap::Boxed;
use crate::meter::{Counts, Energy, Prices};
pub(crate) use cache::CacheReport;
pub use interface::InterfaceEnergy;
#[cfg(feature = "tools")]
pub(crate) use sums::add_up;

/// The share by which the estimate of a codec's energy may be too low.
pub(crate) const DOUBT: f64 = 0.3;

/// Rises whenever saved reports need a migration.
pub(crate) const REPORT_VERSION: u32 = 3;

/// The results of a [`crate::Comparison`]. It prints as all its tables, and [`Report::brief`] as the first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The number of beats.
    pub beats: u64,
    /// The data bits of the bus.
    pub width: u32,
    /// The electrical model, with its figures.
    pub bus: String,
    /// The prices behind every energy here.
    pub prices: Prices,
    /// What those prices leave out.
    pub caveat: String,
    /// False if some traffic went round the comparison.
    pub complete: bool,
    /// The accesses whose time was before that of the beat before. Beats count in call order.
    pub out_of_order_transfers: u64,
    /// The length of a window, if windows divide the beats.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub window_beats: Option<u64>,
    /// The length of a window, if windows divide the time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub window_seconds: Option<f64>,
    /// Each scheme's results, in the order added.
    pub schemes: Vec<SchemeReport>,
    /// Which scheme is best for energy and which for the worst beat, in sentences.
    pub summary: String,
    /// From the first beat to the end of the last: by their times, or else at the bus's rate.
    #[serde(default)]
    pub seconds: f64,
    /// The share of that time that the beats and commands take at the bus's rate. Above 1, they do not fit.
    #[serde(default)]
    pub utilization: f64,
    /// Reasons to doubt the figures, in sentences.
    #[serde(default)]
    pub warnings: Vec<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) address: Option<Boxed<Report>>,
    /// The near end's codec, with its figures, if it is priced.
    #[serde(default)]
    pub codec: Option<String>,
    /// The far end's, or `memory`.
    #[serde(default)]
    pub far_end: Option<String>,
    /// The load on each wire, at which the edges are priced.
    #[serde(default)]
    pub load_farads: f64,
    /// The canonical string of what the bus does today: its own inversion if it has one, else raw.
    #[serde(default)]
    pub baseline: String,
    /// The version of the report's JSON.
    #[serde(default)]
    pub version: u32,
    /// The beats' worth of time that a serial memory's commands, addresses and dummy clocks take.
    #[serde(default)]
    pub command_beats: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) cache: Option<CacheReport>,
    /// Whether a search kept the first half of the traffic for its training.
    #[serde(skip)]
    pub(crate) is_second_half: bool,
}

impl Report {
    /// The address lines, if they were metered. Their first scheme is the one in use.
    pub fn address(&self) -> Option<&Self> {
        self.address.as_deref()
    }
}

/// One scheme's results, for the whole bus.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SchemeReport {
    /// The canonical string.
    pub scheme: String,
    /// The number of wires.
    pub wires: u32,
    /// The most toggles that any data can cause in a beat.
    pub toggle_bound: u32,
    /// See [`crate::Scheme::one_way_bound`].
    #[serde(default)]
    pub one_way_bound: u32,
    /// See [`crate::Scheme::is_memoryless`].
    pub memoryless: bool,
    /// All the beats.
    #[serde(flatten)]
    pub total: Tally,
    /// The beats with each number of toggles, from none up to the bound, or up to the worst that left a park.
    pub histogram: Vec<u64>,
    /// The toggles of each wire.
    pub wire_toggles: Vec<u64>,
    /// The reads alone, if any beat had a direction.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reads: Option<Tally>,
    /// The writes alone, if any beat had a direction.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub writes: Option<Tally>,
    /// Each named phase, in the order first entered.
    pub phases: Vec<PhaseReport>,
    /// Power over time.
    pub windows: WindowsReport,
    /// What the whole interface costs with this scheme on its data wires.
    #[serde(default)]
    pub interface: InterfaceEnergy,
    /// The least load on each wire at which the interface uses less than with the baseline. `None`
    /// if there is none, or if that was not run. A codec that is not priced counts as free.
    #[serde(default)]
    pub break_even_farads: Option<f64>,
    /// What each end needs, if the codec is priced.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub codec: Option<CodecCost>,
    /// Whether the memory at the far end can store it, if that end is a memory. It is false too if
    /// the traffic does not suit the lines of `stored`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub storable: Option<bool>,
    /// Under `stored`, the writes that are not whole lines and the reads that begin within one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub partial_transfers: Option<u64>,
    /// The beats that are moved to serve parts of lines. The interface pays the mean cost for each.
    #[serde(default)]
    pub extra_beats: u64,
    #[serde(skip)]
    pub(crate) needs_adapter: bool,
    /// The toggles of the data wires in a serial memory's commands and addresses.
    #[serde(default)]
    pub command_toggles: u64,
}

impl SchemeReport {
    /// Whether the far end can take it.
    pub(crate) fn is_usable(&self) -> bool {
        self.storable != Some(false)
    }

    pub(crate) fn is_stored(&self) -> bool {
        self.partial_transfers.is_some()
    }

    pub(crate) fn has_profile(&self) -> bool {
        self.scheme.contains("profile=")
    }

    /// Whether it uses less than `other` even if its further codec is as dear as the estimate allows.
    pub(crate) fn surely_beats(&self, other: &Self) -> bool {
        let [own, other] = [self.interface, other.interface];
        let doubt = DOUBT * (own.codec_joules - other.codec_joules).max(0.0);
        own.scheme_joules() + doubt < other.scheme_joules()
    }
}

/// The counts and the cost of some beats.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tally {
    /// What the meter counted.
    #[serde(flatten)]
    pub counts: Counts,
    /// Toggles a beat.
    pub mean_toggles: f64,
    /// What it costs.
    #[serde(flatten)]
    pub energy: Energy,
    /// The energy over that of raw on the same beats, if raw was run and used any. For reads,
    /// writes and phases, each edge is charged half of a rise plus a fall.
    pub energy_vs_raw: Option<f64>,
}

/// One scheme's results in one named phase.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PhaseReport {
    /// The name that the phase was given.
    pub name: String,
    /// Its beats.
    #[serde(flatten)]
    pub tally: Tally,
}

/// One scheme's results in each window, from the start.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WindowsReport {
    /// The average power.
    pub watts: Vec<f64>,
    /// The toggles of the worst beat.
    pub peak_toggles: Vec<u32>,
}
