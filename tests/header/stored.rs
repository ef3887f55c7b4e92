//! The header of `stored`, which has lines and no port.

use fastrand::Rng;
use lpbus::{Encoder, Options, Profile};
use serde_json::Value;

use crate::case::Case;
use crate::in_every_style;
use crate::machine::Machine;
use crate::program::Program;
use crate::random_stored::{Sizes, random_stored};
use crate::steps::{Action, Step, mask, packed, stored, unpacked};

/// Every key, in tables that fit an AVR's memory.
const SMALL: [&str; 5] = [
    "stored:bits=8,lanes=2,width=4,line=16,map=delta,stride=1,wiring=",
    "stored:bits=4,lanes=2,width=1,line=8,map=xor,stride=3,invert=true",
    "stored:bits=4,lanes=8,width=8,line=32,map=delta,stride=2,profile=",
    "stored:bits=8,lanes=3,map=zigzag,invert=true",
    "stored:bits=8,lanes=8,width=2,line=16,map=zigzag",
];

fn random_scheme(rng: &mut Rng) -> String {
    let sizes = Sizes {
        lined_beats: &[1, 2, 4, 8],
        other_beats: &[1, 2, 3, 4, 5, 6, 7, 8],
        longest_lines: &[16, 128],
        longest_strides: &[3],
    };
    let profile = rng.choice(["", ",profile=", ",wiring=", ",wiring="]);
    random_stored(rng, &sizes) + profile.unwrap()
}

/// Runs of beats in both directions, which start anywhere in a line, with whole lines and restarts
/// among them. The words are the library's.
fn traffic(case: &Case, beats: usize) -> Vec<Step> {
    let (scheme, mut rng, mut steps) = (&case.scheme, Rng::with_seed(1), Vec::new());
    let options = case.profile.clone().map(Options::from).unwrap_or_default();
    let mut encoder = Encoder::with_options(scheme, options).unwrap();
    let (bits, line) = (scheme.bus_bits(), scheme.line().unwrap());
    let actions = [
        Action::Line,
        Action::DecodeBlock,
        Action::Encode,
        Action::Decode,
        Action::EncodeBlock,
    ];
    for action in actions.into_iter().cycle() {
        if steps.len() > beats {
            break;
        }
        if action == Action::Line {
            encoder.restart();
            steps.push(Step::new(
                rng.choice([Action::Restart, Action::Reset]).unwrap(),
                0,
                0,
            ));
        }
        for _ in 0..if action == Action::Line {
            8 * line / bits
        } else {
            rng.u32(1..20)
        } {
            let (noisy, mut words) = (
                rng.u64(..) & mask(stored(bits)),
                unpacked(scheme.words(), 0),
            );
            let value = noisy & mask(bits);
            (encoder.encode_bytes(&unpacked(scheme.values(), value), &mut words)).unwrap();
            let is_encoded = matches!(action, Action::Encode | Action::EncodeBlock);
            steps.push(Step::new(
                action,
                if is_encoded { noisy } else { value },
                packed(scheme.words(), &words),
            ));
        }
        if action == Action::DecodeBlock && bits < stored(bits) {
            steps.push(Step::new(
                Action::Refuse,
                1,
                1 << rng.u32(bits..stored(bits)),
            ));
        }
    }
    steps
}

fn with_traffic(name: &str, cases: &[Case], beats: usize) -> Program {
    let mut program = Program::new(name);
    for case in cases {
        program.add(case, &traffic(case, beats));
    }
    program
}

#[test]
#[ignore = "needs gcc and clang"]
fn random_schemes_agree_with_the_library_and_compile_in_silence() {
    let mut rng = Rng::with_seed(30);
    let random = |style| Case::new(&random_scheme(&mut rng), &["--style", style]);
    let mut cases = Vec::from_iter(["auto", "table-free"].repeat(24).into_iter().map(random));
    cases.push(Case::new(
        "stored:bits=8,lanes=4,width=32,line=4096,map=xor,stride=96",
        &[],
    ));
    let program = with_traffic("stored-random", &cases, 200);
    program.passes(Machine::Host);
    program.compiles_in_silence();
}

#[test]
#[ignore = "needs gcc"]
fn the_exact_answers_hold() {
    let mut program = Program::new("stored-vectors");
    for line in include_str!("../vectors/stored.jsonl").lines() {
        let row: Value = serde_json::from_str(line).unwrap();
        let text = |key: &str| row[key].as_str().unwrap();
        let scheme: lpbus::Scheme = text("scheme").parse().unwrap();
        if scheme.bus_wires() > 64 {
            continue;
        }
        let profile = row["profile"].as_object().map(|profile| {
            let tables: Vec<Vec<u8>> =
                serde_json::from_value(profile["permutations"].clone()).unwrap();
            match serde_json::from_value::<Option<Vec<u16>>>(profile["wiring"].clone()).unwrap() {
                Some(wiring) => Profile::from_wiring(scheme.bits(), &wiring, &tables.concat()),
                None => Profile::from_permutations(scheme.bits(), &tables.concat()),
            }
        });
        let beats = |key| {
            let digits = text(key).as_bytes().chunks(scheme.bus_bits() as usize / 4);
            digits.map(|beat| {
                u64::from_str_radix(str::from_utf8(beat).unwrap(), 16)
                    .unwrap()
                    .swap_bytes()
                    >> (64 - scheme.bus_bits())
            })
        };
        let steps = beats("bytes")
            .zip(beats("stored"))
            .map(|(value, word)| Step::new(Action::Line, value, word));
        let case = Case::with_profile(text("scheme"), profile.map(Result::unwrap), &[]);
        program.add(&case, &steps.collect::<Vec<_>>());
    }
    assert!(program.headers() > 10);
    program.passes(Machine::Host);
}

/// The STM8 is big-endian, and the Cortex-M0 faults on a load that is not aligned.
#[test]
#[ignore = "needs every tool"]
fn small_processors_give_the_same_bytes() {
    let cases = in_every_style(SMALL);
    let program = with_traffic("stored-small", &cases, 60);
    program.passes(Machine::Avr);
    program.passes(Machine::Board(Machine::TARGETS[0]));
    with_traffic("stored-stm8", &cases[..1], 40).passes(Machine::STM8);
    with_traffic("stored-mcs51", &cases[3..4], 40).passes(Machine::MCS51);
}
