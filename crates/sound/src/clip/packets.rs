//! Decoding packets of sound with Symphonia.

use super::frames_of;
use crate::error::{BadFile, UNSUPPORTED};
use crate::units::Frame;
use std::panic::{AssertUnwindSafe, catch_unwind};
use symphonia::core::audio::SampleBuffer;
use symphonia::core::codecs::{CodecParameters, Decoder, DecoderOptions};
use symphonia::core::formats::Packet;

/// Runs `work`, and returns `None` if it panics. A file that makes a decoder panic must not end the
/// run.
pub fn catch_panic<T>(work: impl FnOnce() -> Option<T>) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()?
}

pub struct PacketDecoder(Box<dyn Decoder>);

impl PacketDecoder {
    pub fn new(parameters: &CodecParameters) -> Result<Self, BadFile> {
        let codecs = symphonia::default::get_codecs();
        catch_panic(|| codecs.make(parameters, &DecoderOptions::default()).ok())
            .map(Self)
            .ok_or(UNSUPPORTED)
    }

    /// Decodes a packet. A damaged one becomes silence, which keeps the rest in time.
    pub fn decode(&mut self, packet: &Packet) -> Vec<Frame> {
        let silence = || vec![[0.0; 2]; packet.dur() as usize];
        catch_panic(|| self.try_decode(packet)).unwrap_or_else(silence)
    }

    fn try_decode(&mut self, packet: &Packet) -> Option<Vec<Frame>> {
        let decoded = self.0.decode(packet).ok()?;
        let channels = decoded.spec().channels.count().max(1);
        let mut samples = SampleBuffer::<f32>::new(decoded.capacity() as u64, *decoded.spec());
        samples.copy_interleaved_ref(decoded);
        Some(frames_of(samples.samples(), channels))
    }
}
