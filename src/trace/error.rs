//! Why a trace could not be read, and where.

use std::{fmt, io};

/// What every reader returns.
pub type TraceResult<T> = std::result::Result<T, TraceError>;

/// A position in a trace, after decompression.
#[derive(Clone, Copy, Debug)]
pub enum Place {
    Line(u64),
    Byte(u64),
    /// In the waveform's own unit.
    Time(u64),
}

/// A cause and what to do about it. The caller knows the file's name, and adds it.
#[derive(Debug)]
pub struct TraceError {
    place: Option<Place>,
    message: String,
}

impl TraceError {
    /// An error with no place yet.
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            place: None,
            message: message.into(),
        }
    }

    /// Adds a place, unless one is known already.
    pub fn at(mut self, place: Place) -> Self {
        self.place.get_or_insert(place);
        self
    }

    /// Appends to the message.
    pub fn with_advice(mut self, advice: &str) -> Self {
        self.message += advice;
        self
    }

    /// [`Self::at`] a line, counted from 1.
    pub fn at_line(self, line: u64) -> Self {
        self.at(Place::Line(line))
    }

    /// The whole message, for a trace called `file`.
    pub fn in_file(&self, file: &str) -> String {
        let separator = if self.place.is_some() { "," } else { ":" };
        format!("{file}{separator} {self}")
    }
}

impl fmt::Display for TraceError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.place {
            Some(Place::Line(line)) => write!(f, "line {line}: ")?,
            Some(Place::Byte(byte)) => write!(f, "byte {byte}: ")?,
            Some(Place::Time(time)) => write!(f, "time {time}: ")?,
            None => {}
        }
        f.write_str(&self.message)
    }
}

impl From<&str> for TraceError {
    fn from(message: &str) -> Self {
        Self::new(message)
    }
}

impl From<String> for TraceError {
    fn from(message: String) -> Self {
        Self::new(message)
    }
}

impl From<io::Error> for TraceError {
    fn from(error: io::Error) -> Self {
        Self::new(error.to_string())
    }
}

impl From<crate::Error> for TraceError {
    fn from(error: crate::Error) -> Self {
        Self::new(error.to_string())
    }
}

/// Returns a [`TraceError`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::trace::error::TraceError::new(format!($($message)*)))
    };
}
pub(super) use refuse;

/// Text from a trace, with no control character that a terminal would obey.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// Text from a trace, short enough for a message.
pub fn quoted(text: impl AsRef<[u8]>) -> String {
    const MOST: usize = 100;
    let text = text.as_ref();
    let start = String::from_utf8_lossy(&text[..text.len().min(MOST)]);
    let more = if text.len() > MOST { "..." } else { "" };
    format!("`{}{more}`", printable(&start.replace('\t', " ")))
}

/// "1 byte" or "2 bytes".
pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A name from a trace, as it must be typed in a shell.
pub fn as_argument(name: &str) -> String {
    let name = printable(name);
    shlex::try_quote(&name).unwrap_or_default().into_owned()
}

/// The error for a line that is not written as `example` is.
pub fn unlike(line: &[u8], example: &str) -> TraceError {
    let advice = "correct it, or check that it was not cut short";
    format!("{} is not like `{example}`; {advice}", quoted(line)).into()
}

/// The error for a binary file that cannot be read. `cause` may quote it.
pub fn damaged(what: &str, cause: impl fmt::Display, advice: &str) -> TraceError {
    let cause = cause.to_string();
    let cause = printable(cause.lines().next().unwrap_or_default());
    format!("{what} is damaged or cut short ({cause:.200}); {advice}").into()
}
