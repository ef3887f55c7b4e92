//! Starting and finishing the files.

use std::path::Path;

use super::recording::Recording;
use super::waveform::Waveform;
use crate::compare::Comparison;
use crate::error::{Cause, Result};

impl Comparison {
    /// Records the beats and phases in a file that `lpbus compare` replays to the same counts.
    /// Beats that have no direction are recorded as writes. Call it before the first beat or phase.
    pub fn write_recording(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.check_can_record()?;
        self.pending.keep_times()?;
        self.files.recording = Some(Recording::of_beats(path.as_ref(), self.width)?);
        Ok(())
    }

    /// As [`Comparison::write_recording`], in version 2. That keeps the transfers with their
    /// addresses, so it replays on a bus of any width. Until it is finished, the comparison takes
    /// only transfers.
    pub fn write_transfer_recording(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.check_can_record()?;
        let per = self
            .address
            .as_ref()
            .map(|lines| lines.per)
            .unwrap_or_default();
        self.files.recording = Some(Recording::of_transfers(
            path.as_ref(),
            self.width,
            self.bit_order,
            per,
        )?);
        Ok(())
    }

    fn check_can_record(&self) -> Result<()> {
        self.check_unstarted()?;
        if self.files.recording.is_some() || self.phase > 0 {
            return Err(Cause::Argument("a recording starts once, before the first phase").into());
        }
        Ok(())
    }

    /// Writes every scheme's wires to a VCD file. A beat whose time is not after the one before it
    /// is drawn 1 ps after that one. Call it after the last scheme and before the first beat.
    pub fn write_vcd(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.check_unstarted()?;
        if self.files.waveform.is_some() {
            return Err(Cause::Argument("a comparison writes one VCD").into());
        }
        self.pending.keep_times()?;
        self.files.waveform = Some(Waveform::create(
            path.as_ref(),
            self.width,
            self.bus.rate(),
            &self.trials,
        )?);
        Ok(())
    }

    /// Completes and closes the files, and gives the first failure to write one. It also ends any
    /// other threads. Later beats are only counted, on the caller's thread. Dropping a comparison does
    /// this too, but cannot report a failure.
    pub fn finish(&mut self) -> Result<()> {
        let flushed = if self.files.any() {
            self.flush()
        } else {
            Ok(())
        };
        let flushed = flushed.and(self.try_set_threads(1));
        let files = std::mem::take(&mut self.files);
        let recorded = files.recording.map_or(Ok(()), Recording::finish);
        let dumped = files
            .waveform
            .map_or(Ok(()), |waveform| waveform.finish(&self.trials));
        flushed.and(recorded).and(dumped)
    }
}

impl Drop for Comparison {
    fn drop(&mut self) {
        let _ = self.finish();
    }
}
