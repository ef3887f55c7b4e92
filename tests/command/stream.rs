use std::io::{BufRead, BufReader, Write};

use serde_json::Value;

use crate::rig::{Run, lpbus, scratch, spawn};

const SCHEME: &str = "optimal:bits=8,toggles=6";

#[test]
fn the_vectors_encode_and_decode() {
    for line in include_str!("../vectors/schemes.jsonl").lines() {
        let row: Value = serde_json::from_str(line).unwrap();
        let text = row["scheme"].as_str().unwrap();
        let scheme: lpbus::Scheme = text.parse().unwrap();
        let lines = |key: &str, bits: u32| -> String {
            let digits = bits.div_ceil(4) as usize;
            row[key]
                .as_array()
                .unwrap()
                .iter()
                .map(|number| format!("{:0>digits$}\n", number.as_str().unwrap()))
                .collect()
        };
        let (values, words) = (
            lines("values", scheme.bus_bits()),
            lines("words", scheme.bus_wires()),
        );
        assert_eq!(
            lpbus(&["encode", text], lines("values", 0)).ok(),
            words,
            "{text}"
        );
        assert_eq!(lpbus(&["decode", text, "-"], &words).ok(), values, "{text}");
    }
}

#[test]
fn stored_takes_a_profile_with_a_wiring() {
    let line = include_str!("../vectors/stored.jsonl")
        .lines()
        .last()
        .unwrap();
    let row: Value = serde_json::from_str(line).unwrap();
    let (text, saved) = (row["scheme"].as_str().unwrap(), &row["profile"]);
    let wiring: Vec<u16> = serde_json::from_value(saved["wiring"].clone()).unwrap();
    let tables: Vec<Vec<u8>> = serde_json::from_value(saved["permutations"].clone()).unwrap();
    let profile = lpbus::Profile::from_wiring(8, &wiring, &tables.concat()).unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, profile.as_bytes()).unwrap();
    let path = file.path().to_str().unwrap();

    // A beat is two bytes, and the first is its low half.
    let [values, words] = ["bytes", "stored"].map(|key| {
        let hex = row[key].as_str().unwrap();
        let beat = |at| format!("{}{}\n", &hex[at + 2..at + 4], &hex[at..at + 2]);
        String::from_iter((0..hex.len()).step_by(4).map(beat))
    });
    assert_eq!(
        lpbus(&["encode", text, "--profile", path], &values).ok(),
        words
    );
    assert_eq!(
        lpbus(&["decode", text, "--profile", path], &words).ok(),
        values
    );
    assert_eq!(
        lpbus(&["profile", path, "--json"], "").json()["wiring"],
        saved["wiring"]
    );
    assert!(
        lpbus(&["profile", path], "")
            .ok()
            .contains("Lane 0: 4 0 1 14 13 7 12 11\n")
    );

    let table = lpbus(&["table", text, "--profile", path, "--lane", "1"], "").ok();
    let zero = tables[1].iter().position(|&image| image == 0).unwrap();
    assert!(table.contains("after the map and the wiring"));
    assert!(table.contains(&format!("\n{zero:02x}  00  00000000\n")));
    lpbus(&["encode", "raw:bits=8,lanes=2", "--profile", path], "")
        .fails(1, "only the scheme stored");
}

#[test]
fn hex_is_taken_as_people_type_it() {
    let typed = "\u{feff}# Größe\r\n0XFF\r\n\r\n  8_A  // second\r0x0000_0001\t\n\n0";
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| typed.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for input in [
        typed.into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ] {
        assert_eq!(
            lpbus(&["encode", SCHEME], input).ok(),
            "822\n109\n001\n000\n"
        );
    }
    assert_eq!(lpbus(&["encode", SCHEME], "").ok(), "");
}

#[test]
fn a_bad_line_is_named_after_the_good_ones_are_written() {
    let cases = [
        (
            "encode",
            "ff\r\n\r\n100\r\n1\r\n",
            "line 3: \"100\" does not fit 8 bits",
            "822\n",
        ),
        (
            "encode",
            "ff\n12 34\n",
            "line 2: expected one hex number; got \"12 34\"",
            "822\n",
        ),
        ("encode", "0x\n", "line 1: expected one hex number", ""),
        ("encode", "-1\n", "line 1: expected one hex number", ""),
        (
            "decode",
            "822\n# next\nfff\nzz\n",
            "line 3: lane 0 is not a word that this scheme sends",
            "ff\n",
        ),
        (
            "decode",
            "1000\n",
            "line 1: \"1000\" does not fit 12 bits",
            "",
        ),
    ];
    for (command, input, message, output) in cases {
        assert_eq!(
            lpbus(&[command, SCHEME], input).fails(1, message).out,
            output
        );
    }
    let late = lpbus(&["decode", SCHEME], "001\n".repeat(50_000) + "fff\n").fails(1, "line 50001:");
    assert_eq!(late.out, "01\n".repeat(50_000));
    lpbus(&["encode", SCHEME], "0".repeat(70_000)).fails(1, "line 1: the line passes the limit");
    lpbus(&["encode", SCHEME], [0xff, 0xd8, 0xff]).fails(1, "this is not text");
    lpbus(&["encode", "optimal:bits=8,togles=6"], "").fails(1, "no key \"togles\"");
}

