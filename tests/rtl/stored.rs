//! `stored`: its exact answers, random shapes, and the toggles that a memory's wires make.

use fastrand::Rng;
use lpbus::{Encoder, Profile, Scheme};
use serde_json::{Value, from_value, json};

use crate::design::Design;
use crate::simulation::{conforms, generated_bench, icarus, shapes_pass};

/// Each beat of some bytes in hex, as a number without leading zeros.
fn beats(bytes: &Value, scheme: &Scheme) -> Vec<String> {
    let beat = |digits: &[u8]| {
        let digits = String::from_utf8(digits.rchunks(2).flatten().copied().collect()).unwrap();
        format!("{:x}", u128::from_str_radix(&digits, 16).unwrap())
    };
    let digits = bytes.as_str().unwrap().as_bytes();
    digits
        .chunks(scheme.bus_bits() as usize / 4)
        .map(beat)
        .collect()
}

#[test]
#[ignore = "needs Icarus: make test-rtl"]
fn conformance_vectors() {
    for line in include_str!("../vectors/stored.jsonl").lines() {
        let vector: Value = serde_json::from_str(line).unwrap();
        let mut text = vector["scheme"].as_str().unwrap().to_owned();
        let scheme: Scheme = text.parse().unwrap();
        let profile = vector["profile"].as_object().map(|profile| {
            text += ",profile=";
            let tables: Vec<Vec<u8>> = from_value(profile["permutations"].clone()).unwrap();
            match from_value::<Option<Vec<u16>>>(profile["wiring"].clone()).unwrap() {
                Some(wiring) => Profile::from_wiring(scheme.bits(), &wiring, &tables.concat()),
                None => Profile::from_permutations(scheme.bits(), &tables.concat()),
            }
        });
        let (profile, is_inverted) = (profile.transpose().unwrap(), text.contains("invert"));
        let vector = json!({
            "rest": if is_inverted { "f".repeat(scheme.bus_bits() as usize / 4) } else { "0".into() },
            "values": beats(&vector["bytes"], &scheme),
            "words": beats(&vector["stored"], &scheme),
        });
        for flags in ["--style=auto", "--pipeline=3", "--style=memory"] {
            let design = Design::with_profile(vec![text.clone(), flags.into()], profile.clone());
            design.passes(|design| conforms(design, &vector));
        }
    }
}

#[test]
#[ignore = "needs Icarus and Verilator: make test-rtl"]
fn random_shapes_pass() {
    let mut rng = Rng::with_seed(6);
    let shapes = std::iter::repeat_with(|| {
        let (bits, lanes) = (4 << rng.u8(..2), 1 << rng.u8(..3));
        let map = rng.choice(["none", "zigzag", "xor", "delta"]).unwrap();
        let mut scheme = format!(
            "stored:bits={bits},lanes={lanes},map={map},invert={}",
            rng.bool()
        );
        let (has_width, remembers) = (rng.u8(..4) > 0, ["xor", "delta"].contains(&map));
        if has_width {
            scheme += &format!(",width={}", 1 << rng.u8(..6));
        }
        if has_width || remembers {
            scheme += &format!(",line={}", 1 << rng.u8(..6));
        }
        if remembers {
            scheme += &format!(",stride={}", rng.u8(1..=6));
        }
        let stages = rng.u8(..3);
        let style = rng.choice(["auto", "auto", "logic", "memory"]).unwrap();
        let flags = match rng.choice(["plain", "stream", "combinational"]).unwrap() {
            "combinational" if !remembers => "combinational".into(),
            "stream" => format!("stream --pipeline={stages} --style={style}"),
            _ => format!("plain --pipeline={stages} --style={style}"),
        };
        let profile = if rng.u8(..3) > 0 { ",profile=" } else { "" };
        let line = format!("{scheme}{profile} --interface={flags}");
        scheme.parse::<Scheme>().is_ok().then_some(line)
    });
    shapes_pass(shapes.flatten(), 16);
}

#[test]
#[ignore = "needs Icarus: make test-rtl"]
fn benches_count_the_toggles_of_the_memory_s_wires() {
    let text = &include_str!("../../LICENSE-MIT")[..256];
    for interface in ["plain", "stream", "combinational"] {
        let design = Design::new(&format!(
            "stored:bits=8,lanes=2,width=4,line=16,profile= --interface={interface}"
        ));
        let mut stored = [0; 256];
        let mut encoder = Encoder::with_options(&design.scheme, design.options()).unwrap();
        encoder.encode_bytes(text.as_bytes(), &mut stored).unwrap();
        let groups = || stored.iter().flat_map(|byte| [byte >> 4, byte & 15]);
        let pairs = groups().zip([0].into_iter().chain(groups()));
        let toggles: u32 = pairs.map(|(now, before)| (now ^ before).count_ones()).sum();

        design.write("text", text);
        let bench = design.print(&[
            "--testbench",
            "--trace",
            "text",
            "--format=raw",
            "--width=16",
        ]);
        let printed = icarus(&design, &bench, &[]).unwrap();
        let expected = format!("128 beats, {toggles} toggles");
        assert!(printed.contains(&expected), "{design}: {printed}");
    }
}

#[test]
#[ignore = "needs Icarus: make test-rtl"]
fn planted_faults_are_found() {
    for (flags, good, bad) in [
        (",map=xor", "starts_line ? 16'd0", "1'b0 ? 16'd0"),
        (",map=xor --pipeline=1", "<= ends_line_s1", "<= ends_line"),
        (" --interface=stream", "rst || valid && s_axis_tlast", "rst"),
        (
            " --interface=combinational",
            "= previous[8 +: 4]",
            "= previous[12 +: 4]",
        ),
    ] {
        let design = Design::new(&format!("stored:bits=4,lanes=4,width=4,line=8{flags}"));
        design
            .broken(good, bad)
            .fails(generated_bench, "FAIL at clock");
    }
}
