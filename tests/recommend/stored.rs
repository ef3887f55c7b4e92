//! The search for `stored`, and new tables for hardware that exists.

use serde_json::Value;

use crate::data;
use crate::workspace::{Workspace, best, name, rows, summary, total_joules};

const IMAGE: &str = "recommend data --format raw --read-only --codec none";

/// Words of 16 bits whose low byte is noise, and whose high byte is always the `same`.
fn half_random(same: u8) -> Vec<u8> {
    Vec::from_iter(data::noise(4096, 5).into_iter().flat_map(|low| [low, same]))
}

/// The best scheme's figure for each byte of `data`.
fn a_byte(work: &Workspace, report: &Value, key: &str) -> f64 {
    best(report)[key].as_f64().unwrap() / work.read("data").len() as f64
}

/// A recording of reads of so many bytes, with so many of a word among each hundred.
fn reads(data: &[u8], size: usize, words: usize) -> String {
    let mut text = "lpbus-recording 2\nwidth 8\nbit-order lsb-first\naddress-per beat\n".to_owned();
    for (index, line) in data.chunks(size).enumerate() {
        let skipped = if index % 100 < words { size - 4 } else { 0 };
        let digits = String::from_iter(line[skipped..].iter().map(|byte| format!("{byte:02x}")));
        text += &format!("r 0 0 {:x} 0 {digits}\n", index * size + skipped);
    }
    text + &format!("end {}\n", data.len() / size)
}

#[test]
fn a_wiring_shares_the_noise_among_the_lanes() {
    let work = Workspace::with(half_random(0xa7));
    // The best is 5 bits of noise in one lane and 3 in the other: the 32 lightest bytes have 54 ones,
    // and the 8 lightest have 7. With no wiring, two bytes would have 4.
    let least = (54.0 / 32.0 + 7.0 / 8.0) / 2.0;
    // Tables also gain from the luck of the image, and a little is lost at each line's start.
    let near_least = 0.9 * least..least + 0.02;
    let report = work.json(&format!("{IMAGE} --width 16 --bus lpddr4 --save-profile p"));
    assert!(name(best(&report)).starts_with("stored:bits=8,"));
    assert!(near_least.contains(&a_byte(&work, &report, "high_wire_beats")));
    assert!(work.json("profile p")["wiring"].is_array());

    let report = work.json(&format!("{IMAGE} --width 16 --bus ddr4"));
    assert!(name(best(&report)).ends_with(",invert=true"));
    assert!(near_least.contains(&a_byte(&work, &report, "low_wire_beats")));

    let report = work.json(&format!("{IMAGE} --width 4 --line 256"));
    assert!(name(best(&report)).contains(",width=4,line=256,profile="));
    assert!(near_least.contains(&a_byte(&work, &report, "total_toggles")));
    assert_eq!(report["recommendation"]["training_beats"], report["beats"]);
}

#[test]
fn a_wide_bus_repeats_its_tables_and_the_answer_is_what_compare_gives() {
    let work = Workspace::with(half_random(0x3c));
    let flags = "data --format raw --read-only --width 128 --bus ddr5";
    let report = work.json(&format!("recommend {flags} --save-profile p"));
    let own = best(&report);
    assert!(name(own).contains(",lanes=16,") || name(own).contains(",lanes=32,"));
    assert!(own["interface"]["total_vs_baseline"].as_f64() < Some(0.6));
    let compared = work.json(&format!(
        "compare {flags} --scheme {} --profile p",
        name(own)
    ));
    assert_eq!(rows(&compared)[0]["interface"], own["interface"]);
}

#[test]
fn the_map_and_its_stride_are_found() {
    let work = Workspace::with(data::channels(3, 8192));
    let report = work.json(&format!("{IMAGE} --width 4 --line 128"));
    assert!(
        name(best(&report)).contains(",width=4,line=128,map=delta,stride=3"),
        "{}",
        summary(&report)
    );
}

