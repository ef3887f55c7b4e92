//! The commands with which an answer ends, run as a user would paste them.

use crate::data;
use crate::workspace::{Workspace, best};

const COMPILE: &str = "cc -std=c99 -Wall -Wextra -Werror -fsyntax-only";

fn commands(answer: &str) -> &str {
    answer.rsplit_once("\n\n").expect(answer).1
}

#[test]
fn they_print_the_c_and_the_verilog_whatever_the_profile_is_called() {
    let work = Workspace::with(Vec::from_iter(data::skewed(1000).iter().map(|it| it % 16)));
    let search = "lpbus recommend data --format raw --width 4 --codec none";
    for file in ["p", "-it's a \"$(touch trap)\" `touch trap` *; \\"] {
        let answer = work.shell(&format!("{search} --save-profile=\"$1\""), &[file]);
        work.shell(commands(&answer), &[]);
        let (_, rest) = answer.split_once("\nUse ").unwrap();
        let (scheme, _) = rest.split_once(": ").unwrap();
        assert!(scheme.contains("profile="), "{answer}");
        for (file, command) in [("bus.h", "c"), ("bus.v", "rtl")] {
            work.write("copy", work.read("p"));
            let expected = work.text(&format!("{command} {scheme} --profile copy"));
            assert_eq!(work.read(file), expected.as_bytes());
        }
        assert!(!work.path("trap").exists());
    }
    work.write("main.c", "#include \"bus.h\"\n");
    work.shell(&format!("{COMPILE} main.c"), &[]);

    for (flags, advice) in [
        ("", "# First search again with --save-profile bus.lpbp\n"),
        (
            "--save-profile \"$1\"",
            "# First copy the profile to bus.lpbp\n",
        ),
    ] {
        let answer = work.shell(&format!("{search} {flags}"), &["two\nlines"]);
        assert!(commands(&answer).starts_with(advice), "{answer}");
        work.write("bus.lpbp", work.read("p"));
        work.shell(commands(&answer), &[]);
    }
}

#[test]
fn traffic_in_both_directions_gets_the_duplex_interface() {
    let both = data::accesses(400);
    let writes = Vec::from_iter(both.iter().map(|line| line.replacen('r', "w", 1)));
    let whole = Vec::from_iter(writes.iter().filter(|it| it.ends_with(" f")).cloned());
    for (beats, interface) in [(both, "duplex"), (writes, "duplex"), (whole, "plain")] {
        let work = Workspace::with(data::recording(&[("one", &beats)]));
        let search = "recommend data --max-wires 36 --save-profile p";
        let (answer, pick) = (work.text(search), &work.json(search)["recommendation"]);
        assert_eq!(
            (&pick["interface"], &pick["added_clocks"]),
            (&interface.into(), &2.into())
        );
        work.shell(commands(&answer), &[]);
        let verilog = String::from_utf8(work.read("bus.v")).unwrap();
        assert_eq!(verilog.contains("module lpbus_port"), interface == "duplex");
        assert_eq!(
            answer.replace('\n', " ").contains("a duplex port"),
            interface == "duplex"
        );
    }
}

#[test]
fn only_what_was_priced_is_built() {
    let software = "software:instruction=1pJ";
    for (flags, has_c, has_verilog) in [
        (String::new(), false, true),
        ("--codec fpga --capacitance 200pF".into(), false, true),
        (format!("--codec {software}"), true, false),
        (format!("--codec {software} --far-end logic"), true, true),
        ("--codec none".into(), true, true),
        (
            "--codec none --width 72 --far-end memory".into(),
            false,
            true,
        ),
        ("--capacitance 0.01pF".into(), false, false),
    ] {
        let work = Workspace::with(data::skewed(1800));
        let answer = work.shell(
            &format!("lpbus recommend data --format raw --save-profile p {flags}"),
            &[],
        );
        work.shell(commands(&answer), &[]);
        let built = ["bus.h", "bus.v"].map(|name| work.path(name).exists());
        assert_eq!(built, [has_c, has_verilog], "{answer}");
        let says_rate = answer.replace('\n', " ").contains(" million a second");
        assert_eq!(says_rate, flags.contains(software), "{answer}");
    }
}

#[test]
fn the_image_that_is_written_has_the_toggles_that_were_promised() {
    let bytes = data::skewed(4096);
    let words = bytes.as_chunks().0.iter().map(|&it| u32::from_le_bytes(it));
    let words = String::from_iter(words.map(|word| format!("{word:08x}\n")));
    let work = Workspace::with(&bytes);
    work.write("-my words.hex", format!("@40\n{words}"));
    let mut all = Vec::new();
    for (input, output) in [
        ("data --format raw", "coded.bin"),
        ("-- '-my words.hex'", "coded.mem"),
    ] {
        let bus = "--width 4 --read-only --codec none";
        let search = |flags| {
            work.shell(
                &format!("lpbus recommend {bus} {flags} --save-profile p {input}"),
                &[],
            )
        };
        let answer = search("");
        work.shell(&answer[answer.rfind("lpbus image ").expect(&answer)..], &[]);
        let promised = serde_json::from_str(&search("--json")).unwrap();
        let found = work.json(&format!("compare {output} {bus} --scheme raw"));
        assert_eq!(found["beats"], 2 * bytes.len());
        assert_eq!(
            found["schemes"][0]["total_toggles"],
            best(&promised)["total_toggles"]
        );
        all.push(found["schemes"][0]["total_toggles"].clone());
    }
    assert_eq!(all[0], all[1]);

    let piped = work.shell(
        "lpbus recommend - --format raw --read-only --codec none < data",
        &[],
    );
    assert!(
        commands(&piped).ends_with("plain.bin --output coded.bin\n"),
        "{piped}"
    );
    let written = work.text("recommend data --format raw --far-end memory --codec none");
    assert!(!written.contains("lpbus image"), "{written}");
}
