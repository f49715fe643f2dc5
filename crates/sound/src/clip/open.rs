//! Telling a sound file's format, and opening it as a clip.

use super::shared_file::SharedFile;
use super::{Clip, flac, mp3, wave};
use crate::error::BadFile;
use std::io::{Cursor, Read, Seek};

impl Clip {
    pub fn from_file(bytes: Vec<u8>) -> Result<Self, BadFile> {
        let length = bytes.len() as u64;
        let clip = Self::from_stream(Cursor::new(bytes))?;
        Ok(Self {
            bytes: length,
            ..clip
        })
    }

    /// Finds a file's format and length without decoding it. The sound is read as it plays.
    pub fn from_stream(stream: impl Read + Seek + Send + 'static) -> Result<Self, BadFile> {
        let mut file = SharedFile::new(stream)?;
        // Taggers put an ID3 tag in front of any kind of file.
        let tag_length = nanomp3::id3v2_len(&file.read_array::<10>()?);
        let file = file.part(tag_length as u64..file.len());
        match &file.clone().read_array()? {
            b"RIFF" | b"RIFX" | b"RF64" | b"riff" | b"FORM" => wave::open(file),
            b"fLaC" => flac::open(file),
            _ => mp3::open(file),
        }
    }
}
