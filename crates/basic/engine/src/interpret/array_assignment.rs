//! Assigns a whole array, from another or from a FUNCTION.

use super::{Found, Missing, NO_MEMBER_ARRAYS, reading_of};
use crate::Engine;
use hotline_board::Change;
use hotline_memory::Address;
use hotline_runtime::storage::Scope;
use hotline_runtime::storage::layout::frame;
use hotline_runtime::{Array, MAX_DIMENSIONS, Result, Type, fault, placed};
use hotline_syntax::{Callee, Expression, ExpressionKind, Program, RoutineCall, Variable};

/// What can stand to the right of `b() =`.
pub(crate) enum ArraySource<'a> {
    Array(&'a Variable),
    /// A call of a FUNCTION that returns an array of this type.
    Function(Type),
}

impl<'a> ArraySource<'a> {
    pub fn of(program: &Program, source: &'a Expression) -> Option<Self> {
        match &source.kind {
            ExpressionKind::Variable(array) if array.is_whole_array() => Some(Self::Array(array)),
            ExpressionKind::Function(call) => {
                let RoutineCall {
                    callee: Callee::Known(id),
                    ..
                } = **call
                else {
                    return None;
                };
                let routine = program.routine(id);
                let element = routine.type_name.filter(|_| routine.returns_array)?;
                Some(Self::Function(element.into()))
            }
            _ => None,
        }
    }
}

impl Engine {
    #[inline(never)]
    pub(super) fn assign_array(
        &mut self,
        scope: Scope,
        target: &Variable,
        source: &Expression,
    ) -> Result<()> {
        // A statement that is resumed has passed this test, and its FUNCTION may have had an ON
        // ERROR since.
        let is_taken = self.progress.is_pending() || self.runtime.takes(Change::ArrayAssignment);
        let from = match ArraySource::of(self.runtime.program(), source) {
            Some(ArraySource::Array(array)) if is_taken => self.plain_array(scope, array)?,
            Some(ArraySource::Function(element)) if is_taken => {
                returned_array(element, self.evaluate(scope, source)?.int()?)
            }
            _ if self.runtime.firmware().has(Change::ArrayAssignment) => {
                return Err(placed(fault("Expected an array"), source.span));
            }
            _ => return self.assign(scope, target, source),
        };
        // The target is found last, since a FUNCTION may give it new bounds.
        let to = self.plain_array(scope, target)?;
        self.runtime.assign_array(to, from)
    }

    /// Finds a whole array that is no member of a structure.
    fn plain_array(&mut self, scope: Scope, array: &Variable) -> Result<Array> {
        let reading = reading_of(&self.runtime, scope.shape, array);
        if reading.members.is_empty()
            && let Found::Array(array) = self.find(scope, array, Missing::Create)?
        {
            return Ok(array);
        }
        Err(placed(fault(NO_MEMBER_ARRAYS), array.span))
    }
}

/// Unpacks the word at [`frame::RESULT`].
fn returned_array(element: Type, word: i64) -> Array {
    let mut counts = [0; MAX_DIMENSIONS];
    counts[0] = (word >> frame::RESULT_COUNT_SHIFT) as u32;
    Array {
        address: word as Address,
        element,
        stride: 8,
        rank: 1,
        counts,
    }
}
