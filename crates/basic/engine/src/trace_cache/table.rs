//! The cache's open-addressed table, and the arena that its entries lie in.

use super::code::{BoundName, Code, Op, Stamp};
use hotline_syntax::{Program, Scalar, StatementId};
use std::ops::Range;

const MAX_PROBES: usize = 8;

/// Which statement has which slot.
pub struct Placement {
    /// 0 for a free slot, and otherwise one more than the key.
    keys: Vec<u32>,
}

impl Placement {
    /// `slots` must be a power of two.
    pub fn new(slots: u32) -> Self {
        Self {
            keys: vec![0; slots as usize],
        }
    }

    /// Finds the slot that has this key, or gives the key a free one.
    #[inline]
    pub fn claim(&mut self, key: u32) -> Option<usize> {
        let hash = key.wrapping_mul(0x9E37_79B9);
        let mask = self.keys.len() - 1;
        let mark = key.wrapping_add(1).max(1);
        for probe in 0..MAX_PROBES {
            let slot = ((hash ^ hash >> 16) as usize + probe) & mask;
            if self.keys[slot] == 0 {
                self.keys[slot] = mark;
            }
            if self.keys[slot] == mark {
                return Some(slot);
            }
        }
        None
    }
}

#[derive(Clone)]
pub(super) enum SlotState {
    /// Nothing is compiled yet, and this many attempts have failed.
    Pending(u8),
    Compiled(Compiled),
    /// The statement has been given up, and is always interpreted.
    Bad,
}

#[derive(Clone)]
pub(super) struct Compiled {
    pub ops: Range<usize>,
    pub variables: Range<usize>,
    /// The stamp at the time that its variables were last bound.
    pub stamp: Stamp,
    pub selector: Option<Scalar>,
    /// Why no replay can complete, if that is so.
    pub bails: Option<&'static str>,
}

pub(super) struct Table {
    pub placement: Placement,
    pub entries: Vec<SlotState>,
    pub ops: Vec<Op>,
    pub variables: Vec<BoundName>,
    /// The bytes of the board's arena, and how many of them are taken.
    capacity: u32,
    used: u32,
    /// Keys count from this place in the image, so that adding OPTION lines above moves no
    /// statement.
    origin: u32,
}

impl Table {
    pub fn new(slots: u32, capacity: u32, origin: u32) -> Self {
        let placement = Placement::new(slots);
        let entries = vec![SlotState::Pending(0); slots as usize];
        Self {
            placement,
            entries,
            ops: Vec::new(),
            variables: Vec::new(),
            capacity,
            used: 0,
            origin,
        }
    }

    pub fn emptied(&self) -> Self {
        Self::new(self.entries.len() as u32, self.capacity, self.origin)
    }

    #[inline]
    pub fn key(&self, program: &Program, at: StatementId) -> u32 {
        program.statement(at).image_offset.wrapping_sub(self.origin)
    }

    /// Puts code in the arena, if there is room.
    pub fn store(&mut self, code: Code, stamp: Stamp) -> Option<Compiled> {
        let end = self
            .used
            .next_multiple_of(code.alignment)
            .checked_add(code.bytes)?;
        if end > self.capacity {
            return None;
        }
        let first_op = self.ops.len();
        let first_variable = self.variables.len();
        self.used = end;
        self.ops.extend(code.ops);
        self.variables.extend(code.variables);
        let ops = first_op..self.ops.len();
        let variables = first_variable..self.variables.len();
        Some(Compiled {
            ops,
            variables,
            stamp,
            selector: code.selector,
            bails: code.bails,
        })
    }
}
