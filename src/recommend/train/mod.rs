//! From the values that each lane sent to the profiles that are worth a try.

mod anneal;
mod flips;
pub(crate) mod frequencies;
pub(crate) mod lean;
pub(crate) mod stored;
pub(crate) mod stride;
mod wiring;

use std::cmp::Reverse;

use crate::code::Word;
use crate::error::Result;
use crate::meter::{Bus, Idle, Prices};
use crate::scheme::{Flag, Profile, Rule, Scheme};
use anneal::Costs;
use frequencies::Frequencies;

/// The swaps tried for a profile, shared among its lanes: so many for each pair of values, or for
/// each value sent if that is less, since a short trace has little to teach.
const STEPS_A_PAIR: u32 = 32;
const STEPS_A_VALUE: u32 = 32;
/// A draft tries this many times fewer.
const DRAFT_SHARE: u32 = 32;

/// How hard to look for a profile. Most schemes are out of the running after a draft.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effort {
    Draft,
    Full,
}

/// Whether the full effort may find a better profile than a draft does.
pub(crate) fn has_drafts(Scheme { plan, .. }: &Scheme) -> bool {
    !plan.transition && !plan.is_stored && plan.bits > 4
}

pub(crate) fn levels_cost(prices: &Prices) -> bool {
    prices.low_joules != prices.high_joules
}

/// The words that a profile shares out, before `invert`. Bus-invert has no fixed words, and does best
/// with values that would toggle little without it.
pub(crate) fn words(Scheme { plan, .. }: &Scheme) -> Vec<Word> {
    Vec::from_iter(
        (0..1 << plan.bits).map(|value| match plan.rule.reads_wires() {
            true => Word::from(value),
            false => plan.word(value, Word::default(), false),
        }),
    )
}

/// What each word costs under transition signalling, in toggles. An edge's direction is then a
/// matter of chance, so it costs the same against each neighbour. The bus's outer wires have one fewer.
fn weights(scheme: &Scheme, prices: &Prices) -> Vec<f64> {
    let (plan, coupling) = (
        &scheme.plan,
        prices.coupling_joules / prices.toggle_joules(),
    );
    let weight = |word: Word| {
        let outer = [0, plan.wires - 1]
            .map(|wire| f64::from(plan.transition && plan.lanes == 1 && word.is_high(wire)));
        let costly = match plan.rule {
            Rule::Flag(Flag::FewerZeros) => plan.wires - word.ones(),
            _ => word.ones(),
        };
        f64::from(costly) * (1.0 + 2.0 * coupling) - coupling * (outer[0] + outer[1])
    };
    words(scheme).into_iter().map(weight).collect()
}

/// The energy of a lane's wires, as far as it depends on the lane's table.
pub(crate) enum WireCost {
    /// Each value's share of the beats, and each word's joules.
    Transition(Vec<f64>, Vec<f64>),
    Levels {
        costs: Costs,
        words: Vec<Word>,
        beats: f64,
    },
}

impl WireCost {
    pub(crate) fn new(scheme: &Scheme, traffic: &Frequencies, bus: &Bus) -> Self {
        let (beats, prices) = (traffic.beats as f64, bus.prices());
        if scheme.plan.transition {
            let shares = traffic.singles.iter().map(|&it| f64::from(it) / beats);
            let weights = weights(scheme, &prices).into_iter();
            let joules = weights.map(|weight| weight * prices.toggle_joules());
            return Self::Transition(shares.collect(), joules.collect());
        }
        Self::Levels {
            costs: traffic.costs(scheme, bus, Forecast::SamePairs),
            words: words(scheme),
            beats,
        }
    }

    /// For a beat.
    pub(crate) fn joules(&self, permutation: &[u8]) -> f64 {
        match self {
            Self::Transition(shares, joules) => (shares.iter().zip(permutation))
                .map(|(share, &index)| share * joules[usize::from(index)])
                .sum(),
            Self::Levels {
                costs,
                words,
                beats,
            } => costs.total(words, permutation) / beats,
        }
    }
}

