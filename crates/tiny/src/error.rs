//! The ways in which a run ends early.

use crate::limits::{MAX_LINE_LENGTH, MAX_LINE_NUMBER};
use std::{fmt, io};

/// Why a run did not reach the program's end.
#[derive(Debug)]
pub enum Stop {
    Failed(Error),
    Interrupted,
    /// The step limit is reached, or the time is up.
    Limit,
    /// The next statement would be one more than [`crate::Options::statement_limit`] allows.
    StatementLimit,
    /// Nobody reads the output any more.
    OutputClosed,
    Io(io::Error),
}

/// An error of a running program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub message: String,
    /// The BASIC line number, or `None` for a command typed at the prompt.
    pub line: Option<u16>,
    /// Where the fault is, in bytes from the start of the line's text.
    pub offset: usize,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)?;
        if let Some(line) = self.line {
            write!(f, " in line {line}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

/// An error at a place in a file of IL or of Tiny Basic. Both numbers start at 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceError {
    pub line: usize,
    /// The column is counted in bytes.
    pub column: usize,
    pub message: String,
}

impl fmt::Display for SourceError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line, self.column, self.message)
    }
}

impl std::error::Error for SourceError {}

/// An error as the machine raises it, before it becomes an [`Error`] with a message and a place. It
/// is small, since every instruction may return one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The branch at this IL address was an error stop: it was taken, and its offset is 0.
    Syntax(u16),
    UnclosedString,
    DivisionByZero,
    RandomRange,
    NoSuchLine(i32),
    BadLineNumber(i32),
    LineTooLong,
    ProgramTooLarge,
    NoProgram,
    EndOfInput,
    TooManyGosubs,
    ReturnWithoutGosub,
    NextWithoutFor(u8),
    ForWithoutNext(u8),
    TooManyPushes,
    PopWithoutPush,
    BadAddress(i32),
    BadIndex(i32),
    NoSuchService(i32),
    StackFull,
    StackEmpty,
    CallsTooDeep,
    ReturnWithoutCall,
    NoStatementStart,
    BadInstruction(u16),
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Syntax(at) => write!(f, "error stop at IL address {at:04X}"),
            Self::UnclosedString => write!(f, "a string has no closing quote"),
            Self::DivisionByZero => write!(f, "division by zero"),
            Self::RandomRange => write!(f, "RND(0) has no number to choose"),
            Self::NoSuchLine(line) => write!(f, "there is no line {line} to go to"),
            Self::BadLineNumber(line) => {
                write!(
                    f,
                    "line numbers run from 1 to {MAX_LINE_NUMBER}, not {line}"
                )
            }
            Self::LineTooLong => write!(f, "a line is longer than {MAX_LINE_LENGTH} characters"),
            Self::ProgramTooLarge => write!(f, "the program does not fit in memory"),
            Self::NoProgram => write!(f, "there is no program to run"),
            Self::EndOfInput => write!(f, "the input ended while more was wanted"),
            Self::TooManyGosubs => write!(f, "too many GOSUBs without a RETURN"),
            Self::ReturnWithoutGosub => write!(f, "RETURN without GOSUB"),
            Self::NextWithoutFor(name) => write!(f, "NEXT {0} without FOR {0}", char::from(name)),
            Self::ForWithoutNext(name) => write!(f, "FOR {0} without NEXT {0}", char::from(name)),
            Self::TooManyPushes => write!(f, "too many PUSHes without a POP"),
            Self::PopWithoutPush => write!(f, "POP without PUSH"),
            Self::BadAddress(address) => write!(f, "address {address} is outside memory"),
            Self::BadIndex(index) => write!(f, "@({index}) is outside the array"),
            Self::NoSuchService(service) => write!(f, "USR has no service {service}"),
            Self::StackFull => write!(f, "the expression stack is full"),
            Self::StackEmpty => write!(f, "the expression stack is empty"),
            Self::CallsTooDeep => write!(f, "IL subroutines nest too deeply"),
            Self::ReturnWithoutCall => write!(f, "the IL has an RT without a JS"),
            Self::NoStatementStart => write!(f, "the IL has no XQ to say where statements start"),
            Self::BadInstruction(at) => write!(f, "there is no IL instruction at address {at:04X}"),
        }
    }
}

/// Returns the message that rejects the first character of `text`.
pub fn invalid_character(text: &[u8]) -> String {
    format!(
        "invalid character: {}",
        hotline_text::describe_character(text)
    )
}
