//! The mapping for systems that set no limit on address space. It has no guard pages.

use memmap2::{MmapOptions, MmapRaw};
use std::io;
use std::ops::Range;

pub struct Mapping(MmapRaw);

impl Mapping {
    pub fn new(length: usize) -> io::Result<Self> {
        let map = MmapOptions::new()
            .len(length)
            .no_reserve_swap()
            .map_anon()?;
        Ok(Self(map.into()))
    }

    pub fn base(&self) -> *mut u8 {
        self.0.as_mut_ptr()
    }

    pub fn is_sparse(&self) -> bool {
        false
    }

    pub fn commit(&self, _: Range<usize>) -> io::Result<()> {
        Ok(())
    }
}

pub fn address_space_limit() -> Option<u64> {
    None
}

pub fn check_address_space(_: usize) -> io::Result<()> {
    Ok(())
}

pub fn share_allocator_arenas() {}
