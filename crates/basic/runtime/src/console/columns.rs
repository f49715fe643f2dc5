//! The columns that TAB and POS go by.
//!
//! Before firmware 7.00 there is only the console's, and a PRINT to a file moves it too.

use crate::{Result, Runtime, Value};
use hotline_board::Change;

/// How far apart the stops are that a comma moves the column to.
const WIDE_TAB_STOPS: u32 = 14;
const NARROW_TAB_STOPS: u32 = 8;

/// The columns as they stood when a PRINT began.
pub struct Columns {
    console: u32,
    file: Option<u32>,
}

impl Runtime {
    /// Returns the column that these bytes lead to.
    pub(super) fn column_after(&self, column: u32, bytes: &[u8]) -> u32 {
        let width = if self.firmware().has(Change::NarrowTabStops) {
            NARROW_TAB_STOPS
        } else {
            WIDE_TAB_STOPS
        };
        bytes.iter().fold(column, |column, byte| match byte {
            b'\r' | b'\n' => 1,
            b'\t' => ((column - 1) / width * width).saturating_add(width + 1),
            _ => column.saturating_add(1),
        })
    }

    /// Chooses the column that a PRINT to this channel moves as it gathers its items.
    #[inline]
    pub fn begin_print(&mut self, channel: i64) -> Columns {
        let mut own = None;
        if channel != 0 && self.firmware().has(Change::FileColumns) {
            // A file that is not open fails later, when the PRINT writes.
            let file = self.devices.files.get(channel);
            own = Some(file.map_or(1, |file| file.column));
        }
        let console = &mut self.devices.console;
        Columns {
            console: console.column,
            file: std::mem::replace(&mut console.file_column, own),
        }
    }

    /// Moves the column of the innermost PRINT over what it has gathered.
    pub fn advance_column(&mut self, bytes: &[u8]) {
        let after = self.column_after(self.print_column(), bytes);
        let console = &mut self.devices.console;
        console.moves.gathered += bytes.len();
        *console.file_column.as_mut().unwrap_or(&mut console.column) = after;
    }

    /// Returns to the column of any outer PRINT. One that has failed has moved nothing.
    #[inline]
    pub fn end_print(&mut self, before: Columns, has_failed: bool) {
        let console = &mut self.devices.console;
        if has_failed && console.file_column.is_none() {
            console.column = before.console;
        }
        console.file_column = before.file;
    }

    fn print_column(&self) -> u32 {
        let console = &self.devices.console;
        console.file_column.unwrap_or(console.column)
    }

    pub(super) fn write_to_file(&mut self, channel: i64, bytes: &[u8]) -> Result<()> {
        let file = self.devices.files.get(channel)?;
        file.write(bytes)?;
        let column = file.column;
        if self.firmware().has(Change::FileColumns) {
            let line_end = bytes.iter().rposition(|&byte| byte == b'\n');
            let last_line = &bytes[line_end.unwrap_or(0)..];
            self.devices.files.get(channel)?.column = self.column_after(column, last_line);
        }
        Ok(())
    }

    /// Returns the text of TAB: the spaces that lead to a column, after a new line if the cursor is
    /// past it.
    pub fn way_to_column(&mut self, wanted: u8) -> Result<Value> {
        let (line_end, from) = match self.print_column() as usize {
            column if column > wanted.into() => (&b"\r\n"[..], 1),
            column => (&[][..], column),
        };
        let (text, room) = self.blank_text(line_end.len() + usize::from(wanted) - from)?;
        room.fill(b' ');
        room[..line_end.len()].copy_from_slice(line_end);
        Ok(text.into())
    }
}
