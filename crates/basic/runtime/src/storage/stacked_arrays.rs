//! The stack that holds small LOCAL arrays.
//!
//! Compiled code pushes and pops these by itself, by the same rule, so that an array has the same
//! address in every tier.

use super::layout::{STACKED_ARRAYS, STACKED_BYTES, stacked};
use crate::{Result, Runtime};
use hotline_memory::Address;

impl Runtime {
    fn stacked_bytes(&self) -> u32 {
        self.state.memory.int(STACKED_BYTES) as u32
    }

    /// Allocates a block of zeros that will be freed before any that was allocated here earlier.
    pub(super) fn allocate_local(&mut self, bytes: u64) -> Result<Address> {
        let below = self.stacked_bytes();
        if bytes > stacked::MAX_BYTES.min(stacked::CAPACITY - below).into() {
            let block = self.allocate(bytes)?;
            self.state.heap.locals.insert(block);
            return Ok(block);
        }
        self.check_room_for_array(bytes)?;
        let size = (bytes as u32).next_multiple_of(8);
        let address = STACKED_ARRAYS.start + below;
        let memory = &mut self.state.memory;
        memory.bytes_mut(address, size as usize).fill(0);
        memory.set_int(stacked::SIZES + below + size, size.into());
        memory.set_int(STACKED_BYTES, (below + size).into());
        self.note_array_bytes();
        Ok(address)
    }

    /// Returns the start and size of the stacked array that holds an address.
    pub(super) fn stacked_block_at(&self, address: Address) -> Option<(Address, u32)> {
        let mut end = self.stacked_bytes();
        let offset = address
            .checked_sub(STACKED_ARRAYS.start)
            .filter(|&offset| offset < end)?;
        loop {
            let size = self.state.memory.int(stacked::SIZES + end) as u32;
            if size == 0 {
                return None;
            }
            let start = end.checked_sub(size)?;
            if start <= offset {
                return Some((STACKED_ARRAYS.start + start, size));
            }
            end = start;
        }
    }
}
