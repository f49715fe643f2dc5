//! The sequencer, which decides which row of a module comes next and how long it lasts.

use super::effect::extended::{PATTERN_DELAY, PATTERN_LOOP};
use super::effect::{EXTENDED, PATTERN_BREAK, POSITION_JUMP, SET_SPEED};
use super::module::{Cell, MAX_ORDERS, Module, ROWS};
use crate::units::RATE;
use std::ops::Range;

impl Module {
    /// The number of frames that the module takes to play once through.
    pub fn frames(&self) -> u64 {
        // Loops within a pattern can be made to go on for ever.
        const MAX_ROWS: usize = 16 * MAX_ORDERS * ROWS;
        let mut sequencer = Sequencer::new(self);
        let mut frames = 0;
        for _ in 0..MAX_ROWS {
            if sequencer.has_looped {
                break;
            }
            let row = sequencer.next_row(self);
            frames += u64::from(row.ticks) * u64::from(row.frames_per_tick);
        }
        frames
    }
}

#[derive(Default)]
pub struct Row {
    /// The row's cells, as indexes into the module's.
    pub cells: Range<usize>,
    pub ticks: u32,
    pub frames_per_tick: u32,
}

pub struct Sequencer {
    /// The current position in the module's list of patterns.
    order: usize,
    row: usize,
    ticks_per_row: u32,
    tempo: u32,
    loops: Vec<PatternLoop>,
    /// For each order, a bit for each row at which it has been entered.
    entered: Vec<u64>,
    /// Whether the song has passed its end, or has come back to a row at which it entered before.
    has_looped: bool,
}

#[derive(Clone, Default)]
struct PatternLoop {
    start: usize,
    passes_left: u8,
}

/// Where a row's effects send the song.
#[derive(Default)]
struct Jump {
    order: Option<usize>,
    row: Option<usize>,
    /// The row at which a loop within the pattern starts again.
    back_to: Option<usize>,
    /// How many rows' time the song waits on this row, beyond its own.
    extra_rows: u32,
}

impl Sequencer {
    pub fn new(module: &Module) -> Self {
        let loops = vec![PatternLoop::default(); module.channels];
        let entered = vec![0; module.orders.len()];
        let mut sequencer = Self {
            order: 0,
            row: 0,
            ticks_per_row: 6,
            tempo: 125,
            loops,
            entered,
            has_looped: false,
        };
        sequencer.enter(0, 0);
        sequencer
    }

    pub fn next_row(&mut self, module: &Module) -> Row {
        let first = (usize::from(module.orders[self.order]) * ROWS + self.row) * module.channels;
        let cells = first..first + module.channels;
        let mut jump = Jump::default();
        for (channel, &cell) in module.cells[cells.clone()].iter().enumerate() {
            self.apply_effect(channel, cell, &mut jump);
        }
        if let Some(row) = jump.back_to {
            self.row = row;
        } else if jump.order.is_some() || jump.row.is_some() || self.row + 1 == ROWS {
            let order = jump.order.unwrap_or(self.order + 1);
            self.enter(order, jump.row.unwrap_or(0));
        } else {
            self.row += 1;
        }
        Row {
            cells,
            ticks: self.ticks_per_row * (1 + jump.extra_rows),
            frames_per_tick: RATE * 5 / 2 / self.tempo,
        }
    }

    fn apply_effect(&mut self, channel: usize, cell: Cell, jump: &mut Jump) {
        let repeat = &mut self.loops[channel];
        match cell.digits() {
            (POSITION_JUMP, ..) => jump.order = Some(cell.parameter.into()),
            (PATTERN_BREAK, tens, units) => jump.row = Some((tens * 10 + units).into()),
            (EXTENDED, PATTERN_LOOP, 0) => repeat.start = self.row,
            (EXTENDED, PATTERN_LOOP, passes) => {
                repeat.passes_left = repeat.passes_left.checked_sub(1).unwrap_or(passes);
                if repeat.passes_left > 0 {
                    jump.back_to = Some(repeat.start);
                }
            }
            (EXTENDED, PATTERN_DELAY, rows) => jump.extra_rows = rows.into(),
            (SET_SPEED, 0, 0) => {}
            (SET_SPEED, 0 | 1, _) => self.ticks_per_row = cell.parameter.into(),
            (SET_SPEED, ..) => self.tempo = cell.parameter.into(),
            _ => {}
        }
    }

    /// Goes to a row of the pattern at `order`. A value that is out of range counts as 0.
    fn enter(&mut self, order: usize, row: usize) {
        self.order = if order < self.entered.len() { order } else { 0 };
        self.row = if row < ROWS { row } else { 0 };
        let row_bit = 1 << self.row;
        let is_past_end = order != self.order;
        let was_entered = self.entered[self.order] & row_bit != 0;
        self.has_looped |= is_past_end || was_entered;
        self.entered[self.order] |= row_bit;
        self.loops.fill(PatternLoop::default());
    }
}
