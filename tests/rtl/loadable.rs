//! Loadable tables: the bypass in which they start, and the C that loads them.

use crate::design::Design;
use crate::simulation::{generated_bench, icarus};

/// What the function of `lpbus profile --c-loader` leaves at each address of the write port.
pub fn writes(design: &Design) -> Vec<u32> {
    let arguments = ["profile", "profile", "--c-loader=load"];
    design.write(
        "load.h",
        design.run(env!("CARGO_BIN_EXE_lpbus"), &arguments).unwrap(),
    );
    let main = format!(
        r#"#include "load.h"
        #include <stdio.h>
        static uint32_t port[{}];
        int main(void) {{
            load(port);
            for (size_t i = 0; i < sizeof port / sizeof *port; i++) printf("%u ", (unsigned)port[i]);
        }}"#,
        16 * design.scheme.lanes() + 1
    );
    design.write("load.c", main);
    let flags = [
        "-std=c99",
        "-Wall",
        "-Wextra",
        "-Wpedantic",
        "load.c",
        "-o",
        "load",
    ];
    design.passes(|design| design.run_quietly("cc", &flags));
    let printed = design.run("sh", &["-c", "./load"]).unwrap();
    (printed
        .split_whitespace()
        .map(|entry| entry.parse().unwrap()))
    .collect()
}

#[test]
#[ignore = "needs Icarus: make test-rtl"]
fn the_same_circuit_takes_any_profile() {
    let scheme = "stored:bits=4,lanes=4,width=4,line=16,map=delta";
    let trained = Design::new(&format!("{scheme},profile= --style=loadable"));
    let untrained = Design::new(&format!("{scheme} --style=loadable"));
    untrained.passes(|design| icarus(design, &trained.print(&["--testbench"]), &[]).map(drop));
    let one_table = trained.broken("loads[lane % 4]", "loads[0]");
    one_table.fails(generated_bench, "FAIL at clock");
}

/// The modules pass the bench of uncoded data, if that resets the write port and loads nothing.
#[test]
#[ignore = "needs Icarus: make test-rtl"]
fn data_passes_unchanged_until_the_tables_are_loaded() {
    for (scheme, flags) in [
        (
            "stored:bits=4,lanes=2,width=4,line=8,map=delta,stride=1",
            "plain --pipeline=2",
        ),
        ("stored:bits=4,lanes=2,width=1,line=2", "stream"),
        ("limited-weight:bits=4,wires=4,lanes=2,map=xor", "duplex"),
        ("gray:bits=4,lanes=2,map=zigzag", "combinational"),
    ] {
        let design =
            |scheme| Design::new(&format!("{scheme} --style=loadable --interface={flags}"));
        let bench = design("raw:bits=4,lanes=2").print(&["--testbench"]);
        let unloaded = bench.replace("write(0,", "// write(0,");
        design(scheme).passes(|design| icarus(design, &unloaded, &[]).map(drop));
        design(scheme).fails(
            |design| icarus(design, &bench, &[]).map(drop),
            "FAIL at clock",
        );
    }
}
