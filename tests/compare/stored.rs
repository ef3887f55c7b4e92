//! `stored` in a comparison, against the same traffic to a memory that holds the coded image.

use fastrand::Rng;
use lpbus::{BitOrder, Comparison, Direction, Profile, Report, Scheme, SchemeReport, Transfer};

use crate::reference::Stored;
use crate::rig::lpbus;

const MEMORY: usize = 1 << 14;

struct Case {
    width: u32,
    bus: &'static str,
    scheme: Scheme,
    profile: Profile<'static>,
    plain: Vec<u8>,
    coded: Vec<u8>,
}

impl Case {
    fn random(rng: &mut Rng) -> Self {
        let (width, bus) = *rng
            .choice(&[
                (1, "lvcmos"),
                (2, "spi"),
                (4, "qspi"),
                (4, "lvcmos"),
                (8, "hyperbus"),
                (8, "lvcmos:idle=high"),
                (16, "lpddr4"),
                (32, "hbm3"),
                (64, "ddr5"),
            ])
            .unwrap();
        let (bits, bytes) = (rng.choice([4, 8]).unwrap(), 1 << rng.u32(..6));
        let (lanes, line) = (8 * bytes / bits, bytes << rng.u32(..6));
        let keys = match rng.u8(..4) {
            0 => String::new(),
            1 => format!(",line={line},map=delta,stride=3"),
            _ => format!(",line={line},width={}", width.min(8 * bytes)),
        };
        let mut shuffled = |count: u32| {
            let mut numbers = Vec::from_iter(0..count as u16);
            rng.shuffle(&mut numbers);
            numbers
        };
        let wiring = shuffled(8 * bytes);
        let tables = Vec::from_iter(
            (0..lanes)
                .flat_map(|_| shuffled(1 << bits))
                .map(|it| it as u8),
        );
        let profile = Profile::from_wiring(bits, &wiring, &tables).unwrap();
        let text = format!(
            "stored:bits={bits},lanes={lanes}{keys},profile={}",
            profile.checksum()
        );
        let scheme: Scheme = text.parse().unwrap();
        let plain = Vec::from_iter((0..MEMORY).map(|_| rng.u8(..)));
        let slow = Stored {
            scheme: scheme.to_string(),
            wiring: Some(wiring),
            permutations: Some(tables),
        };
        Self {
            width,
            bus,
            coded: slow.encode(&plain),
            scheme,
            profile,
            plain,
        }
    }

    /// Sends the same `traffic` under the scheme and, with the coded image, as the bus does today.
    fn check(&self, traffic: impl Fn(&mut Comparison, &[u8])) {
        let run = |scheme: Option<&Scheme>, memory: &[u8]| {
            let mut comparison = Comparison::new(self.width, self.bus.parse().unwrap()).unwrap();
            comparison.set_codec(Some("none"), None).unwrap();
            comparison.set_threads(2);
            match scheme {
                Some(scheme) => comparison.add(scheme, Some(&self.profile)).unwrap(),
                None => comparison.add_baselines().unwrap(),
            }
            comparison.set_bit_order(BitOrder::MsbFirst).unwrap();
            traffic(&mut comparison, memory);
            comparison.report().unwrap()
        };
        let (ours, theirs) = (run(Some(&self.scheme), &self.plain), run(None, &self.coded));
        let is_baseline = |row: &&SchemeReport| row.scheme == theirs.baseline;
        let (own, other) = (
            &ours.schemes[0],
            theirs.schemes.iter().find(is_baseline).unwrap(),
        );
        let figures = |row: &SchemeReport| {
            let reads = row.reads.map(|tally| tally.counts);
            (
                row.total.counts,
                reads,
                row.wire_toggles.clone(),
                row.windows.clone(),
                row.command_toggles,
            )
        };
        assert!(
            figures(own) == figures(other),
            "{} on {} bits of {}",
            self.scheme,
            self.width,
            self.bus
        );
        assert_eq!((own.partial_transfers, own.extra_beats), (Some(0), 0));
        assert_ne!(own.storable, Some(false));
    }
}

