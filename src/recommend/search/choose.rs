//! Choosing among scored schemes without being fooled by luck.
//!
//! Among hundreds of schemes that cost the same, one always seems a little cheaper. So a scheme
//! earns a place only by clearly beating every scheme that asks no more of the design.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use super::memory::Remembered;
use crate::compare::{DOUBT, SchemeReport};
use crate::scheme::{Map, Scheme};

/// How many standard errors a saving must be. By chance, one scheme in 30,000 gets this far.
const STANDARD_ERRORS: f64 = 4.0;
/// The share of the energy that more wires, more memory, a map, a stride, a profile or a wider beat must save.
pub(crate) const WORTHWHILE: f64 = 0.01;
/// Fewer windows than this say too little about the noise.
pub(crate) const FEWEST_WINDOWS: usize = 16;

/// A short sample rules out a scheme only if a rival uses less than this share of its energy.
const FAR_AHEAD: f64 = 0.93;

/// How closely a scheme is fitted to the data.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    None,
    Map,
    Profile,
}

/// What a scheme asks of a design. The order is a total one that extends [`Demands::within`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Demands {
    fit: Fit,
    memory: Remembered,
    has_stride: bool,
    /// The bits of a beat of `stored`, which may be wider than the bus.
    beat: u32,
    wires: u32,
}

impl Demands {
    fn on_any_wires(self) -> Self {
        Self {
            beat: u32::MAX,
            wires: u32::MAX,
            ..self
        }
    }

    fn within(self, other: Self) -> bool {
        self.fit <= other.fit
            && self.memory <= other.memory
            && self.has_stride <= other.has_stride
            && self.beat <= other.beat
            && self.wires <= other.wires
    }
}

/// A scheme and what it cost.
pub(crate) struct Score<'a> {
    demands: Demands,
    row: &'a SchemeReport,
    /// Zero if it does not count.
    codec_joules: f64,
}

impl<'a> Score<'a> {
    pub(crate) fn new(scheme: &Scheme, row: &'a SchemeReport) -> Self {
        let demands = Demands {
            fit: match (scheme.profile(), scheme.plan.map) {
                (Some(_), _) => Fit::Profile,
                (None, Map::None) => Fit::None,
                (None, _) => Fit::Map,
            },
            memory: Remembered::of(scheme),
            has_stride: scheme.plan.stride != scheme.lanes(),
            beat: scheme.line().map_or(0, |_| scheme.bus_bits()),
            wires: row.wires,
        };
        Self {
            demands,
            row,
            codec_joules: row.interface.codec_joules,
        }
    }

    /// The same, as if its codec were free.
    pub(crate) fn on_the_wires(&self) -> Self {
        Self {
            codec_joules: 0.0,
            ..*self
        }
    }

    pub(crate) fn joules(&self) -> f64 {
        self.row.interface.data_joules + self.codec_joules
    }

    /// Least energy, then the smallest worst beat, then the fewest wires.
    fn by_merit(&self, other: &Self) -> Ordering {
        let rest = |score: &Self| (score.row.total.counts.peak_toggles, score.row.wires);
        let by_energy = self.joules().total_cmp(&other.joules());
        by_energy.then(rest(self).cmp(&rest(other)))
    }

    /// Whether this saves more than chance would, and enough to pay for what more it asks.
    pub(crate) fn clearly_beats(&self, rival: &Self) -> bool {
        let margin = if self.demands.within(rival.demands) {
            0.0
        } else {
            WORTHWHILE
        };
        let more_codec = self.codec_joules - rival.codec_joules;
        if self.joules() + DOUBT * more_codec.max(0.0) >= (1.0 - margin) * rival.joules() {
            return false;
        }
        // The windows hold the wires alone, so the codec is spread evenly over them.
        let [own, other] = [self, rival].map(|score| &score.row.windows.watts);
        let mean_watts = own.iter().chain(other).sum::<f64>() / own.len() as f64;
        let wire_joules = self.row.interface.data_joules + rival.row.interface.data_joules;
        let codec_watts = more_codec * mean_watts / wire_joules.max(f64::MIN_POSITIVE);
        let savings = (other.iter().zip(own)).map(|(other, own)| other - own - codec_watts);
        is_significant(&Vec::from_iter(savings))
    }
}

/// A paired test on the windows of a run. The variance comes from the differences of neighbours
/// (von Neumann's estimate), so that a trace that changes its nature does not pass for noise.
fn is_significant(savings: &[f64]) -> bool {
    let count = savings.len() as f64;
    let squares = savings.windows(2).map(|pair| (pair[1] - pair[0]).powi(2));
    let variance = squares.sum::<f64>() / (2.0 * (count - 1.0));
    savings.len() >= FEWEST_WINDOWS
        && savings.iter().sum::<f64>() > STANDARD_ERRORS * (count * variance).sqrt()
}

