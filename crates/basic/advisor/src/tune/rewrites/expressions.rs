//! Writes expressions anew, with parts replaced by equivalents.

use super::{Rule, Subject, Variant, bounds, keeping_words_apart, keyword, span_of};
use crate::tune::facts::{Facts, has_any, scalar_variable};
use crate::tune::hazards::is_misread;
use hotline_board::Change;
use hotline_runtime::{Action, Cached, Inline, Returns, Role};
use hotline_syntax::{
    Argument, BuiltinCall, Expression, ExpressionKind, Node, Operator, Scalar, Span, StatementId,
    StatementKind, UnaryOperator,
};
use std::cell::RefCell;

/// The most calls of built-ins that a MAX or MIN may hold, itself included. Each level of nesting
/// triples the text, and three levels are too much for the cache in any case.
const MAX_NESTED_CALLS: usize = 4;
/// A shorter number is read faster than any name.
const MIN_CONSTANT_LENGTH: usize = 3;
const MAX_CONSTANTS: usize = 99;

/// How much of an expression is replaced.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Level {
    AsWritten,
    /// Parts are replaced by ones that are less work.
    Simplified,
    /// Functions are also replaced by longer sums, which only the cache makes faster.
    Arithmetic,
}

/// Which numbers are given names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    None,
    /// Those that the cache reads with another last bit. The interpreter reads a CONST's.
    Misread,
    Long,
}

/// The CONSTs that may be added to a program, each with its name and its number as written.
pub(in crate::tune) struct Constants {
    free_names: RefCell<Vec<String>>,
    named: RefCell<Vec<(String, String)>>,
}

impl Constants {
    /// There are no names to give out if another global could be noticed, removed or handed on.
    pub fn new(facts: &Facts, may_declare: bool) -> Self {
        let (_, global_slots) = facts.runtime.name_slots();
        let is_safe = may_declare
            && !facts.has_dynamic_text
            && !facts.dry_run.needs.is_chained
            && !facts.uses(Role::Chains)
            && !facts.uses(Role::SwapsVariables)
            && !facts
                .uses_of(Role::RemovesVariables)
                .any(|at| clears_all(facts, at));
        let room = (global_slots as usize).saturating_sub(facts.global_count()) / 2;
        let mut free_names = Vec::new();
        if is_safe {
            let names = (1..=room.min(MAX_CONSTANTS))
                .rev()
                .map(|number| format!("K{number}"));
            free_names.extend(names.filter(|name| facts.program.names.find(name).is_none()));
        }
        Self {
            free_names: RefCell::new(free_names),
            named: RefCell::default(),
        }
    }

    fn index_of(&self, number: &str) -> Option<usize> {
        let mut named = self.named.borrow_mut();
        if let Some(index) = named.iter().position(|(_, own)| own == number) {
            return Some(index);
        }
        named.push((self.free_names.borrow_mut().pop()?, number.to_owned()));
        Some(named.len() - 1)
    }

    /// Returns a CONST's name and its number.
    pub fn get(&self, index: usize) -> (String, String) {
        self.named.borrow()[index].clone()
    }
}

fn clears_all(facts: &Facts, at: StatementId) -> bool {
    matches!(&facts.program.statement(at).kind, StatementKind::Builtin(call) if call.arguments.is_empty())
}

/// A call of MAX or MIN with two values.
pub(super) struct Extremum<'a> {
    /// The operator that is true if its left operand is the result: `>` or `<`.
    pub comparison: &'static str,
    pub values: [&'a Expression; 2],
}

pub(super) struct Writer<'a> {
    pub facts: &'a Facts<'a>,
    pub at: StatementId,
    level: Level,
    constants: &'a Constants,
    naming: Naming,
    /// The rules and CONSTs that the text being written has used.
    used: RefCell<Variant>,
}

pub(super) fn values_of(call: &BuiltinCall) -> Vec<&Expression> {
    let arguments = call.arguments.iter();
    arguments
        .filter_map(|argument| match argument {
            Argument::Value(value, _) => Some(value),
            _ => None,
        })
        .collect()
}

pub(super) fn is_scalar_or_literal(expression: &Expression) -> bool {
    scalar_variable(expression).is_some()
        || matches!(
            expression.kind,
            ExpressionKind::Int(_) | ExpressionKind::Float(_)
        )
}

fn literal_byte(expression: &Expression) -> Option<i64> {
    match expression.kind {
        ExpressionKind::Int(byte @ 0..=255) => Some(byte),
        _ => None,
    }
}

