//! `--protocol spi-flash`. A capture must give what a recording of the same transfers gives.

use crate::run::{Read, read, refused};

const PINS: &str = "--protocol spi-flash --clock CLK --valid-low CS";
const QUAD: &str = "--signal IO3,IO2,IO1,IO0";

/// The samples of half a clock.
const HALF: usize = 4;

/// The levels of the IO wires in each clock of a frame. Those that are not driven rest high.
#[derive(Clone, Default)]
struct Frame(Vec<u8>);

impl Frame {
    fn opcode(code: u8) -> Self {
        Self::default().send(&[code], 1)
    }

    fn send(mut self, bytes: &[u8], wires: u8) -> Self {
        for byte in bytes {
            let parts = (0..8 / wires).rev().map(|part| byte >> (part * wires));
            self.0.extend(parts.map(|part| (part | 15 << wires) & 15));
        }
        self
    }

    fn dummy(mut self, clocks: usize) -> Self {
        self.0.resize(self.0.len() + clocks, 15);
        self
    }

    /// On one wire the flash answers on IO1.
    fn answer(mut self, bytes: &[u8], wires: u8) -> Self {
        let levels = Self::default().send(bytes, wires).0.into_iter();
        self.0
            .extend(levels.map(|it| if wires == 1 { 12 | it << 1 & 2 } else { it }));
        self
    }

    fn quad_read(self, address: u32, mode: u8, data: &[u8]) -> Self {
        let start = self.send(&address.to_be_bytes()[1..], 4).send(&[mode], 4);
        start.dummy(4).answer(data, 4)
    }
}

/// Chip select, the clock and the IO wires in each sample.
fn samples(frames: &[Frame]) -> Vec<[u8; 3]> {
    let mut samples = vec![[1, 0, 15]; 3];
    for frame in frames {
        for &io in &frame.0 {
            samples.extend([[0, 0, io]; HALF].into_iter().chain([[0, 1, io]; HALF]));
        }
        samples.extend([[0, 0, 15]; 2].into_iter().chain([[1, 0, 15]; 2 * HALF]));
    }
    samples
}

fn table(samples: &[[u8; 3]]) -> String {
    let row = |&[select, clock, io]: &[u8; 3]| {
        let [io0, io1, io2, io3] = [0, 1, 2, 3].map(|wire| io >> wire & 1);
        format!("{select},{clock},{io0},{io1},{io2},{io3}\n")
    };
    "; Samplerate: 80 MHz\nCS,CLK,IO0,IO1,IO2,IO3\n".to_owned()
        + &String::from_iter(samples.iter().map(row))
}

fn capture(frames: &[Frame]) -> String {
    table(&samples(frames))
}

fn data(seed: u32, size: usize) -> Vec<u8> {
    let mut bytes = vec![0; size];
    fastrand::Rng::with_seed(seed.into()).fill(&mut bytes);
    bytes
}

/// A direction, an address and a size. The address is the seed of its data.
type Transfer = (char, u32, usize);

/// Reads `capture`, and checks that its data and its addresses are those of the `transfers`.
#[track_caller]
fn gives(capture: &str, flags: &str, width: u32, transfers: &[Transfer]) -> Read {
    let mut recording =
        format!("lpbus-recording 2\nwidth {width}\nbit-order msb-first\naddress-per transfer\n");
    for &(direction, address, size) in transfers {
        let digits = String::from_iter(data(address, size).iter().map(|it| format!("{it:02x}")));
        recording += &format!("{direction} 0 0 {address:x} 0 {digits}\n");
    }
    recording += &format!("end {}\n", transfers.len());
    let expected = read(recording, "--address-bits 36").report;
    let found = read(capture, &format!("{PINS} {flags} --address-bits 36"));
    for key in [
        "/beats",
        "/schemes/0/reads/beats",
        "/schemes/0/wire_toggles",
        "/address/schemes/0/wire_toggles",
    ] {
        let expected = expected.pointer(key).expect(key);
        assert_eq!(
            found.report.pointer(key),
            Some(expected),
            "{key}: {}",
            found.report["source"]
        );
    }
    found
}

/// Reads of one line after another, by EB.
fn boot() -> (Vec<Frame>, Vec<Transfer>) {
    let addresses = (0x1c_4e00..).step_by(32).take(20);
    let frame = |address| Frame::opcode(0xeb).quad_read(address, 0, &data(address, 32));
    addresses
        .map(|address| (frame(address), ('r', address, 32)))
        .unzip()
}

