//! FLAC files.

use super::Clip;
use super::packets::{PacketDecoder, catch_panic};
use super::shared_file::SharedFile;
use crate::error::{BadFile, DAMAGED, NO_RATE, NO_SOUND};
use crate::units::Frame;
use std::iter;
use symphonia::core::formats::{FormatOptions, FormatReader, Packet};
use symphonia::core::io::{MediaSourceStream, MediaSourceStreamOptions};
use symphonia::default::formats::FlacReader;

pub fn open(file: SharedFile) -> Result<Clip, BadFile> {
    let mut flac = Flac::new(file.clone())?;
    let rate = flac.rate;
    // The header's own count may be missing, and is wrong in a file that was cut short.
    let count = iter::from_fn(|| flac.next_packet())
        .map(|packet| packet.dur())
        .sum();
    Ok(Clip::new(rate.into(), count, move || {
        let packets = Flac::new(file.clone()).into_iter().flatten();
        Box::new(packets.flatten())
    }))
}

struct Flac {
    reader: FlacReader,
    decoder: PacketDecoder,
    rate: u32,
}

impl Flac {
    fn new(file: SharedFile) -> Result<Self, BadFile> {
        let stream = MediaSourceStream::new(Box::new(file), MediaSourceStreamOptions::default());
        let reader = catch_panic(|| FlacReader::try_new(stream, &FormatOptions::default()).ok())
            .ok_or(DAMAGED)?;
        let track = reader.default_track().ok_or(NO_SOUND)?;
        let parameters = &track.codec_params;
        let rate = parameters
            .sample_rate
            .filter(|&rate| rate > 0)
            .ok_or(NO_RATE)?;
        let decoder = PacketDecoder::new(parameters)?;
        Ok(Self {
            reader,
            decoder,
            rate,
        })
    }

    fn next_packet(&mut self) -> Option<Packet> {
        catch_panic(|| self.reader.next_packet().ok())
    }
}

/// Gives the frames of each packet.
impl Iterator for Flac {
    type Item = Vec<Frame>;

    fn next(&mut self) -> Option<Vec<Frame>> {
        let packet = self.next_packet()?;
        Some(self.decoder.decode(&packet))
    }
}
