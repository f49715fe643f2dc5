//! The board's trace cache: its sizes, and where the published guide and the firmware differ about
//! it.

use crate::Firmware;
use std::ops::RangeInclusive;

/// The points on which the published guide and the firmware differ.
pub struct CacheRules {
    pub has_max_and_min: bool,
    /// Whether trigonometry is replayed under OPTION ANGLE DEGREES.
    pub has_degrees: bool,
    pub max_operands: Option<u32>,
    /// Whether DIM, ERASE, OPTION BASE and OPTION EXPLICIT empty the table.
    pub empties_on_declaring: bool,
    /// Whether an entry is given up the first time that it bails out, or when one of its locals has
    /// changed its kind.
    pub gives_up: bool,
    /// What stands before and after a routine's name in a debug line.
    pub brackets: [&'static str; 2],
}

pub const GUIDE: CacheRules = CacheRules {
    has_max_and_min: true,
    has_degrees: false,
    max_operands: Some(8),
    empties_on_declaring: true,
    gives_up: false,
    brackets: ["(", ")"],
};

pub const FIRMWARE: CacheRules = CacheRules {
    has_max_and_min: false,
    has_degrees: true,
    max_operands: None,
    empties_on_declaring: false,
    gives_up: true,
    brackets: ["", ""],
};

/// The arguments of OPTION TRACECACHE ON.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CacheSize {
    /// The number of slots, which is a power of two.
    pub slots: u32,
    pub flags: u8,
}

/// The kinds of statement that the cache may take.
pub mod cache_flags {
    pub const LET_NUMBER: u8 = 0x01;
    pub const LET_STRING: u8 = 0x02;
    pub const IF: u8 = 0x04;
    pub const LOOP: u8 = 0x08;
    pub const JUMP: u8 = 0x10;
    pub const RESTORE: u8 = 0x20;
    pub const ALL: u8 = 0x3F;
}

impl CacheSize {
    pub const DEFAULT: Self = Self {
        slots: 64,
        flags: cache_flags::ALL,
    };
    pub const SLOTS: RangeInclusive<u32> = 16..=4096;
    const TABLE_BYTES_PER_SLOT: u32 = 24;
    const ARENA_BYTES_PER_SLOT: u32 = 192;

    pub fn arena_bytes(self) -> u32 {
        self.slots.saturating_mul(Self::ARENA_BYTES_PER_SLOT)
    }

    /// Returns the bytes that the table and the arena take of a board's heap.
    pub fn ram_bytes(self) -> u32 {
        self.slots * Self::TABLE_BYTES_PER_SLOT + self.arena_bytes()
    }
}

impl Firmware {
    /// Whether any of its builds has the trace cache.
    pub fn has_trace_cache(self) -> bool {
        match self {
            Self::V6_03 => true,
            Self::V6_00 | Self::V7_00 => false,
        }
    }
}
