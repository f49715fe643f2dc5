//! Finds the FOR loops that one MATH command could replace, and those that could count in integers.

use super::expressions::is_scalar_or_literal;
use super::keyword;
use super::statements::may_start_statement;
use crate::tune::facts::{Declared, Facts, scalar_variable, statement_has};
use crate::tune::lines::Replacement;
use hotline_syntax::{
    Expression, ExpressionKind, For, Node, Operator, Scalar, Span, StatementId, StatementKind,
    Variable,
};

/// A FOR whose body is one statement, which works on the element that its counter picks.
pub(in crate::tune) struct ArrayLoop<'a> {
    at: StatementId,
    header: &'a For,
    target: &'a Variable,
    /// The value that it gives every element, if that is all it does.
    filling: Option<&'a Expression>,
    /// A statement that does the same to the whole of its arrays.
    pub command: String,
}

fn is_counter(header: &For, expression: &Expression) -> bool {
    scalar_variable(expression).is_some_and(|variable| variable.name == header.variable.name)
}

/// Returns `a()` for `a(i)`, where `i` is the counter.
fn whole_array(facts: &Facts, header: &For, element: &Variable) -> Option<String> {
    let [index] = element.indices.as_deref()? else {
        return None;
    };
    let text = facts.text(element.span);
    let name = text.split('(').next()?.trim_end();
    let is_plain = element.members.is_empty() && element.as_members.is_none();
    (is_plain && is_counter(header, index)).then(|| format!("{name}()"))
}

impl<'a> ArrayLoop<'a> {
    pub fn of(facts: &Facts<'a>, at: StatementId, header: &'a For) -> Option<Self> {
        let [body, next] = facts
            .program
            .statements
            .get(at.index() + 1..header.exit.index())?
        else {
            return None;
        };
        let (StatementKind::Let(target, value), StatementKind::Next(closed)) =
            (&body.kind, &next.kind)
        else {
            return None;
        };
        if header.step.is_some()
            || closed.len() != 1
            || facts.type_of_variable(at, target)? == Scalar::Text
        {
            return None;
        }
        let array = |expression: &Expression| match &expression.kind {
            ExpressionKind::Variable(element) => whole_array(facts, header, element),
            _ => None,
        };
        let is_fixed =
            |value: &Expression| is_scalar_or_literal(value) && !is_counter(header, value);
        let math =
            |words: &str, arguments: String| format!("{} {arguments}", keyword(facts, words));
        let command = match (whole_array(facts, header, target), &value.kind) {
            (Some(to), _) if is_fixed(value) => {
                math("Math Set", format!("{}, {to}", facts.text(value.span)))
            }
            (Some(to), ExpressionKind::Variable(_)) => {
                math("Math Add", format!("{}, 0, {to}", array(value)?))
            }
            (
                Some(to),
                ExpressionKind::Binary(operator @ (Operator::Add | Operator::Multiply), parts),
            ) if is_fixed(&parts[1]) => {
                let words = if *operator == Operator::Add {
                    "Math Add"
                } else {
                    "Math Scale"
                };
                math(
                    words,
                    format!("{}, {}, {to}", array(&parts[0])?, facts.text(parts[1].span)),
                )
            }
            (None, ExpressionKind::Binary(Operator::Add, parts))
                if scalar_variable(&parts[0]).is_some_and(|sum| sum.name == target.name) =>
            {
                let sum = facts.text(target.span);
                format!(
                    "{sum} = {sum} + {} {})",
                    keyword(facts, "Math(Sum"),
                    array(&parts[1])?
                )
            }
            _ => return None,
        };
        Some(Self {
            at,
            header,
            target,
            filling: Some(value).filter(|value| is_fixed(value)),
            command,
        })
    }

    /// Returns the replacement of the loop by its command, if it certainly fills the whole array.
    /// The counter is given the value that the loop would leave in it.
    pub fn replacement(&self, facts: &Facts) -> Option<Replacement> {
        let Self {
            at, header, target, ..
        } = *self;
        let filling = self.filling?;
        let Declared::Variable(place, declaration) = facts.declaration(at, target.name)? else {
            return None;
        };
        let [bound] = declaration.bounds.as_deref()? else {
            return None;
        };
        let first = facts.whole_number(at, &header.start)?;
        let last = facts.whole_number(at, &header.limit)?;
        let is_whole = first == i64::from(facts.runtime.options().base)
            && Some(last) == facts.whole_number(place, bound)
            && last >= first;
        let is_resized = facts
            .statements()
            .any(|(_, statement)| matches!(statement.kind, StatementKind::Redim { .. }));
        let has_its_type = matches!(filling.kind, ExpressionKind::Int(0..=0xFFFF_FFFF))
            || facts.type_of(at, filling) == facts.type_of_variable(at, target);
        let is_apart = scalar_variable(filling)
            .is_none_or(|value| !facts.may_overlap(at, value, &header.variable));
        let counter = &header.variable;
        let is_safe = is_whole
            && has_its_type
            && is_apart
            && !facts.may_overlap(at, target, counter)
            && !is_resized
            && !facts.has_dynamic_text
            && header.replaces.is_empty()
            && counter.indices.is_none()
            && may_start_statement(facts, counter);
        let text = format!(
            "{} : {} = {}",
            self.command,
            facts.text(counter.span),
            last.checked_add(1)?
        );
        Some((self.bare_span(facts).filter(|_| is_safe)?, text))
    }

    /// Returns the loop's text, unless it has a comment, a label or a line number inside, or is part
    /// of a one-line IF.
    fn bare_span(&self, facts: &Facts) -> Option<Span> {
        let statements = &facts.program.statements[self.at.index()..self.header.exit.index()];
        let is_bare = statements.windows(2).all(|pair| {
            let between = Span {
                start: pair[0].span.end,
                end: pair[1].span.start,
            };
            let text = facts.text(between);
            between.start <= between.end && text.trim().chars().all(|character| character == ':')
        });
        let source = &facts.program.source;
        let line = source.locate(statements[0].span);
        let mut before = facts.program.statements[..self.at.index()]
            .iter()
            .rev()
            .take_while(|other| source.locate(other.span) == line);
        let follows_if = before.any(|other| matches!(other.kind, StatementKind::If { .. }));
        (is_bare && !follows_if).then_some(Span {
            end: statements[2].span.end,
            ..statements[0].span
        })
    }
}

/// If a FOR counts in whole numbers with a float, returns the statements of its body that use the
/// counter as an index.
pub(in crate::tune) fn float_counter_uses(
    facts: &Facts,
    at: StatementId,
    header: &For,
) -> Option<Vec<StatementId>> {
    let is_whole = |value: &Expression| {
        facts.whole_number(at, value).is_some() || facts.type_of(at, value) == Some(Scalar::Int)
    };
    let could_be_int = facts.type_of_variable(at, &header.variable) == Some(Scalar::Float)
        && header.variable.indices.is_none()
        && is_whole(&header.start)
        && header.step.as_ref().is_none_or(is_whole);
    let is_indexed = |node: Node| match node {
        Node::Variable(element) => element
            .indices
            .iter()
            .flatten()
            .any(|index| is_counter(header, index)),
        _ => false,
    };
    let body = (at.0 + 1..header.exit.0).map(StatementId);
    could_be_int.then(|| {
        body.filter(|&at| statement_has(facts.program.statement(at), is_indexed))
            .collect()
    })
}
