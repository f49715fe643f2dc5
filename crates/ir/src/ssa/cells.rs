//! Numbers a function's cells, so that sets of them can be bit sets.

use crate::Cell;
use rustc_hash::FxHashSet;
use std::ops::Range;

/// The cells that a function names, numbered so that globals and the top of the frame are ranges.
pub struct Cells(Vec<Cell>);

impl Cells {
    pub fn new(cells: impl Iterator<Item = Cell>) -> Self {
        let mut cells: Vec<_> = cells.collect::<FxHashSet<_>>().into_iter().collect();
        cells.sort_unstable();
        Self(cells)
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn get(&self, number: usize) -> Cell {
        self.0[number]
    }

    /// The number of a cell as a range, which is empty if the function does not name the cell.
    pub fn one(&self, cell: Cell) -> Range<usize> {
        self.0
            .binary_search(&cell)
            .map_or(0..0, |number| number..number + 1)
    }

    pub fn globals(&self) -> Range<usize> {
        0..self.frame_from(0).start
    }

    pub fn frame_from(&self, offset: u32) -> Range<usize> {
        let start = self.0.partition_point(|&cell| cell < Cell::Frame(offset));
        start..self.count()
    }
}
