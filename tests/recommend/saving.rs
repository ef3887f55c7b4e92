//! Saving a profile or a page loses nothing.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::Command;

use crate::data;
use crate::workspace::Workspace;

const RECOMMEND: &str = "recommend data --format raw --max-wires 8";

#[test]
fn a_write_that_fails_leaves_the_old_file_and_no_other() {
    let work = Workspace::with(data::skewed(2000));
    work.write("old", "precious");
    for flag in ["--save-profile", "--html"] {
        // Files may grow to 512 bytes, which is part of a profile.
        let script = format!("trap '' XFSZ; ulimit -f 1; exec \"$0\" {RECOMMEND} {flag} old");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_lpbus")]);
        let output = shell.current_dir(work.path("")).output().unwrap();
        assert_eq!(output.status.code(), Some(1), "{output:?}");
        assert_eq!(work.read("old"), b"precious");
        assert_eq!(fs::read_dir(work.path("")).unwrap().count(), 2);
    }
}

#[test]
fn links_and_permissions_survive() {
    let work = Workspace::with(data::skewed(2000));
    work.write("old", "");
    fs::set_permissions(work.path("old"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("old", work.path("link")).unwrap();
    work.text(&format!("{RECOMMEND} --save-profile link --html new"));
    assert!(work.path("link").is_symlink() && work.read("old").starts_with(b"LPBP"));
    let mode = |name| fs::metadata(work.path(name)).unwrap().permissions().mode() & 0o777;
    assert_eq!((mode("old"), mode("new")), (0o640, mode("data")));
}

#[test]
fn a_page_never_replaces_the_file_that_takes_the_report() {
    let work = Workspace::with(data::skewed(100));
    for page in [work.path("report"), "/dev/stdout".into()] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lpbus"));
        command
            .arg("compare")
            .arg(work.path("data"))
            .arg("--html")
            .arg(page);
        let report = fs::File::create(work.path("report")).unwrap();
        let message = command.stdout(report).output().unwrap().stderr;
        assert!(
            String::from_utf8(message)
                .unwrap()
                .contains("standard output is taken")
        );
    }
}

#[test]
fn a_path_that_would_destroy_an_input_or_cannot_work_is_refused_first() {
    let data = data::skewed(2000);
    let work = Workspace::with(&data);
    for (flags, cause) in [
        ("--save-profile ./data", "uses that file"),
        ("--html data", "uses that file"),
        ("--save-profile out --html ./out", "uses that file"),
        ("--save-profile no/such", "directory does not exist"),
        ("--html .", "is a directory"),
        ("--save-profile -", "name a file"),
    ] {
        work.refuses(&format!("{RECOMMEND} {flags}"), 1, cause);
    }
    work.refuses("compare data --html data", 1, "uses that file");
    assert_eq!(work.read("data"), data);
}

/// Runs a line of shell in which `lpbus` is the command, and gives its status and its messages.
fn shell(work: &Workspace, line: &str) -> (Option<i32>, String) {
    let script = format!("lpbus() {{ \"$0\" \"$@\"; }}; {line}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_lpbus")]);
    let output = shell.current_dir(work.path("")).output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    (output.status.code(), message)
}

#[test]
fn no_output_replaces_an_input_by_any_path() {
    // Prose, which only its use here shows to be a trace.
    let text = "Pack my box with five dozen liquor jugs.\n".repeat(200);
    let work = Workspace::with(&text);
    fs::hard_link(work.path("data"), work.path("hard")).unwrap();
    symlink("data", work.path("soft")).unwrap();
    for line in [
        "lpbus compare - --html data < data",
        "lpbus compare - --html /dev/stdin < data",
        "lpbus compare /dev/stdin --html soft < data",
        "lpbus compare hard --html data",
        "cat data | lpbus compare - --html data",
        "cat data | lpbus compare /dev/stdin --html data",
        "lpbus recommend - --max-wires 8 --save-profile data < data",
        "cat data | lpbus recommend - --max-wires 8 --save-profile data",
        "lpbus compare data >> data",
        "lpbus encode raw:bits=8 --binary < data 1<> data",
    ] {
        let (status, message) = shell(&work, line);
        assert_eq!(status, Some(1), "{line}");
        assert!(
            message.contains("uses that file") || message.contains("the same file"),
            "{line}: {message}"
        );
        assert_eq!(work.read("data"), text.as_bytes(), "{line}");
    }
}

#[test]
fn a_trace_is_never_replaced_and_an_old_output_is() {
    let work = Workspace::with(data::skewed(2000));
    let traces: [(&str, &[u8]); 8] = [
        ("list", b"ff\n0a\n"),
        ("doubtful", b"0000 ff\n0001 0a\n0002 3c\n"),
        ("table", b"time,data\n0,0x1c\n1,0x2e\n"),
        ("log", b"time=0 data=0x1c\ntime=10 data=0x2e\n"),
        ("wave", b"$timescale 1ns $end\n$scope module top $end\n"),
        ("image", b":0100000055AA\n:00000001FF\n"),
        ("bytes", b"\x00\x01\xfe\xff"),
        ("pattern.bin", b"UUUUUUUU"),
    ];
    for (name, content) in traces {
        work.write(name, content);
        for flag in ["--html", "--save-profile"] {
            work.refuses(&format!("{RECOMMEND} {flag} {name}"), 1, "hold a trace");
        }
        assert_eq!(work.read(name), content);
    }
    work.write("page", "old\n");
    for _ in 0..2 {
        work.text(&format!("{RECOMMEND} --save-profile out.bin --html page"));
    }
    assert!(work.read("page").starts_with(b"<!DOCTYPE html>"));
}

#[test]
fn a_signal_in_the_middle_of_a_write_leaves_the_old_file_and_no_other() {
    let work = Workspace::with(data::skewed(100));
    work.write("old", "precious");
    // The system sends SIGXFSZ when the page passes 512 bytes.
    let line = "ulimit -c 0; ulimit -f 1; exec \"$0\" compare data --html old";
    assert_ne!(shell(&work, line).0, Some(0));
    assert_eq!(work.read("old"), b"precious");
    assert_eq!(fs::read_dir(work.path("")).unwrap().count(), 2);
}

#[test]
fn source_code_replaces_earlier_source_code_and_nothing_else() {
    let work = Workspace::with(data::skewed(2000));
    work.text("recommend data --format raw --retrain raw:bits=8 --save-profile p");
    work.write("trace.vcd", "$date");
    for (command, file) in [("c", "bus.h"), ("rtl", "bus.v")] {
        for scheme in ["gray:bits=8", "raw:bits=8 --profile p"] {
            assert_eq!(
                work.text(&format!("{command} {scheme} --output {file}")),
                ""
            );
            let printed = work.text(&format!("{command} {scheme}"));
            assert!(printed.contains("It is your own, to use under any licence."));
            assert_eq!(work.read(file), printed.as_bytes());
        }
        let before = work.read(file);
        work.refuses(
            &format!("{command} gray:bits=99 --output {file}"),
            1,
            "bits",
        );
        assert_eq!(work.read(file), before);
        work.refuses(
            &format!("{command} raw:bits=8 --profile p --output p"),
            1,
            "uses that file",
        );
        work.refuses(
            &format!("{command} gray:bits=8 --output trace.vcd"),
            1,
            "a trace",
        );
    }
}
