//! A call of the runtime from compiled code, with its arguments laid out beforehand.

use crate::interpret::Part;
use hotline_runtime::{Arg, Builtin, Returns, Type};
use hotline_syntax::{RoutineId, Span};
use std::cell::RefCell;

/// Work for the runtime.
///
/// Its arguments are built once, when the code is made, with their types and all that is constant
/// in them. At each call the code stores a word for each field that varies, at the address which
/// the host call is given.
///
/// The result is put there too: a number as its word, a string as its bytes, and a number of either
/// type as a float and then an integer. The host call gives the string's length, or whether that
/// number is a float.
pub(crate) struct RuntimeCall {
    pub work: Work,
    /// The cell is never borrowed twice, since no work runs compiled code.
    pub arguments: RefCell<Box<[Arg]>>,
    /// For each word that the code stores, the position of its argument and the field that it
    /// fills.
    pub fields: Box<[(usize, Field)]>,
    pub returns: Option<Returns>,
    pub span: Span,
}

pub(crate) enum Work {
    Builtin(&'static Builtin),
    CSub(RoutineId),
    /// The arguments are the channel and then the items. An omitted item is a comma, and a tag is
    /// the column of a TAB.
    Print {
        ends_line: bool,
    },
    Power,
    /// Makes a local array with these upper bounds, and gives the address of its elements.
    NewArray(Type),
    /// Copies the second array to the first.
    AssignArray,
    /// Moves READ to a line number or a label.
    Restore,
    /// Records each argument as the outcome of one part of the statement.
    Record(Box<[Part]>),
}

/// The part of an argument that one stored word fills.
#[derive(Clone, Copy)]
pub(crate) enum Field {
    Int,
    Float,
    /// Whether the integer just before holds the bits of a float.
    IsFloat,
    /// A string: its address in the lower half, and its length in the upper half.
    Text,
    Tag,
    /// The address of a variable, an array or a structure.
    Address,
    /// How many elements an array has along this dimension.
    Count(u8),
}
