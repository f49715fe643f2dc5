//! What ON ERROR has asked for, and the last error that it swallowed.
//!
//! Nearly all of it is in the program's memory, so that compiled code can read and set it without
//! a call.
//!
//! From firmware 7.00 on, the statements of a FUNCTION are covered by its caller's ON ERROR SKIP,
//! but do not use it up. For such a call the count is *suspended*: the caller keeps it, and the
//! FUNCTION runs as under ON ERROR IGNORE, with a mark that tells the two apart. Any ON ERROR in
//! the FUNCTION, except CLEAR, overwrites the mark, and so takes the place of the caller's.

use crate::storage::layout::{
    ERROR_MESSAGE, ERROR_NUMBER, ERROR_SKIP, IGNORES_ERRORS, SKIP_SUSPENDED,
};
use crate::{ProgramState, Runtime, Stop, Text, TextBuffer};
use hotline_board::Change;
use hotline_syntax::Span;

/// What an error does outside ON ERROR SKIP.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorPolicy {
    Abort,
    Ignore,
}

/// What an interrupt must leave as it found it.
pub struct SavedErrorState {
    skip: u32,
    ignores: i64,
    restarts: bool,
    number: i64,
    message: TextBuffer,
    span: Option<Span>,
}

impl ProgramState {
    /// Whether ON ERROR IGNORE is in force, as against an ON ERROR SKIP that is suspended.
    pub(crate) fn ignores_all_errors(&self) -> bool {
        ![0, SKIP_SUSPENDED].contains(&self.memory.int(IGNORES_ERRORS))
    }
}

impl Runtime {
    /// Returns one more than the statements that ON ERROR SKIP still covers.
    #[inline]
    pub fn error_skip(&self) -> u32 {
        self.state.memory.int(ERROR_SKIP) as u32
    }

    #[inline]
    pub fn set_error_skip(&mut self, skip: u32) {
        self.state.memory.set_int(ERROR_SKIP, skip.into());
    }

    /// Counts one statement against ON ERROR SKIP.
    #[inline]
    pub fn count_down_error_skip(&mut self) {
        if let Some(skip) = self.error_skip().checked_sub(1) {
            self.set_error_skip(skip);
        }
    }

    /// Keeps ON ERROR SKIP in force for a call of a FUNCTION, without counting.
    pub fn suspend_error_skip(&mut self) {
        self.state.memory.set_int(IGNORES_ERRORS, SKIP_SUSPENDED);
        self.set_error_skip(0);
    }

    /// Goes on counting from `skip`, unless the FUNCTION has had an ON ERROR of its own.
    pub fn resume_error_skip(&mut self, skip: u32) {
        if self.state.memory.int(IGNORES_ERRORS) == SKIP_SUSPENDED {
            self.set_error_policy(ErrorPolicy::Abort);
            self.set_error_skip(skip);
        }
    }

    pub fn error_policy(&self) -> ErrorPolicy {
        if self.state.memory.int(IGNORES_ERRORS) == 0 {
            ErrorPolicy::Abort
        } else {
            ErrorPolicy::Ignore
        }
    }

    /// Sets what an error does. This also ends any ON ERROR SKIP.
    pub fn set_error_policy(&mut self, policy: ErrorPolicy) {
        let ignores = policy == ErrorPolicy::Ignore;
        self.state.memory.set_int(IGNORES_ERRORS, ignores.into());
        self.set_error_skip(0);
    }

    /// Whether the program would go on after an error now.
    pub fn is_catching_errors(&self) -> bool {
        self.error_skip() > 0 || self.error_policy() == ErrorPolicy::Ignore
    }

    /// Whether something that a later firmware added works here, in place of an older one's error.
    /// A program that catches that error can tell the difference, and so it still gets the error.
    pub fn takes(&self, addition: Change) -> bool {
        let firmware = self.firmware();
        firmware.has(addition) || firmware.allows(addition) && !self.is_catching_errors()
    }

    /// Returns the value of MM.ERRLINE, which is 0 for a line that was typed at the prompt.
    pub fn last_error_line(&self) -> u32 {
        let program = &self.state.program;
        let is_cleared = self.state.memory.int(ERROR_NUMBER) == 0;
        match self.state.last_error_span {
            Some(span) if !is_cleared && !program.is_typed(span) => program.source.locate(span).1,
            _ => 0,
        }
    }

    /// Returns the value of MM.ERRMSG$.
    pub fn last_error_message(&self) -> Text {
        Text {
            address: ERROR_MESSAGE.start + 1,
            length: self.state.memory.byte(ERROR_MESSAGE.start),
        }
    }

    /// Sets MM.ERRNO and MM.ERRMSG$. A long message is cut short.
    pub fn set_last_error(&mut self, number: i64, message: &[u8]) {
        let length = message.len().min(ERROR_MESSAGE.len() - 1);
        let memory = &mut self.state.memory;
        memory.set_int(ERROR_NUMBER, number);
        memory.set_byte(ERROR_MESSAGE.start, length as u8);
        let text = memory.bytes_mut(ERROR_MESSAGE.start + 1, length);
        text.copy_from_slice(&message[..length]);
    }

    /// Whether the program goes on after this error in a statement. If so, MM.ERRNO, MM.ERRMSG$ and
    /// MM.ERRLINE now tell of it.
    pub fn swallows(&mut self, stop: &Stop, statement: Span) -> bool {
        match stop {
            Stop::Error(fault) if fault.can_be_ignored => {
                self.set_last_error(fault.number, fault.message.as_bytes());
                self.state.last_error_span = Some(fault.span.unwrap_or(statement));
                self.is_catching_errors()
            }
            _ => false,
        }
    }

    pub fn save_error_state(&self) -> SavedErrorState {
        SavedErrorState {
            skip: self.error_skip(),
            ignores: self.state.memory.int(IGNORES_ERRORS),
            restarts: self.state.lifecycle.restarts_on_error,
            number: self.state.memory.int(ERROR_NUMBER),
            message: self.buffer(self.last_error_message()),
            span: self.state.last_error_span,
        }
    }

    /// Prepares for an interrupt's handler. That must not use up, or be covered by, an ON ERROR
    /// SKIP of the code that it interrupts, nor see that code's last error.
    pub fn set_error_state_aside(&mut self) -> SavedErrorState {
        let saved = self.save_error_state();
        if self.firmware().has(Change::HandlerErrorPolicy) {
            self.set_error_policy(ErrorPolicy::Abort);
        }
        self.set_error_skip(0);
        self.set_last_error(0, b"");
        saved
    }

    pub fn restore_error_state(&mut self, saved: &SavedErrorState) {
        if self.firmware().has(Change::HandlerErrorPolicy) {
            self.state.memory.set_int(IGNORES_ERRORS, saved.ignores);
            self.state.lifecycle.restarts_on_error = saved.restarts;
        }
        self.set_error_skip(saved.skip);
        self.set_last_error(saved.number, &saved.message);
        self.state.last_error_span = saved.span;
    }
}
