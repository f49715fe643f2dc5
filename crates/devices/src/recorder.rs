//! Records a program's sound as a WAV file.

use hotline_runtime::Listener;
use hotline_sound::{Change, Mixer, RATE, frames_in};
use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Virtual time could fill a disk in moments.
const LONGEST: Duration = Duration::from_secs(3600);
const HEADER_BYTES: u32 = 44;
const FRAME_BYTES: u16 = 4;

pub struct Recorder {
    path: PathBuf,
    file: File,
    mixer: Mixer,
    unwritten: Vec<u8>,
    /// Kept until it can be reported.
    failure: Option<io::Error>,
    is_full: bool,
}

impl Recorder {
    pub fn create(path: &Path) -> io::Result<Self> {
        // What the file holds stays until there is something to put in its place.
        let mut file = File::options().write(true).create(true).truncate(false).open(path)?;
        file.seek(SeekFrom::Start(HEADER_BYTES.into()))?;
        let (path, mixer) = (path.into(), Mixer::default());
        Ok(Self { path, file, mixer, unwritten: Vec::new(), failure: None, is_full: false })
    }

    fn mix_until(&mut self, time: Duration) -> io::Result<()> {
        if time > LONGEST && !std::mem::replace(&mut self.is_full, true) {
            crate::tell(&format!("{} holds only the first hour", self.path.display()));
        }
        let end = frames_in(time.min(LONGEST));
        while self.mixer.position() < end {
            self.mixer.mix_until(end.min(self.mixer.position() + u64::from(RATE)), &mut self.unwritten);
            if self.unwritten.len() >= 1 << 16 {
                self.write()?;
            }
        }
        Ok(())
    }

    fn write(&mut self) -> io::Result<()> {
        self.file.write_all(&self.unwritten).map(|()| self.unwritten.clear())
    }

    fn complete(&mut self, until: Duration) -> io::Result<()> {
        self.mix_until(until)?;
        self.write()?;
        let length = self.file.stream_position()?;
        self.file.set_len(length)?;
        self.file.rewind()?;
        self.file.write_all(&header(length as u32 - HEADER_BYTES))?;
        self.file.seek(SeekFrom::End(0)).map(drop)
    }
}

impl Listener for Recorder {
    fn hear(&mut self, at: Duration, change: Change) {
        if self.failure.is_none() {
            self.failure = self.mix_until(at).err();
            self.mixer.apply(change);
        }
    }

    fn save(&mut self, until: Duration) -> io::Result<()> {
        let outcome = self.failure.take().map_or_else(|| self.complete(until), Err);
        outcome.map_err(|why| io::Error::other(format!("Cannot write {}: {why}", self.path.display())))
    }
}

fn header(data_bytes: u32) -> Vec<u8> {
    let (plain_samples, channels, bits) = (1_u16, 2_u16, 16_u16);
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
