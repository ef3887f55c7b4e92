//! What `lpbus recommend` finds, and what it declines to claim.

use serde_json::Value;

use crate::data;
use crate::workspace::{Workspace, best, joules, mean_toggles, name, rows};

/// Checks the best row, in every figure, against `compare` on the file `rest`.
fn best_as_compare_scores_it(work: &Workspace, limits: &str, flags: &str) -> Value {
    let report = work.json(&format!("recommend data {limits} {flags} --save-profile p"));
    let best = best(&report);
    let check = work.json(&format!(
        "compare rest {flags} --scheme {} --scheme raw --profile p",
        name(best)
    ));
    assert_eq!(
        (&report["beats"], best),
        (&check["beats"], &rows(&check)[0])
    );
    best.clone()
}

#[test]
fn figures_are_those_of_compare_on_the_second_half_from_rest() {
    // The longer one is sampled first, and the odd lengths fix where the half lies.
    for size in [4001, 600_001] {
        let data = data::skewed(size);
        let work = Workspace::with(&data);
        work.write("rest", &data[size / 2..]);
        let best = best_as_compare_scores_it(&work, "--max-wires 9", "--format raw");
        // The commonest value moves no wire, and each of the others one.
        assert!((mean_toggles(&best) - 0.5).abs() < 0.03, "{best}");
    }
}

#[test]
fn unused_bytes_are_neither_learnt_nor_counted() {
    let beats = data::accesses(6000);
    let phases = [
        ("one", &beats[..2000]),
        ("two", &beats[2000..4000]),
        ("one", &beats[4000..]),
    ];
    let work = Workspace::with(data::recording(&phases));
    work.write(
        "rest",
        data::recording(&[("two", &beats[3000..4000]), phases[2]]),
    );
    let best = best_as_compare_scores_it(&work, "--max-wires 32", "--bus paper");
    // A beat uses two lanes on average, each with values of its own.
    assert!((mean_toggles(&best) - 1.0).abs() < 0.06, "{best}");
}

#[test]
fn training_never_sees_the_second_half_and_unseen_values_still_encode() {
    let first = data::skewed(4000);
    let mut second = first.clone();
    second[..256]
        .iter_mut()
        .zip(0..=255)
        .for_each(|(byte, value)| *byte = value);
    let profile = |second: &[u8]| {
        let work = Workspace::with([&first, second].concat());
        work.text("recommend data --format raw --max-wires 8 --save-profile p");
        work.read("p")
    };
    assert_eq!(profile(&first), profile(&second));
}

#[test]
fn memoryless_training_uses_neighbours_and_repeats_exactly() {
    let work = Workspace::with(data::ring_walk(8000));
    let line = "recommend data --format raw --max-wires 12 --max-toggles 6 --memoryless";
    let report = work.json(line);
    assert!(mean_toggles(best(&report)) < 1.3, "{}", best(&report));
    assert_eq!(work.json(line), report);
}

#[test]
fn a_terminated_bus_gets_its_cheap_level_for_the_commonest_value() {
    let work = Workspace::with(data::skewed(4000));
    for (bus, dear) in [("ddr4", "low_wire_beats"), ("lpddr4", "high_wire_beats")] {
        let report = work.json(&format!(
            "recommend data --format raw --max-wires 9 --bus {bus}"
        ));
        let share = best(&report)[dear].as_f64().unwrap() / 2000.0;
        assert!((share - 0.5).abs() < 0.04, "{bus}: {share}");
        assert!(
            rows(&report)
                .iter()
                .any(|row| name(row).starts_with(&format!("dbi-{bus}")))
        );
    }
}

