//! How the samples of a WAV or AIFF file are stored.

use super::chunks::ByteOrder;
use crate::clip::shared_file::SharedFile;
use crate::error::{BadFile, DAMAGED, NO_RATE, UNSUPPORTED};
use symphonia::core::audio::Layout;
use symphonia::core::codecs::{self, CodecParameters, CodecType};

const MAX_CHANNELS: usize = 256;
const PLAIN_BLOCKS_PER_PACKET: usize = 1024;

/// What a file's headers say: how its samples are stored, and where.
pub struct Contents {
    pub format: Format,
    pub samples: SharedFile,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Encoding {
    Unsigned,
    Signed,
    Float,
    ALaw,
    MuLaw,
    ImaAdpcm,
    MicrosoftAdpcm,
    Mp3,
}

impl Encoding {
    pub fn is_adpcm(self) -> bool {
        matches!(self, Self::ImaAdpcm | Self::MicrosoftAdpcm)
    }
}

#[derive(Clone, Copy)]
pub struct Format {
    pub encoding: Encoding,
    pub order: ByteOrder,
    pub channels: usize,
    pub rate: u32,
    /// The size of a block. A block of ADPCM holds many frames, and any other holds one.
    pub block_bytes: usize,
}

impl Format {
    /// Checks that the format makes sense. The other methods assume that it does.
    pub fn check(&self) -> Result<(), BadFile> {
        if self.rate == 0 {
            return Err(NO_RATE);
        }
        if self.channels == 0
            || self.frames_in_block(self.block_bytes) == 0
            || self.block_bytes == 0
        {
            return Err(DAMAGED);
        }
        let max_channels = if self.encoding.is_adpcm() {
            2
        } else {
            MAX_CHANNELS
        };
        if self.channels > max_channels {
            return Err(UNSUPPORTED);
        }
        Ok(())
    }

    /// The number of frames in this many bytes of samples. The last block may be cut short.
    pub fn frames_in(&self, bytes: u64) -> u64 {
        let block_bytes = self.block_bytes as u64;
        let in_full_blocks = bytes / block_bytes * self.frames_in_block(self.block_bytes);
        in_full_blocks + self.frames_in_block((bytes % block_bytes) as usize)
    }

    /// The number of frames in the first `bytes` bytes of a block.
    fn frames_in_block(&self, bytes: usize) -> u64 {
        let bytes_per_channel = bytes / self.channels;
        // A header for each channel holds the first frames, and then a byte holds two samples.
        let frames = match self.encoding {
            Encoding::MicrosoftAdpcm => bytes
                .checked_sub(7 * self.channels)
                .map(|rest| 2 + 2 * rest / self.channels),
            Encoding::ImaAdpcm if self.channels == 1 => {
                bytes.checked_sub(4).map(|rest| 1 + 2 * rest)
            }
            // The two channels alternate, four bytes at a time.
            Encoding::ImaAdpcm => bytes_per_channel
                .checked_sub(4)
                .map(|rest| 1 + rest / 4 * 8),
            _ => Some(usize::from(bytes == self.block_bytes)),
        };
        frames.unwrap_or(0) as u64
    }

    pub fn packet_bytes(&self) -> usize {
        if self.encoding.is_adpcm() {
            self.block_bytes
        } else {
            PLAIN_BLOCKS_PER_PACKET * self.block_bytes
        }
    }

    pub fn packet_frames(&self) -> u64 {
        self.frames_in(self.packet_bytes() as u64)
    }

    fn sample_bytes(&self) -> usize {
        self.block_bytes / self.channels
    }

    /// Drops all but the first two channels from a packet, since the others are not played.
    pub fn first_two_channels(&self, packet: Vec<u8>) -> Vec<u8> {
        if self.channels <= 2 {
            return packet;
        }
        let blocks = packet.chunks_exact(self.block_bytes);
        blocks
            .flat_map(|block| &block[..2 * self.sample_bytes()])
            .copied()
            .collect()
    }

    pub fn codec_parameters(&self) -> Result<CodecParameters, BadFile> {
        let layout = if self.channels == 1 {
            Layout::Mono
        } else {
            Layout::Stereo
        };
        let mut parameters = CodecParameters::new();
        parameters
            .for_codec(self.codec().ok_or(UNSUPPORTED)?)
            .with_sample_rate(self.rate)
            .with_channel_layout(layout)
            .with_max_frames_per_packet(self.packet_frames())
            .with_frames_per_block(self.frames_in_block(self.block_bytes));
        if matches!(self.encoding, Encoding::Signed | Encoding::Unsigned) {
            parameters.with_bits_per_sample(8 * self.sample_bytes() as u32);
        }
        Ok(parameters)
    }

    fn codec(&self) -> Option<CodecType> {
        let by_order = |little, big| {
            if self.order == ByteOrder::Little {
                little
            } else {
                big
            }
        };
        Some(match (self.encoding, self.sample_bytes()) {
            (Encoding::Unsigned, 1) => codecs::CODEC_TYPE_PCM_U8,
            (Encoding::Signed, 1) => codecs::CODEC_TYPE_PCM_S8,
            (Encoding::Signed, 2) => {
                by_order(codecs::CODEC_TYPE_PCM_S16LE, codecs::CODEC_TYPE_PCM_S16BE)
            }
            (Encoding::Signed, 3) => {
                by_order(codecs::CODEC_TYPE_PCM_S24LE, codecs::CODEC_TYPE_PCM_S24BE)
            }
            (Encoding::Signed, 4) => {
                by_order(codecs::CODEC_TYPE_PCM_S32LE, codecs::CODEC_TYPE_PCM_S32BE)
            }
            (Encoding::Float, 4) => {
                by_order(codecs::CODEC_TYPE_PCM_F32LE, codecs::CODEC_TYPE_PCM_F32BE)
            }
            (Encoding::Float, 8) => {
                by_order(codecs::CODEC_TYPE_PCM_F64LE, codecs::CODEC_TYPE_PCM_F64BE)
            }
            (Encoding::ALaw, 1) => codecs::CODEC_TYPE_PCM_ALAW,
            (Encoding::MuLaw, 1) => codecs::CODEC_TYPE_PCM_MULAW,
            (Encoding::ImaAdpcm, _) => codecs::CODEC_TYPE_ADPCM_IMA_WAV,
            (Encoding::MicrosoftAdpcm, _) => codecs::CODEC_TYPE_ADPCM_MS,
            _ => return None,
        })
    }
}
