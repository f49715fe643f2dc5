//! Lists text a page at a time, since a window cannot be scrolled back.

use super::Outputs;
use crate::{Result, Runtime};

const PROMPT: &[u8] = b"PRESS ANY KEY ...";

impl Runtime {
    /// Prints lines, and waits for a key whenever they have filled the window.
    pub fn print_pages<'a>(&mut self, lines: impl Iterator<Item = &'a [u8]>) -> Result<()> {
        let Some((columns, rows)) = self.page_size()? else {
            return self.print_lines(lines);
        };
        let mut used = 0;
        for line in lines {
            let needed = line.len().div_ceil(columns).max(1);
            // The prompt takes the last row.
            if used > 0 && used + needed >= rows {
                self.print(PROMPT)?;
                self.next_key()?;
                self.print(&[b"\r", &[b' '; PROMPT.len()][..], b"\r"].concat())?;
                self.state.screen.clear(None);
                used = 0;
            }
            self.print_lines([line])?;
            used += needed;
        }
        Ok(())
    }

    /// Waits for the key that answers a question. There is none at the end of the input.
    pub fn next_key_code(&mut self) -> Result<Option<u8>> {
        // A pipe gives the answer a line of its own, which is not meant for whatever reads next.
        if self.is_driven_by_pipe()? {
            let line = self.next_piped_command()?;
            return Ok(line.and_then(|line| line.first().copied()));
        }
        Ok(self.next_key()?.map(|key| key.code))
    }

    /// Returns the columns and rows of a page, if a person is reading in a window.
    fn page_size(&mut self) -> Result<Option<(usize, usize)>> {
        let console = &self.devices.console;
        let is_in_window = console.keys.has_window
            && console.is_on_screen
            && matches!(console.outputs, Outputs::Both | Outputs::Screen);
        if !is_in_window || self.is_driven_by_pipe()? {
            return Ok(None);
        }
        let size = self.state.screen.text_size();
        Ok(size.map(|(columns, rows)| (columns.max(1) as usize, rows as usize)))
    }
}
