//! The address space that a running program owns, and the signal that other threads use to reach it.
//!
//! Every variable lives at a 32-bit [`Address`] in one [`Memory`], so that the interpreter, bytecode and
//! machine code see the same bytes and a program never learns a host address.

mod signal;

pub use signal::Signal;

use memmap2::{MmapMut, MmapOptions};
use std::io;

/// An offset into a [`Memory`].
pub type Address = u32;

/// A block of zeroed bytes that never moves. Pages cost nothing until they are touched.
pub struct Memory {
    bytes: MmapMut,
    size: u32,
}

impl Memory {
    /// Reserves `size` bytes, a power of two up to 1 GiB.
    pub fn new(size: u32) -> io::Result<Self> {
        assert!(size.is_power_of_two() && size <= 1 << 30);
        // Twice the size, so that compiled code may add an offset to an address confined to `size`.
        let bytes = MmapOptions::new().len(2 * size as usize + 4096).no_reserve_swap().map_anon()?;
        Ok(Self { bytes, size })
    }

    pub fn size(&self) -> u32 {
        self.size
    }

    /// Where address 0 is. `2 * size + 4096` bytes from there stay mapped while `self` lives.
    pub fn base(&mut self) -> *mut u8 {
        self.bytes.as_mut_ptr()
    }

    #[inline]
    pub fn bytes(&self, at: Address, length: usize) -> &[u8] {
        &self.bytes[at as usize..at as usize + length]
    }

    #[inline]
    pub fn bytes_mut(&mut self, at: Address, length: usize) -> &mut [u8] {
        &mut self.bytes[at as usize..at as usize + length]
    }

    #[inline]
    pub fn byte(&self, at: Address) -> u8 {
        self.bytes[at as usize]
    }

    #[inline]
    pub fn set_byte(&mut self, at: Address, value: u8) {
        self.bytes[at as usize] = value;
    }

    #[inline]
    pub fn int(&self, at: Address) -> i64 {
        let mut word = [0; 8];
        word.copy_from_slice(self.bytes(at, 8));
        i64::from_le_bytes(word)
    }

    #[inline]
    pub fn set_int(&mut self, at: Address, value: i64) {
        self.bytes_mut(at, 8).copy_from_slice(&value.to_le_bytes());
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
        self.bytes.copy_within(from as usize..from as usize + length, to as usize);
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
