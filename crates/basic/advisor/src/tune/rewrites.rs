//! Rewrites rejected statements as equivalents that are cached. Each is parsed and checked for
//! cacheability before it is offered.

use hotline_engine::CacheabilityCheck;
use hotline_runtime::{Builtin, Inline, Runtime, Value};
use hotline_syntax::{
    Argument, BuiltinCall, CaseTest, Comparison, Expression, ExpressionKind, LoopTest, Node,
    Operator, Program, Scalar, Select, Span, Statement, StatementId, StatementKind, Target,
    UnaryOperator, Variable,
};

/// A part of the source, and what is to stand in its place.
type Edit = (Span, String);

/// The most calls of built-ins that a MAX or MIN may hold, itself included. Each level of nesting
/// triples the text, and three levels are too much for the cache in any case.
const MAX_NESTED_CALLS: usize = 4;

/// A call of MAX or MIN with two values.
struct Extremum<'a> {
    /// The operator that is true if its left operand is the result: `>` or `<`.
    comparison: &'static str,
    values: [&'a Expression; 2],
}

struct Rewriter<'a> {
    runtime: &'a Runtime,
    program: &'a Program,
    cacheability: &'a CacheabilityCheck<'a>,
    at: StatementId,
}

/// Returns the edits that make the cache accept a statement, if any are known.
pub(super) fn find(
    runtime: &Runtime,
    cacheability: &CacheabilityCheck,
    at: StatementId,
) -> Option<Vec<Edit>> {
    let program = &**runtime.program();
    let statement = runtime.program().statement(at);
    let rewriter = Rewriter {
        runtime,
        program,
        cacheability,
        at,
    };
    if program.source.text(statement.span).contains(&b'\n') {
        return None;
    }
    let replace_statement = |parts: Vec<String>| {
        let are_cached = parts.iter().all(|part| rewriter.is_cached(part));
        are_cached.then(|| vec![(statement.span, parts.join(" : "))])
    };
    match &statement.kind {
        // The cache has a fault of its own between THEN and ELSE.
        StatementKind::Let(..) | StatementKind::Inc(..) if !statement.counted => None,
        StatementKind::Let(target, value) => replace_statement(rewriter.assignment(target, value)?),
        StatementKind::Inc(target, step) => {
            replace_statement(vec![rewriter.increment(target, step.as_ref())?])
        }
        StatementKind::If { condition, .. }
        | StatementKind::Do {
            test: Some(LoopTest { condition, .. }),
            ..
        }
        | StatementKind::Loop {
            test: Some(LoopTest { condition, .. }),
            ..
        } => {
            let text = rewriter.text(Node::Expression(condition));
            let is_cached = rewriter.is_cached(&format!("If {text} Then End"));
            is_cached.then(|| vec![(condition.span, text)])
        }
        StatementKind::Select(select) => rewriter.cases(statement, select),
        StatementKind::Goto(Target::Known(_)) if !program.statement(at.next()).continues => {
            let target = program.source.readable(statement.span);
            replace_statement(vec![format!("GoTo {target}")])
        }
        _ => None,
    }
}

fn span_of(node: Node) -> Span {
    match node {
        Node::Expression(expression) => expression.span,
        Node::Variable(variable) => variable.span,
        Node::Routine(call) => call.span,
        Node::Builtin(call) => call.span,
    }
}

fn values_of(call: &BuiltinCall) -> Vec<&Expression> {
    let arguments = call.arguments.iter();
    arguments
        .filter_map(|argument| match argument {
            Argument::Value(value, _) => Some(value),
            _ => None,
        })
        .collect()
}