/// The indices of the schemes that earn a place. The first `given` have one regardless; of the
/// others that ask the same, the one with the cheaper codec is plainer, and then the earlier.
pub(crate) fn frontier(scores: &[Score], given: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (given..scores.len()).collect();
    order.sort_by(|&a, &b| {
        let by_codec = scores[a].codec_joules.total_cmp(&scores[b].codec_joules);
        scores[a].demands.cmp(&scores[b].demands).then(by_codec)
    });
    let mut kept: Vec<usize> = (0..given).collect();
    for &index in &order {
        let score = &scores[index];
        let all_rivals = |of: &Score, test: &dyn Fn(&Score) -> bool| {
            let rivals = kept.iter().map(|&rival| &scores[rival]);
            rivals
                .filter(|rival| rival.demands.within(of.demands))
                .all(test)
        };
        if !all_rivals(score, &|rival| score.clearly_beats(rival)) {
            continue;
        }
        // The saving is real, but its place goes to the plainest scheme that does about as well.
        let does_as_well = |&other: &usize| {
            let other = &scores[other];
            other.demands.within(score.demands)
                && all_rivals(other, &|rival| other.joules() < rival.joules())
                && !score.clearly_beats(other)
        };
        let plainest = order.iter().copied().find(does_as_well).unwrap_or(index);
        kept.retain(|&rival| rival < given || scores[rival].demands != scores[plainest].demands);
        kept.push(plainest);
    }
    kept
}

/// The indices of the first `given` schemes, and of those that no simpler one leaves far behind.
pub(crate) fn unbeaten(scores: &[Score], given: usize) -> Vec<usize> {
    let mut leaders = BTreeMap::new();
    for score in scores {
        let leader = leaders.entry(score.demands).or_insert(score);
        if score.joules() < leader.joules() {
            *leader = score;
        }
    }
    let is_beaten = |score: &Score| {
        leaders.values().any(|leader| {
            leader.demands.within(score.demands)
                && leader.joules() < FAR_AHEAD * score.joules()
                && leader.clearly_beats(score)
        })
    };
    Vec::from_iter((0..scores.len()).filter(|&index| index < given || !is_beaten(&scores[index])))
}

/// Of the schemes that clearly beat the `baseline` on the wires, the one whose codec uses the least
/// for each joule that it saves.
pub(crate) fn first_to_pay(on_wires: &[Score], baseline: &Score) -> Option<usize> {
    let price = |&index: &usize| {
        let score = &on_wires[index];
        score.row.interface.codec_joules / (baseline.joules() - score.joules())
    };
    (0..on_wires.len())
        .filter(|&index| on_wires[index].clearly_beats(baseline))
        .min_by(|a, b| price(a).total_cmp(&price(b)))
}

/// The indices of the `count` cheapest schemes, and of the cheapest of each kind if it is close.
pub(crate) fn front_runners(scores: &[Score], count: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..scores.len()).collect();
    order.sort_by(|&a, &b| scores[a].joules().total_cmp(&scores[b].joules()));
    let mut kinds = BTreeSet::new();
    let is_in_front = |&(place, index): &(usize, usize)| {
        let is_first = kinds.insert(scores[index].demands.on_any_wires());
        place < count || is_first && least_over(scores, index) >= FAR_AHEAD
    };
    order
        .into_iter()
        .enumerate()
        .filter(is_in_front)
        .map(|(_, index)| index)
        .collect()
}

/// Those of the `frontier` that are worth a row: the given ones, the cheapest within each number
/// of wires, and the cheapest that does without a profile, a map or some memory. The best
/// comes first.
pub(crate) fn highlights(scores: &[Score], frontier: &[usize], given: usize) -> Vec<usize> {
    let is_worth_a_row = |&index: &usize| {
        let own = scores[index].demands;
        let cheaper = || {
            let others = frontier.iter().map(|&other| &scores[other]);
            others.filter(|other| other.joules() < scores[index].joules())
        };
        index < given
            || cheaper().all(|other| other.demands.wires > own.wires)
            || !cheaper().any(|other| other.demands.within(own.on_any_wires()))
    };
    let mut shown: Vec<usize> = frontier.iter().copied().filter(is_worth_a_row).collect();
    shown.sort_by(|&a, &b| scores[a].by_merit(&scores[b]));
    shown
}

/// The least energy of any scheme, over that of the one at `index`.
pub(crate) fn least_over(scores: &[Score], index: usize) -> f64 {
    scores.iter().map(Score::joules).fold(f64::MAX, f64::min) / scores[index].joules()
}
