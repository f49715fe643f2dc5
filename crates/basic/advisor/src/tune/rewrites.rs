//! Equivalents of rejected statements. Each is parsed and judged before it is offered.

use hotline_engine::CacheabilityCheck;
use hotline_runtime::{Inline, Runtime, Value};
use hotline_syntax::{
    Argument, BuiltinCall, CaseTest, Comparison, Expression, ExpressionKind, LoopTest, Node,
    Operator, Program, Scalar, Select, Span, Statement, StatementId, StatementKind, Target,
    UnaryOperator, Variable,
};

/// A part of the source, and what is to stand in its place.
type Edit = (Span, String);

struct Rewriter<'a> {
    runtime: &'a Runtime,
    program: &'a Program,
    judge: &'a CacheabilityCheck<'a>,
    at: StatementId,
}

pub(super) fn find(
    runtime: &Runtime,
    judge: &CacheabilityCheck,
    at: StatementId,
) -> Option<Vec<Edit>> {
    let program = &**runtime.program();
    let statement = runtime.program().statement(at);
    let rewriter = Rewriter {
        runtime,
        program,
        judge,
        at,
    };
    if program.source.text(statement.span).contains(&b'\n') {
        return None;
    }
    let whole = |parts: Vec<String>| {
        parts
            .iter()
            .all(|part| rewriter.is_cached(part))
            .then(|| vec![(statement.span, parts.join(" : "))])
    };
    match &statement.kind {
        // The cache has a fault of its own between THEN and ELSE.
        StatementKind::Let(..) | StatementKind::Inc(..) if !statement.counted => None,
        StatementKind::Let(target, value) => whole(rewriter.assignment(target, value)?),
        StatementKind::Inc(target, step) => whole(vec![rewriter.increment(target, step.as_ref())?]),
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
            rewriter
                .is_cached(&format!("If {text} Then End"))
                .then(|| vec![(condition.span, text)])
        }
        StatementKind::Select(select) => rewriter.cases(statement, select),
        StatementKind::Goto(Target::Known(_)) if !program.statement(at.next()).continues => whole(
            vec![format!("GoTo {}", program.source.readable(statement.span))],
        ),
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
        .filter_map(|argument| {
            if let Argument::Value(value, _) = argument {
                Some(value)
            } else {
                None
            }
        })
        .collect()
}

fn is_scalar_or_literal(expression: &Expression) -> bool {
    match &expression.kind {
        ExpressionKind::Variable(variable) => variable.indices.is_none(),
        kind => matches!(kind, ExpressionKind::Int(_) | ExpressionKind::Float(_)),
    }
}