impl Frequencies {
    /// The costs under a scheme whose words are its levels.
    fn costs(&self, Scheme { plan, .. }: &Scheme, bus: &Bus, guess: Forecast) -> Costs {
        let (values, prices) = (self.singles.len(), bus.prices());
        let sign = |is_negative: bool| if is_negative { -1.0 } else { 1.0 };
        let high = (prices.high_joules - prices.low_joules) * sign(plan.invert);
        let park = prices.toggle_joules() * sign(plan.invert != (bus.idle() == Idle::High));
        let levels = (self.singles.iter().zip(&self.parks))
            .map(|(&count, &parks)| f64::from(count) * high + f64::from(parks) * park);

        let mut steps = vec![0.0; values];
        for (index, &count) in self.pairs.iter().enumerate() {
            steps[(index % values + values - index / values) % values] += f64::from(count);
        }
        let (share, toggle) = (guess.share(), prices.toggle_joules());
        Costs::new(&levels.collect::<Vec<_>>(), |a, b| {
            let seen = f64::from(self.pairs[a * values + b]);
            let anywhere = steps[(b + values - a) % values] / values as f64;
            toggle * ((1.0 - share) * seen + share * anywhere)
        })
        .with_coupling(prices.coupling_joules / toggle, plan.wires, plan.lanes > 1)
    }
}

/// What later traffic will have in common with that seen.
#[derive(Clone, Copy)]
enum Forecast {
    /// The same values follow each other, as in text and machine code.
    SamePairs,
    /// Values take the same steps, but from anywhere, as when a picture turns from sky to ground.
    SameSteps,
}

impl Forecast {
    /// The share of the pairs that is spread over all the pairs with the same difference.
    fn share(self) -> f64 {
        match self {
            Self::SamePairs => 0.02,
            Self::SameSteps => 0.2,
        }
    }
}

/// The traffic of every lane, for one lane width and one map.
pub(crate) struct Trainer {
    lanes: Vec<Frequencies>,
    pooled: Frequencies,
}

impl Trainer {
    pub(crate) fn new(lanes: Vec<Frequencies>, bits: u32) -> Self {
        let pooled = lanes.iter().fold(Frequencies::new(bits), Frequencies::add);
        Self { lanes, pooled }
    }

    /// Profiles for `scheme`: with one permutation for all lanes, which needs less data, and with
    /// one for each. Scoring on other beats tells which is right.
    pub(crate) fn profiles(
        &self,
        scheme: &Scheme,
        bus: &Bus,
        effort: Effort,
    ) -> Result<Vec<Profile<'static>>> {
        let (plan, prices) = (&scheme.plan, &bus.prices());
        let is_draft = effort == Effort::Draft && has_drafts(scheme);
        // Where levels cost, the ranking is already close to the best.
        let is_ranked = plan.transition || is_draft && levels_cost(prices);
        let guesses: &[_] = if is_ranked || plan.map.remembers() {
            &[Forecast::SamePairs]
        } else {
            &[Forecast::SamePairs, Forecast::SameSteps]
        };
        let words = words(scheme);
        let sent: u32 = self.pooled.singles.iter().sum();
        let steps = (STEPS_A_PAIR << (2 * plan.bits)).min(sent.saturating_mul(STEPS_A_VALUE));
        let steps = match (is_draft, levels_cost(prices)) {
            (true, _) => steps / DRAFT_SHARE,
            (false, true) => steps / 4,
            (false, false) => steps,
        };
        let weights = weights(scheme, prices);
        let train = |traffic: &Frequencies, guess, sharers: u32| {
            let ranked = self.rank(traffic, &weights);
            if is_ranked {
                // Under transition signalling a value costs its word's ones, so this is the optimum.
                return ranked;
            }
            let costs = traffic.costs(scheme, bus, guess);
            costs.minimise(&words, &ranked, steps / sharers)
        };
        let mut tables = Vec::new();
        for &guess in guesses {
            tables.push(train(&self.pooled, guess, 1).repeat(self.lanes.len()));
            if plan.lanes > 1 {
                let lanes = self.lanes.iter();
                tables.push(
                    lanes
                        .flat_map(|lane| train(lane, guess, plan.lanes))
                        .collect(),
                );
            }
        }
        tables
            .iter()
            .map(|table| Profile::from_permutations(plan.bits, table))
            .collect()
    }

    /// Gives the lightest words to the commonest values. Values that tie, as those never seen do,
    /// go by the other lanes and then in order, since maps make likely values small.
    fn rank(&self, traffic: &Frequencies, weights: &[f64]) -> Vec<u8> {
        let mut values: Vec<usize> = (0..weights.len()).collect();
        let mut indices = values.clone();
        values.sort_by_key(|&value| Reverse((traffic.singles[value], self.pooled.singles[value])));
        indices.sort_by(|&a, &b| weights[a].total_cmp(&weights[b]));
        let mut permutation = vec![0; weights.len()];
        for (value, index) in values.into_iter().zip(indices) {
            permutation[value] = index as u8;
        }
        permutation
    }
}
