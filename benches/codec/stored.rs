//! `stored` with a wiring and tables, beside `limited-weight` with tables on the same lanes.

use crate::data::{BEATS, Data, profile_key};
use crate::library::Library;
use crate::shared::SharedLibrary;
use crate::stream::Stream;
use crate::table::Shown::{LongerThan, Nanoseconds};
use crate::table::Table;

const LIMITED: &str = "limited-weight";

pub fn time_stored() -> Table {
    let generated = SharedLibrary::named_by("LPBUS_GENERATED");
    let mut table = Table::new("stored, with a profile");
    for (bits, lanes) in [(8, 1), (8, 4), (8, 16), (4, 2), (4, 8)] {
        let shape = format!("bits={bits},lanes={lanes}");
        let stored = |keys| format!("stored:{shape}{keys}");
        let longer = LongerThan(LIMITED);
        let rows = [
            (
                LIMITED,
                Nanoseconds,
                format!("{LIMITED}:{shape},wires={bits}"),
            ),
            ("no line", longer, stored("")),
            ("width=1", longer, stored(",width=1,line=32")),
            ("width=4", longer, stored(",width=4,line=32")),
            ("width=8", longer, stored(",width=8,line=32")),
            (
                "width=4, delta",
                longer,
                stored(",width=4,line=32,map=delta,stride=1"),
            ),
        ];
        table.column(format!("stored {lanes} × {bits} bits"), |table| {
            for (name, shown, text) in rows {
                let text = format!("{text}{}", profile_key(&text));
                let stream = Stream::new(&text, Data::Uniform);
                stream.time_library(table, (name, shown), Library::new(&text, false), BEATS);
                if let (Some(library), (8, 4, "width=4")) = (&generated, (bits, lanes, name)) {
                    let converts = library.converts("stored", "all");
                    stream.time_c(table, ("width=4, generated C", shown), BEATS, converts);
                }
            }
        });
    }
    table
}
