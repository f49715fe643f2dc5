//! Recorded sound: WAV, FLAC and MP3 files, and samples from a program.

use crate::{BadFile, Frame, RATE};
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use symphonia::core::audio::SampleBuffer;
use symphonia::core::codecs::Decoder;
use symphonia::core::formats::{FormatReader, Packet};
use symphonia::core::io::MediaSourceStream;

#[derive(Clone)]
pub struct Clip {
    content: Content,
    rate: f64,
    /// At its own rate.
    count: u64,
}

#[derive(Clone)]
enum Content {
    File(Arc<[u8]>),
    Samples(Arc<[[i16; 2]]>),
}

impl Clip {
    /// Finds the length of a file from its packets, and decodes none of them.
    pub fn from_file(bytes: Vec<u8>) -> Result<Self, BadFile> {
        let bytes: Arc<[u8]> = bytes.into();
        let mut file = File::open(bytes.clone())?;
        let rate = file.decoder.codec_params().sample_rate.filter(|&rate| rate > 0).ok_or(NO_RATE)?;
        let count = std::iter::from_fn(|| file.next_packet()).map(|packet| packet.dur()).sum();
        Ok(Self { content: Content::File(bytes), rate: rate.into(), count })
    }

    pub fn from_samples(samples: Vec<[i16; 2]>, rate: f64) -> Self {
        Self { count: samples.len() as u64, content: Content::Samples(samples.into()), rate }
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> u64 {
        match &self.content {
            Content::File(bytes) => bytes.len() as u64,
            Content::Samples(samples) => size_of_val(&samples[..]) as u64,
        }
    }

    /// Its length at the mixer's rate.
    pub fn frames(&self) -> u64 {
        (self.count as f64 * f64::from(RATE) / self.rate).round() as u64
    }

    pub(crate) fn player(&self) -> ClipPlayer {
        let frames: Box<dyn Iterator<Item = Frame> + Send> = match self.content.clone() {
            Content::File(bytes) => Box::new(File::open(bytes).into_iter().flatten().flatten()),
            Content::Samples(samples) => Box::new(
                (0..samples.len()).map(move |at| samples[at].map(|level| f32::from(level) / 32768.0)),
            ),
        };
        ClipPlayer { frames, step: self.rate / f64::from(RATE), between: 2.0, pair: [[0.0; 2]; 2] }
    }
}

const NO_RATE: BadFile = BadFile("it has no sample rate");
const DAMAGED: BadFile = BadFile("it is damaged, or not WAV, FLAC or MP3");

/// A file that trips a decoder up must not end the run.
fn survive<T>(work: impl FnOnce() -> Option<T>) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()?
}

struct File {
    reader: Box<dyn FormatReader>,
    decoder: Box<dyn Decoder>,
}

impl File {
    fn open(bytes: Arc<[u8]>) -> Result<Self, BadFile> {
        // The WAV reader would panic at this.
        let lacks_rate = |chunk: &[u8]| chunk.starts_with(b"fmt ") && chunk.ends_with(&[0; 4]);
        if bytes.windows(16).take(1 << 12).any(lacks_rate) {
            return Err(NO_RATE);
        }
        survive(|| Some(Self::probe(bytes))).ok_or(DAMAGED)?
    }

    fn probe(bytes: Arc<[u8]>) -> Result<Self, BadFile> {
        let stream = MediaSourceStream::new(Box::new(Cursor::new(bytes)), Default::default());
        let probed = symphonia::default::get_probe()
            .format(&Default::default(), stream, &Default::default(), &Default::default())
            .map_err(|_| DAMAGED)?;
        let track = probed.format.default_track().ok_or(BadFile("it holds no sound"))?;
        let decoder = symphonia::default::get_codecs()
            .make(&track.codec_params, &Default::default())
            .map_err(|_| BadFile("its encoding is not supported"))?;
        Ok(Self { reader: probed.format, decoder })
    }

    fn next_packet(&mut self) -> Option<Packet> {
        survive(|| self.reader.next_packet().ok())
    }

    fn decode(&mut self, packet: &Packet) -> Option<Vec<Frame>> {
        let decoded = self.decoder.decode(packet).ok()?;
        let channels = decoded.spec().channels.count().max(1);
        let mut samples = SampleBuffer::<f32>::new(decoded.capacity() as u64, *decoded.spec());
        samples.copy_interleaved_ref(decoded);
        Some(samples.samples().chunks_exact(channels).map(|all| [all[0], all[1 % channels]]).collect())
    }
}

/// Gives the frames of each packet.
impl Iterator for File {
    type Item = Vec<Frame>;

    fn next(&mut self) -> Option<Vec<Frame>> {
        let packet = self.next_packet()?;
        // Silence in place of a damaged packet keeps the rest in time.
        Some(survive(|| self.decode(&packet)).unwrap_or_else(|| vec![[0.0; 2]; packet.dur() as usize]))
    }
}

/// Brings a clip to the mixer's rate, by straight lines between its frames.
pub(crate) struct ClipPlayer {
    frames: Box<dyn Iterator<Item = Frame> + Send>,
    step: f64,
    /// How far it is past the first of the pair.
    between: f64,
    pair: [Frame; 2],
}

impl ClipPlayer {
    pub fn next_frame(&mut self) -> Frame {
        while self.between >= 1.0 {
            self.pair = [self.pair[1], self.frames.next().unwrap_or_default()];
            self.between -= 1.0;
        }
        let ([from, to], share) = (self.pair, self.between as f32);
        self.between += self.step;
        [0, 1].map(|side| from[side] + (to[side] - from[side]) * share)
    }
}
