//! `lpbus profile`: what a saved profile holds, and its bytes as C for flash.

use std::io::Write;
use std::path::PathBuf;

use crate::cli::args::output::print_json;
use crate::cli::files::read_profile;
use crate::cli::{CommandResult, Failure};
use crate::generate::verilog::loader;
use crate::scheme::Profile;

/// Names that C or C++ keeps for itself, but for those that start with an underscore.
const KEYWORDS: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch \
    char class co_await co_return co_yield compl concept const const_cast consteval constexpr \
    constinit continue decltype default delete do double dynamic_cast else enum explicit export \
    extern false float for friend goto if inline int long main mutable namespace new noexcept not \
    not_eq nullptr operator or or_eq private protected public register reinterpret_cast requires \
    restrict return short signed sizeof static static_assert static_cast struct switch template \
    this thread_local throw true try typedef typeid typename typeof typeof_unqual union unsigned \
    using virtual void volatile while xor xor_eq";

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A profile saved by `lpbus recommend`, or - for standard input
    file: PathBuf,
    /// Print the profile as a constant C array of this name
    #[arg(long, value_name = "NAME", value_parser = c_name, conflicts_with = "json")]
    c_array: Option<String>,
    /// Print a C function of this name, which loads the profile into Verilog of --style loadable
    #[arg(long, value_name = "NAME", value_parser = c_name, conflicts_with_all = ["json", "c_array"])]
    c_loader: Option<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> CommandResult {
    let profile = read_profile(&args.file)?;
    if let Some(name) = &args.c_loader {
        let text = loader(&profile, name).map_err(|cause| Failure::at("--c-loader", cause))?;
        return Ok(out.write_all(text.as_bytes())?);
    }
    match &args.c_array {
        Some(name) => print_c(&profile, name, out),
        None if args.json => print_json(out, &Overview::of(&profile)),
        None => print_tables(&profile, out),
    }
}

#[derive(serde::Serialize)]
struct Overview<'a> {
    checksum: u32,
    bits: u32,
    lanes: u32,
    permutations: Vec<&'a [u8]>,
    wiring: Option<Vec<u16>>,
}

impl<'a> Overview<'a> {
    fn of(profile: &'a Profile) -> Self {
        let lanes = 0..profile.lanes() as usize;
        Self {
            checksum: profile.checksum(),
            bits: profile.bits(),
            lanes: profile.lanes(),
            permutations: lanes.map(|lane| profile.table(lane, false)).collect(),
            wiring: profile.wiring().map(Iterator::collect),
        }
    }
}

/// The keys that a scheme must have to use the profile.
fn keys(profile: &Profile) -> String {
    let (bits, lanes) = (profile.bits(), profile.lanes());
    format!("bits={bits},lanes={lanes},profile={}", profile.checksum())
}

fn print_tables(profile: &Profile, out: &mut dyn Write) -> CommandResult {
    let size = profile.as_bytes().len();
    writeln!(out, "{size} bytes, for a scheme with {}", keys(profile))?;
    let overview = Overview::of(profile);
    if let Some(wiring) = overview.wiring {
        let title = "The wiring, for stored only: the bits of the mapped beat that each lane takes, lowest first";
        writeln!(out, "\n{title}")?;
        for (lane, sources) in wiring.chunks(profile.bits() as usize).enumerate() {
            let sources: Vec<_> = sources.iter().map(u16::to_string).collect();
            writeln!(out, "Lane {lane}: {}", sources.join(" "))?;
        }
    }
    for (lane, permutation) in overview.permutations.iter().enumerate() {
        writeln!(out, "\nLane {lane}: what each mapped value becomes, in hex")?;
        for (row, images) in permutation.chunks(16).enumerate() {
            let images: Vec<_> = images.iter().map(|image| format!("{image:02x}")).collect();
            writeln!(out, "{:02x}: {}", 16 * row, images.join(" "))?;
        }
    }
    Ok(())
}

fn print_c(profile: &Profile, name: &str, out: &mut dyn Write) -> CommandResult {
    let bytes = profile.as_bytes();
    writeln!(
        out,
        "/* An lpbus profile, for a scheme with {} */",
        keys(profile)
    )?;
    writeln!(
        out,
        "static const unsigned char {name}[{}] = {{",
        bytes.len()
    )?;
    for row in bytes.chunks(16) {
        let row: Vec<_> = row.iter().map(|byte| format!("{byte:#04x},")).collect();
        writeln!(out, "    {}", row.join(" "))?;
    }
    Ok(writeln!(out, "}};")?)
}

fn c_name(name: &str) -> Result<String, &'static str> {
    let is_allowed = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    if !name.starts_with(|first: char| first.is_ascii_alphabetic()) || !name.chars().all(is_allowed)
    {
        return Err("a C name is a letter, then letters, digits and underscores");
    }
    if KEYWORDS.split(' ').any(|keyword| keyword == name) {
        return Err("C or C++ reserves that name; try bus_profile");
    }
    Ok(name.into())
}
