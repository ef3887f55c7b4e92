//! The scheme `stored`, and profiles with a wiring.

use fastrand::Rng;
use lpbus::{Decoder, Encoder, ErrorKind, Meter, Options, Port, Profile, Scheme};
use serde_json::Value;

use crate::random_stored::{Sizes, random_stored};
use crate::reference::{Stored, regroup};
use crate::support::scheme;

/// A scheme with its profile, and the reference for both.
struct Case {
    scheme: Scheme,
    options: Options<'static>,
    slow: Stored,
}

impl Case {
    fn new(text: &str, wiring: Option<Vec<u16>>, permutations: Option<Vec<u8>>) -> Self {
        let bits = scheme(text).bits();
        let profile = permutations.as_ref().map(|tables| match &wiring {
            Some(wiring) => Profile::from_wiring(bits, wiring, tables).unwrap(),
            None => Profile::from_permutations(bits, tables).unwrap(),
        });
        let key = profile
            .as_ref()
            .map(|it| format!(",profile={}", it.checksum()));
        let scheme = scheme(&format!("{text}{}", key.unwrap_or_default()));
        Self {
            slow: Stored {
                scheme: scheme.to_string(),
                wiring,
                permutations,
            },
            options: profile.map(Options::from).unwrap_or_default(),
            scheme,
        }
    }

    /// Any keys, with no profile, tables alone, or tables and a wiring.
    fn random(rng: &mut Rng) -> Self {
        let sizes = Sizes {
            lined_beats: &[1, 1, 2, 2, 4, 4, 8, 16, 32, 64, 128],
            other_beats: &[1, 2, 3, 4, 6, 16, 17, 48, 127],
            longest_lines: &[64, 4096],
            longest_strides: &[1, 24],
        };
        let text = random_stored(rng, &sizes);
        let (bits, lanes) = (scheme(&text).bits(), scheme(&text).lanes());
        let mut wiring = Vec::from_iter(0..(bits * lanes) as u16);
        rng.shuffle(&mut wiring);
        let tables = random_tables(rng, bits, lanes);
        let kind = rng.u8(..4);
        Self::new(
            &text,
            (kind > 1).then_some(wiring),
            (kind > 0).then_some(tables),
        )
    }

    fn ends(&self) -> (Encoder<'static>, Decoder<'static>) {
        (
            Encoder::with_options(&self.scheme, self.options.clone()).unwrap(),
            Decoder::with_options(&self.scheme, self.options.clone()).unwrap(),
        )
    }

    fn lanes(&self, bytes: &[u8]) -> Vec<u8> {
        regroup(bytes, 8, self.scheme.bits() as usize)
    }

    /// Random values of up to about `most` bytes, and their words by the reference.
    fn stream(&self, rng: &mut Rng, most: usize) -> [Vec<u8>; 2] {
        let beat = self.scheme.values().packed_size();
        let mut bytes = vec![0; rng.usize(2..most / beat + 3) * beat];
        rng.fill(&mut bytes);
        [self.lanes(&bytes), self.lanes(&self.slow.encode(&bytes))]
    }
}

fn random_tables(rng: &mut Rng, bits: u32, lanes: u32) -> Vec<u8> {
    let mut tables = Vec::from_iter((0..lanes << bits).map(|at| (at % (1 << bits)) as u8));
    tables
        .chunks_mut(1 << bits)
        .for_each(|table| rng.shuffle(table));
    tables
}

fn encode(encoder: &mut Encoder, values: &[u8]) -> Vec<u8> {
    let mut words = vec![0xaa; values.len()];
    encoder.encode(values, &mut words).unwrap();
    words
}

fn decode(decoder: &mut Decoder, words: &[u8]) -> Vec<u8> {
    let mut values = vec![0xaa; words.len()];
    decoder.decode(words, &mut values).unwrap();
    values
}

