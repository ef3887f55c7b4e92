//! The flags that several commands share, beside the options of the tools.

pub(super) mod output;
pub(super) mod scheme_help;
mod values;

use std::io::Write;
use std::path::{Path, PathBuf};

use super::CommandResult;
use super::files::{read_profile, save};
use crate::codec::Options;
use crate::scheme::Scheme;
use crate::tools::{Setup, with_profile};

/// One scheme, and the profile that it may name.
#[derive(clap::Args)]
pub(super) struct SchemeArgs {
    /// Such as optimal:bits=8,toggles=6
    scheme: String,
    /// The file of the scheme's profile; a checksum in the scheme must be this file's
    #[arg(long, value_name = "FILE")]
    profile: Option<PathBuf>,
}

impl SchemeArgs {
    pub(super) fn file(&self) -> Option<&Path> {
        self.profile.as_deref()
    }

    /// The scheme, and options whose profile is known to be its own.
    pub(super) fn load(&self) -> CommandResult<(Scheme, Options<'static>)> {
        let scheme = self.scheme.parse()?;
        let profile = self.profile.as_deref().map(read_profile).transpose()?;
        let scheme = with_profile(&scheme, profile.as_ref())?;
        Ok((scheme, profile.map(Options::from).unwrap_or_default()))
    }
}

/// Where source code goes.
#[derive(clap::Args)]
pub(super) struct SourceOutput {
    /// Write this file, whole or not at all [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl SourceOutput {
    /// Writes the text that `make` gives, which it makes from `inputs`.
    pub(super) fn write<'a>(
        &self,
        inputs: impl IntoIterator<Item = &'a Path>,
        out: &mut dyn Write,
        make: impl FnOnce() -> CommandResult<String>,
    ) -> CommandResult {
        let Some(path) = self
            .output
            .as_deref()
            .filter(|path| path.as_os_str() != "-")
        else {
            return Ok(out.write_all(make()?.as_bytes())?);
        };
        save::check(Some(path), inputs)?;
        save::save(path, make()?.as_bytes())
    }
}

/// What `compare` and `recommend` are told, with the profiles as files.
#[derive(clap::Args)]
pub(super) struct SetupArgs {
    /// A profile, for the scheme with its checksum, or else for each that it fits; may be repeated
    #[arg(long, value_name = "FILE")]
    profile: Vec<PathBuf>,
    #[command(flatten)]
    setup: Setup,
}

impl SetupArgs {
    pub(super) fn files(&self) -> impl Iterator<Item = &Path> {
        self.profile.iter().map(PathBuf::as_path)
    }

    pub(super) fn load(&self) -> CommandResult<Setup> {
        let profiles = self
            .files()
            .map(read_profile)
            .collect::<CommandResult<_>>()?;
        Ok(Setup {
            profiles,
            ..self.setup.clone()
        })
    }
}
