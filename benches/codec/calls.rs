//! Byte lanes, in the short calls that simulators, test benches and drivers make, and with each key.

use crate::data::{BEATS, Data};
use crate::library::{Library, Release};
use crate::rivals::Convert;
use crate::shared::SharedLibrary;
use crate::stream::Stream;
use crate::table::Shown::{FasterThan, Hidden, LongerThan, Nanoseconds};
use crate::table::Table;

/// A column's heading and its scheme, on each line. `generated.sh` reads the same file.
const SCHEMES: &str = include_str!("schemes.txt");

/// The words of a call, and the rows for its time, the earlier release's time, and their ratio.
const CALLS: [(usize, [&str; 3]); 3] = [
    (1, ["1 beat a call", "earlier, 1 beat", "gain, 1 beat"]),
    (
        16,
        ["16 words a call", "earlier, 16 words", "gain, 16 words"],
    ),
    (BEATS, ["one long call", "earlier, long", "gain, long"]),
];

pub fn time_calls(earlier: Option<&'static Release>) -> Table {
    let generated = SharedLibrary::named_by("LPBUS_GENERATED");
    let mut table = Table::new("byte lanes");
    for (number, line) in SCHEMES.lines().enumerate() {
        let (text, heading) = line.split_once(' ').unwrap();
        let stream = Stream::new(text, Data::Uniform);
        let lanes = text.parse::<lpbus::Scheme>().unwrap().lanes() as usize;
        table.column(heading.into(), |table| {
            for (words, [ours, theirs, ratio]) in CALLS {
                let words = words.max(lanes);
                stream.time_library(table, (ours, Nanoseconds), Library::new(text, false), words);
                if let Some(release) = earlier {
                    let library = Library::of(release, text, false);
                    stream.time_library(table, (theirs, Hidden), library, words);
                    table.show_again(ours, (ratio, FasterThan(theirs)));
                }
            }
            if let Some(library) = generated.as_ref().filter(|_| lanes == 1) {
                for (size, row) in [
                    ("one", "generated C, 1 a call"),
                    ("all", "generated C, long"),
                ] {
                    let converts = ["encode", "decode"].map(|action| {
                        // SAFETY: `generated.c` defines these with the type of a `Convert`.
                        unsafe {
                            library.function::<Convert>(&format!("s{number}_{action}_{size}"))
                        }
                    });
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
            for (name, keys, shown) in [
                ("no key", "", Nanoseconds),
                ("order=compact", ",order=compact", LongerThan("no key")),
                ("parity=true", ",parity=true", LongerThan("no key")),
                ("map=delta", ",map=delta", LongerThan("no key")),
                ("stride=1", ",map=delta,stride=1", LongerThan("map=delta")),
                ("stride=2", ",map=delta,stride=2", LongerThan("map=delta")),
                ("stride=3", ",map=delta,stride=3", LongerThan("map=delta")),
                ("stride=24", ",map=delta,stride=24", LongerThan("map=delta")),
                (
                    "restart=64",
                    ",map=delta,restart=64",
                    LongerThan("map=delta"),
                ),
            ] {
                let text = format!("{base}{keys}");
                let (stream, library) = (
                    Stream::new(&text, Data::Uniform),
                    Library::new(&text, false),
                );
                stream.time_library(table, (name, shown), library, BEATS);
            }
        });
    }
    table
}
