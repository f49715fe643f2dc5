//! The address space that a running program owns, and the signal that other threads use to reach it.
//!
//! Every variable lives at a 32-bit [`Address`] in one [`Memory`], so that the interpreter, bytecode and
//! machine code see the same bytes and a program never learns a host address.

#![allow(unsafe_code)]

mod signal;

pub use signal::Signal;

use memmap2::{MmapOptions, MmapRaw};
use std::sync::Arc;
use std::{io, slice};

/// An offset into a [`Memory`].
pub type Address = u32;

/// A block of zeroed bytes that never moves. Pages cost nothing until they are touched.
pub struct Memory {
    mapping: Arc<MmapRaw>,
    /// The start of `mapping`, one load nearer.
    base: *mut u8,
}

// SAFETY: `base` points into `mapping`, whose bytes change only through `&mut self`.
unsafe impl Send for Memory {}
// SAFETY: as for `Send`.
unsafe impl Sync for Memory {}

/// Keeps a [`Memory`]'s bytes mapped, even if it is dropped.
pub struct Lease {
    _mapping: Arc<MmapRaw>,
}

impl Memory {
    /// The largest size.
    pub const SPAN: u32 = 1 << 30;
    /// What is mapped, whatever the size: compiled code may add an offset below `SPAN` to an address
    /// below `SPAN`, and touch a page's worth of bytes there, without a check.
    const MAPPED: usize = 2 * Self::SPAN as usize + 4096;

    /// Reserves `size` bytes, a power of two up to 1 GiB.
    pub fn new(size: u32) -> io::Result<Self> {
        assert!(size.is_power_of_two() && size <= Self::SPAN);
        let mapping = MmapRaw::from(MmapOptions::new().len(Self::MAPPED).no_reserve_swap().map_anon()?);
        Ok(Self { base: mapping.as_mut_ptr(), mapping: Arc::new(mapping) })
    }

    /// Where address 0 is. `2 * SPAN + 4096` bytes from there stay mapped while `self` or a lease lives.
    #[inline]
    pub fn base(&mut self) -> *mut u8 {
        self.base
    }

    pub fn lease(&self) -> Lease {
        Lease { _mapping: self.mapping.clone() }
    }

    #[inline]
    fn all(&self) -> &[u8] {
        // SAFETY: these bytes are mapped and initialised, and only `&mut self` changes them.
        unsafe { slice::from_raw_parts(self.base, Self::MAPPED) }
    }

    #[inline]
    fn all_mut(&mut self) -> &mut [u8] {
        // SAFETY: these bytes are mapped and initialised, and a lease gives no access to them.
        unsafe { slice::from_raw_parts_mut(self.base, Self::MAPPED) }
    }

    #[inline]
    pub fn bytes(&self, at: Address, length: usize) -> &[u8] {
        &self.all()[at as usize..at as usize + length]
    }

    #[inline]
    pub fn bytes_mut(&mut self, at: Address, length: usize) -> &mut [u8] {
        &mut self.all_mut()[at as usize..at as usize + length]
    }

    #[inline]
    pub fn byte(&self, at: Address) -> u8 {
        self.all()[at as usize]
    }

    #[inline]
    pub fn set_byte(&mut self, at: Address, value: u8) {
        self.all_mut()[at as usize] = value;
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
        self.all_mut().copy_within(from as usize..from as usize + length, to as usize);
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
