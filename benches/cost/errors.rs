//! How far the estimate is from the measurements.

use std::ops::Range;

use crate::cases::{Case, Family};
use crate::solve::Weights;

const GROUPS: [(&str, std::ops::RangeInclusive<u32>); 4] = [
    ("1 to 4 bits", 1..=4),
    ("5 to 8 bits", 5..=8),
    ("9 to 16 bits", 9..=16),
    ("wider", 17..=64),
];

/// Prints every case, and then the errors that `docs/measurements.md` sums up.
pub fn print(measure: &str, cases: &[Case], weights: &Weights) {
    let sum = |figures: [f64; 2], ends: &Range<usize>| figures[ends.clone()].iter().sum::<f64>();
    let error = |case: &Case, ends: &Range<usize>| {
        sum(weights.estimate(case), ends) / sum(case.measured, ends) - 1.0
    };
    // The promise for energy: within 30%, or within 10 pJ on 32 bits for both ends.
    let is_within = |case: &Case, ends: &Range<usize>| {
        let off = sum(weights.estimate(case), ends) - sum(case.measured, ends);
        let slack = 5.0 * ends.len() as f64 * f64::from(case.scheme.bus_bits()) / 32.0;
        error(case, ends).abs() <= 0.3
            || (["gates", "ports"].contains(&measure) && off.abs() <= slack)
    };
    for case in cases {
        println!(
            "{measure} {} {:72} {:14} measured {:6.1?}, estimated {:6.1?}, {:+4.0}%{}",
            if case.is_held_out { "held" } else { "fit " },
            case.name,
            case.traffic,
            case.measured,
            weights.estimate(case),
            100.0 * error(case, &(0..2)),
            if is_within(case, &(0..2)) {
                ""
            } else {
                "  OUTSIDE"
            },
        );
    }
    println!(
        "\n| {measure}, held out | Runs | Median error | Worst | Within the bound |\n|---|--:|--:|--:|--:|"
    );
    let held =
        |family| (cases.iter()).filter(move |case| case.is_held_out && case.family() == family);
    let others = GROUPS.map(|(title, bits)| {
        let group = held(Family::Lanes).filter(|case| bits.contains(&case.scheme.bits()));
        (title, Vec::from_iter(group), 0..2)
    });
    let later = [
        ("stored", Family::Stored, 0..2),
        ("stored, its decoder alone", Family::Stored, 1..2),
        ("loadable", Family::Loadable, 0..2),
    ];
    let later = later.map(|(title, family, ends)| (title, Vec::from_iter(held(family)), ends));
    for (title, group, ends) in others.into_iter().chain(later) {
        let mut errors = Vec::from_iter(group.iter().map(|case| error(case, &ends)));
        errors.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
        if let Some(worst) = errors.last() {
            println!(
                "| {title} | {} | {:.0}% | {:+.0}% | {} |",
                errors.len(),
                100.0 * errors[errors.len() / 2].abs(),
                100.0 * worst,
                group.iter().filter(|case| is_within(case, &ends)).count(),
            );
        }
    }
    println!();
}
