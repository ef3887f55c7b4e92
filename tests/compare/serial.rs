//! Serial memories, against their wires written out clock by clock.

use lpbus::{Bus, Comparison, Direction, Report, Transfer};

use crate::rig::{lpbus, scratch};

const ADDRESS: u64 = 0x9012_3456;
const DATA: [u8; 2] = [0x1e, 0x70];

fn run(bus: &str, width: u32, direction: Direction) -> Report {
    let mut comparison = Comparison::new(width, bus.parse().unwrap()).unwrap();
    comparison.add_baselines().unwrap();
    for _ in 0..2 {
        comparison
            .transfer(&Transfer::new(direction, ADDRESS, &DATA))
            .unwrap();
    }
    comparison.report().unwrap()
}

/// The rises of the beats before the data, and of the data, in two such transfers. A beat is a hex
/// number; after a `+`, only the lowest wire is driven; and in a `.` none is.
fn rises(command: &str, data: &str) -> [u32; 2] {
    let (mut levels, mut rises) = (0, [0; 2]);
    for (part, beats) in [command, data].repeat(2).into_iter().enumerate() {
        for beat in beats.split_whitespace().filter(|&beat| beat != ".") {
            let number = u8::from_str_radix(beat, 16).unwrap();
            let next = if beat.starts_with('+') {
                levels & !1 | number
            } else {
                number
            };
            rises[part % 2] += (next & !levels).count_ones();
            levels = next;
        }
    }
    rises
}

fn on_one_wire(hex: &str) -> String {
    let digits = hex
        .chars()
        .map(|digit| format!("{:04b}", digit.to_digit(16).unwrap()));
    String::from_iter(
        String::from_iter(digits)
            .chars()
            .map(|bit| format!("+{bit} ")),
    )
}

#[test]
fn each_protocol_sends_its_command_and_runs_its_clock() {
    use Direction::{Read, Write};
    let (single, idle) = (on_one_wire, |beats| ". ".repeat(beats));
    let (dual, quad, octal) = ("0 1 3 2 1 3 0 0", "1 e 7 0", "1e 70");
    for (bus, width, direction, command, data) in [
        (
            "spi",
            1,
            Read,
            single("0b123456") + &idle(8),
            &*single("1e70"),
        ),
        ("spi", 1, Write, single("02123456"), &single("1e70")),
        (
            "spi",
            2,
            Read,
            single("bb") + "0 1 0 2 0 3 1 0 1 1 1 2 . . . .",
            dual,
        ),
        ("spi", 2, Write, single("a2123456"), dual),
        (
            "qspi",
            4,
            Read,
            single("eb") + "1 2 3 4 5 6 f f . . . .",
            quad,
        ),
        (
            "qspi:continuous=true,latency=1",
            4,
            Read,
            "1 2 3 4 5 6 a 5 .".into(),
            quad,
        ),
        ("qspi", 4, Write, single("38") + "1 2 3 4 5 6", quad),
        (
            "ospi",
            8,
            Read,
            format!("ee 11 90 12 34 56 {}", idle(40)),
            octal,
        ),
        ("ospi", 8, Write, "12 ed 90 12 34 56".into(), octal),
        (
            "hyperbus",
            8,
            Read,
            format!("a9 01 23 45 00 03 {}", idle(28)),
            octal,
        ),
        (
            "hyperbus:latency=6",
            8,
            Write,
            format!("29 01 23 45 00 03 {}", idle(12)),
            octal,
        ),
    ] {
        let report = run(bus, width, direction);
        let [before, beats] = [&*command, data].map(|it| 2 * it.split_whitespace().count() as u64);
        assert_eq!(
            (report.command_beats, report.beats),
            (before, beats),
            "{bus}"
        );
        // At double rate the clock rises in every other beat, and so does the strobe of a read.
        let clock = match (width, direction) {
            (8, Read) => before / 2 + beats,
            (8, _) => (before + beats) / 2,
            _ => before + beats,
        };
        let ([in_commands, in_data], own) = (rises(&command, data), report.schemes[0].interface);
        let rate = bus.parse::<Bus>().unwrap().rate();
        for (figure, expected) in [
            (
                own.command_joules / report.prices.rise_joules,
                in_commands.into(),
            ),
            (own.data_joules / report.prices.rise_joules, in_data.into()),
            (own.strobe_joules / report.prices.rise_joules, clock),
            (
                own.total_joules / report.prices.rise_joules,
                clock + u64::from(in_commands + in_data),
            ),
            (report.seconds * rate, before + beats),
        ] {
            assert!(
                (figure - expected as f64).abs() < 1e-6,
                "{bus} {direction:?}: {figure}, {expected}"
            );
        }
        assert!(
            report
                .summary
                .ends_with("The memory chip's own power is not included.")
        );
    }
}

