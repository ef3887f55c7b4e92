//! The `stored` schemes that some lines suggest, with their wirings and tables.
//!
//! Each one of a word is a toggle, or a wire at the dear level. So a value costs its word's ones,
//! whatever comes before it, and the best table follows from how often each value comes.

use std::cmp::Reverse;

use super::wiring::Lanes;
use super::words;
use crate::code::low_mask;
use crate::compare::stored;
use crate::cost::LOADABLE_BITS;
use crate::error::Result;
use crate::meter::Bus;
use crate::recommend::capture::Capture;
use crate::recommend::capture::split::Stretches;
use crate::recommend::parallel::in_parallel;
use crate::recommend::search::candidates::Candidate;
use crate::scheme::{Map, Profile, Scheme};

/// Tables are trained on about so many bytes, and maps and wirings are judged on so many beats.
const TABLE_BYTES: usize = 1 << 20;
const SAMPLE_BEATS: usize = 1 << 13;
/// The tables and the wiring of a wider beat repeat after at most so many bytes.
const LONGEST_PERIOD: u32 = 8;
/// A beat of several bytes is tried only if there are so many beats for each entry of a table.
const BEATS_AN_ENTRY: usize = 2;
/// In bytes: the sizes of samples, pixels and frames.
const STRIDES: [u32; 8] = [1, 2, 3, 4, 6, 8, 12, 16];
/// A map is trained if, with no wiring, it costs less than this share of what no map does.
const PROMISING: f64 = 1.05;

/// Whole lines of plain data, and the bus that carries them.
pub(crate) struct Lines<'a> {
    bytes: Vec<u8>,
    size: usize,
    width: u32,
    bus: &'a Bus,
}

impl<'a> Lines<'a> {
    pub(crate) fn new(capture: &Capture, training: &Stretches, bus: &'a Bus) -> Self {
        Self {
            bytes: capture.lines(training, TABLE_BYTES),
            size: capture.line_size(),
            width: capture.width(),
            bus,
        }
    }

    /// For each width of lane and each period, the promising maps: with a profile, and with none.
    /// Tables that are to be `loadable` have narrow lanes and no wiring.
    pub(crate) fn candidates(&self, loadable: bool) -> Result<Vec<Candidate>> {
        let mut shapes = Vec::new();
        for period in (1..=LONGEST_PERIOD).filter(|&it| self.size.is_multiple_of(it as usize)) {
            let beats = self.bytes.len() / period as usize;
            for bits in [8, 4]
                .into_iter()
                .filter(|&bits| !loadable || bits == LOADABLE_BITS)
                .filter(|bits| period == 1 || beats >= BEATS_AN_ENTRY << bits)
            {
                let schemes = self.promising(bits, period)?.into_iter();
                shapes.extend(schemes.map(|scheme| (scheme, (8 * period / bits) as usize)));
            }
        }
        let trained = in_parallel(&shapes, |(scheme, lanes)| {
            let best = || (self.sample(scheme, *lanes)).best_wiring(&self.prices(scheme));
            let wiring = if loadable { None } else { best() };
            self.trained(scheme, *lanes, wiring)
        });
        // With no tables, every period stores the same bytes, but a longer one may use less logic.
        let untrained = shapes.into_iter().map(|(scheme, _)| Ok(scheme.into()));
        untrained.chain(trained).collect()
    }

    /// `scheme` with new tables, behind the wiring of `old` if that has one.
    pub(crate) fn with_new_tables(&self, old: &Candidate) -> Result<Candidate> {
        let wiring = old.profile.as_ref().and_then(Profile::wiring);
        let lanes = old.scheme.lanes() as usize;
        self.trained(&old.scheme, lanes, wiring.map(Vec::from_iter))
    }

    /// No map, `zigzag`, and the map and stride that predict best, as far as each may pay.
    fn promising(&self, bits: u32, period: u32) -> Result<Vec<Scheme>> {
        let line = (self.width, self.bus, self.size as u32);
        let judged = |map, stride| -> Result<Option<(u64, Scheme)>> {
            Ok(stored(line, [bits, period], (map, stride))?.map(|scheme| {
                let sample = self.sample(&scheme, (8 * period / bits) as usize);
                (sample.cost(&self.prices(&scheme)), scheme)
            }))
        };
        let Some((unmapped, plain)) = judged(Map::None, 1)? else {
            return Ok(Vec::new());
        };
        let mut predicting = Vec::new();
        for stride in STRIDES.into_iter().filter(|&it| it < self.size as u32) {
            predicting.extend(judged(Map::Xor, stride)?);
            predicting.extend(judged(Map::Delta, stride)?);
        }
        let best = predicting.into_iter().min_by_key(|it| it.0);
        let best = best.filter(|it| (it.0 as f64) < PROMISING * unmapped as f64);
        // On a byte, that sets the sign apart, which a wiring can then move.
        let signed = judged(Map::Zigzag, 1)?.filter(|_| bits == 8);
        let mapped = signed.into_iter().chain(best).map(|it| it.1);
        Ok([plain].into_iter().chain(mapped).collect())
    }