#[test]
fn every_read_and_program_is_a_transfer() {
    let commands = [
        ([0x03, 0x13], 'r', 1, 0, 1),
        ([0x0b, 0x0c], 'r', 1, 8, 1),
        ([0x3b, 0x3c], 'r', 1, 8, 2),
        ([0xbb, 0xbc], 'r', 2, 4, 2),
        ([0x6b, 0x6c], 'r', 1, 8, 4),
        ([0xeb, 0xec], 'r', 4, 6, 4),
        ([0x02, 0x12], 'w', 1, 0, 1),
        ([0x32, 0x34], 'w', 1, 0, 4),
        ([0x38, 0x3e], 'w', 4, 0, 4),
    ];
    let (mut frames, mut transfers) = (vec![Frame::opcode(0x9f).answer(&[1, 2, 3], 1)], Vec::new());
    for (index, address_size, then) in [(1, 4, 0xb7), (0, 4, 0xe9), (0, 3, 0x06)] {
        for (opcodes, direction, address_wires, dummy, wires) in commands {
            let address =
                fastrand::Rng::with_seed(frames.len() as u64).u32(..) >> (32 - 8 * address_size);
            let start = Frame::opcode(opcodes[index])
                .send(&address.to_be_bytes()[4 - address_size..], address_wires)
                .dummy(dummy);
            frames.push(match direction {
                'r' => start.answer(&data(address, 8), wires),
                _ => start.send(&data(address, 8), wires),
            });
            transfers.push((direction, address, 8));
        }
        frames.push(Frame::opcode(then));
    }
    gives(
        &capture(&frames),
        &format!("{QUAD} --width 4"),
        4,
        &transfers,
    )
    .says("2 reads by EB, with 16 bytes")
    .says("1 program by 3E")
    .says("4 other commands left alone (06, 9F, B7, E9)")
    .says("a rate of 10 MT/s")
    .warns_of_nothing();
    gives(
        &capture(&frames),
        "--signal IO3..IO0 --width 8",
        8,
        &transfers,
    );
}

#[test]
fn two_wires_carry_single_and_dual_reads() {
    let start = |opcode| Frame::opcode(opcode).send(&[0, 1, 0], 1);
    let single = start(0x03).answer(&data(256, 16), 1);
    let dual = start(0x3b).dummy(8).answer(&data(256, 16), 2);
    let (flags, transfers) = ("--signal IO1,IO0", [('r', 256, 16)]);
    let single = capture(&[single]);
    gives(&single, flags, 1, &transfers).warns_of_nothing();
    gives(single.split_once('\n').unwrap().1, flags, 1, &transfers);
    gives(&capture(&[dual]), flags, 1, &transfers).warns("crossed 2 wires");
    refused(
        &single,
        &format!("{PINS} --signal IO0,IO1"),
        &["swapped", "--signal 'IO1,IO0'"],
    );
    refused(
        capture(&boot().0),
        &format!("{PINS} {flags}"),
        &["all four"],
    );
}

#[test]
fn continuous_reads_have_no_opcode() {
    let (plain, transfers) = boot();
    let read = |start: Frame, index: usize, mode| {
        let address = transfers[index].1;
        start.quad_read(address, mode, &data(address, 32))
    };
    let mut frames = vec![read(Frame::opcode(0xeb), 0, 0xa5)];
    frames.extend((1..12).map(|index| read(Frame::default(), index, 0x20)));
    // The mode ends by its bits, or by ones on IO0. A flash may also ignore the bits.
    frames.push(read(Frame::default(), 12, 0xff));
    frames.extend([read(Frame::opcode(0xeb), 13, 0xa0), Frame::opcode(0xff)]);
    frames.push(read(Frame::opcode(0xeb), 14, 0xee));
    frames.extend_from_slice(&plain[15..]);
    gives(&capture(&frames), QUAD, 4, &transfers)
        .says("12 reads in continuous mode")
        .warns_of_nothing();
    gives(&capture(&frames[1..]), QUAD, 4, &transfers[1..]);
    let late = table(&samples(&frames)[200..]);
    gives(&late, QUAD, 4, &transfers[1..]).says("1 broken frame");
}

#[test]
fn false_pulses_and_broken_frames_are_counted() {
    let (mut frames, mut transfers) = boot();
    // A read may stop within a byte, but not before its first.
    frames[19].0.truncate(20 + 7);
    transfers[19].2 = 3;
    frames.push(Frame(frames[0].0[..17].to_vec()));
    frames.push(Frame(vec![1, 0, 1]));
    frames.push(Frame::opcode(0x02).send(&[0, 0, 0, 7], 1).dummy(3));
    let mut samples = samples(&frames);
    // Chip select goes off in each part of a cycle, and comes on between two frames.
    for part in 0..2 * HALF {
        samples[3 + (10 + 3 * part) * 2 * HALF + part][0] = 1;
    }
    samples[1][0] = 0;
    // The clock has a pulse in its low half, and a dip in its high half.
    samples[3 + 50 * 2 * HALF + 1][1] = 1;
    samples[3 + 60 * 2 * HALF + HALF + 2][1] = 0;
    gives(&table(&samples), QUAD, 4, &transfers)
        .says("3 broken frames")
        .says("9 false pulses of chip select")
        .says("2 false pulses of the clock");
}

