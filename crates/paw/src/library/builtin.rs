//! The table entry of a standard command, and the arguments and replies that its function uses.

use super::Numeric;
use crate::run::{Exit, Task};
use crate::syntax::Term;
use crate::value::{List, Named, Value};
use std::borrow::Cow;

/// A command's status, or why it stopped.
pub type Reply = Result<bool, Stop>;

pub enum Stop {
    Exit(Exit),
    /// Logs the command's usage, and fails.
    Usage,
    /// Logs a message in a category, and fails.
    Error(Box<(&'static str, String)>),
}

impl From<Exit> for Stop {
    fn from(exit: Exit) -> Self {
        Self::Exit(exit)
    }
}

#[cold]
pub fn error(category: &'static str, message: impl Into<String>) -> Stop {
    Stop::Error(Box::new((category, message.into())))
}

/// The result of a command that logs an error.
#[derive(Clone, Copy)]
pub enum Fallback {
    Unchanged,
    Nil,
    False,
    Int(i8),
    Text(&'static str),
}

impl Fallback {
    pub fn value(self) -> Option<Value> {
        match self {
            Self::Unchanged => None,
            Self::Nil => Some(Value::Nil),
            Self::False => Some(false.into()),
            Self::Int(integer) => Some(Value::Int(integer.into())),
            Self::Text(text) => Some(text.into()),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Builtin {
    pub name: &'static str,
    pub usage: &'static str,
    /// The fewest positional arguments that it takes.
    pub min_args: usize,
    pub run: fn(&mut Task, &Call) -> Reply,
    pub fallback: Fallback,
    /// The command reads only its arguments and its frame, and changes nothing but its frame.
    pub pure: bool,
    /// The command is pure, but needs more than its arguments, or does more than give a result and
    /// a status.
    pub uses_frame: bool,
    /// What it does to numbers, for code that calculates without calling it.
    pub numeric: Option<Numeric>,
    pub intrinsic: Option<Intrinsic>,
}

/// Identifies a command that the compilers treat specially.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Intrinsic {
    True,
    False,
    GetResult,
    SetResult,
    Return,
    If,
    While,
    For,
    Repeat,
    Fizz,
    Break,
    Continue,
    Length,
    Sort,
    Argv,
}

/// Makes the entry of a command whose name is the first word of `usage`.
pub const fn command(
    usage: &'static str,
    min_args: usize,
    run: fn(&mut Task, &Call) -> Reply,
) -> Builtin {
    let mut length = 0;
    while length < usage.len() && usage.as_bytes()[length] != b' ' {
        length += 1;
    }
    let name = usage.split_at(length).0;
    Builtin {
        name,
        usage,
        min_args,
        run,
        fallback: Fallback::Unchanged,
        pure: false,
        uses_frame: false,
        numeric: None,
        intrinsic: None,
    }
}

impl Builtin {
    pub const fn pure(self) -> Self {
        Self { pure: true, ..self }
    }

    pub const fn pure_in_frame(self) -> Self {
        Self {
            pure: true,
            uses_frame: true,
            ..self
        }
    }

    /// Sets the result that the command has when it logs an error.
    pub const fn or(self, fallback: Fallback) -> Self {
        Self { fallback, ..self }
    }

    pub const fn intrinsic(self, intrinsic: Intrinsic) -> Self {
        Self {
            intrinsic: Some(intrinsic),
            ..self
        }
    }

    pub const fn numeric(self, numeric: Numeric) -> Self {
        Self {
            numeric: Some(numeric),
            pure: true,
            ..self
        }
    }
}

/// A command's arguments. There are at least as many as its entry asks for.
pub struct Call<'a> {
    pub args: &'a [Value],
    pub named: &'a Named,
    /// How the positional ones were written, where that is known.
    pub written: &'a [Term],
}

impl Call<'_> {
    pub fn text(&self, index: usize) -> Cow<'_, str> {
        self.args[index].text()
    }

    pub fn flag(&self, name: &str) -> bool {
        self.named.get(name).is_some_and(Value::is_truthy)
    }

    pub fn option(&self, name: &str) -> Option<Cow<'_, str>> {
        self.named.get(name).map(Value::text)
    }

    #[cold]
    pub fn wrong_type(&self, index: usize, wanted: &str) -> Stop {
        let position = index + 1;
        let actual = self.args[index].type_name();
        error(
            "type",
            format!("Argument {position} must be {wanted}, not {actual}"),
        )
    }

    pub fn number(&self, index: usize) -> Result<f64, Stop> {
        self.args[index]
            .to_number()
            .ok_or_else(|| self.not_a_number(index))
    }

    pub fn int(&self, index: usize) -> Result<i64, Stop> {
        self.args[index]
            .to_int()
            .ok_or_else(|| self.not_a_number(index))
    }

    #[cold]
    fn not_a_number(&self, index: usize) -> Stop {
        let position = index + 1;
        let text = self.text(index);
        error(
            "argument",
            format!("Invalid numeric argument at position {position}: {text}"),
        )
    }

    /// Returns an argument that is a list, or the name of an object that is one.
    pub fn list(&self, task: &Task, index: usize) -> Result<List, Stop> {
        match task.frame.resolve(&self.args[index]) {
            Value::List(list) => Ok(list),
            _ => Err(self.wrong_type(index, "a list")),
        }
    }

    pub fn came_from_variable(&self, index: usize) -> bool {
        matches!(
            self.written.get(index),
            None | Some(Term::Variable(_) | Term::Indirect(_) | Term::Path(..))
        )
    }

    /// Calls `run` with the items of a lone list in place of the arguments.
    pub fn spread<T>(&self, run: impl FnOnce(&Call) -> T) -> T {
        match self.args {
            [Value::List(list)] => run(&Call {
                args: &list.items(),
                named: self.named,
                written: &[],
            }),
            _ => run(self),
        }
    }
}

impl Task<'_> {
    /// Succeeds with a result.
    #[inline]
    pub fn give(&mut self, result: impl Into<Value>) -> Reply {
        self.set_result(result.into());
        Ok(true)
    }

    /// Makes the answer both the result and the status.
    #[inline]
    pub fn answer(&mut self, truth: bool) -> Reply {
        self.frame.result = Some(truth.into());
        Ok(truth)
    }

    /// Fails with a result, and logs nothing.
    pub fn fail_with(&mut self, result: impl Into<Value>) -> Reply {
        self.set_result(result.into());
        Ok(false)
    }
}
