//! The costs of expressions, which depend on their types.

use super::statements::Tallier;
use super::text::{bracketed, within};
use crate::interpret::reading_of;
use hotline_board::compiler::reads_symbols;
use hotline_board::costs::{Executor, Term};
use hotline_runtime::{Action, Returns, Type, operators};
use hotline_syntax::{
    Argument, BuiltinCall, Expression, ExpressionKind, Name, Operator, Scalar, Span, UnaryOperator,
    Variable,
};
use std::rc::Rc;

impl Tallier<'_> {
    /// Tallies an expression, and returns its type.
    pub(super) fn expression(&mut self, expression: &Expression) -> Scalar {
        match &expression.kind {
            ExpressionKind::Int(_) => self.number(expression.span, Scalar::Int),
            ExpressionKind::Float(_) => self.number(expression.span, Scalar::Float),
            ExpressionKind::Text(text) => {
                self.count(Term::TextLiteral);
                self.add(Term::TextLiteralByte, text.len() as f64);
                Scalar::Text
            }
            ExpressionKind::Variable(variable) => self.variable(variable),
            ExpressionKind::Unary(operator, operand) => {
                // The compiler is taken to read a sign as part of its number.
                let is_folded = self.executor == Executor::CompiledCode
                    && matches!(
                        operand.kind,
                        ExpressionKind::Int(_) | ExpressionKind::Float(_)
                    );
                self.add(Term::Unary, f64::from(!is_folded));
                let ty = self.expression(operand);
                if *operator == UnaryOperator::Inv {
                    return self.convert(ty, Scalar::Int);
                }
                ty
            }
            ExpressionKind::Binary(operator, operands) => {
                let left = self.expression(&operands[0]);
                let right = self.expression(&operands[1]);
                // A whole power, and an operator on integers, keep their integers.
                if *operator == Operator::Power || operators::takes_ints(*operator) {
                    return self.operator(*operator, left, right);
                }
                let first = self.as_compiled(&operands[0], left, right);
                let second = self.as_compiled(&operands[1], right, left);
                self.operator(*operator, first, second)
            }
            ExpressionKind::Choice(parts) => {
                self.count(Term::Choice);
                self.split_list(expression.span);
                self.expression(&parts[0]);
                // Only one of the two is evaluated.
                self.share /= 2.0;
                self.expression(&parts[1]);
                let ty = self.expression(&parts[2]);
                self.share *= 2.0;
                ty
            }
            ExpressionKind::Eval(text) => {
                self.count(Term::Eval);
                self.expression(text);
                Scalar::Float
            }
            ExpressionKind::Function(call) => self.function_call(call),
            ExpressionKind::Builtin(call) => {
                if call.arguments.len() > 1 {
                    self.split_list(call.span);
                }
                self.builtin(call)
            }
        }
    }

    pub(super) fn expression_as(&mut self, expression: &Expression, wanted: Scalar) {
        let ty = self.expression(expression);
        self.convert(self.as_compiled(expression, ty, wanted), wanted);
    }

    /// Returns the type of a value that meets another. The compiler makes a whole number a float
    /// once and for all.
    pub(super) fn as_compiled(&self, value: &Expression, ty: Scalar, other: Scalar) -> Scalar {
        match (self.executor, &value.kind, other) {
            (Executor::CompiledCode, ExpressionKind::Int(_), Scalar::Float) => Scalar::Float,
            _ => ty,
        }
    }

    pub(super) fn convert(&mut self, from: Scalar, to: Scalar) -> Scalar {
        match (from, to) {
            (Scalar::Int, Scalar::Float) => self.count(Term::ToFloat),
            (Scalar::Float, Scalar::Int) => self.count(Term::ToInt),
            _ => {}
        }
        to
    }

    /// The interpreter reads a number from its digits each time.
    fn number(&mut self, span: Span, ty: Scalar) -> Scalar {
        if !self.reads_text() {
            self.count(Term::IntLiteral);
            return ty;
        }
        let digits = |text: &[u8]| text.iter().filter(|byte| byte.is_ascii_digit()).count() as f64;
        let text = self.program.source.text(span);
        if text.contains(&b'&') {
            let letters = text.iter().filter(|byte| byte.is_ascii_alphanumeric());
            self.count(Term::BasedLiteral);
            self.add(Term::BasedDigit, letters.skip(1).count() as f64);
            return ty;
        }
        let mut parts = text.split(|byte| byte.eq_ignore_ascii_case(&b'e'));
        self.add(Term::Digit, parts.next().map_or(0.0, digits));
        if let Some(exponent) = parts.next() {
            let figures = exponent.iter().filter(|byte| byte.is_ascii_digit());
            let size = figures.fold(0.0, |size, digit| size * 10.0 + f64::from(digit - b'0'));
            self.count(Term::Exponent);
            self.add(Term::ExponentStep, size.min(f64::MAX_10_EXP.into()));
        }
        self.count(match ty {
            Scalar::Int => Term::IntLiteral,
            _ => Term::FloatLiteral,
        });
        ty
    }

    pub(super) fn operator(&mut self, operator: Operator, left: Scalar, right: Scalar) -> Scalar {
        use Operator::{Add, Compare, Divide, IntDivide, Mod, Multiply, Power, Subtract};
        use Scalar::{Float, Int, Text};
        self.count(Term::Operator);
        let operands = match operator {
            _ if left == Text => Text,
            Divide => Float,
            Add | Subtract | Multiply | Power | Compare(_) if left == Float || right == Float => {
                Float
            }
            _ => Int,
        };
        self.convert(left, operands);
        self.convert(right, operands);
        match (operator, operands) {
            (Compare(_), Text) => self.count(Term::TextCompare),
            (_, Text) => self.count(Term::Join),
            (Add | Subtract, Float) => self.count(Term::FloatAdd),
            (Multiply, Float) => self.count(Term::FloatMultiply),
            (Divide, _) => self.count(Term::FloatDivide),
            (Compare(_), Float) => self.count(Term::FloatCompare),
            (Power, Float) if right == Int => self.count(Term::FloatWholePower),
            (Power, Float) => self.count(Term::FloatPower),
            (Power, Int) => self.count(Term::IntPower),
            (Multiply, Int) => self.count(Term::IntMultiply),
            (IntDivide | Mod, _) => self.count(Term::IntDivide),
            _ => {}
        }
        if let Compare(_) = operator {
            return Int;
        }
        operands
    }

    /// Tallies the finding of a variable, and returns its type.
    pub(super) fn variable(&mut self, written: &Variable) -> Scalar {
        let variable = reading_of(self.runtime, self.shape, written);
        let is_local = self.is_local(variable);
        if is_local {
            self.locals.push(variable.name);
        }
        if self.searches_names() {
            self.search(variable.name, is_local);
        } else if self.reads_text() {
            self.count(Term::Symbol);
        } else {
            self.count(Term::Variable);
        }
        if let Some(indices) = &variable.indices {
            self.count(Term::Array);
            self.routines_passed(Term::RoutinePassedByArray);
            self.split_list(written.span);
            self.indices(indices);
        }
        for member in &variable.members {
            self.count(Term::Member);
            self.add(Term::NameByte, self.name_length(member.name));
            self.indices(member.indices.as_deref().unwrap_or_default());
        }
        self.type_of(variable)
    }

    /// Tallies the search for a variable by its name.
    fn search(&mut self, name: Name, is_local: bool) {
        self.count(Term::Variable);
        self.add(Term::NameByte, self.name_length(name));
        self.names.push(name);
        if self.spells_names {
            self.count(Term::SpeltName);
            self.add(Term::SpeltLetter, self.name_length(name));
        }
        if is_local {
            self.count(Term::LocalVariable);
        } else {
            self.add(Term::GlobalInRoutine, self.is_in_routine().into());
            self.add(Term::OtherGlobal, self.globals.passed(name).into());
        }
    }

    pub(super) fn is_local(&self, variable: &Variable) -> bool {
        let shapes = self.runtime.shapes();
        shapes.find(self.shape, variable.name).is_some()
    }

    pub(super) fn indices(&mut self, indices: &[Expression]) {
        for index in indices {
            self.count(Term::Index);
            if self.expression(index) == Scalar::Float {
                self.count(Term::FloatIndex);
            }
        }
    }

    pub(super) fn type_of(&self, variable: &Variable) -> Scalar {
        let binding = self.runtime.lookup(self.shape, variable.name);
        let mut ty = binding.map(|binding| binding.kind.ty);
        for member in &variable.members {
            let Some(Type::Structure(id)) = ty else {
                break;
            };
            let layout = self.runtime.structures().member(id, member.name);
            ty = layout.map(|layout| layout.array_in(0).element);
        }
        let known = ty.and_then(Type::scalar).or(variable.suffix);
        known.unwrap_or(self.default_type())
    }

    pub(super) fn default_type(&self) -> Scalar {
        self.runtime.options().default_type.unwrap_or(Scalar::Float)
    }

    /// Tallies the cutting up of the list in the first brackets of a span.
    pub(super) fn split_list(&mut self, span: Span) {
        if self.reads_text() {
            let bytes = Rc::clone(&self.bytes);
            self.split(bracketed(within(&bytes, span)));
        }
    }

    /// Tallies a built-in with its arguments, and returns the type of its result.
    pub(super) fn builtin(&mut self, call: &BuiltinCall) -> Scalar {
        let builtin = self.runtime.library().get(call.builtin);
        let spelt_before = self.spells_names;
        self.spells_names |=
            self.stores_symbols && !reads_symbols(builtin.form(), builtin.signature);
        let mut first = None;
        for argument in &call.arguments {
            let ty = match argument {
                Argument::Value(value, wanted) => {
                    let ty = self.expression(value);
                    // One that has a way of its own for floats takes an integer as it is.
                    if let (Some(wanted), None) = (wanted, builtin.cost.of_float) {
                        self.convert(ty, *wanted);
                    }
                    ty
                }
                Argument::Variable(variable) => self.variable(variable),
                _ => continue,
            };
            first.get_or_insert(ty);
        }
        self.spells_names = spelt_before;
        if let (Some(term), Some(Scalar::Float)) = (builtin.cost.of_float, first) {
            self.count(term);
        }
        let Action::Function(returns, _) = builtin.action else {
            self.count(builtin.cost.call.unwrap_or(Term::OtherCommand));
            return Scalar::Int;
        };
        self.count(builtin.cost.call.unwrap_or(Term::OtherFunction));
        match (returns, first) {
            (Returns::Int, _) | (Returns::Number, Some(Scalar::Int)) => Scalar::Int,
            (Returns::Text, _) => Scalar::Text,
            (Returns::Float | Returns::Number | Returns::Any, _) => Scalar::Float,
        }
    }
}