#[test]
fn a_profile_is_trained_for_the_coupling_in_force() {
    // Four values in any order. Toggles are fewest on any two wires, but coupling only at the edges.
    let values = data::noise(4000, 5)
        .into_iter()
        .map(|byte| [0x5a, 0xc3, 0x3c, 0x96][usize::from(byte % 4)]);
    let work = Workspace::with(values.collect::<Vec<u8>>());
    let line = "recommend data --format raw --max-wires 8 --memoryless --coupling 4";
    let report = work.json(line);
    let totals: Vec<_> = rows(&report)
        .iter()
        .map(|row| row["interface"]["total_joules"].as_f64())
        .collect();
    assert!(totals.is_sorted());
    let toggles = best(&report)["wire_toggles"].as_array().unwrap();
    let moving = (0..8).filter(|&wire| toggles[wire].as_u64().unwrap() > 1);
    assert!(moving.eq([0, 7]), "{toggles:?}");
}

#[test]
fn wide_lanes_maps_and_polarity_are_searched() {
    let counter: Vec<u8> = (0..2000u32).flat_map(u32::to_le_bytes).collect();
    let work = Workspace::with(counter);
    let line = "recommend data --format raw --width 32 --max-wires 32";
    assert!(mean_toggles(best(&work.json(line))) < 0.1);

    let work = Workspace::with(data::noise(8000, 1));
    let report = work
        .json("recommend data --format raw --max-wires 12 --bus ddr4 --codec none --far-end none");
    assert_eq!(
        name(best(&report)),
        "optimal:bits=8,wires=12,toggles=6,lanes=1,invert=true"
    );
}

#[test]
fn noise_gets_no_profile_and_no_map() {
    for (seed, size) in [40, 100, 600, 3000, 20_000].into_iter().enumerate() {
        let work = Workspace::with(data::noise(size, seed as u64));
        for limits in ["--max-wires 12", "--width 16 --max-wires 18 --bus ddr4"] {
            let report = work.json(&format!(
                "recommend data --format raw {limits} --save-profile p"
            ));
            for row in rows(&report) {
                assert!(
                    !name(row).contains("profile") && !name(row).contains("map"),
                    "{row}"
                );
            }
            assert!(!work.path("p").exists());
        }
        let text = work.text("recommend data --format raw").replace('\n', " ");
        assert!(
            text.contains("No scheme within the limits clearly beats raw"),
            "{text}"
        );
    }
}

#[test]
fn rows_keep_the_limits_and_their_order_and_baselines_are_always_shown() {
    let work = Workspace::with(data::ring_walk(6000));
    let line =
        "recommend data --format raw --width 16 --max-wires 30 --max-toggles 12 --memoryless";
    let report = work.json(line);
    for row in rows(&report) {
        assert!(row["wires"].as_u64() <= Some(30) && row["toggle_bound"].as_u64() <= Some(12));
        assert_eq!(row["memoryless"], true);
    }
    assert!(rows(&report).len() > 1 && rows(&report).is_sorted_by_key(joules));
    let ruled_out: Vec<_> = report["ruled_out"]
        .as_array()
        .unwrap()
        .iter()
        .map(name)
        .collect();
    assert_eq!(
        ruled_out,
        ["raw:bits=16,lanes=1", "bus-invert:bits=8,lanes=2"]
    );
}

#[test]
fn the_long_text_gives_the_cost_of_a_bad_word_and_the_commands_last() {
    let work = Workspace::with(data::skewed(4000));
    let line = "recommend data --format raw --max-wires 9 --codec none";
    let (text, report) = (work.text(&format!("{line} --verbose")), work.json(line));
    for part in [
        "On the whole trace the answer uses 0.",
        "spoils its value and the next",
    ] {
        assert!(text.replace('\n', " ").contains(part), "{part}: {text}");
    }
    let (_, ending) = text.split_once("\nUse ").unwrap();
    assert!(ending.starts_with(name(best(&report))) && ending.ends_with("> bus.v\n"));
    assert!(text.lines().all(|line| line.len() <= 100), "{text}");
}

