//! Least squares on relative errors, with no weight below zero.

use std::collections::{BTreeMap, BTreeSet};

use ndarray::{Array1, Array2};

use crate::cases::{Case, Family};

/// Keeps terms that go together from trading large weights against each other.
const RIDGE: f64 = 1e-3;

/// The weight at each end of every term that some case of the fit has.
pub struct Weights(pub BTreeMap<String, [f64; 2]>);

impl Weights {
    /// With `are_alike`, the two ends are the same circuit, and share their weights.
    ///
    /// The cases of a later family fit only the terms that it adds.
    pub fn fit(cases: &[Case], are_alike: bool) -> Self {
        let mut weights = Self(BTreeMap::new());
        for family in [Family::Lanes, Family::Stored, Family::Loadable] {
            let is_due = |case: &&Case| !case.is_held_out && case.family() == family;
            weights.add(&Vec::from_iter(cases.iter().filter(is_due)), are_alike);
        }
        weights
    }

    /// Fits the terms of `cases` that have no weight yet.
    fn add(&mut self, cases: &[&Case], are_alike: bool) {
        let terms = cases.iter().flat_map(|case| case.terms.iter().flatten());
        let names = terms
            .map(|term| &term.0)
            .filter(|name| !self.0.contains_key(*name));
        let names = Vec::from_iter(BTreeSet::from_iter(names));
        if names.is_empty() {
            return;
        }
        let [first, second] = [0, 1].map(|own| {
            let ends = (0..2).filter(|&end| are_alike || end == own);
            let rows = ends.flat_map(|end| cases.iter().map(move |&case| (case, end)));
            solve(&Vec::from_iter(rows), &names, self)
        });
        let weights = first.into_iter().zip(second).map(<[f64; 2]>::from);
        self.0.extend(names.into_iter().cloned().zip(weights));
    }

    /// The figure of each end.
    pub fn estimate(&self, case: &Case) -> [f64; 2] {
        [0, 1].map(|end| {
            let price = |(name, amount): &(String, f64)| self.0[name][end] * amount;
            case.terms[end].iter().map(price).sum::<f64>().max(0.0)
        })
    }
}

/// The weights of `names` that best fit one end of each of some cases, beside those that are `known`.
fn solve(rows: &[(&Case, usize)], names: &[&String], known: &Weights) -> Array1<f64> {
    let height = rows.len() + names.len();
    let (mut amounts, mut measured) = (Array2::zeros((height, names.len())), Array1::zeros(height));
    for (row, &(case, end)) in rows.iter().enumerate() {
        // An error counts against the cost of both ends, of which this one may be a small part.
        let both = case.measured[0].abs() + case.measured[1].abs();
        let scale =
            case.measured[end].abs() + both / 2.0 + 0.05 * f64::from(case.scheme.bus_bits());
        measured[row] = case.measured[end] / scale;
        for (name, amount) in &case.terms[end] {
            match known.0.get(name) {
                Some(weights) => measured[row] -= weights[end] * amount / scale,
                None => amounts[[row, names.partition_point(|it| *it < name)]] += amount / scale,
            }
        }
    }
    // The ridge is a further row for each weight, which pulls it toward zero.
    for term in 0..names.len() {
        let square: f64 = amounts.column(term).dot(&amounts.column(term));
        amounts[[rows.len() + term, term]] = (RIDGE * square).sqrt();
    }
    nnls::nnls(amounts.view(), measured.view()).0
}
