//! The codec's price, and the verdicts that follow from it.

use lpbus::{Bus, Comparison, Direction, Report, Scheme, SchemeReport, Transfer};
use serde_json::Value;

use crate::rig::{lpbus, scratch};

const BYTE_CODE: &str = "limited-weight:bits=8,wires=9";
const INVERT: &str = "bus-invert:bits=4";

fn random(bytes: usize) -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(18);
    (0..bytes).map(|_| rng.u8(..)).collect()
}

/// Raw and then the schemes, on 32 bits.
fn comparison(bus: &str, ends: [Option<&str>; 2], schemes: &[&str]) -> Comparison {
    let mut comparison = Comparison::new(32, bus.parse::<Bus>().unwrap()).unwrap();
    comparison.set_codec(ends[0], ends[1]).unwrap();
    for text in ["raw"].iter().chain(schemes) {
        let scheme = Scheme::for_width(text, 32).unwrap();
        comparison.add(&scheme, None).unwrap();
    }
    comparison
}

fn report(bus: &str, codec: Option<&str>, schemes: &[&str], data: &[u8]) -> Report {
    let mut comparison = comparison(bus, [codec, None], schemes);
    comparison.push(data).unwrap();
    comparison.report().unwrap()
}

fn priced(bus: &str, codec: &str, scheme: &str, data: &[u8]) -> SchemeReport {
    report(bus, Some(codec), &[scheme], data).schemes.remove(1)
}

#[track_caller]
fn assert_near(got: f64, expected: f64, share: f64) {
    let is_near = expected > 0.0 && (got / expected - 1.0).abs() <= share;
    assert!(is_near, "{got:e} is not {expected:e}");
}

#[test]
fn at_the_break_even_load_a_scheme_uses_what_raw_does() {
    let data = random(4000);
    for (bus, scheme) in [
        ("lvcmos:strobes=1", BYTE_CODE),
        ("lvcmos:coupling=0.3", INVERT),
        ("paper:idle=high", INVERT),
        ("lpddr4:voltage=0.1V,dbi=off", BYTE_CODE),
    ] {
        let farads = priced(bus, "logic", scheme, &data)
            .break_even_farads
            .unwrap();
        let there = priced(
            &format!("{bus},capacitance={farads:e}"),
            "logic",
            scheme,
            &data,
        );
        assert_near(there.interface.total_vs_raw.unwrap(), 1.0, 1e-9);
    }
    let busier = priced("lvcmos", "logic", "constant-weight:bits=8,wires=11", &data);
    assert_eq!(busier.break_even_farads, None);
}

#[test]
fn the_price_follows_the_activity_the_process_and_the_instruction() {
    let joules = |codec, data: &[u8]| {
        priced("lvcmos", codec, BYTE_CODE, data)
            .interface
            .codec_joules
    };
    let data = random(4000);
    let busy = joules("logic", &data);
    assert!(joules("logic", &[0; 4000]) < busy / 5.0);
    assert_near(
        joules("logic:node=90nm,voltage=0.9V", &data),
        busy / 8.0,
        1e-9,
    );

    let software = priced("lvcmos", "software:instruction=50pJ", BYTE_CODE, &data);
    let instructions = software.codec.unwrap().instructions().unwrap();
    assert_near(
        software.interface.codec_joules,
        1000.0 * instructions * 50e-12,
        1e-9,
    );
}

#[test]
fn a_long_trace_is_priced_by_all_its_parts_however_it_arrives() {
    let (quiet, busy) = (vec![0; 300_000], random(100_000));
    let joules = |data: &[u8]| {
        priced("lvcmos", "logic", INVERT, data)
            .interface
            .codec_joules
    };
    let whole = [&quiet[..], &busy].concat();
    assert_near(joules(&whole), joules(&quiet) + joules(&busy), 0.05);

    let mut piecemeal = comparison("lvcmos", [Some("logic"), None], &[INVERT]);
    whole
        .chunks(4 * 77)
        .for_each(|part| piecemeal.push(part).unwrap());
    let report = piecemeal.report().unwrap();
    assert_eq!(report.schemes[1].interface.codec_joules, joules(&whole));
}

