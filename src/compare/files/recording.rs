//! Writing the traffic of a comparison as text, for `lpbus compare` to replay.

use std::path::Path;

use super::output::Output;
use super::text_file::TextFile;
use crate::compare::intake::FileBeat;
use crate::compare::{AddressPer, Comparison, Direction, Transfer};
use crate::error::Result;

/// The most bytes of a transfer on one line, which keeps lines within what a reader takes.
const LINE_BYTES: usize = 4096;

pub(crate) struct Recording {
    pub(super) out: TextFile,
    width: usize,
    /// If not, it holds beats.
    pub has_transfers: bool,
    /// How many of those it holds.
    entries: u64,
}

impl Recording {
    pub(crate) fn open(path: &Path, of: &Comparison, has_transfers: bool) -> Result<Self> {
        let Comparison { width, bus, .. } = of;
        let mut out = TextFile::open(Output::Recording, path)?;
        out.print(format_args!(
            "lpbus-recording 3\nwidth {width}\nbus {bus:#}\n"
        ));
        if has_transfers {
            let order = of.bit_order.name();
            let per = of
                .address
                .as_ref()
                .map_or(AddressPer::default(), |it| it.per)
                .name();
            let timing = if of.schedule.has_rate() {
                "at-rate"
            } else {
                "as-given"
            };
            out.print(format_args!(
                "holds transfers\nbit-order {order}\naddress-per {per}\ntiming {timing}\n"
            ));
        } else {
            out.print(format_args!("holds beats\n"));
        }
        Ok(Self {
            out,
            width: *width as usize,
            has_transfers,
            entries: 0,
        })
    }

    pub(crate) fn phase(&mut self, name: &str) {
        self.text_line("phase", name);
    }

    /// Says that some traffic is missing.
    pub(crate) fn incomplete(&mut self, reasons: &[String]) {
        if reasons.is_empty() {
            self.text_line("incomplete", "");
        }
        for reason in reasons {
            self.text_line("incomplete", reason);
        }
    }

    fn text_line(&mut self, key: &str, text: &str) {
        self.out.print(format_args!("{key} "));
        // Writing to the buffer cannot fail.
        let _ = serde_json::to_writer(&mut self.out, text);
        self.out.byte(b'\n');
    }

    /// Writes a beat, if this recording is of beats.
    pub(crate) fn beat(&mut self, beat: &FileBeat) {
        if self.has_transfers {
            return;
        }
        let direction = if beat.is_read { 'r' } else { 'w' };
        self.out
            .print(format_args!("{direction} {} ", beat.picoseconds));
        self.out.digits(beat.data, self.width, 4);
        self.out.byte(b' ');
        self.out
            .digits(&beat.used.to_le_bytes(), beat.data.len(), 4);
        self.out.byte(b'\n');
        self.entries += 1;
    }

    /// Writes a transfer, if this recording is of transfers. A long one starts with `part` lines,
    /// so that in a file that is cut short, only whole transfers have their last line.
    pub(crate) fn transfer(&mut self, transfer: &Transfer) {
        if !self.has_transfers {
            return;
        }
        let Transfer {
            picoseconds,
            beat_picoseconds,
            address,
            data,
            ..
        } = *transfer;
        let direction = if transfer.direction == Direction::Read {
            'r'
        } else {
            'w'
        };
        let streaming_width = usize::from(transfer.streams()) * transfer.streaming_width;
        let mut enables = transfer.byte_enables.iter().cycle();
        let mut lines = data.chunks(LINE_BYTES);
        while let Some(bytes) = lines.next() {
            match lines.len() {
                0 => self.out.print(format_args!(
                    "{direction} {picoseconds} {beat_picoseconds} {address:x} {streaming_width} "
                )),
                _ => self.out.print(format_args!("part ")),
            }
            for &byte in bytes {
                match enables.next() {
                    Some(0) => self.out.print(format_args!("--")),
                    _ => self.out.digits(&[byte], 8, 4),
                }
            }
            self.out.byte(b'\n');
        }
        self.entries += 1;
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        self.out.print(format_args!("end {}\n", self.entries));
        self.out.close()
    }
}
