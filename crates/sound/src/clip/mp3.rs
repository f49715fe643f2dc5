//! MP3 files. Symphonia refuses those of free format, which the board plays, so nanomp3 decodes them all.

use super::{Clip, DAMAGED, SharedFile, frames_of};
use crate::{BadFile, Frame};
use nanomp3::{Channels, DecodeError, Decoder, MAX_SAMPLES_PER_FRAME, VbrTag};
use std::io::Read;
use std::ops::ControlFlow;

/// The decoder knows a frame by the frames that follow it.
const LOOK_AHEAD: usize = 32 << 10;

pub fn open(file: SharedFile) -> Result<Clip, BadFile> {
    let mut first = None;
    let mut end = 0;
    let mut count = 0;
    nanomp3::for_each_frame_reader(file.clone(), |frame| {
        // An encoder keeps its notes in a first frame that holds no sound.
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
    // A frame of free format is found only if two more follow it, so the last two are still to come.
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
        Box::new(
            Mp3 {
                file: frames.clone(),
                unread: Vec::new(),
                decoder,
                length: first.length,
            }
            .flatten(),
        )
    }))
}

struct FirstFrame {
    offset: u64,
    rate: u32,
    /// In samples of one channel.
    length: usize,
    /// The size without padding of every frame, if their headers give no bit rate.
    free_format_bytes: Option<u64>,
}

/// Whether a frame has one more byte, to keep the bit rate exact.
fn padding(header: &[u8]) -> u64 {
    (header[2] >> 1 & 1).into()
}

struct Mp3 {
    file: SharedFile,
    unread: Vec<u8>,
    decoder: Box<Decoder>,
    /// Of an MP3 frame, in samples of one channel.
    length: usize,
}

/// Gives the sound of each MP3 frame.
impl Iterator for Mp3 {
    type Item = Vec<Frame>;

    fn next(&mut self) -> Option<Vec<Frame>> {
        if self.unread.len() < LOOK_AHEAD {
            self.file
                .by_ref()
                .take(LOOK_AHEAD as u64)
                .read_to_end(&mut self.unread)
                .ok()?;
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
