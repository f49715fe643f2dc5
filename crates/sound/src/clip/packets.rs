//! Decoding with Symphonia.

use super::{UNSUPPORTED, frames_of};
use crate::{BadFile, Frame};
use std::panic::{AssertUnwindSafe, catch_unwind};
use symphonia::core::audio::SampleBuffer;
use symphonia::core::codecs::{CodecParameters, Decoder, DecoderOptions};
use symphonia::core::formats::Packet;

/// A file that trips a decoder up must not end the run.
pub fn survive<T>(work: impl FnOnce() -> Option<T>) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()?
}

pub struct PacketDecoder(Box<dyn Decoder>);

impl PacketDecoder {
    pub fn new(parameters: &CodecParameters) -> Result<Self, BadFile> {
        let codecs = symphonia::default::get_codecs();
        survive(|| codecs.make(parameters, &DecoderOptions::default()).ok())
            .map(Self)
            .ok_or(UNSUPPORTED)
    }

    /// Silence in place of a damaged packet keeps the rest in time.
    pub fn decode(&mut self, packet: &Packet) -> Vec<Frame> {
        survive(|| self.try_decode(packet)).unwrap_or_else(|| vec![[0.0; 2]; packet.dur() as usize])
    }

    fn try_decode(&mut self, packet: &Packet) -> Option<Vec<Frame>> {
        let decoded = self.0.decode(packet).ok()?;
        let channels = decoded.spec().channels.count().max(1);
        let mut samples = SampleBuffer::<f32>::new(decoded.capacity() as u64, *decoded.spec());
        samples.copy_interleaved_ref(decoded);
        Some(frames_of(samples.samples(), channels))
    }
}
