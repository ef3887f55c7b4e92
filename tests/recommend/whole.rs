//! The recommended scheme on the whole of a trace, and on several traces.

use serde_json::Value;

use crate::data;
use crate::workspace::{Workspace, best, name, rows, summary, total_joules};

/// What `compare` finds on `file`: the recommended scheme's energy over raw's, and bus-invert's.
fn compared(work: &Workspace, report: &Value, file: &str) -> [f64; 2] {
    let scheme = name(&report["recommendation"]);
    let profile = if scheme.contains("profile") {
        " --profile p"
    } else {
        ""
    };
    let codec = if report["codec"].is_null() {
        "none"
    } else {
        "logic"
    };
    let check = work.json(&format!(
        "compare {file} --format raw --codec {codec} --scheme {scheme}{profile}"
    ));
    let of = |scheme| total_joules(rows(&check).iter().find(|row| name(row) == scheme).unwrap());
    ["raw:bits=8,lanes=1", "bus-invert:bits=8,lanes=1"].map(|baseline| of(scheme) / of(baseline))
}

fn stated(trace: &Value) -> [f64; 2] {
    ["raw", "bus-invert"].map(|baseline| trace["energy_vs"][baseline].as_f64().unwrap())
}

#[track_caller]
fn assert_close(a: [f64; 2], b: [f64; 2]) {
    assert!(
        (a[0] - b[0]).abs() + (a[1] - b[1]).abs() < 1e-9,
        "{a:?} {b:?}"
    );
}

#[test]
fn halves_that_differ_neither_mislead_nor_hide_a_saving() {
    let (idle, skewed) = (|size| vec![0xff; size], data::skewed(4000));
    let sparse = Vec::from_iter(data::noise(4000, 1).iter().map(|byte| 1 << (byte % 8)));
    let renamed = Vec::from_iter(skewed.iter().map(|byte| byte ^ 0x17));
    let cases = [
        ("idle, then busy", [vec![0x5a; 4000], sparse].concat(), 0.7),
        ("padded", [skewed.clone(), idle(28_000)].concat(), 0.6),
        (
            "nearly all padding",
            [&skewed[..2000], &idle(600_000)].concat(),
            0.6,
        ),
        ("other values", [skewed.clone(), renamed].concat(), 0.6),
        (
            "noise, then order",
            [data::noise(4000, 2), skewed].concat(),
            0.85,
        ),
    ];
    for (case, data, most) in cases {
        let work = Workspace::with(&data);
        let report =
            work.json("recommend data --format raw --max-wires 9 --save-profile p --codec none");
        let ratios = compared(&work, &report, "data");
        assert!(ratios[0] < most && ratios[1] < most, "{case}: {ratios:?}");
        assert_eq!(report["recommendation"]["scored_on"], "whole", "{case}");
        assert_eq!(report["beats"], data.len());
        assert_close(stated(&report["traces"][0]), ratios);
        assert!(
            (best(&report)["interface"]["total_vs_raw"].as_f64().unwrap() - ratios[0]).abs() < 1e-9
        );
    }
}

#[test]
fn no_mixture_gets_a_scheme_that_loses_to_a_baseline() {
    let mut random = fastrand::Rng::with_seed(5);
    for case in 0..12 {
        let mut data = Vec::new();
        for _ in 0..random.usize(1..5) {
            let size = 2 << random.usize(..10);
            data.extend(match random.usize(..4) {
                0 => vec![random.u8(..); size],
                1 => data::noise(size, case),
                2 => data::skewed(size),
                _ => data::channels(1, size),
            });
        }
        let work = Workspace::with(data);
        let report = work.json("recommend data --format raw --max-wires 9 --save-profile p");
        let ratios = compared(&work, &report, "data");
        assert!(
            !ratios.iter().any(|&ratio| ratio > 1.0),
            "{case}: {ratios:?}"
        );
    }
}

#[test]
fn an_even_trace_is_scored_on_its_second_half_and_checked_on_the_whole() {
    let work = Workspace::with(data::skewed(4000));
    let report = work.json("recommend data --format raw --max-wires 9 --save-profile p");
    assert_eq!(report["recommendation"]["scored_on"], "second_half");
    assert_close(
        stated(&report["traces"][0]),
        compared(&work, &report, "data"),
    );
}

