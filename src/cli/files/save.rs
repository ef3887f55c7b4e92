//! Writing a file whole or not at all, and never over an input or a trace.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use super::inputs;
use crate::cli::{CommandResult, Failure};
use crate::compare::write_whole;
use crate::generate::LICENCE;
use crate::tools::Source;
use crate::trace;

const IN_USE: &str = "this command uses that file for something else; name another";

/// How much of an old file is looked at.
const HEAD: u64 = 1 << 16;

/// How the files start that the command saves, in lower case: pages, and profiles. Source code
/// is known by its licence.
const OWN_MARKS: [&[u8]; 3] = [b"<!doctype html", b"<html", b"lpbp"];

/// Refuses, before any long work, a path that cannot be saved, or whose saving would destroy a
/// trace or one of `others`. Among those, `-` is standard input.
pub(in crate::cli) fn check<'a>(
    path: Option<&Path>,
    others: impl IntoIterator<Item = &'a Path>,
) -> CommandResult {
    let Some(path) = path else {
        return Ok(());
    };
    check_place(path, others)?;
    check_content(path)
}

/// The same for an image, which may well replace an older one.
pub(in crate::cli) fn check_place<'a>(
    path: &Path,
    others: impl IntoIterator<Item = &'a Path>,
) -> CommandResult {
    let refuse = |cause| Err(Failure::at(path.display(), cause));
    if path == Path::new("-") || inputs::is_standard_output(path) {
        return refuse("standard output is taken by the report; name a file");
    }
    if path.is_dir() {
        return refuse("this is a directory; name a file in it");
    }
    if !directory(path).is_dir() {
        return refuse("its directory does not exist");
    }
    let (place, file) = (location(path), inputs::identity(path));
    let is_same = |other| {
        (place.is_some() && location(other) == place)
            || (file.is_some() && inputs::identity(other) == file)
    };
    if others.into_iter().any(is_same) {
        return refuse(IN_USE);
    }
    Ok(())
}

/// Refuses `path` if `source` is a pipe that seems to be fed from it.
pub(in crate::cli) fn check_not_piped(path: &Path, mut source: Source) -> CommandResult<Source> {
    let start = head(&mut source.reader).map_err(|error| Failure::at(&source.name, error))?;
    unpiped_head(path)?;
    Ok(Source::new(
        &source.name,
        Cursor::new(start).chain(source.reader),
    ))
}

/// Whatever happens, `path` then holds either all of `bytes` or what it held before.
pub(in crate::cli) fn save(path: &Path, bytes: &[u8]) -> CommandResult {
    // By now the pipes have been read, and the file may have come into being.
    check_content(path)?;
    write_whole(path, bytes).map_err(|error| Failure::at(path.display(), error))
}

fn head(reader: impl Read) -> io::Result<Vec<u8>> {
    let mut head = Vec::new();
    reader.take(HEAD).read_to_end(&mut head).map(|_| head)
}

/// The start of the file at `path`, unless that is what came through a pipe.
fn unpiped_head(path: &Path) -> CommandResult<Vec<u8>> {
    let read = path.is_file().then(|| File::open(path).and_then(head));
    match read.unwrap_or(Ok(Vec::new())) {
        Ok(head) if inputs::was_piped(&head) => Err(Failure::at(path.display(), IN_USE)),
        read => read.map_err(|error| Failure::at(path.display(), error)),
    }
}

fn check_content(path: &Path) -> CommandResult {
    let head = unpiped_head(path)?;
    let start = head.trim_ascii_start().to_ascii_lowercase();
    let is_own = OWN_MARKS.iter().any(|mark| start.starts_with(mark))
        || memchr::memmem::find(&head, LICENCE.as_bytes()).is_some();
    if !is_own && trace::is_plainly_a_trace(&head, &path.to_string_lossy()) {
        let cause = "it seems to hold a trace, so it is not replaced; name another file, or remove it first";
        return Err(Failure::at(path.display(), cause));
    }
    Ok(())
}

fn directory(path: &Path) -> &Path {
    let parent = path.parent().filter(|parent| *parent != Path::new(""));
    parent.unwrap_or(Path::new("."))
}

/// Where a file is, or would be, once links are followed.
fn location(path: &Path) -> Option<PathBuf> {
    let to_be = || Some(directory(path).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(to_be)
}
