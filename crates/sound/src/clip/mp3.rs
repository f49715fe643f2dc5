//! MP3 files. The board plays those of free format, which Symphonia refuses, so nanomp3 decodes all
//! MP3 files.

use super::shared_file::SharedFile;
use super::{Clip, frames_of};
use crate::error::{BadFile, DAMAGED};
use crate::units::Frame;
use nanomp3::{Channels, DecodeError, Decoder, MAX_SAMPLES_PER_FRAME, VbrTag};
use std::io::Read;
use std::ops::ControlFlow;

/// The number of bytes to read ahead, since the decoder recognises a frame by the frames that
/// follow it.
const LOOK_AHEAD: usize = 32 << 10;

pub fn open(file: SharedFile) -> Result<Clip, BadFile> {
    let mut first = None;
    let mut end = 0;
    let mut count = 0;
    nanomp3::for_each_frame_reader(file.clone(), |frame| {
        // An encoder may put a VBR tag in a first frame that holds no sound.
        if first.is_some() || VbrTag::parse(frame.data).is_none() {
            first.get_or_insert(FirstFrame {
                offset: frame.offset as u64,
                rate: frame.sample_rate,
                length: frame.samples,
                free_format_bytes: (frame.bitrate_kbps == 0)
                    .then(|| frame.data.len() as u64 - padding(frame.data)),
            });
            end = (frame.offset + frame.data.len()) as u64;
            count += frame.samples as u64;
        }
        ControlFlow::Continue(())
    })?;
    let first = first.ok_or(DAMAGED)?;
    // The scan finds a frame of free format only if two more follow it, so it has missed the last
    // two.
    while let Some(bytes) = first.free_format_bytes
        && let Ok(header @ [0xFF, 0xE0..=0xFF, _]) = file.part(end..file.len()).read_array()
        && end + bytes + padding(&header) <= file.len()
    {
        end += bytes + padding(&header);
        count += first.length as u64;
    }
    let frames = file.part(first.offset..end);
    Ok(Clip::new(first.rate.into(), count, move || {
        let decoder = Box::new(Decoder::new());
        let mp3 = Mp3 {
            file: frames.clone(),
            unread: Vec::new(),
            decoder,
            length: first.length,
        };
        Box::new(mp3.flatten())
    }))
}

/// What the first frame of sound tells about the whole file.
struct FirstFrame {
    offset: u64,
    rate: u32,
    /// The frame's length, in samples of one channel.
    length: usize,
    /// The size of every frame without its padding, if the headers give no bit rate.
    free_format_bytes: Option<u64>,
}

/// The number of bytes, 0 or 1, that are added to a frame to keep the bit rate exact.
fn padding(header: &[u8]) -> u64 {
    (header[2] >> 1 & 1).into()
}

struct Mp3 {
    file: SharedFile,
    unread: Vec<u8>,
    decoder: Box<Decoder>,
    /// The length of an MP3 frame, in samples of one channel.
    length: usize,
}

/// Gives the sound of each MP3 frame.
impl Iterator for Mp3 {
    type Item = Vec<Frame>;

    fn next(&mut self) -> Option<Vec<Frame>> {
        if self.unread.len() < LOOK_AHEAD {
            let mut ahead = self.file.by_ref().take(LOOK_AHEAD as u64);
            ahead.read_to_end(&mut self.unread).ok()?;
        }
        let mut samples = [0.0; MAX_SAMPLES_PER_FRAME];
        let (used, outcome) = self.decoder.decode(&self.unread, &mut samples);
        if used == 0 {
            return None;
        }
        self.unread.drain(..used);
        Some(match outcome {
            Ok(frame) => {
                let channels = if frame.channels == Channels::Mono {
                    1
                } else {
                    2
                };
                frames_of(&samples[..frame.samples_produced * channels], channels)
            }
            Err(DecodeError::NoFrame) => Vec::new(),
            // Silence in place of a damaged frame keeps the rest in time.
            Err(_) => vec![[0.0; 2]; self.length],
        })
    }
}
