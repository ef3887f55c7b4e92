//! The stream modules between cocotbext-axi's source and sink, with and without back-pressure.

use fastrand::Rng;
use lpbus::{Decoder, Encoder, Layout};
use serde_json::json;

use crate::design::Design;

/// A beat's lanes, from the number on its pins.
fn unpack(layout: Layout, pins: u64) -> Vec<u8> {
    let mut lanes = vec![0; layout.beat_size()];
    let packed = &pins.to_le_bytes()[..layout.packed_size()];
    layout.unpack_bytes(packed, &mut lanes).unwrap();
    lanes
}

fn pack(layout: Layout, lanes: &[u8]) -> u64 {
    let mut pins = [0; 8];
    layout.pack_bytes(lanes, &mut pins).unwrap();
    u64::from_le_bytes(pins)
}

/// The library's answers to random frames, with some words damaged on their way to the decoder.
fn cocotb(design: &Design) -> Result<(), String> {
    let scheme = &design.scheme;
    let (values, words) = (scheme.values(), scheme.words());
    let mut encoder = Encoder::with_options(scheme, design.options()).unwrap();
    let mut decoder = Decoder::with_options(scheme, design.options()).unwrap();
    let (mut rng, mut frames) = (Rng::with_seed(5), [Vec::new(), Vec::new()]);
    let (mut word, mut value, mut held) = (unpack(words, 0), unpack(values, 0), 0);
    for _ in 0..40 {
        let [mut sent, mut wires, mut received, mut data, mut refused] = [const { Vec::new() }; 5];
        for _ in 0..rng.u8(1..=24) {
            let pins = rng.u64(..1 << scheme.bus_bits());
            encoder
                .encode_bytes(&unpack(values, pins), &mut word)
                .unwrap();
            let flip = u64::from(rng.u8(..8) == 0) << rng.u32(..scheme.bus_wires());
            let levels = unpack(words, pack(words, &word) ^ flip);
            let is_refused = decoder.decode_bytes(&levels, &mut value).is_err();
            match is_refused {
                true => decoder.skip_bytes(&levels).unwrap(),
                false => held = pack(values, &value),
            }
            sent.push(pins);
            wires.push(pack(words, &word));
            received.push(pack(words, &levels));
            data.push(held);
            refused.push(is_refused.into());
        }
        encoder.restart();
        decoder.restart();
        frames[0].push(json!({"given": sent, "due": wires, "refused": []}));
        frames[1].push(json!({"given": received, "due": data, "refused": refused}));
    }
    let python = std::env::var("LPBUS_PYTHON").expect("LPBUS_PYTHON; use make test-rtl");
    design.write("stream.py", include_str!("stream.py"));
    for (side, frames) in ["encoder", "decoder"].iter().zip(frames) {
        let plan = json!({"latency": design.pipeline + 1, "frames": frames});
        design.write("frames.json", plan.to_string());
        design.run(&python, &["stream.py", &format!("lpbus_stream_{side}")])?;
    }
    Ok(())
}

#[test]
#[ignore = "needs Icarus and cocotb: make test-rtl"]
fn frames_come_through_under_back_pressure() {
    for line in [
        "bus-invert:bits=5,lanes=3,map=xor,stride=2,restart=5,parity=true",
        "limited-weight:bits=8,wires=12,lanes=2,map=delta --pipeline=2",
        "two-state:bits=6,wires=10,toggles=5,map=delta,stride=3 --style=memory --pipeline=6",
        "stored:bits=4,lanes=4,width=4,line=16,map=delta,profile= --pipeline=1",
    ] {
        Design::new(&format!("{line} --interface=stream")).passes(cocotb);
    }
}

#[test]
#[ignore = "needs Icarus and cocotb: make test-rtl"]
fn a_stage_that_does_not_stall_is_found() {
    let design = Design::new("raw:bits=8,map=delta --interface=stream --pipeline=2");
    let design = design.broken("full_s1 && advance", "full_s1");
    design.fails(cocotb, "a frame came out wrong");
}
