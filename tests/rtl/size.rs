//! What the lean circuits may cost on an iCE40, by the method of docs/measurements.md.

use crate::design::{Design, MODULES};

const BOTH: &[&str] = &["encoder", "decoder"];

/// The LUTs and the block RAMs of some modules together.
fn cells(line: &str, modules: &[&str]) -> [u32; 2] {
    let design = Design::new(line);
    let memory = if line.contains("memory") {
        ""
    } else {
        "-nobram"
    };
    let reports = modules.iter().map(|side| {
        let script = format!("synth_ice40 -nocarry {memory} -top lpbus_{side}");
        design.run("yosys", &["-p", &script, MODULES]).unwrap()
    });
    let reports = Vec::from_iter(reports);
    ["SB_LUT4", "SB_RAM40_4K"].map(|cell| {
        let count = |line: &str| line.trim().strip_prefix(cell)?.trim().parse::<u32>().ok();
        let count = |report: &String| report.lines().rev().find_map(count);
        reports.iter().filter_map(count).sum()
    })
}

#[test]
#[ignore = "needs Yosys: make test-rtl"]
fn lean_lanes_stay_lean() {
    for (line, most) in [
        ("limited-weight:bits=2,wires=3,profile=", 13),
        ("limited-weight:bits=4,wires=5,profile=", 35),
        ("optimal:bits=8,wires=12,order=compact", 100),
        ("limited-weight:bits=8,wires=12,order=compact", 125),
    ] {
        let [luts, _] = cells(line, BOTH);
        assert!((1..=most).contains(&luts), "{line}: {luts} LUTs");
    }
}

#[test]
#[ignore = "needs Yosys: make test-rtl"]
fn a_stored_decoder_of_32_bits_takes_at_most_90_luts() {
    for (interface, module) in [("plain", "decoder"), ("combinational", "decode")] {
        let scheme = "stored:bits=4,lanes=8,width=4,line=32,profile=";
        let [luts, _] = cells(&format!("{scheme} --interface={interface}"), &[module]);
        assert!((32..=90).contains(&luts), "{interface}: {luts} LUTs");
    }
}

#[test]
#[ignore = "needs Yosys: make test-rtl"]
fn a_memory_becomes_block_ram() {
    let [luts, rams] = cells(
        "limited-weight:bits=8,wires=9,profile= --style=memory",
        BOTH,
    );
    assert!(luts <= 60 && rams == 3, "{luts} LUTs, {rams} block RAMs");
}
