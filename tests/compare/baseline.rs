//! What a preset implies: its own inversion, its far end and its wires.

use lpbus::{Bus, Comparison, Scheme};
use serde_json::Value;

use crate::rig::lpbus;

/// Small signed numbers, as weights are.
fn weights() -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(1);
    Vec::from_iter((0..4000).map(|_| (rng.i8(-20..20) + rng.i8(-20..20)) as u8))
}

fn compare(flags: &str) -> crate::rig::Run {
    let line = format!("compare - --format raw --width 16 {flags}");
    lpbus(&Vec::from_iter(line.split_whitespace()), weights())
}

fn rows(report: &Value) -> &[Value] {
    report["schemes"].as_array().unwrap()
}

#[test]
fn the_baseline_is_what_the_bus_does_today_and_is_free() {
    for (bus, baseline) in [
        ("lvcmos", "raw:bits=16,lanes=1"),
        ("bow", "raw:bits=16,lanes=1"),
        ("ddr4", "dbi-ddr4:bits=8,lanes=2"),
        ("ddr4 --dbi off", "raw:bits=16,lanes=1"),
        ("ddr5", "raw:bits=16,lanes=1"),
        ("lpddr4", "dbi-lpddr4:bits=8,lanes=2"),
        ("lpddr4x", "dbi-lpddr4:bits=8,lanes=2"),
        ("lpddr5", "dbi-lpddr4:bits=8,lanes=2"),
        ("hbm3", "bus-invert:bits=8,lanes=2"),
    ] {
        let report = compare(&format!("--bus {bus} --json")).json();
        assert_eq!(report["baseline"], baseline);
        let own = rows(&report).iter().find(|row| row["scheme"] == baseline);
        let own = &own.unwrap()["interface"];
        assert_eq!(
            [&own["codec_joules"], &own["total_vs_baseline"]],
            [0.0, 1.0]
        );
        let is_memory = !["lvcmos", "bow"].contains(&bus);
        assert_eq!(report["far_end"] == "memory", is_memory, "{bus}");
        for row in rows(&report).iter().filter(|_| bus != "lvcmos") {
            let starts = |name| row["scheme"].as_str().unwrap().starts_with(name);
            let is_own = starts(&baseline[..8]) || starts("stored") && !baseline.starts_with("raw");
            let most = if bus == "bow" {
                17
            } else if is_own {
                18
            } else {
                16
            };
            assert!(
                row["wires"].as_u64().unwrap() <= most,
                "{bus}: {}",
                row["scheme"]
            );
        }
    }
}

#[test]
fn a_named_scheme_that_the_memory_cannot_store_is_marked_and_never_wins() {
    let flags = "--bus lpddr4 --scheme optimal:bits=8,wires=16,map=zigzag";
    let report = compare(&format!("{flags} --json")).json();
    let named = &rows(&report)[0];
    assert!(named["interface"]["total_vs_baseline"].as_f64() < Some(1.0));
    assert_eq!(named["storable"], false);
    assert!(named["codec"]["far"]["joules"].as_f64() > Some(0.0));
    let summary = report["summary"].as_str().unwrap();
    assert!(
        summary.starts_with("No scheme here that the memory can store beats DBI"),
        "{summary}"
    );
    assert!(compare(flags).ok().contains("* The memory cannot store"));

    let with_logic = compare(&format!("{flags} --far-end logic")).ok();
    assert!(with_logic.contains("Best for energy is optimal"));
    compare(&format!("{flags} --far-end memory")).fails(1, "more wires than this memory stores");
}

#[test]
fn extra_wires_to_a_plain_memory_are_said_in_bits() {
    let flags =
        "--far-end memory --scheme optimal:bits=8,wires=16,map=zigzag --codec none --bus lvcmos";
    let line = format!("compare - --format raw --json {flags}");
    let run = lpbus(&Vec::from_iter(line.split(' ')), [0x00, 0xff].repeat(50));
    let summary = run.json()["summary"].to_string();
    assert!(
        summary.contains("must store 16 bits for every 8"),
        "{summary}"
    );
}

#[test]
fn a_comparison_runs_the_inversion_of_its_bus_unasked() {
    for bytes in [4, 8000] {
        let mut comparison = Comparison::new(16, "lpddr4".parse().unwrap()).unwrap();
        comparison
            .add(&Scheme::for_width("raw", 16).unwrap(), None)
            .unwrap();
        comparison.push(&vec![0xff; bytes]).unwrap();
        let report = comparison.report().unwrap();
        assert_eq!(report.schemes[1].scheme, report.baseline);
        assert!(report.schemes[0].interface.total_vs_baseline > Some(7.0));
    }
}

#[test]
fn the_pull_up_of_lpddr4_follows_its_terminator() {
    let rise = |text: &str| text.parse::<Bus>().unwrap().prices().rise_joules;
    for (bus, swing) in [("lpddr4", 1.1 / 3.0), ("lpddr4x", 0.3)] {
        let replayed = format!("{:#}", bus.parse::<Bus>().unwrap()).replace("rtt=4.8e1", "rtt=80");
        for text in [bus.into(), format!("{bus}:rtt=80"), replayed] {
            assert!(
                (rise(&text) / (2e-12 * swing * swing) - 1.0).abs() < 1e-9,
                "{text}"
            );
        }
    }
    assert_eq!(rise("lpddr4:ron=40,rtt=40"), rise("lpddr4:rtt=40,ron=40"));
    assert!(rise("lpddr4:ron=40,rtt=40") > 2.0 * rise("lpddr4"));
}
