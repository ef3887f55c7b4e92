//! Proofs by induction that decoding undoes encoding, and that the bound holds, for every sequence
//! of values, idle clocks and resets; between ports, also of directions, enables and restarts.

use lpbus::{Decoder, Encoder, Scheme};

use crate::design::{Design, MODULES};

/// The solver found inputs that break a claim, from a reset on.
const DISPROVED: &str = "model found for base case: FAIL";
/// It found none within a few clocks, but could not close the induction.
const UNPROVED: &str = "Reached maximum number of time steps -> proof failed";

fn sat(design: &Design, top: &str, parameters: &str, flags: &str) -> Result<(), String> {
    design.write("proof.v", include_str!("proof.v"));
    design.write("in_code.v", in_code(design));
    let define = match design.is_duplex() {
        true => "-DDUPLEX",
        false if design.is_combinational() => "-DCOMBINATIONAL",
        false => "",
    };
    let parks = if design.sets_wires() { "-DPARKS" } else { "" };
    let wires = design.scheme.bus_wires();
    let script = format!(
        "read_verilog {MODULES} in_code.v; read_verilog -defer {define} {parks} proof.v; \
         hierarchy -top {top} -chparam WIRES {wires} {parameters}; proc; flatten; \
         synth -noabc -nofsm; abc -fast -g AND; opt_clean; sat -prove broken 0 {flags}"
    );
    let text = design.run("yosys", &["-p", &script])?;
    let verdict = text.rsplit("Executing SAT pass").next().unwrap();
    verdict
        .contains("SUCCESS!")
        .then_some(())
        .ok_or(verdict.into())
}

/// A module that says whether a lane may hold a word after an even or an odd beat: whether the
/// library's decoder takes it. Lanes of `stored`, and those that signal by toggles or are too wide
/// to list, may hold any.
fn in_code(design: &Design) -> String {
    let text = design.scheme.to_string();
    if design.scheme.name() == "stored" {
        let top = design.scheme.wires() - 1;
        return format!(
            "module in_code(input [{top}:0] word, input odd, output holds); assign holds = 1; endmodule"
        );
    }
    let is_kept = |key: &&str| {
        !["lanes", "stride", "profile"]
            .iter()
            .any(|it| key.starts_with(it))
    };
    let lane: Scheme = Vec::from_iter(text.split(',').filter(is_kept))
        .join(",")
        .parse()
        .unwrap();
    let wires = lane.wires();
    let mut holds = String::from("1");
    if wires <= 13 && lane.name() != "limited-weight" {
        let mut decoder = Decoder::new(&lane).unwrap();
        let mut encoder = Encoder::new(&lane).unwrap();
        let mut is_word = |key: u16| {
            let word = &(key % (1 << wires)).to_le_bytes()[..lane.words().beat_size()];
            decoder.reset();
            if key >> wires == 1 {
                decoder.skip_bytes(word).unwrap();
            }
            let value = &mut [0; 2][..lane.values().beat_size()];
            let is_taken = decoder.decode_bytes(word, value).is_ok();
            if !is_taken || !lane.name().starts_with("dbi") {
                return is_taken;
            }
            // A DBI decoder also takes the complements, which are never sent.
            let mut sent = [0; 2];
            encoder.reset();
            encoder.encode_bytes(value, &mut sent).unwrap();
            sent.starts_with(word)
        };
        let table = Vec::from_iter((0..2 << wires).map(&mut is_word));
        holds = choices(&table);
    }
    format!(
        "module in_code(input [{}:0] word, input odd, output holds);
            wire [{wires}:0] key = {{odd, word}};
            assign holds = {holds};
        endmodule",
        wires - 1
    )
}

/// An expression for `table[key]`.
fn choices(table: &[bool]) -> String {
    let (low, high) = table.split_at(table.len() / 2);
    match table {
        [only] => format!("1'b{}", u8::from(*only)),
        _ if low == high => choices(low),
        _ => format!(
            "(key[{}] ? {} : {})",
            low.len().ilog2(),
            choices(high),
            choices(low)
        ),
    }
}

