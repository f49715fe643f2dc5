//! What the flash slots and the RAM slots hold: programs, images, other data, and the library.
//!
//! Slots 1 to 3 are in flash, which a [`FlashStore`] keeps between runs. Slots 4 to 8 are the RAM
//! slots 1 to 5, as the firmware numbers them for images.
//!
//! Several runs may share one store. Each change therefore takes a lock, reads the store afresh,
//! and alters one slot. The data that a run has loaded also stays with that run, so that another
//! game cannot change its images under it.

pub mod format;
mod library;
mod store;

pub use library::{LibraryLoad, add_library, library_loader};
pub use store::{FILE_NAME, FlashStore};

use crate::files::path::split_drive;
use crate::files::{Drive, DrivePath};
use crate::{ProgramText, Result, Runtime, Stop, fail};
use hotline_board::{Change, Chip};
use hotline_syntax::LibraryText;
use std::rc::Rc;

pub const FLASH_SLOTS: usize = 3;
pub const RAM_SLOTS: usize = 5;
pub const ALL_SLOTS: usize = FLASH_SLOTS + RAM_SLOTS;

/// The library takes the last slot of either kind.
pub const LIBRARY_SLOT: usize = FLASH_SLOTS;
pub const RAM_LIBRARY_SLOT: usize = ALL_SLOTS;

/// The most bytes of text in a slot, which are more than any board has.
pub const MAX_TEXT_SIZE: usize = 4 << 20;

/// What the flash slots hold, from slot 1 on.
pub type Flash = [Contents; FLASH_SLOTS];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Contents {
    #[default]
    Empty,
    /// The bytes of a file.
    Data(Rc<[u8]>),
    /// A picture, packed as BLIT FLASH reads it.
    Image(Rc<[u8]>),
    Program {
        /// Where on the drives it came from. This is empty if it had no file.
        path: String,
        text: Rc<[u8]>,
    },
    Library(LibraryText),
}

impl Contents {
    pub fn is_code(&self) -> bool {
        matches!(self, Self::Program { .. } | Self::Library(_))
    }

    /// Returns the text of the program that it holds. A file that LIBRARY DISK SAVE wrote is one
    /// too, once FLASH DISK LOAD has put it in a slot.
    pub fn program(&self) -> Option<Vec<u8>> {
        match self {
            Self::Program { text, .. } => Some(text.to_vec()),
            Self::Data(bytes) => {
                let library = format::decode_library(bytes).ok()?;
                Some(library.iter().flat_map(|file| file.text.clone()).collect())
            }
            Self::Empty | Self::Image(_) | Self::Library(_) => None,
        }
    }
}

/// What a failure to write the store means for a change.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keeping {
    /// The change fails.
    Required,
    /// The change lasts for this run alone. This suits what came from a file, which the next run
    /// will load again.
    IfPossible,
}

/// The contents that belong to this run, and come before those of the store.
#[derive(Default)]
pub(crate) struct OwnSlots([Option<Contents>; ALL_SLOTS]);

impl Runtime {
    /// Whether the board may have PSRAM, which the RAM slots are in.
    pub fn has_psram(&self) -> bool {
        let board = self.state.settings.board;
        board.is_none_or(|board| board.chip == Chip::Rp2350)
    }

    /// Returns the highest number that an image's slot may have.
    pub fn image_slots(&self) -> usize {
        if self.has_psram() && self.firmware().allows(Change::ImagesInRamSlots) {
            ALL_SLOTS
        } else {
            FLASH_SLOTS
        }
    }

    /// Returns what a slot holds. Slots are counted from 1.
    pub fn slot(&self, slot: usize) -> Result<Contents> {
        match &self.devices.slots.0[slot - 1] {
            Some(own) => Ok(own.clone()),
            None if slot > FLASH_SLOTS => Ok(Contents::Empty),
            None => Ok(store::read(self.devices.files.drives())?[slot - 1].clone()),
        }
    }

    /// Whether this run has filled a slot with data.
    pub fn has_filled_slot(&self, slot: usize) -> bool {
        self.devices.slots.0[slot - 1].is_some()
    }

    /// Replaces what a slot holds by what `change` makes of it. If that fails, nothing changes.
    pub fn change_slot(
        &mut self,
        slot: usize,
        keeping: Keeping,
        change: impl FnOnce(&Contents) -> Result<Contents>,
    ) -> Result<()> {
        let own = self.devices.slots.0[slot - 1].clone();
        let drives = self.devices.files.drives();
        let Some(store) = drives.flash_store().filter(|_| slot <= FLASH_SLOTS) else {
            let new = change(&own.unwrap_or_default())?;
            self.set_own_slot(slot, new, true);
            return Ok(());
        };
        let lock = store::lock(store);
        let mut flash = store::read(drives)?;
        let stored = &mut flash[slot - 1];
        // Code that another run has saved meanwhile must not be taken for this run's data.
        let new = match &own {
            Some(own) if !stored.is_code() => change(own)?,
            _ => change(stored)?,
        };
        let mut written = Ok(());
        if *stored != new {
            *stored = new.clone();
            written = lock.and_then(|_held| store::write(store, &flash));
        }
        let is_own = written.is_err() || matches!(new, Contents::Data(_) | Contents::Image(_));
        if let Err(stop) = written {
            match (keeping, &*stop) {
                (Keeping::IfPossible, Stop::Error(fault)) => {
                    let why = &fault.message;
                    self.notice(&format!("Flash slot {slot} lasts for this run only. {why}"));
                }
                _ => return Err(stop),
            }
        }
        self.set_own_slot(slot, new, is_own);
        Ok(())
    }

    fn set_own_slot(&mut self, slot: usize, contents: Contents, is_own: bool) {
        self.show_slot(slot, &contents);
        let is_kept = is_own && contents != Contents::Empty;
        self.devices.slots.0[slot - 1] = is_kept.then_some(contents);
    }

    /// Returns the program in a slot, ready to be run from there.
    pub fn program_in_slot(&self, slot: usize) -> Result<Option<ProgramText>> {
        let contents = self.slot(slot)?;
        refuse_library(slot, &contents)?;
        let path = match &contents {
            Contents::Program { path, .. } => parse_path(path),
            _ => None,
        };
        let name = match slot.checked_sub(FLASH_SLOTS) {
            Some(number @ 1..) => format!("[RAM {number}]"),
            _ => format!("[FLASH {slot}]"),
        };
        Ok(contents.program().map(|text| ProgramText {
            slot: Some(slot),
            ..ProgramText::decode(name, path, &text)
        }))
    }
}

fn parse_path(text: &str) -> Option<DrivePath> {
    let (letter, rest) = split_drive(text);
    Some(DrivePath::top(Drive::from_letter(letter?)?).join(rest))
}

/// Fails if the slot holds the library, which only LIBRARY may change.
pub fn refuse_library(slot: usize, contents: &Contents) -> Result<()> {
    match contents {
        Contents::Library(_) if slot == LIBRARY_SLOT => fail!("Library is using Slot {slot}"),
        Contents::Library(_) => fail!("RAM slot {RAM_SLOTS} holds the library"),
        _ => Ok(()),
    }
}
