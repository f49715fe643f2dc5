//! The DO loop's fast condition: a variable against a literal, tested without the table.

use super::code::{BoundName, Stamp};
use super::compiler::{literal, scalar};
use crate::interpret::reading_of;
use hotline_runtime::storage::{Binding, Scope, ShapeId};
use hotline_runtime::{Runtime, Value, operators};
use hotline_syntax::{Comparison, Expression, ExpressionKind, Operator};

#[derive(Clone, Copy)]
pub(super) struct FastCondition {
    binding: Binding,
    comparison: Comparison,
    limit: Value,
    stamp: Stamp,
}

impl FastCondition {
    pub fn of(runtime: &Runtime, shape: ShapeId, condition: &Expression) -> Option<Self> {
        let ExpressionKind::Binary(Operator::Compare(comparison), operands) = &condition.kind
        else {
            return None;
        };
        let (variable, comparison, limit) = match (scalar(&operands[0]), literal(&operands[1])) {
            (Some(variable), Some(limit)) => (variable, *comparison, limit),
            _ => (
                scalar(&operands[1])?,
                mirrored(*comparison),
                literal(&operands[0])?,
            ),
        };
        let variable = reading_of(runtime, shape, variable);
        let BoundName { binding, .. } =
            BoundName::find(runtime, shape, variable.name, variable.suffix)?;
        let is_plain =
            binding.kind.ty.is_number() && binding.kind.rank == 0 && !binding.kind.constant;
        is_plain.then_some(Self {
            binding,
            comparison,
            limit,
            stamp: Stamp::now(runtime, shape),
        })
    }

    /// Tests the condition. Returns `None` if the variable must first be bound again.
    #[inline]
    pub fn holds(&self, runtime: &Runtime, scope: Scope) -> Option<bool> {
        if self.stamp != Stamp::now(runtime, scope.shape) {
            return None;
        }
        let value = runtime.load(runtime.place_of(self.binding, scope.frame));
        let holds = match (value, self.limit) {
            (Value::Int(value), Value::Int(limit)) => {
                operators::compare(self.comparison, value, limit)
            }
            (value, limit) => {
                operators::compare(self.comparison, value.float().ok()?, limit.float().ok()?)
            }
        };
        Some(holds)
    }
}

fn mirrored(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Less => Comparison::Greater,
        Comparison::LessOrEqual => Comparison::GreaterOrEqual,
        Comparison::Greater => Comparison::Less,
        Comparison::GreaterOrEqual => Comparison::LessOrEqual,
        same => same,
    }
}
