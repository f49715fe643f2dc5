//! A call of the runtime from compiled code, with its arguments laid out beforehand.

use crate::interpret::Part;

use hotline_runtime::{Arg, Builtin, Returns, Type};
use hotline_syntax::Span;
use std::cell::RefCell;

/// Work for the runtime.
///
/// Its arguments are built once, when the code is made, with their types and all that is constant in them.
/// At each call the code stores a word for each field that varies, at the address which the service is given.
///
/// The result is put there too: a number as its word, a string as its bytes, and a number of either
/// type as a float and then an integer. The service gives the string's length, or whether that number is
/// a float.
pub(crate) struct RuntimeCall {
    pub work: Work,
    /// No work runs compiled code, so none finds this in use.
    pub arguments: RefCell<Box<[Arg]>>,
    /// For each word, the position of its argument and what it is to that.
    pub fields: Box<[(usize, Field)]>,
    pub returns: Option<Returns>,
    pub span: Span,
}

pub(crate) enum Work {
    Builtin(&'static Builtin),
    /// The channel, then the items. One that is omitted is a comma, and a word is the column of a TAB.
    Print {
        ends_line: bool,
    },
    Power,
    /// Gives the address of the elements for these upper bounds.
    NewArray(Type),
    /// Moves READ to a line number or a label.
    Restore,
    /// Records each argument as what a part of the statement has come to.
    Record(Box<[Part]>),
}

#[derive(Clone, Copy)]
pub(crate) enum Field {
    Int,
    Float,
    /// Whether the integer just before holds the bits of a float.
    IsFloat,
    /// The address, with the length in the upper half.
    Text,
    Tag,
    /// Of a variable, an array or a structure.
    Address,
    /// The elements of an array along this dimension.
    Count(u8),
}
