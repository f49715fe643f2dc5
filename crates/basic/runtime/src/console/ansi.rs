//! The cursor and colours of a terminal. Output that goes anywhere else gets no escape sequences.

use super::ConsoleState;
use crate::Result;

/// The columns and rows that are assumed when the output does not go to a terminal.
const DEFAULT_SIZE: (u16, u16) = (80, 24);

fn colour_sequence(layer: u8, rgb: u32) -> String {
    let [_, red, green, blue] = rgb.to_be_bytes();
    format!("\x1b[{layer};2;{red};{green};{blue}m")
}

impl ConsoleState {
    /// Returns the number of columns and rows.
    pub fn size(&self) -> (u16, u16) {
        self.stated_size
            .or_else(|| self.host.terminal_size())
            .unwrap_or(DEFAULT_SIZE)
    }

    /// Returns the cursor's column and row, counted from 0.
    pub fn cursor(&self) -> (u32, u32) {
        let (column, row) = self.cell;
        let (_, rows) = self.size();
        let last_row = u32::from(rows).saturating_sub(1);
        (column, row.min(last_row))
    }

    pub(super) fn follow_cursor(&mut self, bytes: &[u8]) {
        self.cell = bytes
            .iter()
            .fold(self.cell, |(column, row), byte| match byte {
                b' '.. => (column.wrapping_add(1), row),
                b'\r' => (0, row),
                b'\n' => (column, row.saturating_add(1)),
                8 => (column.saturating_sub(1), row),
                _ => (column, row),
            });
    }

    pub fn is_terminal(&self) -> bool {
        self.host.is_terminal()
    }

    pub(super) fn control(&mut self, sequence: &str) -> Result<()> {
        if self.host.is_terminal() {
            self.send(sequence.as_bytes())
        } else {
            Ok(())
        }
    }

    pub(crate) fn move_cursor(&mut self, column: u32, row: u32) -> Result<()> {
        self.cell = (column, row);
        let row = u64::from(row) + 1;
        let column = u64::from(column) + 1;
        self.control(&format!("\x1b[{row};{column}H"))
    }

    pub fn set_colours(&mut self, foreground: u32, background: Option<u32>) -> Result<()> {
        let background = background
            .map(|rgb| colour_sequence(48, rgb))
            .unwrap_or_default();
        self.control(&(colour_sequence(38, foreground) + &background))
    }

    pub(crate) fn set_reversed(&mut self, is_reversed: bool) -> Result<()> {
        self.control(if is_reversed { "\x1b[7m" } else { "\x1b[27m" })
    }

    /// Fills the terminal with a colour, or with the background of text.
    pub fn clear(&mut self, colour: Option<u32>) -> Result<()> {
        // Saving and restoring the cursor does the same for the colours of text.
        let erase = colour.map(|rgb| format!("\x1b7{}\x1b[2J\x1b8", colour_sequence(48, rgb)));
        self.control(erase.as_deref().unwrap_or("\x1b[2J"))?;
        self.column = 1;
        self.move_cursor(0, 0)
    }
}
