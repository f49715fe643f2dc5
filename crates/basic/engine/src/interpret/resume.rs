//! Takes over a statement that compiled code has left half done.
//!
//! Suppose that in `a(i) = b + F(1) + c` the FUNCTION erases `c`. The rest of the compiled
//! statement is then out of date, but the statement cannot start again, since `F` has had its
//! effects. So the code records the parts that are complete: the place of `a(i)`, the value of `b`,
//! and the result of `F(1)`. The interpreter walks the statement from its start, and takes each
//! recorded part in place of evaluating it.
//!
//! The last record always belongs to the step that was under way. So while any record is left,
//! whatever the interpreter would do besides evaluating has been done already.

use super::Found;
use crate::Engine;
use hotline_runtime::{Arg, Result, Runtime, Value};
use hotline_syntax::{
    Constant, Declaration, Expression, Member, RoutineCall, StructureId, Variable,
};
use std::collections::VecDeque;

/// A part of a statement, known by the address of its node in the tree. The address is only
/// compared.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Part {
    Expression(*const Expression),
    Variable(*const Variable),
    /// Whether a dotted name was read as a structure and its members.
    Reading(*const Variable),
    /// The structure, or the array of structures, that this is a member of.
    Owner(*const Member),
    /// The value of a variable that is passed by value.
    Copy(*const Variable),
    /// The result of a FUNCTION that has returned.
    Call(*const RoutineCall),
    /// A local that exists, but does not have its first value yet.
    Created(*const Declaration),
    /// A declaration that is complete.
    Declared(*const Declaration),
    /// A CONST that is complete.
    Defined(*const Constant),
}

/// Strings and structures are copied out of the frame, which the interpreter's calls will
/// overwrite.
enum Record {
    Arg(Arg),
    Text(Vec<u8>),
    Structure(StructureId, Vec<u8>),
}

/// The complete parts, in the order of their evaluation.
#[derive(Default)]
pub(crate) struct Progress {
    records: VecDeque<(Part, Record)>,
}

impl Progress {
    pub fn record(&mut self, runtime: &Runtime, part: Part, arg: Arg) {
        let record = match arg {
            Arg::Value(Value::Text(text)) => Record::Text(runtime.bytes(text).to_vec()),
            Arg::Value(value @ Value::Structure(id, address)) => {
                let size = runtime.structures().size_of(value.ty());
                Record::Structure(id, runtime.memory().bytes(address, size as usize).to_vec())
            }
            other => Record::Arg(other),
        };
        self.records.push_back((part, record));
    }

    /// Whether the walk has yet to come to the point where compiled code left.
    #[inline]
    pub fn is_pending(&self) -> bool {
        !self.records.is_empty()
    }

    pub fn clear(&mut self) {
        self.records.clear();
    }

    /// Takes a part's record. Earlier records are dropped, since the interpreter has no need of
    /// their parts.
    fn take(&mut self, wanted: Part) -> Option<Record> {
        let position = self.records.iter().position(|(part, _)| *part == wanted)?;
        self.records
            .drain(..=position)
            .next_back()
            .map(|(_, record)| record)
    }

    #[inline]
    pub(super) fn is_complete(&mut self, part: Part) -> bool {
        self.is_pending() && self.take(part).is_some()
    }

    #[cold]
    pub(super) fn take_found(&mut self, part: Part) -> Option<Found> {
        match self.take(part)? {
            Record::Arg(Arg::Place(place)) => Some(Found::Place(place)),
            Record::Arg(Arg::Array(array)) => Some(Found::Array(array)),
            _ => None,
        }
    }

    #[cold]
    pub(super) fn take_flag(&mut self, part: Part) -> Option<bool> {
        self.take(part)
            .map(|record| matches!(record, Record::Arg(Arg::Tag(1))))
    }
}

impl Engine {
    /// The value that compiled code has recorded for a part, if it has recorded one.
    #[inline]
    pub(super) fn recorded_value(&mut self, part: Part) -> Option<Result<Value>> {
        if self.progress.is_pending() {
            self.take_value(part)
        } else {
            None
        }
    }

    #[cold]
    fn take_value(&mut self, part: Part) -> Option<Result<Value>> {
        match self.progress.take(part)? {
            Record::Arg(Arg::Value(number)) => Some(Ok(number)),
            Record::Text(bytes) => Some(self.runtime.new_text(bytes)),
            Record::Structure(id, bytes) => Some(self.runtime.new_structure(id, &bytes)),
            Record::Arg(_) => None,
        }
    }
}
