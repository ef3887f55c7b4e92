//! The estimate of a codec's cost, against simulated gates and counted instructions.
//! `make test-cost` installs the tools and runs these tests, which a plain `cargo test` lists as
//! ignored.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use lpbus::{CodecCost, Profile, Scheme};
use serde_json::Value;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/cost");
/// Those that `measure.sh` runs.
const BEATS: usize = 200;
/// The measures in picojoules: of plain modules, of those with idle clocks, and of ports.
const ENERGIES: [&str; 3] = ["gates", "gaps", "ports"];
/// A case for each part of the generators: flags, tables, computed and compact codes, maps and lines.
const WATCHED: [&str; 6] = [
    "bus-invert:bits=8,lanes=2",
    "limited-weight:bits=4,wires=4,lanes=4,map=xor,profile=sparse",
    "limited-weight:bits=8,wires=9,lanes=1,map=delta",
    "limited-weight:bits=8,wires=12,lanes=1,order=compact",
    "limited-weight:bits=4,wires=6,lanes=2,parity=true",
    "stored:bits=4,lanes=2,width=4,line=32,map=xor,profile=wiredpixels",
];

/// A line that `measure.sh` prints.
struct Measurement<'a> {
    is_held_out: bool,
    case: &'a str,
    traffic: &'a str,
    both_ends: f64,
}

fn measurements(table: &str) -> impl Iterator<Item = Measurement<'_>> {
    table.lines().map(|line| {
        let fields: Vec<_> = line.split(' ').collect();
        Measurement {
            is_held_out: fields[0] == "held",
            case: fields[1],
            traffic: fields[2],
            both_ends: fields[3..]
                .iter()
                .map(|end| end.parse::<f64>().unwrap())
                .sum(),
        }
    })
}

fn kept(measure: &str) -> String {
    fs::read_to_string(format!("{FOLDER}/measured/{measure}.txt")).unwrap()
}

fn work(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    fs::create_dir_all(&folder).unwrap();
    folder
}

fn run(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

impl Measurement<'_> {
    /// What a user is told for the same scheme and beats, and whether that is marked as rough.
    fn estimate(&self, measure: &str, work: &Path) -> (f64, Scheme, bool) {
        let (plain, trained) = self.case.split_once(",profile=").unwrap_or((self.case, ""));
        let mut scheme: Scheme = plain.parse().unwrap();
        let file = work.join(format!(
            "{trained}-{}-{}.lpbp",
            scheme.bits(),
            scheme.lanes()
        ));
        let mut compare = Command::new(env!("CARGO_BIN_EXE_lpbus"));
        compare.args(["compare", "--json"]);
        if !trained.is_empty() {
            let checksum = Profile::new(&fs::read(&file).unwrap()).unwrap().checksum();
            scheme = format!("{plain},profile={checksum}").parse().unwrap();
            compare.arg("--profile").arg(file);
            compare.args(trained.starts_with("loaded").then_some("--loadable"));
        }
        let codec = match measure {
            "m0" | "m3" => format!("software:instruction=1pJ,core={measure}"),
            _ => "logic".into(),
        };
        let (width, mut beats) = (scheme.bus_bits(), BEATS);
        if self.traffic.contains('+') {
            compare.arg(work.join(format!("{}-{width}.rec", self.traffic)));
        } else {
            let data = fs::read(work.join(format!("{}.bin", self.traffic))).unwrap();
            if let Some(line) = scheme.line() {
                beats -= BEATS % (8 * line / width) as usize;
                compare.args([&format!("--line={line}"), "--far-end", &codec]);
            }
            fs::write(work.join("beats"), &data[..beats * width as usize / 8]).unwrap();
            compare
                .arg(work.join("beats"))
                .args(["--format=raw", "--width"]);
            // The bus of `stored` is as wide as its groups.
            let group = plain.split(',').find_map(|key| key.strip_prefix("width="));
            compare.arg(group.map_or(width.to_string(), String::from));
        }
        let report = run(compare.args(["--scheme", &scheme.to_string(), "--codec", &codec]));
        let mut report: Value = serde_json::from_str(&report).unwrap();
        let mut rows = report["schemes"].as_array_mut().unwrap().iter_mut();
        let row = rows
            .find(|row| row["scheme"] == scheme.to_string())
            .unwrap();
        let cost: CodecCost = serde_json::from_value(row["codec"].take()).unwrap();
        let figure = match measure {
            "luts" => cost.luts().unwrap().into(),
            _ => cost.joules() * 1e12 / beats as f64,
        };
        (figure, scheme, cost.rough)
    }
}

