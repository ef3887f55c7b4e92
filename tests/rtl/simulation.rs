//! Icarus runs the conformance vectors, every word of small codes, and the generated benches.

use std::collections::{HashMap, VecDeque};

use fastrand::Rng;
use lpbus::{Encoder, Scheme};
use serde_json::Value;

use crate::design::{Design, MODULES, VARIED};

/// One beat, in hex without leading zeros.
#[derive(Clone)]
struct Beat {
    /// A value, and the word that the encoder must send for it.
    value: String,
    word: String,
    /// A word, and the value that the decoder must give, unless it must refuse.
    received: String,
    decoded: Option<String>,
}

#[derive(Clone)]
enum Clock {
    Reset,
    Idle,
    Send(Beat),
}

pub fn icarus(design: &Design, bench: &str, flags: &[&str]) -> Result<String, String> {
    design.write("bench.v", bench);
    design.run_quietly(
        "iverilog",
        &[&["-g2005", "-Wall"], flags, &[MODULES, "bench.v"]].concat(),
    )?;
    design.run("vvp", &["-n", "a.out"])
}

pub fn generated_bench(design: &Design) -> Result<(), String> {
    let text = icarus(design, &design.print(&["--testbench"]), &[])?;
    if text.starts_with("PASS") {
        Ok(())
    } else {
        Err(text)
    }
}

/// Checks the outputs after every one of `clocks`.
fn replay(design: &Design, rest: &str, clocks: &[Clock]) -> Result<(), String> {
    let drain = vec![Clock::Idle; design.pipeline as usize + 1];
    let clocks = [&[Clock::Reset], clocks, &drain].concat();
    // Outside a beat the inputs are unknown, which shows at once if anything takes them.
    let line = |clock: &Clock| match clock {
        Clock::Reset => "1 1 x x\n".into(),
        Clock::Idle => "0 0 x x\n".into(),
        Clock::Send(beat) => format!("0 1 {} {}\n", beat.value, beat.received),
    };
    design.write("inputs.txt", clocks.iter().map(line).collect::<String>());
    let bits = format!("-Preplay.BITS={}", design.scheme.bus_bits());
    let wires = format!("-Preplay.WIRES={}", design.scheme.bus_wires());
    let text = icarus(design, include_str!("replay.v"), &[&bits, &wires])?;
    let mut lines = text.lines();
    for (clock, expected) in outputs(design.pipeline, rest, &clocks).iter().enumerate() {
        let got = lines.next().unwrap_or("nothing");
        if got != expected {
            return Err(format!("clock {clock}: expected {expected}, got {got}"));
        }
    }
    Ok(())
}

/// The documented timing: the lines that `replay.v` must print.
fn outputs(pipeline: u32, rest: &str, clocks: &[Clock]) -> Vec<String> {
    let (mut wires, mut data, mut stages) = (rest, "0", VecDeque::new());
    let mut lines = Vec::new();
    for clock in clocks {
        match clock {
            Clock::Reset => {
                (wires, data, stages) = (rest, "0", vec![None; pipeline as usize + 1].into())
            }
            Clock::Idle => stages.push_back(None),
            Clock::Send(beat) => stages.push_back(Some(beat)),
        }
        let beat = stages.pop_front().flatten();
        if let Some(beat) = beat {
            (wires, data) = (&beat.word, beat.decoded.as_deref().unwrap_or(data));
        }
        let error = beat.is_some_and(|beat| beat.decoded.is_none());
        lines.push(format!("{wires} {data} {}", u8::from(error)));
    }
    lines
}

/// A vector's stream three times over: cut short by a reset, back to back, and with idle clocks.
fn conformance_clocks(vector: &Value) -> Vec<Clock> {
    let texts = |key: &str| {
        vector[key]
            .as_array()
            .unwrap()
            .iter()
            .map(|text| text.as_str().unwrap())
    };
    let send = |(value, word): (&str, &str)| {
        Clock::Send(Beat {
            value: value.into(),
            word: word.into(),
            received: word.into(),
            decoded: Some(value.into()),
        })
    };
    let beats: Vec<_> = texts("values").zip(texts("words")).map(send).collect();
    let mut clocks = [
        &beats[..7.min(beats.len() - 1)],
        &[Clock::Reset],
        &beats,
        &[Clock::Idle, Clock::Reset],
    ]
    .concat();
    let mut rng = Rng::with_seed(3);
    for beat in beats {
        clocks.extend(vec![Clock::Idle; rng.usize(..3)]);
        clocks.push(beat);
    }
    clocks
}

