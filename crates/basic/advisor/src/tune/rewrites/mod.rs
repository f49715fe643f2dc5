//! Other ways to write a statement, each of which gives the same results.
//!
//! Nothing here knows which way is fastest. [`super::search`] prices them.

pub(super) mod blocks;
mod bounds;
pub(super) mod cases;
mod expressions;
pub(super) mod loops;
mod spacing;
mod statements;

pub(super) use expressions::Constants;

use super::facts::Facts;
use super::lines::Replacement;
use expressions::{Level, Naming, Writer};
use hotline_syntax::{
    Expression, LoopTest, Node, Scalar, Span, Statement, StatementId, StatementKind,
};
use serde::Serialize;

/// A kind of change. `docs/tuning.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Rule {
    KeepFromCache,
    BlockIf,
    Inc,
    Assignment,
    Comparison,
    Join,
    Arithmetic,
    Literal,
    Square,
    Byte,
    Goto,
    DirectCall,
    IfElse,
    IfChain,
    ExitDo,
    Apostrophe,
    ArrayCommand,
    IntegerCounter,
    Constant,
    Comment,
    Spaces,
}

impl Rule {
    pub fn description(self) -> &'static str {
        match self {
            Self::KeepFromCache => "keeps the cache from changing its result",
            Self::BlockIf => "a block IF",
            Self::Inc => "INC",
            Self::Assignment => "an assignment for INC",
            Self::Comparison => "an IF for MAX or MIN",
            Self::Join => "one string joined at a time",
            Self::Arithmetic => "arithmetic for a function",
            Self::Literal => "a value worked out beforehand",
            Self::Square => "a product for a power",
            Self::Byte => "BYTE for ASC of MID$",
            Self::Goto => "GOTO before a line number",
            Self::DirectCall => "the SUB's own name for CALL",
            Self::IfElse => "IF and ELSE for CHOICE",
            Self::IfChain => "IF and ELSEIF for SELECT CASE",
            Self::ExitDo => "EXIT DO for the loop's test",
            Self::Apostrophe => "' for REM",
            Self::ArrayCommand => "a command for a loop",
            Self::IntegerCounter => "an integer counter",
            Self::Constant => "a CONST for a number",
            Self::Comment => "the comment on a line of its own",
            Self::Spaces => "fewer spaces",
        }
    }
}

/// The part of a statement that may be written in another way.
#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    Whole(&'a Statement),
    /// The condition of an IF, ELSEIF, DO or LOOP.
    Condition(&'a Expression),
}

impl<'a> Subject<'a> {
    pub fn of(statement: &'a Statement) -> Option<Self> {
        use StatementKind::{Builtin, Do, If, Inc, Let, Loop, Print, Sub};
        match &statement.kind {
            Let(..) | Inc(..) | Sub(_) | Builtin(_) | Print(_) => Some(Self::Whole(statement)),
            If { condition, .. } => Some(Self::Condition(condition)),
            // A LOOP may have a copy of its DO's condition.
            Do {
                test: Some(LoopTest { condition, .. }),
                ..
            }
            | Loop {
                test: Some(LoopTest { condition, .. }),
                ..
            } if condition.span.start > statement.span.start => Some(Self::Condition(condition)),
            _ => None,
        }
    }

    pub fn span(self) -> Span {
        match self {
            Self::Whole(statement) => statement.span,
            Self::Condition(condition) => condition.span,
        }
    }

    /// Returns a statement that can be parsed alone, and has this text for its subject.
    pub fn in_statement(self, text: &str) -> String {
        match self {
            Self::Whole(_) => text.to_owned(),
            Self::Condition(_) => format!("If {text} Then End"),
        }
    }
}

/// One way to write a subject.
#[derive(Clone, Default)]
pub(super) struct Variant {
    /// The statements that take its place, or the one condition.
    pub parts: Vec<String>,
    pub rules: Vec<Rule>,
    /// The CONSTs that it needs, as indices in [`Constants`].
    pub constants: Vec<usize>,
}

impl Variant {
    /// Returns the edit that puts it in the place of a statement's subject.
    pub fn replacement(&self, facts: &Facts, at: StatementId) -> (Span, String) {
        let statement = facts.program.statement(at);
        let span = Subject::of(statement).map_or(statement.span, Subject::span);
        let mut text = keeping_words_apart(facts, span, self.parts.join(" : "));
        if could_be_label(facts, statement, &text) {
            text.push(' ');
        }
        (span, text)
    }

    /// Parses it. A condition is given as that of an IF.
    pub fn statements(&self, facts: &Facts, at: StatementId) -> Vec<Statement> {
        let Some(subject) = Subject::of(facts.program.statement(at)) else {
            return self
                .parts
                .iter()
                .flat_map(|part| facts.parse(at, part))
                .collect();
        };
        self.parts
            .iter()
            .flat_map(|part| facts.parse(at, &subject.in_statement(part)))
            .collect()
    }

    pub fn of(text: String, rule: Rule) -> Self {
        Self {
            parts: vec![text],
            rules: vec![rule],
            constants: Vec::new(),
        }
    }
}

/// What a statement's place on its line allows.
#[derive(Clone, Copy)]
pub(super) struct Room {
    /// Whether several statements may stand in its place.
    pub for_several: bool,
    /// Whether a one-line IF may, since nothing follows on the line.
    pub for_if: bool,
}