#[test]
fn the_best_untrained_scheme_may_have_a_wide_beat() {
    let work = Workspace::with(data::channels(8, 16384));
    let search = "recommend data --format raw --bus qspi --line 64 --codec fpga";
    let report = work.json(search);
    let untrained = &report["recommendation"]["untrained"];
    let claimed = rows(&report).iter().find(|row| row["scheme"] == *untrained);
    let wide = "stored:bits=8,lanes=8,width=4,line=64,map=delta";
    let named = work.json(&format!("{search} --scheme {wide}"));
    let own = rows(&named).iter().find(|row| name(row) == wide).unwrap();
    assert!(
        total_joules(claimed.unwrap()) < 1.01 * total_joules(own),
        "{untrained}"
    );
}

#[test]
fn transfers_show_their_own_lines() {
    let data = half_random(0xa7).repeat(2);
    for (size, words, line) in [
        (64, 0, 64),
        (16, 4, 16),
        (16, 8, 4),
        (512, 0, 512),
        (512, 1, 256),
    ] {
        let work = Workspace::with(reads(&data, size, words));
        let report = work.json("recommend data --far-end memory --codec none");
        let stored = rows(&report)
            .iter()
            .filter(|row| name(row).starts_with("stored:"));
        let lines = Vec::from_iter(stored.map(|row| name(row).contains(&format!(",line={line}"))));
        assert!(
            !lines.is_empty() && !lines.contains(&false),
            "{}",
            summary(&report)
        );
        assert_eq!(report["warnings"].as_array().unwrap().len(), 0);
    }
}

#[test]
fn the_printed_commands_build_an_adapter_if_lines_are_cut_and_never_park() {
    let data = half_random(0xa7);
    let written = |text: String| text.replacen("\nr ", "\nw ", 1);
    for (recording, flags) in [
        (reads(&data, 32, 0), "--interface plain >"),
        (reads(&data, 32, 2), "--interface axi --read-only >"),
        (written(reads(&data, 32, 0)), "--interface plain >"),
        (written(reads(&data, 32, 2)), "--interface axi >"),
    ] {
        let work = Workspace::with(recording);
        work.write("plain.bin", &data);
        let answer = work.text("recommend data --bus qspi --idle high --save-profile p");
        let (verdict, commands) = answer.rsplit_once("\n\n").unwrap();
        assert!(commands.contains(flags), "{answer}");
        assert_eq!(
            verdict.replace('\n', " ").contains("parts of lines"),
            flags.contains("axi")
        );
        assert!(
            verdict.contains("\nThe second half of the traffic on 4 bits"),
            "{answer}"
        );
        work.shell(commands, &[]);
    }
}

#[test]
fn any_adapter_that_is_named_can_be_built() {
    // One write in fifty is of one byte, and the others are whole lines.
    let writes = |width: usize, line: usize| {
        let mut text =
            format!("lpbus-recording 2\nwidth {width}\nbit-order lsb-first\naddress-per beat\n");
        let noise = data::noise(400 * line, 5).into_iter();
        let data = Vec::from_iter(noise.flat_map(|low| [low, 0xa7, 0xa7]));
        for (index, bytes) in data.chunks(line).take(400).enumerate() {
            let bytes = &bytes[..if index % 50 == 0 { 1 } else { line }];
            let digits = String::from_iter(bytes.iter().map(|byte| format!("{byte:02x}")));
            text += &format!("w 0 0 {:x} 0 {digits}\n", index * line);
        }
        Workspace::with(text + "end 400\n")
    };
    let search = "recommend data --far-end memory --codec none --save-profile p";
    for (width, line, keys, expected) in [
        (
            1024,
            256,
            "lanes=128,line=256,map=xor --bus lpddr4",
            "--interface axi >",
        ),
        (
            8,
            512,
            "lanes=1,width=8,line=512",
            "--interface axi --data-width 16 >",
        ),
        (24, 3, "lanes=3 --bus lpddr4", "must be your own"),
    ] {
        let work = writes(width, line);
        let answer = work.text(&format!("{search} --retrain stored:bits=8,{keys}"));
        let commands = answer.rsplit_once("\n\n").unwrap().1;
        assert!(commands.contains(expected), "{answer}");
        work.shell(commands, &[]);
    }
    // On LPDDR4 a wiring would win, if an adapter could take its beat.
    for bus in ["lvcmos", "lpddr4"] {
        let answer = writes(24, 3).text(&format!("{search} --bus {bus}"));
        assert!(!answer.contains("stored:"), "{answer}");
    }
}

