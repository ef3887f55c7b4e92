//! The account of how a trace was read.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use super::{TraceError, count, printable};
use crate::compare::wrap;

/// How a trace was read: the `source` of a report. It prints as a paragraph.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Description {
    /// Its name.
    pub file: String,
    /// The name of its format.
    pub format: String,
    /// The data bus, in a waveform or a table.
    pub signal: Option<String>,
    /// The clocks at which that was sampled.
    pub clocks: Vec<String>,
    /// Phrases that state every choice that was made.
    pub notes: Vec<String>,
    /// Cycles that were no beat, as a valid signal was off.
    pub not_valid_cycles: u64,
    /// Cycles that were no beat, as the bus held x or z.
    pub unknown_cycles: u64,
    /// What may be a misreading, but need not be.
    pub warnings: Vec<String>,
    /// The same, each with the file's name.
    #[serde(skip)]
    pub(crate) remarks: Vec<String>,
    /// If it is a memory's contents, and not what crossed a bus: the flags with which `lpbus image` reads it.
    #[serde(skip)]
    pub(crate) image_flags: Option<String>,
    /// Whether the bytes of each beat were turned round.
    #[serde(skip)]
    pub(crate) is_big_endian: bool,
    /// Every toggle of the data wires in a waveform or a table, between beats too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub captured_toggles: Option<u64>,
}

impl Description {
    pub(super) fn note_titles(&mut self, lines: usize) {
        let note = format!("{} skipped", count(lines as u64, "title line"));
        self.notes.extend((lines > 0).then_some(note));
    }

    pub(crate) fn warn(&mut self, warning: impl Into<TraceError>) {
        let warning = warning.into();
        self.warnings.push(warning.to_string());
        self.remarks.push(warning.in_file(&self.file));
    }
}

impl Display for Description {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut phrases = Vec::new();
        phrases.extend(self.signal.iter().map(|name| format!("signal {name}")));
        phrases.extend(self.clocks.iter().map(|name| format!("clock {name}")));
        phrases.extend(self.notes.iter().cloned());
        let mut text = format!("Read {} as {}", self.file, self.format);
        if !phrases.is_empty() {
            text += &format!(": {}", phrases.join("; "));
        }
        if self.not_valid_cycles + self.unknown_cycles > 0 {
            text += &format!(
                ". Cycles skipped: {} not valid, {} with x, z or no value",
                self.not_valid_cycles, self.unknown_cycles
            );
        }
        wrap(out, &printable(&(text + ".")))
    }
}
