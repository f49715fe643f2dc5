//! Why a run did not reach the program's end.

use super::launch::LaunchError;
use hotline_runtime::{Runtime, Stop};
use hotline_syntax::Position;
use std::fmt;

/// Why a run did not reach the program's end. It is shown as `FILE:LINE:COLUMN: MESSAGE`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Error {
    /// What stopped the run.
    pub kind: ErrorKind,
    /// In the board's words, where it has any.
    pub message: String,
    /// Where the program went wrong, if it did so in one place.
    pub place: Option<Place>,
}

/// What stopped a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The program could not start, or one of its statements failed.
    Program,
    /// It reached [`super::Settings::max_steps`].
    StepLimit,
    /// It reached [`super::Settings::max_time`].
    TimeLimit,
    /// The output was closed, or the folder could not be used.
    Io,
}

/// A place in a program.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The program's name, or that of a file that it includes.
    pub file: String,
    /// Of the file, from 1. It is not a BASIC line number.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
}

impl Error {
    pub(super) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
            place: None,
        }
    }

    pub(super) fn in_program(message: String, position: Option<Position>) -> Self {
        let place = position.map(|position| Place {
            file: position.file.to_string(),
            line: position.line as usize,
            column: position.column as usize,
        });
        Self {
            kind: ErrorKind::Program,
            message,
            place,
        }
    }

    pub(super) fn at_launch(error: LaunchError) -> Self {
        Self::in_program(error.message, error.position)
    }
}

pub(super) fn outcome(runtime: &Runtime, stop: Stop) -> Result<(), Error> {
    Err(match stop {
        Stop::End | Stop::EndOfText => return Ok(()),
        Stop::Error(fault) => {
            let source = &runtime.program().source;
            let position = fault.span.map(|span| source.position(span));
            Error::in_program(fault.message, position)
        }
        Stop::Limit if runtime.has_used_its_statements() => Error::new(
            ErrorKind::StepLimit,
            "The program reached its limit on steps",
        ),
        Stop::Limit => Error::new(
            ErrorKind::TimeLimit,
            "The program reached its limit on time",
        ),
        Stop::Break => Error::new(ErrorKind::Program, "The program was interrupted"),
        Stop::OutputClosed => Error::new(ErrorKind::Io, "The output was closed"),
    })
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        if let Some(Place { file, line, column }) = &self.place {
            write!(formatter, "{file}:{line}:{column}: ")?;
        }
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