impl Rewriter<'_> {
    /// Whether the cache takes all of this text that it can take at all.
    fn is_cached(&self, text: &str) -> bool {
        let span = self.program.statement(self.at).span;
        self.program
            .parse_statement(text.as_bytes(), span, &self.runtime.library().vocabulary)
            .iter()
            .all(|statement| {
                !matches!(statement.kind, StatementKind::Invalid(_))
                    && self
                        .judge
                        .verdict_in_place_of(self.at, statement)
                        .is_none_or(|verdict| verdict.is_ok())
            })
    }

    fn name_of(&self, call: &BuiltinCall) -> &'static str {
        self.runtime.library().get(call.builtin).name()
    }

    /// Whether evaluating it twice is as evaluating it once, among what the cache accepts.
    fn can_repeat(&self, node: Node) -> bool {
        let mut has_rnd = false;
        node.visit(&mut |node| {
            has_rnd |= matches!(node, Node::Builtin(call) if self.name_of(call) == "RND")
        });
        !has_rnd
    }

    /// The node's text, with each part that has a cached equivalent replaced.
    fn text(&self, node: Node) -> String {
        if let Node::Expression(expression) = node
            && let Some(replacement) = self.replacement(expression)
        {
            return replacement;
        }
        let Span { mut start, end } = span_of(node);
        let mut text = String::new();
        node.for_each_child(&mut |child| {
            text += &self.program.source.readable(Span {
                start,
                end: span_of(child).start,
            });
            text += &self.text(child);
            start = span_of(child).end;
        });
        text + &self.program.source.readable(Span { start, end })
    }

    /// The text, in brackets if its operator binds no tighter than `beside`.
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

    /// The type of the expression as it has been rewritten.
    fn type_of(&self, expression: &Expression) -> Option<Scalar> {
        let text = self.text(Node::Expression(expression));
        let parsed = self.program.parse_expression(
            text.as_bytes(),
            expression.span,
            &self.runtime.library().vocabulary,
        );
        self.judge.type_of(self.at, &parsed.ok()?)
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
            ExpressionKind::Builtin(call) => match (self.name_of(call), &values_of(call)[..]) {
                ("RND", ignored) if ignored.iter().all(|value| is_scalar_or_literal(value)) => {
                    Some("Rnd".into())
                }
                ("RGB", parts) => self.colour(call, parts),
                (
                    "ASC",
                    [
                        Expression {
                            kind: ExpressionKind::Text(text),
                            ..
                        },
                    ],
                ) if !text.starts_with(b"\\") => {
                    Some(text.first().copied().unwrap_or_default().to_string())
                }
                _ => {
                    let (beats, [first, second]) = self.contest(expression)?;
                    let is_whole = [first, second]
                        .iter()
                        .all(|value| self.judge.type_of(self.at, value) == Some(Scalar::Int));
                    let a = self.factor(first);
                    let b = self.factor(second);
                    let one = if is_whole { "1.0 * " } else { "" };
                    Some(format!(
                        "({one}{a} * ({a} {beats}= {b}) + {b} * ({b} {beats} {a}))"
                    ))
                }
            },
            _ => None,
        }
    }

    fn colour(&self, call: &BuiltinCall, parts: &[&Expression]) -> Option<String> {
        let literal = |part: &Expression| {
            if let ExpressionKind::Int(byte @ 0..=255) = part.kind {
                Some(byte)
            } else {
                None
            }
        };
        let colour = match (
            self.runtime.library().get(call.builtin).inline,
            &call.arguments[..],
            parts,
        ) {
            (Some(Inline::OfWord(colour)), [Argument::Word(word)], _) => colour(*word),
            (_, _, [_, _, _]) => {
                match parts
                    .iter()
                    .try_fold(0, |colour, part| Some(colour << 8 | literal(part)?))
                {
                    Some(colour) => colour,
                    None => {
                        let [red, green, blue] = [0, 1, 2].map(|at| self.factor(parts[at]));
                        return Some(format!("({red} << 16 Or {green} << 8 Or {blue})"));
                    }
                }
            }
            _ => return None,
        };
        Some(format!("&H{colour:06X}"))
    }

    /// Of a MAX or a MIN of two values: the comparison that the winner passes, and the values.
    fn contest<'e>(
        &self,
        expression: &'e Expression,
    ) -> Option<(&'static str, [&'e Expression; 2])> {
        let ExpressionKind::Builtin(call) = &expression.kind else {
            return None;
        };
        let beats = [("MAX", ">"), ("MIN", "<")]
            .into_iter()
            .find(|(name, _)| *name == self.name_of(call))?
            .1;
        // Each level of nesting triples the text, and three levels are too much for the cache in any case.
        let mut calls = 0;
        Node::Builtin(call)
            .visit(&mut |node| calls += usize::from(matches!(node, Node::Builtin(_))));
        let values = values_of(call).try_into().ok()?;
        (calls <= 4 && self.can_repeat(Node::Builtin(call))).then_some((beats, values))
    }

    fn is_written_as(&self, expression: &Expression, variable: &Variable) -> bool {
        self.program
            .source
            .text(expression.span)
            .eq_ignore_ascii_case(self.program.source.text(variable.span))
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
        let place = |at: StatementId| self.program.source.locate(self.program.statement(at).span);
        place(self.at) != place(self.at.next())
            || matches!(
                self.program.statement(self.at.next()).kind,
                StatementKind::Finish
            )
    }

    fn assignment(&self, target: &Variable, value: &Expression) -> Option<Vec<String>> {
        let name = self.text(Node::Variable(target));
        if self.judge.type_of_variable(self.at, target)? == Scalar::Text {
            return self.joining(&name, target, value);
        }
        if let Some((beats, values)) = self.contest(value)
            && let Some(own) = values
                .iter()
                .position(|value| self.is_written_as(value, target))
            && self.may_be_split()
            && self.ends_its_line()
        {
            let rival = values[1 - own];
            let test = self.operand(rival, Operator::Compare(Comparison::Less));
            let value = self.text(Node::Expression(rival));
            return Some(vec![format!(
                "If {test} {beats} {name} Then {name} = {value}"
            )]);
        }
        Some(vec![format!(
            "{name} = {}",
            self.text(Node::Expression(value))
        )])
    }

    /// A string that is joined from several, one at a time.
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
            steps.push(format!(
                "{name} = {name} + {}",
                self.operand(&parts[1], Operator::Add)
            ));
            value = &parts[0];
        }
        if !self.is_written_as(value, target) {
            steps.push(format!("{name} = {}", self.text(Node::Expression(value))));
        }
        steps.reverse();
        (self.may_be_split() && !steps.is_empty()).then_some(steps)
    }

    fn increment(&self, target: &Variable, step: Option<&Expression>) -> Option<String> {
        let name = self
            .can_repeat(Node::Variable(target))
            .then(|| self.text(Node::Variable(target)))?;
        let Some(step) = step else {
            return Some(format!("{name} = {name} + 1"));
        };
        // INC rounds its step for an integer, where an assignment would round the sum.
        if self.judge.type_of_variable(self.at, target)? == Scalar::Int
            && self.type_of(step)? != Scalar::Int
        {
            return Some(format!(
                "{name} = {name} + Cint({})",
                self.text(Node::Expression(step))
            ));
        }
        Some(match &step.kind {
            ExpressionKind::Unary(UnaryOperator::Negate, size) => {
                format!("{name} = {name} - {}", self.operand(size, Operator::Add))
            }
            _ => format!("{name} = {name} + {}", self.operand(step, Operator::Add)),
        })
    }

    /// Each CONST in a CASE becomes its number.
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
                let number = match self.judge.constant(self.at, variable)? {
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
        self.judge
            .verdict_in_place_of(self.at, &rewritten)?
            .ok()
            .map(|()| edits)
    }
}