fn prove(design: &Design, claims: &[&str], bound: u32) -> Result<(), String> {
    let (scheme, latency) = (&design.scheme, design.pipeline + 1);
    let modules = design.print(&[]);
    // The width of the signal that is declared as `name`, or 0.
    let width = |name: &str| {
        let declared = |line: &str| {
            let (before, _) = line.split_once(&format!(":0] {name}"))?;
            before.rsplit('[').next()?.parse::<u32>().ok()
        };
        modules.lines().find_map(declared).map_or(0, |top| top + 1)
    };
    let claims =
        ["UNDONE", "BOUNDED", "LIGHT"].map(|claim| (claim, claims.contains(&claim).into()));
    let shape = [
        ("BITS", scheme.bus_bits()),
        ("LANES", scheme.lanes()),
        ("BOUND", bound),
        ("LATENCY", latency),
        ("HISTORY", width("history")),
        ("ELAPSED", width("elapsed")),
        ("PHASED", (scheme.name() == "two-state").into()),
        ("PREVIOUS", width("previous_wires")),
        ("GROUP", width("previous_group")),
        ("LINES", modules.contains("ends_line").into()),
    ];
    let set = |(name, value): &(&str, u32)| format!(" -chparam {name} {value}");
    let parameters: String = shape.iter().chain(&claims).map(set).collect();
    // Enough for a reset, and for three beats to pass through both ends.
    let flags = format!("-tempinduct -maxsteps {}", 4 + 2 * latency);
    sat(design, "proof", &parameters, &flags)
}

fn prove_both(design: &Design) -> Result<(), String> {
    prove(design, &["UNDONE", "BOUNDED"], design.scheme.toggle_bound())
}

fn prove_all(lines: &[&str]) {
    for line in lines {
        Design::new(line).passes(prove_both);
    }
}

#[test]
#[ignore = "needs Yosys: make test-rtl"]
fn memoryless_schemes() {
    prove_all(&[
        "optimal:bits=4,toggles=3",
        "optimal:bits=8,toggles=6",
        "optimal:bits=6,toggles=5,invert=true --style=logic --pipeline=1",
        "constant-weight:wires=12,ones=6,toggles=6",
        "gray:bits=12,map=zigzag",
        "dbi-ddr4:bits=8",
        "dbi-lpddr4:bits=4,lanes=2,profile=",
        "optimal:bits=8,wires=12,order=compact",
        "optimal:bits=5,toggles=4,parity=true",
    ]);
}

#[test]
#[ignore = "needs Yosys: make test-rtl"]
fn twelve_bits() {
    let design = Design::new("optimal:bits=12,toggles=8");
    design.passes(|design| prove(design, &["UNDONE", "LIGHT"], 8));
    design.passes(|design| sat(design, "light_words", "-chparam BOUND 8", ""));
}

#[test]
#[ignore = "needs Yosys: make test-rtl"]
fn schemes_with_memory() {
    prove_all(&[
        "raw:bits=6,map=delta",
        "bus-invert:bits=8",
        "two-state:bits=6,wires=10,toggles=5 --style=logic",
        "limited-weight:bits=8,wires=12",
        "limited-weight:bits=4,wires=6,map=xor,invert=true --pipeline=1",
        "limited-weight:bits=4,wires=5,map=delta,profile= --style=memory",
        "limited-weight:bits=8,wires=17,order=compact,parity=true",
        "bus-invert:bits=4,map=delta,stride=3,restart=1000,parity=true",
        "two-state:bits=2,wires=3,lanes=3,map=xor,stride=2,restart=3 --pipeline=1",
    ]);
}

#[test]
#[ignore = "needs Yosys: make test-rtl"]
fn ports() {
    prove_all(&[
        "optimal:bits=8,wires=12,order=compact --interface=duplex",
        "constant-weight:bits=3,wires=5,lanes=2 --interface=duplex",
        "bus-invert:bits=5,map=xor --interface=duplex",
        "bus-invert:bits=4,lanes=2,parity=true,invert=true --interface=duplex",
        "dbi-ddr4:bits=3,lanes=2,map=xor,stride=5 --interface=duplex",
        "two-state:bits=3,wires=5,toggles=3,lanes=2 --interface=duplex",
        "limited-weight:bits=2,wires=3,lanes=3,map=delta,stride=2,restart=1000,profile= --interface=duplex",
    ]);
}

