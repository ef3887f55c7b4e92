//! Runs the `console` blocks of the README and the manual, and compares what they print. A command
//! must succeed, unless the last line that is shown is its error.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::rig::scratch;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// Each command of a page with its expected lines. A line of `...` stands for any lines.
fn commands_of(page: &str) -> Vec<(String, Vec<&str>)> {
    let mut commands: Vec<(String, Vec<&str>)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|line| *line != "```") {
            match (line.strip_prefix("$ "), commands.last_mut()) {
                (Some(command), _) => commands.push((command.into(), Vec::new())),
                (None, Some((command, _))) if command.ends_with('\\') => {
                    *command += &format!("\n{line}")
                }
                (None, Some((_, expected))) => expected.push(line),
                (None, None) => panic!("a block starts with a command"),
            }
        }
    }
    commands
}

fn matches(expected: &[&str], printed: &[&str]) -> bool {
    match expected {
        [] => printed.is_empty(),
        ["...", later @ ..] => {
            (0..=printed.len()).any(|skipped| matches(later, &printed[skipped..]))
        }
        [line, later @ ..] => printed.first() == Some(line) && matches(later, &printed[1..]),
    }
}

/// Runs the commands of `pages` in a new folder, in which the project's own files can be named as
/// they are from its root. Returns how many there were.
fn run_pages(folder: &str, pages: impl Iterator<Item = PathBuf>, path: &str) -> usize {
    let folder = PathBuf::from(scratch(folder));
    if folder.exists() {
        std::fs::remove_dir_all(&folder).unwrap();
    }
    std::fs::create_dir(&folder).unwrap();
    for name in [
        "docs",
        "examples",
        "python",
        "systemc",
        "tests",
        "LICENSE-APACHE",
    ] {
        std::os::unix::fs::symlink(Path::new(ROOT).join(name), folder.join(name)).unwrap();
    }
    let mut commands = 0;
    for page in pages {
        for (command, expected) in commands_of(&std::fs::read_to_string(&page).unwrap()) {
            let output = Command::new("sh")
                .args(["-c", &format!("exec 2>&1; {command}")])
                .current_dir(&folder)
                .env("PATH", path)
                .output();
            let output = output.unwrap();
            let printed = String::from_utf8(output.stdout).unwrap();
            let shows_failure =
                |line: &&str| line.starts_with("lpbus: ") || line.starts_with("FAIL");
            let should_fail = expected.last().is_some_and(shows_failure);
            assert_eq!(
                !output.status.success(),
                should_fail,
                "`{command}` printed\n{printed}"
            );
            let lines: Vec<_> = printed.lines().collect();
            assert!(
                matches(&expected, &lines),
                "{}: `{command}` printed\n{printed}",
                page.display()
            );
            commands += 1;
        }
    }
    commands
}

#[test]
fn every_console_block_prints_what_it_shows() {
    let programs = Path::new(env!("CARGO_BIN_EXE_lpbus")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    let docs = std::fs::read_dir(Path::new(ROOT).join("docs")).unwrap();
    let pages = (docs.map(|entry| entry.unwrap().path()))
        .chain([Path::new(ROOT).join("README.md")])
        .filter(|page| page.extension().is_some_and(|end| end == "md"));
    assert!(run_pages("manual", pages, &path) > 5);
}

#[test]
#[ignore = "needs an installation, SystemC, Icarus and the wheel: make test-walkthroughs"]
fn every_walkthrough_prints_what_it_shows() {
    let page = Path::new(ROOT).join("docs/walkthrough/README.md");
    let path = std::env::var("PATH").unwrap();
    assert!(run_pages("walkthroughs", [page].into_iter(), &path) > 10);
}
