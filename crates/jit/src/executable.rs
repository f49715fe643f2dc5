//! Executable memory. Each function has its own pages, so dropping it gives them back.

use crate::placement::{CACHE_LINE, best_offset};
use crate::stack::{EntryPoint, flush_instructions};
use memmap2::{Mmap, MmapMut};
use std::io;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const PAGE: usize = 4096;

pub struct MachineCode {
    pages: Mmap,
    /// The offset in `pages` of the first instruction.
    start: usize,
}

impl MachineCode {
    pub fn new(bytes: &[u8], alignment: usize) -> io::Result<Self> {
        // If all functions began a page, they would share a few sets of the instruction cache.
        static NEXT_LINE: AtomicUsize = AtomicUsize::new(0);
        let offset = best_offset(bytes, alignment);
        let end = offset + bytes.len();
        let spare_lines = (end.next_multiple_of(PAGE) - end) / CACHE_LINE;
        let line = NEXT_LINE.fetch_add(7, Relaxed) % (spare_lines + 1);
        let start = offset + line * CACHE_LINE;
        let mut pages = MmapMut::map_anon(start + bytes.len())?;
        pages[start..].copy_from_slice(bytes);
        let pages = pages.make_exec()?;
        flush_instructions(&pages);
        Ok(Self { pages, start })
    }

    pub fn size(&self) -> usize {
        self.pages.len() - self.start
    }

    #[inline]
    pub fn entry(&self) -> EntryPoint {
        // SAFETY: the bytes are a function with this signature, and calling it is itself unsafe.
        unsafe { std::mem::transmute::<*const u8, EntryPoint>(self.pages[self.start..].as_ptr()) }
    }

    /// Whether `address` could be a return address into this code.
    pub fn holds(&self, address: usize) -> bool {
        address.wrapping_sub(self.pages.as_ptr() as usize) <= self.pages.len()
    }
}
