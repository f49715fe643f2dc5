//! Compiles the names and the numeric expressions of a statement for the trace cache.

use super::{Compilation, Compiler, MAX_OPERATIONS, scalar_of};
use crate::interpret::reading_of;
use crate::trace_cache::code::{BoundName, Op};
use crate::trace_cache::hazards::Hazard;
use hotline_board::FirmwareFault;
use hotline_runtime::storage::{Binding, Home, Kind};
use hotline_runtime::{Cached, Type, operators};
use hotline_syntax::{
    Argument, BuiltinCall, Callee, Expression, ExpressionKind, Operator, Scalar, UnaryOperator,
    Variable,
};

impl Compiler<'_> {
    /// Binds a name, and gives its place in the statement's list.
    pub(super) fn variable(&mut self, variable: &Variable) -> Compilation<(u8, BoundName)> {
        let Variable {
            name,
            suffix,
            indices,
            members,
            ..
        } = reading_of(self.runtime, self.shape, variable);
        let rank = indices.as_ref().map_or(0, |indices| indices.len());
        let bound = match BoundName::find(self.runtime, self.shape, *name, *suffix) {
            _ if !members.is_empty() => reject!("a member of a structure"),
            Some(bound) => bound,
            None if self.assumes_names => {
                let ty = suffix
                    .or(self.runtime.options().default_type)
                    .unwrap_or(Scalar::Float);
                let kind = Kind {
                    rank: rank as u8,
                    ..Kind::scalar(ty.into(), true)
                };
                BoundName {
                    name: *name,
                    suffix: *suffix,
                    binding: Binding {
                        kind,
                        home: Home::Fixed(0),
                    },
                    is_local: false,
                    changes: 0,
                }
            }
            None => reject!(
                "{} did not exist yet",
                self.runtime.program().names.text(*name)
            ),
        };
        match bound.binding.kind {
            Kind {
                ty: Type::Structure(_),
                ..
            } => reject!("a structure"),
            Kind { rank: 3.., .. } => reject!("{}-dimensional array", bound.binding.kind.rank),
            kind if usize::from(kind.rank) != rank || indices.is_some() != (rank > 0) => {
                reject!("the wrong number of indices")
            }
            Kind { constant: true, .. } if bound.is_local => {
                reject!("a CONST that is local to its routine")
            }
            _ => {}
        }
        let variables = &mut self.code.variables;
        let index = variables
            .iter()
            .position(|known| known.name == *name)
            .unwrap_or_else(|| {
                variables.push(bound);
                variables.len() - 1
            });
        u8::try_from(index)
            .map(|index| (index, bound))
            .map_err(|_| format!("more than {MAX_OPERATIONS} operations"))
    }

    pub(super) fn indices(&mut self, variable: &Variable, kind: Kind) -> Compilation<()> {
        for index in variable.indices.iter().flatten().take(kind.rank.into()) {
            let ty = self.number(index)?;
            self.convert(ty, Scalar::Int);
        }
        Ok(())
    }

    /// Compiles a numeric expression, and returns the type that it has in the board's cache.
    pub fn number(&mut self, expression: &Expression) -> Compilation<Scalar> {
        match &expression.kind {
            ExpressionKind::Int(value) => Ok(self.operand(Op::Int(*value), 0, Scalar::Int)),
            ExpressionKind::Float(value) => Ok(self.operand(Op::Float(*value), 0, Scalar::Float)),
            ExpressionKind::Variable(variable) => {
                let (index, bound) = self.variable(variable)?;
                let kind = bound.binding.kind;
                if !kind.ty.is_number() {
                    reject!("a string in a condition or a calculation");
                }
                self.indices(variable, kind)?;
                let op = if kind.rank == 0 {
                    Op::Load(index)
                } else {
                    Op::LoadElement(index)
                };
                Ok(self.operand(op, kind.rank.into(), scalar_of(kind.ty)))
            }
            ExpressionKind::Unary(
                operator @ (UnaryOperator::Negate | UnaryOperator::Not),
                operand,
            ) => {
                let given = self.number(operand)?;
                let ty = if *operator == UnaryOperator::Not {
                    Scalar::Int
                } else {
                    given
                };
                self.convert(given, ty);
                self.push(Op::Unary(*operator), 1);
                Ok(ty)
            }
            ExpressionKind::Binary(operator, operands) => {
                // If the left operand were in brackets, the two spans would not start together.
                let is_chained =
                    matches!(operands[0].kind, ExpressionKind::Binary(Operator::Power, _))
                        && operands[0].span.start == expression.span.start;
                self.code.hazards.note_if(
                    *operator == Operator::Power && is_chained,
                    Hazard::ChainedPower,
                );
                self.binary(*operator, operands)
            }
            ExpressionKind::Builtin(call) => self.function(call),
            _ => Err(self.unsupported(expression)),
        }
    }

    fn operand(&mut self, op: Op, takes: u32, ty: Scalar) -> Scalar {
        self.operands += 1;
        self.push(op, takes);
        ty
    }

    fn binary(&mut self, operator: Operator, operands: &[Expression; 2]) -> Compilation<Scalar> {
        let types = [self.number(&operands[0])?, self.number(&operands[1])?];
        let is_of_floats = types.contains(&Scalar::Float)
            || matches!(operator, Operator::Divide | Operator::Power);
        let ty = if is_of_floats && !operators::takes_ints(operator) {
            Scalar::Float
        } else {
            Scalar::Int
        };
        for given in types {
            self.convert(given, ty);
        }
        self.push(Op::Binary(operator), 2);
        Ok(if let Operator::Compare(_) = operator {
            Scalar::Int
        } else {
            ty
        })
    }

    fn function(&mut self, call: &BuiltinCall) -> Compilation<Scalar> {
        let builtin = self.runtime.library().get(call.builtin);
        let mut result = match builtin.cached {
            Cached::Operand => {
                return Ok(self.operand(Op::Call(call.builtin, 0, None), 0, Scalar::Float));
            }
            Cached::OnlyWithoutBrackets => reject!("{} with brackets", builtin.name()),
            Cached::Int => Scalar::Int,
            Cached::Float | Cached::Angular | Cached::SameType => Scalar::Float,
            Cached::FloatOfTwo if self.rules.has_max_and_min && call.arguments.len() == 2 => {
                Scalar::Float
            }
            Cached::FloatOfTwo | Cached::No | Cached::Invalidates => {
                return Err(self.unsupported_function(call));
            }
        };
        let mut taken_as = None;
        for argument in &call.arguments {
            let Argument::Value(value, ty) = argument else {
                return Err(self.unsupported_function(call));
            };
            let given = self.number(value)?;
            if builtin.cached == Cached::SameType {
                result = given;
            } else {
                self.convert(given, Scalar::Float);
            }
            taken_as = *ty;
        }
        if builtin.cached == Cached::Angular
            && self.runtime.options().degrees
            && !self.rules.has_degrees
        {
            self.code.bails = Some("trigonometry in degrees");
        }
        self.code.hazards.note_if(
            builtin.fault == Some(FirmwareFault::Atan2Precision),
            Hazard::Atan2Precision,
        );
        let count = call.arguments.len();
        self.push(Op::Call(call.builtin, count as u8, taken_as), count as u32);
        Ok(result)
    }

    /// The reason for rejecting an expression of a kind that the cache has no operation for.
    pub(super) fn unsupported(&self, expression: &Expression) -> String {
        match &expression.kind {
            ExpressionKind::Builtin(call) => self.unsupported_function(call),
            ExpressionKind::Function(call) => match call.callee {
                Callee::Known(id) => {
                    format!(
                        "it calls FUNCTION {}",
                        self.runtime.program().routine(id).spelling
                    )
                }
                Callee::Named(_) => "CALL() is not cached".into(),
            },
            ExpressionKind::Choice(_) => "CHOICE() is not cached".into(),
            ExpressionKind::Eval(_) => "EVAL() is not cached".into(),
            ExpressionKind::Unary(UnaryOperator::Inv, _) => "INV is not cached".into(),
            ExpressionKind::Text(_) => "a string in a condition or a calculation".into(),
            _ => "strings are joined only as s$ = s$ + one more".into(),
        }
    }

    /// The reason for rejecting a built-in. It uses the program's spelling, since a built-in may
    /// have several names.
    fn unsupported_function(&self, call: &BuiltinCall) -> String {
        let source = &self.runtime.program().source;
        let written = source.readable(call.span).to_ascii_uppercase();
        match written.split_once('(') {
            Some((name, _)) => format!("{}() is not cached", name.trim()),
            None => format!("{written} is not cached"),
        }
    }
}
