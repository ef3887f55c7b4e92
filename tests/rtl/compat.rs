//! A top level written against an earlier release takes the modules of today.

use crate::design::{Design, MODULES};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/compat/0.1");
const SCHEME: &str =
    "limited-weight:bits=8,wires=10,toggles=4,lanes=2,profile=2908769325,invert=true";

fn top_level(design: &Design, stages: u32) -> Result<(), String> {
    design.write("top.v", include_str!("../compat/0.1/top.v"));
    design.write("stream.values", include_str!("../compat/0.1/stream.values"));
    design.write("stream.words", include_str!("../compat/0.1/stream.words"));
    let stages = format!("-Ptop.STAGES={stages}");
    // The top level has no time unit. It runs with that of the modules, or they go without.
    for unit in ["-Wno-timescale", "-DLPBUS_NO_TIMESCALE"] {
        design.run_quietly(
            "iverilog",
            &["-g2005", "-Wall", unit, &stages, MODULES, "top.v"],
        )?;
        let text = design.run("vvp", &["-n", "a.out"])?;
        (text.trim() == "PASS").then_some(()).ok_or(text)?;
    }
    Ok(())
}

#[test]
#[ignore = "needs Icarus: make test-rtl"]
fn the_top_level_of_0_1_still_runs() {
    let design = |stages| {
        let profile = format!("--profile={FOLDER}/stream.lpbp");
        Design::of([SCHEME.into(), profile, format!("--pipeline={stages}")].into())
    };
    for stages in [0, 2] {
        design(stages).passes(|design| top_level(design, stages));
    }
    design(1).fails(|design| top_level(design, 0), "FAIL");
}

#[test]
#[ignore = "needs Icarus: make test-rtl"]
fn the_top_level_of_0_2_still_runs() {
    let top_level = |design: &Design| {
        design.write("port.v", design.print(&["--interface=duplex"]));
        design.write("stream.v", design.print(&["--interface=stream"]));
        design.write("top.v", include_str!("../compat/0.2/top.v"));
        design.write("stream.values", include_str!("../compat/0.2/stream.values"));
        design.write("stream.words", include_str!("../compat/0.2/stream.words"));
        let files = [
            "-g2005",
            "-Wall",
            "-DLPBUS_NO_TIMESCALE",
            "port.v",
            "stream.v",
            "top.v",
        ];
        design.run_quietly("iverilog", &files)?;
        let text = design.run("vvp", &["-n", "a.out"])?;
        (text.trim() == "PASS").then_some(()).ok_or(text)
    };
    let scheme =
        "limited-weight:bits=8,wires=13,lanes=2,map=delta,stride=3,order=compact,parity=true";
    Design::new(&format!("{scheme},restart=10")).passes(top_level);
    Design::new(scheme).fails(top_level, "FAIL");
}
