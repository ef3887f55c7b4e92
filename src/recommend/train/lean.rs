//! Tables that give up some of the saving on the wires for less logic.
//!
//! The best table for the wires is a jumble, and its gates can use more energy than it saves. So
//! these start from tables that are cheap to build, and change only where that pays for itself.

use super::flips::{self, Flip};
use super::frequencies::{Frequencies, Upstream};
use super::{WireCost, words};
use crate::code::low_mask;
use crate::cost::{Flow, Sample, TableCost};
use crate::error::Result;
use crate::recommend::capture::Capture;
use crate::recommend::capture::split::Stretches;
use crate::recommend::parallel::in_parallel;
use crate::recommend::search::candidates::Candidate;
use crate::recommend::search::limits::Constraints;
use crate::scheme::{Profile, Scheme};

/// Every swap is tried in a lane of at most so many bits.
pub(crate) const MOST_SWAPPED_BITS: u32 = 4;
const MOST_SWEEPS: usize = 6;
const MOST_FLIPS: usize = 24;
/// Lanes that lie this many bits apart share a table, which bounds the work on a wide bus.
const PERIOD_BITS: u32 = 64;
/// The size of the sample on which a table's logic is priced.
const STRETCHES: usize = 64;

/// Whether the scheme's words are all those of its wires, so that its table can start as no logic.
fn has_every_word(scheme: &Scheme) -> bool {
    scheme.plan.rule_wires() == scheme.plan.bits
}

pub(crate) fn can_retrain(scheme: &Scheme) -> bool {
    !scheme.plan.is_stored && (scheme.bits() <= MOST_SWAPPED_BITS || has_every_word(scheme))
}

/// The scheme of `trained` with a profile that is trained for its wires and its logic together.
pub(crate) fn retrain(
    trained: &Candidate,
    within: &Constraints,
    flow: Flow,
    capture: &Capture,
    training: &Stretches,
) -> Result<Candidate> {
    let Candidate { scheme, profile } = trained;
    let (bits, lanes) = (scheme.bits(), scheme.lanes() as usize);
    let traffic = Upstream::of(scheme).frequencies(capture, training, &within.bus)?;
    let mut sample = Sample::new(capture.width(), STRETCHES)?;
    (training.iter()).for_each(|stretch| sample.push(capture.bytes(stretch.clone())));
    let period = lanes.min((PERIOD_BITS / bits) as usize);
    let tables = in_parallel(&Vec::from_iter(0..period), |&lane| {
        let sharers = traffic[lane..].iter().step_by(period);
        let traffic = sharers.fold(Frequencies::new(bits), Frequencies::add);
        let search = TableSearch {
            scheme,
            wires: WireCost::new(scheme, &traffic, &within.bus),
            logic: TableCost::new(scheme, profile.as_ref(), &within.ends, &sample, lane, flow)?,
            beats: flow.from_near + flow.from_far,
            counts: &traffic.singles,
        };
        search.best(profile.as_ref().map(|profile| profile.table(lane, false)))
    });
    let tables = tables.into_iter().collect::<Result<Vec<_>>>()?;
    let tables = Vec::from_iter(tables.iter().cycle().take(lanes).flatten().copied());
    let profile = Profile::from_permutations(bits, &tables)?;
    Ok(Candidate {
        scheme: scheme.naming(&profile),
        profile: Some(profile),
    })
}

/// The search for one lane's table.
struct TableSearch<'a> {
    scheme: &'a Scheme,
    wires: WireCost,
    logic: TableCost,
    /// Those for which that gives the joules.
    beats: f64,
    /// How often each mapped value was sent.
    counts: &'a [u32],
}

/// A lane's permutation, and its joules a beat.
struct Priced {
    permutation: Vec<u8>,
    wires: f64,
    logic: f64,
}

impl Priced {
    fn joules(&self) -> f64 {
        self.wires + self.logic
    }
}

