//! The flash slots, which lie in the program's memory and last until Hotline exits.

use crate::{ProgramState, Result, Runtime};
use hotline_memory::Address;

pub const SLOTS: usize = 3;

/// The bytes in a slot, which are more than any board has.
pub const SLOT_SIZE: usize = 384 << 10;

pub const ERASED: u8 = 0xFF;

/// Returns the address of a slot, counted from 1. The slot is allocated on its first use.
pub fn slot_address(runtime: &mut Runtime, slot: usize) -> Result<Address> {
    if let Some(address) = runtime.state.screen.flash[slot - 1] {
        return Ok(address);
    }
    let address = runtime.allocate_flash(SLOT_SIZE as u32)?;
    let bytes = runtime.state.memory.bytes_mut(address, SLOT_SIZE);
    bytes.fill(ERASED);
    runtime.state.screen.flash[slot - 1] = Some(address);
    Ok(address)
}

pub fn contents(runtime: &mut Runtime, slot: usize) -> Result<&mut [u8]> {
    let address = slot_address(runtime, slot)?;
    Ok(runtime.state.memory.bytes_mut(address, SLOT_SIZE))
}

impl Runtime {
    pub(crate) fn copy_flash_slots(&mut self, from: &ProgramState) -> Result<()> {
        for (slot, address) in (1..).zip(from.screen.flash) {
            if let Some(address) = address {
                contents(self, slot)?.copy_from_slice(from.memory.bytes(address, SLOT_SIZE));
            }
        }
        Ok(())
    }
}