fn is_scalar_or_literal(expression: &Expression) -> bool {
    match &expression.kind {
        ExpressionKind::Variable(variable) => variable.indices.is_none(),
        kind => matches!(kind, ExpressionKind::Int(_) | ExpressionKind::Float(_)),
    }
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

impl Rewriter<'_> {
    /// Whether the cache takes all of this text that it can take at all.
    fn is_cached(&self, text: &str) -> bool {
        let span = self.program.statement(self.at).span;
        let vocabulary = &self.runtime.library().vocabulary;
        let statements = self
            .program
            .parse_statement(text.as_bytes(), span, vocabulary);
        statements.iter().all(|statement| {
            if matches!(statement.kind, StatementKind::Invalid(_)) {
                return false;
            }
            let verdict = self.cacheability.verdict_in_place_of(self.at, statement);
            verdict.is_none_or(|verdict| verdict.is_ok())
        })
    }

    fn entry_of(&self, call: &BuiltinCall) -> &'static Builtin {
        self.runtime.library().get(call.builtin)
    }

    /// Whether evaluating a node twice has the same effect as evaluating it once. The answer only
    /// has to hold for what the cache accepts.
    fn can_repeat(&self, node: Node) -> bool {
        let mut consumes = false;
        node.visit(&mut |node| {
            if let Node::Builtin(call) = node {
                consumes |= self.entry_of(call).consumes;
            }
        });
        !consumes
    }

    /// Returns the node's text, with each part that has a cached equivalent replaced.
    fn text(&self, node: Node) -> String {
        if let Node::Expression(expression) = node
            && let Some(replacement) = self.replacement(expression)
        {
            return replacement;
        }
        let Span { mut start, end } = span_of(node);
        let mut text = String::new();
        node.for_each_child(&mut |child| {
            let end = span_of(child).start;
            text += &self.program.source.readable(Span { start, end });
            text += &self.text(child);
            start = span_of(child).end;
        });
        text + &self.program.source.readable(Span { start, end })
    }

    /// Returns an operand's text, in brackets if its operator binds no tighter than `beside`.
    fn operand(&self, expression: &Expression, beside: Operator) -> String {
        let text = self.text(Node::Expression(expression));
        match expression.kind {
            ExpressionKind::Binary(own, _) if own.precedence() >= beside.precedence() => {
                format!("({text})")
            }
            _ => text,
        }
    }

    fn factor(&self, expression: &Expression) -> String {
        self.operand(expression, Operator::Multiply)
    }

    /// Returns the type of the expression as it has been rewritten.
    fn type_of(&self, expression: &Expression) -> Option<Scalar> {
        let text = self.text(Node::Expression(expression));
        let parsed = self.program.parse_expression(
            text.as_bytes(),
            expression.span,
            &self.runtime.library().vocabulary,
        );
        self.cacheability.type_of(self.at, &parsed.ok()?)
    }

    fn replacement(&self, expression: &Expression) -> Option<String> {
        match &expression.kind {
            ExpressionKind::Unary(UnaryOperator::Inv, operand) => {
                Some(format!("({} Xor -1)", self.factor(operand)))
            }
            ExpressionKind::Choice(parts) => {
                let [test, first, second] = &**parts;
                let is_safe = matches!(test.kind, ExpressionKind::Binary(Operator::Compare(_), _))
                    && self.can_repeat(Node::Expression(test))
                    && is_scalar_or_literal(first)
                    && is_scalar_or_literal(second)
                    && self.type_of(first) == self.type_of(second);
                let [test, first, second] = [test, first, second].map(|part| self.factor(part));
                is_safe.then(|| format!("({first} * {test} + {second} * (Not {test}))"))
            }
            ExpressionKind::Builtin(call) => self.builtin_replacement(expression, call),
            _ => None,
        }
    }

    fn builtin_replacement(&self, expression: &Expression, call: &BuiltinCall) -> Option<String> {
        let values = values_of(call);
        match (self.entry_of(call).inline?, &values[..]) {
            (Inline::Random, ignored)
                if ignored.iter().all(|value| is_scalar_or_literal(value)) =>
            {
                Some("Rnd".into())
            }
            (Inline::OfWord(colour_named), _) => match call.arguments[..] {
                [Argument::Word(word)] => Some(colour_literal(colour_named(word))),
                _ => None,
            },
            (Inline::Rgb, &[red, green, blue]) => Some(self.mixed_colour([red, green, blue])),
            (Inline::Asc, [value]) => match &value.kind {
                ExpressionKind::Text(text) if !text.starts_with(b"\\") => {
                    Some(text.first().copied().unwrap_or_default().to_string())
                }
                _ => None,
            },
            (Inline::Max | Inline::Min, _) => Some(self.as_arithmetic(self.extremum(expression)?)),
            _ => None,
        }
    }

    /// Writes `RGB(red, green, blue)` as a literal if it can, and otherwise with shifts.
    fn mixed_colour(&self, parts: [&Expression; 3]) -> String {
        if let [Some(red), Some(green), Some(blue)] = parts.map(literal_byte) {
            return colour_literal(red << 16 | green << 8 | blue);
        }
        let [red, green, blue] = parts.map(|part| self.factor(part));
        format!("({red} << 16 Or {green} << 8 Or {blue})")
    }

    /// Writes a MAX or a MIN as the sum of each value times whether it is the result.
    fn as_arithmetic(&self, extremum: Extremum) -> String {
        let Extremum { comparison, values } = extremum;
        let is_int = |value| self.cacheability.type_of(self.at, value) == Some(Scalar::Int);
        // MAX and MIN give a float, even of two integers.
        let one = if values.into_iter().all(is_int) {
            "1.0 * "
        } else {
            ""
        };
        let [a, b] = values.map(|value| self.factor(value));
        format!("({one}{a} * ({a} {comparison}= {b}) + {b} * ({b} {comparison} {a}))")
    }

    /// Takes an expression apart, if it is a MAX or a MIN of two values that may be repeated.
    fn extremum<'e>(&self, expression: &'e Expression) -> Option<Extremum<'e>> {
        let ExpressionKind::Builtin(call) = &expression.kind else {
            return None;
        };
        let comparison = match self.entry_of(call).inline? {
            Inline::Max => ">",
            Inline::Min => "<",
            _ => return None,
        };
        let mut calls = 0;
        Node::Builtin(call)
            .visit(&mut |node| calls += usize::from(matches!(node, Node::Builtin(_))));
        let values = values_of(call).try_into().ok()?;
        if calls > MAX_NESTED_CALLS || !self.can_repeat(Node::Builtin(call)) {
            return None;
        }
        Some(Extremum { comparison, values })
    }

    fn is_written_as(&self, expression: &Expression, variable: &Variable) -> bool {
        let source = &self.program.source;
        let text = source.text(expression.span);
        text.eq_ignore_ascii_case(source.text(variable.span))
    }

    /// Whether several statements may stand in its place. Only the first would belong to an ELSE.
    fn may_be_split(&self) -> bool {
        let follows_then = || {
            matches!(
                self.program.statements[self.at.index() - 1].kind,
                StatementKind::If { .. }
            )
        };
        !self.program.statement(self.at).continues || follows_then()
    }

    fn ends_its_line(&self) -> bool {
        let statement = self.program.statement(self.at);
        let next = self.program.statement(self.at.next());
        let source = &self.program.source;
        source.locate(statement.span) != source.locate(next.span)
            || matches!(next.kind, StatementKind::Finish)
    }

    fn assignment(&self, target: &Variable, value: &Expression) -> Option<Vec<String>> {
        let name = self.text(Node::Variable(target));
        if self.cacheability.type_of_variable(self.at, target)? == Scalar::Text {
            return self.joining(&name, target, value);
        }
        if let Some(Extremum { comparison, values }) = self.extremum(value)
            && let Some(own) = values
                .iter()
                .position(|value| self.is_written_as(value, target))
            && self.may_be_split()
            && self.ends_its_line()
        {
            let other = values[1 - own];
            let test = self.operand(other, Operator::Compare(Comparison::Less));
            let value = self.text(Node::Expression(other));
            return Some(vec![format!(
                "If {test} {comparison} {name} Then {name} = {value}"
            )]);
        }
        let value = self.text(Node::Expression(value));
        Some(vec![format!("{name} = {value}")])
    }

    /// Splits a concatenation into assignments that each append one string.
    fn joining(
        &self,
        name: &str,
        target: &Variable,
        mut value: &Expression,
    ) -> Option<Vec<String>> {
        let mut steps = Vec::new();
        while let ExpressionKind::Binary(Operator::Add, parts) = &value.kind {
            if matches!(&parts[1].kind, ExpressionKind::Variable(variable) if variable.name == target.name)
            {
                return None;
            }
            let appended = self.operand(&parts[1], Operator::Add);
            steps.push(format!("{name} = {name} + {appended}"));
            value = &parts[0];
        }
        if !self.is_written_as(value, target) {
            steps.push(format!("{name} = {}", self.text(Node::Expression(value))));
        }
        steps.reverse();
        (self.may_be_split() && !steps.is_empty()).then_some(steps)
    }

    fn increment(&self, target: &Variable, step: Option<&Expression>) -> Option<String> {
        if !self.can_repeat(Node::Variable(target)) {
            return None;
        }
        let name = self.text(Node::Variable(target));
        let Some(step) = step else {
            return Some(format!("{name} = {name} + 1"));
        };
        // INC rounds its step for an integer, where an assignment would round the sum.
        if self.cacheability.type_of_variable(self.at, target)? == Scalar::Int
            && self.type_of(step)? != Scalar::Int
        {
            let step = self.text(Node::Expression(step));
            return Some(format!("{name} = {name} + Cint({step})"));
        }
        Some(match &step.kind {
            ExpressionKind::Unary(UnaryOperator::Negate, size) => {
                format!("{name} = {name} - {}", self.operand(size, Operator::Add))
            }
            _ => format!("{name} = {name} + {}", self.operand(step, Operator::Add)),
        })
    }

    /// Replaces each CONST in a CASE with its number.
    fn cases(&self, statement: &Statement, select: &Select) -> Option<Vec<Edit>> {
        let mut select = select.clone();
        let mut edits = Vec::new();
        for arm in &mut select.arms {
            let values = match &mut arm.test {
                CaseTest::Value(value) => vec![value],
                CaseTest::Range(low, high) => vec![low, high],
                CaseTest::Is(steps) => steps.iter_mut().map(|(_, value)| value).collect(),
                CaseTest::Invalid(_) => return None,
            };
            for value in values {
                let ExpressionKind::Variable(variable) = &value.kind else {
                    continue;
                };
                // A fraction would meet the cache's fault of cutting it short.
                let number = match self.cacheability.constant(self.at, variable)? {
                    Value::Int(number) => number,
                    Value::Float(number) if f64::from(number as i32) == number => number as i64,
                    _ => return None,
                };
                edits.push((value.span, number.to_string()));
                value.kind = ExpressionKind::Int(number);
            }
        }
        let rewritten = Statement {
            kind: StatementKind::Select(Box::new(select)),
            ..statement.clone()
        };
        let verdict = self.cacheability.verdict_in_place_of(self.at, &rewritten)?;
        verdict.is_ok().then_some(edits)
    }
}