#[test]
fn each_end_pays_for_what_it_sends_and_receives() {
    let data = random(400);
    let cost = |far_end, directions: &[Direction]| {
        let mut comparison = comparison(
            "lvcmos",
            [Some("logic"), far_end],
            &["optimal:bits=8,wires=12"],
        );
        for &direction in directions {
            comparison
                .transfer(&Transfer::new(direction, 0, &data))
                .unwrap();
        }
        comparison.report().unwrap().schemes[1].codec.unwrap()
    };
    let (writes, reads) = (
        cost(None, &[Direction::Write]),
        cost(None, &[Direction::Read]),
    );
    assert!(writes.near.encodes && !writes.near.decodes);
    assert_eq!((writes.near, writes.far), (reads.far, reads.near));

    let both = cost(Some("memory"), &[Direction::Write, Direction::Read]);
    assert_eq!((both.far.joules, both.far.luts), (0.0, None));
    assert!(both.near.encodes && both.near.decodes && both.near.joules > writes.joules() / 2.0);
}

#[test]
fn the_verdict_is_net_unless_the_codec_is_none() {
    let (data, schemes) = (random(4000), ["limited-weight:bits=8,wires=12", INVERT]);
    for (bus, winner) in [
        ("lvcmos:capacitance=500pF", "Best for energy is limited"),
        (
            "lvcmos:voltage=1.8V,capacitance=10pF",
            "Best for energy is bus-invert",
        ),
        (
            "lvcmos:voltage=0.9V,capacitance=0.5pF",
            "No scheme here beats raw on energy",
        ),
    ] {
        let gross = report(bus, Some("none"), &schemes, &data);
        assert!(gross.summary.starts_with("Best for energy is limited"));
        assert!(gross.summary.contains("on the wires alone"));
        assert_eq!(
            (gross.schemes[1].interface.codec_joules, gross.codec),
            (0.0, None)
        );

        let net = report(bus, None, &schemes, &data);
        assert!(net.summary.starts_with(winner), "{}", net.summary);
        assert_eq!(
            net,
            report(bus, Some("logic:node=180nm,voltage=1.8V"), &schemes, &data)
        );
    }
}

#[test]
fn an_fpga_costs_far_more_than_cells_of_its_time_and_is_rough() {
    let data = random(4000);
    let [fpga, cells] = ["fpga", "logic:node=90nm,voltage=1.2V"]
        .map(|codec| priced("lvcmos", codec, INVERT, &data).codec.unwrap());
    assert!(fpga.rough && fpga.joules() > 5.0 * cells.joules());
    assert_eq!(fpga.luts(), cells.luts());
}

#[test]
fn a_priced_verdict_says_what_it_takes() {
    let summary = |bus| report(bus, Some("logic"), &[INVERT], &random(4000)).summary;
    let pays = summary("lvcmos");
    for part in [
        "of raw's energy, which saves ",
        "with its codec",
        "That adds 2 clocks to a read.",
        "F a wire",
        "The near end needs an encoder of about ",
        " LUTs, and the far end a decoder",
    ] {
        assert!(pays.contains(part), "{part}: {pays}");
    }
    assert!(
        summary("lvcmos:capacitance=0.1pF")
            .contains("The first to pay for its codec would be bus-invert")
    );
    let inverted = report("ddr5", None, &["raw:bits=8,invert=true"], &[0; 400]).summary;
    assert!(inverted.contains("needs a duplex port, and"), "{inverted}");
}

#[test]
fn wide_lanes_are_marked_as_rough() {
    let data = random(400);
    let narrow = report("lvcmos", Some("logic"), &["bus-invert:bits=16"], &data);
    assert!(!narrow.to_string().contains("rough"));
    let wide = report("lvcmos", Some("logic"), &["bus-invert:bits=32"], &data);
    assert!(wide.schemes[1].codec.unwrap().rough && wide.summary.contains("takes a rough "));
    assert!(
        wide.to_string()
            .lines()
            .any(|line| line.starts_with("bus-") && line.ends_with(" rough"))
    );
    assert!(wide.brief().to_string().contains("rough"));
}