#[test]
fn a_file_is_read_a_line_at_a_time() {
    let data = Vec::from_iter((0..100u8).map(|byte| byte.wrapping_mul(91)));
    for (flags, line) in [("", 32), (" --line 16", 16)] {
        let mut comparison = Comparison::new(4, "qspi".parse().unwrap()).unwrap();
        comparison.add_baselines().unwrap();
        for (index, bytes) in data.chunks(line).enumerate() {
            comparison
                .transfer(&Transfer::new(
                    Direction::Read,
                    (index * line) as u64,
                    bytes,
                ))
                .unwrap();
        }
        let expected = serde_json::to_value(comparison.report().unwrap()).unwrap();
        let line = format!("compare - --format raw --bus qspi --scheme raw --json{flags}");
        let report = lpbus(&Vec::from_iter(line.split(' ')), &data).json();
        for key in [
            "/seconds",
            "/command_beats",
            "/schemes/0/total_toggles",
            "/schemes/0/interface",
        ] {
            assert_eq!(
                report.pointer(key).unwrap(),
                expected.pointer(key).unwrap(),
                "{key}"
            );
        }
    }
}

#[test]
fn the_table_the_csv_and_the_page_show_the_parts_apart() {
    let page = scratch("serial.html");
    let run = |flags: &[&str]| {
        lpbus(
            &[
                &["compare", "LICENSE-MIT", "--format=raw", "--bus=hyperbus"],
                flags,
            ]
            .concat(),
            "",
        )
        .ok()
    };
    assert!(run(&["--html", &page]).contains("data commands    clock    codec    total vs raw"));
    let page = std::fs::read_to_string(page).unwrap();
    assert!(
        ["data", "commands", "clock", "codec"]
            .iter()
            .all(|part| page.contains(&format!("</span>{part}</th>")))
    );
    let csv = run(&["--csv"]);
    let last = Vec::from_iter(csv.lines().map(|row| row.rsplit(',').next().unwrap()));
    assert!(last[0] == "command_joules" && last[1].parse::<f64>().unwrap() > 0.0);
}

#[test]
fn commands_take_their_time_in_a_run_and_in_its_recording() {
    let path = scratch("serial.recording");
    let mut comparison = Comparison::new(4, "qspi:rate=100MHz,latency=6".parse().unwrap()).unwrap();
    comparison.add_baselines().unwrap();
    comparison.keep_to_rate().unwrap();
    comparison.write_transfer_recording(&path).unwrap();
    for line in 0..10 {
        comparison
            .transfer(&Transfer::new(Direction::Read, 32 * line, &[0x5a; 32]))
            .unwrap();
    }
    let report = comparison.report().unwrap();
    comparison.finish().unwrap();
    assert!((report.seconds / 10e-9 - 10.0 * (22.0 + 64.0)).abs() < 1e-6);
    assert_eq!(report.warnings, [""; 0]);
    let (replay, report) = (
        lpbus(&["compare", &path, "--json"], "").json(),
        serde_json::to_value(report).unwrap(),
    );
    for key in ["/bus", "/seconds", "/schemes/0/interface"] {
        assert_eq!(
            replay.pointer(key).unwrap(),
            report.pointer(key).unwrap(),
            "{key}"
        );
    }
}

#[test]
fn what_such_a_bus_cannot_be_is_refused() {
    for (flags, message) in [
        ("--bus qspi --width 8", "--width: \"qspi\" has 4 data wires"),
        ("--bus spi --width 4", "for 4, name the bus qspi"),
        ("--bus ddr4 --latency 4", "of the serial memories only"),
        ("--bus qspi --latency 1.5", "a number of clocks"),
        ("--bus ospi --continuous", "of qspi only"),
    ] {
        let line = format!("compare - --format raw {flags}");
        lpbus(&Vec::from_iter(line.split(' ')), [1; 64]).fails(1, message);
    }
    assert!(Comparison::new(32, "hyperbus".parse().unwrap()).is_err());
    let bus: Bus = "qspi:strobes=0,latency=0,continuous=TRUE".parse().unwrap();
    assert_eq!(bus.to_string().parse(), Ok(bus));
}
