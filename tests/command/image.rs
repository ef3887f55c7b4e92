//! `lpbus image`. Other programs write its inputs, and read its outputs.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use lpbus::tools::{self, ImageOptions};
use lpbus::{Encoder, Scheme};

use crate::rig::{Run, scratch};

const SCHEME: &str = "stored:bits=8,lanes=4,width=4,line=32,map=delta";
const LINE: u64 = 32;

type Memory = BTreeMap<u64, u8>;

/// An empty folder, in which shell commands run. There `image` is `lpbus image SCHEME`.
struct Folder(PathBuf);

impl Folder {
    fn new(name: &str) -> Self {
        let path = PathBuf::from(scratch(&format!("image-{name}")));
        let _ = fs::remove_dir_all(&path);
        fs::create_dir(&path).unwrap();
        Self(path)
    }

    fn run(&self, script: &str) -> Run {
        let script = format!("set -e; image() {{ \"$0\" image {SCHEME} \"$@\"; }}; {script}");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_lpbus")]);
        shell.env(
            "FIXTURES",
            concat!(env!("CARGO_MANIFEST_DIR"), "/tests/trace/fixtures"),
        );
        Run::of(shell.current_dir(&self.0).output().unwrap())
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.0.join(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.join(name)).unwrap()
    }

    fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// What `srec_cat` finds in a file, whose name is followed by the flag for its format.
    fn memory(&self, file: &str) -> Memory {
        let text = self.run(&format!("srec_cat {file} -o - -vmem 8")).ok();
        let mut memory = Memory::new();
        for line in text.lines().filter_map(|line| line.strip_prefix('@')) {
            let mut numbers = line
                .split(' ')
                .map(|it| u64::from_str_radix(it, 16).unwrap());
            memory.extend((numbers.next().unwrap()..).zip(numbers.map(|byte| byte as u8)));
        }
        memory
    }

    /// Writes three pieces as `plain.hex`: two share a line, and one crosses into another 64 KiB.
    fn sparse(&self) -> Memory {
        self.write("part.bin", random(70));
        self.run(
            "srec_cat part.bin -binary -offset 0x0800ffe5 part.bin -binary -offset 0x0801002f \
             part.bin -binary -offset 0x08020000 -execution-start-address 0x0800ffe9 -o plain.hex -intel",
        )
        .ok();
        self.memory("plain.hex -intel")
    }
}

fn random(size: usize) -> Vec<u8> {
    let mut bytes = vec![0; size];
    fastrand::Rng::with_seed(size as u64).fill(&mut bytes);
    bytes
}

fn at(address: u64, bytes: &[u8]) -> Memory {
    (address..).zip(bytes.iter().copied()).collect()
}

/// Each line of which a byte is given, by an encoder of its own.
fn encoded(plain: &Memory) -> Memory {
    let (scheme, mut coded) = (SCHEME.parse().unwrap(), Memory::new());
    for start in plain.keys().map(|address| address - address % LINE) {
        if !coded.contains_key(&start) {
            let line = (start..start + LINE).map(|at| *plain.get(&at).unwrap_or(&0xff));
            let mut words = [0; LINE as usize];
            let mut encoder = Encoder::new(&scheme).unwrap();
            encoder
                .encode_bytes(&Vec::from_iter(line), &mut words)
                .unwrap();
            coded.extend(at(start, &words));
        }
    }
    coded
}

fn flat(memory: &Memory) -> Vec<u8> {
    let (first, last) = (
        *memory.keys().next().unwrap(),
        *memory.keys().last().unwrap(),
    );
    Vec::from_iter((first..=last).map(|at| *memory.get(&at).unwrap_or(&0xff)))
}

#[test]
fn a_binary_is_filled_to_whole_lines_and_decodes_again() {
    let (folder, plain) = (Folder::new("binary"), random(300_005));
    folder.write("plain.bin", &plain);
    let said = folder.run("image plain.bin --output coded.bin").ok();
    assert!(
        said.contains("300032 bytes") && said.contains("27 bytes"),
        "{said}"
    );
    assert!(folder.read("coded.bin") == flat(&encoded(&at(0, &plain))));
    // An older output is replaced.
    folder
        .run("image coded.bin -o back.bin; cat coded.bin | image - --decode -o back.bin")
        .ok();
    assert!(folder.read("back.bin") == [&plain[..], &[0xff; 27]].concat());
    let cut = folder.run("head -c 100 coded.bin > cut.bin; image cut.bin --decode -o back.bin");
    assert!(cut.err.contains("lacks 28 bytes"), "{}", cut.err);
}

