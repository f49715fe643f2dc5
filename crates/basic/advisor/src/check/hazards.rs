//! Finds the statements whose text shows that the board's cache may change their result.

use super::flow::numbered;
use super::types::Types;
use hotline_board::{FirmwareFault, Hazard, cache_flags, cache_reads_otherwise};
use hotline_runtime::{Cached, Library, Role};
use hotline_syntax::{
    Argument, CaseTest, Comparison, Expression, ExpressionKind, Name, Node, Operator, Program,
    RestorePoint, Select, Span, Statement, StatementId, StatementKind, Target, UnaryOperator,
    Variable,
};
use rustc_hash::FxHashSet;

const ANY_LET: u8 = cache_flags::LET_NUMBER | cache_flags::LET_STRING;

pub(crate) struct Suspect {
    pub at: StatementId,
    pub span: Span,
    pub hazard: Hazard,
    /// The cache flags of which any one lets it happen.
    pub flags: u8,
}

pub(crate) fn hazards_in_text(program: &Program, library: &Library) -> Vec<Suspect> {
    let mut search = Search {
        program,
        library,
        types: Types::new(program, library),
        assigned: FxHashSet::default(),
        compared: FxHashSet::default(),
        executed: FxHashSet::default(),
        at: StatementId(0),
        found: Vec::new(),
    };
    for statement in &program.statements {
        search.survey(statement);
    }
    for (at, statement) in numbered(program) {
        search.at = at;
        search.statement(statement);
    }
    search.found
}

struct Search<'a> {
    program: &'a Program,
    library: &'a Library,
    types: Types<'a>,
    assigned: FxHashSet<Name>,
    /// The bits of the floats that are tested with `=` or `<>`.
    compared: FxHashSet<u64>,
    /// The different arguments of the EXECUTEs that the cache takes.
    executed: FxHashSet<&'a [u8]>,
    at: StatementId,
    found: Vec<Suspect>,
}

impl<'a> Search<'a> {
    fn suspect(&mut self, span: Span, hazard: Hazard, flags: u8) {
        self.found.push(Suspect {
            at: self.at,
            span,
            hazard,
            flags,
        });
    }

