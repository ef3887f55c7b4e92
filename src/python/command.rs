//! The tools as functions, and the command as a program.

use std::ffi::{CString, OsString};
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use pyo3::prelude::*;

use super::buffer::Buffer;
use super::exceptions::{Error, Remark, UsageError};
use super::keywords::{self, Keywords};
use crate::cli::commands::{compare, design, image, recommend};
use crate::cli::{Answer, Failure, run_as_process};
use crate::tools::{self, Source};

/// Between two looks for signals, each of which may have to wait for another thread.
const PAUSE: Duration = Duration::from_millis(100);

/// From here, through two functions of the package, to its user.
const STACK_LEVEL: i32 = 3;

/// Runs the command as this process, and returns its exit status.
#[pyfunction]
pub(super) fn main(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| run_as_process(["lpbus".into()].into_iter().chain(arguments)))
}

#[pyfunction(name = "design")]
pub(super) fn design_json(keywords: Keywords) -> PyResult<String> {
    Ok(keywords::read::<design::Args>(keywords, [])?.json()?)
}

/// `data` stands for the file at `path`, if it is given.
#[pyfunction(name = "compare")]
pub(super) fn compare_json(
    py: Python,
    path: OsString,
    data: Option<Buffer>,
    keywords: Keywords,
) -> PyResult<String> {
    let args: compare::Args = keywords::read(keywords, [path])?;
    answer(py, data, |open| args.answer(open))
}

#[pyfunction(name = "recommend")]
pub(super) fn recommend_json(
    py: Python,
    path: OsString,
    data: Option<Buffer>,
    keywords: Keywords,
) -> PyResult<String> {
    let args: recommend::Args = keywords::read(keywords, [path])?;
    answer(py, data, |open| args.answer(open))
}

#[pyfunction(name = "image")]
pub(super) fn image_json(
    py: Python,
    scheme: OsString,
    path: OsString,
    data: Option<Buffer>,
    keywords: Keywords,
) -> PyResult<String> {
    let args: image::Args = keywords::read(keywords, [scheme, path])?;
    let report = detached(py, data, |open| args.convert(open))?;
    warn(py, &report.source.remarks)?;
    Ok(serde_json::to_string(&report).map_err(io::Error::from)?)
}

type Open<'a> = &'a mut dyn FnMut(&Path) -> tools::Result<Source>;

fn answer(
    py: Python,
    data: Option<Buffer>,
    work: impl FnOnce(Open) -> Result<Answer, Failure> + Send,
) -> PyResult<String> {
    let answer = detached(py, data, work)?;
    warn(py, answer.remarks.iter().chain(&answer.report.warnings))?;
    Ok(answer.json)
}

/// Lets other threads run during the `work`.
fn detached<T: Send>(
    py: Python,
    mut data: Option<Buffer>,
    work: impl FnOnce(Open) -> Result<T, Failure> + Send,
) -> PyResult<T> {
    let raised = Arc::new(OnceLock::new());
    let answer = py.detach(|| {
        work(&mut |path| {
            let Source { name, reader } = match data.take() {
                Some(data) => Source::new("data", Cursor::new(data)),
                None => Source::file(path)?,
            };
            let (raised, last_look) = (Arc::clone(&raised), Instant::now());
            Ok(Source::new(
                &name,
                Interruptible {
                    reader,
                    raised,
                    last_look,
                },
            ))
        })
    });
    if let Some(raised) = raised.get() {
        return Err(raised.clone_ref(py));
    }
    Ok(answer?)
}

fn warn<'a>(py: Python, remarks: impl IntoIterator<Item = &'a String>) -> PyResult<()> {
    for remark in remarks {
        let remark = CString::new(remark.trim_start_matches("warning: "))?;
        PyErr::warn(py, &py.get_type::<Remark>(), &remark, STACK_LEVEL)?;
    }
    Ok(())
}

/// A reader that stops when a signal's handler raises something, such as KeyboardInterrupt.
struct Interruptible {
    reader: Box<dyn Read>,
    raised: Arc<OnceLock<PyErr>>,
    last_look: Instant,
}

impl Read for Interruptible {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.last_look.elapsed() >= PAUSE {
            self.last_look = Instant::now();
            if let Err(raised) = Python::attach(|py| py.check_signals()) {
                self.raised.get_or_init(|| raised);
                return Err(io::Error::other("interrupted"));
            }
        }
        self.reader.read(buffer)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Input(message) => Error::new_err(message),
            Failure::Usage(message) => UsageError::new_err(message),
            Failure::ClosedPipe => io::Error::from(io::ErrorKind::BrokenPipe).into(),
        }
    }
}
