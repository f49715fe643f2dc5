//! Moves the cursor for `PRINT @(x, y)`. A PRINT is written out in one piece, so each move waits
//! for the text before it.

use crate::{Result, Runtime};
use hotline_graphics::{Point, PrintMode};

#[derive(Default)]
pub(super) struct Moves {
    /// The bytes that the present PRINT has gathered.
    pub gathered: usize,
    /// The moves that wait, each with the number of bytes that come before it.
    pub pending: Vec<(usize, Move)>,
}

pub struct Move {
    pub x: i64,
    pub y: Option<i64>,
    pub mode: PrintMode,
}

impl Runtime {
    pub fn move_in_print(&mut self, to: Move) {
        let Moves { gathered, pending } = &mut self.devices.console.moves;
        // With no text between two moves, only the row of the first can matter.
        let earlier = pending
            .pop_if(|last| last.0 == *gathered)
            .and_then(|(_, earlier)| earlier.y);
        let y = to.y.or(earlier);
        pending.push((*gathered, Move { y, ..to }));
    }

    #[cold]
    pub(super) fn write_with_moves(&mut self, bytes: &[u8]) -> Result<()> {
        let mut written = 0;
        let pending = std::mem::take(&mut self.devices.console.moves.pending);
        for (offset, Move { x, y, mode }) in pending {
            let offset = offset.clamp(written, bytes.len());
            self.show(&bytes[written..offset])?;
            written = offset;
            self.set_cursor(Point::new(x, y.unwrap_or(self.cursor().y())))?;
            self.set_print_mode(mode)?;
        }
        self.show(&bytes[written..])?;
        self.set_print_mode(PrintMode::Normal)
    }

    /// Returns the cursor's position in pixels. Without a screen, each of a terminal's characters
    /// stands for one of the font's.
    pub fn cursor(&self) -> Point {
        let (width, height) = self.state.screen.console.lettering.cell();
        let (column, row) = self.devices.console.cursor();
        if self.state.screen.is_on() {
            self.state.screen.console.cursor
        } else {
            Point::new(i64::from(column) * width, i64::from(row) * height)
        }
    }

    fn set_cursor(&mut self, to: Point) -> Result<()> {
        let (width, height) = self.state.screen.console.lettering.cell();
        self.state.screen.console.cursor = to;
        let column = (to.x() / width).max(0) as u32;
        let row = (to.y() / height).max(0) as u32;
        self.devices.console.move_cursor(column, row)
    }

    fn set_print_mode(&mut self, mode: PrintMode) -> Result<()> {
        if std::mem::replace(&mut self.state.screen.console.print_mode, mode) == mode {
            return Ok(());
        }
        let is_reversed = matches!(mode, PrintMode::Reversed | PrintMode::TransparentReversed);
        self.devices.console.set_reversed(is_reversed)
    }
}
