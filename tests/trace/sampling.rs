//! Which moments are beats. A dump and a table of the same signals must agree.

use crate::interface::assert_near;
use crate::run::{Read, read, refused};

const NAMES: [&str; 5] = ["rd", "wr", "valid", "cs_n", "data"];

/// The four controls, and the data, at each step.
const STEPS: [[&str; 5]; 9] = [
    ["0", "1", "1", "0", "0001"],
    ["1", "1", "1", "0", "0010"],
    ["0", "0", "0", "0", "0011"],
    ["1", "0", "1", "1", "0100"],
    ["0", "1", "1", "0", "0100"],
    ["1", "0", "1", "0", "xxxx"],
    ["0", "0", "1", "0", "xxxx"],
    ["1", "1", "1", "0", "1000"],
    ["1", "1", "1", "0", "1000"],
];

fn table() -> String {
    let rows = STEPS.map(|step| format!("{},4'b{}\n", step[..4].join(","), step[4]));
    NAMES.join(",") + "\n" + &rows.concat()
}

fn dump() -> String {
    let declare = |name| {
        format!(
            "$var wire {} {name} {name} $end\n",
            if name == "data" { 4 } else { 1 }
        )
    };
    let mut text = NAMES.map(declare).concat() + "$enddefinitions $end\n";
    for (time, step) in STEPS.iter().enumerate() {
        // A time may be repeated, and the order within one means nothing.
        for (value, name) in step.iter().zip(NAMES).rev() {
            text += &format!("#{time}\nb{value} {name}\n");
        }
    }
    text
}

#[track_caller]
fn both_give(arguments: &str, values: &[u128], not_valid: u64, unknown: u64) {
    for file in [dump(), table()] {
        read(file, &format!("--signal data {arguments}"))
            .gives(4, values)
            .skips(not_valid, unknown);
    }
}

#[test]
fn the_bus_is_sampled_just_before_the_edge() {
    both_give("--clock rd", &[1, 3, 4], 0, 1);
    both_give("--clock rd --edge falling", &[2, 4], 0, 1);
    both_give("--clock rd --edge both", &[1, 2, 3, 4, 4], 0, 2);
}

#[test]
fn strobes_that_coincide_make_one_beat() {
    both_give("--clock rd --clock wr", &[1, 3, 4, 4], 0, 1);
}

#[test]
fn every_valid_signal_must_be_on() {
    both_give("--clock rd --valid valid", &[1, 4], 1, 1);
    both_give(
        "--clock rd --edge both --valid valid --valid-low cs_n",
        &[1, 2, 4],
        2,
        2,
    );
    both_give("--clock rd --valid valid --valid wr", &[1, 4], 2, 0);
}

#[test]
fn with_no_clock_a_beat_is_a_change_or_a_row() {
    both_give("--changes", &[1, 2, 3, 4, 8], 0, 1);
    both_give("--changes --valid-low cs_n", &[1, 2, 3, 4, 8], 1, 1);
    read(dump(), "--signal data")
        .gives(4, &[1, 2, 3, 4, 8])
        .says("a beat for each change");
    read(table(), "--signal data")
        .gives(4, &[1, 2, 3, 4, 4, 8, 8])
        .says("a beat for each row");
}

#[test]
fn a_clock_that_leaves_x_makes_no_edge() {
    read("clk,d\nx,1\n1,1\n0,0\n1,1\n", "--signal d --clock clk").gives(1, &[0]);
}

#[test]
fn a_stated_width_must_hold_every_value() {
    read(dump(), "--signal data --width 6")
        .gives(6, &[1, 2, 3, 4, 8])
        .says("zeros above");
    refused(
        dump(),
        "--signal data --width 3",
        &["line", "does not fit in --width 3"],
    );
}

#[test]
fn a_trace_with_no_beat_says_why() {
    refused(
        dump(),
        "--signal data --clock rd --valid cs_n",
        &["no beat", "4 cycles not valid"],
    );
    refused(
        "clk,d\n1,1\n0,0\n",
        "--signal d --clock clk",
        &["`clk` has no rising edge"],
    );
}