#[test]
fn every_output_keeps_addresses_gaps_and_the_start() {
    let folder = Folder::new("outputs");
    let coded = encoded(&folder.sparse());
    folder.run("srec_cat plain.hex -intel -o plain.s37").ok();
    for input in ["plain.hex", "plain.s37"] {
        for (name, flag) in [
            ("a.HEX", "-intel"),
            ("a.srec", ""),
            ("a.s19", ""),
            ("a.mem", "-vmem"),
        ] {
            folder.run(&format!("image {input} -o {name}")).ok();
            assert_eq!(folder.memory(&format!("{name} {flag}")), coded, "{name}");
        }
        let said = folder.run(&format!("image {input} -o a.bin")).ok();
        assert!(said.contains("0x800ffe0..0x8020060"), "{said}");
        assert!(folder.read("a.bin") == flat(&coded));
        for (name, format) in [("a.HEX", "ihex"), ("a.srec", "srec")] {
            let script = format!(
                "objcopy -I {format} --gap-fill 255 -O binary {name} b.bin; objdump -f {name}"
            );
            assert!(
                folder
                    .run(&script)
                    .ok()
                    .contains("start address 0x0800ffe9")
            );
            assert!(folder.read("b.bin") == flat(&coded));
        }
    }
    folder.write(
        "dos.hex",
        ":0100000012ED\n:0400000312340056 5D\n:00000001FF\n".replace(' ', ""),
    );
    folder
        .run("image dos.hex -o b.hex; image dos.hex -o b.s19")
        .ok();
    assert!(folder.text("b.hex").contains(":04000003123400565D\n"));
    assert!(folder.run("objdump -f b.s19").ok().contains("0x00012396"));
}

#[test]
fn every_input_gives_its_bytes_at_their_addresses() {
    let folder = Folder::new("inputs");
    let bytes = [0xa1, 0xb2, 0xc3, 0xd4, 0xe5, 0xf6];
    let npy = b"\x93NUMPY\x01\x00\x36\x00{'descr': '<u2', 'fortran_order': False,'shape':(3,)}\n";
    let tensor = br#"{"w":{"dtype":"BF16","shape":[3],"data_offsets":[0,6]}}"#;
    let mif = "WIDTH=16; DEPTH=99; CONTENT BEGIN 22: f6e5; 20: b2a1 d4c3; END;";
    let coe = "memory_initialization_radix=16;\nmemory_initialization_vector=b2a1,d4c3,f6e5;";
    let inputs = [
        ("a.npy", [&npy[..], &bytes].concat(), 0, ""),
        (
            "a.safetensors",
            [&(tensor.len() as u64).to_le_bytes()[..], tensor, &bytes].concat(),
            0,
            "",
        ),
        ("a.coe", coe.into(), 0, ""),
        ("a.mif", mif.into(), 0x40, ""),
        ("a.mem", "@22 f6e5\n@20 b2a1 d4c3\n".into(), 0x40, ""),
        (
            "a.mem",
            "@21\na1b2\nc3d4\ne5f6\n".into(),
            0x42,
            "--byte-order big",
        ),
        ("a.mem", "@0\nxxxx\nb2a1\nd4c3\nf6e5\n".into(), 2, ""),
        (
            "a.txt",
            "00000105: a1b2 c3d4 e5f6  ......\n".into(),
            0x105,
            "",
        ),
    ];
    for (name, content, address, flags) in inputs {
        folder.write(name, content);
        folder
            .run(&format!("image {name} {flags} -o out.srec"))
            .ok();
        assert_eq!(
            folder.memory("out.srec"),
            encoded(&at(address, &bytes)),
            "{name}"
        );
    }
    folder
        .run("image $FIXTURES/program32.elf -o out.srec; cp $FIXTURES/program32.elf a.elf")
        .ok();
    folder.run("objcopy -I elf32-little -O srec a.elf a.srec; \"$0\" image raw:bits=8 a.elf -o same.srec").ok();
    let (sections, ours) = (folder.memory("a.srec"), folder.memory("same.srec"));
    // The linker's padding is zeros.
    assert!(sections.keys().all(|address| ours.contains_key(address)));
    assert!(
        ours.iter()
            .all(|(at, byte)| byte == sections.get(at).unwrap_or(&0))
    );
    assert_eq!(folder.memory("out.srec"), encoded(&ours));
    let start = |name| folder.run(&format!("objdump -f {name} | grep start")).ok();
    assert_eq!(start("out.srec"), start("a.srec"));

    folder
        .run("echo text | gzip > packed.bin; image packed.bin -o out.bin")
        .ok();
    assert_eq!(
        folder.read("out.bin"),
        flat(&encoded(&at(0, &folder.read("packed.bin"))))
    );
}

