//! Reading a line from a file or the console, with the editing that a typed line allows.

use super::key;
use crate::{Result, Runtime, TextBuffer, fatal, fault};

/// A tab in a line becomes the spaces up to a multiple of this.
const TAB_STOP: usize = 4;
const ERASE_LINE: u8 = key::control(b'U');
const END_OF_INPUT: u8 = key::control(b'D');

/// Adds a byte that was not typed, as the board does.
#[inline]
fn append(line: &mut TextBuffer, byte: u8) -> Result<()> {
    let mut push = |byte| {
        line.try_push(byte)
            .map(|()| line.len())
            .map_err(|_| fault("Line is too long"))
    };
    match byte {
        0 | b'\r' => {}
        key::TAB => while push(b' ')? % TAB_STOP != 0 {},
        key::BACKSPACE => drop(line.pop()),
        _ => drop(push(byte)?),
    }
    Ok(())
}

/// A line as it is being typed.
#[derive(Default)]
struct Editor {
    line: TextBuffer,
    cursor: usize,
}

impl Editor {
    /// Obeys a key, and returns what to print to show that.
    fn edit(&mut self, code: u8) -> Vec<u8> {
        let old = self.line.clone();
        let old_cursor = self.cursor;
        match code {
            b' '..=b'~' => self.insert(code),
            key::TAB => {
                for _ in self.cursor % TAB_STOP..TAB_STOP {
                    self.insert(b' ');
                }
            }
            key::BACKSPACE if self.cursor > 0 => {
                self.cursor -= 1;
                self.line.remove(self.cursor);
            }
            key::DELETE => drop(self.line.pop_at(self.cursor)),
            key::LEFT => self.cursor = self.cursor.saturating_sub(1),
            key::RIGHT => self.cursor = self.line.len().min(self.cursor + 1),
            key::HOME => self.cursor = 0,
            key::END => self.cursor = self.line.len(),
            ERASE_LINE => *self = Self::default(),
            _ => {}
        }
        self.redraw(&old, old_cursor)
    }

    fn insert(&mut self, character: u8) {
        if self.line.try_insert(self.cursor, character).is_ok() {
            self.cursor += 1;
        }
    }

    /// Returns the bytes that turn the old line into the new one. They are only characters and
    /// backspaces, which the screen and every terminal obey.
    fn redraw(&self, old: &[u8], old_cursor: usize) -> Vec<u8> {
        let from = old_cursor.min(self.cursor);
        let to = if old == &self.line[..] {
            self.cursor
        } else {
            old.len().max(self.line.len())
        };
        let mut shown = vec![key::BACKSPACE; old_cursor - from];
        shown.extend((from..to).map(|at| self.line.get(at).unwrap_or(&b' ')));
        shown.extend(std::iter::repeat_n(key::BACKSPACE, to - self.cursor));
        shown
    }
}

impl Runtime {
    /// Reads the next line of a file, or of the console if `channel` is 0, without its line end.
    pub fn read_line(&mut self, channel: i64) -> Result<TextBuffer> {
        if channel == 0 {
            self.state
                .screen
                .show_cursor(self.devices.console.is_on_screen);
            let line = self.next_console_line();
            self.state.screen.show_cursor(false);
            return line?.ok_or_else(|| fatal("End of input"));
        }
        let mut line = TextBuffer::new();
        let file = self.devices.files.get(channel)?;
        file.read_line(|byte| append(&mut line, byte))?;
        Ok(line)
    }

    /// Reads the prompt's next piped line. When the pipe ends, it does not wait for keys from a
    /// window.
    pub fn next_piped_command(&mut self) -> Result<Option<TextBuffer>> {
        let has_window = std::mem::take(&mut self.devices.console.keys.has_window);
        let line = self.next_console_line();
        self.devices.console.keys.has_window |= has_window;
        line
    }

    /// Reads a line from the console, or returns `None` at the end of the input.
    fn next_console_line(&mut self) -> Result<Option<TextBuffer>> {
        let mut editor = Editor::default();
        loop {
            let is_empty = editor.line.is_empty();
            let key = match self.next_key()? {
                Some(key) if !(is_empty && key.code == END_OF_INPUT) => key,
                _ if is_empty => return Ok(None),
                _ => break,
            };
            let after_return =
                std::mem::replace(&mut self.devices.console.after_return, key.code == b'\r');
            match key.code {
                b'\n' if after_return => {}
                b'\r' | b'\n' if key.is_piped => {
                    self.print_on_screen(&editor.line);
                    self.print_on_screen(b"\r\n");
                    break;
                }
                b'\r' | b'\n' => {
                    self.write_to(0, b"\r\n")?;
                    break;
                }
                code if !key.is_piped => self.write_to(0, &editor.edit(code))?,
                code @ (key::TAB | key::BACKSPACE | b' '..) => {
                    append(&mut editor.line, code)?;
                    editor.cursor = editor.line.len();
                }
                _ => {}
            }
        }
        self.devices.console.column = 1;
        // An interrupt may have fallen due in the meantime.
        self.schedule();
        Ok(Some(editor.line))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_shown_follows_the_line_through_every_edit() {
        use key::{BACKSPACE, DELETE, END, F1, HOME, LEFT, RIGHT, TAB};
        let keys = [
            b"helo",
            &[LEFT][..],
            b"l",
            &[HOME, DELETE],
            b"J",
            &[END, BACKSPACE, TAB, RIGHT, F1],
            b"!",
        ];
        let mut editor = Editor::default();
        let mut screen = [b' '; 20];
        let mut column = 0;
        for code in keys.concat() {
            for byte in editor.edit(code) {
                if byte == BACKSPACE {
                    column -= 1;
                } else {
                    screen[column] = byte;
                    column += 1;
                }
            }
            assert_eq!(
                (screen.trim_ascii_end(), column),
                (editor.line.trim_ascii_end(), editor.cursor)
            );
        }
        assert_eq!(&editor.line[..], b"Jell    !");
        assert_eq!(
            editor.edit(ERASE_LINE),
            [[BACKSPACE; 9], [b' '; 9], [BACKSPACE; 9]].concat()
        );
    }
}