    fn survey(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Let(variable, _) | StatementKind::Inc(variable, _) => {
                self.assigned.insert(variable.name);
            }
            StatementKind::Execute(text) if executed_flags(text) != 0 => {
                self.executed.insert(self.program.source.text(text.span));
            }
            _ => {}
        }
        statement.visit(&mut |node| {
            if let Node::Expression(Expression { kind, .. }) = node
                && let ExpressionKind::Binary(
                    Operator::Compare(Comparison::Equal | Comparison::NotEqual),
                    operands,
                ) = kind
            {
                for operand in operands.iter() {
                    if let ExpressionKind::Float(value) = unsigned(operand).kind {
                        self.compared.insert(value.to_bits());
                    }
                }
            }
        });
    }

    fn statement(&mut self, statement: &'a Statement) {
        match &statement.kind {
            StatementKind::Let(target, value) => {
                self.length(statement, target, value);
                self.arithmetic(statement, cache_flags::LET_NUMBER);
            }
            StatementKind::Inc(..) => self.arithmetic(statement, cache_flags::LET_NUMBER),
            StatementKind::If { .. } => self.arithmetic(statement, cache_flags::IF),
            StatementKind::Do { .. } | StatementKind::Loop { .. } => {
                self.arithmetic(statement, cache_flags::LOOP)
            }
            StatementKind::Select(select) => self.cases(select),
            StatementKind::Execute(text) => {
                let flags = executed_flags(text);
                if flags != 0 && (can_vary(text) || self.executed.len() > 1) {
                    self.suspect(statement.span, Hazard::RepeatedExecute, flags);
                }
            }
            StatementKind::Restore(RestorePoint::Computed(place)) => {
                let first = self.program.source.text(place.span).first();
                if matches!(first, Some(b'"' | b'0'..=b'9' | b'+' | b'-' | b'.')) && can_vary(place)
                {
                    self.suspect(place.span, Hazard::ComputedRestore, cache_flags::RESTORE);
                }
            }
            StatementKind::Goto(Target::Computed(line))
            | StatementKind::Gosub(Target::Computed(line))
                if statement.counted && can_vary(line) =>
            {
                self.suspect(line.span, Hazard::ComputedJump, cache_flags::JUMP);
            }
            StatementKind::Builtin(call)
                if self.library.get(call.builtin).role == Some(Role::RemovesVariables) =>
            {
                let is_made_by_use = |argument: &Argument| match argument {
                    Argument::Name(name) => {
                        self.assigned.contains(name)
                            && self.types.declaration(None, *name).is_none()
                    }
                    _ => false,
                };
                if call.arguments.iter().any(is_made_by_use) {
                    self.suspect(statement.span, Hazard::Erased, ANY_LET);
                }
            }
            _ => {}
        }
    }

    /// Finds the assignments that the cache takes and that can pass a string's LENGTH.
    fn length(&mut self, statement: &Statement, target: &Variable, value: &Expression) {
        let declared = self.types.declaration(statement.routine, target.name);
        let Some(length) = declared.filter(|it| !it.is_array).and_then(|it| it.length) else {
            return;
        };
        let is_plain = |part: &Expression| match &part.kind {
            ExpressionKind::Variable(variable) => variable.indices.is_none(),
            other => matches!(other, ExpressionKind::Text(_)),
        };
        let may_be_too_long = match (&value.kind, &length.kind) {
            (ExpressionKind::Text(text), ExpressionKind::Int(room)) => text.len() as i64 > *room,
            (ExpressionKind::Binary(Operator::Add, parts), _) => {
                let appends = matches!(&parts[0].kind, ExpressionKind::Variable(first) if first.name == target.name);
                appends && is_plain(&parts[1])
            }
            _ => false,
        };
        if may_be_too_long {
            self.suspect(
                statement.span,
                Hazard::UncheckedLength,
                cache_flags::LET_STRING,
            );
        }
    }

    /// The cache takes a SELECT only if every one of its values starts with a number.
    fn cases(&mut self, select: &Select) {
        let mut longer = Vec::new();
        for arm in &select.arms {
            let values = match &arm.test {
                CaseTest::Value(value) => vec![value],
                CaseTest::Range(low, high) => vec![low, high],
                CaseTest::Is(steps) => steps.iter().take(1).map(|(_, value)| value).collect(),
                CaseTest::Invalid(_) => return,
            };
            for value in values {
                if !self.starts_with_number(value) {
                    return;
                }
                let has_more_steps = matches!(&arm.test, CaseTest::Is(steps) if steps.len() > 1);
                if has_more_steps || matches!(unsigned(value).kind, ExpressionKind::Binary(..)) {
                    longer.push(value.span);
                }
            }
        }
        for span in longer {
            self.suspect(span, Hazard::CaseArithmetic, cache_flags::IF);
        }
    }

    fn starts_with_number(&self, value: &Expression) -> bool {
        let source = &self.program.source;
        let before = source.text(Span {
            start: 0,
            end: value.span.start,
        });
        let text = source.text(value.span);
        let digits = text.strip_prefix(b"-").unwrap_or(text).trim_ascii_start();
        !before.trim_ascii_end().ends_with(b"(")
            && matches!(digits.first(), Some(b'0'..=b'9' | b'.' | b'&'))
    }

    fn arithmetic(&mut self, statement: &'a Statement, flag: u8) {
        let mut is_cached = true;
        let mut found = Vec::new();
        statement.visit(&mut |node| match node {
            Node::Routine(_) => is_cached = false,
            Node::Builtin(call) => {
                let entry = self.library.get(call.builtin);
                is_cached &= entry.cached != Cached::No;
                if let Some(FirmwareFault::Cached(hazard)) = entry.fault {
                    found.push((call.span, hazard));
                }
            }
            Node::Expression(expression) => match &expression.kind {
                ExpressionKind::Choice(_) | ExpressionKind::Eval(_) | ExpressionKind::Text(_) => {
                    is_cached = false
                }
                ExpressionKind::Float(value) if self.last_bit_matters(*value, expression.span) => {
                    found.push((expression.span, Hazard::LastBit));
                }
                ExpressionKind::Binary(Operator::Power, operands)
                    if matches!(operands[0].kind, ExpressionKind::Binary(Operator::Power, _))
                        && operands[0].span.start == expression.span.start =>
                {
                    found.push((expression.span, Hazard::ChainedPower));
                }
                _ => {}
            },
            Node::Variable(_) => {}
        });
        if is_cached {
            for (span, hazard) in found {
                self.suspect(span, hazard, flag);
            }
        }
    }

    /// Many plain fractions are read in two ways, so one of those counts only if the program tests
    /// for exactly that value.
    fn last_bit_matters(&self, value: f64, literal: Span) -> bool {
        let text = self.program.source.readable(literal);
        (text.contains(['e', 'E']) || self.compared.contains(&value.to_bits()))
            && cache_reads_otherwise(&text)
    }
}

fn unsigned(expression: &Expression) -> &Expression {
    match &expression.kind {
        ExpressionKind::Unary(UnaryOperator::Negate, operand) => operand,
        _ => expression,
    }
}

fn can_vary(expression: &Expression) -> bool {
    let mut found = false;
    expression.visit(&mut |node| found |= !matches!(node, Node::Expression(_)));
    found
}

/// Returns the cache flags that apply to the statement which an EXECUTE builds, as far as the
/// literals among its pieces show that.
fn executed_flags(text: &Expression) -> u8 {
    let outline = outline(text).to_ascii_uppercase();
    let outline = outline.trim_start();
    let (first_word, rest) =
        outline.split_at(outline.find([' ', '(', '=']).unwrap_or(outline.len()));
    match first_word {
        "IF" => cache_flags::IF,
        "LET" | "INC" => ANY_LET,
        _ if rest.trim_start().starts_with(['=', '(']) && rest.contains('=') => ANY_LET,
        _ => 0,
    }
}

/// Joins the literals of a string expression, with a letter in place of each other piece.
fn outline(text: &Expression) -> String {
    match &text.kind {
        ExpressionKind::Text(literal) => String::from_utf8_lossy(literal).into_owned(),
        ExpressionKind::Binary(Operator::Add, parts) => outline(&parts[0]) + &outline(&parts[1]),
        _ => "x".to_owned(),
    }
}
