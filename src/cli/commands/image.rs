//! `lpbus image`.

use std::io::Write;
use std::path::{Path, PathBuf};

use crate::cli::args::SchemeArgs;
use crate::cli::files::{self, save};
use crate::cli::{CommandResult, tell};
use crate::tools::{self, ImageOptions, ImageReport, Source};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    scheme: SchemeArgs,
    /// Binary, Intel HEX, S-records, $readmemh, COE, MIF, ELF or tensors; - is standard input
    input: PathBuf,
    /// The file to write: .hex is Intel HEX, .srec S-records, .mem for $readmemh, and .bin binary
    #[arg(long, short, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    options: ImageOptions,
}

impl Args {
    pub(crate) fn convert(
        &self,
        open: impl FnOnce(&Path) -> tools::Result<Source>,
    ) -> CommandResult<ImageReport> {
        let (scheme, options) = self.scheme.load()?;
        save::check_place(
            &self.output,
            self.scheme.file().into_iter().chain([&*self.input]),
        )?;
        let source = save::check_not_piped(&self.output, open(&self.input)?)?;
        Ok((self.options).run(&scheme, options.profile.as_ref(), source, &self.output)?)
    }
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> CommandResult {
    let report = args.convert(files::open_trace)?;
    for remark in &report.source.remarks {
        tell(format_args!("warning: {remark}"));
    }
    Ok(write!(out, "{report}")?)
}
