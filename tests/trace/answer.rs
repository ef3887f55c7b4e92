//! The schemes that are run, and the forms of the report.

use serde_json::Value;

use crate::run::{Read, compare, read};

fn noise(width: u32) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(7);
    let line = |_| (0..width).map(|_| random.digit(2)).collect::<String>() + "\n";
    (0..200).map(line).collect::<String>().into()
}

fn schemes(width: u32, arguments: &str) -> Vec<String> {
    let report = Read::of(compare(
        "-",
        &format!("--json --radix binary {arguments}"),
        &noise(width),
    ))
    .report;
    let name = |scheme: &Value| scheme["scheme"].as_str().unwrap().to_owned();
    report["schemes"]
        .as_array()
        .unwrap()
        .iter()
        .map(name)
        .collect()
}

fn text(arguments: &str, input: &[u8]) -> String {
    compare("-", arguments, input).ok()
}

#[test]
fn named_schemes_come_first_and_then_the_baselines() {
    let expected = [
        "gray:bits=4,lanes=4",
        "optimal:bits=8,wires=12,toggles=6,lanes=2",
        "raw:bits=16,lanes=1",
        "bus-invert:bits=8,lanes=2",
    ];
    assert_eq!(
        schemes(16, "--scheme gray:bits=4 --scheme optimal:bits=8,toggles=6"),
        expected
    );
}

#[test]
fn every_width_has_a_default_set_that_fits_the_table() {
    for width in [1, 2, 7, 8, 12, 36, 64, 67, 134, 1021, 1024] {
        // A memory stores fewer schemes, and has DBI only on whole bytes.
        let memory = match width % 8 {
            0 => ("ddr4", "\ndbi-ddr4:", 5),
            _ => ("ddr4", "\nraw:", 2),
        };
        for (bus, baseline, least_rows) in [("lvcmos", "\nbus-invert:", 5), memory] {
            let table = text(&format!("--radix binary --bus {bus}"), &noise(width));
            assert!(
                table.contains("\nraw:") && table.contains(baseline),
                "{table}"
            );
            assert!(table.lines().all(|line| line.len() <= 100), "{table}");
            let rows = table
                .lines()
                .skip_while(|line| !line.starts_with("scheme "));
            // Only `stored`, or a long name on an unusual width, may take a line of its own.
            let is_row =
                |line: &&str| line.contains(' ') || width % 8 == 0 && !line.starts_with("stored:");
            let rows = rows.take_while(|line| !line.is_empty());
            let rows: Vec<_> = rows.filter(is_row).collect();
            assert!(
                rows.len() >= least_rows && rows.iter().all(|row| row.len() == rows[0].len()),
                "{table}"
            );
        }
    }
}

#[test]
fn a_width_with_no_useful_lanes_gets_advice() {
    read(noise(67), "--radix binary").warns_of_nothing();
    Read::of(compare("-", "--json --radix binary", &noise(67))).warns("--width 72");
}

#[test]
fn a_terminated_bus_gets_its_dbi_and_polarity() {
    for (bus, invert) in [("ddr4", true), ("lpddr4", false)] {
        let schemes = schemes(16, &format!("--bus {bus} --far-end logic"));
        assert!(schemes.contains(&format!("dbi-{bus}:bits=8,lanes=2")));
        let optimal: Vec<_> = schemes
            .iter()
            .filter(|scheme| scheme.starts_with("optimal"))
            .collect();
        assert!(!optimal.is_empty());
        assert!(
            optimal
                .iter()
                .all(|scheme| scheme.contains("invert=true") == invert)
        );
    }
}

#[test]
fn the_table_says_how_it_read_and_what_is_best() {
    let table = text("--scheme raw", &[0x00, 0xff, 0x00, 0xff]).replace('\n', " ");
    assert!(
        table.starts_with("Read standard input as raw: 1 byte a beat."),
        "{table}"
    );
    assert!(
        table.contains("Best for energy is bus-invert:bits=8,lanes=1"),
        "{table}"
    );
    assert!(table.contains("with 1 toggle against raw's 8"), "{table}");
    assert!(text("", &[0; 9]).contains("No scheme here beats raw"));
}

#[test]
fn long_or_hostile_names_stay_text_within_the_columns() {
    let file = format!("\x1b[2J{},ok\n0xab,1\n0xcd,1\n", "n".repeat(300));
    let table = text("--valid ok", file.as_bytes());
    assert!(!table.contains('\x1b'));
    assert!(
        table.lines().all(|line| line.chars().count() <= 100),
        "{table}"
    );
}

#[test]
fn csv_has_the_numbers_of_the_json() {
    let report: Value = serde_json::from_str(&text("--radix binary --json", &noise(8))).unwrap();
    let table = text("--radix binary --csv", &noise(8));
    let mut reader = csv::Reader::from_reader(table.as_bytes());
    let headings = reader.headers().unwrap().clone();
    let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
    assert_eq!(rows.len(), report["schemes"].as_array().unwrap().len());
    for (index, row) in rows.iter().enumerate() {
        let scheme = &report["schemes"][index];
        assert_eq!(scheme["scheme"], row[0]);
        for key in [
            "wires",
            "toggle_bound",
            "total_toggles",
            "peak_toggles",
            "energy_joules",
        ] {
            let cell = &row[headings.iter().position(|heading| heading == key).unwrap()];
            assert_eq!(scheme[key].as_f64(), cell.parse().ok(), "{key}");
        }
    }
}

#[test]
fn bad_requests_have_their_status_and_cause() {
    let requests = [
        ("-", "--scheme gray:bits=16", 1, "--width of 8"),
        ("-", "--scheme raw:profile=7", 1, "profile"),
        ("-", "--bus sram", 1, "--bus"),
        ("no-such-trace", "", 1, "no-such-trace"),
        (".", "", 1, ".: "),
        ("-", "--json --csv", 2, "--csv"),
        ("-", "--edge both", 2, "--clock"),
    ];
    for (file, arguments, status, cause) in requests {
        compare(file, arguments, &[1, 2]).fails(status, cause);
    }
}
