//! The prices against ngspice's simulation of the circuit that each preset stands for.

use std::fmt::Write;
use std::process::Command;

use lpbus::{Bus, Comparison, Scheme};

use crate::rig::scratch;

const WIRES: u8 = 4;

/// A preset's figures, typed again from the manual.
#[derive(Clone, Copy)]
struct Circuit {
    volts: f64,
    farads: f64,
    rate: f64,
    ron: f64,
    /// The terminator, and the node at its far end.
    terminator: Option<(f64, &'static str)>,
}

#[rustfmt::skip]
const CIRCUITS: [(&str, Circuit); 9] = [
    ("lvcmos", Circuit { volts: 3.3, farads: 20e-12, rate: 100e6, ron: 25.0, terminator: None }),
    ("bow", Circuit { volts: 0.75, farads: 1.5e-12, rate: 2e9, ron: 25.0, terminator: None }),
    ("aib", Circuit { volts: 0.9, farads: 0.5e-12, rate: 2e9, ron: 50.0, terminator: None }),
    ("hbm3", Circuit { volts: 0.4, farads: 1.5e-12, rate: 6.4e9, ron: 10.0, terminator: None }),
    ("ddr4", Circuit { volts: 1.2, farads: 4e-12, rate: 3.2e9, ron: 34.0, terminator: Some((60.0, "vdd")) }),
    ("ddr5", Circuit { volts: 1.1, farads: 3e-12, rate: 4.8e9, ron: 34.0, terminator: Some((40.0, "vdd")) }),
    ("lpddr4", Circuit { volts: 1.1, farads: 2e-12, rate: 3.2e9, ron: 96.0, terminator: Some((48.0, "0")) }),
    ("lpddr4x", Circuit { volts: 0.6, farads: 2e-12, rate: 4.266e9, ron: 48.0, terminator: Some((48.0, "0")) }),
    ("lpddr5", Circuit { volts: 0.5, farads: 1.5e-12, rate: 6.4e9, ron: 40.0, terminator: Some((40.0, "0")) }),
];

/// Each wire has a driver to either rail, its load, and a capacitor to its neighbour.
fn netlist(circuit: Circuit, coupling: f64, words: &[u8]) -> Result<String, std::fmt::Error> {
    let Circuit {
        volts, farads, ron, ..
    } = circuit;
    let beat = 1.0 / circuit.rate;
    let mut text = format!("bus\nvsupply vdd 0 {volts}\n");
    for wire in 0..WIRES {
        write!(text, "vin{wire} in{wire} 0 pwl(0 0")?;
        let mut level = 0;
        for (index, word) in (1..).zip(words) {
            let time = f64::from(index) * beat;
            write!(text, "\n+ {time:e} {level} ")?;
            level = word >> wire & 1;
            write!(text, "{:e} {level}", time + beat / 5000.0)?;
        }
        writeln!(
            text,
            ")\nbup{wire} vdd w{wire} i=v(in{wire})*v(vdd,w{wire})/{ron}"
        )?;
        writeln!(
            text,
            "bdown{wire} w{wire} 0 i=(1-v(in{wire}))*v(w{wire})/{ron}"
        )?;
        writeln!(text, "c{wire} w{wire} 0 {farads:e}")?;
        if let Some((ohms, rail)) = circuit.terminator {
            writeln!(text, "r{wire} w{wire} {rail} {ohms}")?;
        }
        if wire > 0 && coupling > 0.0 {
            writeln!(
                text,
                "cc{wire} w{wire} w{} {:e}",
                wire - 1,
                coupling * farads
            )?;
        }
    }
    let end = (1 + words.len()) as f64 * beat;
    writeln!(text, ".tran {:e} {end:e}", beat / 50.0)?;
    writeln!(
        text,
        ".meas tran charge integ i(vsupply) from={beat:e} to={end:e}\n.end"
    )?;
    Ok(text)
}

/// The energy that the supply gives.
fn simulate(name: &str, circuit: Circuit, coupling: f64, words: &[u8]) -> f64 {
    let path = scratch(&format!("{name}-{coupling}.cir"));
    std::fs::write(&path, netlist(circuit, coupling, words).unwrap()).unwrap();
    let output = Command::new("ngspice").args(["-b", &path]).output();
    let output = output.expect("ngspice runs; use make test-spice");
    let text = String::from_utf8_lossy(&output.stdout);
    let line = text.lines().find(|line| line.starts_with("charge"));
    let coulombs = line.and_then(|line| line.split_whitespace().nth(2)?.parse::<f64>().ok());
    -circuit.volts * coulombs.unwrap_or_else(|| panic!("{output:?}"))
}

fn price(name: &str, rate: f64, coupling: f64, words: &[u8]) -> f64 {
    let bus = format!("{name}:rate={rate:e},coupling={coupling}");
    let mut comparison = Comparison::new(WIRES.into(), bus.parse().unwrap()).unwrap();
    comparison
        .add(&Scheme::for_width("raw", WIRES.into()).unwrap(), None)
        .unwrap();
    comparison.push(words).unwrap();
    comparison.report().unwrap().schemes[0]
        .interface
        .total_joules
}

#[test]
#[ignore = "needs ngspice: make test-spice"]
fn ngspice_draws_the_energy_that_each_bus_is_priced_at() {
    let mut random = fastrand::Rng::with_seed(1);
    // The wires end as they began, so that no energy stays in a capacitor.
    let words: Vec<u8> = (0..60)
        .map(|_| random.u8(..1 << WIRES))
        .chain([0, 0])
        .collect();
    for (name, circuit) in CIRCUITS {
        assert_eq!(name.parse::<Bus>().unwrap().rate(), circuit.rate);
        let both = |rate, coupling| {
            let simulated = simulate(name, Circuit { rate, ..circuit }, coupling, &words);
            [price(name, rate, coupling, &words), simulated]
        };
        // A large coupling needs a longer beat to settle in. Levels would then hide it, so what it
        // adds is checked by itself.
        let [with, without] = [1.0, 0.0].map(|coupling| both(circuit.rate / 8.0, coupling));
        for (case, [priced, simulated]) in [
            ("with no coupling", both(circuit.rate, 0.0)),
            ("with a coupling of 0.1", both(circuit.rate, 0.1)),
            (
                "what a coupling of 1 adds",
                [0, 1].map(|side| with[side] - without[side]),
            ),
        ] {
            let error = priced / simulated - 1.0;
            println!("{name}, {case}: {:+.2}%", 100.0 * error);
            assert!(error.abs() < 0.02);
        }
    }
    // The paper's equation charges for a fall what the supply gave at the rise.
    let [paper, lvcmos] = ["paper", "lvcmos"].map(|name| price(name, 1e8, 0.0, &words));
    assert_eq!(paper, 2.0 * lvcmos);
}
