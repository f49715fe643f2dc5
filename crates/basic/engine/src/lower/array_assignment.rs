//! Assigns a whole array. A small one is copied in place, and any other by the runtime.

use super::values::{Bound, Elements, Given, Lowered};
use super::{Lower, Lowering};
use crate::compiled::{Unsupported, Work};
use crate::interpret::{ArraySource, reading_of};
use hotline_board::Change;
use hotline_ir::{Binary, Condition, Op, Operand, Slice};
use hotline_runtime::storage::layout::frame;
use hotline_runtime::{Effect, Type};
use hotline_syntax::{Expression, Variable};
use smallvec::smallvec;

/// The most that one [`Op::CopyBytes`] takes.
const MAX_BYTES_IN_PLACE: u32 = u8::MAX as u32;

impl Lowering<'_> {
    pub(super) fn assign_array(&mut self, target: &Variable, source: &Expression) -> Lower<()> {
        self.require_addition(Change::ArrayAssignment)?;
        let from = match ArraySource::of(self.program, source).ok_or(Unsupported::Fails)? {
            ArraySource::Array(array) => self.plain_array(array)?,
            ArraySource::Function(element) => self.returned_array(element, source)?,
        };
        let to = self.plain_array(target)?;
        if to.element != from.element {
            return Err(Unsupported::Fails);
        }
        let count = self.product(&to.counts);
        let given_count = self.product(&from.counts);
        let max_count = i64::from(MAX_BYTES_IN_PLACE / to.stride.max(1));
        let is_large = matches!(count, Operand::Int(count) if count > max_count);
        let given = [&to, &from].map(|array| Given::Bound(Bound::Array(array.clone())));
        let by_runtime = |lowering: &mut Self| {
            lowering.call_runtime(Work::AssignArray, Effect::Devices, given.into(), None)
        };
        if is_large || matches!(to.element, Type::Text(_)) {
            return by_runtime(self).map(drop);
        }
        let in_place = |lowering: &mut Self, slow| {
            let ir = &mut lowering.ir;
            ir.guard(Condition::Equal, count, given_count, slow);
            ir.guard(Condition::Below, count, max_count + 1, slow);
            let bytes = Slice {
                address: from.address,
                length: ir.binary(Binary::Multiply, count, i64::from(to.stride)),
            };
            ir.push(Op::CopyBytes {
                to: to.address,
                from: bytes,
            });
            lowering.note_effect();
            Ok(Lowered::Int(Operand::Int(0)))
        };
        self.with_slow_path(in_place, by_runtime).map(drop)
    }

    /// Finds a whole array that is no member of a structure.
    fn plain_array(&mut self, array: &Variable) -> Lower<Elements> {
        let reading = reading_of(self.runtime, self.now.shape, array);
        if reading.members.is_empty()
            && let Bound::Array(elements) = self.find(array)?
        {
            return Ok(elements);
        }
        Err(Unsupported::Fails)
    }

    /// Calls a FUNCTION that returns an array, and unpacks the word at [`frame::RESULT`].
    fn returned_array(&mut self, element: Type, call: &Expression) -> Lower<Elements> {
        let word = self.expression(call)?;
        let word = self.int(word)?;
        let shift = i64::from(frame::RESULT_COUNT_SHIFT);
        let count = self.ir.binary(Binary::ShiftRightLogical, word, shift);
        Ok(Elements {
            address: self.ir.binary(Binary::And, word, i64::from(u32::MAX)),
            element,
            stride: 8,
            counts: smallvec![count],
        })
    }

    /// Notes for a FUNCTION's caller where the array is that it returns.
    pub(super) fn set_array_result(&mut self, address: Operand, count: Operand) {
        let shift = i64::from(frame::RESULT_COUNT_SHIFT);
        let upper_half = self.ir.binary(Binary::ShiftLeft, count, shift);
        let word = self.ir.binary(Binary::Or, upper_half, address);
        self.ir.write(self.cell(frame::RESULT), word);
    }
}