#[test]
fn every_width_and_the_shortest_traces_get_an_answer() {
    for (width, wires) in [
        (1, 1),
        (3, 5),
        (11, 12),
        (12, 14),
        (67, 70),
        (96, 4_000_000),
        (1024, 1024),
    ] {
        let work = Workspace::with("01\n00\n01\n");
        let line = format!("recommend data --format hex --width {width} --max-wires {wires}");
        let report = work.json(&line);
        assert_eq!(report["beats"], 2);
        assert!(
            report["summary"]
                .as_str()
                .unwrap()
                .starts_with("Too few beats")
        );
        assert!(name(&report["recommendation"]).starts_with("raw"));
    }
}

#[test]
fn limits_that_nothing_meets_say_what_would_work() {
    let work = Workspace::with(data::noise(100, 1));
    let with = |rest| format!("recommend data --format raw {rest}");
    work.refuses(
        &with("--width 16 --max-wires 9"),
        1,
        "16 bits need at least 16 wires",
    );
    work.write("samples", "2057\n2054\n");
    work.refuses(
        "recommend samples --radix decimal --max-wires 14",
        1,
        "add --width if it has fewer",
    );
    work.write("report", work.json("compare data --format raw").to_string());
    work.refuses("recommend report", 1, "it is a saved report");
    work.write("song", r#"{"title": "a song of many words", "beats": 4}"#);
    work.refuses("recommend song", 1, "no data in a known format");
    work.refuses(
        &with("--max-wires 12 --max-toggles 2"),
        1,
        "raise --max-toggles to 3",
    );
    work.refuses(
        &with("--max-wires 12 --max-toggles 0 --memoryless"),
        1,
        "--max-toggles to 6",
    );
    work.refuses(&with("--parity"), 1, "raise --max-wires");
    work.write("data", [7]);
    work.refuses(&with("--max-wires 9"), 1, "at least 2 beats");
}

#[test]
fn a_file_too_long_to_hold_is_sampled_and_the_answer_says_so() {
    let work = Workspace::with([]);
    let file = std::fs::File::create(work.path("data")).unwrap();
    file.set_len(300 << 20).unwrap();
    let report = work.json("recommend data --format raw --width 64 --far-end memory --codec none");
    let notes = report["source"]["notes"].to_string();
    assert!(
        notes.contains("sampled evenly") && notes.contains("1 in 8 of its 39321600"),
        "{notes}"
    );
    assert_eq!(report["traces"][0]["beats"], 39_321_600 / 8);
}

#[test]
fn one_event_is_enough_for_a_baseline_and_for_nothing_else() {
    let mut data = vec![0; 1000];
    data[700] = 0xff;
    let work = Workspace::with(data);
    let report = work.json("recommend data --format raw --max-wires 9");
    assert_eq!(name(&report["recommendation"]), "bus-invert:bits=8,lanes=1");

    // With no wire to spare there is no bus-invert, and so raw stays.
    let report = work.json("recommend data --format raw --max-wires 8");
    assert_eq!(name(&report["recommendation"]), "raw:bits=8,lanes=1");
    let summary = report["summary"].as_str().unwrap();
    assert!(
        summary.contains("0.12 as much, but that may be luck"),
        "{summary}"
    );
}

#[test]
fn named_schemes_are_scored_and_shown_with_their_profiles() {
    let work = Workspace::with(data::skewed(4000));
    let search = "recommend data --format raw --max-wires 9";
    let plain = work.json(&format!("{search} --save-profile p"));
    let trained = name(best(&plain));
    let named = format!(
        "{search} --scheme gray:bits=2,map=xor --scheme optimal:bits=8,toggles=6 --scheme raw \
         --scheme {trained}"
    );
    let report = work.json(&format!("{named} --profile p"));
    assert_eq!(best(&report), best(&plain));
    for scheme in [trained, "gray:bits=2,lanes=4,map=xor", "raw:bits=8,lanes=1"] {
        let shown = rows(&report).iter().filter(|row| name(row) == scheme);
        assert_eq!(shown.count(), 1, "{scheme}");
    }
    assert_eq!(report["ruled_out"][0]["wires"], 12);
    work.refuses(&named, 1, "profile");
    let overwriting = format!("{named} --profile p --save-profile p");
    work.refuses(&overwriting, 1, "uses that file");
}