#[test]
fn big_endian_words_are_priced_as_image_writes_them() {
    let data = half_random(0xa7);
    let word = |bytes: &[u8]| format!("{:08x}\n", u32::from_be_bytes(bytes.try_into().unwrap()));
    let work = Workspace::with(&data);
    work.write("coded.mem", String::from_iter(data.chunks(4).map(word)));
    let search = "recommend coded.mem --bus qspi --read-only --byte-order big --save-profile p";
    let bytes = work.json("recommend data --format raw --bus qspi --read-only");
    assert_eq!(rows(&work.json(search)), rows(&bytes));
    work.shell(work.text(search).rsplit_once("\n\n").unwrap().1, &[]);
    let coded = work.json("compare recoded.mem --bus qspi --byte-order big --scheme raw");
    assert_eq!(
        rows(&coded)[0]["total_toggles"],
        best(&bytes)["total_toggles"]
    );
}

#[test]
fn the_image_holds_the_tensors_that_were_priced() {
    let data = half_random(0xa7);
    let header = serde_json::json!({
        "bias": {"dtype": "U8", "shape": [7], "data_offsets": [0, 7]},
        "it's": {"dtype": "U8", "shape": [data.len()], "data_offsets": [7, 7 + data.len()]},
    })
    .to_string();
    let size = (header.len() as u64).to_le_bytes();
    let work = Workspace::with([&size, header.as_bytes(), &[1; 7], &data].concat());
    let search =
        "recommend data --format safetensors --signal it's --bus qspi --read-only --save-profile p";
    work.shell(work.text(search).rsplit_once("\n\n").unwrap().1, &[]);
    let coded = work.json("compare coded.bin --bus qspi --scheme raw");
    assert_eq!(
        rows(&coded)[0]["total_toggles"],
        best(&work.json(search))["total_toggles"]
    );
    assert!(summary(&coded).contains("lpbus recommend also trains stored"));
}

#[test]
fn it_needs_a_memory_that_sends_whole_bytes_highest_bits_first() {
    let work = Workspace::with(half_random(0xa7));
    for (flags, is_found) in [
        ("--far-end memory", true),
        ("--line 32", true),
        ("--codec logic", false),
        (
            "--far-end memory --memoryless --parity --max-wires 9",
            false,
        ),
        ("--read-only --width 4 --bit-order lsb-first", false),
    ] {
        let report = work.json(&format!("recommend data --format raw {flags}"));
        assert_eq!(
            rows(&report)
                .iter()
                .any(|row| name(row).starts_with("stored:")),
            is_found,
            "{flags}"
        );
    }
}

