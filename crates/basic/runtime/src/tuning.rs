//! What a program has asked of the profiler and the trace cache. The engine carries it out.

use crate::storage::ShapeId;
use crate::{Board, Library, Runtime};
use hotline_syntax::{Program, RoutineId, StatementKind};
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

#[derive(Default)]
pub struct Tuning {
    pub is_profiling: bool,
    pub cache: CacheSetting,
    /// OPTION CACHE DEBUG.
    pub shows_rejections: bool,
    /// OPTION CACHE SUB. While it is empty, the whole program is cached.
    pub opted_in: BTreeSet<RoutineId>,
    /// What the last statement changed, until the engine has seen it.
    pub change: Option<TuningChange>,
    /// OPTION LOCAL VARIABLES.
    pub local_slots: Option<u32>,
    /// The most locals that the interpreter has seen at once, under a board.
    pub peak_open_locals: u32,
    /// The callers of the running call. They are kept only for a LIST COLLISIONS inside a routine.
    pub callers: Option<Vec<ShapeId>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum CacheSetting {
    #[default]
    Unmentioned,
    Off,
    On(CacheSize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TuningChange {
    Profiling,
    Cache,
    Debug,
    OptIn,
}

/// The arguments of OPTION TRACECACHE ON.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CacheSize {
    /// A power of two.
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
    const TABLE_BYTES_A_SLOT: u32 = 24;
    const ARENA_BYTES_A_SLOT: u32 = 192;

    pub fn arena_bytes(self) -> u32 {
        self.slots.saturating_mul(Self::ARENA_BYTES_A_SLOT)
    }

    /// What the table and the arena take of a board's heap.
    pub fn ram_bytes(self) -> u32 {
        self.slots * Self::TABLE_BYTES_A_SLOT + self.arena_bytes()
    }
}

impl Tuning {
    pub(crate) fn new(program: &Program, library: &Library) -> Self {
        let lists_locals = program.statements.iter().any(|statement| {
            statement.routine.is_some()
                && matches!(&statement.kind, StatementKind::Builtin(call)
                    if library.get(call.builtin).signature == "LIST COLLISIONS")
        });
        Self {
            callers: lists_locals.then(Vec::new),
            ..Self::default()
        }
    }
}

impl Runtime {
    /// The board of the run, or the one that stands in for it.
    pub fn board_or_default(&self) -> &'static Board {
        self.settings.board.unwrap_or(Board::DEFAULT)
    }

    /// The slots of the local and the global name table.
    pub fn name_slots(&self) -> (u32, u32) {
        let board = self.board_or_default();
        let local = self.tuning.local_slots.unwrap_or(board.local_slots);
        (local, board.name_slots() - local)
    }
}
