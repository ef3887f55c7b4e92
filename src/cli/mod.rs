//! The `lpbus` command: flags in, text out. The work is done by the library and its `tools`.

mod allocator;
mod args;
pub(crate) mod commands;
mod failure;
mod files;

use std::ffi::OsString;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

pub use allocator::CommandAllocator;
#[cfg(feature = "python")]
pub(crate) use args::output::Answer;
use args::scheme_help;
use commands::{c, check, compare, design, image, profile, recommend, rtl, stream, table};
pub(crate) use failure::Failure;
use failure::{CommandResult, tell};

/// Provably optimal low-power codes for off-chip data buses.
///
/// The optimal codes bound the worst beat; with few extra wires they do not lower the average.
/// Results go to standard output. The exit status is 1 for bad input and 2 for bad usage.
#[derive(Parser)]
#[command(name = "lpbus", version, max_term_width = 100, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Action,
}

const EXAMPLES: &str = "\
Examples:
  lpbus design --bits 8
  lpbus compare firmware.bin --width 32
  echo ff | lpbus encode optimal:bits=8,toggles=6";

#[derive(Subcommand)]
enum Action {
    /// Trade wires against the worst beat, for a number of data bits
    Design(Box<design::Args>),
    /// Print a scheme's codebook
    #[command(after_help = scheme_help::text())]
    Table(table::Args),
    /// Turn values into words: one hex number a line for the whole bus, or bytes
    #[command(after_help = scheme_help::text())]
    Encode(stream::Args),
    /// Turn words back into values: one hex number a line for the whole bus, or bytes
    #[command(after_help = scheme_help::text())]
    Decode(stream::Args),
    /// Run schemes side by side on a trace: raw, hex, VCD, FST, CSV and more
    #[command(after_help = scheme_help::text())]
    Compare(Box<compare::Args>),
    /// Search for the scheme that uses the least energy on a trace, and train its profile
    #[command(after_help = scheme_help::text())]
    Recommend(Box<recommend::Args>),
    /// Encode firmware, an asset or weights for a memory to store, or decode them
    #[command(after_help = scheme_help::text())]
    Image(image::Args),
    /// Show a saved profile, or print it as a C array
    Profile(profile::Args),
    /// Measure someone else's code, and say how far it is from optimal
    Check(check::Args),
    /// Print an encoder and a decoder as one C99 header, which needs no library
    #[command(after_help = scheme_help::text())]
    C(c::Args),
    /// Print an encoder and a decoder, or a half-duplex port, in Verilog-2005
    #[command(after_help = scheme_help::text())]
    Rtl(Box<rtl::Args>),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Action {
    fn run(self, out: &mut dyn Write) -> CommandResult {
        match self {
            Self::Design(args) => design::run(&args, out),
            Self::Table(args) => table::run(&args, out),
            Self::Encode(args) => stream::encode(&args, out),
            Self::Decode(args) => stream::decode(&args, out),
            Self::Compare(args) => compare::run(&args, out),
            Self::Recommend(args) => recommend::run(&args, out),
            Self::Image(args) => image::run(&args, out),
            Self::Profile(args) => profile::run(&args, out),
            Self::Check(args) => check::run(&args, out),
            Self::C(args) => c::run(&args, out),
            Self::Rtl(args) => rtl::run(&args, out),
            Self::Completions { shell } => {
                // `generate` panics on a closed pipe, so it writes to memory first.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Cli::command(), "lpbus", &mut script);
                Ok(out.write_all(&script)?)
            }
        }
    }
}

/// The body of the `lpbus` binary; not part of the library's interface.
#[doc(hidden)]
pub fn run_command() -> ExitCode {
    run_as_process(std::env::args_os()).into()
}

/// Runs the command with the process's own streams, and returns its exit status.
pub(crate) fn run_as_process(arguments: impl Iterator<Item = OsString>) -> u8 {
    CommandAllocator::exit_on_failure();
    let command = Cli::parse_from(arguments).command;
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let outcome = command.run(&mut out);
    // What was done before a failure is still written.
    let flushed = out.flush().map_err(Failure::from);
    outcome.and(flushed).map_or_else(Failure::report, |()| 0)
}

/// What these flags of `compare` say about reading a trace, if they are valid.
#[cfg(feature = "dev-fuzz")]
pub fn read_options<'a>(flags: impl Iterator<Item = &'a str>) -> Option<crate::trace::ReadOptions> {
    use clap::{Args, FromArgMatches};
    let command = crate::tools::Setup::augment_args(clap::Command::new("lpbus"));
    let matches = command.try_get_matches_from(["lpbus"].into_iter().chain(flags));
    let setup = crate::tools::Setup::from_arg_matches(&matches.ok()?).ok()?;
    setup.read_options().ok()
}
