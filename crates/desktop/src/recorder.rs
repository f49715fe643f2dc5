//! Records a program's sound as a WAV file.

use crate::outputs;
use crate::replace::Draft;
use hotline_runtime::AudioSink;
use hotline_sound::{Change, Mixer, RATE, frames_in};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Virtual time could fill a disk in moments.
const LONGEST: Duration = Duration::from_secs(3600);
const HEADER_BYTES: u32 = 44;
const FRAME_BYTES: u16 = 4;

pub struct Recorder {
    path: PathBuf,
    /// Gone after a failure, so that a recording with a gap never takes the file's place.
    draft: Option<Draft>,
    mixer: Mixer,
    unwritten: Vec<u8>,
    /// Kept until it can be reported.
    failure: Option<io::Error>,
    is_full: bool,
}

impl Recorder {
    pub fn create(path: &Path) -> io::Result<Self> {
        let mut draft = Draft::new(path)?;
        draft.file.seek(SeekFrom::Start(HEADER_BYTES.into()))?;
        Ok(Self {
            path: path.into(),
            draft: Some(draft),
            mixer: Mixer::default(),
            unwritten: Vec::new(),
            failure: None,
            is_full: false,
        })
    }

    /// Does a step of the work, unless one has failed.
    fn attempt(&mut self, step: impl FnOnce(&mut Self, &mut Draft) -> io::Result<()>) {
        let Some(mut draft) = self.draft.take() else {
            return;
        };
        match step(self, &mut draft) {
            Ok(()) => self.draft = Some(draft),
            Err(why) => self.failure = Some(why),
        }
    }

    fn report_failure(&mut self) -> io::Result<()> {
        let Some(why) = self.failure.take() else {
            return Ok(());
        };
        Err(io::Error::other(format!(
            "Cannot write {}: {why}",
            self.path.display()
        )))
    }

    fn mix_until(&mut self, draft: &mut Draft, time: Duration) -> io::Result<()> {
        if time > LONGEST && !std::mem::replace(&mut self.is_full, true) {
            crate::tell(&format!(
                "{} holds only the first hour",
                self.path.display()
            ));
        }
        let end = frames_in(time.min(LONGEST));
        while self.mixer.position() < end {
            self.mixer.mix_until(
                end.min(self.mixer.position() + u64::from(RATE)),
                &mut self.unwritten,
            );
            if self.unwritten.len() >= 1 << 16 {
                self.write(draft)?;
            }
        }
        Ok(())
    }

    fn write(&mut self, draft: &mut Draft) -> io::Result<()> {
        draft
            .file
            .write_all(&self.unwritten)
            .map(|()| self.unwritten.clear())
    }

    /// The header follows the samples, so a file that has been published stays playable as it grows.
    fn complete(&mut self, draft: &mut Draft) -> io::Result<()> {
        self.write(draft)?;
        let length = draft.file.stream_position()?;
        draft.file.rewind()?;
        draft
            .file
            .write_all(&header((length as u32).saturating_sub(HEADER_BYTES)))?;
        draft.file.seek(SeekFrom::End(0))?;
        outputs::check_unread(&self.path)?;
        draft.publish()
    }
}

impl AudioSink for Recorder {
    fn hear(&mut self, at: Duration, change: Change) {
        self.attempt(|recorder, draft| recorder.mix_until(draft, at));
        self.mixer.apply(change);
    }

    fn save(&mut self, until: Duration) -> io::Result<()> {
        self.attempt(|recorder, draft| recorder.mix_until(draft, until));
        self.report_failure()
    }

    fn publish(&mut self) -> io::Result<()> {
        self.attempt(Self::complete);
        self.report_failure()
    }
}

fn header(data_bytes: u32) -> Vec<u8> {
    let plain_samples = 1_u16;
    let channels = 2_u16;
    let bits = 16_u16;
    let parts: [&[u8]; 12] = [
        b"RIFF",
        &(HEADER_BYTES - 8 + data_bytes).to_le_bytes(),
        b"WAVEfmt ",
        &16_u32.to_le_bytes(),
        &plain_samples.to_le_bytes(),
        &channels.to_le_bytes(),
        &RATE.to_le_bytes(),
        &(RATE * u32::from(FRAME_BYTES)).to_le_bytes(),
        &FRAME_BYTES.to_le_bytes(),
        &bits.to_le_bytes(),
        b"data",
        &data_bytes.to_le_bytes(),
    ];
    parts.concat()
}
