//! The `lpbus` command, run as a user runs it.

mod c;
mod check;
mod compat;
mod design;
mod image;
mod manual;
mod rig;
mod rtl;
mod stream;
mod table;
mod tools;

use rig::lpbus;

#[test]
fn help_version_and_completions() {
    assert!(
        lpbus(&["--help"], "")
            .ok()
            .contains("lpbus design --bits 8")
    );
    assert!(
        lpbus(&["encode", "--help"], "")
            .ok()
            .contains("limited-weight")
    );
    assert_eq!(
        lpbus(&["--version"], "").ok(),
        concat!("lpbus ", env!("CARGO_PKG_VERSION"), "\n")
    );
    for shell in ["bash", "zsh", "fish"] {
        assert!(
            lpbus(&["completions", shell], "")
                .ok()
                .contains("constant-weight")
        );
    }
    assert_eq!(lpbus(&["frobnicate"], "").fails(2, "frobnicate").out, "");
}

#[test]
fn messages_hold_no_control_characters_of_the_arguments() {
    let red = "a\x1b[31mb";
    let calls: [&[&str]; 4] = [
        &["check", red],
        &["profile", red],
        &["compare", red],
        &["compare", "-", "--format", "raw", "--scheme", red],
    ];
    for arguments in calls {
        let run = lpbus(arguments, "data").fails(1, "a\u{fffd}[31mb");
        assert!(!run.err.contains('\x1b'), "{}", run.err);
    }
}
