//! The files that a comparison writes as its beats go by.

mod lifetime;
mod recording;
mod text_file;
mod waveform;

use super::accounts::Trials;
use super::intake::FileBeat;
use crate::error::{Cause, Result};
use recording::Recording;
use waveform::Waveform;

#[derive(Default)]
pub(super) struct Files {
    pub recording: Option<Recording>,
    pub waveform: Option<Waveform>,
}

impl Files {
    pub(super) fn any(&self) -> bool {
        self.recording.is_some() || self.waveform.is_some()
    }

    /// Refuses beats that a recording of transfers would lose.
    pub(super) fn check_takes_beats(&self) -> Result<()> {
        if self
            .recording
            .as_ref()
            .is_some_and(|recording| recording.has_transfers)
        {
            return Err(Cause::Argument(
                "a recording of transfers cannot hold beats that have no address",
            )
            .into());
        }
        Ok(())
    }

    /// Writes the beats of a batch. For a waveform, `trials` must have just run it.
    pub(super) fn write<'a>(
        &mut self,
        beats: impl Iterator<Item = FileBeat<'a>>,
        trials: &Trials,
    ) -> Result<()> {
        for (index, beat) in beats.enumerate() {
            if let Some(recording) = &mut self.recording {
                recording.beat(&beat);
            }
            if let Some(waveform) = &mut self.waveform {
                waveform.beat(&beat, index, trials)?;
            }
        }
        Ok(())
    }
}
