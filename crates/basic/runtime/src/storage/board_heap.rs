//! Under a board, frame buffers, layers, sprites and sounds share its heap with the arrays.
//!
//! They count at the sizes that the firmware gives them, which are not those that they have here.
//! As in [`super::budget`], a running total serves until it would pass the limit.

use crate::devices::screen::Saved;
use crate::devices::sound::Kind;
use crate::error::out_of_room;
use crate::{Result, Runtime};
use hotline_board::{Board, SoundSource};
use hotline_graphics::{Buffer, Canvas};

/// Something that a command is about to make. Bytes are those that its pixels take here.
#[derive(Clone, Copy)]
pub enum Media {
    Buffer(Buffer),
    Sprites { bytes: u64 },
    Block { bytes: u64 },
    Sound(Kind),
    Engine { bytes: u64 },
}

#[derive(Default)]
pub(super) struct BoardMedia {
    /// An upper bound on the bytes that media take now.
    bound: u32,
    peak: u32,
    /// The bytes of the symbol tables and the variables, and the most globals that there have been.
    pub(super) tables: u32,
    pub(super) peak_globals: u32,
    /// The symbol tables' part of `tables`.
    pub(super) symbols: u32,
}

impl Runtime {
    fn bytes_on_board(&self, board: &Board, media: Media) -> u64 {
        let pixels = |bytes| bytes / Canvas::bytes_for(1, 1);
        match media {
            Media::Buffer(buffer) => board.buffer_bytes(self.state.screen.mode, buffer).into(),
            Media::Sprites { bytes } => pixels(bytes) / Board::SPRITE_PIXELS_PER_BYTE,
            Media::Block { bytes } => pixels(bytes) * Board::BLOCK_BYTES_PER_PIXEL,
            Media::Engine { bytes } => bytes,
            Media::Sound(kind) => {
                let source = match kind {
                    Kind::Tone | Kind::Voices => SoundSource::Synthesiser,
                    Kind::Wav | Kind::Flac | Kind::Array | Kind::Sample => SoundSource::Samples,
                    Kind::Bbc => SoundSource::Bbc,
                    Kind::Mp3 => SoundSource::Mp3,
                    Kind::Module => SoundSource::Module,
                };
                board.sound_bytes(source).into()
            }
        }
    }

    fn sound_on_board(&self) -> Option<Media> {
        let sound = &self.devices.sound;
        let playing = sound.playing?;
        let has_ended = sound.ends().is_some_and(|end| end <= self.now());
        (!has_ended).then_some(Media::Sound(playing.kind))
    }

    /// Returns the bytes of the board's heap that pictures take.
    fn picture_bytes_on_board(&self, board: &Board) -> u64 {
        let screen = &self.state.screen;
        let mut total = 0;
        let mut add = |media| total += self.bytes_on_board(board, media);
        for buffer in Buffer::OFF_SCREEN {
            if let Some(display) = &screen.display
                && display.buffer(buffer).is_ok()
            {
                add(Media::Buffer(buffer));
            }
        }
        for saved in screen.saved.values() {
            if let Saved::Block(block) = saved {
                let bytes = block.bytes();
                add(Media::Block { bytes });
            }
        }
        let bytes = screen.sprites.bytes();
        add(Media::Sprites { bytes });
        let bytes = screen.engines.bytes();
        add(Media::Engine { bytes });
        total
    }

    /// Returns the bytes of the board's heap that media take, or 0 without a board.
    pub(super) fn board_media_bytes(&self) -> u32 {
        let Some(board) = self.state.settings.board else {
            return 0;
        };
        let sound = self.sound_on_board();
        let sound = sound.map_or(0, |sound| self.bytes_on_board(board, sound));
        (self.picture_bytes_on_board(board) + sound) as u32
    }

    /// Returns a lower bound on the bytes that arrays may yet take, which is quick to find.
    pub(super) fn certain_room_in_heap(&self) -> u32 {
        let limit = self.heap_limit();
        let taken = self.array_bytes() + self.state.budget.on_board.bound;
        limit.saturating_sub(taken)
    }

    /// Fails unless the heap has room for this many more bytes.
    pub(super) fn check_room_in_heap(&mut self, bytes: u64) -> Result<()> {
        if bytes > self.certain_room_in_heap().into() {
            self.state.budget.on_board.bound = self.board_media_bytes();
        }
        if bytes > self.certain_room_in_heap().into() {
            return Err(out_of_room(&self.lack_of_memory(bytes)));
        }
        Ok(())
    }

    /// Counts something against the board's heap, or fails. Without a board it does nothing.
    pub fn reserve_on_board(&mut self, media: Media) -> Result<()> {
        let Some(board) = self.state.settings.board else {
            return Ok(());
        };
        // A sound takes the place of the one before it.
        let others = match media {
            Media::Sound(_) => self.picture_bytes_on_board(board),
            _ => self.board_media_bytes().into(),
        };
        let bytes = self.bytes_on_board(board, media);
        let total = others + bytes;
        let limit = self.heap_limit();
        if total + u64::from(self.array_bytes()) > limit.into() {
            return Err(out_of_room(&self.lack_of_memory(bytes)));
        }
        let on_board = &mut self.state.budget.on_board;
        on_board.bound = total as u32;
        on_board.peak = on_board.peak.max(on_board.bound);
        self.update_room_to_stack();
        Ok(())
    }

    /// Returns the most of the board's heap that media have taken at once.
    pub fn peak_board_media_bytes(&self) -> u32 {
        self.state.budget.on_board.peak
    }
}