#[test]
fn the_exact_answers_hold() {
    let bytes = |hex: &Value| {
        let hex = hex.as_str().unwrap();
        let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
        Vec::from_iter((0..hex.len()).step_by(2).map(byte))
    };
    let rows = Vec::from_iter(include_str!("../vectors/stored.jsonl").lines());
    assert_eq!(rows.len(), 14);
    for row in rows {
        let row: Value = serde_json::from_str(row).unwrap();
        let (text, profile) = (row["scheme"].as_str().unwrap(), &row["profile"]);
        assert_eq!(scheme(text).to_string(), text);
        let wiring = serde_json::from_value(profile["wiring"].clone()).unwrap();
        let tables: Option<Vec<Vec<u8>>> =
            serde_json::from_value(profile["permutations"].clone()).unwrap();
        let case = Case::new(text, wiring, tables.map(|tables| tables.concat()));
        let (plain, stored) = (bytes(&row["bytes"]), bytes(&row["stored"]));
        assert_eq!(case.slow.encode(&plain), stored, "{text}");
        let (mut encoder, mut decoder) = case.ends();
        let (values, words) = (case.lanes(&plain), case.lanes(&stored));
        assert_eq!(encode(&mut encoder, &values), words, "{text}");
        assert_eq!(decode(&mut decoder, &words), values, "{text}");
    }
}

#[test]
fn any_calls_in_any_memory_give_the_words_of_the_reference() {
    let rng = &mut Rng::with_seed(30);
    for _ in 0..600 {
        let mut case = Case::random(rng);
        case.options.no_simd = rng.u8(..3) == 0;
        let (scheme, lanes) = (&case.scheme, case.scheme.lanes());
        assert_eq!(&scheme.to_string().parse::<Scheme>().unwrap(), scheme);
        let [values, words] = case.stream(rng, 9000);
        let mut memory = [(); 2].map(|()| vec![0; Encoder::min_memory(lanes)]);
        let [first, second] = &mut memory;
        let (mut encoder, mut decoder) = match rng.u8(..5) {
            0 => (
                Encoder::in_memory(scheme, case.options.clone(), first).unwrap(),
                Decoder::in_memory(scheme, case.options.clone(), second).unwrap(),
            ),
            _ => case.ends(),
        };
        let mut start = 0;
        while start < values.len() {
            let most = rng.choice([2, 40, 1000, 9000]).unwrap();
            let end = values.len().min(start + rng.usize(..most) * lanes as usize);
            let (values, words) = (&values[start..end], &words[start..end]);
            assert!(
                encode(&mut encoder, values) == words,
                "{scheme}, {start}..{end}"
            );
            assert!(
                decode(&mut decoder, words) == values,
                "{scheme}, {start}..{end}"
            );
            start = end;
        }
    }
}

#[test]
fn a_restart_or_a_reset_begins_any_line() {
    let rng = &mut Rng::with_seed(31);
    for _ in 0..200 {
        let case = Case::random(rng);
        let (scheme, [values, words]) = (&case.scheme, case.stream(rng, 1000));
        let lanes = scheme.lanes() as usize;
        let line = (8 * scheme.line().unwrap() / scheme.bits()) as usize;
        let (mut encoder, mut decoder) = case.ends();
        for _ in 0..4 {
            let start = rng.usize(..values.len()) / line * line;
            let end = start + rng.usize(1..=(values.len() - start) / lanes) * lanes;
            let (values, words) = (&values[start..end], &words[start..end]);
            assert!(encode(&mut encoder, values) == words, "{scheme}");
            assert!(decode(&mut decoder, words) == values, "{scheme}");
            match rng.bool() {
                true => (encoder.restart(), decoder.restart()),
                false => (encoder.reset(), decoder.reset()),
            };
        }
    }
}

#[test]
fn one_line_at_the_width_of_a_beat_is_limited_weight() {
    let rng = &mut Rng::with_seed(32);
    for (bits, lanes) in [(8, 1), (4, 2), (8, 4), (4, 16), (8, 128)] {
        for keys in [
            "map=none",
            "map=zigzag,invert=true",
            "map=xor",
            "map=delta,stride=3",
        ] {
            let keys = format!("bits={bits},lanes={lanes},{keys}");
            let stored = format!("stored:{keys},width={},line=4096", bits * lanes);
            let tables = rng.bool().then(|| random_tables(rng, bits, lanes));
            let cases = [stored, format!("limited-weight:{keys},wires={bits}")]
                .map(|text| Case::new(&text, None, tables.clone()));
            let mut bytes = [0; 4096];
            rng.fill(&mut bytes);
            let [stored, limited] = cases.map(|case| {
                let (scheme, words) = (
                    &case.scheme,
                    encode(&mut case.ends().0, &case.lanes(&bytes)),
                );
                let mut meter = Meter::new(scheme).unwrap();
                meter.count(&words).unwrap();
                let bounds = (scheme.toggle_bound(), scheme.one_way_bound());
                let facts = (scheme.rest(), scheme.mean_toggles(), scheme.is_memoryless());
                (bounds, facts, meter.counts(), words)
            });
            assert!(stored == limited, "{keys}");
        }
    }
}