/// Returns the ways to write a statement, other than as it is.
pub(super) fn variants(
    facts: &Facts,
    constants: &Constants,
    at: StatementId,
    room: Room,
) -> Vec<Variant> {
    let statement = facts.program.statement(at);
    let Some(subject) = Subject::of(statement) else {
        return Vec::new();
    };
    let mut found = Vec::new();
    for level in [Level::AsWritten, Level::Simplified, Level::Arithmetic] {
        for naming in [Naming::None, Naming::Misread, Naming::Long] {
            let writer = Writer::new(facts, at, level, constants, naming);
            found.extend(writer.variant(None, |writer| Some(vec![writer.subject(subject)?])));
            found.extend(statements::variants(&writer, statement, room));
        }
    }
    if spacing::is_safe(facts, statement) {
        let tight: Vec<_> = found
            .iter()
            .map(|variant| spacing::tightened(variant, subject))
            .collect();
        found.extend(tight);
    }
    let mut distinct: Vec<Variant> = Vec::new();
    let written = [facts.text(subject.span())];
    for variant in found {
        if variant.parts != written && distinct.iter().all(|other| other.parts != variant.parts) {
            distinct.push(variant);
        }
    }
    distinct
}

/// Returns a way to write a statement that the cache rejects. Two INVs leave an integer as it was,
/// CHOICE gives any second argument unchanged, and neither is ever cached.
pub(super) fn uncacheable(facts: &Facts, at: StatementId) -> Option<Variant> {
    let statement = facts.program.statement(at);
    let choice = keyword(facts, "Choice");
    let wrap = |value: &Expression| {
        if facts.type_of(at, value) == Some(Scalar::Int) {
            let inv = keyword(facts, "Inv");
            return format!("{inv} {inv} ({})", facts.text(value.span));
        }
        let is_text = facts.type_of(at, value) == Some(Scalar::Text);
        let other = if is_text { "\"\"" } else { "0" };
        format!("{choice}(1, {}, {other})", facts.text(value.span))
    };
    let text = match (Subject::of(statement)?, &statement.kind) {
        (Subject::Condition(condition), _) => wrap(condition),
        (_, StatementKind::Let(_, value) | StatementKind::Inc(_, Some(value))) => {
            let before = facts.text(Span {
                end: value.span.start,
                ..statement.span
            });
            let after = facts.text(Span {
                start: value.span.end,
                ..statement.span
            });
            format!(
                "{before}{}{after}",
                keeping_words_apart(facts, value.span, wrap(value))
            )
        }
        (_, StatementKind::Inc(_, None)) => {
            format!("{}, {choice}(1, 1, 0)", facts.text(statement.span))
        }
        _ => return None,
    };
    Some(Variant::of(text, Rule::KeepFromCache))
}

/// Spells a keyword in the case that the program's first FOR, IF, DO or PRINT has.
pub(super) fn keyword(facts: &Facts, word: &str) -> String {
    use StatementKind::{Do, For, If, Print};
    let mut statements = facts.program.statements.iter();
    let sample = statements
        .find(|statement| matches!(statement.kind, For(_) | If { .. } | Do { .. } | Print(_)));
    match sample.map(|statement| facts.program.source.text(statement.span)) {
        Some([b'a'..=b'z', ..]) => word.to_ascii_lowercase(),
        Some([_, b'A'..=b'Z', ..]) => word.to_ascii_uppercase(),
        _ => word.to_owned(),
    }
}

/// Adds a space at either end of a replacement where it would run into a word, as in `If-x>1Then`.
pub(super) fn keeping_words_apart(facts: &Facts, span: Span, mut text: String) -> String {
    let is_word = |character: char| character.is_ascii_alphanumeric() || "_.&".contains(character);
    let before = facts.text(Span {
        start: span.start.saturating_sub(1),
        end: span.start,
    });
    let after = facts.text(Span {
        start: span.end,
        end: span.end + 1,
    });
    if text == facts.text(span) {
        return text;
    }
    if before.ends_with(is_word) && (text.starts_with(is_word) || text.starts_with('(')) {
        text.insert(0, ' ');
    }
    if after.starts_with(is_word) && text.ends_with(is_word) {
        text.push(' ');
    }
    text
}

/// Whether a call that is written as `text` would be read as a label at the start of a line.
fn could_be_label(facts: &Facts, statement: &Statement, text: &str) -> bool {
    let start = statement.span.end;
    let end = start + 1;
    matches!(statement.kind, StatementKind::Sub(_))
        && text.chars().all(spacing::is_name_character)
        && facts.text(Span { start, end }) == ":"
}

/// Completes a replacement that leaves the statement `first` at the start of a line. A space keeps
/// a SUB's name from its colon, since the two would make a label there.
pub(super) fn before_first(
    facts: &Facts,
    first: StatementId,
    (span, text): Replacement,
) -> Replacement {
    let statement = facts.program.statement(first);
    let name = facts.text(statement.span);
    if statement.span.start != span.end || !could_be_label(facts, statement, &name) {
        return (span, text);
    }
    let end = statement.span.end;
    (Span { end, ..span }, format!("{text}{name} "))
}

fn span_of(node: Node) -> Span {
    match node {
        Node::Expression(expression) => expression.span,
        Node::Variable(variable) => variable.span,
        Node::Routine(call) => call.span,
        Node::Builtin(call) => call.span,
    }
}
