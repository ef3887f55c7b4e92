//! Ports send the conformance vectors with held lanes, and make the toggles that `compare` counts.

use fastrand::Rng;
use serde_json::Value;

use crate::design::Design;
use crate::recommended::recording;
use crate::simulation::icarus;

#[test]
#[ignore = "needs Icarus: make test-rtl"]
fn ports_take_turns_through_the_vectors_with_held_lanes() {
    let mut rng = Rng::with_seed(6);
    for line in include_str!("../vectors/steps.jsonl").lines() {
        let vector: Value = serde_json::from_str(line).unwrap();
        let design = Design::new(&format!(
            "{} --interface=duplex",
            vector["scheme"].as_str().unwrap()
        ));
        let (bits, lanes) = (design.scheme.bits(), design.scheme.lanes());
        let (mut inputs, mut expected) = (String::new(), String::new());
        for beat in 0..vector["values"].as_array().unwrap().len() {
            let [value, enables, word] = ["values", "lane_enables", "words_with_held_lanes"]
                .map(|key| u128::from_str_radix(vector[key][beat].as_str().unwrap(), 16).unwrap());
            let enabled = (0..lanes).filter(|lane| enables >> lane & 1 == 1);
            let mask: u128 = enabled.map(|lane| ((1 << bits) - 1) << (lane * bits)).sum();
            inputs += &format!("{} {enables:x} {value:x}\n", rng.u8(..2));
            expected += &format!("{word:x} {word:x} {:x} 00\n", value & mask);
        }
        design.write("inputs.txt", inputs);
        let shape = [
            ("BITS", bits * lanes),
            ("WIRES", design.scheme.bus_wires()),
            ("LANES", lanes),
        ];
        let flags = shape.map(|(name, value)| format!("-Preplay.{name}={value}"));
        let text = icarus(
            &design,
            include_str!("port.v"),
            &flags.each_ref().map(String::as_str),
        );
        assert_eq!(text, Ok(expected), "{design}");
    }
}

/// The start of each phase of the demo's traffic, as a recording of its own.
fn demo_traffic() -> String {
    let path = std::env::var("LPBUS_DEMO_RECORDING").expect("a recording; use make test-rtl");
    let whole = std::fs::read_to_string(path).unwrap();
    let mut phases = whole.split("\nphase ");
    let header = phases.next().unwrap();
    // A transfer's line ends with its bytes in hexadecimal.
    let bytes = |line: &str| line.rsplit(' ').next().unwrap().len() / 2;
    let mut transfers = Vec::new();
    for phase in phases {
        let mut beats = 0;
        transfers.extend(phase.lines().skip(1).take_while(|line| {
            beats += bytes(line).div_ceil(4);
            beats <= 200
        }));
    }
    for kind in ["r ", "w "] {
        let is_partial = |line: &&str| line.starts_with(kind) && bytes(line) < 4;
        assert!(transfers.iter().any(is_partial), "no `{kind}` holds a lane");
    }
    let count = transfers.len();
    format!("{header}\n{}\nend {count}\n", transfers.join("\n"))
}

/// The bench checks each end's data against the library, and counts the toggles on the shared wires.
fn toggles_are_as_compared(design: &Design, traffic: &str, bus: &[&str]) -> Result<(), String> {
    design.write("trace", traffic);
    let text = icarus(
        design,
        &design.print(&[&["--testbench", "--trace", "trace"], bus].concat()),
        &[],
    )?;
    let row = design.compared("trace", bus);
    let mut counts = format!(" {} beats, {} toggles,", row["beats"], row["total_toggles"]);
    // The bench's peak takes in the edges into a park, which belong to no beat.
    if !design.sets_wires() {
        counts += &format!(" at most {} in a beat", row["peak_toggles"]);
    }
    text.contains(&counts)
        .then_some(())
        .ok_or(format!("expected{counts}; got {text}"))
}

#[test]
#[ignore = "needs Icarus and the demo: make test-rtl"]
fn ports_make_the_toggles_of_the_demo_s_report() {
    let traffic = demo_traffic();
    for scheme in [
        "bus-invert:bits=8,lanes=4",
        "bus-invert:bits=16,lanes=2,map=xor",
        "two-state:bits=4,wires=7,lanes=8",
        "limited-weight:bits=4,wires=5,lanes=8,profile=",
        "limited-weight:bits=8,wires=13,lanes=4,map=delta,stride=1,restart=50,order=compact,parity=true",
    ] {
        let design = Design::new(&format!("{scheme} --interface=duplex"));
        design.passes(|design| toggles_are_as_compared(design, &traffic, &[]));
    }
    // An encoder cannot hold a lane.
    let plain = Design::new("limited-weight:bits=4,wires=5,lanes=8");
    plain.fails(
        |design| toggles_are_as_compared(design, &traffic, &[]),
        "expected",
    );
}

#[test]
#[ignore = "needs Icarus: make test-rtl"]
fn one_way_traffic_makes_the_same_toggles_in_every_interface() {
    let text = &include_str!("../../LICENSE-APACHE")[..1000];
    let traffic: String = text.bytes().map(|byte| format!("0x{byte:02x}\n")).collect();
    for flags in ["plain --pipeline=2", "duplex", "stream --style=memory"] {
        let design = Design::new(&format!(
            "limited-weight:bits=8,wires=9,map=delta --interface={flags}"
        ));
        design.passes(|design| toggles_are_as_compared(design, &traffic, &[]));
    }
}

#[test]
#[ignore = "needs Icarus: make test-rtl"]
fn benches_park_where_a_comparison_does() {
    let mut rng = Rng::with_seed(7);
    for (interface, directions) in [("duplex", "rw"), ("plain --pipeline=2", "w")] {
        let traffic = recording(&mut rng, 16, directions, directions == "rw");
        for (scheme, idle) in [
            ("bus-invert:bits=8,lanes=2", "--idle=high"),
            ("two-state:bits=4,wires=7,toggles=4,lanes=4", "--idle=high"),
            (
                "limited-weight:bits=4,wires=5,lanes=4,map=xor",
                "--idle=low",
            ),
        ] {
            let check = |design: &Design| toggles_are_as_compared(design, &traffic, &[idle]);
            let line = format!("{scheme} --interface={interface}");
            Design::new(&format!("{line} --set-wires")).passes(check);
            Design::new(&line).fails(check, "expected");
        }
    }
}
