//! The values that the text shows: literals, names that are set only once, and what a machine says
//! of itself.

use hotline_runtime::{Inline, Library, Role, operators};
use hotline_syntax::{
    Argument, BuiltinCall, Expression, ExpressionKind, Initial, Name, Node, Operator, Passed,
    Program, StatementKind, UnaryOperator,
};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Known<'a> {
    Number(f64),
    Text(&'a [u8]),
}

/// What a machine answers to MM.DEVICE$ and MM.INFO(PLATFORM).
#[derive(PartialEq)]
pub(super) struct Machine {
    pub device: String,
    pub platform: Option<&'static str>,
}

/// Returns the expression of a call's argument, if one is given there.
pub(super) fn given(call: &BuiltinCall, at: usize) -> Option<&Expression> {
    match call.arguments.get(at)? {
        Argument::Value(value, _) => Some(value),
        _ => None,
    }
}

pub(super) struct Values<'a> {
    library: &'a Library,
    machine: Option<&'a Machine>,
    names: FxHashMap<Name, Known<'a>>,
}

impl<'a> Values<'a> {
    pub fn new(program: &'a Program, library: &'a Library, machine: Option<&'a Machine>) -> Self {
        let mut values = Self {
            library,
            machine,
            names: FxHashMap::default(),
        };
        let settings = settings(program);
        let mut counts = FxHashMap::<Name, usize>::default();
        for (name, _) in &settings {
            *counts.entry(*name).or_default() += 1;
        }
        for (name, value) in settings {
            if counts[&name] == 1
                && let Some(known) = value.and_then(|value| values.of(value))
            {
                values.names.insert(name, known);
            }
        }
        values
    }

    pub fn of(&self, expression: &'a Expression) -> Option<Known<'a>> {
        let number = match &expression.kind {
            ExpressionKind::Int(value) => *value as f64,
            ExpressionKind::Float(value) => *value,
            ExpressionKind::Text(text) => return Some(Known::Text(text)),
            ExpressionKind::Variable(variable) if variable.indices.is_none() => {
                return self.names.get(&variable.name).copied();
            }
            ExpressionKind::Builtin(call) => return self.of_builtin(call),
            ExpressionKind::Unary(UnaryOperator::Negate, operand) => -self.number(operand)?,
            ExpressionKind::Unary(UnaryOperator::Not, operand) => {
                f64::from(self.number(operand)? == 0.0)
            }
            ExpressionKind::Binary(operator, operands) => {
                binary(*operator, self.of(&operands[0]), self.of(&operands[1]))?
            }
            _ => return None,
        };
        Some(Known::Number(number))
    }

    pub fn number(&self, expression: &'a Expression) -> Option<f64> {
        match self.of(expression)? {
            Known::Number(number) => Some(number),
            Known::Text(_) => None,
        }
    }

    fn of_builtin(&self, call: &'a BuiltinCall) -> Option<Known<'a>> {
        let entry = self.library.get(call.builtin);
        if let (Some(Inline::Instr), [Argument::Value(text, _), Argument::Value(part, _)]) =
            (entry.inline, &call.arguments[..])
            && let (Known::Text(text), Known::Text(part @ [_, ..])) =
                (self.of(text)?, self.of(part)?)
        {
            let found = text.windows(part.len()).position(|window| window == part);
            return Some(Known::Number(found.map_or(0.0, |at| at as f64 + 1.0)));
        }
        let machine = self.machine?;
        match entry.role? {
            Role::NamesDevice => Some(Known::Text(machine.device.as_bytes())),
            Role::NamesPlatform => Some(Known::Text(machine.platform?.as_bytes())),
            Role::GivesVersion => Some(Known::Number(self.library.firmware.number())),
            _ => None,
        }
    }
}

/// One operand can decide an AND, and the truth of an OR.
fn binary(operator: Operator, left: Option<Known>, right: Option<Known>) -> Option<f64> {
    use Known::{Number, Text};
    Some(match (operator, left, right) {
        (Operator::Compare(comparison), Some(Text(left)), Some(Text(right))) => {
            operators::compare(comparison, left, right).into()
        }
        (_, Some(Number(left)), Some(Number(right))) => match operator {
            Operator::Compare(comparison) => operators::compare(comparison, left, right).into(),
            Operator::Add => left + right,
            Operator::Subtract => left - right,
            Operator::Multiply => left * right,
            Operator::Divide => left / right,
            Operator::Power => left.powf(right),
            Operator::And => (left as i64 & right as i64) as f64,
            Operator::Or => (left as i64 | right as i64) as f64,
            _ => return None,
        },
        (Operator::And, Some(Number(known)), None) | (Operator::And, None, Some(Number(known)))
            if known == 0.0 =>
        {
            0.0
        }
        (Operator::Or, Some(Number(known)), None) | (Operator::Or, None, Some(Number(known)))
            if known != 0.0 =>
        {
            1.0
        }
        _ => return None,
    })
}

/// Lists each place that may set a name, with the value if it is written there.
pub(super) fn settings(program: &Program) -> Vec<(Name, Option<&Expression>)> {
    let mut all = Vec::new();
    for routine in &program.routines {
        all.extend(
            routine
                .parameters
                .iter()
                .flatten()
                .map(|parameter| (parameter.name, None)),
        );
    }
    for statement in &program.statements {
        match &statement.kind {
            StatementKind::Let(variable, value) => all.push((variable.name, Some(value))),
            StatementKind::Inc(variable, _) => all.push((variable.name, None)),
            StatementKind::For(head) => all.push((head.variable.name, None)),
            StatementKind::Read(variables) => {
                all.extend(variables.iter().map(|it| (it.name, None)))
            }
            StatementKind::Input(input) => {
                all.extend(input.variables.iter().map(|it| (it.name, None)))
            }
            StatementKind::Const(constants) => {
                all.extend(constants.iter().map(|it| (it.name, Some(&it.value))))
            }
            StatementKind::Declare(_, declarations) => {
                for declaration in declarations {
                    if let Initial::One(value) = &declaration.initial {
                        all.push((declaration.name, Some(value)));
                    }
                }
            }
            _ => {}
        }
        statement.visit(&mut |node| match node {
            Node::Routine(call) => {
                for argument in &call.arguments {
                    if let Passed::Variable(variable) = argument {
                        all.push((variable.name, None));
                    }
                }
            }
            Node::Builtin(call) => {
                for argument in &call.arguments {
                    if let Argument::Variable(variable) = argument {
                        all.push((variable.name, None));
                    }
                }
            }
            _ => {}
        });
    }
    all
}