#[test]
fn a_short_deselection_in_a_pause_of_the_clock_ends_a_frame() {
    let (frames, transfers) = boot();
    let mut samples = samples(&frames);
    let mut before = 0;
    for sample in &mut samples {
        let own = sample[0];
        sample[0] &= 1 - std::mem::replace(&mut before, own);
    }
    gives(&table(&samples), QUAD, 4, &transfers);
}

#[test]
fn a_simulation_leaves_wires_floating() {
    let mut dump = "$timescale 1ns $end $var wire 1 s CS $end $var wire 1 c CLK $end \
                    $var wire 4 i io [3:0] $end $enddefinitions $end\n#0 1s 1c bz i\n#5 0s\n"
        .to_owned();
    for (clock, io) in boot().0[0].0.iter().enumerate() {
        let levels = match clock {
            ..8 => format!("zzz{}", io & 1),
            16..20 => "z".into(),
            _ => format!("{io:04b}"),
        };
        dump += &format!(
            "#{} 0c b{levels} i\n#{} 1c\n",
            10 * clock + 10,
            10 * clock + 15
        );
    }
    gives(&dump, "--signal io", 4, &boot().1[..1])
        .says("100 MT/s")
        .warns_of_nothing();
}

#[test]
fn swapped_wires_are_found() {
    let file = capture(&boot().0);
    let flags = |names| format!("{PINS} --signal {names}");
    refused(
        &file,
        &flags("IO3,IO2,IO0,IO1"),
        &["swapped", "IO3,IO2,IO1,IO0"],
    );
    for names in ["IO2,IO3,IO1,IO0", "IO3,IO1,IO2,IO0"] {
        read(&file, &flags(names))
            .warns("swapped")
            .warns("IO3,IO2,IO1,IO0");
    }
}

#[test]
fn what_is_not_understood_is_not_passed_over() {
    let flags = format!("{PINS} {QUAD}");
    let display = Vec::from_iter((0..60).map(|seed| Frame::default().send(&data(seed, 9), 1)));
    refused(capture(&display), &flags, &["not look like a flash"]);
    let (mut frames, transfers) = boot();
    frames.push(Frame::opcode(0xed).dummy(60));
    gives(&capture(&frames), QUAD, 4, &transfers).warns("1 long frame (ED)");
    let slow = Vec::from_iter(boot().0.into_iter().map(|frame| frame.dummy(4)));
    read(capture(&slow), &flags).warns("dummy clocks");
}

#[test]
fn the_bus_gives_the_dummy_clocks_and_prices_the_commands() {
    let (mut frames, transfers) = boot();
    for frame in &mut frames {
        frame.0.splice(16..16, [15; 4]);
    }
    let found = read(
        capture(&frames),
        &format!("{PINS} {QUAD} --bus qspi:latency=8"),
    );
    let report = found
        .says("20 reads by EB, with 640 bytes")
        .warns_of_nothing()
        .report;
    assert_eq!(report["beats"], 64 * transfers.len());
    assert!(report["schemes"][0]["interface"]["command_joules"].as_f64() > Some(0.0));
}

#[test]
fn flags_that_do_not_fit_are_refused() {
    let file = capture(&boot().0[..1]);
    for memory in ["--far-end memory", "--read-only", "--bus qspi"] {
        let flags = format!("{QUAD} --clock CLK --valid-low CS {memory}");
        refused(&file, &flags, &["--protocol spi-flash"]);
        assert_eq!(
            read(&file, &format!("{flags} --protocol spi-flash")).report["beats"],
            64
        );
    }
    let data_alone = format!("{QUAD} --clock CLK --valid-low CS --far-end memory --line 32");
    assert_eq!(read(&file, &data_alone).report["beats"], 84);
    for (flags, cause) in [
        (format!("{PINS} --signal IO0"), "two or four"),
        (format!("{PINS} {QUAD} --edge both"), "one edge"),
        (format!("{PINS} {QUAD} --write IO0"), "leave out --write"),
        (format!("{PINS} {QUAD} --width 3"), "1, 2, 4"),
        (
            format!("--protocol spi-flash {QUAD} --clock CLK"),
            "--valid-low",
        ),
        (format!("{PINS} --format raw"), "--protocol means nothing"),
    ] {
        refused(&file, &flags, &[cause]);
    }
}
