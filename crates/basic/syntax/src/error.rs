//! The errors found in a program's text.

use crate::{Position, Span};

/// A mistake in a program's text. Warnings have the same form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    /// The firmware's message.
    pub message: String,
    pub span: Span,
    pub cause: Cause,
}

/// The kind of a mistake. Decide by this and not by the message, which is the firmware's and may be
/// the same for different mistakes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// Any mistake that has no cause of its own below.
    Syntax,
    ArgumentCount,
    /// A block without its end, or a part of one without the block.
    Block,
    /// A FOR that has no NEXT.
    MissingNext,
    /// An EXIT or CONTINUE that is in no loop of its kind.
    OutsideLoop,
    /// A heading that defines nothing, such as one that does not parse or that follows THEN.
    InvalidHeading,
    /// A label or line number that the program lacks.
    MissingLabel,
    UnknownCommand,
    /// A keyword or sub-command that the vocabulary lacks.
    Unsupported,
    /// A keyword or sub-command that only other versions of the firmware have.
    OtherVersion,
}

impl SyntaxError {
    const UNSUPPORTED: &str = " is not supported";

    pub(crate) fn new(message: impl Into<String>, span: Span) -> Self {
        Self {
            message: message.into(),
            span,
            cause: Cause::Syntax,
        }
    }

    pub(crate) fn because(self, cause: Cause) -> Self {
        Self { cause, ..self }
    }

    pub(crate) fn unsupported(what: &str, span: Span) -> Self {
        Self::new(format!("{what}{}", Self::UNSUPPORTED), span).because(Cause::Unsupported)
    }

    /// Returns the keyword or sub-command, if the error is that the vocabulary lacks it.
    pub fn unsupported_words(&self) -> Option<&str> {
        if self.cause != Cause::Unsupported {
            return None;
        }
        // `Self::unsupported` starts the message with the words.
        let length = self.message.len().checked_sub(Self::UNSUPPORTED.len())?;
        self.message.get(..length)
    }
}

/// An error that keeps the whole program from starting, such as two routines of one name.
#[derive(Clone, Debug)]
pub struct PrepareError {
    pub message: String,
    pub position: Position,
}