#[test]
fn a_simulator_reads_the_words() {
    let (folder, plain) = (Folder::new("words"), random(32));
    let words = |bytes: &[u8]| -> String {
        let words = bytes.as_chunks().0.iter().map(|&it| u32::from_le_bytes(it));
        words.map(|word| format!("{word:08x}\n")).collect()
    };
    folder.write("plain.hex", format!("@10\n{}", words(&plain)));
    folder.write(
        "bench.v",
        "module bench; reg [31:0] rom [0:63]; integer i;
         initial begin $readmemh(\"coded.hex\", rom); for (i = 15; i < 25; i = i + 1) $display(\"%h\", rom[i]); end
         endmodule",
    );
    folder.run("image plain.hex -o coded.hex").ok();
    let coded = words(&flat(&encoded(&at(0x40, &plain))));
    let shown = folder.run("iverilog bench.v; vvp a.out").ok();
    assert_eq!(shown, format!("xxxxxxxx\n{coded}xxxxxxxx\n"));

    folder.write("plain.bin", &plain);
    folder.run("image plain.bin --width 32 -o a.mem").ok();
    assert_eq!(folder.text("a.mem"), format!("@00000000\n{coded}"));
    folder.write("short.hex", "13\nabcde\n");
    folder.run("image short.hex -o a.bin").fails(1, "--width");
    folder.run("image short.hex --width 32 -o a.bin").ok();
    assert_eq!(
        folder.read("a.bin"),
        flat(&encoded(&at(0, &[0x13, 0, 0, 0, 0xde, 0xbc, 0xa, 0])))
    );

    // Quartus's addresses count words.
    let quartus = ":020000001234B8\n:0200010056782F\n:020002009ABCA6\n:00000001FF\n";
    folder.write("quartus.hex", quartus);
    folder
        .run("image quartus.hex -o b.hex; image b.hex --decode -o c.hex")
        .ok();
    assert!(folder.text("c.hex").starts_with(&quartus[..48]));
}

#[test]
fn bytes_outside_the_range_stay() {
    let folder = Folder::new("range");
    let mut expected = folder.sparse();
    let mut inside = expected.split_off(&0x0801_0000);
    expected.extend(inside.split_off(&0x0801_0060));
    expected.extend(encoded(&inside));
    let range = "--range 0x0801_0000..0X8010060";
    folder
        .run(&format!(
            "image plain.hex {range} -o a.hex; image plain.hex {range} -o a.bin"
        ))
        .ok();
    assert_eq!(folder.memory("a.hex -intel"), expected);
    // A binary starts on a line, so that it can be decoded.
    assert!(folder.read("a.bin") == [&[0xff; 5], &flat(&expected)[..]].concat());
    folder
        .run("image part.bin --range 32.. -o b.bin; image b.bin --decode --range 32.. -o c.bin")
        .ok();
    assert_eq!(folder.read("b.bin")[..32], random(70)[..32]);
    assert_eq!(folder.read("c.bin")[..70], random(70));
    let offset = folder.run("image plain.hex --range 0x400.. -o d.hex");
    assert!(
        offset.err.contains("--range leaves nothing out"),
        "{}",
        offset.err
    );
    for (range, status, cause) in [
        ("0x10..0x40", 1, "0x0 and 0x20"),
        ("0..65", 1, "0x41"),
        ("64..32", 1, "above"),
        ("0x1000..0x2000", 1, "0x800ffe5..0x8020046"),
        ("08000000..", 2, "0x1000..0x8000"),
        ("0x20", 2, "two addresses"),
    ] {
        folder
            .run(&format!("image plain.hex --range {range} -o d.hex"))
            .fails(status, cause);
    }
}

#[test]
fn only_a_scheme_that_a_memory_can_store_is_taken() {
    let folder = Folder::new("schemes");
    folder.write("a.bin", [0x0f, 0x82, 0x35]);
    for (scheme, coded) in [
        ("gray:bits=8,lanes=2", &[0x08, 0xc3, 0x2f, 0x80][..]),
        ("gray:bits=4", &[0x08, 0xc3, 0x27]),
        ("gray:bits=2,lanes=2,invert=true", &[0xf5, 0x3c, 0xda]),
    ] {
        let script = "\"$0\" image $s a.bin -o b.bin; \"$0\" image $s b.bin --decode -o c.bin";
        folder.run(&format!("s={scheme}; {script}")).ok();
        assert_eq!(folder.read("b.bin"), coded, "{scheme}");
        assert_eq!(folder.read("c.bin")[..3], folder.read("a.bin"));
    }
    for (scheme, cause) in [
        ("bus-invert:bits=8", "extra wires"),
        ("raw:bits=8,map=xor", "earlier beats"),
        ("limited-weight:bits=8,wires=8", "earlier beats"),
        ("gray:bits=12", "whole bytes"),
        ("stored:bits=8,profile=12345678", "--profile"),
    ] {
        folder
            .run(&format!("\"$0\" image {scheme} a.bin -o d.bin"))
            .fails(1, cause);
    }
}

#[test]
fn overlaps_must_agree_and_a_failure_leaves_the_old_output() {
    let folder = Folder::new("failures");
    folder.write("twice.mem", "@2 c3 d4\n@0 a1 b2 c3\n");
    folder.run("image twice.mem -o old.bin").ok();
    let old = flat(&encoded(&at(0, &[0xa1, 0xb2, 0xc3, 0xd4])));
    let (mut cut, mut packer) = (
        Vec::new(),
        flate2::read::GzEncoder::new(&[7; 3 << 20][..], <_>::default()),
    );
    std::io::Read::read_to_end(&mut packer, &mut cut).unwrap();
    cut.truncate(cut.len() - 20);
    let failures: [(&[u8], &str); 6] = [
        (
            b"@2 c3 d4\n@0 a1 b2 ee\n",
            "0xee and 0xc3 for the byte at 0x2",
        ),
        (
            b"@8000000 a1\n@20000000 b2\n",
            "the gap from 0x8000020 to 0x20000000",
        ),
        (b"@ffffffffffffffff a1 b2\n", "64-bit"),
        (b":0100000012ED\n", "end record"),
        (b"0: write 0x0 0x01020304\n", "no image"),
        (&cut, "cut short"),
    ];
    for (content, cause) in failures {
        folder.write("bad", content);
        folder.run("image bad -o old.bin").fails(1, cause);
        assert_eq!(folder.read("old.bin"), old);
    }
    folder
        .run("echo @100000000 a1 > bad; image bad -o new.hex")
        .fails(1, "32 bits");
    folder
        .run("image twice.mem -o new.elf")
        .fails(1, "cannot be written");
    folder
        .run("image twice.mem -o /dev/null")
        .fails(1, "no regular file");
    assert_eq!(folder.run("ls -A").ok(), "bad\nold.bin\ntwice.mem\n");
}

#[test]
fn the_input_is_never_replaced() {
    let (folder, plain) = (Folder::new("inputs-stay"), random(9000));
    folder.write("a.bin", &plain);
    folder.run("ln a.bin hard.bin; ln -s a.bin soft.bin").ok();
    let scheme: Scheme = SCHEME.parse().unwrap();
    for name in ["a.bin", "./a.bin", "hard.bin", "soft.bin"] {
        for input in [
            "image a.bin",
            "image soft.bin",
            "image - < a.bin",
            "cat a.bin | image -",
        ] {
            folder
                .run(&format!("{input} -o {name}"))
                .fails(1, "name another");
        }
        let [input, output] = ["a.bin", name].map(|name| folder.0.join(name));
        let refused = tools::image(&scheme, None, input, output, &ImageOptions::default());
        assert!(refused.unwrap_err().to_string().contains("the input"));
    }
    assert!(folder.read("a.bin") == plain);
}

#[test]
#[cfg(target_os = "linux")]
fn a_binary_streams_in_less_memory_than_its_size() {
    let script = "ulimit -d 24000; head -c 32000000 /dev/zero | \"$0\" image gray:bits=8 - -o a.bin; wc -c < a.bin; rm a.bin";
    assert!(
        Folder::new("stream")
            .run(script)
            .ok()
            .ends_with("\n32000000\n")
    );
}