#[test]
fn retraining_keeps_the_scheme_and_its_wiring() {
    let work = Workspace::with(half_random(0xa7));
    let first = work.json(&format!("{IMAGE} --save-profile old"));
    let scheme = name(best(&first));
    let (shape, _) = scheme.split_once(",profile=").unwrap();
    let retrain = format!("{IMAGE} --retrain {scheme} --profile old --save-profile new");
    let report = work.json(&retrain);
    assert_eq!(name(best(&report)), scheme);
    assert!(!summary(&report).contains("cannot decode"));

    work.write("data", half_random(0x58));
    let report = work.json(&retrain);
    let ratio = |row: &Value| row["interface"]["total_vs_baseline"].as_f64().unwrap();
    assert!(name(best(&report)).starts_with(shape) && name(&rows(&report)[1]) == scheme);
    assert!(ratio(best(&report)) < 0.5 * ratio(&rows(&report)[1]));
    let kept = format!("old profile, which uses {:.3}.", ratio(&rows(&report)[1]));
    assert!(summary(&report).contains("cannot decode") && summary(&report).contains(&kept));
    let [old, new] = ["profile old", "profile new"].map(|line| work.json(line));
    assert!(old["wiring"].is_array() && old["wiring"] == new["wiring"]);

    work.refuses(&format!("{IMAGE} --retrain {scheme}"), 1, "--retrain");
    work.refuses(
        &format!("{IMAGE} --retrain {shape} --bus qspi"),
        1,
        "is for a bus of 8 wires",
    );
    work.refuses(
        &format!("recommend data --format raw --retrain {shape}"),
        1,
        "is for a memory",
    );
    work.refuses(
        &format!("{IMAGE} --retrain stored:bits=8,lanes=1"),
        1,
        "as in --bus lpddr4",
    );
    let compared = work.json(&format!(
        "compare data --format raw --bus qspi --scheme {shape}"
    ));
    assert!(
        compared["warnings"]
            .to_string()
            .contains("on a bus of 8 wires, and this one has 4")
    );
    work.text(&format!("{IMAGE} --retrain {shape} --save-profile plain"));
    assert!(work.json("profile plain")["wiring"].is_null());
}

#[test]
fn any_scheme_with_tables_can_be_retrained_even_where_it_loses() {
    let work = Workspace::with(data::skewed(4000));
    let retrain = "recommend data --format raw --retrain";
    let scheme = "limited-weight:bits=4,wires=5,toggles=2,lanes=2";
    for (load, verb) in [("50pF", "saves"), ("0.1pF", "adds")] {
        let report = work.json(&format!("{retrain} {scheme} --capacitance {load}"));
        assert!(summary(&report).starts_with(&format!("Use {scheme},profile=")));
        assert!(
            summary(&report).contains(&format!("which {verb}")),
            "{}",
            summary(&report)
        );
    }
    work.refuses(
        &format!("{retrain} gray:bits=16 --width 16"),
        1,
        "can have no tables",
    );
    work.refuses(&format!("{retrain} {scheme} --bus ddr5"), 1, "cannot store");
    work.refuses(
        &format!("{retrain} {scheme} --max-wires 9"),
        2,
        "--max-wires",
    );
}

#[test]
fn several_images_show_how_far_the_tables_travel() {
    let work = Workspace::with(half_random(0xa7));
    work.write("other", half_random(0x58));
    let report = work.json(&format!("{IMAGE} other --width 4"));
    assert!(name(best(&report)).starts_with("stored:"));
    for trace in report["traces"].as_array().unwrap() {
        assert!(trace["unseen_vs_baseline"].as_f64() > trace["total_vs_baseline"].as_f64());
    }
}

#[test]
fn loadable_tables_have_narrow_lanes_and_no_wiring_and_cost_more() {
    let work = Workspace::with(half_random(0xa7));
    let flags = "data --format raw --read-only --width 4";
    let report = work.json(&format!("recommend {flags} --loadable --save-profile p"));
    let (own, profile) = (best(&report), work.json("profile p"));
    assert!(name(own).starts_with("stored:bits=4,") && profile["wiring"].is_null());
    let compare = format!("compare {flags} --scheme {} --profile p", name(own));
    let [fixed, loadable] = ["", " --loadable"].map(|flag| work.json(&format!("{compare}{flag}")));
    assert_eq!(rows(&loadable)[0]["codec"], own["codec"]);
    for key in ["joules", "luts"] {
        let cost = |row: &Value| row["codec"]["near"][key].as_f64().unwrap();
        assert!(cost(own) > 1.5 * cost(&rows(&fixed)[0]), "{key}");
    }
    let text = work.text(&format!("recommend {flags} --loadable --save-profile p"));
    assert!(text.contains("--style loadable") && text.contains("--c-loader bus_load -- p >"));
    let retrain = format!("recommend {flags} --loadable --retrain stored:bits=8,width=4,line=32");
    work.refuses(&retrain, 1, "cannot be loaded");
}
