//! The IL cache: for a line, where its first statement's keyword led.

use hotline_memory::Address;

const INDEX_BITS: u32 = 5;
const ENTRIES: usize = 1 << INDEX_BITS;

#[derive(Clone, Copy)]
pub struct Entry {
    tag: u16,
    /// The IL instruction after the SX 0.
    pub counter: usize,
    /// The BASIC text after the keyword.
    pub pointer: Address,
}

#[derive(Default)]
pub struct IlCache {
    entries: [Option<Entry>; ENTRIES],
    /// The line that has just missed, for which the next SX 0 speaks. A later statement of the line
    /// never looks, so it never writes either.
    missed: Option<u16>,
    pub hits: u64,
    pub misses: u64,
    pub evictions: u64,
}

impl IlCache {
    #[inline]
    pub fn look_up(&mut self, line: u16) -> Option<Entry> {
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
    pub fn remember(&mut self, counter: usize, pointer: Address) {
        if let Some(line) = self.missed.take() {
            let entry = Entry {
                tag: line >> INDEX_BITS,
                counter,
                pointer,
            };
            self.evictions += u64::from(
                self.entries[usize::from(line) % ENTRIES]
                    .replace(entry)
                    .is_some(),
            );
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
