//! Allocates the elements of arrays.

use super::layout;
use crate::{Result, Runtime, fail, fault};
use hotline_board::Change;
use hotline_memory::Address;
use std::collections::{BTreeMap, BTreeSet};

/// A best-fit allocator. Only the blocks in use and the gaps between them are recorded.
pub struct Heap {
    blocks: BTreeMap<Address, u32>,
    /// The size and address of each gap below the last block.
    gaps: BTreeSet<(u32, Address)>,
    /// The blocks that hold LOCAL arrays which are too large to be stacked.
    pub(super) locals: BTreeSet<Address>,
    /// Memory from here up has never been used, and so is still zero.
    untouched: Address,
    used: u32,
    peak_bytes: u32,
}

impl Default for Heap {
    fn default() -> Self {
        Self {
            blocks: BTreeMap::new(),
            gaps: BTreeSet::new(),
            locals: BTreeSet::new(),
            untouched: layout::HEAP.start,
            used: 0,
            peak_bytes: 0,
        }
    }
}

impl Heap {
    /// The most bytes that have been in use at once.
    pub fn peak_bytes(&self) -> u32 {
        self.peak_bytes
    }

    /// Returns the start and size of the block that holds an address.
    pub(super) fn block_at(&self, address: Address) -> Option<(Address, u32)> {
        let (&start, &size) = self.blocks.range(..=address).next_back()?;
        (address - start < size).then_some((start, size))
    }

    /// Returns where the last block below `address` ends.
    fn end_below(&self, address: Address) -> Address {
        self.blocks
            .range(..address)
            .next_back()
            .map_or(layout::HEAP.start, |(start, size)| start + size)
    }

    fn take(&mut self, size: u32) -> Option<Address> {
        let address = match self.gaps.range((size, 0)..).next().copied() {
            Some((room, address)) => {
                self.gaps.remove(&(room, address));
                if room > size {
                    self.gaps.insert((room - size, address + size));
                }
                address
            }
            None => {
                let top = self.end_below(layout::HEAP.end);
                if layout::HEAP.end - top < size {
                    return None;
                }
                top
            }
        };
        self.blocks.insert(address, size);
        Some(address)
    }

    /// Frees a block and returns its size, or returns 0 if no block starts at the address.
    fn release(&mut self, address: Address) -> u32 {
        let Some(size) = self.blocks.remove(&address) else {
            return 0;
        };
        self.locals.remove(&address);
        let start = self.end_below(address);
        self.gaps.remove(&(address - start, start));
        if let Some((&next, _)) = self.blocks.range(address..).next() {
            self.gaps.remove(&(next - address - size, address + size));
            self.gaps.insert((next - start, start));
        }
        size
    }
}

impl Runtime {
    /// Returns the bytes that arrays take, on the heap and on the stack of small ones.
    pub fn array_bytes(&self) -> u32 {
        self.state.heap.used + self.state.memory.int(layout::STACKED_BYTES) as u32
    }

    /// Sets how many bytes of arrays compiled code may stack without asking. That is no more than
    /// the peak so far, so the runtime sees the first array, each new peak, and the limit.
    pub(super) fn update_room_to_stack(&mut self) {
        let below_peak = self.state.heap.peak_bytes - self.state.heap.used;
        let stacked = self.state.memory.int(layout::STACKED_BYTES) as u64;
        let within_limit = self.certain_room().min(self.certain_room_in_heap().into()) + stacked;
        let room = u64::from(below_peak.min(layout::stacked::CAPACITY)).min(within_limit);
        let has_had_arrays = self.state.globals.has_had_arrays;
        let room = if has_had_arrays { room as i64 } else { 0 };
        self.state.memory.set_int(layout::ROOM_TO_STACK, room);
    }

    pub(super) fn check_room_for_array(&mut self, bytes: u64) -> Result<()> {
        self.check_room_in_heap(bytes)?;
        self.check_room(bytes)
    }

    /// Takes note that more bytes are in use.
    pub(super) fn note_array_bytes(&mut self) {
        self.state.heap.peak_bytes = self.state.heap.peak_bytes.max(self.array_bytes());
        self.update_room_to_stack();
    }

    /// Allocates a block of zeros for an array.
    pub(crate) fn allocate(&mut self, bytes: u64) -> Result<Address> {
        self.check_room_for_array(bytes)?;
        let size = (bytes as u32).max(1).next_multiple_of(8);
        let address = self.allocate_flash(size)?;
        self.state.heap.used += size;
        self.note_array_bytes();
        Ok(address)
    }

    /// Allocates a block of zeros for what a board keeps in flash. It takes no room from arrays,
    /// and is never freed.
    pub fn allocate_flash(&mut self, bytes: u32) -> Result<Address> {
        let size = bytes.max(1).next_multiple_of(8);
        let Some(address) = self.state.heap.take(size) else {
            return Err(fault(self.lack_of_memory(bytes.into())));
        };
        if address + size > self.state.heap.untouched
            && let Err(stop) = self.commit(self.state.heap.untouched..address + size)
        {
            self.state.heap.release(address);
            return Err(stop);
        }
        let dirty = self.state.heap.untouched.saturating_sub(address).min(size);
        self.state.memory.bytes_mut(address, dirty as usize).fill(0);
        self.state.heap.untouched = self.state.heap.untouched.max(address + size);
        Ok(address)
    }

    /// Fails if the address is in a LOCAL, and the firmware refuses one. It is for the commands that
    /// go on using a variable after their statement has ended.
    pub fn check_global(&self, address: Address) -> Result<()> {
        if !self.firmware().has(Change::KeptVariableMustBeGlobal) {
            return Ok(());
        }
        let heap = &self.state.heap;
        let is_local = match heap.block_at(address) {
            Some((block, _)) => heap.locals.contains(&block),
            None => layout::FRAMES.contains(&address) || layout::STACKED_ARRAYS.contains(&address),
        };
        if is_local {
            fail!("Must be a global variable");
        }
        Ok(())
    }

    pub fn free(&mut self, block: Address) {
        self.hide(block);
        if layout::STACKED_ARRAYS.contains(&block) {
            let below = block - layout::STACKED_ARRAYS.start;
            self.state
                .memory
                .set_int(layout::STACKED_BYTES, below.into());
            return;
        }
        self.state.heap.used -= self.state.heap.release(block);
        self.update_room_to_stack();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn freed_neighbours_join_and_are_used_again() {
        let mut heap = Heap::default();
        let [a, b, c, d] = [16, 32, 8, 8].map(|size| heap.take(size).unwrap());
        heap.release(a);
        heap.release(c);
        heap.release(b);
        assert_eq!(heap.take(56), Some(a));
        heap.release(d);
        assert_eq!(heap.take(800), Some(d));
        assert_eq!(heap.block_at(d + 799), Some((d, 800)));
        assert_eq!(heap.release(d), 800);
    }
}