/// Holds the plain modules to a vector's `rest`, `values` and `words`.
pub fn conforms(design: &Design, vector: &Value) -> Result<(), String> {
    let rest = vector["rest"].as_str().unwrap();
    replay(design, rest, &conformance_clocks(vector))
}

#[test]
#[ignore = "needs Icarus: make test-rtl"]
fn conformance_vectors() {
    let steps = include_str!("../vectors/steps.jsonl").lines();
    for line in include_str!("../vectors/schemes.jsonl")
        .lines()
        .chain(steps)
    {
        let vector: Value = serde_json::from_str(line).unwrap();
        let text = vector["scheme"].as_str().unwrap();
        let fits_rom = text.parse::<Scheme>().unwrap().bits() <= 12;
        let flags = ["", " --style=logic --pipeline=3", " --style=rom"];
        for flags in &flags[..if fits_rom { 3 } else { 2 }] {
            let design = Design::new(&format!("{text}{flags}"));
            design.passes(|design| conforms(design, &vector));
        }
    }
}

/// Every value for the encoder and every word for the decoder, on an even and on an odd beat.
fn every_word(design: &Design) -> Result<(), String> {
    let scheme = &design.scheme;
    let size = 1usize << scheme.bits();
    let mut encoder = Encoder::new(scheme).unwrap();
    let mut encode = |value: usize| {
        let mut word = [0; 2];
        let value = &value.to_le_bytes()[..scheme.values().beat_size()];
        encoder.encode_bytes(value, &mut word).unwrap();
        usize::from(u16::from_le_bytes(word))
    };
    let words: Vec<_> = (0..size)
        .map(|value| [encode(value), encode(value)])
        .collect();
    let values = [0, 1].map(|odd| {
        words
            .iter()
            .map(|pair| pair[odd])
            .zip(0..size)
            .collect::<HashMap<_, _>>()
    });
    let send = |beat: usize| {
        let (number, odd) = (beat / 2, beat % 2);
        Clock::Send(Beat {
            value: format!("{:x}", number % size),
            word: format!("{:x}", words[number % size][odd]),
            received: format!("{number:x}"),
            decoded: values[odd].get(&number).map(|value| format!("{value:x}")),
        })
    };
    let clocks: Vec<_> = (0..2 << scheme.wires()).map(send).collect();
    replay(design, &format!("{:x}", scheme.rest()), &clocks)
}

#[test]
#[ignore = "needs Icarus: make test-rtl"]
fn error_rises_on_exactly_the_words_never_sent() {
    for scheme in [
        "optimal:bits=8,wires=12",
        "optimal:bits=7,wires=10,toggles=7,invert=true",
        "optimal:bits=5,wires=9,toggles=8",
        "constant-weight:bits=7,wires=10",
        "constant-weight:wires=12,ones=6,toggles=6",
        "constant-weight:wires=12,ones=6,toggles=8",
        "two-state:bits=6,wires=10,toggles=5",
        "two-state:bits=7,wires=9,toggles=8",
        "optimal:bits=8,wires=12,order=compact",
        "two-state:bits=4,wires=8,parity=true",
        "two-state:bits=2,wires=4",
        "optimal:bits=4,wires=5",
    ] {
        for style in ["logic", "rom", "memory"] {
            Design::new(&format!("{scheme} --style={style}")).passes(every_word);
        }
    }
    Design::new("optimal:bits=8,wires=16,order=compact").passes(every_word);
}

#[test]
#[ignore = "needs Icarus: make test-rtl"]
fn generated_benches_pass() {
    for line in VARIED {
        Design::new(line).passes(generated_bench);
    }
}

