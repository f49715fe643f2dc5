//! Records a program's sound as a WAV file.

use crate::outputs;
use crate::replace::Draft;
use crate::standard_io::tell;
use hotline_runtime::AudioSink;
use hotline_sound::{Change, Mixer, RATE, frames_in};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// A recording is cut at this length, since virtual time could fill a disk in moments.
const MAX_LENGTH: Duration = Duration::from_secs(3600);
const HEADER_BYTES: u32 = 44;
const FRAME_BYTES: u16 = 4;
/// Samples are written once this many bytes of them are waiting.
const BATCH_BYTES: usize = 1 << 16;

/// An audio sink that mixes the sound into a WAV file.
pub struct Recorder {
    path: PathBuf,
    /// This is `None` after a failure, so that a recording with a gap never takes the file's place.
    draft: Option<Draft>,
    mixer: Mixer,
    unwritten: Vec<u8>,
    /// A failure is kept here until it can be reported.
    failure: Option<io::Error>,
    /// Whether the recording has been cut, and the user told so.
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
        let path = self.path.display();
        Err(io::Error::other(format!("Cannot write {path}: {why}")))
    }

    fn mix_until(&mut self, draft: &mut Draft, time: Duration) -> io::Result<()> {
        if time > MAX_LENGTH && !self.is_full {
            self.is_full = true;
            let path = self.path.display();
            tell(&format!("{path} holds only the first hour"));
        }
        let end = frames_in(time.min(MAX_LENGTH));
        while self.mixer.position() < end {
            let one_second_on = self.mixer.position() + u64::from(RATE);
            let until = end.min(one_second_on);
            self.mixer.mix_until(until, &mut self.unwritten);
            if self.unwritten.len() >= BATCH_BYTES {
                self.write(draft)?;
            }
        }
        Ok(())
    }

    fn write(&mut self, draft: &mut Draft) -> io::Result<()> {
        draft.file.write_all(&self.unwritten)?;
        self.unwritten.clear();
        Ok(())
    }

    /// Writes the samples, then the header, and publishes the file. In that order, a file that has
    /// been published stays playable as it grows.
    fn complete(&mut self, draft: &mut Draft) -> io::Result<()> {
        self.write(draft)?;
        let length = draft.file.stream_position()?;
        draft.file.rewind()?;
        let data_bytes = (length as u32).saturating_sub(HEADER_BYTES);
        draft.file.write_all(&header(data_bytes))?;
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
    let pcm_format = 1_u16;
    let channels = 2_u16;
    let bits = 16_u16;
    let parts: [&[u8]; 12] = [
        b"RIFF",
        &(HEADER_BYTES - 8 + data_bytes).to_le_bytes(),
        b"WAVEfmt ",
        &16_u32.to_le_bytes(),
        &pcm_format.to_le_bytes(),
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
