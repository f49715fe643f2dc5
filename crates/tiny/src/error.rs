//! The ways in which a run ends early.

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
    /// The bytes of the line's text that come before the fault.
    pub offset: usize,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)?;
        self.line
            .map_or(Ok(()), |line| write!(f, " in line {line}"))
    }
}

impl std::error::Error for Error {}

/// An error at a place in a file of IL or of Tiny Basic. Both numbers start at 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SourceError {
    pub line: usize,
    /// In bytes.
    pub column: usize,
    pub message: String,
}

impl fmt::Display for SourceError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line, self.column, self.message)
    }
}

impl std::error::Error for SourceError {}

/// What the machine can find wrong. It is small, since every instruction may return one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The error stop of the branch at this IL address.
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
        use crate::text::{HIGHEST_LINE_NUMBER, MAX_LINE_LENGTH};
        match *self {
            Self::Syntax(at) => write!(f, "error stop at IL address {at:04X}"),
            Self::UnclosedString => write!(f, "a string has no closing quote"),
            Self::DivisionByZero => write!(f, "division by zero"),
            Self::RandomRange => write!(f, "RND(0) has no number to choose"),
            Self::NoSuchLine(line) => write!(f, "there is no line {line} to go to"),
            Self::BadLineNumber(line) => {
                write!(
                    f,
                    "line numbers run from 1 to {HIGHEST_LINE_NUMBER}, not {line}"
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

/// The message for the character that starts `text`.
pub fn invalid_character(text: &[u8]) -> String {
    format!(
        "invalid character: {}",
        hotline_text::describe_character(text)
    )
}
