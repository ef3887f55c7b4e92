//! What earlier releases offered is still there. The files of `tests/compat` are never edited.

#[path = "../compat/0.1/program.rs"]
mod release_0_1;
#[path = "../compat/0.2/program.rs"]
mod release_0_2;
#[path = "../compat/0.3/program.rs"]
mod release_0_3;

use std::process::Command;

use serde_json::Value;

use crate::rig::{Run, lpbus, scratch};

/// Each release, and the flags beyond the schemes with which its `report.json` was made.
const RELEASES: [(&str, &str); 3] = [
    ("0.1", ""),
    (
        "0.2",
        "--address-bits 16 --strobes 1 --coupling 0.25 --idle high",
    ),
    ("0.3", ""),
];

fn path(release: &str, name: &str) -> String {
    format!(
        "{}/tests/compat/{release}/{name}",
        env!("CARGO_MANIFEST_DIR")
    )
}

fn text(release: &str, name: &str) -> String {
    std::fs::read_to_string(path(release, name)).unwrap()
}

fn saved(release: &str, name: &str) -> Value {
    serde_json::from_str(&text(release, name)).unwrap()
}

/// Each line has a command and then its flags.
#[test]
fn every_flag_is_still_there() {
    for line in RELEASES
        .map(|(release, _)| text(release, "flags.txt"))
        .concat()
        .lines()
    {
        let (command, flags) = line.split_once(' ').unwrap();
        let help = lpbus(&[command, "--help"], "").ok();
        for flag in flags.split(' ') {
            assert!(
                help.split_whitespace().any(|word| word == flag),
                "{command} {flag}"
            );
        }
    }
}

/// Each command is followed by a JSON pointer for each key that it printed.
#[test]
fn every_json_key_is_still_there() {
    for (release, _) in RELEASES {
        for section in text(release, "json.txt").split("$ ").skip(1) {
            let (command, pointers) = section.split_once('\n').unwrap();
            let mut program = Command::new(env!("CARGO_BIN_EXE_lpbus"));
            program
                .args(command.split(' '))
                .current_dir(path(release, ""));
            let printed = Run::of(program.output().unwrap()).json();
            // No verdict has that second paragraph any more.
            for pointer in pointers.lines().filter(|&key| key != "/with_logic") {
                assert!(printed.pointer(pointer).is_some(), "{command}: {pointer}");
            }
        }
    }
}

#[test]
fn saved_reports_still_open_whole() {
    for (release, _) in RELEASES {
        for name in ["report.json", "recommendation.json"] {
            assert_opens(&path(release, name), &saved(release, name));
        }
    }
    assert_opens(&path("0.3", "link.json"), &saved("0.3", "link.json"));
}

fn assert_opens(path: &str, json: &Value) {
    let page = scratch("saved-by-a-release.html");
    assert_eq!(&lpbus(&["compare", path, "--json"], "").json(), json);
    let table = lpbus(&["compare", path, "--html", &page], "").ok();
    let csv = lpbus(&["compare", path, "--csv"], "").ok();
    let page = std::fs::read_to_string(page).unwrap();
    for row in json["schemes"].as_array().unwrap() {
        let scheme = row["scheme"].as_str().unwrap();
        let counts = ["wires", "toggle_bound", "beats", "total_toggles"];
        let counts = counts.map(|key| row[key].to_string()).join(",");
        assert!(csv.contains(&format!("\"{scheme}\",{counts},")), "{csv}");
        assert!(page.contains(scheme), "{scheme}");
        let name = Vec::from_iter(scheme.split(',').take(2)).join(",");
        assert!(
            table.contains(name.split(",lanes").next().unwrap()),
            "{table}"
        );
    }
}

#[test]
fn a_saved_report_gets_a_power_and_the_corrected_parts() {
    let table = lpbus(&["compare", &path("0.1", "report.json"), "--verbose"], "").ok();
    assert!(
        table.contains("2 beats in 20 ns, utilisation 100.0%"),
        "{table}"
    );
    // Raw's read has 6 falls and no rise, for which release 0.1 showed 0 J and no ratio.
    let raw = table
        .lines()
        .skip_while(|line| !line.starts_with("Reads"))
        .nth(2);
    assert!(raw.unwrap().ends_with("653.4 pJ  1.000"), "{table}");
}

#[test]
fn an_earlier_report_is_migrated_whole_and_a_later_one_is_refused() {
    let (file, mut json) = (scratch("versions.json"), saved("0.2", "report.json"));
    json["with_logic"] = "Its second paragraph.".into();
    std::fs::write(&file, json.to_string()).unwrap();
    let table = lpbus(&["compare", &file], "").ok();
    assert!(
        table.replace('\n', " ").contains("Its second paragraph."),
        "{table}"
    );
    assert!(
        table
            .lines()
            .any(|row| row.starts_with("raw:") && row.ends_with(" 1.000"))
    );

    json["version"] = 4.into();
    std::fs::write(&file, json.to_string()).unwrap();
    lpbus(&["compare", &file], "").fails(1, "it has version 4");
}

#[test]
fn csv_only_gains_columns_at_the_end() {
    for (release, _) in RELEASES {
        let csv = lpbus(&["compare", &path(release, "report.json"), "--csv"], "").ok();
        let then = text(release, "report.csv");
        assert_eq!(csv.lines().count(), then.lines().count());
        for (now, then) in csv.lines().zip(then.lines()) {
            assert!(format!("{now},").starts_with(&format!("{then},")), "{now}");
        }
    }
}