fn colour_literal(colour: i64) -> String {
    format!("&H{colour:06X}")
}

impl<'a> Writer<'a> {
    pub fn new(
        facts: &'a Facts<'a>,
        at: StatementId,
        level: Level,
        constants: &'a Constants,
        naming: Naming,
    ) -> Self {
        Self {
            facts,
            at,
            level,
            constants,
            naming,
            used: RefCell::default(),
        }
    }

    /// Makes a variant of the parts that `write` gives, and notes the rules that it used.
    pub fn variant(
        &self,
        rule: Option<Rule>,
        write: impl FnOnce(&Self) -> Option<Vec<String>>,
    ) -> Option<Variant> {
        self.used.take();
        let parts = write(self)?;
        let mut variant = Variant {
            parts,
            ..self.used.take()
        };
        variant.rules.extend(rule);
        variant.rules.sort_unstable();
        variant.rules.dedup();
        Some(variant)
    }

    fn by(&self, rule: Rule, text: String) -> Option<String> {
        self.used.borrow_mut().rules.push(rule);
        Some(text)
    }

    /// A bracket after the name of a SUB or a command could be read as the start of its list.
    fn may_add_brackets(&self) -> bool {
        use StatementKind::{Builtin, Print, Sub};
        !matches!(
            self.facts.program.statement(self.at).kind,
            Sub(_) | Builtin(_) | Print(_)
        )
    }

    pub fn keyword(&self, word: &str) -> String {
        keyword(self.facts, word)
    }

    pub fn type_of(&self, expression: &Expression) -> Option<Scalar> {
        self.facts.type_of(self.at, expression)
    }

    pub fn subject(&self, subject: Subject) -> Option<String> {
        match subject {
            Subject::Condition(condition) => Some(self.expression(condition)),
            Subject::Whole(statement) => {
                let mut children = Vec::new();
                statement.for_each_child(&mut |child| children.push(child));
                self.with_children(statement.span, &children, None)
            }
        }
    }

    /// Returns the text of an expression that stands alone.
    pub fn expression(&self, expression: &Expression) -> String {
        self.text(Node::Expression(expression), None)
    }

    /// Returns the node's text. `parent` is what holds it, if that is not the statement.
    pub fn text(&self, node: Node, parent: Option<Node>) -> String {
        if let Node::Expression(expression) = node
            && let Some(replacement) = self.replacement(expression, parent)
        {
            return replacement;
        }
        let mut children = Vec::new();
        node.for_each_child(&mut |child| children.push(child));
        let span = span_of(node);
        let text = self.with_children(span, &children, Some(node));
        text.unwrap_or_else(|| self.facts.text(span))
    }

    /// Returns `None` if the children do not lie in order within the span.
    fn with_children(&self, span: Span, children: &[Node], parent: Option<Node>) -> Option<String> {
        let mut start = span.start;
        let mut text = String::new();
        for &child in children {
            let own = span_of(child);
            if own.start < start || own.end > span.end {
                return None;
            }
            text += &self.facts.text(Span {
                start,
                end: own.start,
            });
            text += &keeping_words_apart(self.facts, own, self.text(child, parent));
            start = own.end;
        }
        Some(text + &self.facts.text(Span { start, ..span }))
    }

    /// Returns an operand's text, in brackets if its operator binds no tighter than `beside`.
    pub fn operand(&self, expression: &Expression, beside: Operator) -> String {
        let text = self.expression(expression);
        let own = match expression.kind {
            ExpressionKind::Binary(Operator::Power, _) if self.level > Level::AsWritten => {
                Operator::Multiply
            }
            ExpressionKind::Binary(own, _) => own,
            _ => return text,
        };
        if own.precedence() >= beside.precedence() {
            format!("({text})")
        } else {
            text
        }
    }

    pub fn factor(&self, expression: &Expression) -> String {
        self.operand(expression, Operator::Multiply)
    }

    fn replacement(&self, expression: &Expression, parent: Option<Node>) -> Option<String> {
        match &expression.kind {
            ExpressionKind::Float(_) => self.constant(expression, parent),
            _ if self.level == Level::AsWritten => None,
            ExpressionKind::Binary(Operator::Power, operands) => self.square(operands, parent),
            ExpressionKind::Builtin(call) => self
                .simpler_call(call)
                .or_else(|| self.call_as_arithmetic(expression, call)),
            _ if self.level != Level::Arithmetic || !self.may_add_brackets() => None,
            ExpressionKind::Unary(UnaryOperator::Inv, operand) => {
                let text = format!("({} {} -1)", self.factor(operand), self.keyword("Xor"));
                self.by(Rule::Arithmetic, text)
            }
            ExpressionKind::Choice(parts) => self.choice(parts),
            _ => None,
        }
    }

