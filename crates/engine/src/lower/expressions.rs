//! Lowers an expression by its kind.

use super::control::Test;
use super::numbers::Overflow;
use super::{Lower, Lowered, Lowering, Unsupported};
use hotline_ir::{Condition, Operand, Type as IrType};
use hotline_runtime::{Type, Value, operators};
use hotline_syntax::*;

impl Lowered {
    /// Where it may be either kind of number, a float.
    pub(super) fn ty(&self) -> Type {
        match self {
            Self::Int(_) | Self::Whole(_) => Type::Int,
            Self::Float(..) | Self::Either { .. } => Type::Float,
            Self::Text(_) => Scalar::Text.into(),
            Self::Structure(id, _) => Type::Structure(*id),
        }
    }
}

impl Lowering<'_> {
    pub(super) fn expression(&mut self, expression: &Expression) -> Lower<Lowered> {
        self.blaming(expression.span, |lowering| match &expression.kind {
            ExpressionKind::Int(value) => Ok(Lowered::Int(Operand::Int(*value))),
            ExpressionKind::Float(value) => Ok(Lowered::Float(Operand::Float(*value), Overflow::RuledOut)),
            ExpressionKind::Text(written) => {
                let bytes = lowering.runtime.literal(written).map_err(|_| Unsupported::FAILS)?;
                lowering.literal_text(&bytes)
            }
            ExpressionKind::Variable(variable) => lowering.variable(variable),
            ExpressionKind::Unary(operator, operand) => {
                let operand = lowering.expression(operand)?;
                lowering.unary(*operator, operand)
            }
            ExpressionKind::Binary(operator, operands) => {
                let (left, right) = (lowering.expression(&operands[0])?, lowering.expression(&operands[1])?);
                lowering.binary(*operator, left, right)
            }
            ExpressionKind::Choice(parts) => lowering.choice(parts),
            ExpressionKind::Eval(_) => Err(Unsupported("it uses EVAL")),
            ExpressionKind::Function(call) => lowering.call_routine(call),
            ExpressionKind::Builtin(call) => lowering.builtin(call),
        })
    }

    pub(super) fn expression_as(&mut self, expression: &Expression, ty: Scalar) -> Lower<Lowered> {
        let value = self.expression(expression)?;
        self.blaming(expression.span, |lowering| match (ty, value) {
            (Scalar::Int, value) => lowering.int(value).map(Lowered::Int),
            (Scalar::Float, value) => Ok(Lowered::Float(lowering.float(value)?, Overflow::RuledOut)),
            (Scalar::Text, text @ Lowered::Text(_)) => Ok(text),
            (Scalar::Text, _) => Err(Unsupported::FAILS),
        })
    }

    /// The value of an expression of numeric literals and global CONSTs. No code is made.
    pub(super) fn constant(&mut self, expression: &Expression) -> Option<Value> {
        match &expression.kind {
            ExpressionKind::Int(value) => Some(Value::Int(*value)),
            ExpressionKind::Float(value) => Some(Value::Float(*value)),
            ExpressionKind::Variable(variable) => {
                let value = self.settled_constant(variable).filter(|value| value.ty().is_number())?;
                // A name that was erased may have had another value when the loop or the call began.
                let global = self.runtime.globals.entry(variable.name);
                global.assumed = true;
                (global.changes == 0).then_some(value)
            }
            ExpressionKind::Unary(operator, operand) => {
                operators::unary(*operator, self.constant(operand)?).ok()
            }
            ExpressionKind::Binary(operator, operands) => {
                let (left, right) = (self.constant(&operands[0])?, self.constant(&operands[1])?);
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
            Value::Structure(..) => Err(Unsupported::FAILS),
        }
    }

    pub(super) fn binary(&mut self, operator: Operator, left: Lowered, right: Lowered) -> Lower<Lowered> {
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
            (Lowered::Text(left), Lowered::Text(right)) => self.compare_texts(condition, left, right),
            (left, right) => self.compare_numbers(condition, left, right),
        }
    }

    /// 1 or 0.
    pub(super) fn truth(&mut self, Test(condition, a, b): Test) -> Operand {
        self.ir.compare(condition, a, b)
    }

    fn choice(&mut self, [test, first, second]: &[Expression; 3]) -> Lower<Lowered> {
        let Test(condition, a, b) = match self.expression(test)? {
            Lowered::Int(value) => Test(Condition::NotEqual, value, Operand::Int(0)),
            other => {
                let value = self.float(other)?;
                Test(
                    Condition::GreaterOrEqual,
                    self.ir.unary(hotline_ir::Unary::Abs, value),
                    Operand::Float(1.0),
                )
            }
        };
        let [first_block, second_block, join] = [(); 3].map(|()| self.ir.block());
        self.ir.branch(condition, a, b, first_block, second_block);
        let mut arms = Vec::new();
        for (block, arm) in [(first_block, first), (second_block, second)] {
            self.ir.switch_to(block);
            let value = self.expression(arm)?;
            let value = match self.settled(value) {
                whole @ Lowered::Whole(_) => Lowered::Int(self.int(whole)?),
                other => other,
            };
            arms.push((self.ir.current(), value));
        }
        self.merge(arms, join)
    }

    /// Brings the values at the ends of two blocks together in `join`.
    fn merge(
        &mut self,
        arms: Vec<(hotline_ir::BlockId, Lowered)>,
        join: hotline_ir::BlockId,
    ) -> Lower<Lowered> {
        let [first, second] = [IrType::Int; 2].map(|ty| self.ir.reg(ty));
        let float = self.ir.reg(IrType::Float);
        let merged = match (&arms[0].1, &arms[1].1) {
            (Lowered::Int(_), Lowered::Int(_)) => Lowered::Int(first.into()),
            (Lowered::Float(..), Lowered::Float(..)) => Lowered::Float(float.into(), Overflow::RuledOut),
            (Lowered::Text(_), Lowered::Text(_)) => {
                Lowered::Text(hotline_ir::Slice { address: first.into(), length: second.into() }.into())
            }
            (a, b) if a.ty().is_number() && b.ty().is_number() => {
                Lowered::Either { is_float: second.into(), int: first.into(), float: float.into() }
            }
            _ => return Err(Unsupported("its CHOICE gives a number or a string")),
        };
        for (block, value) in arms {
            self.ir.switch_to(block);
            match (&merged, value) {
                (Lowered::Int(_), Lowered::Int(value)) => self.ir.assign(first, value),
                (Lowered::Float(..), Lowered::Float(value, _)) => self.ir.assign(float, value),
                (_, Lowered::Text(rope)) => {
                    let slice = self.flattened(rope)?;
                    self.ir.assign(first, slice.address);
                    self.ir.assign(second, slice.length);
                }
                (_, number) => {
                    let parts = self.either(number)?;
                    [second, first, float]
                        .into_iter()
                        .zip(parts)
                        .for_each(|(to, part)| self.ir.assign(to, part));
                }
            }
            self.ir.jump(join);
        }
        self.ir.switch_to(join);
        Ok(merged)
    }
}
