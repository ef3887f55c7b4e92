//! Filling the options of a tool from keywords. They are declared once, as flags, so that every flag
//! is a keyword and is checked in the same way.

use std::error::Error;
use std::ffi::OsString;

use clap::error::ContextKind;
use pyo3::prelude::*;

use super::exceptions::UsageError;

/// Each name, with its value unless it is a switch.
pub(super) type Keywords = Vec<(String, Option<OsString>)>;

pub(super) fn read<T: clap::Args>(
    keywords: Keywords,
    operands: impl IntoIterator<Item = OsString>,
) -> PyResult<T> {
    let flags = keywords.into_iter().map(|(name, value)| {
        let mut flag = OsString::from(format!("--{}", name.replace('_', "-")));
        flag.extend(value.into_iter().flat_map(|value| ["=".into(), value]));
        flag
    });
    let options = clap::Command::new("lpbus")
        .no_binary_name(true)
        .disable_help_flag(true);
    let matches =
        T::augment_args(options).try_get_matches_from(flags.chain(["--".into()]).chain(operands));
    (matches.and_then(|matches| T::from_arg_matches(&matches))).map_err(|error| refusal(&error))
}

fn refusal(error: &clap::Error) -> PyErr {
    let part = |kind, before| match error.get(kind).map(ToString::to_string) {
        Some(text) if !text.is_empty() => format!("{before}{text}"),
        _ => String::new(),
    };
    let cause = (error.source()).map_or_else(|| error.kind().to_string(), ToString::to_string);
    UsageError::new_err(format!(
        "{}: {cause}{}{}{}",
        part(ContextKind::InvalidArg, ""),
        part(ContextKind::PriorArg, "; here that is "),
        part(ContextKind::ValidValue, "; it takes "),
        part(ContextKind::SuggestedArg, "; try "),
    ))
}
