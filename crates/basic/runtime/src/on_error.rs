//! What ON ERROR has asked for, and the last error that it swallowed.
//!
//! All of it is in the program's memory, so that compiled code can read and set it without a call.

use crate::storage::layout::{ERROR_MESSAGE, ERROR_NUMBER, ERROR_SKIP, IGNORES_ERRORS};
use crate::{Runtime, Stop, Text, TextBuffer};

/// What an error does outside ON ERROR SKIP.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorPolicy {
    Abort,
    Ignore,
}

/// What an interrupt must leave as it found it.
pub struct SavedErrorState {
    skip: u32,
    number: i64,
    message: TextBuffer,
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

    /// Whether the program goes on after this error. If so, MM.ERRNO and MM.ERRMSG$ now tell of it.
    pub fn swallows(&mut self, stop: &Stop) -> bool {
        match stop {
            Stop::Error(fault) if fault.can_be_ignored => {
                self.set_last_error(fault.number, fault.message.as_bytes());
                self.is_catching_errors()
            }
            _ => false,
        }
    }

    pub fn save_error_state(&self) -> SavedErrorState {
        SavedErrorState {
            skip: self.error_skip(),
            number: self.state.memory.int(ERROR_NUMBER),
            message: self.buffer(self.last_error_message()),
        }
    }

    pub fn restore_error_state(&mut self, saved: &SavedErrorState) {
        self.set_error_skip(saved.skip);
        self.set_last_error(saved.number, &saved.message);
    }
}
