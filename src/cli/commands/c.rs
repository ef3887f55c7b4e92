//! `lpbus c`.

use std::io::Write;

use crate::cli::CommandResult;
use crate::cli::args::{SchemeArgs, SourceOutput};
use crate::tools::{self, HeaderOptions};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    scheme: SchemeArgs,
    #[command(flatten)]
    output: SourceOutput,
    #[command(flatten)]
    options: HeaderOptions,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> CommandResult {
    let (scheme, options) = args.scheme.load()?;
    let header = || {
        Ok(tools::header(
            &scheme,
            options.profile.as_ref(),
            &args.options,
        )?)
    };
    args.output.write(args.scheme.file(), out, header)
}
