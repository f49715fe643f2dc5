//! What pictures, sounds and tables take of a board's heap.

use crate::{Board, CacheSize, Change, Chip};
use hotline_graphics::{Buffer, Depth, Mode};

/// The video memory of an RP2350. A small mode leaves room in it for some of its buffers.
const RP2350_VIDEO_BYTES: u32 = 153_600;

const SYMBOL_BYTES_PER_NAME: u32 = 20;
/// The notes give only the usual total of the symbol tables, so their fixed part is an estimate.
const FIXED_SYMBOL_BYTES: u32 = 2048;
/// Variables get their room this many at a time.
const VARIABLES_PER_GROUP: u32 = 32;

/// The kinds of sound whose buffers differ in size.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SoundSource {
    Synthesiser,
    Bbc,
    Samples,
    Mp3,
    Module,
}

impl Board {
    /// A block that BLIT has saved keeps 24 bits of each pixel.
    pub const BLOCK_BYTES_PER_PIXEL: u64 = 3;
    /// A sprite's picture has 4 bits a pixel, as has its copy of what it covers.
    pub const SPRITE_PIXELS_PER_BYTE: u64 = 2;

    /// Returns the bytes of the heap that a frame buffer or a layer takes in this mode.
    pub fn buffer_bytes(&self, mode: Mode, buffer: Buffer) -> u32 {
        let bits = match mode.buffer_depth() {
            Depth::Mono => 1,
            Depth::Rgb121 => 4,
            Depth::Rgb332 => 8,
            Depth::Rgb555 => 16,
            Depth::Rgb888 => 24,
        };
        let bytes = (mode.width * mode.height * bits / 8) as u32;
        let place_in_video_memory = match (buffer, mode.number) {
            (Buffer::Layer, Some(1 | 2 | 5)) => Some(2),
            (Buffer::Frame, Some(1 | 2)) => Some(3),
            (Buffer::TopLayer, Some(2)) => Some(4),
            _ => None,
        };
        let fits = place_in_video_memory.is_some_and(|place| bytes < RP2350_VIDEO_BYTES / place);
        if fits && self.chip == Chip::Rp2350 {
            0
        } else {
            bytes
        }
    }

    /// Returns the bytes of the buffers that a sound has while it plays. A decoder's own state,
    /// which depends on the file, is left out.
    pub fn sound_bytes(&self, source: SoundSource) -> u32 {
        match (source, self.chip) {
            (SoundSource::Synthesiser, _) => 2 * 768,
            // Its queues and its envelopes take three pages.
            (SoundSource::Bbc, _) => 2 * 2048 + 768,
            (SoundSource::Module, Chip::Rp2040) => 2 * 2048,
            (SoundSource::Samples | SoundSource::Module, _) => 2 * 8192,
            (SoundSource::Mp3, _) => 2 * 8192 + 32_768,
        }
    }

    /// Returns the bytes of the symbol tables of a program with this many names.
    pub fn symbol_bytes(&self, names: usize) -> u32 {
        if self.firmware.has(Change::SymbolTables) {
            FIXED_SYMBOL_BYTES + SYMBOL_BYTES_PER_NAME * names as u32
        } else {
            0
        }
    }

    /// Returns the bytes of the heap that this many global variables take, together with the first
    /// group of locals. The first group of globals is always set aside.
    pub fn variable_bytes(&self, globals: u32) -> u32 {
        if !self.firmware.has(Change::VariablesInHeap) {
            return 0;
        }
        let bytes_per_variable = match self.chip {
            Chip::Rp2040 => 56,
            Chip::Rp2350 => 64,
        };
        let groups = globals.div_ceil(VARIABLES_PER_GROUP).max(1) + 1;
        groups * VARIABLES_PER_GROUP * bytes_per_variable
    }

    /// Returns all that a trace cache takes of the heap: with its table and arena come two counters
    /// for each routine that a program may have.
    pub fn cache_bytes(&self, size: CacheSize) -> u32 {
        size.ram_bytes() + 8 * (self.max_routines + 1)
    }
}
