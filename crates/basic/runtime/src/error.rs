//! The ways in which a statement can fail to go on to the next.

use hotline_syntax::{RoutineId, Span, SyntaxError};

/// The error is boxed, so that a `Result` stays as small as its value.
pub type Result<T> = std::result::Result<T, Box<Stop>>;

#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    Error(Fault),
    /// The program ran an END statement.
    End,
    /// The program ran past its last line.
    EndOfText,
    /// The time or the statements that the run was given are used up.
    Limit,
    /// The user pressed Ctrl-C.
    Break,
    /// Nothing reads the output any more.
    OutputClosed,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Fault {
    pub message: String,
    /// The number that MM.ERRNO gives.
    pub number: i64,
    /// Where the error is. The innermost part of the statement that knows its own span fills this
    /// in.
    pub span: Option<Span>,
    /// Whether ON ERROR may swallow it.
    pub can_be_ignored: bool,
    /// Whether the program wanted more variables or memory than it may have.
    pub is_out_of_room: bool,
    /// The calls that the error has ended, the innermost first. Each adds itself as it ends, so a
    /// run without errors keeps no list.
    pub calls: Vec<OpenCall>,
}

/// A call that was under way when an error happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OpenCall {
    /// The SUB or FUNCTION, or `None` for code that starts at a label, as with GOSUB.
    pub routine: Option<RoutineId>,
    /// Whether an interrupt made the call.
    pub is_interrupt: bool,
    /// The statement that made the call or was interrupted, if there is one.
    pub from: Option<Span>,
}

/// The number of every error that has none of its own.
const GENERAL_ERROR: i64 = 16;

#[cold]
pub fn fault(message: impl Into<String>) -> Box<Stop> {
    numbered_fault(GENERAL_ERROR, message)
}

#[cold]
pub(crate) fn numbered_fault(number: i64, message: impl Into<String>) -> Box<Stop> {
    Box::new(Stop::Error(Fault {
        message: message.into(),
        number,
        span: None,
        can_be_ignored: true,
        is_out_of_room: false,
        calls: Vec::new(),
    }))
}

/// Returns the error for a limit that a larger board would raise.
#[cold]
pub(crate) fn out_of_room(message: &str) -> Box<Stop> {
    let mut stop = fault(message);
    if let Stop::Error(fault) = &mut *stop {
        fault.is_out_of_room = true;
    }
    stop
}

/// Returns an error that ends the run even under ON ERROR IGNORE, where going on could never end.
#[cold]
pub fn fatal(message: impl Into<String>) -> Box<Stop> {
    let message = message.into();
    Box::new(Stop::Error(Fault {
        message,
        number: GENERAL_ERROR,
        span: None,
        can_be_ignored: false,
        is_out_of_room: false,
        calls: Vec::new(),
    }))
}

#[cold]
pub fn syntax_fault(error: &SyntaxError) -> Box<Stop> {
    placed(fault(error.message.as_str()), error.span)
}

/// Gives an error this span, unless it has one already.
#[cold]
pub fn placed(mut stop: Box<Stop>, span: Span) -> Box<Stop> {
    if let Stop::Error(fault) = &mut *stop {
        fault.span.get_or_insert(span);
    }
    stop
}

/// Returns an error with a formatted message.
#[macro_export]
macro_rules! fail {
    ($($message:tt)*) => { return Err($crate::fault(format!($($message)*))) };
}

/// The errors that compiled code raises by itself, and so shares with the interpreter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    DivideByZero,
    Overflow,
    NumberTooLarge,
    IndexTooLow,
    IndexTooHigh,
    StringTooLong,
    TooManyCalls,
    TooManyGosubs,
}

impl From<Failure> for Box<Stop> {
    #[cold]
    fn from(failure: Failure) -> Self {
        fault(match failure {
            Failure::DivideByZero => "Divide by zero",
            Failure::Overflow => "Overflow",
            Failure::NumberTooLarge => "Number too large",
            Failure::IndexTooLow => "Dimensions",
            Failure::IndexTooHigh => "Index out of bounds",
            Failure::StringTooLong => "String too long",
            Failure::TooManyCalls => "Too many nested SUB/FUN",
            Failure::TooManyGosubs => "Too many nested GOSUB",
        })
    }
}

/// Returns `value` if it lies from `low` to `high`, and otherwise fails.
#[inline]
pub fn within(value: i64, low: i64, high: i64) -> Result<i64> {
    if value < low || value > high {
        Err(out_of_range(value, low, high))
    } else {
        Ok(value)
    }
}

#[cold]
fn out_of_range(value: i64, low: i64, high: i64) -> Box<Stop> {
    fault(format!("{value} is invalid (valid is {low} to {high})"))
}

impl From<hotline_graphics::Error> for Box<Stop> {
    fn from(error: hotline_graphics::Error) -> Self {
        fault(error.0)
    }
}