/// A table with a row every `step` ns, and the same signals as a dump. `names` are one bit wide, but
/// for the last, which has 16.
fn captures(names: &str, step: u64, rows: impl IntoIterator<Item = Vec<u64>>) -> [String; 2] {
    let mut table = format!("time_ns,{names}[15:0]\n");
    let mut dump = "$timescale 1ns $end\n".to_owned();
    let names = Vec::from_iter(names.split(','));
    for (code, name) in names.iter().enumerate() {
        let width = if code + 1 == names.len() { 16 } else { 1 };
        dump += &format!("$var wire {width} c{code} {name} $end\n");
    }
    dump += "$enddefinitions $end\n";
    for (row, index) in rows.into_iter().zip(0..) {
        let (data, bits) = row.split_last().unwrap();
        let bits = String::from_iter(bits.iter().map(|bit| format!("{bit},")));
        table += &format!("{},{bits}{data:#x}\n", index * step);
        dump += &format!("#{}\n", index * step);
        dump.extend((row.iter().zip(0..)).map(|(value, code)| format!("b{value:b} c{code}\n")));
    }
    [table, dump]
}

fn value(beat: u64) -> u64 {
    (beat + 1) * 40_503 % 65_536
}

/// The rate that the report was priced at, for traces that start and end with a beat.
#[track_caller]
fn assert_rate(read: Read, rate: f64) {
    let figure = |key: &str| read.report[key].as_f64().unwrap();
    let used = figure("beats") / figure("utilization") / figure("seconds");
    assert!((used / rate - 1.0).abs() < 0.002, "{used}, not {rate}");
}

#[test]
fn the_rate_is_the_clocks_within_its_bursts() {
    // Eight cycles of 1 us, of which the clock is high for a quarter, and then a pause of 5 us.
    let rows =
        (0..52 * 20).map(|row| vec![u64::from(row % 52 < 32 && row % 4 == 1), value(row / 4)]);
    for file in captures("sck,d", 250, rows) {
        let run = |flags: &str| read(&file, &format!("--signal d --clock sck {flags}"));
        assert_rate(run("").says("a rate of 1 MT/s, from the clock"), 1e6);
        assert_rate(run("--edge both"), 2e6);
        assert_rate(run("--rate 8MHz"), 8e6);
        assert_rate(run("--address d --address-bits 4"), 1e6);
    }
    // Wires park between the bursts, and not between their beats.
    let rows = (0..26 * 5).map(|row| vec![u64::from(row % 26 < 16 && row % 2 == 1), 0xfffe]);
    for file in captures("sck,d", 500, rows) {
        let report = read(file, "--signal d --clock sck --idle high").report;
        assert_eq!(report["schemes"][0]["total_toggles"], 2 * 5);
    }
}

#[test]
fn the_rate_is_that_of_the_valid_beats_and_a_later_one_is_told() {
    // Another device has the clock at four times the rate first.
    let fast = (0..400).map(|row| vec![u64::from(row < 380) & row, 1, 0]);
    let slow = (0..400).map(|row| vec![row / 4 % 2, 0, value(row / 8)]);
    for file in captures("sck,cs,d", 125, fast.chain(slow)) {
        assert_rate(read(file, "--signal d --clock sck --valid-low cs"), 1e6);
    }
    let slow = (0..140_000u64).map(|row| format!("{},{},1\n", 10 * row, row % 2));
    let fast = (0..20_000u64).map(|row| format!("{},{},1\n", 1_400_000 + row, row % 2));
    let file = "time_ns,clk,d\n".to_owned() + &String::from_iter(slow.chain(fast));
    let run = read(file, "--signal d --clock clk").gives(1, &[1; 80_000]);
    run.warns("starts at 50 MT/s")
        .warns("later runs at 500 MT/s");
}