#[test]
fn every_beat_can_follow_every_other() {
    for keys in [
        "",
        ",width=2,line=2",
        ",line=4,map=delta,invert=true",
        ",width=8,line=1",
    ] {
        let case = Case::new(&format!("stored:bits=4,lanes=2{keys}"), None, None);
        let scheme = &case.scheme;
        let (mut encoder, mut decoder) = case.ends();
        let mut is_memoryless = true;
        for (first, second) in (0..=255).flat_map(|a| [0, 0x5a, 0xff].map(|b| (a, b))) {
            let words = case.lanes(&[first, second]);
            let values = decode(&mut decoder, &words);
            assert_eq!(encode(&mut encoder, &values), words, "{scheme}");
            is_memoryless &= case.slow.encode(&regroup(&values[2..], 4, 8)) == [second];
        }
        assert_eq!(scheme.is_memoryless(), is_memoryless, "{scheme}");
        assert_eq!((scheme.toggle_bound(), scheme.one_way_bound()), (8, 8));
        assert_eq!(scheme.mean_toggles(), 4.0);
        assert_eq!(
            scheme.rest().limbs()[0],
            case.slow.encode(&[0])[0] as u64 & 15
        );
    }
}

#[test]
fn a_wide_lane_is_refused_in_its_beat_and_a_skip_keeps_the_place_in_the_line() {
    let case = Case::new("stored:bits=4,lanes=4,width=4,line=16", None, None);
    let values = case.lanes(&Vec::from_iter(0..=255));
    let (mut encoder, mut decoder) = case.ends();
    let words = encode(&mut encoder, &values);
    for beat in [0, 7, 8, 99] {
        let (start, end, mut output) = (4 * beat, 4 * beat + 4, vec![0; values.len()]);
        let [mut bad_values, mut bad_words] = [values.clone(), words.clone()];
        bad_values[start + 2] |= 0x10;
        bad_words[start + 2] |= 0x10;

        encoder.reset();
        let error = encoder.encode(&bad_values, &mut output).unwrap_err();
        assert_eq!(
            (error.kind(), error.beat(), error.lane()),
            (ErrorKind::Value, Some(beat), Some(2))
        );
        assert_eq!(output[..start], words[..start]);
        assert_eq!(encode(&mut encoder, &values[start..]), words[start..]);

        decoder.reset();
        let error = decoder.decode(&bad_words, &mut output).unwrap_err();
        assert_eq!(
            (error.kind(), error.beat(), error.lane()),
            (ErrorKind::Word, Some(beat), Some(2))
        );
        decoder.skip(&bad_words[start..end]).unwrap();
        assert_eq!(decode(&mut decoder, &words[end..]), values[end..]);
    }
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: lpbus::Result<T>, kind: ErrorKind, text: &str) {
    let error = result.unwrap_err();
    assert!(
        error.kind() == kind && error.to_string().contains(text),
        "{error:?}: {error}"
    );
}

