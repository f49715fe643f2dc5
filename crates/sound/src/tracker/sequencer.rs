//! Which row of a module comes next, and how long it lasts.

use super::{Cell, Module, ROWS};
use crate::RATE;
use std::ops::Range;

#[derive(Default)]
pub struct Row {
    pub cells: Range<usize>,
    pub ticks: u32,
    pub frames_a_tick: u32,
}

pub struct Sequencer {
    order: usize,
    row: usize,
    ticks_a_row: u32,
    tempo: u32,
    loops: Vec<PatternLoop>,
    /// For each order, a bit for each row at which it has been entered.
    entered: Vec<u64>,
    pub has_come_round: bool,
}

#[derive(Clone, Default)]
struct PatternLoop {
    start: usize,
    passes_left: u8,
}

/// Where a row's effects send the song.
#[derive(Default)]
struct Turn {
    order: Option<usize>,
    row: Option<usize>,
    back_to: Option<usize>,
    extra_rows: u32,
}

impl Sequencer {
    pub fn new(module: &Module) -> Self {
        let loops = vec![PatternLoop::default(); module.channels];
        let entered = vec![0; module.orders.len()];
        let mut sequencer = Self {
            order: 0,
            row: 0,
            ticks_a_row: 6,
            tempo: 125,
            loops,
            entered,
            has_come_round: false,
        };
        sequencer.enter(0, 0);
        sequencer
    }

    pub fn next_row(&mut self, module: &Module) -> Row {
        let first = (usize::from(module.orders[self.order]) * ROWS + self.row) * module.channels;
        let cells = first..first + module.channels;
        let mut turn = Turn::default();
        for (channel, &cell) in module.cells[cells.clone()].iter().enumerate() {
            self.obey(channel, cell, &mut turn);
        }
        if let Some(row) = turn.back_to {
            self.row = row;
        } else if turn.order.is_some() || turn.row.is_some() || self.row + 1 == ROWS {
            self.enter(turn.order.unwrap_or(self.order + 1), turn.row.unwrap_or(0));
        } else {
            self.row += 1;
        }
        Row {
            cells,
            ticks: self.ticks_a_row * (1 + turn.extra_rows),
            frames_a_tick: RATE * 5 / 2 / self.tempo,
        }
    }

    fn obey(&mut self, channel: usize, cell: Cell, turn: &mut Turn) {
        let repeat = &mut self.loops[channel];
        match cell.digits() {
            (0xB, ..) => turn.order = Some(cell.parameter.into()),
            (0xD, tens, units) => turn.row = Some((tens * 10 + units).into()),
            (0xE, 0x6, 0) => repeat.start = self.row,
            (0xE, 0x6, passes) => {
                repeat.passes_left = repeat.passes_left.checked_sub(1).unwrap_or(passes);
                if repeat.passes_left > 0 {
                    turn.back_to = Some(repeat.start);
                }
            }
            (0xE, 0xE, rows) => turn.extra_rows = rows.into(),
            (0xF, 0, 0) => {}
            (0xF, 0 | 1, _) => self.ticks_a_row = cell.parameter.into(),
            (0xF, ..) => self.tempo = cell.parameter.into(),
            _ => {}
        }
    }

    fn enter(&mut self, order: usize, row: usize) {
        self.order = if order < self.entered.len() { order } else { 0 };
        self.row = if row < ROWS { row } else { 0 };
        self.has_come_round |= order != self.order || self.entered[self.order] & 1 << self.row != 0;
        self.entered[self.order] |= 1 << self.row;
        self.loops.fill(PatternLoop::default());
    }
}