#[test]
fn with_no_clock_even_times_or_a_sample_rate_give_the_rate() {
    let parked = |file: &str, flags: &str| read(file, &format!("--signal d --idle high {flags}"));
    let toggles = |read: &Read| read.report["schemes"][0]["total_toggles"].clone();
    // One wire after the other is low, for 1 us each.
    let rows = || (0..40).map(|row| vec![0xffff ^ 1 << (row % 16)]);
    let [table, dump] = captures("d", 1000, rows());
    let values = String::from_iter(rows().map(|row| format!("{:#x}\n", row[0])));
    let stated = format!("; Samplerate: 1 MHz\nd\n{values}");
    for file in [table, dump, stated] {
        assert_rate(
            parked(&file, "").says("a rate of 1 MT/s, from the trace"),
            1e6,
        );
        assert_rate(parked(&file, "--rate 8MHz"), 8e6);
    }

    // The wires park in the pause and at the end, and not between the rows.
    let at = |times: [u32; 6]| {
        "time_us,d\n".to_owned() + &times.map(|time| format!("{time},0x00\n")).concat()
    };
    let bursts = parked(&at([0, 1, 2, 10, 11, 12]), "");
    assert_eq!(toggles(&bursts), 4 * 8);
    assert_rate(bursts, 1e6);
    let uneven = parked(&at([0, 1, 4, 11, 30, 80]), "");
    assert_eq!(toggles(&uneven), 12 * 8);
    assert_rate(uneven, 1e8);
}

#[test]
fn each_clock_may_have_its_own_edge() {
    let cycle = |at: u64| {
        [
            [1, 1, 0xffff],
            [1, 1, at],
            [0, 1, at],
            [0, 0, value(at)],
            [0, 1, value(at)],
        ]
    };
    let rows = (0..16).flat_map(cycle).map(Vec::from);
    let values = Vec::from_iter((0..16).flat_map(|at| [at, value(at)]).map(u128::from));
    for file in captures("ALE,PSEN,AD", 100, rows) {
        let flags = "--signal AD --clock ALE --edge falling --clock PSEN --edge rising";
        refused(&file, "--signal AD", &["--clock ", "--changes"]);
        let run = read(&file, flags).gives(16, &values);
        assert_rate(run.says("falling edge of ALE and rising edge of PSEN"), 4e6);
        refused(
            &file,
            &format!("{flags} --edge both"),
            &["3 times for 2 clocks"],
        );
    }
}

#[test]
fn a_clock_that_is_sampled_too_slowly_gets_a_warning() {
    for (samples, is_doubtful) in [(2.4, true), (3.3, true), (4.0, false), (9.7, false)] {
        let cycles = |row: u64| (row as f64 + 0.25) / samples;
        let rows =
            (0..4000).map(|row| vec![(2.0 * cycles(row)) as u64 % 2, value(cycles(row) as u64)]);
        let [table, dump] = captures("clk,d", 100, rows);
        let stated = format!("; Samplerate: 10 MHz\n{table}");
        let dump = format!("$comment Acquisition with 2/8 channels at 10 MHz $end\n{dump}");
        for file in [table, stated, dump] {
            let run = read(file, "--signal d --clock clk");
            assert_eq!(
                run.warnings.contains("too slowly"),
                is_doubtful,
                "{samples}"
            );
            assert_rate(run, 1e7 / samples);
        }
    }
}

#[test]
fn a_clock_that_was_not_named_is_refused_if_it_gives_other_beats() {
    for name in ["clk", "SCLK", "Channel_8", "WR"] {
        let rows = (0..160).map(|row| vec![row % 2, value(row / 8)]);
        for file in captures(&format!("{name},d"), 5, rows) {
            refused(
                &file,
                "--signal d",
                &[&format!("--clock {name}"), "--changes"],
            );
            let beats = |flags: &str| read(&file, flags).report["beats"].clone();
            assert_eq!(beats("--signal d --changes"), 20);
            assert_eq!(beats(&format!("--signal d --clock {name}")), 80);
        }
    }
    // With a new value in each cycle, a dump gives the same beats either way.
    let values = Vec::from_iter((0..40).map(|beat| u128::from(value(beat))));
    let [table, dump] = captures("clk,d", 5, (0..80).map(|row| vec![row % 2, value(row / 2)]));
    read(dump, "--signal d").gives(16, &values);
    refused(table, "--signal d", &["--clock clk"]);
}

