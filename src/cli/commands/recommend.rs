//! `lpbus recommend`: the scheme that uses the least energy on some traces, within limits.

use std::io::Write;
use std::path::{Path, PathBuf};

use crate::cli::args::SetupArgs;
use crate::cli::args::output::{Answer, OutputArgs, doubts, json};
use crate::cli::files::{self, save};
use crate::cli::{CommandResult, Failure};
use crate::tools::{self, Limits, Source};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Traces of one bus, gzipped or not, or - for standard input; one scheme is chosen for all
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    limits: Limits,
    /// Keep all of this scheme, and the wiring of its --profile, and only train new tables for it
    #[arg(long, value_name = "SCHEME", conflicts_with = "Limits")]
    retrain: Option<String>,
    /// Save the best scheme's profile, if it has one
    #[arg(long, value_name = "FILE")]
    save_profile: Option<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    setup: SetupArgs,
}

pub(crate) fn run(args: &Args, out: &mut dyn Write) -> CommandResult {
    args.output.print(&args.answer(files::open_trace)?, out)
}

impl Args {
    /// Searches the traces that `open` gives, and saves any profile and page.
    pub(crate) fn answer(
        &self,
        open: impl FnMut(&Path) -> tools::Result<Source>,
    ) -> CommandResult<Answer> {
        let traces = || self.files.iter().map(PathBuf::as_path);
        if traces().filter(|&file| file == Path::new("-")).count() > 1 {
            return Err(Failure::Usage(
                "standard input can be only one of the traces".into(),
            ));
        }
        let (inputs, profile_file) = (
            || self.setup.files().chain(traces()),
            self.save_profile.as_deref(),
        );
        save::check(profile_file, inputs())?;
        self.output.check_page(inputs().chain(profile_file))?;

        let (sources, setup) = (traces().map(open), self.setup.load()?);
        let mut found = match &self.retrain {
            Some(scheme) => tools::retrain(sources, &setup, scheme)?,
            None => tools::recommend(sources, &setup, self.limits)?,
        };
        let mut remarks = doubts(found.sources());
        match (found.profile(), profile_file) {
            (Some(profile), Some(path)) => save::save(path, profile.as_bytes())?,
            (Some(_), None) => remarks.push(
                "the best scheme needs its profile; add --save-profile FILE to keep it".into(),
            ),
            (None, Some(_)) => {
                remarks.push("the best scheme needs no profile, so none was saved".into())
            }
            (None, None) => {}
        }
        found.profile_file = self.save_profile.clone();
        self.output.save_page(|| found.page())?;
        Ok(Answer {
            json: json(&found)?,
            text: match self.output.verbose {
                true => found.to_string(),
                false => found.brief().to_string(),
            },
            report: found.report().clone(),
            source: found.sources().map(ToString::to_string).collect(),
            remarks,
        })
    }
}
