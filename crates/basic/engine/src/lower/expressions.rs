//! Lowers an expression by its kind.

use super::values::{Given, Lowered, Overflow, Test};
use super::{Lower, Lowering};
use crate::compiled::Unsupported;
use crate::interpret::Part;
use hotline_board::Change;
use hotline_ir::{Condition, Operand, Unary};
use hotline_runtime::{Value, operators};
use hotline_syntax::{Comparison, Expression, ExpressionKind, Operator, RoutineKind, Scalar};

impl Lowering<'_> {
    pub(super) fn expression(&mut self, expression: &Expression) -> Lower<Lowered> {
        let mark = self.progress_mark();
        let value = self.expression_by_kind(expression)?;
        self.complete(mark, Part::Expression(expression), || {
            Given::Value(value.clone())
        });
        Ok(value)
    }

    fn expression_by_kind(&mut self, expression: &Expression) -> Lower<Lowered> {
        self.with_error_span(expression.span, |lowering| match &expression.kind {
            ExpressionKind::Int(value) => Ok(Lowered::Int(Operand::Int(*value))),
            ExpressionKind::Float(value) => {
                Ok(Lowered::Float(Operand::Float(*value), Overflow::RuledOut))
            }
            ExpressionKind::Text(written) => {
                let bytes = lowering
                    .runtime
                    .literal(written)
                    .map_err(|_| Unsupported::Fails)?;
                lowering.literal_text(&bytes)
            }
            ExpressionKind::Variable(variable) => lowering.variable(variable),
            ExpressionKind::Unary(operator, operand) => {
                let operand = lowering.expression(operand)?;
                lowering.unary(*operator, operand)
            }
            ExpressionKind::Binary(operator, operands) => {
                let left = lowering.expression(&operands[0])?;
                let right = lowering.expression(&operands[1])?;
                lowering.binary(*operator, left, right)
            }
            ExpressionKind::Choice(parts) => lowering.choice(parts),
            ExpressionKind::Eval(text) => lowering.eval(text),
            ExpressionKind::Function(call) => lowering.call_routine(call, RoutineKind::Function),
            ExpressionKind::Builtin(call) => lowering.builtin(call),
        })
    }

    pub(super) fn expression_as(&mut self, expression: &Expression, ty: Scalar) -> Lower<Lowered> {
        let value = self.expression(expression)?;
        self.with_error_span(expression.span, |lowering| match (ty, value) {
            (Scalar::Int, value) => lowering.int(value).map(Lowered::Int),
            (Scalar::Float, value) => {
                Ok(Lowered::Float(lowering.float(value)?, Overflow::RuledOut))
            }
            (Scalar::Text, text @ Lowered::Text(_)) => Ok(text),
            (Scalar::Text, _) => Err(Unsupported::Fails),
        })
    }

    /// The value of an expression of numeric literals and global CONSTs. No code is made.
    pub(super) fn constant(&mut self, expression: &Expression) -> Option<Value> {
        match &expression.kind {
            ExpressionKind::Int(value) => Some(Value::Int(*value)),
            ExpressionKind::Float(value) => Some(Value::Float(*value)),
            ExpressionKind::Variable(variable) => {
                let value = self
                    .settled_constant(variable)
                    .filter(|value| value.ty().is_number())?;
                // A name that was erased may have had another value when the loop or the call
                // began.
                let global = self.runtime.globals_mut().entry(variable.name);
                global.assumed = true;
                (global.changes == 0).then_some(value)
            }
            ExpressionKind::Unary(operator, operand) => {
                let operand = self.constant(operand)?;
                operators::unary(self.runtime, *operator, operand).ok()
            }
            ExpressionKind::Binary(operator, operands) => {
                let left = self.constant(&operands[0])?;
                let right = self.constant(&operands[1])?;
                operators::binary(self.runtime, *operator, left, right).ok()
            }
            _ => None,
        }
    }

    pub(super) fn literal_value(&mut self, value: Value) -> Lower<Lowered> {
        match value {
            Value::Int(value) => Ok(Lowered::Int(Operand::Int(value))),
            Value::Float(value) => Ok(Lowered::Float(Operand::Float(value), Overflow::RuledOut)),
            Value::Text(text) => self.literal_text(&self.runtime.buffer(text)),
            Value::Structure(..) => Err(Unsupported::Fails),
        }
    }

    pub(super) fn binary(
        &mut self,
        operator: Operator,
        left: Lowered,
        right: Lowered,
    ) -> Lower<Lowered> {
        match (operator, left, right) {
            (Operator::Compare(comparison), left, right) => {
                let test = self.comparison(comparison, left, right)?;
                Ok(Lowered::Int(self.truth(test)))
            }
            (Operator::Add, Lowered::Text(left), Lowered::Text(right)) => {
                Ok(Lowered::Text(self.join(left, right)))
            }
            (_, left, right) => self.arithmetic(operator, left, right),
        }
    }

    pub(super) fn comparison(
        &mut self,
        comparison: Comparison,
        left: Lowered,
        right: Lowered,
    ) -> Lower<Test> {
        let condition = match comparison {
            Comparison::Equal => Condition::Equal,
            Comparison::NotEqual => Condition::NotEqual,
            Comparison::Less => Condition::Less,
            Comparison::LessOrEqual => Condition::LessOrEqual,
            Comparison::Greater => Condition::Greater,
            Comparison::GreaterOrEqual => Condition::GreaterOrEqual,
        };
        match (left, right) {
            (Lowered::Text(left), Lowered::Text(right)) => {
                self.compare_texts(condition, left, right)
            }
            (left, right) => self.compare_numbers(condition, left, right),
        }
    }

    /// Gives 1 if the test holds, and otherwise 0.
    pub(super) fn truth(&mut self, Test(condition, a, b): Test) -> Operand {
        self.ir.compare(condition, a, b)
    }

    fn choice(&mut self, [test, first, second]: &[Expression; 3]) -> Lower<Lowered> {
        let Test(condition, a, b) = match self.expression(test)? {
            Lowered::Int(value) => Test(Condition::NotEqual, value, Operand::Int(0)),
            other if self.runtime.firmware().has(Change::ChoiceOfFraction) => {
                Test(Condition::NotEqual, self.float(other)?, Operand::Float(0.0))
            }
            other => {
                let value = self.float(other)?;
                let size = self.ir.unary(Unary::Abs, value);
                Test(Condition::GreaterOrEqual, size, Operand::Float(1.0))
            }
        };
        let blocks = [self.ir.block(), self.ir.block()];
        self.ir.branch(condition, a, b, blocks[0], blocks[1]);
        let mark = self.progress_mark();
        let skip = self.now.skip;
        let mut branches = Vec::new();
        for (block, arm) in blocks.into_iter().zip([first, second]) {
            self.ir.switch_to(block);
            self.now.skip = skip;
            self.call.completed.truncate(mark);
            let value = self.expression(arm)?;
            branches.push(self.branch_giving(value)?);
        }
        self.merge(branches)
    }
}
