//! The IL cache, which remembers where the keyword of a line's first statement led.
//!
//! It is direct-mapped by line number. SA looks a line up, and after a miss the next `SX 0` fills
//! the entry.

use hotline_memory::Address;

const INDEX_BITS: u32 = 5;
const ENTRIES: usize = 1 << INDEX_BITS;

#[derive(Clone, Copy)]
pub struct CacheEntry {
    tag: u16,
    /// The address of the IL instruction after the `SX 0`.
    pub pc: usize,
    /// The address of the BASIC text after the keyword.
    pub pointer: Address,
}

#[derive(Default)]
pub struct IlCache {
    entries: [Option<CacheEntry>; ENTRIES],
    /// The line that has just missed, whose entry the next `SX 0` fills. A later statement of the
    /// line does no look-up, so it never fills an entry either.
    missed: Option<u16>,
    pub hits: u64,
    pub misses: u64,
    pub evictions: u64,
}

impl IlCache {
    #[inline]
    pub fn look_up(&mut self, line: u16) -> Option<CacheEntry> {
        let entry = self.entries[usize::from(line) % ENTRIES]
            .filter(|entry| entry.tag == line >> INDEX_BITS);
        if entry.is_some() {
            self.hits += 1;
        } else {
            self.misses += 1;
            self.missed = Some(line);
        }
        entry
    }

    #[inline]
    pub fn fill(&mut self, pc: usize, pointer: Address) {
        if let Some(line) = self.missed.take() {
            let entry = CacheEntry {
                tag: line >> INDEX_BITS,
                pc,
                pointer,
            };
            let evicted = self.entries[usize::from(line) % ENTRIES].replace(entry);
            self.evictions += u64::from(evicted.is_some());
        }
    }

    #[inline]
    pub fn forget_miss(&mut self) {
        self.missed = None;
    }

    pub fn clear(&mut self) {
        self.entries = Default::default();
    }
}