#[test]
fn transfers_of_lines_cross_as_the_coded_image_would() {
    for seed in 0..40 {
        let case = Case::random(&mut Rng::with_seed(seed));
        let beat = (case.scheme.bus_bits().max(case.width) / 8) as usize;
        let line = beat.max(case.scheme.line().unwrap() as usize);
        case.check(|comparison, memory| {
            let (mut rng, mut picoseconds) = (Rng::with_seed(seed), 0);
            for _ in 0..300 {
                let start = line * rng.usize(..MEMORY / line);
                let (direction, size) = match rng.bool() {
                    true => (Direction::Write, line * rng.usize(1..4)),
                    false => (Direction::Read, beat * rng.usize(1..=2 * line / beat)),
                };
                let data = &memory[start..MEMORY.min(start + size)];
                let mut transfer = Transfer::new(direction, start as u64, data);
                picoseconds += rng.u64(..2) * 1_000_000;
                transfer.picoseconds = picoseconds;
                comparison.transfer(&transfer).unwrap();
            }
        });
    }
}

#[test]
fn beats_that_are_pushed_lie_from_address_0_however_they_are_split() {
    for seed in 100..130 {
        let case = Case::random(&mut Rng::with_seed(seed));
        case.check(|comparison, memory| {
            let parts = |byte: &u8| {
                let shifts = (0..8).step_by(case.width as usize).rev();
                Vec::from_iter(
                    shifts.map(|shift| byte >> shift & u8::MAX >> (8 - case.width.min(8))),
                )
            };
            let beats = Vec::from_iter(memory.iter().flat_map(parts));
            let (mut rng, mut rest) = (Rng::with_seed(seed), &beats[..]);
            while !rest.is_empty() {
                let most = rng.choice([3, 100, 5000]).unwrap();
                let size = case.width.div_ceil(8) as usize * rng.usize(1..most);
                comparison
                    .push(rest.split_off(..size.min(rest.len())).unwrap())
                    .unwrap();
            }
        });
    }
}

/// 100 reads of whole lines on 32 bits, and then `others`, each with its address, size and enables.
fn with_partial_transfers(keys: &str, others: &[(Direction, u64, usize, &[u8])]) -> Report {
    let mut comparison = Comparison::new(32, "lvcmos:strobes=1".parse().unwrap()).unwrap();
    comparison.set_codec(None, Some("memory")).unwrap();
    let scheme = format!("stored:bits=8,lanes=4,{keys}").parse().unwrap();
    comparison.add(&scheme, None).unwrap();
    comparison.add_baselines().unwrap();
    let data =
        Vec::from_iter((0..96).map(|byte| [0xff, 0x00][byte / 4 % 2] ^ u8::from(byte % 3 == 0)));
    let whole = (0..100).map(|line| (Direction::Read, 4096 + 64 * line, 32, &[][..]));
    for (direction, address, size, enables) in whole.chain(others.iter().copied()) {
        let mut transfer = Transfer::new(direction, address, &data[..size]);
        transfer.byte_enables = enables;
        comparison.transfer(&transfer).unwrap();
    }
    comparison.report().unwrap()
}

#[test]
fn parts_of_lines_are_counted_and_pay_for_what_an_adapter_moves() {
    use Direction::{Read, Write};
    let (edges, predicts) = ("width=32,line=32", "line=32,map=xor");
    for (keys, others, partial, extra) in [
        (edges, &[(Read, 0, 6, &[][..])][..], 0, 0),
        (edges, &[(Read, 20, 4, &[])], 1, 1),
        (predicts, &[(Read, 20, 4, &[])], 1, 5),
        (predicts, &[(Read, 20, 4, &[]), (Read, 24, 4, &[])], 2, 5),
        (edges, &[(Write, 32, 64, &[0xff])], 0, 0),
        (edges, &[(Write, 36, 4, &[])], 1, 8 + 7),
        (edges, &[(Write, 28, 40, &[])], 1, 16 + 14),
        (edges, &[(Write, 32, 32, &[0xff, 0])], 1, 8),
        ("map=zigzag", &[(Read, 5, 1, &[]), (Write, 5, 1, &[])], 1, 1),
    ] {
        let report = with_partial_transfers(keys, others);
        let (row, raw) = (&report.schemes[0], &report.schemes[1]);
        assert_eq!(
            (row.partial_transfers, row.extra_beats),
            (Some(partial), extra),
            "{others:?}"
        );
        assert_eq!((row.storable, report.warnings.len()), (Some(true), 0));
        let more = 1.0 + extra as f64 / report.beats as f64;
        for (priced, counted) in [
            (row.interface.data_joules, row.total.energy.energy_joules),
            (row.interface.strobe_joules, raw.interface.strobe_joules),
            (row.interface.codec_joules, row.codec.unwrap().joules()),
        ] {
            assert!((priced / counted - more).abs() < 1e-9, "{others:?}");
        }
    }
}

