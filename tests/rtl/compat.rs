//! A top level written against an earlier release takes the modules of today.

use crate::design::{Design, MODULES};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/compat");

/// Runs a release's top level on its stream, with these further arguments for Icarus.
fn top_level(design: &Design, release: &str, arguments: &[&str]) -> Result<(), String> {
    for name in ["top.v", "stream.values", "stream.words"] {
        let bytes = std::fs::read(format!("{FOLDER}/{release}/{name}"));
        design.write(name, bytes.unwrap());
    }
    // The top level has no time unit. It runs with that of the modules, or they go without.
    for unit in ["-Wno-timescale", "-DLPBUS_NO_TIMESCALE"] {
        let flags = ["-g2005", "-Wall", "-stop", unit];
        design.run_quietly("iverilog", &[&flags, arguments, &["top.v"]].concat())?;
        let text = design.run("vvp", &["-n", "a.out"])?;
        (text.trim() == "PASS").then_some(()).ok_or(text)?;
    }
    Ok(())
}

#[test]
#[ignore = "needs Icarus: make test-rtl"]
fn the_top_level_of_0_1_still_runs() {
    let scheme = "limited-weight:bits=8,wires=10,toggles=4,lanes=2,profile=2908769325,invert=true";
    let design = |stages| {
        let profile = format!("--profile={FOLDER}/0.1/stream.lpbp");
        Design::of([scheme.into(), profile, format!("--pipeline={stages}")].into())
    };
    let run = |design: &Design, stages| {
        top_level(design, "0.1", &[&format!("-Ptop.STAGES={stages}"), MODULES])
    };
    for stages in [0, 2] {
        design(stages).passes(|design| run(design, stages));
    }
    design(1).fails(|design| run(design, 0), "FAIL");
}

#[test]
#[ignore = "needs Icarus: make test-rtl"]
fn the_top_level_of_0_2_still_runs() {
    let run = |design: &Design| {
        design.write("port.v", design.print(&["--interface=duplex"]));
        design.write("stream.v", design.print(&["--interface=stream"]));
        top_level(design, "0.2", &["port.v", "stream.v"])
    };
    let scheme =
        "limited-weight:bits=8,wires=13,lanes=2,map=delta,stride=3,order=compact,parity=true";
    Design::new(&format!("{scheme},restart=10")).passes(run);
    Design::new(scheme).fails(run, "FAIL");
}

#[test]
#[ignore = "needs Icarus: make test-rtl"]
fn the_top_level_of_0_3_still_runs() {
    let others = [
        "raw:bits=8 --set-wires --name=parked",
        "stored:bits=4,lanes=2 --style=loadable --name=loaded",
    ];
    let others = others.map(|line| Design::new(line).print(&[])).concat();
    let run = |design: &Design| {
        design.write("logic.v", design.print(&["--interface=combinational"]));
        design.write("axi.v", design.print(&["--interface=axi"]));
        design.write("others.v", &others);
        top_level(design, "0.3", &["logic.v", "axi.v", "others.v"])
    };
    let scheme = "stored:bits=8,lanes=4,width=4,line=32";
    let profile = format!("--profile={FOLDER}/0.3/stream.lpbp");
    Design::of([scheme.into(), profile].into()).passes(run);
    Design::new(scheme).fails(run, "FAIL");
}