    /// A name stands only for an operand or an assignment's value. As an argument it could be passed
    /// by reference, or be read as a word.
    fn constant(&self, literal: &Expression, parent: Option<Node>) -> Option<String> {
        use StatementKind::{Do, Inc, Let, Loop};
        let kind = &self.facts.program.statement(self.at).kind;
        let may_be_named = match parent {
            Some(Node::Builtin(call)) => self.facts.entry_of(call).cached != Cached::No,
            Some(parent) => matches!(parent, Node::Expression(_)),
            None => matches!(kind, Let(..) | Inc(..)),
        };
        let number = self.facts.text(literal.span);
        let is_wanted = match self.naming {
            Naming::None => false,
            // A loop has a fast test of its own for a literal.
            Naming::Long if !matches!(kind, Do { .. } | Loop { .. }) => {
                number.len() >= MIN_CONSTANT_LENGTH
            }
            _ => is_misread(self.facts, literal),
        };
        if !may_be_named || !is_wanted {
            return None;
        }
        let constants = self.constants;
        let index = constants.index_of(&number)?;
        self.used.borrow_mut().constants.push(index);
        self.by(Rule::Constant, constants.get(index).0)
    }

    fn square(&self, [base, exponent]: &[Expression; 2], parent: Option<Node>) -> Option<String> {
        let factors = match exponent.kind {
            ExpressionKind::Int(2) => 2,
            // Only integers give the same cube in any order.
            ExpressionKind::Int(3)
                if self.facts.can_compile() && self.type_of(base) == Some(Scalar::Int) =>
            {
                3
            }
            _ => return None,
        };
        let is_variable = matches!(base.kind, ExpressionKind::Variable(_));
        if !is_variable || !self.facts.can_repeat(Node::Expression(base)) {
            return None;
        }
        let needs_brackets = match parent {
            Some(Node::Expression(Expression {
                kind: ExpressionKind::Binary(operator, _),
                ..
            })) => operator.precedence() <= Operator::Multiply.precedence(),
            // A minus may stand before a power with no brackets, as in `a / -x ^ 2`.
            Some(Node::Expression(Expression {
                kind: ExpressionKind::Unary(..),
                ..
            })) => self.facts.runtime.firmware().has(Change::MinusAfterPower),
            _ => false,
        };
        if needs_brackets && !self.may_add_brackets() {
            return None;
        }
        let base = self.expression(base);
        let product = vec![base; factors].join(" * ");
        self.by(
            Rule::Square,
            if needs_brackets {
                format!("({product})")
            } else {
                product
            },
        )
    }

    /// Only integers are multiplied by a test: 0 times an infinite float is not 0.
    fn choice(&self, [test, first, second]: &[Expression; 3]) -> Option<String> {
        let is_plain_int =
            |value| is_scalar_or_literal(value) && self.type_of(value) == Some(Scalar::Int);
        let is_safe = matches!(test.kind, ExpressionKind::Binary(Operator::Compare(_), _))
            && self.facts.can_repeat(Node::Expression(test))
            && is_plain_int(first)
            && is_plain_int(second);
        if !is_safe {
            return None;
        }
        let [test, first, second] = [test, first, second].map(|part| self.factor(part));
        let not = self.keyword("Not");
        self.by(
            Rule::Arithmetic,
            format!("({first} * {test} + {second} * ({not} {test}))"),
        )
    }

    fn simpler_call(&self, call: &BuiltinCall) -> Option<String> {
        let values = values_of(call);
        match (self.facts.entry_of(call).inline?, &values[..]) {
            (Inline::Random, [ignored])
                if is_scalar_or_literal(ignored) && !self.is_before_bracket(call) =>
            {
                self.by(Rule::Literal, self.keyword("Rnd"))
            }
            (Inline::OfWord(colour_named), _) => match call.arguments[..] {
                [Argument::Word(word)] => {
                    self.by(Rule::Literal, colour_literal(colour_named(word)))
                }
                _ => None,
            },
            (Inline::Rgb, &[red, green, blue]) => {
                let colour =
                    literal_byte(red)? << 16 | literal_byte(green)? << 8 | literal_byte(blue)?;
                self.by(Rule::Literal, colour_literal(colour))
            }
            (Inline::Asc, [value]) => self.character_code(value),
            _ => None,
        }
    }

