//! The memory that a CSUB's loads and stores reach.

use super::{Workspace, map};
use crate::Runtime;
use crate::storage::{Extent, SEEN_BASE};
use hotline_thumb::Bus;

pub(super) struct Space<'a> {
    pub runtime: &'a mut Runtime,
    pub workspace: &'a mut Workspace,
    /// Where the call table is, unless the CSUB looks for it where that cannot be settled.
    pub call_table: Option<u32>,
    /// The low bits of an address that must suit the size of an access. A Cortex-M33 has none.
    pub aligned_bits: u32,
}

/// The variable that each instruction has reached last. Most go back to the same one.
pub(super) struct RegionCache {
    extents: [Extent; Self::SIZE],
    /// The positions of the extents that are not empty.
    filled: Vec<u8>,
}

impl RegionCache {
    const SIZE: usize = 256;

    /// Call it whenever a variable or a block may have gone.
    pub fn clear(&mut self) {
        for position in self.filled.drain(..) {
            self.extents[usize::from(position)] = Extent::default();
        }
    }
}

impl Default for RegionCache {
    fn default() -> Self {
        Self {
            extents: [Extent::default(); Self::SIZE],
            filled: Vec::new(),
        }
    }
}

/// Returns the place in the stack of the bytes at an address, if they all lie in it.
#[inline(always)]
fn in_stack(address: u32, size: usize) -> Option<usize> {
    let offset = address.wrapping_sub(map::STACK) as usize;
    (offset <= map::STACK_SIZE.checked_sub(size)?).then_some(offset)
}

#[inline(always)]
fn from_bytes<const SIZE: usize>(bytes: &[u8]) -> u32 {
    let mut word = [0; 4];
    word[..SIZE].copy_from_slice(&bytes[..SIZE]);
    u32::from_le_bytes(word)
}

impl Bus for Space<'_> {
    #[inline(always)]
    fn load<const SIZE: usize>(&mut self, address: u32, site: usize) -> Option<u32> {
        if !self.is_aligned(address, SIZE) {
            return None;
        }
        if let Some(offset) = in_stack(address, SIZE) {
            return Some(from_bytes::<SIZE>(&self.workspace.stack[offset..]));
        }
        let extent = &self.workspace.regions.extents[site % RegionCache::SIZE];
        let real = match extent.reach(address, SIZE as u32) {
            Some(real) => real,
            None if is_in_variables(address) => {
                self.look_up(address, site)?.reach(address, SIZE as u32)?
            }
            None => return self.load_from_firmware(address, SIZE as u32),
        };
        Some(from_bytes::<SIZE>(self.runtime.memory().bytes(real, SIZE)))
    }

    #[inline(always)]
    fn store<const SIZE: usize>(&mut self, address: u32, value: u32, site: usize) -> Option<()> {
        if !self.is_aligned(address, SIZE) {
            return None;
        }
        let bytes = &value.to_le_bytes()[..SIZE];
        if let Some(offset) = in_stack(address, SIZE) {
            self.workspace.stack[offset..][..SIZE].copy_from_slice(bytes);
            return Some(());
        }
        let extent = &self.workspace.regions.extents[site % RegionCache::SIZE];
        let real = match extent.reach_to_write(address, SIZE as u32) {
            Some(real) => real,
            None if is_in_variables(address) => {
                let extent = self.look_up(address, site)?;
                extent.reach_to_write(address, SIZE as u32)?
            }
            None => return self.store_in_firmware(address, bytes),
        };
        let room = self.runtime.memory_mut().bytes_mut(real, SIZE);
        room.copy_from_slice(bytes);
        Some(())
    }
}

#[inline(always)]
fn is_in_variables(address: u32) -> bool {
    address as i32 >= SEEN_BASE as i32
}

impl Space<'_> {
    #[inline(always)]
    pub fn is_aligned(&self, address: u32, size: usize) -> bool {
        address & self.aligned_bits & (size as u32 - 1) == 0
    }

    #[inline(never)]
    fn look_up(&mut self, address: u32, site: usize) -> Option<Extent> {
        let extent = self.runtime.extent_at(address)?;
        let cache = &mut self.workspace.regions;
        let position = site % RegionCache::SIZE;
        if cache.extents[position].is_empty() {
            cache.filled.push(position as u8);
        }
        cache.extents[position] = extent;
        Some(extent)
    }

    /// Returns the bytes at an address, if they all lie in the stack or in one variable.
    pub fn bytes(&self, address: u32, size: u32) -> Option<&[u8]> {
        if let Some(offset) = in_stack(address, size as usize) {
            return Some(&self.workspace.stack[offset..][..size as usize]);
        }
        let real = self.runtime.extent_at(address)?.reach(address, size)?;
        Some(self.runtime.memory().bytes(real, size as usize))
    }

    /// Does what [`Self::bytes`] does, for bytes that are to be written.
    pub fn bytes_mut(&mut self, address: u32, size: u32) -> Option<&mut [u8]> {
        if let Some(offset) = in_stack(address, size as usize) {
            return Some(&mut self.workspace.stack[offset..][..size as usize]);
        }
        let extent = self.runtime.extent_at(address)?;
        let real = extent.reach_to_write(address, size)?;
        Some(self.runtime.memory_mut().bytes_mut(real, size as usize))
    }
}