#[test]
#[ignore = "needs awk and gzip"]
fn the_estimate_keeps_its_bounds_on_cases_that_were_left_out_of_the_fit() {
    let work = work("cost-held-out");
    run(Command::new(format!("{FOLDER}/inputs.sh")).arg(&work));
    for (measure, share) in
        ENERGIES
            .map(|it| (it, 0.3))
            .into_iter()
            .chain([("luts", 0.4), ("m0", 0.4), ("m3", 0.4)])
    {
        let (table, mut checked) = (kept(measure), 0);
        for held in measurements(&table).filter(|it| it.is_held_out) {
            let (estimate, scheme, is_rough) = held.estimate(measure, &work);
            let mut slack = share * held.both_ends;
            if ENERGIES.contains(&measure) {
                slack = slack.max(10.0 * f64::from(scheme.bus_bits()) / 32.0);
            }
            assert!(
                is_rough || (estimate - held.both_ends).abs() <= slack,
                "{measure} of {} on {}: estimated {estimate:.1}, measured {}",
                held.case,
                held.traffic,
                held.both_ends
            );
            checked += u32::from(!is_rough);
        }
        assert!(checked >= 7, "{measure}");
    }
}

/// Measures the watched cases again, and holds them to the measurements that the fit read.
fn assert_no_drift(measure: &str, watched: &[&str]) {
    let (work, table) = (work(&format!("cost-{measure}")), kept(measure));
    let cases = work.join("cases.txt");
    fs::write(
        &cases,
        String::from_iter(watched.iter().map(|case| format!("fit {case} {measure}\n"))),
    )
    .unwrap();
    let fresh = run(Command::new(format!("{FOLDER}/measure.sh"))
        .arg(env!("CARGO_BIN_EXE_lpbus"))
        .args([work.as_path(), Path::new(measure), &cases]));
    assert!(fresh.lines().count() >= watched.len());
    for now in measurements(&fresh) {
        let mut then =
            measurements(&table).filter(|it| (it.case, it.traffic) == (now.case, now.traffic));
        let then = then
            .next()
            .expect("a watched case is in cases.txt")
            .both_ends;
        assert!(
            (now.both_ends / then - 1.0).abs() <= 0.15,
            "{measure} of {} on {} went from {then} to {}; run `make cost-measure cost-fit`",
            now.case,
            now.traffic,
            now.both_ends
        );
    }
}

#[test]
#[ignore = "needs Yosys, Icarus and the OSU cells"]
fn the_verilog_has_not_drifted_from_the_fit() {
    let loadable = "stored:bits=4,lanes=2,profile=loadedtext";
    assert_no_drift("gates", &[&WATCHED[..], &[loadable]].concat());
    assert_no_drift("ports", &WATCHED[..2]);
}

#[test]
#[ignore = "needs arm-none-eabi-gcc and QEMU"]
fn the_c_has_not_drifted_from_the_fit() {
    assert_no_drift("m0", &WATCHED);
    assert_no_drift("m3", &WATCHED);
}

#[test]
fn a_bus_that_is_nearly_always_idle_costs_no_more_a_beat_than_one_that_is_often_idle() {
    let work = work("cost-idle");
    let estimate = |idle_clocks: usize| {
        let beat = |beat: usize| {
            let (direction, time) = (["w", "r"][beat % 2], 10_000 * beat * (1 + idle_clocks));
            format!("{direction} {time} {:02x} 1\n", beat * beat % 251)
        };
        let beats: String = (0..BEATS).map(beat).collect();
        let recording = format!("lpbus-recording 1\nwidth 8\n{beats}end {BEATS}\n");
        fs::write(work.join("idle+-8.rec"), recording).unwrap();
        let case = measurements("held bus-invert:bits=8,map=xor idle+").next();
        case.unwrap().estimate("ports", &work).0
    };
    let [seldom, often, always] = [1, 5, 1_000_000].map(estimate);
    assert!(
        seldom < often && often == always,
        "{seldom} {often} {always}"
    );
}
