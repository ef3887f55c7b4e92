//! `lpbus rtl`: its text and its refusals. `tests/rtl` judges the circuits.

use crate::rig::lpbus;

fn print(line: &str) -> String {
    let arguments: Vec<_> = ["rtl"].into_iter().chain(line.split(' ')).collect();
    lpbus(&arguments, "").ok()
}

#[track_caller]
fn assert_refused(arguments: &[&str], status: i32, message: &str) {
    let run = lpbus(&[&["rtl"], arguments].concat(), "");
    assert_eq!(run.fails(status, message).out, "");
}

#[test]
fn the_header_names_the_canonical_scheme() {
    let text = print("OPTIMAL:toggles=6,bits=8 --name=sram");
    let first = text.lines().next().unwrap();
    assert_eq!(
        first,
        "// Encoder and decoder for optimal:bits=8,wires=12,toggles=6,lanes=1"
    );
    let modules: Vec<_> = text
        .lines()
        .filter(|line| line.starts_with("module"))
        .collect();
    assert_eq!(modules, ["module sram_encoder (", "module sram_decoder ("]);
}

#[test]
fn a_name_must_be_an_identifier() {
    let long = "a".repeat(101);
    for name in [
        "",
        "8bit",
        "$bus",
        "a b",
        "a-b",
        "a;endmodule",
        "a\n",
        "bús",
        "\\a",
        &long,
    ] {
        assert_refused(
            &["raw:bits=8", "--name", name],
            2,
            "a Verilog identifier is",
        );
    }
}

#[test]
fn an_interface_refuses_what_it_cannot_build() {
    let (stored, unclocked) = ("stored:bits=8,width=4,line=32", "--interface=combinational");
    let axi = "--interface=axi";
    for (arguments, cause) in [
        (&[stored, "--interface=duplex"][..], "stored has no port"),
        (&[stored, "--set-wires"], "do not depend on what the wires"),
        (&[stored, unclocked, "--pipeline=1"], "have no clock"),
        (&[stored, unclocked, "--style=memory"], "have no clock"),
        (&["gray:bits=8", unclocked, "--set-wires"], "have no clock"),
        (&["bus-invert:bits=8", unclocked], "remembers earlier beats"),
        (
            &["stored:bits=8,line=2,map=xor", unclocked],
            "remembers earlier beats",
        ),
        (&["bus-invert:bits=8", axi], "no extra wire and no state"),
        (&["raw:bits=8,map=xor", axi], "no extra wire and no state"),
        (&["stored:bits=8,lanes=3", axi], "8 to 1024 bits; got 24"),
        (&[stored, axi, "--data-width=48"], "from 8 to 1024; got 48"),
        (
            &["stored:bits=8,lanes=4", axi, "--data-width=16"],
            "from 32 to",
        ),
        (
            &["stored:bits=8,width=8,line=1024", axi],
            "at least 32 bits",
        ),
        (&[stored, axi, "--testbench"], "no generated bench"),
        (&[stored, "--style=loadable"], "only lanes of 4 bits"),
        (&[stored, "--read-only"], "only an AXI adapter"),
    ] {
        assert_refused(arguments, 1, cause);
    }
}

#[test]
fn limits_are_refused() {
    assert_refused(&["raw:bits=8", "--pipeline=65"], 2, "0..=64");
    assert_refused(
        &["optimal:bits=13,wires=20", "--style=rom"],
        1,
        "at most 12 bits a lane; got 13",
    );
    assert_refused(
        &["optimal:bits=8,wires=17", "--style=memory"],
        1,
        "at most 16 wires; got 17",
    );
    for flag in ["--pipeline=1", "--style=memory"] {
        let arguments = ["raw:bits=8", "--interface=duplex", flag];
        assert_refused(&arguments, 1, "a port answers in one clock");
    }
    assert_refused(
        &["raw:bits=8", "--interface=stream", "--set-wires"],
        1,
        "is never parked",
    );
    assert_refused(&["raw:bits=8,profile=7"], 1, "--profile");
    assert_refused(&["optimal:bits=8,wires=11,toggles=6"], 1, "12 wires");
}

#[test]
fn a_trace_is_for_a_bench_of_its_width() {
    assert_refused(&["raw:bits=8", "--trace=-"], 2, "--testbench");
    assert_refused(&["raw:bits=8", "--testbench", "--beats=3"], 2, "--trace");
    assert_refused(&["raw:bits=8", "--width=8"], 2, "--testbench --trace FILE");
    assert_refused(
        &["raw:bits=8", "--idle=high"],
        2,
        "--testbench --trace FILE",
    );
    let replay = |scheme, trace: &str, more: &[&str]| {
        let arguments = ["rtl", scheme, "--testbench", "--trace=-", "--format=raw"];
        lpbus(&[&arguments, more].concat(), trace)
    };
    replay("raw:bits=16", "ab", &[])
        .fails(1, "it has 8 bits a beat, and raw:bits=16,lanes=1 has 16");
    let long = "a".repeat(1_000_001);
    replay("raw:bits=8", &long, &[]).fails(1, "take the first with --beats");
    assert!(
        replay("raw:bits=8", &long, &["--beats=5"])
            .out
            .contains("replays 5 beats")
    );
}

#[test]
fn auto_takes_a_rom_only_for_narrow_lanes() {
    let (narrow, wide) = ("optimal:bits=4,wires=7", "optimal:bits=7,wires=9");
    assert_eq!(print(narrow), print(&format!("{narrow} --style=rom")));
    assert_ne!(print(narrow), print(&format!("{narrow} --style=logic")));
    assert_eq!(print(wide), print(&format!("{wide} --style=logic")));
    assert_ne!(print(wide), print(&format!("{wide} --style=rom")));
}

#[test]
fn size_grows_with_wires_times_ones() {
    for (bits, wires, ones) in [(16, 25, 5), (32, 40, 12), (64, 256, 12)] {
        let text = print(&format!("optimal:bits={bits},wires={wires}"));
        let lines = text.lines().count();
        assert!(lines < 200 + 4 * wires * ones, "{bits} bits: {lines} lines");
    }
}
