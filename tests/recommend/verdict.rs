//! The answer that a user gets with no flag, and how far it says that a profile travels.

use serde_json::Value;

use crate::data;
use crate::workspace::{Workspace, name, rows, summary};

const PROSE: &[u8] = include_bytes!("../../LICENSE-APACHE");

fn figure(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

fn chosen(report: &Value) -> &Value {
    let is_chosen = |row: &&Value| row["scheme"] == report["recommendation"]["scheme"];
    rows(report).iter().find(is_chosen).unwrap()
}

#[test]
fn a_dram_keeps_its_own_inversion_and_stores_no_flag() {
    let work = Workspace::with(PROSE);
    for (bus, inversion) in [
        ("ddr4", "dbi-ddr4:"),
        ("lpddr4", "dbi-lpddr4:"),
        ("hbm3", "bus-invert:"),
    ] {
        for limit in ["", " --max-wires 18 --far-end memory"] {
            let search = format!(
                "recommend data --format raw --width 16 --bus {bus} --save-profile p{limit}"
            );
            let (report, answer) = (work.json(&search), work.text(&search));
            let own = chosen(&report);
            let is_stored = name(own).starts_with("stored:");
            assert!(
                name(own).starts_with(inversion) || is_stored || own["wires"] == 16,
                "{answer}"
            );
            assert!(
                figure(&own["interface"]["total_vs_baseline"]) < 0.95,
                "{answer}"
            );
            let built = if is_stored { name(own) } else { "raw:bits=" };
            assert!(answer.contains(&format!("\nlpbus rtl {built}")), "{answer}");
        }
    }
}

#[test]
fn a_saving_within_the_error_of_the_estimate_is_no_answer() {
    let work = Workspace::with(data::noise(8000, 1));
    let verdicts = |flags: &str| {
        ["compare data --scheme raw", "recommend data --max-wires 9"]
            .map(|line| work.json(&format!("{line} --format raw {flags}")))
    };
    let farads = figure(&rows(&verdicts("--codec logic")[0])[1]["break_even_farads"]);
    for (loads, is_sure) in [(1.1, false), (1.6, true)] {
        for report in verdicts(&format!("--capacitance {:e}", loads * farads)) {
            let (first, _) = summary(&report).split_once(". ").unwrap();
            assert_eq!(
                first.contains("bus-invert"),
                is_sure,
                "{}",
                summary(&report)
            );
            assert_eq!(
                summary(&report).contains("within the error"),
                !is_sure,
                "{}",
                summary(&report)
            );
        }
    }
}

#[test]
fn the_answer_never_loses_to_the_baseline_on_any_trace() {
    let work = Workspace::with(&PROSE[..4000]);
    work.write("noise", data::noise(4000, 1));
    work.write("zeros", [0; 4000]);
    for bus in ["lvcmos", "lpddr4", "ddr5"] {
        let report = work.json(&format!(
            "recommend data noise zeros --format raw --width 16 --bus {bus}"
        ));
        for trace in report["traces"].as_array().unwrap() {
            assert!(figure(&trace["total_vs_baseline"]) <= 1.0, "{bus}: {trace}");
        }
        assert!(figure(&chosen(&report)["interface"]["total_vs_baseline"]) <= 1.0);
    }
}

#[test]
fn with_several_traces_each_is_shown_under_a_profile_trained_on_the_others() {
    let work = Workspace::with(&PROSE[..5000]);
    work.write("alike", &PROSE[5000..]);
    work.write(
        "unlike",
        Vec::from_iter(
            PROSE[5000..]
                .iter()
                .map(|byte| byte.wrapping_mul(167) | 0x80),
        ),
    );
    for (other, travels) in [("alike", true), ("unlike", false)] {
        let report = work.json(&format!("recommend data {other} --format raw --memoryless"));
        assert!(name(chosen(&report)).contains("profile="));
        let trace = &report["traces"][1];
        let [seen, unseen] =
            ["total_vs_baseline", "unseen_vs_baseline"].map(|key| figure(&trace[key]));
        assert!(
            seen < unseen && (unseen < 0.9) == travels,
            "{seen} {unseen}"
        );
        let depends = summary(&report).contains("The saving depends on this traffic");
        assert_eq!(depends, !travels, "{}", summary(&report));
        assert_eq!(summary(&report).contains("--loadable"), !travels);
    }
}

#[test]
fn with_one_trace_the_best_untrained_scheme_stands_beside_the_winner() {
    let report = Workspace::with(PROSE).json("recommend data --format raw --max-wires 9");
    let untrained = report["recommendation"]["untrained"].as_str().unwrap();
    assert!(untrained.contains("map=xor") && !untrained.contains("profile"));
    assert!(summary(&report).contains("The saving depends on this traffic"));
    assert!(summary(&report).contains(&format!("untrained scheme is {untrained}, at 0.")));
    assert!(report["traces"][0].get("unseen_vs_baseline").is_none());
}

#[test]
fn the_answer_fits_one_screen_and_its_ratio_ends_a_row() {
    let work = Workspace::with([]);
    let names = Vec::from_iter((0..12).map(|index| format!("part{index}")));
    (names.iter().zip(PROSE.chunks(900))).for_each(|(name, part)| work.write(name, part));
    let named =
        "--scheme gray:bits=8 --scheme two-state:bits=8,wires=12,map=delta,stride=3,restart=100";
    for traces in [names[0].clone(), names.join(" ")] {
        let search = format!("recommend {traces} --format raw --max-wires 24 --strobes 1 {named}");
        let (answer, report) = (work.text(&search), work.json(&search));
        assert!(answer.lines().count() <= 40, "{answer}");
        let ratio = format!(
            " {:.3}",
            figure(&chosen(&report)["interface"]["total_vs_baseline"])
        );
        assert!(
            answer
                .lines()
                .any(|line| line.contains('W') && line.ends_with(&ratio)),
            "{answer}"
        );
        assert!(summary(&report).contains(&format!("uses{ratio} of raw's")));
        assert!(
            work.text(&format!("{search} --verbose"))
                .contains("The data wires alone")
        );
    }
}

#[test]
fn several_traces_run_on_the_bus_that_any_names_and_not_on_two() {
    let work = Workspace::with(data::skewed(400));
    for (file, bus) in [("lpddr4.rec", "lpddr4"), ("low.rec", "lvcmos:voltage=1.8V")] {
        let beats = data::skewed(400).into_iter();
        let beats = String::from_iter(beats.map(|value| format!("w 0 {value:02x} 1\n")));
        let head = format!("lpbus-recording 3\nwidth 8\nbus {bus}\nholds beats");
        work.write(file, format!("{head}\n{beats}end 400\n"));
    }
    work.write("data.bin", work.read("data"));
    for files in ["data.bin lpddr4.rec", "lpddr4.rec data.bin"] {
        let report = work.json(&format!("recommend {files}"));
        assert_eq!(report["baseline"], "dbi-lpddr4:bits=8,lanes=1", "{files}");
    }
    work.refuses("recommend lpddr4.rec low.rec", 1, "set --bus");
    work.json("recommend lpddr4.rec low.rec --bus ddr5");

    for (file, period) in [("fast.csv", 10), ("slow.csv", 1000)] {
        let rows = (0..800).zip(data::skewed(800));
        let rows = rows.map(|(at, value)| format!("{},{},0x{value:02x}\n", at * period, at % 2));
        work.write(
            file,
            format!("time (ns),clk,d\n{}", String::from_iter(rows)),
        );
    }
    let search = "recommend fast.csv slow.csv --signal d --clock clk";
    work.refuses(search, 1, "set --rate");
    work.json(&format!("{search} --rate 50MT/s"));
}

#[test]
fn what_goes_to_a_memory_is_read_back() {
    let work = Workspace::with(PROSE);
    let search = "recommend data --format raw --bus ddr5";
    assert_eq!(chosen(&work.json(search))["codec"]["near"]["decodes"], true);
    assert!(
        work.text(search)
            .contains(" --interface duplex --set-wires ")
    );
}

#[test]
fn a_wider_memory_stores_every_wire_of_the_limit() {
    let work = Workspace::with(data::noise(2000, 1));
    let search =
        "recommend data --format raw --bus lpddr4 --dbi off --max-wires 12 --max-toggles 6";
    let report = work.json(search);
    assert_eq!(chosen(&report)["wires"], 12);
    assert!(summary(&report).contains("must store 12 bits for every 8"));
}

#[test]
fn the_default_schemes_for_a_memory_suit_its_level_and_its_width() {
    let small = data::noise(3000, 1).into_iter();
    let work = Workspace::with(Vec::from_iter(small.map(|it| (it % 8).wrapping_sub(4))));
    for flags in [
        "--bus ddr5",
        "--bus ddr4 --dbi off",
        "--bus lpddr4 --dbi off",
    ] {
        let report = work.json(&format!("compare data --format raw {flags}"));
        for kind in ["map=zigzag", "gray"] {
            let row = rows(&report).iter().find(|row| name(row).contains(kind));
            let ratio = figure(&row.unwrap()["interface"]["total_vs_baseline"]);
            assert!(ratio < 0.6, "{kind} with {flags}: {ratio}");
        }
    }
    work.write("12.hex", "0x123\n0x456\n");
    let report = work.json("compare 12.hex --bus ddr4");
    assert!(
        rows(&report)
            .iter()
            .any(|row| name(row).starts_with("gray:bits=4"))
    );
}
