//! Tells a saved report, which `compare` shows again, from a trace.

use std::io::Read;

use super::detect::is_report;
use super::{Input, TraceResult, refuse, text};

/// The most JSON that is read. A million windows of ten schemes fit.
const MAX_MIB: u64 = 256;

pub enum FileContents {
    /// JSON, in UTF-8.
    Report(Vec<u8>),
    /// All of the stream, still to be read.
    Trace(Box<dyn Read>),
}

impl FileContents {
    pub fn of(reader: Box<dyn Read>) -> TraceResult<Self> {
        let input = Input::new(reader)?;
        if !is_report(&text::decode_all(input.head())) {
            return Ok(Self::Trace(Box::new(input)));
        }
        let mut json = Vec::new();
        let most = MAX_MIB << 20;
        text::decode(input).take(most + 1).read_to_end(&mut json)?;
        if json.len() as u64 > most {
            refuse!("a saved report may have at most {MAX_MIB} MiB; save it with longer windows");
        }
        Ok(Self::Report(json))
    }
}
