//! A C program in a folder of its own, which checks several headers.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::case::Case;
use crate::machine::{Machine, ROOT, WARNINGS};
use crate::rig::scratch;
use crate::steps::Step;

pub struct Program {
    folder: PathBuf,
    names: Vec<String>,
    replays: String,
    checks: String,
}

impl Program {
    /// The folder stays, so that a failure can be looked into.
    pub fn new(name: &str) -> Self {
        let folder = PathBuf::from(scratch(&format!("header-{name}")));
        fs::create_dir_all(&folder).unwrap();
        let program = Self {
            folder,
            names: Vec::new(),
            replays: String::new(),
            checks: String::new(),
        };
        program.write("replay.h", include_str!("replay.h"));
        program
    }

    pub fn headers(&self) -> usize {
        self.names.len()
    }

    /// Adds a header, which must agree with `steps`. Returns its name.
    pub fn add(&mut self, case: &Case, steps: &[Step]) -> String {
        let (name, scheme) = (format!("bus{}", self.headers()), &case.scheme);
        self.write(&format!("{name}.h"), &case.header(&name));
        let row = |step: &Step| {
            format!(
                "{{{}, {:#x}u, {:#x}u, {:#x}u, {:#x}u}}, \\\n",
                step.action as u8, step.value, step.word, step.enables, step.refused
            )
        };
        if let Some(line) = scheme.line() {
            let size = scheme.bus_bits() / 8;
            self.replays += &format!(
                "#define LINE_BEATS {}u\n#define BEAT_SIZE {size}u\n",
                line / size
            );
            self.expect(&format!("{}_LINE == {line}", name.to_uppercase()));
        }
        self.replays += &format!(
            "#define NAME(end) {name}_##end\n#define STEPS {}\n#include \"replay.h\"\n",
            steps.iter().map(row).collect::<String>()
        );
        let rest = (0..scheme.lanes())
            .map(|lane| scheme.rest().to_u64().unwrap() << (lane * scheme.wires()));
        self.expect(&format!(
            "{}_REST == {:#x}u",
            name.to_uppercase(),
            rest.sum::<u64>()
        ));
        self.expect(&format!("{name}_replay() == 0"));
        self.names.push(name.clone());
        name
    }

    pub fn expect(&mut self, condition: &str) {
        self.checks += &format!("    EXPECT({condition});\n");
    }

    fn includes(&self) -> String {
        self.names
            .iter()
            .map(|name| {
                format!(
                    "#define {}_WITH_PORT\n#include \"{name}.h\"\n",
                    name.to_uppercase()
                )
            })
            .collect()
    }

    pub fn write(&self, file: &str, text: &str) {
        fs::write(self.folder.join(file), text).unwrap();
    }

    /// Everything that a shell command printed, as an error if it failed. It may run `lpbus`.
    pub fn tool(&self, command: &str) -> Result<String, String> {
        let mut shell = Command::new("sh");
        let commands = Path::new(env!("CARGO_BIN_EXE_lpbus")).parent().unwrap();
        shell
            .args(["-c", &format!("exec 2>&1; PATH=$COMMANDS:$PATH; {command}")])
            .env("COMMANDS", commands)
            .env("ROOT", ROOT);
        let output = shell.current_dir(&self.folder).output().unwrap();
        let text = String::from_utf8_lossy(&output.stdout).into_owned();
        if output.status.success() {
            Ok(text)
        } else {
            Err(text)
        }
    }

    pub fn run(&self, machine: Machine) -> Result<(), String> {
        let main = format!(
            "{}{}\
             #define EXPECT(condition) if (!(condition)) return board_print(\"FAIL \" #condition \"\\n\"), 1\n\
             int main(void) {{\n{}    board_print(\"PASS\\n\");\n    return 0;\n}}\n",
            self.includes(),
            self.replays,
            self.checks
        );
        self.write("main.c", &main);
        let printed = self.tool(&machine.command())?;
        if printed.contains("PASS") {
            Ok(())
        } else {
            Err(printed)
        }
    }

    #[track_caller]
    pub fn passes(&self, machine: Machine) {
        if let Err(printed) = self.run(machine) {
            panic!("{machine:?}, in {}:\n{printed}", self.folder.display());
        }
    }

    /// Some of GCC's warnings come only from its optimiser, which is made to see every function.
    pub fn compiles_in_silence(&self) {
        self.write("all.c", &self.includes());
        for compiler in [
            "gcc -std=c99 -Os -fkeep-inline-functions -S",
            "g++ -x c++ -std=c++11 -fsyntax-only",
            "clang -std=c99 -fsyntax-only",
            "clang -x c++ -std=c++20 -fsyntax-only",
            "clang --target=msp430 -ffreestanding -std=c99 -fsyntax-only",
        ] {
            let printed = self.tool(&format!("{compiler} {WARNINGS} -pedantic all.c"));
            assert!(
                printed == Ok(String::new()),
                "{compiler}:\n{}",
                printed.unwrap_or_else(|text| text)
            );
        }
    }
}