#[test]
fn every_kind_of_scheme_has_a_finite_price() {
    for scheme in [
        "raw:bits=1,map=xor,restart=1",
        "gray:bits=32,map=delta,stride=1",
        "two-state:bits=8,wires=12,parity=true",
        "limited-weight:bits=8,wires=256,map=delta,stride=3,restart=7",
        "limited-weight:bits=8,wires=12,order=compact,map=xor,stride=32",
        "optimal:bits=32,wires=40,invert=true",
    ] {
        for (codec, bytes) in [
            ("logic", 4),
            ("logic", 40_000),
            ("software:instruction=1pJ", 400),
        ] {
            let joules = priced("lvcmos", codec, scheme, &random(bytes))
                .interface
                .codec_joules;
            assert!(
                joules > 0.0 && joules.is_finite(),
                "{scheme}, {codec}: {joules}"
            );
        }
        let idle = priced("lvcmos", "logic", scheme, &[]);
        assert_eq!(idle.interface.codec_joules, 0.0);
    }
}

fn compare(flags: &str) -> crate::rig::Run {
    let line = format!("compare - --format raw --width 32 {flags}");
    lpbus(&Vec::from_iter(line.split_whitespace()), random(4000))
}

#[test]
fn a_memory_at_the_far_end_takes_only_what_it_can_store() {
    let report = compare("--codec logic --far-end memory --json").json();
    let rows = report["schemes"].as_array().unwrap();
    let (stored, others): (Vec<_>, _) =
        (rows.iter()).partition(|row| row["scheme"].as_str().unwrap().starts_with("stored:"));
    assert!(others.len() > 2 && others.iter().all(|row| row["memoryless"] == true));
    assert!(!stored.is_empty() && stored.iter().all(|row| row["storable"] == true));
    compare("--far-end memory --scheme bus-invert:bits=8").fails(1, "only memoryless");
    compare("--far-end memory --scheme optimal:bits=16,wires=20").fails(1, "span bytes");
}

#[test]
fn a_bad_codec_is_named() {
    for (flags, message) in [
        ("--codec asic", "--codec: \"asic\" is not one of logic"),
        ("--codec memory", "can only be the far end"),
        ("--codec logic:node=65", "such as 65nm"),
        ("--codec logic:node=65nm,node=28nm", "is given twice"),
        ("--codec software", "needs the energy of an instruction"),
        ("--codec software:instruction=1pJ,core=m7", "m0 and m3"),
        (
            "--far-end fpga:node=7nm",
            "--far-end: \"node\" is not a figure",
        ),
        ("--dbi on", "has no inversion of its own"),
    ] {
        compare(flags).fails(1, message);
    }
}

#[test]
fn the_page_plots_net_energy_and_a_saved_report_keeps_it() {
    let [fresh, again, saved] = ["net.html", "net-again.html", "net.json"].map(scratch);
    std::fs::write(
        &saved,
        compare(&format!("--codec logic --json --html {fresh}")).ok(),
    )
    .unwrap();
    let table = lpbus(&["compare", &saved, "--verbose", "--html", &again], "").ok();
    assert!(
        table.contains("pays above") && table.lines().all(|line| line.len() <= 100),
        "{table}"
    );
    let page = std::fs::read_to_string(&fresh).unwrap();
    for title in ["Net energy against load", "Net energy against wires"] {
        assert!(page.contains(&format!("aria-label=\"{title}\"")));
    }
    assert!(page == std::fs::read_to_string(again).unwrap());

    compare(&format!("--codec none --html {fresh}")).ok();
    let page = std::fs::read_to_string(&fresh).unwrap();
    assert!(page.contains("on the wires alone") && !page.contains("Net energy"));
}

#[test]
fn design_prices_uniform_data_as_compare_does() {
    let design = "design --bits 8 --wires 23 --codec logic --capacitance 50pF --json";
    let design = lpbus(&Vec::from_iter(design.split(' ')), "").json();
    let number = |value: &Value| value.as_f64().unwrap();
    let scheme = design["scheme"].as_str().unwrap().replace(",lanes=1", "");
    let row = priced("lvcmos:capacitance=50pF", "logic", &scheme, &random(40_000));
    assert_near(
        number(&design["codec_joules"]),
        row.interface.codec_joules / 40_000.0,
        0.1,
    );
    assert_near(
        number(&design["net_vs_raw"]),
        row.interface.total_vs_raw.unwrap(),
        0.03,
    );
    lpbus(&["design", "--bits", "8", "--capacitance", "5pF"], "").fails(2, "add --codec");
    let parked = [
        "design", "--bits", "8", "--codec", "logic", "--idle", "high",
    ];
    lpbus(&parked, "").fails(2, "have no effect");
}
