//! The one limit on all that a program can grow: arrays, names, and *media* (pictures, sounds
//! and a saved context).
//!
//! Whatever is about to grow asks first. Nothing has to report what it frees: arrays and names are
//! counted as they stand, and for media a running total of what has been asked for serves until it
//! would pass the limit. Only then are they counted afresh. A command's working copies last no
//! longer than it does, so they only have to fit.

use super::board_heap::BoardMedia;
use super::out_of_address_space;
use crate::{Result, Runtime, fault};
use hotline_board::Change;

/// A name's text, and its entries in the tables of names and of globals.
const BYTES_PER_NAME: u64 = 192;
/// Names and scalar variables count only beyond this, so that arrays can have the whole of a limit.
const FREE_NAME_BYTES: u64 = 1 << 20;
/// Smaller allocations come out of the headroom that every check of the address space leaves.
const SMALL_ALLOCATION: u64 = 64 << 10;
/// A working copy up to this size is free, so that a program whose arrays fill the limit can still
/// use them.
const FREE_COPY_BYTES: usize = 1 << 20;

#[derive(Default)]
pub(crate) struct Budget {
    /// An upper bound on the bytes in media.
    media_bound: u64,
    pub(super) on_board: BoardMedia,
}

impl Runtime {
    /// Returns the message for a request of this many bytes that cannot be met.
    #[cold]
    pub(super) fn lack_of_memory(&self, bytes: u64) -> String {
        if bytes > 0 && self.firmware().has(Change::SizeInMemoryError) {
            let advice = if bytes <= self.state.budget.on_board.symbols.into() {
                ": put OPTION SYMBOLS OFF first"
            } else {
                ""
            };
            format!("Not enough memory for {bytes} bytes{advice}")
        } else {
            "Not enough memory".into()
        }
    }

    fn name_bytes(&self) -> u64 {
        let names = self.state.program.names.count() as u64 * BYTES_PER_NAME;
        (names + u64::from(self.state.globals.bytes()) + self.state.shapes.bytes())
            .saturating_sub(FREE_NAME_BYTES)
    }

    fn media_bytes(&self) -> u64 {
        let context = self.devices.context.as_ref().map_or(0, |it| it.bytes);
        context + self.state.screen.bytes() + self.devices.sound.bytes(self.now())
    }

    fn room_beside(&self, media_bytes: u64) -> Option<u64> {
        let used = u64::from(self.array_bytes()) + self.name_bytes() + media_bytes;
        self.state.settings.limits.memory.checked_sub(used)
    }

    /// Returns the bytes that arrays may yet take.
    pub fn room_for_arrays(&self) -> u32 {
        let limit = self.heap_limit();
        let room = limit.saturating_sub(self.array_bytes() + self.board_media_bytes());
        self.room_beside(self.media_bytes())
            .unwrap_or(0)
            .min(room.into()) as u32
    }

    /// Returns a lower bound on the bytes that the limit leaves, which is quick to find.
    pub(super) fn certain_room(&self) -> u64 {
        self.room_beside(self.state.budget.media_bound).unwrap_or(0)
    }

    /// Fails unless the limit leaves room for this many more bytes.
    pub(super) fn check_room(&mut self, bytes: u64) -> Result<()> {
        let fits =
            |runtime: &Self| runtime.room_beside(runtime.state.budget.media_bound) >= Some(bytes);
        if !fits(self) {
            self.state.budget.media_bound = self.media_bytes();
        }
        if !fits(self) {
            return Err(fault(self.lack_of_memory(bytes)));
        }
        Ok(())
    }

    /// Fails if names have used up the limit. Call it before making a variable, or parsing a text
    /// that may have new names.
    pub fn check_room_for_names(&mut self) -> Result<()> {
        if self.name_bytes() == 0 {
            return Ok(());
        }
        self.check_room(0)?;
        self.update_room_to_stack();
        Ok(())
    }

    /// Fails if there is no room for this many bytes. Call it before making working copies whose
    /// size the program decides, with all that are held at once.
    #[inline]
    pub fn check_room_for_copies(&self, bytes: usize) -> Result<()> {
        if bytes <= FREE_COPY_BYTES {
            Ok(())
        } else {
            self.check_room_for_large_copies(bytes)
        }
    }

    #[cold]
    fn check_room_for_large_copies(&self, bytes: usize) -> Result<()> {
        if self.room_beside(self.media_bytes()) < Some(bytes as u64) {
            return Err(fault(self.lack_of_memory(bytes as u64)));
        }
        hotline_memory::check_address_space(bytes).map_err(out_of_address_space)
    }

    /// Counts bytes against the limit, or fails. Call it before making a picture or a sound, with
    /// all that the command will hold at once.
    pub fn reserve_media(&mut self, bytes: u64) -> Result<()> {
        self.check_room(bytes)?;
        let before = self.state.budget.media_bound;
        if before / SMALL_ALLOCATION != (before + bytes) / SMALL_ALLOCATION {
            hotline_memory::check_address_space(bytes as usize).map_err(out_of_address_space)?;
        }
        self.state.budget.media_bound += bytes;
        self.update_room_to_stack();
        Ok(())
    }
}
