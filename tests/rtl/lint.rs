//! The modules draw no warning from any tool, and hold no latch.

use crate::design::{Design, MODULES, VARIED};

pub fn verilator(design: &Design) -> Result<(), String> {
    design.run_quietly(
        "verilator",
        &[
            "--lint-only",
            "-Wall",
            "--default-language",
            "1364-2005",
            MODULES,
        ],
    )
}

pub fn yosys(design: &Design) -> Result<(), String> {
    // Files named on the command line would be left unelaborated, and pass any check.
    let script =
        format!("read_verilog {MODULES}; proc; check -assert; select -assert-none t:$*latch*");
    design.run_quietly("yosys", &["-q", "-p", &script])
}

#[test]
#[ignore = "needs Verilator and Yosys: make test-rtl"]
fn modules_are_clean() {
    for line in VARIED {
        let design = Design::new(line);
        design.passes(verilator);
        design.passes(yosys);
    }
}

/// Elaborates the modules under their own bench.
fn slang(design: &Design) -> Result<(), String> {
    let python = std::env::var("LPBUS_PYTHON").expect("a Python with pyslang; use make test-rtl");
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/rtl/slang.py");
    design.write("bench.v", design.print(&["--testbench"]));
    design.run_quietly(&python, &[script, MODULES, "bench.v"])
}

#[test]
#[ignore = "needs pyslang: make test-rtl"]
fn modules_and_benches_pass_in_slang() {
    for line in VARIED {
        Design::new(line).passes(slang);
    }
    let undeclared = Design::new("raw:bits=4").broken("<= next_wires", "<= next_wire");
    undeclared.fails(slang, "undeclared");
}

#[test]
#[ignore = "needs Verilator: make test-rtl"]
fn the_widest_buses_are_clean() {
    for line in [
        "bus-invert:bits=1,lanes=1024",
        "optimal:bits=64,wires=256,lanes=2 --pipeline=3",
        "bus-invert:bits=8,lanes=128,map=delta,stride=1 --interface=duplex",
    ] {
        Design::new(line).passes(verilator);
    }
}

#[test]
#[ignore = "needs Verilator and Icarus: make test-rtl"]
fn files_sit_beside_others_with_or_without_a_time_unit() {
    let design = Design::new("bus-invert:bits=8");
    design.write("bench.v", design.print(&["--testbench"]));
    let top =
        "module top(input wire clk, rst, valid, input wire [7:0] data, output wire [8:0] wires);
        lpbus_encoder encoder (clk, rst, valid, data, wires);
    endmodule\n";
    for (unit, define) in [
        ("`timescale 10ps / 1ps\n", "-DOTHER"),
        ("", "-DLPBUS_NO_TIMESCALE"),
    ] {
        design.write("top.v", format!("{unit}{top}"));
        for files in [[MODULES, "top.v"], ["top.v", MODULES]] {
            let run = |tool, flags: &[&str]| {
                design.passes(|design| design.run_quietly(tool, &[flags, &files].concat()));
            };
            run(
                "verilator",
                &["--lint-only", "-Wall", "--top-module", "top"],
            );
            run("iverilog", &["-Wall", define, "bench.v"]);
        }
    }
}

#[test]
#[ignore = "needs Verilator and Yosys: make test-rtl"]
fn a_latch_and_a_wrong_width_are_found() {
    let register = "always @(posedge clk)\n        if (rst) wires";
    let latch = Design::new("raw:bits=4").broken(register, "always @*\n        if (rst) wires");
    latch.fails(yosys, "selection is not empty");
    Design::new("raw:bits=4")
        .broken("4'h0", "5'h10")
        .fails(verilator, "%Warning-WIDTH");
}