#[test]
fn a_file_is_named_in_its_errors() {
    let path = scratch("stream values.txt");
    std::fs::write(&path, "1\nq\n").unwrap();
    lpbus(&["encode", SCHEME, &path], "").fails(1, "stream values.txt, line 2: ");
    lpbus(&["encode", SCHEME, &scratch("absent.txt")], "").fails(1, "absent.txt: No such file");
}

#[test]
fn each_line_is_answered_at_once_and_a_closed_pipe_ends_quietly() {
    let mut child = spawn(&["encode", "limited-weight:bits=8,wires=9"]);
    let (mut input, mut output) = (
        child.stdin.take().unwrap(),
        BufReader::new(child.stdout.take().unwrap()),
    );
    for (typed, expected) in [("0\n", "000\n"), ("ff\r\n", "1e0\n"), ("1\n", "1e1\n")] {
        input.write_all(typed.as_bytes()).unwrap();
        let mut answer = String::new();
        output.read_line(&mut answer).unwrap();
        assert_eq!(answer, expected);
    }
    drop(output);
    while input.write_all(b"1\n").is_ok() {}
    let ended = child.wait_with_output().unwrap();
    assert_eq!((ended.status.code(), ended.stderr), (Some(0), vec![]));
}

/// Runs a command with `--binary`, and gives its output apart from the rest.
fn binary(arguments: &[&str], input: &[u8]) -> (Vec<u8>, Run) {
    let mut child = spawn(&[arguments, &["--binary"]].concat());
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.to_vec());
    // Pieces of an odd size, so that reads end inside beats.
    let writer = std::thread::spawn(move || {
        input
            .chunks(4099)
            .all(|piece| stdin.write_all(piece).is_ok())
    });
    let mut output = child.wait_with_output().unwrap();
    writer.join().unwrap();
    (std::mem::take(&mut output.stdout), Run::of(output))
}

#[test]
fn bytes_hold_the_same_beats_as_hex() {
    let mut rng = fastrand::Rng::with_seed(1);
    for text in [
        SCHEME,
        "limited-weight:bits=8,wires=9,lanes=3,map=delta,stride=5,restart=1000",
        "bus-invert:bits=64,lanes=2",
    ] {
        let scheme: lpbus::Scheme = text.parse().unwrap();
        let hex = |bytes: &[u8], bits: u32| -> String {
            let line = |beat: &[u8]| {
                let digits: String = beat
                    .iter()
                    .rev()
                    .map(|byte| format!("{byte:02x}"))
                    .collect();
                format!("{}\n", &digits[digits.len() - bits.div_ceil(4) as usize..])
            };
            bytes.chunks(bits.div_ceil(8) as usize).map(line).collect()
        };
        let image: Vec<_> = (0..20_000 * scheme.bus_bits() / 8)
            .map(|_| rng.u8(..))
            .collect();
        let (words, run) = binary(&["encode", text], &image);
        run.ok();
        let expected = lpbus(&["encode", text], hex(&image, scheme.bus_bits())).ok();
        assert!(hex(&words, scheme.bus_wires()) == expected, "{text}");
        assert!(binary(&["decode", text], &words).0 == image, "{text}");
    }
    let (nothing, run) = binary(&["encode", SCHEME], b"");
    assert_eq!((nothing, run.status), (vec![], 0));
}

#[test]
fn a_bad_beat_is_named_after_the_good_ones_are_written() {
    let good = [0x22, 0x08].repeat(30_000);
    for (end, message) in [
        (
            &[0xff, 0x0f, 0, 0x10][..],
            "lane 0 is not a word that this scheme sends",
        ),
        (
            &[0x00, 0x10, 0xff, 0x0f],
            "a beat of this scheme has 12 bits",
        ),
        (&[0x22], "the input ends after 1 of this beat's 2 bytes"),
    ] {
        let (values, run) = binary(&["decode", SCHEME], &[&good, end].concat());
        run.fails(
            1,
            &format!("standard input, beat 30000 at byte 60000: {message}"),
        );
        assert!(values == [0xff; 30_000]);
    }
    let (words, run) = binary(&["encode", "gray:bits=4"], &[0x0f, 0x10]);
    run.fails(1, "beat 1 at byte 1: a beat of this scheme has 4 bits");
    assert_eq!(words, [0x08]);
}

#[test]
fn a_file_of_bytes_is_told_of_the_flag() {
    let images: [&[u8]; 7] = [
        b"\x7fELF\x02\x01\x01\x00",
        b"\x89PNG\r\n\x1a\n",
        b"\xff\xd8\xff",
        b"\xff\xfe\x83\x91\x10\x27",
        b"#\x00\x01\x02",
        b"P5\n2 1 255\n\x00\x80",
        &[0x81; 70_000],
    ];
    for image in images {
        for command in ["encode", "decode"] {
            lpbus(&[command, SCHEME], image).fails(1, "or --binary for a file of bytes");
        }
    }
    assert!(
        !lpbus(&["encode", SCHEME], "1\nfg\n")
            .err
            .contains("--binary")
    );
}
