//! Writes assignments, INCs and CALLs as other statements.

use super::expressions::{Extremum, Writer};
use super::{Room, Rule, Variant};
use crate::tune::facts::{Facts, has_any};
use hotline_board::Change;
use hotline_syntax::{
    Callee, Comparison, Expression, ExpressionKind, Node, Operator, RoutineCall, Scalar, Span,
    Statement, StatementKind, UnaryOperator, Variable, keywords,
};

pub(super) fn variants(writer: &Writer, statement: &Statement, room: Room) -> Vec<Variant> {
    let one = |text: Option<String>| Some(vec![text?]);
    let mut found = Vec::new();
    match &statement.kind {
        StatementKind::Let(target, value) => {
            found.extend(writer.variant(Some(Rule::Inc), |_| {
                one(as_increment(writer, target, value))
            }));
            // An interrupt could come between the parts, and see or change the variable.
            let may_split =
                writer.facts.handlers.is_empty() && may_start_statement(writer.facts, target);
            if may_split && room.for_if {
                found.extend(writer.variant(Some(Rule::Comparison), |_| {
                    one(as_comparison(writer, target, value))
                }));
            }
            if may_split && room.for_if && writer.facts.can_compile() {
                found.extend(writer.variant(Some(Rule::IfElse), |_| {
                    one(as_if_else(writer, target, value))
                }));
            }
            if may_split && room.for_several {
                found.extend(
                    writer.variant(Some(Rule::Join), |_| as_appends(writer, target, value)),
                );
            }
        }
        StatementKind::Inc(target, step) if may_start_statement(writer.facts, target) => {
            found.extend(writer.variant(Some(Rule::Assignment), |_| {
                one(as_assignment(writer, target, step.as_ref()))
            }));
        }
        StatementKind::Sub(call) if writer.facts.runtime.firmware().has(Change::Symbols) => {
            found.extend(writer.variant(Some(Rule::DirectCall), |_| {
                one(as_direct_call(writer, statement, call))
            }));
        }
        _ => {}
    }
    found
}

/// Whether the firmware reads a statement that starts with this variable as an assignment.
pub(super) fn may_start_statement(facts: &Facts, target: &Variable) -> bool {
    let name = facts.program.names.text(target.name);
    let is_named = |command: &&str| {
        let word = command.split([' ', '(', '$']).next();
        word.is_some_and(|word| word.eq_ignore_ascii_case(&name))
    };
    !name.starts_with("REM")
        && !keywords::COMMANDS.iter().any(is_named)
        && !facts.text(target.span).contains('=')
}

fn is_written_as(facts: &Facts, expression: &Expression, variable: &Variable) -> bool {
    let source = &facts.program.source;
    let text = source.text(variable.span);
    // Case matters inside a string, which an index may have.
    let is_same = if text.contains(&b'"') {
        <[u8]>::eq
    } else {
        <[u8]>::eq_ignore_ascii_case
    };
    matches!(expression.kind, ExpressionKind::Variable(_))
        && is_same(source.text(expression.span), text)
}

/// Whether an assignment and an INC would read the target and the step alike, although one reads
/// the target twice and they differ in their order.
fn is_order_free(facts: &Facts, target: &Variable, step: &Expression) -> bool {
    facts.can_repeat(Node::Variable(target)) && facts.changes_no_variable(Node::Expression(step))
}

/// Whether subtracting is the same as adding the negative. An integer 0 has no negative, so it
/// would change the sign of a float that is -0.
fn negates_exactly(writer: &Writer, target: Scalar, size: &Expression) -> bool {
    writer.type_of(size) == Some(target) || matches!(size.kind, ExpressionKind::Int(1..))
}

fn as_increment(writer: &Writer, target: &Variable, value: &Expression) -> Option<String> {
    let facts = writer.facts;
    let ty = facts.type_of_variable(writer.at, target)?;
    let ExpressionKind::Binary(operator @ (Operator::Add | Operator::Subtract), operands) =
        &value.kind
    else {
        return None;
    };
    let [left, right] = &**operands;
    let commutes = *operator == Operator::Add && ty != Scalar::Text;
    let step = if is_written_as(facts, left, target) {
        right
    } else if commutes && is_written_as(facts, right, target) {
        left
    } else {
        return None;
    };
    let step_type = writer.type_of(step)?;
    let is_same = match ty {
        // INC would round the step, where an assignment rounds the sum.
        Scalar::Int => step_type == Scalar::Int,
        Scalar::Float => step_type != Scalar::Text,
        // INC appends in place, so the step must not be the string itself.
        Scalar::Text => {
            let overlaps = |node: Node| matches!(node, Node::Variable(other) if facts.may_overlap(writer.at, target, other));
            step_type == Scalar::Text
                && *operator == Operator::Add
                && !has_any(Node::Expression(step), overlaps)
        }
    };
    if !is_same || !is_order_free(facts, target, step) {
        return None;
    }
    let start = format!(
        "{} {}",
        writer.keyword("Inc"),
        writer.text(Node::Variable(target), None)
    );
    match (operator, &step.kind) {
        (Operator::Add, ExpressionKind::Int(1)) => Some(start),
        (Operator::Add, _) => Some(format!("{start}, {}", writer.expression(step))),
        _ if negates_exactly(writer, ty, step) => Some(format!(
            "{start}, -{}",
            writer.operand(step, Operator::Power)
        )),
        _ => None,
    }
}

