//! Sharing a beat's bits among its lanes, so that their tables leave the fewest ones.

/// A swap must save this share of what its two lanes cost.
const LEAST_GAIN: f64 = 1e-3;

/// The values of each lane, for some beats.
pub(super) struct Lanes {
    pub bits: usize,
    pub values: Vec<Vec<u8>>,
}

impl Lanes {
    /// Bit i of each beat becomes its bit `wiring[i]`.
    pub(super) fn wired(&self, wiring: &[u16]) -> Self {
        let lane = |sources: &[u16]| {
            let mut values = vec![0; self.values[0].len()];
            for (bit, source) in sources.iter().map(|&it| usize::from(it)).enumerate() {
                let (old, shift) = (&self.values[source / self.bits], source % self.bits);
                (values.iter_mut().zip(old))
                    .for_each(|(new, old)| *new |= (old >> shift & 1) << bit);
            }
            values
        };
        Self {
            bits: self.bits,
            values: wiring.chunks(self.bits).map(lane).collect(),
        }
    }

    /// How often a lane has each value.
    pub(super) fn counts(&self, lane: usize) -> Vec<u32> {
        let mut counts = vec![0; 1 << self.bits];
        (self.values[lane].iter()).for_each(|&value| counts[usize::from(value)] += 1);
        counts
    }

    /// The cost under the best tables. `prices` are the words', cheapest first.
    pub(super) fn cost(&self, prices: &[u32]) -> u64 {
        let lanes = 0..self.values.len();
        lanes.map(|lane| cost(self.counts(lane), prices)).sum()
    }

    /// The best wiring that is found from two starts: none, and the bits dealt out in turn. There
    /// is none if it gains nothing.
    pub(super) fn best_wiring(&self, prices: &[u32]) -> Option<Vec<u16>> {
        let (bits, lanes) = (self.bits, self.values.len());
        let plain = Vec::from_iter(0..(bits * lanes) as u16);
        let dealt = Vec::from_iter((0..bits * lanes).map(|i| (i % bits * lanes + i / bits) as u16));
        let found = [plain, dealt].map(|start| self.improved(start, prices));
        let (cost, wiring) = found.into_iter().min()?;
        (cost < self.cost(prices)).then_some(wiring)
    }

    /// Swaps bits between two lanes for as long as that pays, and returns the cost too.
    fn improved(&self, mut wiring: Vec<u16>, prices: &[u32]) -> (u64, Vec<u16>) {
        let (mut lanes, bits, count) = (self.wired(&wiring), self.bits, self.values.len());
        let pairs = (0..count).flat_map(|a| (0..a).map(move |b| [a, b]));
        let mut to_try = Vec::from_iter(pairs.clone());
        while let Some([a, b]) = to_try.pop() {
            let Some([p, q]) = lanes.best_swap([a, b], prices) else {
                continue;
            };
            wiring.swap(a * bits + p, b * bits + q);
            let (earlier, later) = lanes.values.split_at_mut(a);
            for (x, y) in later[0].iter_mut().zip(&mut earlier[b]) {
                let differ = (*x >> p ^ *y >> q) & 1;
                (*x, *y) = (*x ^ differ << p, *y ^ differ << q);
            }
            let has_changed = |pair: &[usize; 2]| pair.contains(&a) || pair.contains(&b);
            to_try.retain(|pair| !has_changed(pair));
            to_try.splice(0..0, pairs.clone().filter(has_changed));
        }
        (lanes.cost(prices), wiring)
    }

    /// The bit of each lane whose swap saves the most, if one is worth it.
    fn best_swap(&self, [a, b]: [usize; 2], prices: &[u32]) -> Option<[usize; 2]> {
        let [of_a, of_b] = [[a, b], [b, a]].map(|lanes| self.costs_after(lanes, prices));
        let before: u64 = [a, b]
            .map(|lane| cost(self.counts(lane), prices))
            .iter()
            .sum();
        let swaps = (0..self.bits).flat_map(|p| (0..self.bits).map(move |q| [p, q]));
        let (after, swap) = swaps
            .map(|[p, q]| (of_a[q][p] + of_b[p][q], [p, q]))
            .min()?;
        ((after as f64) < (1.0 - LEAST_GAIN) * before as f64).then_some(swap)
    }

    /// For each bit of the `other` lane, the lane's cost with that in the place of each of its own.
    fn costs_after(&self, [lane, other]: [usize; 2], prices: &[u32]) -> Vec<Vec<u64>> {
        let taking = |taken: usize| {
            let mut joint = vec![[0; 2]; 1 << self.bits];
            for (&own, &other) in self.values[lane].iter().zip(&self.values[other]) {
                joint[usize::from(own)][usize::from(other >> taken & 1)] += 1;
            }
            let giving = |given: usize| {
                let count = |value: usize| {
                    let bit = value >> given & 1;
                    joint[value][bit] + joint[value ^ 1 << given][bit]
                };
                cost(Vec::from_iter((0..joint.len()).map(count)), prices)
            };
            (0..self.bits).map(giving).collect()
        };
        (0..self.bits).map(taking).collect()
    }
}

/// The commonest values get the cheapest words.
fn cost(mut counts: Vec<u32>, prices: &[u32]) -> u64 {
    counts.retain(|&count| count > 0);
    counts.sort_unstable();
    let pairs = counts.iter().rev().zip(prices);
    pairs.map(|(&count, &price)| u64::from(count * price)).sum()
}