impl TableSearch<'_> {
    fn best(&self, trained: Option<&[u8]>) -> Result<Vec<u8>> {
        let mut tables = Vec::new();
        if let Some(permutation) = trained {
            tables.push(self.price(permutation.to_vec())?);
        }
        if has_every_word(self.scheme) {
            tables.push(self.grown()?);
        }
        if self.scheme.bits() <= MOST_SWAPPED_BITS {
            tables.iter_mut().try_for_each(|table| self.swap(table))?;
        }
        Ok(cheapest(tables).map_or_else(Vec::new, |table| table.permutation))
    }

    fn price(&self, permutation: Vec<u8>) -> Result<Priced> {
        Ok(Priced {
            wires: self.wires.joules(&permutation),
            logic: self.logic.joules(&permutation)? / self.beats,
            permutation,
        })
    }

    /// Starts from words that need next to no logic, and adds the flips that pay, one at a time.
    fn grown(&self) -> Result<Priced> {
        let bits = self.scheme.bits();
        let words = words(self.scheme).into_iter();
        let words = Vec::from_iter(words.map(|word| (word.limbs()[0] & low_mask(bits)) as u8));
        let mut indices = vec![0; words.len()];
        for (index, &word) in words.iter().enumerate() {
            indices[usize::from(word)] = index as u8;
        }
        let price =
            |sent: Vec<u8>| self.price(sent.iter().map(|&it| indices[usize::from(it)]).collect());
        let mut best = price(self.in_halves())?;
        for _ in 0..MOST_FLIPS {
            let sent = Vec::from_iter(best.permutation.iter().map(|&it| words[usize::from(it)]));
            let flipped = |flip: Flip| price(sent.iter().map(|&word| flip.apply(word)).collect());
            let tries = flips::promising(&sent, self.counts)
                .into_iter()
                .map(flipped);
            match cheapest(tries.collect::<Result<_>>()?) {
                Some(table) if table.joules() < best.joules() => best = table,
                _ => break,
            }
        }
        Ok(best)
    }

    /// The word of each value, if each half of the lane gave its commonest values the fewest ones.
    fn in_halves(&self) -> Vec<u8> {
        let bits = self.scheme.bits();
        let mut sent = vec![0; self.counts.len()];
        for (shift, bits) in [(0, bits / 2), (bits / 2, bits - bits / 2)] {
            let half = |value: usize| value >> shift & low_mask(bits) as usize;
            let mut counts = vec![0; 1 << bits];
            for (value, &count) in self.counts.iter().enumerate() {
                counts[half(value)] += i64::from(count);
            }
            let [mut halves, mut light] = [(); 2].map(|()| Vec::from_iter(0..1usize << bits));
            halves.sort_by_key(|&half| -counts[half]);
            let mut words = vec![0; halves.len()];
            for &half in &halves {
                // Of the lightest words left, the one that a XOR with the commonest half comes nearest.
                let near = half ^ halves[0];
                light.sort_by_key(|&word| (word.count_ones(), (word ^ near).count_ones()));
                words[half] = light.remove(0) as u8;
            }
            for (value, word) in sent.iter_mut().enumerate() {
                *word |= words[half(value)] << shift;
            }
        }
        sent
    }

    /// Swaps the words of two values for as long as that pays.
    fn swap(&self, best: &mut Priced) -> Result<()> {
        let values = self.counts.len();
        for _ in 0..MOST_SWEEPS {
            let before = best.joules();
            for (a, b) in (0..values).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let mut permutation = best.permutation.clone();
                permutation.swap(a, b);
                // One swap does not halve the logic.
                if self.wires.joules(&permutation) < best.wires + best.logic / 2.0 {
                    let table = self.price(permutation)?;
                    if table.joules() < best.joules() {
                        *best = table;
                    }
                }
            }
            if best.joules() == before {
                break;
            }
        }
        Ok(())
    }
}

fn cheapest(tables: Vec<Priced>) -> Option<Priced> {
    (tables.into_iter()).min_by(|a, b| a.joules().total_cmp(&b.joules()))
}
