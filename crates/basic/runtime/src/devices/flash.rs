//! The slots as PEEK and the drawing commands see them: bytes in the program's memory.

use crate::slots::{Contents, FLASH_SLOTS};
use crate::{Result, Runtime};
use hotline_memory::Address;

/// The bytes in a slot, which are more than any board has.
pub const SLOT_SIZE: usize = 384 << 10;

pub const ERASED: u8 = 0xFF;

/// The byte with which the board starts a program, and each of its lines.
const START_OF_PROGRAM: u8 = 1;

/// Returns the address of a slot, counted from 1. The slot is allocated on its first use.
pub fn slot_address(runtime: &mut Runtime, slot: usize) -> Result<Address> {
    if let Some(address) = runtime.state.screen.flash[slot - 1] {
        return Ok(address);
    }
    let contents = runtime.slot(slot)?;
    let address = runtime.allocate_flash(SLOT_SIZE as u32)?;
    runtime.state.screen.flash[slot - 1] = Some(address);
    runtime.show_slot(slot, &contents);
    Ok(address)
}

/// Returns the bytes of a slot. [`Runtime::change_slot`] is the way to change them.
pub fn contents(runtime: &mut Runtime, slot: usize) -> Result<&[u8]> {
    let address = slot_address(runtime, slot)?;
    Ok(runtime.state.memory.bytes(address, SLOT_SIZE))
}

impl Runtime {
    /// Brings a slot's bytes up to date, if the program has asked for them.
    pub(crate) fn show_slot(&mut self, slot: usize, contents: &Contents) {
        let Some(address) = self.state.screen.flash[slot - 1] else {
            return;
        };
        let bytes = self.state.memory.bytes_mut(address, SLOT_SIZE);
        bytes.fill(if slot <= FLASH_SLOTS { ERASED } else { 0 });
        match contents {
            Contents::Empty => {}
            Contents::Data(data) | Contents::Image(data) => {
                bytes[..data.len()].copy_from_slice(data);
            }
            Contents::Program { .. } | Contents::Library(_) => {
                bytes[0] = START_OF_PROGRAM;
                // As an image's width this is too large, so that no command draws code.
                bytes[1..8].fill(b' ');
            }
        }
    }
}
