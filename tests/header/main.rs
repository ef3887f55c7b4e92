//! `lpbus c`, judged by the library and by the Verilog, on several compilers and processors.
//! `make test-c-header` installs the tools and runs these tests, which a plain `cargo test` lists
//! as ignored.

mod case;
mod machine;
mod priced;
mod program;
#[path = "../core/random_stored.rs"]
mod random_stored;
#[path = "../command/rig.rs"]
mod rig;
mod schemes;
mod steps;
mod stored;

use fastrand::Rng;
use serde_json::Value;

use case::{Case, STYLES};
use machine::{Machine, WARNINGS};
use program::Program;
use schemes::{SMALL, VARIED, random_scheme};
use steps::{Action, Library, Step};

/// Each scheme in the styles that give it different code.
fn in_every_style<'a>(schemes: impl IntoIterator<Item = &'a str>) -> Vec<Case> {
    let mut cases = Vec::new();
    for scheme in schemes {
        let styled = STYLES.map(|style| Case::new(scheme, &["--style", style]));
        let texts = styled.each_ref().map(|case| case.header("bus"));
        let is_new = |&(at, _): &(usize, Case)| !texts[..at].contains(&texts[at]);
        cases.extend(
            styled
                .into_iter()
                .enumerate()
                .filter(is_new)
                .map(|(_, case)| case),
        );
    }
    cases
}

fn with_traffic(name: &str, cases: &[Case], beats: usize) -> Program {
    let mut program = Program::new(name);
    for case in cases {
        let steps =
            [Library::traffic, Library::port_traffic].map(|run| run(Library::new(case), beats));
        program.add(case, &steps.concat());
    }
    program
}

#[test]
#[ignore = "needs gcc and clang"]
fn random_schemes_agree_with_the_library_and_compile_in_silence() {
    let mut rng = Rng::with_seed(16);
    let random = |_| {
        Case::new(
            &random_scheme(&mut rng),
            &["--style", rng.choice(STYLES).unwrap()],
        )
    };
    let mut cases: Vec<_> = (0..60).map(random).collect();
    cases.extend(in_every_style(VARIED.iter().chain(SMALL).copied()));
    let program = with_traffic("random", &cases, 300);
    program.passes(Machine::Host);
    program.compiles_in_silence();
}

#[test]
#[ignore = "needs gcc"]
fn exactly_the_words_that_are_never_sent_are_refused() {
    let mut program = Program::new("refusals");
    for case in in_every_style([
        "optimal:bits=8,wires=12",
        "optimal:bits=8,wires=12,order=compact",
        "optimal:bits=8,wires=16,order=compact",
        "optimal:bits=7,toggles=5",
        "optimal:bits=4,wires=7,parity=true",
        "two-state:bits=8,wires=11",
        "constant-weight:wires=12,ones=6,toggles=6",
    ]) {
        program.add(&case, &Library::new(&case).every_word());
    }
    program.passes(Machine::Host);
}

#[test]
#[ignore = "needs gcc"]
fn the_vectors_encode_and_decode() {
    let files = [
        include_str!("../vectors/schemes.jsonl"),
        include_str!("../vectors/steps.jsonl"),
    ];
    let mut program = Program::new("vectors");
    for (line, style) in files
        .into_iter()
        .flat_map(str::lines)
        .zip(["auto", "table-free"].iter().cycle())
    {
        let row: Value = serde_json::from_str(line).unwrap();
        let case = Case::new(row["scheme"].as_str().unwrap(), &["--style", style]);
        if case.scheme.bus_wires() > 64 {
            continue;
        }
        let numbers = |key: &str| {
            let list = row[key].as_array().unwrap().iter();
            list.map(|number| u64::from_str_radix(number.as_str().unwrap(), 16).unwrap())
        };
        let beats = |action| {
            let pairs = numbers("values").zip(numbers("words"));
            pairs.map(move |(value, word)| Step::new(action, value, word))
        };
        let steps = beats(Action::EncodeBlock)
            .chain([Step::RESET])
            .chain(beats(Action::Decode));
        program.add(&case, &steps.collect::<Vec<_>>());
    }
    assert!(program.headers() > 30);
    program.passes(Machine::Host);
}

#[test]
#[ignore = "needs avr-gcc and simavr"]
fn an_int_of_16_bits_is_enough() {
    let cases = in_every_style(SMALL.iter().copied());
    for (number, cases) in cases.chunks(12).enumerate() {
        with_traffic(&format!("avr{number}"), cases, 100).passes(Machine::Avr);
    }
}

#[test]
#[ignore = "needs SDCC and its simulators"]
fn headers_are_right_under_sdcc() {
    // Each of a header's functions is called by another in one of these. The 8051 compiles soonest.
    let trials = [
        ("optimal:bits=16,wires=25", "auto", Machine::Z80),
        ("dbi-lpddr4:bits=40,map=zigzag", "auto", Machine::STM8),
        ("limited-weight:bits=12,wires=16", "auto", Machine::MCS51),
        (
            "constant-weight:wires=16,ones=8,toggles=6",
            "table-free",
            Machine::MCS51,
        ),
        (
            "bus-invert:bits=14,lanes=2,parity=true",
            "auto",
            Machine::MCS51,
        ),
        (
            "two-state:bits=6,wires=9,lanes=3,map=xor,stride=2",
            "auto",
            Machine::MCS51,
        ),
        (
            "optimal:bits=8,wires=12,order=compact,map=delta,restart=7",
            "table-free",
            Machine::MCS51,
        ),
    ];
    for (number, (scheme, style, machine)) in trials.into_iter().enumerate() {
        let case = Case::new(scheme, &["--style", style]);
        with_traffic(&format!("sdcc{number}"), &[case], 40).passes(machine);
    }
}

