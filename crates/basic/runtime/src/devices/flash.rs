//! The flash slots, which lie in the program's memory and last until Hotline exits.

use crate::{Result, Runtime};
use hotline_memory::Address;

pub const SLOTS: usize = 3;

/// More than any board has.
pub const SLOT_SIZE: usize = 384 << 10;

pub const ERASED: u8 = 0xFF;

pub fn slot_address(runtime: &mut Runtime, slot: usize) -> Result<Address> {
    if let Some(address) = runtime.state.screen.flash[slot - 1] {
        return Ok(address);
    }
    let address = runtime.allocate_flash(SLOT_SIZE as u32)?;
    runtime
        .state
        .memory
        .bytes_mut(address, SLOT_SIZE)
        .fill(ERASED);
    Ok(*runtime.state.screen.flash[slot - 1].insert(address))
}

pub fn contents(runtime: &mut Runtime, slot: usize) -> Result<&mut [u8]> {
    let address = slot_address(runtime, slot)?;
    Ok(runtime.state.memory.bytes_mut(address, SLOT_SIZE))
}

impl Runtime {
    pub(crate) fn copy_flash_slots(&mut self, from: &crate::ProgramState) -> Result<()> {
        for (slot, address) in (1..).zip(from.screen.flash) {
            if let Some(address) = address {
                contents(self, slot)?.copy_from_slice(from.memory.bytes(address, SLOT_SIZE));
            }
        }
        Ok(())
    }
}