#[test]
fn keys_that_make_no_lines_are_refused() {
    for (keys, text) in [
        ("lanes=2", "stored needs the key bits"),
        ("bits=16", "bits=4 or bits=8; got 16"),
        ("bits=4", "lanes must be even; got 1"),
        ("bits=8,width=4", "needs the key line"),
        ("bits=8,map=delta", "needs the key line"),
        (
            "bits=8,line=32,map=zigzag",
            "line needs width, map=xor or map=delta",
        ),
        (
            "bits=8,width=4,line=0",
            "power of two, up to 4096 bytes; got 0",
        ),
        ("bits=8,width=4,line=24", "power of two"),
        ("bits=8,width=4,line=8192", "power of two"),
        ("bits=8,lanes=3,width=8,line=32", "whole beats"),
        ("bits=8,lanes=4,width=8,line=2", "whole beats"),
        ("bits=8,width=0,line=32", "width must be"),
        ("bits=8,lanes=4,width=3,line=32", "width must be"),
        ("bits=8,width=16,line=32", "divide bits times lanes; got 16"),
        ("bits=8,width=8,line=32,stride=2", "stride needs map=xor"),
        ("bits=8,line=32,map=xor,restart=4", "no key \"restart\""),
        ("bits=8,parity=true", "no key \"parity\""),
    ] {
        assert_refused(
            format!("stored:{keys}").parse::<Scheme>(),
            ErrorKind::Scheme,
            text,
        );
    }
    assert_refused(
        "raw:bits=8,line=32".parse::<Scheme>(),
        ErrorKind::Scheme,
        "no key",
    );
}

#[test]
fn a_beat_may_be_wider_than_the_bus() {
    let lanes = |text, width| Scheme::for_width(text, width).unwrap().lanes();
    assert_eq!(lanes("stored:bits=8,lanes=4,width=4,line=32", 4), 4);
    assert_eq!(lanes("stored:bits=4,width=4,line=32", 4), 2);
    assert_eq!(lanes("stored:bits=8", 16), 2);
}

#[test]
fn what_a_memory_cannot_do_is_refused() {
    let case = Case::new("stored:bits=8,width=4,line=32", None, None);
    let (mut encoder, mut decoder) = case.ends();
    assert_refused(
        Port::new(&case.scheme),
        ErrorKind::Unsupported,
        "no ports and holds no lanes",
    );
    assert_refused(
        Meter::new(&case.scheme),
        ErrorKind::Unsupported,
        "width is narrower",
    );
    assert_refused(
        encoder.set_wires(&[0u8]),
        ErrorKind::Unsupported,
        "no set_wires",
    );
    assert_refused(
        decoder.set_wires(&[0u8]),
        ErrorKind::Unsupported,
        "no set_wires",
    );
}

#[test]
fn only_a_wiring_makes_format_2_and_only_stored_takes_it() {
    let (wiring, tables) = (
        [1, 2, 3, 4, 5, 6, 7, 0],
        Vec::from_iter((0..32).map(|n| n % 16)),
    );
    let plain = Profile::from_permutations(4, &tables).unwrap();
    let wired = Profile::from_wiring(4, &wiring, &tables).unwrap();
    assert!(plain.wiring().is_none() && wired.wiring().unwrap().eq(wiring));
    let (old, new) = (plain.as_bytes(), wired.as_bytes());
    assert_eq!((old[4], new[4], &old[5..76]), (1, 2, &new[5..76]));
    let numbers = [wiring, [7, 0, 1, 2, 3, 4, 5, 6]].concat();
    assert_eq!(
        new[76..new.len() - 4],
        Vec::from_iter(numbers.iter().flat_map(|n| n.to_le_bytes()))
    );
    assert_eq!(Profile::new(new).as_ref(), Ok(&wired));

    let raw = scheme(&format!("raw:bits=4,lanes=2,profile={}", wired.checksum()));
    let encoder = Encoder::with_options(&raw, wired.clone().into());
    assert_refused(encoder, ErrorKind::WrongProfile, "only the scheme stored");
    for wiring in [
        &wiring[..7],
        &[0; 8],
        &[1, 2, 3, 4, 5, 6, 7, 8],
        &[0, 1, 2, 3, 4, 5, 6, 7, 8],
    ] {
        assert_refused(
            Profile::from_wiring(4, wiring, &tables),
            ErrorKind::Argument,
            "once",
        );
    }
    for (at, byte, text) in [
        (76, 2, "its wiring"),
        (77, 1, "its wiring"),
        (93, 1, "its wiring"),
        (4, 1, "after its end"),
        (4, 3, "version 3"),
    ] {
        let mut body = new[..new.len() - 4].to_vec();
        body[at] = byte;
        let step = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0xedb8_8320);
        let crc = body
            .iter()
            .fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), step));
        body.extend((!crc).to_le_bytes());
        assert_refused(Profile::new(&body), ErrorKind::Profile, text);
    }
}
