//! The instructions that print strings, read lines and edit the program.

use super::{Halt, Machine, Step};
use crate::error::Fault;
use crate::il::opcode::LAST;
use crate::limits::{MAX_LINE_LENGTH, MAX_LINE_NUMBER};
use crate::storage::{INPUT, INPUT_SIZE};
use crate::text::{CR, Scan, text_of};
use hotline_memory::Address;
use std::mem;

/// PC does not print NUL, X-ON and X-OFF, which padded and steered a paper tape.
const TAPE_CONTROLS: [u8; 3] = [0x00, 0x11, 0x13];

impl Machine<'_> {
    /// Prints the string that starts at `at`, and returns the address after its closing quote.
    pub fn print_quoted(&mut self, at: Address) -> Result<Address, Fault> {
        let end = self.memory.find(at, b'"');
        if self.memory.byte(end) == CR {
            return Err(Fault::UnclosedString);
        }
        let text = self.memory.bytes(at, (end - at) as usize);
        self.console.print_quoted(text);
        Ok(end + 1)
    }

    pub(super) fn print_literal(&mut self) {
        // A skip into the middle of an instruction may find a PC whose string never ends.
        while self.pc < self.interpreter.code().len() {
            let byte = self.fetch();
            if !TAPE_CONTROLS.contains(&(byte & !LAST)) {
                self.console.print(&[byte & !LAST]);
            }
            if byte & LAST != 0 {
                break;
            }
        }
    }

    /// Runs SB or RB. Both save the BASIC pointer. They also load the one that was saved before,
    /// unless `tested` points into the input buffer.
    pub(super) fn exchange_pointers_unless_typed(&mut self, tested: Address) {
        let saved = mem::replace(&mut self.saved_pointer, self.pointer);
        if tested < INPUT {
            self.pointer = saved;
        }
    }

    pub(super) fn get_line(&mut self) -> Result<(), Fault> {
        let line = self.console.read_line().ok_or(Fault::EndOfInput)?;
        if line.len() > MAX_LINE_LENGTH {
            return Err(Fault::LineTooLong);
        }
        let buffer = self.memory.bytes_mut(INPUT, INPUT_SIZE);
        buffer.fill(CR);
        buffer[..line.len()].copy_from_slice(&line);
        self.pointer = INPUT;
        Ok(())
    }

    fn pop_line_number(&mut self) -> Result<u16, Fault> {
        let number = self.pop()?;
        match u16::try_from(number) {
            Ok(line @ 1..=MAX_LINE_NUMBER) => Ok(line),
            _ => Err(Fault::BadLineNumber(number)),
        }
    }

    pub(super) fn insert_line(&mut self) -> Step {
        let number = self.pop_line_number()?;
        let text = text_of(&self.memory, self.memory.skip_blanks(self.pointer)).to_vec();
        self.program.edit(&mut self.memory, number, &text)?;
        self.text_changed();
        Err(Halt::Restart)
    }

    pub(super) fn erase_program(&mut self) -> Step {
        self.program.replace(&mut self.memory, [])?;
        self.text_changed();
        Err(Halt::Restart)
    }

    fn pop_optional_line_number(&mut self) -> Result<Option<u16>, Fault> {
        if !self.stack.holds_number() {
            return Ok(None);
        }
        self.pop_line_number().map(Some)
    }

    /// Runs LS. The stack holds a range, one line's number or, for the whole program, nothing.
    pub(super) fn list(&mut self) -> Result<(), Fault> {
        let last = self.pop_optional_line_number()?;
        let first = self.pop_optional_line_number()?;
        let wanted = first.or(last).unwrap_or(1)..=last.unwrap_or(u16::MAX);
        for line in self.program.scan(&self.memory) {
            if wanted.contains(&line.line) {
                let text = text_of(&self.memory, line.at);
                self.console.print_number(line.line.into());
                self.console.print(&[b" ", text, b"\n"].concat());
            }
        }
        Ok(())
    }
}
