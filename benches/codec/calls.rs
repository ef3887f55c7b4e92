//! Byte lanes, in the short calls that simulators, test benches and drivers make, and with each key.

use crate::data::{BEATS, Data, profile_key};
use crate::library::Library;
use crate::shared::SharedLibrary;
use crate::stream::Stream;
use crate::table::Shown::{LongerThan, Nanoseconds};
use crate::table::Table;

/// A column's heading and its scheme, on each line. `generated.sh` reads the same file.
const SCHEMES: &str = include_str!("schemes.txt");

/// The words of a call, and its row.
const CALLS: [(usize, &str); 3] = [
    (1, ONE_BEAT),
    (16, "16 words a call"),
    (BEATS, "one long call"),
];
const ONE_BEAT: &str = "1 beat a call";

fn lanes(scheme: &str) -> usize {
    scheme.parse::<lpbus::Scheme>().unwrap().lanes() as usize
}

pub fn time_calls() -> Table {
    let generated = SharedLibrary::named_by("LPBUS_GENERATED");
    let mut table = Table::new("byte lanes");
    for (number, line) in SCHEMES.lines().enumerate() {
        let (text, heading) = line.split_once(' ').unwrap();
        let stream = Stream::new(text, Data::Uniform);
        let lanes = lanes(text);
        table.column(heading.into(), |table| {
            for (words, ours) in CALLS {
                let words = words.max(lanes);
                stream.time_library(table, (ours, Nanoseconds), Library::new(text, false), words);
            }
            if let Some(library) = generated.as_ref().filter(|_| lanes == 1) {
                for (size, row) in [
                    ("one", "generated C, 1 a call"),
                    ("all", "generated C, long"),
                ] {
                    let converts = library.converts(&format!("s{number}"), size);
                    stream.time_c(table, (row, Nanoseconds), BEATS, converts);
                }
            }
        });
    }
    table
}

pub fn time_keys() -> Table {
    let mut table = Table::new("keys, on byte lanes");
    for (heading, base) in [
        ("optimal, 12 wires", "optimal:bits=8,wires=12"),
        ("limited-weight, 12 wires", "limited-weight:bits=8,wires=12"),
        ("limited-weight, 16 wires", "limited-weight:bits=8,wires=16"),
        (
            "the same, 4 lanes",
            "limited-weight:bits=8,wires=16,lanes=4",
        ),
    ] {
        table.column(heading.into(), |table| {
            let lanes = lanes(base);
            let profile = profile_key(base);
            let [plain, delta, one] = ["no key", "map=delta", ONE_BEAT].map(LongerThan);
            for (name, keys, shown, words) in [
                ("no key", "", Nanoseconds, BEATS),
                ("order=compact", ",order=compact", plain, BEATS),
                ("parity=true", ",parity=true", plain, BEATS),
                ("profile", &profile, plain, BEATS),
                ("map=delta", ",map=delta", plain, BEATS),
                ("stride=3", ",map=delta,stride=3", delta, BEATS),
                ("stride=24", ",map=delta,stride=24", delta, BEATS),
                ("restart=64", ",map=delta,restart=64", delta, BEATS),
                (ONE_BEAT, "", Nanoseconds, lanes),
                ("1 beat, stride=3", ",map=delta,stride=3", one, lanes),
                ("1 beat, parity=true", ",parity=true", one, lanes),
                ("1 beat, profile", &profile, one, lanes),
            ] {
                let text = format!("{base}{keys}");
                let stream = Stream::new(&text, Data::Uniform);
                stream.time_library(table, (name, shown), Library::new(&text, false), words);
            }
        });
    }
    table
}
