//! Evaluates expressions.

use super::Part;
use crate::Engine;
use hotline_board::Change;
use hotline_runtime::storage::Scope;
use hotline_runtime::{Result, Value, operators, placed};
use hotline_syntax::{Expression, ExpressionKind, RoutineKind, Scalar};

impl Engine {
    /// A string or a structure in the result is a copy, which nothing evaluated later can change.
    pub(crate) fn evaluate(&mut self, scope: Scope, expression: &Expression) -> Result<Value> {
        if let Some(value) = self.recorded_value(Part::Expression(expression)) {
            return value;
        }
        // Partial strings are freed as soon as they have been used, or a deep recursion would pile
        // them up.
        let mark = self.runtime.scratch().mark();
        match &expression.kind {
            ExpressionKind::Int(value) => return Ok(Value::Int(*value)),
            ExpressionKind::Float(value) => return Ok(Value::Float(*value)),
            ExpressionKind::Variable(variable) => {
                let place = self.place(scope, variable)?;
                self.runtime.snapshot(self.runtime.load(place))
            }
            ExpressionKind::Binary(operator, operands) => {
                let left = self.evaluate(scope, &operands[0])?;
                let right = self.evaluate(scope, &operands[1])?;
                let result = operators::binary(&mut self.runtime, *operator, left, right);
                match left {
                    Value::Text(left) => {
                        if self.is_costed() {
                            self.charge_strings(*operator, left, right);
                        }
                        result.map(|value| self.runtime.keep_only(mark, value))
                    }
                    _ => result,
                }
            }
            _ => self
                .evaluate_rarer(scope, expression)
                .map(|value| self.runtime.keep_only(mark, value)),
        }
        .map_err(|stop| placed(stop, expression.span))
    }

    /// Evaluates the rarer kinds of expression. It is kept apart so that the common kinds have a
    /// small stack frame.
    #[inline(never)]
    fn evaluate_rarer(&mut self, scope: Scope, expression: &Expression) -> Result<Value> {
        match &expression.kind {
            ExpressionKind::Text(written) => self
                .runtime
                .literal(written)
                .and_then(|text| self.runtime.new_text(text)),
            ExpressionKind::Unary(operator, operand) => {
                let operand = self.evaluate(scope, operand)?;
                operators::unary(&self.runtime, *operator, operand)
            }
            ExpressionKind::Choice(parts) => {
                let test = self.evaluate(scope, &parts[0])?.float()?;
                let is_first = if self.runtime.firmware().has(Change::ChoiceOfFraction) {
                    test != 0.0
                } else {
                    // Older firmware cuts the test down to an integer, so that 0.5 is false.
                    test.abs() >= 1.0
                };
                self.evaluate(scope, &parts[if is_first { 1 } else { 2 }])
            }
            ExpressionKind::Eval(text) => self.evaluate_text(scope, text),
            ExpressionKind::Function(call) => self.call_routine(scope, call, RoutineKind::Function),
            ExpressionKind::Builtin(call) => self.call_builtin(scope, call),
            _ => self.evaluate(scope, expression),
        }
    }

    #[inline]
    pub(crate) fn evaluate_as(
        &mut self,
        scope: Scope,
        expression: &Expression,
        ty: Scalar,
    ) -> Result<Value> {
        let value = self.evaluate(scope, expression)?;
        self.runtime
            .convert(value, ty)
            .map_err(|stop| placed(stop, expression.span))
    }

    #[inline]
    pub(crate) fn evaluate_int(&mut self, scope: Scope, expression: &Expression) -> Result<i64> {
        let value = self.evaluate(scope, expression)?;
        self.runtime
            .int_of(value)
            .map_err(|stop| placed(stop, expression.span))
    }

    #[inline]
    pub(crate) fn is_true(&mut self, scope: Scope, condition: &Expression) -> Result<bool> {
        Ok(self.evaluate(scope, condition)?.float()? != 0.0)
    }
}
