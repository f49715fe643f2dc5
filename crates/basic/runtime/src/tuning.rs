//! What a program has asked of the profiler and the trace cache. The engine carries it out.

use crate::storage::ShapeId;
use crate::{Compilation, Library, Role, Runtime};
use hotline_board::{Board, CacheSize};
use hotline_syntax::{Program, RoutineId};
use std::collections::BTreeSet;

#[derive(Default)]
pub struct Tuning {
    pub is_profiling: bool,
    /// Whether the profile is to list the busiest lines.
    pub samples_lines: bool,
    /// Whether the program has OPTION SYMBOLS OFF, which holds from its start.
    pub has_symbols_off: bool,
    pub compilation: Compilation,
    pub cache: CacheSetting,
    /// Whether OPTION CACHE DEBUG is on.
    pub shows_rejections: bool,
    /// The routines that OPTION CACHE SUB has listed. While there are none, the whole program is
    /// cached.
    pub opted_in: BTreeSet<RoutineId>,
    /// The slots that OPTION LOCAL VARIABLES has given to locals.
    pub local_slots: Option<u32>,
    /// The most locals that the interpreter has seen at once, under a board.
    pub peak_open_locals: u32,
    /// Whether the interpreter has given MAX or MIN, under a board, a number for which a comparison
    /// or a sum could not stand in for it.
    pub has_compared_extremes: bool,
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

impl Tuning {
    pub(crate) fn new(program: &Program, library: &Library) -> Self {
        let mut listings = library.uses_of(Role::ListsLocals, program);
        let lists_locals = listings.any(|statement| statement.routine.is_some());
        let mut symbols_off = library.uses_of(Role::TurnsSymbolsOff, program);
        Self {
            has_symbols_off: symbols_off.next().is_some(),
            callers: lists_locals.then(Vec::new),
            ..Self::default()
        }
    }

    /// Takes note of an argument of MAX or MIN.
    pub fn note_compared(&mut self, number: f64) {
        let is_exact = number.abs() < (1_u64 << f64::MANTISSA_DIGITS) as f64;
        let is_negative_zero = number == 0.0 && number.is_sign_negative();
        self.has_compared_extremes |= !is_exact || is_negative_zero;
    }
}

impl Runtime {
    /// Returns the board of the run, or the default one if none was named.
    pub fn board_or_default(&self) -> &'static Board {
        let default = || Board::default_under(self.firmware());
        self.state.settings.board.unwrap_or_else(default)
    }

    /// Returns the slots of the local and the global name table.
    pub fn name_slots(&self) -> (u32, u32) {
        let board = self.board_or_default();
        let local = self.state.tuning.local_slots.unwrap_or(board.local_slots);
        (local, board.name_slots() - local)
    }
}