    /// Trains the first `lanes` lanes behind a wiring of those, and repeats them across the beat.
    fn trained(
        &self,
        scheme: &Scheme,
        lanes: usize,
        wiring: Option<Vec<u16>>,
    ) -> Result<Candidate> {
        let (bits, repeats) = (scheme.bits(), scheme.lanes() as usize / lanes);
        let mut mapped = self.mapped(scheme, lanes, 1);
        if let Some(wiring) = &wiring {
            mapped = mapped.wired(wiring);
        }
        let tables = (0..lanes).flat_map(|lane| self.table(scheme, &mapped.counts(lane)));
        let tables = Vec::from_iter(tables).repeat(repeats);
        let profile = match wiring {
            None => Profile::from_permutations(bits, &tables)?,
            Some(wiring) => {
                let firsts = (0..repeats).map(|repeat| (repeat * wiring.len()) as u16);
                let all = firsts.flat_map(|first| wiring.iter().map(move |bit| first + bit));
                Profile::from_wiring(bits, &Vec::from_iter(all), &tables)?
            }
        };
        Ok(Candidate {
            scheme: scheme.naming(&profile),
            profile: Some(profile),
        })
    }

    /// Gives the cheapest words to the commonest values. Of words that cost the same, a value takes
    /// the nearest to its XOR with the commonest value, which keeps the logic small.
    fn table(&self, scheme: &Scheme, counts: &[u32]) -> Vec<u8> {
        let words = words(scheme).into_iter().map(|it| it.limbs()[0] as usize);
        let mut left = Vec::from_iter(words.zip(0..=u8::MAX));
        let mut values = Vec::from_iter(0..counts.len());
        values.sort_by_key(|&value| Reverse(counts[value]));
        let mut table = vec![0; counts.len()];
        for &value in &values {
            let merit = |&place: &usize| {
                let word = left[place].0;
                let distance = (word ^ value ^ values[0]).count_ones();
                (self.price(scheme, word), distance)
            };
            let best = (0..left.len()).min_by_key(merit).unwrap_or(0);
            table[value] = left.remove(best).1;
        }
        table
    }

    /// A word's ones; or, where the bus would rather invert the byte, its zeros and the flag.
    fn price(&self, scheme: &Scheme, word: usize) -> u32 {
        let ones = word.count_ones();
        match self.bus.inversion().filter(|_| scheme.bits() == 8) {
            Some(_) => ones.min(9 - ones),
            None => ones,
        }
    }

    /// Those of all the words, cheapest first.
    fn prices(&self, scheme: &Scheme) -> Vec<u32> {
        let mut prices = Vec::from_iter((0..1 << scheme.bits()).map(|it| self.price(scheme, it)));
        prices.sort_unstable();
        prices
    }

    fn sample(&self, scheme: &Scheme, lanes: usize) -> Lanes {
        let beats = 8 * self.bytes.len() / (lanes * scheme.bits() as usize);
        // An odd step falls in with no pattern of the lines.
        self.mapped(scheme, lanes, (beats / SAMPLE_BEATS) | 1)
    }

    /// The mapped values of every `step`-th line, dealt out to so many lanes.
    fn mapped(&self, scheme: &Scheme, lanes: usize, step: usize) -> Lanes {
        let (plan, bits) = (&scheme.plan, scheme.bits() as usize);
        let (mut mapped, mut values) = (vec![Vec::new(); lanes], Vec::new());
        let length = (plan.line_beats() * plan.lanes) as usize;
        for line in self.bytes.chunks(self.size).step_by(step) {
            values.clear();
            match bits {
                4 => values.extend(line.iter().flat_map(|byte| [byte & 15, byte >> 4])),
                _ => values.extend(line),
            }
            for (lane, mapped) in mapped.iter_mut().enumerate() {
                mapped.extend((lane..values.len()).step_by(lanes).map(|at| {
                    let back = plan.stride as usize;
                    let previous = if at % length < back {
                        0
                    } else {
                        values[at - back]
                    };
                    (plan.map).apply(values[at].into(), previous.into(), low_mask(plan.bits)) as u8
                }));
            }
        }
        Lanes {
            bits,
            values: mapped,
        }
    }
}
