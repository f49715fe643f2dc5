//! Shows a text frame's cells on a terminal, and reads the keys for its input.

use super::Outputs;
use crate::{Result, Runtime};
use hotline_graphics::Point;
use hotline_graphics::text_frame::Cell;

/// The first of these saves the cursor's place and the colours of text, and the second restores
/// them.
const SAVE_CURSOR: &str = "\x1b7";
const RESTORE_CURSOR: &str = "\x1b8";
const HIDE_CURSOR: &str = "\x1b[?25l";
const SHOW_CURSOR: &str = "\x1b[?25h";

impl Runtime {
    /// Whether there is a terminal, and OPTION CONSOLE lets it show text.
    pub fn shows_text_on_terminal(&self) -> bool {
        let is_wanted = match self.devices.console.outputs {
            Outputs::Both | Outputs::Serial => true,
            Outputs::Screen => !self.has_console_on_screen(),
            Outputs::None => false,
        };
        is_wanted && self.devices.console.host.is_terminal()
    }

    /// Whether the terminal is large enough to have a cell. A frame may be made for a larger screen.
    fn is_on_terminal(&self, at: Point) -> bool {
        let size = self.devices.console.host.terminal_size();
        size.is_none_or(|(columns, rows)| at.x() < columns.into() && at.y() < rows.into())
    }

    /// Draws cells on the terminal, if there is one. It hides the cursor, but leaves the place and
    /// the colours of PRINT as they are.
    pub fn send_cells(&mut self, cells: &[(Point, Cell)]) -> Result<()> {
        if cells.is_empty() || !self.shows_text_on_terminal() {
            return Ok(());
        }
        let console = &mut self.devices.console;
        let (columns, rows) = console.host.terminal_size().unwrap_or((u16::MAX, u16::MAX));
        let place_of_print = console.cell;
        let mut next_place = None;
        let mut colours = None;
        console.control(HIDE_CURSOR)?;
        console.control(SAVE_CURSOR)?;
        for &(at, cell) in cells {
            if at.x() >= columns.into() || at.y() >= rows.into() {
                continue;
            }
            if next_place != Some(at) {
                console.move_cursor(at.x() as u32, at.y() as u32)?;
            }
            next_place = Some(Point::new(at.x() + 1, at.y()));
            let wanted = (cell.foreground(), cell.background());
            if colours.replace(wanted) != Some(wanted) {
                console.set_colours(cell.foreground(), Some(cell.background()))?;
            }
            // Each goes by itself, so that two pieces of a box are never read as UTF-8.
            match cell.character() {
                character if character.is_ascii_control() => console.send(b" ")?,
                character => console.send(&[character])?,
            }
        }
        console.cell = place_of_print;
        console.control(RESTORE_CURSOR)?;
        console.flush()
    }

    /// Shows the terminal's cursor in a cell, or hides it.
    pub fn place_terminal_cursor(&mut self, at: Option<Point>) -> Result<()> {
        if !self.shows_text_on_terminal() {
            return Ok(());
        }
        let at = at.filter(|&at| self.is_on_terminal(at));
        let console = &mut self.devices.console;
        match at {
            Some(at) => {
                console.move_cursor(at.x() as u32, at.y() as u32)?;
                console.control(SHOW_CURSOR)
            }
            None => console.control(HIDE_CURSOR),
        }
    }

    /// Shows the terminal's cursor where it is.
    pub fn reveal_terminal_cursor(&mut self) -> Result<()> {
        self.devices.console.control(SHOW_CURSOR)
    }

    /// Waits for a key without showing it, or returns `None` at the end of the input. A line feed
    /// straight after a carriage return is no key of its own.
    pub fn read_key(&mut self) -> Result<Option<u8>> {
        while let Some(key) = self.next_key()? {
            let console = &mut self.devices.console;
            let after_return = std::mem::replace(&mut console.after_return, key.code == b'\r');
            if !(after_return && key.code == b'\n') {
                // An interrupt may have fallen due in the meantime.
                self.schedule();
                return Ok(Some(key.code));
            }
        }
        Ok(None)
    }
}
