//! The AXI4 adapter between cocotbext-axi's master and RAM. `axi.py` has the tests that run there.

use fastrand::Rng;
use lpbus::Encoder;
use serde_json::json;

use crate::design::{Design, MODULES};
use crate::lint::{verilator, yosys};

/// The bytes of the memory, which are two pages, and a range within them that is no page's.
const SIZE: usize = 8192;
const PART: [usize; 2] = [256, 4096 + 512];
const ALL: [usize; 2] = [0, SIZE];

const LINES: &str = "stored:bits=4,lanes=8,width=4,line=32,profile=";
const HISTORY: &str =
    "stored:bits=8,lanes=2,width=8,line=16,map=delta,stride=3,invert=true,profile=";

/// What a memory holds for `plain`, if the bytes from `from` up to `to` are coded.
fn image(design: &Design, plain: &[u8], [from, to]: [usize; 2]) -> Vec<u8> {
    let layout = design.scheme.values();
    let mut values = vec![0; (to - from) / layout.packed_size() * layout.beat_size()];
    let (mut words, mut image) = (values.clone(), plain.to_vec());
    layout.unpack_bytes(&plain[from..to], &mut values).unwrap();
    let mut encoder = Encoder::with_options(&design.scheme, design.options()).unwrap();
    encoder.encode_bytes(&values, &mut words).unwrap();
    layout.pack_bytes(&words, &mut image[from..to]).unwrap();
    image
}

/// Runs the tests of `axi.py` whose names match `filter`. The memory must then hold what the library
/// makes of the bytes that were written. `LPBUS_AXI_ROUNDS` sets the length of the random tests.
fn cocotb(design: &Design, coded: [usize; 2], filter: &str) -> Result<(), String> {
    let mut plain = vec![0; SIZE];
    Rng::with_seed(7).fill(&mut plain);
    design.write("plain", &plain);
    design.write("stored", image(design, &plain, coded));
    let (scheme, flags) = (&design.scheme, design.to_string());
    let is_pipelined = flags.contains("--pipeline");
    let plan = json!({
        "coded": (coded != ALL).then_some(coded),
        "grain": scheme.line().unwrap_or(scheme.bits().div_ceil(8)),
        "has_history": flags.contains("map=delta") || flags.contains("map=xor"),
        "read_only": flags.contains("--read-only"),
        "writes": flags.contains("loadable").then(|| crate::loadable::writes(design)),
        "request_clocks": u32::from(is_pipelined),
        "latency": design.pipeline + 1 - u32::from(is_pipelined),
        "rounds": std::env::var("LPBUS_AXI_ROUNDS").map_or(8, |count| count.parse().unwrap()),
    });
    design.write("plan.json", plan.to_string());
    design.write("axi.py", include_str!("axi.py"));
    let python = std::env::var("LPBUS_PYTHON").expect("LPBUS_PYTHON; use make test-rtl");
    design.run(&python, &["axi.py", filter])?;
    let is_right = design.read("stored") == image(design, &design.read("plain"), coded);
    is_right
        .then_some(())
        .ok_or("the memory holds other bytes".into())
}

fn adapter(line: &str) -> Design {
    Design::new(&format!("{line} --interface=axi"))
}

/// Elaborates the adapter in every tool, which must have nothing to say.
fn is_clean(design: &Design) -> Result<(), String> {
    let python = std::env::var("LPBUS_PYTHON").expect("LPBUS_PYTHON; use make test-rtl");
    let slang = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/rtl/slang.py");
    design.run_quietly(&python, &[slang, MODULES])?;
    design.run_quietly("iverilog", &["-g2005", "-Wall", MODULES])?;
    verilator(design).and_then(|()| yosys(design))
}

#[test]
#[ignore = "needs Icarus and cocotb: make test-rtl"]
fn every_transaction_is_served() {
    for (line, coded) in [
        (LINES.into(), PART),
        (format!("{HISTORY} --data-width=32 --pipeline=2"), ALL),
        ("stored:bits=4,lanes=4,width=16,line=16,map=xor --data-width=1024".into(), PART),
        ("stored:bits=4,lanes=2,width=4,line=16,map=zigzag,profile= --data-width=16 --style=loadable".into(), ALL),
        (
            "gray:bits=16,lanes=1,map=zigzag --data-width=64".into(),
            ALL,
        ),
        (
            "stored:bits=8,lanes=1,width=2,line=8,profile= --style=memory --read-only".into(),
            PART,
        ),
    ] {
        let design = adapter(&line);
        design.passes(is_clean);
        design.passes(|design| cocotb(design, coded, "."));
    }
}

#[test]
#[ignore = "needs Icarus and Verilator: make test-rtl"]
fn parameters_that_cannot_work_are_refused() {
    let design = adapter(LINES);
    let with = |parameter: &str| {
        let flag = format!("-Plpbus_axi.{parameter}");
        move |design: &Design| design.run_quietly("iverilog", &[&flag, MODULES])
    };
    design.passes(with("CODED_FROM=32"));
    design.fails(with("CODED_FROM=16"), "both_whole_lines");
    design.fails(with("CODED_TO=0"), "must_be_below");
    design.fails(with("OUTSTANDING=3"), "power_of_two");
    let narrow = [
        "-GADDR_WIDTH=12",
        "-GID_WIDTH=1",
        "-GOUTSTANDING=2",
        "-GCODED_TO=13'd64",
    ];
    let lint = [&["--lint-only", "-Wall", MODULES], &narrow[..]].concat();
    design.passes(|design| design.run_quietly("verilator", &lint));
}

#[test]
#[ignore = "needs Icarus and cocotb: make test-rtl"]
fn planted_faults_are_found() {
    for (good, bad, test, message) in [
        (" && !page_is_read", "", "beside", "while it was written"),
        (
            "ar_passes || !page_is_written &&",
            "ar_passes ||",
            "beside",
            "while it was written",
        ),
        (
            "merges ? ~word_filled",
            "merges ? {BYTES{1'b1}}",
            "shape",
            "read other bytes",
        ),
        (
            " || line_starts && (line_address ^ fetched) >> 12 == 0",
            "",
            "carries_on",
            "read other bytes",
        ),
        (
            " || ar_carries_on ?",
            " ?",
            "carries_on",
            "fetched other words",
        ),
        (
            "m_axi_rresp : line_response",
            "m_axi_rresp : OKAY",
            "error",
            "wrong response",
        ),
    ] {
        let broken = adapter(LINES).broken(good, bad);
        broken.fails(|design| cocotb(design, ALL, test), message);
    }
}