fn as_assignment(writer: &Writer, target: &Variable, step: Option<&Expression>) -> Option<String> {
    let facts = writer.facts;
    let ty = facts.type_of_variable(writer.at, target)?;
    let name = writer.text(Node::Variable(target), None);
    let Some(step) = step else {
        let is_same = ty != Scalar::Text && facts.can_repeat(Node::Variable(target));
        return is_same.then(|| format!("{name} = {name} + 1"));
    };
    if !is_order_free(facts, target, step) {
        return None;
    }
    // INC rounds its step for an integer, where an assignment would round the sum.
    if ty == Scalar::Int && writer.type_of(step)? != Scalar::Int {
        let rounded = format!("{}({})", writer.keyword("Cint"), writer.expression(step));
        return Some(format!("{name} = {name} + {rounded}"));
    }
    Some(match &step.kind {
        ExpressionKind::Unary(UnaryOperator::Negate, size) if negates_exactly(writer, ty, size) => {
            format!("{name} = {name} - {}", writer.operand(size, Operator::Add))
        }
        _ => format!("{name} = {name} + {}", writer.operand(step, Operator::Add)),
    })
}

/// Writes `x = Max(x, y)` as an IF.
fn as_comparison(writer: &Writer, target: &Variable, value: &Expression) -> Option<String> {
    let Extremum { comparison, values } = writer.extremum(value)?;
    let own = values
        .iter()
        .position(|value| is_written_as(writer.facts, value, target))?;
    writer.facts.type_of_variable(writer.at, target)?;
    let other = values[1 - own];
    let name = writer.text(Node::Variable(target), None);
    let test = writer.operand(other, Operator::Compare(Comparison::Less));
    let value = writer.expression(other);
    let [if_, then] = ["If", "Then"].map(|word| writer.keyword(word));
    Some(format!(
        "{if_} {test} {comparison} {name} {then} {name} = {value}"
    ))
}

/// Writes `x = Choice(test, a, b)` as an IF.
fn as_if_else(writer: &Writer, target: &Variable, value: &Expression) -> Option<String> {
    let ExpressionKind::Choice(parts) = &value.kind else {
        return None;
    };
    if target.indices.is_some() || !target.members.is_empty() {
        return None;
    }
    let name = writer.facts.text(target.span);
    let [test, first, second] = parts.each_ref().map(|part| writer.expression(part));
    let [if_, then, else_] = ["If", "Then", "Else"].map(|word| writer.keyword(word));
    Some(format!(
        "{if_} {test} {then} {name} = {first} {else_} {name} = {second}"
    ))
}

/// Writes `Call "Move", x` as `Move x`.
fn as_direct_call(writer: &Writer, statement: &Statement, call: &RoutineCall) -> Option<String> {
    let facts = writer.facts;
    let Callee::Named(literal) = &call.callee else {
        return None;
    };
    let ExpressionKind::Text(name) = &literal.kind else {
        return None;
    };
    let name = str::from_utf8(name).ok()?;
    let routine = facts
        .program
        .routine_named(facts.program.names.find(name)?)?;
    let rest = facts.text(Span {
        start: literal.span.end,
        ..statement.span
    });
    let rest = rest.trim_start();
    let arguments = rest.strip_prefix(',').unwrap_or(rest).trim_start();
    let text = format!("{name} {arguments}").trim_end().to_owned();
    // A bracket would be read as that of the list, and the name might be read as a keyword.
    let is_same = |parsed: &RoutineCall| {
        matches!(parsed.callee, Callee::Known(id) if id == routine)
            && parsed.arguments.len() == call.arguments.len()
    };
    let parsed = facts.parse(writer.at, &text);
    let [only] = &parsed[..] else {
        return None;
    };
    let is_safe =
        !arguments.starts_with('(') && matches!(&only.kind, StatementKind::Sub(it) if is_same(it));
    is_safe.then_some(text)
}

/// Splits a concatenation into assignments that each append one string.
fn as_appends(writer: &Writer, target: &Variable, mut value: &Expression) -> Option<Vec<String>> {
    let facts = writer.facts;
    if facts.type_of_variable(writer.at, target)? != Scalar::Text || target.indices.is_some() {
        return None;
    }
    let name = facts.text(target.span);
    let mut steps = Vec::new();
    while let ExpressionKind::Binary(Operator::Add, parts) = &value.kind {
        let is_apart = match &parts[1].kind {
            ExpressionKind::Text(_) => true,
            ExpressionKind::Variable(other) => {
                other.indices.is_none() && !facts.may_overlap(writer.at, target, other)
            }
            _ => false,
        };
        if !is_apart {
            return None;
        }
        steps.push(format!(
            "{name} = {name} + {}",
            writer.expression(&parts[1])
        ));
        value = &parts[0];
    }
    if !is_written_as(facts, value, target) {
        steps.push(format!("{name} = {}", writer.expression(value)));
    }
    steps.reverse();
    (steps.len() > 1 && facts.changes_no_variable(Node::Expression(value))).then_some(steps)
}
