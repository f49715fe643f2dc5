//! Turns a fault into an error with a message and a place.

use super::Machine;
use crate::error::{Error, Fault, invalid_character};
use crate::storage::INPUT;
use crate::text::{Scan, text_of};
use hotline_memory::Address;

impl Machine<'_> {
    /// Describes a fault. A syntax error is placed where the reading stopped, and any other at the
    /// start of its statement.
    pub fn explain(&self, fault: Fault) -> Error {
        let mut at = self.statement.at;
        let mut message = fault.to_string();
        if let Fault::Syntax(address) = fault {
            if let Some(own_message) = self.interpreter.message(address.into()) {
                message = own_message.into();
            }
            let is_in_answer = self.line != 0 && self.pointer >= INPUT;
            if is_in_answer {
                message.push_str(" in the answer to INPUT");
            } else {
                at = self.memory.skip_blanks(self.pointer);
            }
        }
        if let Some(offset) = find_non_ascii(text_of(&self.memory, at), fault) {
            at += offset as Address;
            message = invalid_character(text_of(&self.memory, at));
        }
        let line = self.program.find(&self.memory, self.statement.line.into());
        let offset = at.saturating_sub(line.map_or(INPUT, |line| line.at)) as usize;
        Error {
            message,
            line: (self.statement.line != 0).then_some(self.statement.line),
            offset,
        }
    }
}

/// Finds a character that is not ASCII, and probably caused the fault, in the statement that starts
/// `text`.
fn find_non_ascii(text: &[u8], fault: Fault) -> Option<usize> {
    match fault {
        Fault::UnclosedString => hotline_text::find_curly_quote(text),
        Fault::Syntax(_) => {
            let mut in_string = false;
            let end = text.iter().position(|&byte| {
                in_string ^= byte == b'"';
                !in_string && (byte == b':' || !byte.is_ascii())
            });
            end.filter(|&end| !text[end].is_ascii())
        }
        _ => None,
    }
}