/// A table of 9 channels, with a row for each number.
fn channels(rows: impl Iterator<Item = u64>) -> String {
    let line = |cell: &dyn Fn(u64) -> String| Vec::from_iter((0..9).map(cell)).join(",") + "\n";
    let rows = rows.map(|row| line(&|bit| (row >> bit & 1).to_string()));
    line(&|bit| format!("Channel {bit}")) + &String::from_iter(rows)
}

#[test]
fn a_clock_among_the_bits_of_the_bus_is_refused() {
    let mut random = fastrand::Rng::with_seed(1);
    let bytes = Vec::from_iter((0..200).map(|_| random.u64(..256)));
    let values = Vec::from_iter(bytes.iter().map(|&byte| u128::from(byte)));
    for (clock, others) in [(8, "7..0"), (0, "8..1"), (3, "8..4,2..0")] {
        let spread = |byte: u64| byte >> clock << (clock + 1) | byte & ((1 << clock) - 1);
        let rows = bytes
            .iter()
            .flat_map(|&it| [0, 1, 0].map(|high| spread(it) | high << clock));
        let file = channels(rows);
        refused(
            &file,
            "--signal 8..0",
            &[&format!("--clock 'Channel {clock}'")],
        );
        read(&file, &format!("--signal {others} --clock {clock}")).gives(8, &values);
        assert_eq!(read(&file, "--signal 8..0 --changes").report["width"], 9);
    }
    // Where the others change at one of its edges, a loop of addresses looks the same.
    let together = bytes.iter().flat_map(|&it| [it, it | 256]);
    read(channels(together), "--signal 8..0").warns("--clock 'Channel 8'");
    let addresses = channels((0..600).map(|at| at % 6 * 4));
    assert_eq!(read(addresses, "--signal 8..0").report["beats"], 600);
    let spi = "sck,mosi\n".to_owned() + &"0,0\n1,0\n0,1\n1,1\n".repeat(9);
    refused(&spi, "--signal sck,mosi", &["--clock sck"]);
    assert_eq!(read(&spi, "--signal sck").report["beats"], 36);
    // Counters, in either order of their bits and with jumps, and a code that counts by single toggles.
    let jumps = |count: u64| count + count / 23 * 101;
    let (reversed, gray) = (|it: u64| it.reverse_bits() >> 55, |it: u64| it ^ it >> 1);
    for value in [|it| it, jumps, reversed, gray] as [fn(u64) -> u64; 4] {
        let file = channels((0..500).map(value));
        read(file, "--signal 8..0").warns_of_nothing();
    }
}

#[test]
fn other_signals_are_not_taken_for_a_clock() {
    let mut random = fastrand::Rng::with_seed(1);
    let rows = (0..600).map(|row| {
        let (slow, sparse) = (row / 40 % 2, u64::from(random.u8(..9) == 0));
        vec![random.u64(..2), slow, sparse, row % 2, value(row)]
    });
    for file in captures("noise,rtc_clk,irq,odd,d", 10, rows) {
        assert_eq!(read(file, "--signal d").report["beats"], 600);
    }
    // A fault in a column that is only watched does no harm.
    read("clk,d\n0,0xa\n0,0xb\n?!,0xc\n0,0xd\n", "--signal d").gives(4, &[10, 11, 12, 13]);
}

#[test]
fn toggles_between_beats_are_counted_and_priced() {
    // The wire is low at every edge, and rests high between them.
    let rows = (0..4 * 50).map(|row| vec![u64::from(row % 4 == 2), u64::from(row % 4 == 0)]);
    for file in captures("clk,d", 5, rows) {
        let run = read(file, "--signal d --clock clk").gives(16, &[0; 50]);
        assert_eq!(run.report["source"]["captured_toggles"], 99);
        run.warns("would save the other 99 (100.0%, about 10.78 nJ)");
    }
    // Through x, a wire keeps its level.
    let run = read(dump(), "--signal data --clock rd");
    assert_eq!(run.report["source"]["captured_toggles"], 2 + 1 + 3 + 2);
    assert!(read("ab\ncd\n", "").report["source"]["captured_toggles"].is_null());
}

