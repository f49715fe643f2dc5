//! A rectangle of coloured characters.

use crate::colour::{SIXTEEN, code121};
use crate::{Point, Rect, Rgb};

/// The codes of two of the sixteen colours.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Colours {
    pub foreground: u8,
    pub background: u8,
}

impl Colours {
    pub fn new(foreground: Rgb, background: Rgb) -> Self {
        Self {
            foreground: code121(foreground) as u8,
            background: code121(background) as u8,
        }
    }

    pub fn with_foreground(self, foreground: Rgb) -> Self {
        Self {
            foreground: code121(foreground) as u8,
            ..self
        }
    }

    pub fn cell(self, character: u8) -> Cell {
        let colours = self.background << 4 | self.foreground;
        Cell(u16::from_le_bytes([character, colours]))
    }
}

/// A character in the low byte, then four bits for its colour and four for its background.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cell(pub u16);

impl Cell {
    pub fn character(self) -> u8 {
        self.0 as u8
    }

    fn colours(self) -> Colours {
        Colours {
            foreground: (self.0 >> 8 & 15) as u8,
            background: (self.0 >> 12) as u8,
        }
    }

    pub fn foreground(self) -> Rgb {
        SIXTEEN[usize::from(self.colours().foreground)]
    }

    pub fn background(self) -> Rgb {
        SIXTEEN[usize::from(self.colours().background)]
    }

    /// Returns the cell as it looks under the cursor. If its colours are alike, the cursor is white,
    /// or black on white.
    pub(super) fn inverted(self) -> Self {
        const WHITE: u8 = 15;
        let own = self.colours();
        let background = match own.foreground {
            foreground if foreground != own.background => foreground,
            WHITE => 0,
            _ => WHITE,
        };
        let colours = Colours {
            foreground: own.background,
            background,
        };
        colours.cell(self.character())
    }
}

/// Whatever is written outside it is left out.
#[derive(Clone, Debug, Default)]
pub struct Grid {
    width: i64,
    height: i64,
    cells: Vec<Cell>,
}

impl Grid {
    pub(super) fn new(width: i64, height: i64, fill: Cell) -> Self {
        Self {
            width,
            height,
            cells: vec![fill; (width * height) as usize],
        }
    }

    pub fn bytes_for(width: i64, height: i64) -> u64 {
        (width * height) as u64 * size_of::<Cell>() as u64
    }

    pub fn bytes(&self) -> u64 {
        Self::bytes_for(self.width, self.height)
    }

    pub fn bounds(&self) -> Rect {
        Rect::new(0, 0, self.width, self.height)
    }

    fn index(&self, x: i64, y: i64) -> Option<usize> {
        let is_inside = (0..self.width).contains(&x) && (0..self.height).contains(&y);
        is_inside.then(|| (y * self.width + x) as usize)
    }

    pub fn get(&self, x: i64, y: i64) -> Option<Cell> {
        Some(self.cells[self.index(x, y)?])
    }

    pub(super) fn set(&mut self, x: i64, y: i64, cell: Cell) {
        if let Some(index) = self.index(x, y) {
            self.cells[index] = cell;
        }
    }

    pub(super) fn fill(&mut self, area: Rect, cell: Cell) {
        let area = area.intersection(self.bounds());
        for y in area.rows() {
            let start = (y * self.width + area.left) as usize;
            self.cells[start..][..area.width() as usize].fill(cell);
        }
    }

    /// Writes characters from a point on. They go on at the start of the next row.
    pub fn write(&mut self, at: Point, text: &[u8], colours: Colours) {
        let start = self.index(at.x, at.y).unwrap_or(self.cells.len());
        for (cell, &character) in self.cells[start..].iter_mut().zip(text) {
            *cell = colours.cell(character);
        }
    }

    /// Fills `area` with the part of `source` that starts at `from`, and with `blank` beyond that.
    pub(super) fn copy_from(&mut self, source: &Self, from: Point, area: Rect, blank: Cell) {
        for (y, source_y) in area.rows().zip(from.y..) {
            for (x, source_x) in area.columns().zip(from.x..) {
                self.set(x, y, source.get(source_x, source_y).unwrap_or(blank));
            }
        }
    }

    /// Moves the rows of an area up by one, and blanks the last.
    pub(super) fn scroll_up(&mut self, area: Rect, blank: Cell) {
        let area = area.intersection(self.bounds());
        for y in area.rows().skip(1) {
            let start = (y * self.width + area.left) as usize;
            let row = start..start + area.width() as usize;
            self.cells.copy_within(row, start - self.width as usize);
        }
        let last_row = Rect {
            top: area.bottom - 1,
            ..area
        };
        self.fill(last_row, blank);
    }
}