#[test]
#[ignore = "needs SDCC and its simulators"]
fn sdcc_leaves_a_callers_variables_alone_and_adds_no_port_unasked() {
    let program = Program::new("sdcc-caller");
    program.write("bus.h", &Case::new("gray:bits=8", &[]).header("bus"));
    program.write("main.c", include_str!("inline_caller.c"));
    let printed = program.tool(&Machine::Z80.command()).unwrap();
    assert!(printed.contains("PASS"), "{printed}");
    let labels = program.tool("grep '^_bus_' main.asm").unwrap();
    assert!(
        labels.contains("_bus_encode:") && !labels.contains("port"),
        "{labels}"
    );
}

#[test]
#[ignore = "needs the cross compilers, QEMU and Icarus"]
fn the_boards_agree_with_the_verilog() {
    let mut program = Program::new("boards");
    for case in in_every_style(SMALL.iter().copied()) {
        program.add(&case, &steps::of_verilog(&case, 100));
    }
    for target in Machine::TARGETS {
        program.passes(Machine::Board(target));
    }
}

#[test]
#[ignore = "needs gcc, clang, avr-gcc and simavr"]
fn wires_go_to_any_pins_of_a_port() {
    let mut rng = Rng::with_seed(3);
    let mut program = Program::new("pins");
    let mut lists = vec![("0-3, 15-12,8".into(), vec![0, 1, 2, 3, 15, 14, 13, 12, 8])];
    for (wires, port) in [
        (1, 8),
        (12, 16),
        (16, 16),
        (8, 32),
        (32, 32),
        (5, 64),
        (64, 64),
    ] {
        let mut pins: Vec<u32> = (0..port).collect();
        rng.shuffle(&mut pins);
        pins.truncate(wires);
        lists.push((
            pins.iter()
                .map(u32::to_string)
                .collect::<Vec<_>>()
                .join(","),
            pins,
        ));
    }
    for (list, pins) in lists {
        let case = Case::new(&format!("raw:bits={}", pins.len()), &["--pins", &list]);
        let name = program.add(&case, &[]);
        let spread = |word: u64| {
            (0..)
                .zip(&pins)
                .map(|(wire, pin)| (word >> wire & 1) << pin)
                .sum::<u64>()
        };
        let all = spread(u64::MAX);
        program.expect(&format!("{}_PINS == {all:#x}u", name.to_uppercase()));
        for word in (0..4).map(|_| rng.u64(..) >> (64 - pins.len())) {
            let (high, low) = (spread(word), spread(!word));
            let noisy = high
                | !all
                    & if all >> 32 == 0 {
                        u32::MAX.into()
                    } else {
                        u64::MAX
                    };
            program.expect(&format!("{name}_pins_high({word:#x}u) == {high:#x}u"));
            program.expect(&format!("{name}_pins_low({word:#x}u) == {low:#x}u"));
            program.expect(&format!("{name}_from_pins({noisy:#x}u) == {word:#x}u"));
            if all >> 16 == 0 {
                program.expect(&format!(
                    "{name}_pins_set_clear({word:#x}u) == {:#x}u",
                    high | low << 16
                ));
            }
        }
    }
    program.passes(Machine::Host);
    program.passes(Machine::Avr);
    program.compiles_in_silence();
}

#[test]
#[ignore = "needs every tool"]
fn a_wrong_word_fails_on_every_machine() {
    let case = Case::new("optimal:bits=8,wires=12", &[]);
    let mut program = Program::new("wrong");
    program.add(&case, &[Step::new(Action::EncodeBlock, 0xff, 0x821)]);
    for machine in [
        Machine::Host,
        Machine::Avr,
        Machine::Board(Machine::TARGETS[0]),
        Machine::MCS51,
    ] {
        let printed = program.run(machine).unwrap_err();
        assert!(printed.contains("FAIL bus0_replay() == 0"), "{printed}");
    }
}

#[test]
#[ignore = "needs gcc"]
fn a_header_may_be_included_twice_but_cannot_hide_another_of_its_name() {
    let program = Program::new("guards");
    let compile = |second: &str| {
        let headers = ["gray:bits=8", second].map(|scheme| Case::new(scheme, &[]).header("bus"));
        program.write("both.c", &headers.concat());
        program.tool("gcc -std=c99 -fsyntax-only both.c")
    };
    assert_eq!(compile("gray:bits=8"), Ok(String::new()));
    assert!(compile("raw:bits=8").unwrap_err().contains("redefinition"));
}

#[test]
#[ignore = "needs gcc"]
fn the_example_in_the_manual_runs() {
    let page = include_str!("../../docs/firmware.md");
    let block = |start| page.split(start).nth(1).unwrap().split("```").next();
    let program = Program::new("manual");
    program.write("example.c", block("```c\n").unwrap());
    let command = block("```sh\nlpbus").unwrap();
    let script =
        format!("set -e; lpbus{command} gcc -std=c99 {WARNINGS} example.c -o example; ./example");
    assert_eq!(program.tool(&script), Ok(String::new()));
}