/// Asserts that `now` has everything that `then` had, but for the keys at the paths to `skip`.
fn assert_keeps(now: &Value, then: &Value, path: &str, skip: &dyn Fn(&str) -> bool) {
    match then {
        _ if skip(path) => {}
        Value::Object(keys) => keys.iter().for_each(|(key, then)| {
            assert_keeps(&now[key], then, &format!("{path}/{key}"), skip);
        }),
        Value::Array(items) => {
            assert_eq!(now.as_array().map(Vec::len), Some(items.len()), "{path}");
            for (index, then) in items.iter().enumerate() {
                assert_keeps(&now[index], then, path, skip);
            }
        }
        _ => assert_eq!(now, then, "{path}"),
    }
}

fn is_prose(path: &str) -> bool {
    let keys = ["/caveat", "/summary", "/with_logic", "/warnings"];
    path == "/source" || keys.iter().any(|key| path.ends_with(key))
}

/// Today's report on a recording, with these flags and the schemes of an earlier report.
fn replay(recording: &str, flags: &str, then: &Value) -> Value {
    let mut arguments = vec!["compare", recording, "--json", "--codec", "none"];
    arguments.extend(flags.split_whitespace());
    for row in then["schemes"].as_array().unwrap() {
        arguments.extend(["--scheme", row["scheme"].as_str().unwrap()]);
    }
    lpbus(&arguments, "").json()
}

#[test]
fn the_same_run_gives_the_same_figures() {
    for (release, flags) in RELEASES {
        let mut then = saved(release, "report.json");
        let mut now = replay(&path(release, "link.recording"), flags, &then);
        // Release 0.1 charged a part of the traffic for its rises alone. Release 0.2 left the edges of
        // a park out of the worst beat, and took all of raw out of it at once. Those were wrong.
        let with_parks = [
            "peak_toggles",
            "peak_one_way",
            "histogram",
            "ceiling_joules",
            "vs_raw",
            "break_even_farads",
        ];
        let is_corrected = |path: &str| match release {
            "0.1" => path.ends_with("/energy_vs_raw") && path != "/schemes/energy_vs_raw",
            "0.2" => {
                path.starts_with("/schemes") && with_parks.iter().any(|key| path.ends_with(key))
            }
            _ => false,
        };
        let skip = |path: &str| is_prose(path) || is_corrected(path);
        if release == "0.2" {
            let raw = |report: &mut Value| report["schemes"][1].take()["total_toggles"].as_u64();
            assert!(raw(&mut now) < raw(&mut then));
        }
        assert_keeps(&now, &then, "", &skip);
    }
}

#[test]
fn a_recording_of_beats_replays_on_the_bus_that_it_names() {
    let then = saved("0.3", "beats.json");
    let now = replay(&path("0.3", "beats.recording"), "", &then);
    assert_keeps(&now, &then, "", &is_prose);
}

/// Each line has an image of `plain.bin`, and then the arguments that made it.
#[test]
fn stored_images_decode_and_are_made_again() {
    let image = |arguments: &str, more: &[&str]| {
        let mut program = Command::new(env!("CARGO_BIN_EXE_lpbus"));
        program.arg("image").args(arguments.split(' ')).args(more);
        Run::of(program.current_dir(path("0.3", "")).output().unwrap()).ok();
    };
    let read = |file: &str| std::fs::read(file).unwrap();
    for line in text("0.3", "images.txt").lines() {
        let (name, arguments) = line.split_once(' ').unwrap();
        let [plain, coded] = ["plain.bin", name].map(|it| scratch(&format!("0.3-{it}")));
        image(arguments, &[name, "--decode", "--output", &plain]);
        assert_eq!(read(&plain), read(&path("0.3", "plain.bin")), "{name}");
        image(arguments, &["plain.bin", "--output", &coded]);
        assert_eq!(read(&coded), read(&path("0.3", name)), "{name}");
    }
}

#[test]
fn the_compact_order_keeps_its_words() {
    let values = String::from_iter((0..=u8::MAX).map(|value| format!("{value:02x}\n")));
    for wires in [12, 16] {
        let scheme = format!("optimal:bits=8,wires={wires},order=compact");
        let words = text("0.2", &format!("compact{wires}.words"));
        assert_eq!(lpbus(&["decode", &scheme], words).ok(), values);
    }
}

#[test]
fn firmware_written_for_an_earlier_header_takes_todays() {
    let profile = path("0.3", "stream.lpbp");
    for (release, arguments) in [
        ("0.2", [release_0_2::SCHEME, "--pins", "0-25"]),
        ("0.3", [release_0_3::SCHEME, "--profile", &profile]),
    ] {
        let folder = scratch(&format!("firmware-{release}"));
        std::fs::create_dir_all(&folder).unwrap();
        let link = ["bus-invert:bits=8,lanes=2", "--name", "link"];
        for (name, [scheme, flag, value]) in [("bus.h", arguments), ("link.h", link)] {
            let header = lpbus(&["c", scheme, flag, value], "").ok();
            std::fs::write(format!("{folder}/{name}"), header).unwrap();
        }
        let mut shell = Command::new("sh");
        shell.args([
            "-c",
            r#"cc -I. "$0/firmware.c" -o firmware && ./firmware <"$0/stream.values""#,
        ]);
        let output = shell.arg(path(release, "")).current_dir(folder).output();
        assert_eq!(Run::of(output.unwrap()).ok(), text(release, "stream.words"));
    }
}