#[test]
#[ignore = "needs Yosys: make test-rtl"]
fn stored() {
    let undone = |design: &Design| prove(design, &["UNDONE"], 0);
    for line in [
        "stored:bits=4,lanes=8,width=4,line=4096,profile=",
        "stored:bits=4,lanes=2,width=1,line=8,map=delta,stride=1,invert=true,profile=",
        "stored:bits=4,lanes=2,line=64,map=xor,stride=3",
        "stored:bits=4,lanes=2,width=8,line=4,map=xor,profile= --pipeline=1",
        "stored:bits=8,lanes=1,map=zigzag",
    ] {
        Design::new(line).passes(undone);
    }
    Design::new("stored:bits=4,lanes=2,width=4,line=2")
        .broken("rst || valid && ends_line", "rst")
        .fails(undone, DISPROVED);
}

/// Both ways, so that every stored beat is that of some data, whatever the beat before.
#[test]
#[ignore = "needs Yosys: make test-rtl"]
fn combinational_modules_undo_each_other() {
    let undone = |design: &Design| sat(design, "inverses", "", "");
    let design = |scheme| Design::new(&format!("{scheme} --interface=combinational"));
    design("stored:bits=8,lanes=1,width=2,line=8,map=zigzag,invert=true").passes(undone);
    let design = design("stored:bits=4,lanes=8,width=4,line=32,profile=");
    design.passes(undone);
    let broken = design.broken("sent_before = levels_of", "sent_before = key");
    broken.fails(undone, "model found: FAIL");
}

/// No bound covers the edges of a park.
#[test]
#[ignore = "needs Yosys: make test-rtl"]
fn parked_wires() {
    let undone = |design: &Design| prove(design, &["UNDONE"], 0);
    for line in [
        "limited-weight:bits=4,wires=6,map=xor --pipeline=1",
        "two-state:bits=3,wires=5,toggles=3",
        "two-state:bits=3,wires=5,toggles=3,lanes=2 --interface=duplex",
        "limited-weight:bits=5,wires=6,map=xor --interface=duplex",
    ] {
        Design::new(&format!("{line} --set-wires")).passes(undone);
    }
    Design::new("limited-weight:bits=2,wires=3 --set-wires")
        .broken("if (set_wires) previous", "if (1'b0) previous")
        .fails(undone, DISPROVED);
}

#[test]
#[ignore = "needs Yosys: make test-rtl"]
fn a_refused_lane_changes_no_other() {
    let is_alone = |design: &Design| {
        sat(
            design,
            "lone_lane",
            "-chparam BITS 8",
            "-tempinduct -maxsteps 4",
        )
    };
    let design = Design::new(
        "limited-weight:bits=4,wires=7,lanes=2,map=delta,parity=true --interface=duplex",
    );
    design.passes(is_alone);
    design
        .broken("|| lane_errors[lane]", "|| |lane_errors")
        .fails(is_alone, DISPROVED);
}

#[test]
#[ignore = "needs Yosys: make test-rtl"]
fn false_claims_are_disproved() {
    let design = Design::new("optimal:bits=8,toggles=6");
    design.fails(|design| prove(design, &["BOUNDED"], 5), DISPROVED);
    design.fails(|design| prove(design, &["LIGHT"], 4), DISPROVED);
    // This spoils the word of one value in 256.
    design
        .broken("key >= 8'd199", "key >= 8'd200")
        .fails(prove_both, DISPROVED);
    let port = "limited-weight:bits=2,wires=3,lanes=2,map=xor --interface=duplex";
    for (line, good, bad) in [
        (
            "two-state:bits=4,wires=7,toggles=4",
            "phase <= !phase",
            "phase <= 1'b1",
        ),
        ("raw:bits=3,parity=true", "{^", "{~^"),
        (port, "beat && enables[lane]", "send && enables[lane]"),
        (port, "enables[lane] ? value : earlier", "value"),
        (port, "lane_errors & enables", "lane_errors"),
    ] {
        Design::new(line)
            .broken(good, bad)
            .fails(prove_both, DISPROVED);
    }
}

/// No search of a few beats from a reset can see this.
#[test]
#[ignore = "needs Yosys: make test-rtl"]
fn a_fault_after_a_thousand_beats_stops_the_proof() {
    let design = Design::new("raw:bits=4,map=delta,restart=1000");
    design
        .broken("== 10'd999", "== 10'd998")
        .fails(prove_both, UNPROVED);
}