#[test]
fn the_whole_is_told_where_the_second_half_flatters() {
    let mut bytes = data::skewed(40_000);
    let work = Workspace::with(&bytes);
    let search = "recommend data --format raw --max-wires 9";
    assert!(!summary(&work.json(search)).contains("both halves"));

    for (byte, noise) in bytes[..20_000]
        .iter_mut()
        .step_by(40)
        .zip(data::noise(500, 2))
    {
        *byte = noise;
    }
    work.write("data", bytes);
    let report = work.json(search);
    let whole = report["traces"][0]["total_vs_baseline"].as_f64().unwrap();
    let sentence = format!("both halves of the traffic, the scheme uses {whole:.3}.");
    assert!(summary(&report).contains(&sentence), "{}", summary(&report));
}

#[test]
fn where_only_tables_pay_no_untrained_scheme_is_named() {
    let work = Workspace::with(data::ring_walk(8000));
    let report = work.json("recommend data --format raw --memoryless --capacitance 3pF");
    let own = summary(&report);
    assert!(own.contains("No untrained scheme clearly pays."), "{own}");
}

#[test]
fn several_traces_share_a_scheme_that_is_shown_on_each() {
    let work = Workspace::with(data::skewed(6000));
    work.write(
        "other",
        Vec::from_iter(data::skewed(3000).iter().map(|byte| byte ^ 0x17)),
    );
    let line = "recommend data other --format raw --max-wires 9 --save-profile p";
    let (report, text) = (work.json(line), work.text(line));
    assert_eq!(report["beats"], 9000);
    for (index, file) in ["data", "other"].into_iter().enumerate() {
        let (trace, ratios) = (&report["traces"][index], compared(&work, &report, file));
        assert_eq!(trace["source"]["file"], file);
        assert_close(stated(trace), ratios);
        assert!(ratios[1] < 0.75, "{file}: {ratios:?}");
        let unseen = trace["unseen_vs_baseline"].as_f64().unwrap();
        let line = format!(
            "{:.3} {unseen:6.3}  {file} ({} beats)",
            ratios[0], trace["beats"]
        );
        assert!(text.contains(&line), "{text}");
    }
}

#[test]
fn a_long_trace_does_not_win_at_the_cost_of_a_short_one() {
    let work = Workspace::with(data::skewed(20_000));
    work.write(
        "slow",
        Vec::from_iter((0..600).map(|beat| 0x70 + (beat / 50 % 2) as u8)),
    );
    let report =
        work.json("recommend data slow --format raw --codec none --max-wires 9 --save-profile p");
    for file in ["data", "slow"] {
        let ratios = compared(&work, &report, file);
        assert!(
            ratios.iter().all(|&ratio| ratio <= 1.01),
            "{file}: {ratios:?}"
        );
    }
    let summary = report["summary"].as_str().unwrap();
    assert!(summary.contains("but on some trace it loses"), "{summary}");
}

#[test]
fn traces_follow_each_other_in_time_and_must_be_of_one_bus() {
    let work = Workspace::with(data::recording(&[("one", &data::accesses(100))]));
    let report = work.json("recommend data data --max-wires 32 --rate 1GT/s");
    assert_eq!(report["out_of_order_transfers"], 0);
    assert!((report["seconds"].as_f64().unwrap() - 200e-9).abs() < 1e-12);

    work.write("untimed.hex", "01020304\n".repeat(300));
    for files in ["data untimed.hex", "untimed.hex data"] {
        let report = work.json(&format!("recommend {files} --max-wires 32 --rate 1GT/s"));
        assert!((report["seconds"].as_f64().unwrap() - 400e-9).abs() < 1e-12);
    }

    work.write("narrow", "01\n02\n");
    work.write("wide", "0102\n0304\n");
    work.write("short", "01\n");
    let with = |files| format!("recommend {files} --format hex --max-wires 32");
    work.refuses(&with("narrow wide"), 1, "wide: it has 16 data bits");
    work.refuses(
        &with("narrow short"),
        1,
        "short: recommend needs at least 2",
    );
    work.refuses(&with("- -"), 2, "only one of the traces");
    work.refuses(
        &with("narrow short --save-profile short"),
        1,
        "uses that file",
    );
}