    /// PRINT needs nothing between its items, and a bare RND would take the next for its argument.
    fn is_before_bracket(&self, call: &BuiltinCall) -> bool {
        let rest = Span {
            start: call.span.end,
            end: self
                .facts
                .program
                .statement(self.at)
                .span
                .end
                .max(call.span.end),
        };
        self.facts.text(rest).trim_start().starts_with('(')
    }

    fn character_code(&self, text: &Expression) -> Option<String> {
        match &text.kind {
            // The board may store other bytes than the file has for what is not ASCII.
            ExpressionKind::Text(text) => match text.first() {
                Some(&code @ b' '..=b'~') if code != b'\\' => {
                    self.by(Rule::Literal, code.to_string())
                }
                _ => None,
            },
            ExpressionKind::Builtin(call)
                if matches!(self.facts.entry_of(call).inline, Some(Inline::Mid)) =>
            {
                let [text, position, length] = values_of(call)[..] else {
                    return None;
                };
                let text = scalar_variable(text)?;
                let position = scalar_variable(position)?;
                // Past the end of a string, BYTE gives what an earlier value has left there.
                let mut entries = self.facts.runtime.library().visible();
                let is_safe = matches!(length.kind, ExpressionKind::Int(1))
                    && entries.any(|entry| matches!(entry.inline, Some(Inline::Byte)))
                    && bounds::is_within_string(self.facts, self.at, position, text);
                if !is_safe {
                    return None;
                }
                let [text, position] =
                    [text, position].map(|variable| self.facts.text(variable.span));
                self.by(
                    Rule::Byte,
                    format!("{}({text}, {position})", self.keyword("Byte")),
                )
            }
            _ => None,
        }
    }

    fn call_as_arithmetic(&self, expression: &Expression, call: &BuiltinCall) -> Option<String> {
        if self.level != Level::Arithmetic || !self.may_add_brackets() {
            return None;
        }
        if let (Some(Inline::Rgb), &[red, green, blue]) =
            (self.facts.entry_of(call).inline, &values_of(call)[..])
        {
            let [red, green, blue] = [red, green, blue].map(|part| self.factor(part));
            let or = self.keyword("Or");
            return self.by(
                Rule::Arithmetic,
                format!("({red} << 16 {or} {green} << 8 {or} {blue})"),
            );
        }
        let Extremum { comparison, values } = self.extremum(expression)?;
        // MIN and MAX are how a program tames an infinite EXP, and 0 times that is not 0.
        let may_be_infinite = |node: Node| match node {
            Node::Builtin(call) => {
                let entry = self.facts.entry_of(call);
                matches!(entry.action, Action::Function(Returns::Float, _))
                    && !matches!(entry.inline, Some(Inline::Max | Inline::Min))
            }
            _ => false,
        };
        if has_any(Node::Builtin(call), may_be_infinite) {
            return None;
        }
        // MAX and MIN give a float, even of two integers.
        let has_float = values
            .iter()
            .any(|value| self.type_of(value) == Some(Scalar::Float));
        let one = if has_float { "" } else { "1.0 * " };
        let [a, b] = values.map(|value| self.factor(value));
        let sum = format!("({one}{a} * ({a} {comparison}= {b}) + {b} * ({b} {comparison} {a}))");
        self.by(Rule::Arithmetic, sum)
    }

    /// Takes an expression apart, if it is a MAX or a MIN of two values that may be repeated.
    pub fn extremum<'e>(&self, expression: &'e Expression) -> Option<Extremum<'e>> {
        let ExpressionKind::Builtin(call) = &expression.kind else {
            return None;
        };
        let comparison = match self.facts.entry_of(call).inline? {
            Inline::Max => ">",
            Inline::Min => "<",
            _ => return None,
        };
        let mut calls = 0;
        Node::Builtin(call)
            .visit(&mut |node| calls += usize::from(matches!(node, Node::Builtin(_))));
        let values = values_of(call).try_into().ok()?;
        let is_safe = calls <= MAX_NESTED_CALLS
            && self.facts.can_repeat(Node::Builtin(call))
            && !self.facts.dry_run.needs.has_compared_extremes;
        is_safe.then_some(Extremum { comparison, values })
    }
}
