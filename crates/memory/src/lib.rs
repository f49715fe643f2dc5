//! The address space that a running program owns, and the signal by which other threads reach it.
//!
//! Every variable lives at a 32-bit [`Address`] in one [`Memory`], so that the interpreter,
//! bytecode and machine code see the same bytes and a program never learns a host address.

#![allow(unsafe_code)]

mod mapping;
mod signal;

pub use mapping::{address_space_limit, check_address_space, share_allocator_arenas};
pub use signal::{Activity, Signal};

use mapping::Mapping;
use std::ops::Range;
use std::sync::Arc;
use std::{io, ptr, slice};

/// An offset into a [`Memory`].
pub type Address = u32;

/// A block of zeroed bytes that never moves. Pages cost nothing until they are touched.
///
/// Its owner must commit a range before using it. To touch anything else is a mistake that may end
/// the process, as a stack overflow does, but it cannot reach what belongs to others.
///
/// The bytes change in two ways: through `&mut self`, and through the pointer that [`Self::base`]
/// gives to compiled code. That code runs only inside a call that has borrowed the memory's owner
/// mutably, and only on that call's thread. It gives the borrow back for the length of each host
/// call, and no slice can outlive one. So no slice is alive while compiled code writes.
pub struct Memory {
    mapping: Arc<Mapping>,
    /// A copy of the mapping's base, which saves a load on each access.
    base: *mut u8,
}

// SAFETY: the pages belong to no thread. A memory cannot move to another while compiled code is
// writing to it, since it is then borrowed.
unsafe impl Send for Memory {}

/// Keeps a [`Memory`]'s bytes mapped, even if it is dropped.
pub struct Lease {
    _mapping: Arc<Mapping>,
}

impl Memory {
    /// The largest size that a memory can have.
    pub const SPAN: u32 = 1 << 30;
    /// How many addresses are the memory's own, whatever its size. Without a check, compiled code
    /// may add an offset below `SPAN` to an address below `SPAN`, and touch `OVERREACH` bytes
    /// there.
    const EXTENT: usize = 2 * Self::SPAN as usize + Self::OVERREACH;
    /// How many bytes past a committed range may be touched. Strings are read a word at a time, and
    /// are copied without a check of where their range ends.
    pub const OVERREACH: usize = 4096;

    /// Makes a memory and commits its first `size` bytes, which may be up to 1 GiB.
    pub fn new(size: u32) -> io::Result<Self> {
        let mapping = Arc::new(Mapping::new(Self::EXTENT)?);
        let memory = Self {
            base: mapping.base(),
            mapping,
        };
        memory.commit(0..size)?;
        Ok(memory)
    }

    /// Makes a range below [`Self::SPAN`] fit for use. What it already holds stays.
    pub fn commit(&self, range: Range<Address>) -> io::Result<()> {
        assert!(range.end <= Self::SPAN);
        self.mapping
            .commit(range.start as usize..range.end as usize + Self::OVERREACH)
    }

    /// Whether committing costs address space, so that it is worth delaying.
    pub fn is_sparse(&self) -> bool {
        self.mapping.is_sparse()
    }

    /// The pointer to address 0. Nothing else lies in the `2 * SPAN + OVERREACH` bytes from there
    /// while `self` or a lease lives.
    #[inline]
    pub fn base(&mut self) -> *mut u8 {
        self.base
    }

    pub fn lease(&self) -> Lease {
        Lease {
            _mapping: self.mapping.clone(),
        }
    }

    /// Panics unless the bytes are the memory's own.
    #[inline]
    fn pointer(&self, at: Address, length: usize) -> *mut u8 {
        assert!(
            length <= Self::EXTENT && at as usize <= Self::EXTENT - length,
            "outside the memory"
        );
        self.base.wrapping_add(at as usize)
    }

    #[inline]
    pub fn bytes(&self, at: Address, length: usize) -> &[u8] {
        // SAFETY: the bytes are this memory's own and start as zeros. Neither way of changing them
        // is open while `self` is borrowed.
        unsafe { slice::from_raw_parts(self.pointer(at, length), length) }
    }

    #[inline]
    pub fn bytes_mut(&mut self, at: Address, length: usize) -> &mut [u8] {
        // SAFETY: as in `bytes`, and a lease gives no access to them.
        unsafe { slice::from_raw_parts_mut(self.pointer(at, length), length) }
    }

    #[inline]
    pub fn byte(&self, at: Address) -> u8 {
        self.bytes(at, 1)[0]
    }

    #[inline]
    pub fn set_byte(&mut self, at: Address, value: u8) {
        self.bytes_mut(at, 1)[0] = value;
    }

    #[inline]
    pub fn int(&self, at: Address) -> i64 {
        i64::from_le_bytes(self.bytes(at, 8).as_chunks().0[0])
    }

    #[inline]
    pub fn set_int(&mut self, at: Address, value: i64) {
        self.bytes_mut(at, 8).as_chunks_mut().0[0] = value.to_le_bytes();
    }

    #[inline]
    pub fn float(&self, at: Address) -> f64 {
        f64::from_bits(self.int(at) as u64)
    }

    #[inline]
    pub fn set_float(&mut self, at: Address, value: f64) {
        self.set_int(at, value.to_bits() as i64);
    }

    /// Copies `length` bytes; the ranges may overlap.
    #[inline]
    pub fn copy(&mut self, to: Address, from: Address, length: usize) {
        // SAFETY: both ranges are this memory's own, and `&mut self` rules out any slice of them.
        unsafe { ptr::copy(self.pointer(from, length), self.pointer(to, length), length) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn starts_zeroed_and_keeps_what_is_stored() {
        let mut memory = Memory::new(1 << 16).unwrap();
        assert_eq!(memory.int(8), 0);
        memory.set_float(8, 1.0);
        memory.copy(12, 8, 8);
        assert_eq!(memory.int(12), 0x3FF0_0000_0000_0000);
        assert_eq!(memory.byte(19), 0x3F);
    }
}