#[test]
fn with_over_one_part_in_twenty_it_is_no_answer() {
    for (count, is_refused) in [(5, false), (6, true)] {
        let others = vec![(Direction::Read, 4, 4, &[][..]); count];
        let report = with_partial_transfers("line=32,map=xor,stride=8", &others);
        assert_eq!(report.schemes[0].storable, Some(!is_refused));
        let warnings = report.warnings.concat();
        assert_eq!(
            warnings.contains("5.7% of the transfers are not, where 5% may be. Put a cache"),
            is_refused
        );
        assert!(
            !is_refused || !report.summary.contains("stored"),
            "{}",
            report.summary
        );
    }
}

#[test]
fn the_command_refuses_what_the_traffic_does_not_suit() {
    let words = (0..8).map(|word| format!("r 0 0 {:x} 0 01020304\n", 4 * word));
    let header = "lpbus-recording 2\nwidth 32\nbit-order lsb-first\naddress-per beat\n";
    let words = format!("{header}{}end 8\n", String::from_iter(words));
    let beats = "lpbus-recording 1\nwidth 8\nr 0 01 1\nw 10000 02 1\nend 2\n";
    let bytes = "\u{1}".repeat(64);
    let lines = "--scheme stored:bits=8,lanes=1,map=xor,line";
    for command in ["compare", "recommend"] {
        let run = |trace: &str, flags: &str| {
            let line = format!("{command} - {flags}");
            lpbus(&Vec::from_iter(line.split(' ')), trace)
        };
        run(&words, &format!("{lines}=32")).fails(1, "87.5% of the transfers");
        run(&words, &format!("{lines}=4")).ok();
        run(beats, &format!("{lines}=2")).fails(1, "or --line 2 if");
        run(beats, &format!("{lines}=2 --line 2")).ok();
        run(beats, "--read-only").fails(1, "line 4: this is a write");
        let file = |flags: &str| run(&bytes, &format!("--format raw {flags}"));
        file(&format!("{lines}=64")).fails(1, "give --line 64");
        file(&format!("{lines}=64 --line 64")).ok();
        file("--line 48").fails(1, "a power of two up to 4096; got 48");
        file("--read-only --far-end logic").fails(1, "leave out --far-end");
        let serial = "--width 4 --read-only --scheme stored:bits=8,lanes=1,width=4,line=32";
        file(&format!("{serial} --bit-order lsb-first")).fails(1, "msb-first");
        assert!(file(serial).ok().contains("msb-first"));
        file(&format!("--width 24 --partial pad {lines}=32")).fails(1, "powers of two");
    }
}

#[test]
fn an_image_is_encoded_at_its_own_addresses_and_only_its_decoder_is_priced() {
    let scheme = "stored:bits=8,lanes=2,width=8,line=8,map=delta";
    let (given, mut memory) = ([3, 4, 5, 6, 7, 8, 9, 12, 13, 40, 41, 42], [0xff; 48]);
    given
        .iter()
        .for_each(|&at| memory[at] = 37u8.wrapping_mul(at as u8));
    let slow = Stored {
        scheme: scheme.into(),
        wiring: None,
        permutations: None,
    };
    let record = |at: usize| {
        let sum = 0u8
            .wrapping_sub(1)
            .wrapping_sub(at as u8)
            .wrapping_sub(memory[at]);
        format!(":0100{at:02X}00{:02X}{sum:02X}\n", memory[at])
    };
    let image = String::from_iter(given.map(record)) + ":00000001FF\n";
    let row = |flag| {
        lpbus(
            &["compare", "-", "--json", "--scheme", scheme, flag],
            &image,
        )
        .json()["schemes"][0]
            .take()
    };
    let coded = slow.encode(&memory);
    let sent = given.map(|at| coded[at]);
    let before = [0].into_iter().chain(sent);
    let toggles: u32 = before
        .zip(sent)
        .map(|(old, new)| (old ^ new).count_ones())
        .sum();
    let [read_only, written] = ["--read-only", "--line=8"].map(row);
    assert_eq!(
        (&read_only["total_toggles"], &written["total_toggles"]),
        (&toggles.into(), &toggles.into())
    );
    let near = |row: &serde_json::Value| {
        ["encodes", "decodes"].map(|key| row["codec"]["near"][key] == true)
    };
    assert_eq!(
        [near(&read_only), near(&written)],
        [[false, true], [true, true]]
    );
}