/// Runs the benches of the first `count` lines, or of `LPBUS_RTL_SHAPES`, and lints their modules.
pub fn shapes_pass(lines: impl Iterator<Item = String>, count: usize) {
    let count = std::env::var("LPBUS_RTL_SHAPES").map_or(count, |count| count.parse().unwrap());
    for line in lines.take(count) {
        let design = Design::new(&line);
        design.passes(generated_bench);
        design.passes(crate::lint::verilator);
    }
}

#[test]
#[ignore = "needs Icarus: make test-rtl"]
fn random_shapes_pass() {
    let mut rng = Rng::with_seed(4);
    let shapes = std::iter::repeat_with(|| {
        let wires = rng.u32(1..=20);
        let name = match rng.u8(..5) {
            0 => "optimal:".into(),
            1 => "two-state:".into(),
            2 => "limited-weight:".into(),
            _ => format!("constant-weight:ones={},", rng.u32(..=wires)),
        };
        let bits = [String::new(), format!("bits={},", rng.u32(1..=wires))];
        let map = ["none", "zigzag", "xor", "delta"][rng.usize(..4)];
        let (bits, toggles) = (&bits[rng.usize(..2)], rng.u32(1..=wires));
        let scheme = format!(
            "{name}{bits}wires={wires},toggles={toggles},map={map},invert={}",
            rng.bool()
        );
        let mut scheme = format!("{scheme},lanes={},parity={}", rng.u8(1..=3), rng.bool());
        if ["xor", "delta"].contains(&map) && rng.bool() {
            scheme += &format!(",stride={},restart={}", rng.u8(1..=5), rng.u8(1..=40));
        }
        let flags = match rng.choice(["plain", "stream", "duplex"]).unwrap() {
            "duplex" if rng.bool() => "duplex --set-wires".into(),
            "duplex" => "duplex".into(),
            "plain" if rng.bool() => format!("plain --set-wires --pipeline={}", rng.u8(..4)),
            interface => format!("{interface} --pipeline={}", rng.u8(..4)),
        };
        let style = rng.choice(["logic", "logic", "auto"]).unwrap();
        let line = format!("{scheme} --style={style} --interface={flags}");
        scheme.parse::<Scheme>().is_ok().then_some(line)
    });
    shapes_pass(shapes.flatten(), 40);
}

#[test]
#[ignore = "needs Icarus: make test-rtl"]
fn planted_faults_are_found() {
    let one_word_too_many =
        Design::new("optimal:bits=8,wires=12").broken("<= 12'h822", "<= 12'h824");
    one_word_too_many.fails(every_word, "expected");
    let one_wrong_word =
        Design::new("limited-weight:bits=8,wires=12").broken("key >= 8'd199", "key >= 8'd200");
    one_wrong_word.fails(generated_bench, "FAIL at clock");
    for (good, bad) in [
        ("else if (valid) previous", "else previous"),
        ("valid && !rst", "valid"),
        (" || refused", ""),
    ] {
        let design = Design::new("limited-weight:bits=8,wires=12,map=xor --pipeline=1");
        design
            .broken(good, bad)
            .fails(generated_bench, "FAIL at clock");
    }
    for (interface, good, bad) in [
        ("duplex", "beat && enables[lane]", "beat"),
        ("duplex", " || restart && !beat", ""),
        ("duplex", "|| lane_errors[lane]", "|| |lane_errors"),
        ("duplex", " && !(never_sent)", ""),
        ("duplex --set-wires", "{6{level}}", "6'd0"),
        (
            "plain --set-wires --pipeline=1",
            "if (set_wires_s1)",
            "if (set_wires)",
        ),
        ("stream --pipeline=2", "full_s1 && advance", "full_s1"),
        ("stream", "valid && (s_axis_tlast)", "1'b0"),
    ] {
        let line = format!("limited-weight:bits=4,wires=6,lanes=2,map=xor --interface={interface}");
        Design::new(&line)
            .broken(good, bad)
            .fails(generated_bench, "FAIL at clock");
    }
}