const ACCESSES: &str = "we,be,d[15:0]\n1,11,0x1234\n1,01,0xxx56\n0,00,0x789a\n1,10,0xbcff\n0,xx,0x0001\nx,11,0xffff\n0,01,0xff03\n";

#[test]
fn direction_and_enables_come_from_signals() {
    let values = [0x1234, 0x1256, 0x789a, 0xbc9a, 0x0001, 0x0003];
    let inverted = ACCESSES.lines().map(|line| {
        let (controls, rest) = line.split_at(5);
        controls
            .replace('0', "-")
            .replace('1', "0")
            .replace('-', "1")
            + rest
            + "\n"
    });
    let cases = [
        (ACCESSES.to_owned(), "--write we --enables be"),
        (
            String::from_iter(inverted),
            "--write-low we --enables-low be",
        ),
    ];
    for (file, flags) in cases {
        let run = read(file, flags)
            .gives(16, &values)
            .skips(0, 1)
            .warns_of_nothing();
        let raw = &run.report["schemes"][0];
        assert_eq!(
            (&raw["writes"]["beats"], &raw["reads"]["beats"]),
            (&3.into(), &3.into())
        );
    }
    let strobes = "strb,d\n0x3,0x1234\n0x0,0x5678\n0x1,0xffff\n";
    read(strobes, "--enables strb --write strb").gives(16, &[0x1234, 0x5678, 0x56ff]);
    let held = read(strobes, "--enables strb").gives(16, &[0x1234, 0x1234, 0x12ff]);
    held.warns("no byte is enabled in 1 beat");
    refused(
        dump(),
        "--signal data --enables rd,wr",
        &["2 bits", "1 byte lane"],
    );
    refused(
        [1, 2],
        "--format raw --write we",
        &["--write means nothing"],
    );

    let rows = (0..80).map(|row| vec![row % 2, row / 8 % 2, value(row / 2)]);
    for file in captures("clk,we,d", 500, rows) {
        let report = read(file, "--signal d --clock clk --write we").report;
        assert_eq!(report["schemes"][0]["writes"]["beats"], 20);
        assert_near(&report["seconds"], 40e-6);
    }
}

#[test]
fn reads_and_writes_that_were_not_named_get_a_warning() {
    let rows = || (0..80).map(|row| vec![row % 2, row / 8 % 2, value(row / 2)]);
    for name in ["we", "wb_we_o", "/WR", "R/W", "HWRITE", "memWrite"] {
        for file in captures(&format!("clk,{name},dq"), 5, rows()) {
            read(file, "--signal dq --clock clk")
                .warns("reads from writes")
                .warns(name);
        }
    }
    for file in captures("clk,we,rdata", 5, rows()) {
        read(file, "--signal rdata --clock clk").warns_of_nothing();
    }
    let table = "wstrb,dq\n0x2,0x1234\n0x0,0x5678\n";
    let dump = "$var wire 2 ! wstrb [1:0] $end $var wire 16 # dq $end $enddefinitions $end\n\
                #0 b10 ! b1 #\n#1 b0 ! b11 #\n";
    for file in [table, dump] {
        read(file, "--signal dq").warns("add --write wstrb --enables wstrb");
        let named = read(file, "--signal dq --write wstrb --enables wstrb").warns_of_nothing();
        assert_eq!(named.report["schemes"][0]["reads"]["beats"], 1);
    }
    let log = "kind,data\nfetch,0x11\nWRITE,0x22\nread,0x33\n";
    read(log, "").warns("--write kind");
    let named = read(log, "--write kind").warns_of_nothing();
    assert_eq!(named.report["schemes"][0]["reads"]["beats"], 2);
    read(log.replace("WRITE", "read"), "").warns_of_nothing();
}
