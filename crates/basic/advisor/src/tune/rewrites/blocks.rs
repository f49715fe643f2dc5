//! Writes a REM, a loop's test and a SELECT on a string in ways that OPTION COMPILE takes.

use super::{before_first, keyword};
use crate::tune::facts::Facts;
use crate::tune::lines::{INDENT, Replacement};
use crate::tune::settings::removal;
use hotline_syntax::{
    Comparison, ExpressionKind, LoopTest, Node, Select, Span, Statement, StatementId, StatementKind,
};
use std::ops::Range;

/// This leaves a line within the firmware's limit.
const MAX_CONDITION_LENGTH: usize = 180;

/// Returns the spaces before a statement, if nothing else is before it on its line.
fn indent_of(facts: &Facts, at: StatementId) -> Option<Span> {
    let source = &facts.program.source;
    let span = facts.program.statement(at).span;
    let (file, number) = source.locate(span);
    let line = source.files()[file].lines[number as usize - 1];
    let indent = Span {
        end: span.start,
        ..line
    };
    source
        .text(indent)
        .trim_ascii()
        .is_empty()
        .then_some(indent)
}

pub(in crate::tune) fn as_apostrophe(facts: &Facts, at: StatementId) -> Option<Replacement> {
    let start = indent_of(facts, at)?.end;
    let word = Span {
        start,
        end: start + "REM".len() as u32,
    };
    let is_word = facts.text(word).eq_ignore_ascii_case("REM");
    is_word.then(|| (word, "'".to_owned()))
}

/// A loop's test, moved into an IF with EXIT DO.
pub(in crate::tune) struct MovedTest {
    pub replacement: Replacement,
    /// The condition on which the loop is left.
    pub condition: String,
    /// The DO or the LOOP that made the test, or both.
    pub testers: Vec<StatementId>,
}

pub(in crate::tune) fn with_exit_do(facts: &Facts, at: StatementId) -> Option<MovedTest> {
    let statement = facts.program.statement(at);
    let indent = facts.text(indent_of(facts, at)?);
    let word = |word| keyword(facts, word);
    let condition_of = |test: &LoopTest| {
        let written = facts.text(test.condition.span);
        if test.until {
            written
        } else {
            format!("{} ({written})", word("Not"))
        }
    };
    let exit_if = |condition: &str| {
        let [if_, then] = [word("If"), word("Then Exit Do")];
        format!("{INDENT}{if_} {condition} {then}")
    };
    let (condition, text, testers) = match &statement.kind {
        StatementKind::Do {
            test: Some(test),
            exit,
        } if statement.command == "Do" => {
            if may_abandon_loop(facts, at.next(), *exit) {
                return None;
            }
            let condition = condition_of(test);
            let text = format!("{}\n{indent}{}", word("Do"), exit_if(&condition));
            (condition, text, vec![at, StatementId(exit.0 - 1)])
        }
        StatementKind::Loop {
            test: Some(test),
            body,
        } if test.condition.span.start > statement.span.start => {
            // CONTINUE DO would pass over the new test.
            let continues = |other: &Statement| {
                other.command == "Continue"
                    && matches!(other.kind, StatementKind::Skip { to, .. } if to == at)
            };
            let inside = &facts.program.statements[body.index()..at.index()];
            if inside.iter().any(continues) || may_abandon_loop(facts, *body, at) {
                return None;
            }
            let condition = condition_of(test);
            let text = format!("{}\n{indent}{}", exit_if(&condition), word("Loop"));
            (condition, text, vec![at])
        }
        _ => return None,
    };
    (condition.len() <= MAX_CONDITION_LENGTH).then_some(MovedTest {
        replacement: (statement.span, text),
        condition,
        testers,
    })
}

/// Whether the statements from `start` up to `end` may leave some other DO by a jump. That DO stays
/// on a board's stack of loops, and is the one that the next EXIT DO ends.
fn may_abandon_loop(facts: &Facts, start: StatementId, end: StatementId) -> bool {
    let mut inner_loops: Vec<Range<StatementId>> = Vec::new();
    for (at, statement) in facts.statements().take(end.index()).skip(start.index()) {
        inner_loops.retain(|inner| inner.contains(&at));
        // Only EXIT DO closes the loop whose end it jumps to. CONTINUE FOR may land there too.
        let is_continue = statement.command == "Continue";
        let leaves_inner = |to| {
            let end = inner_loops.last().map(|inner| inner.end);
            end.is_some_and(|end| to > end || to == end && is_continue)
        };
        match statement.kind {
            StatementKind::Do { exit, .. } => inner_loops.push(at..exit),
            StatementKind::Goto(_) | StatementKind::On { gosub: false, .. } => return true,
            StatementKind::Skip { to, .. } if leaves_inner(to) => return true,
            _ => {}
        }
    }
    false
}

/// A SELECT CASE, written with IF and ELSEIF.
pub(in crate::tune) struct IfChain {
    pub replacements: Vec<Replacement>,
    /// The first statement of each branch, with its condition.
    pub tests: Vec<(StatementId, String)>,
    /// The SELECT, its CASEs and its END SELECT.
    pub statements: Vec<StatementId>,
}

impl IfChain {
    /// The selector is evaluated for each test, so it must give the same each time.
    pub fn of(facts: &Facts, at: StatementId, select: &Select) -> Option<Self> {
        // An interrupt could come between the IF and an ELSEIF, and change the selector.
        let is_steady =
            facts.can_repeat(Node::Expression(&select.selector)) && facts.handlers.is_empty();
        let marks = cases_and_end(facts, at)?;
        if !is_steady || select.arms.first()?.body != at.next().next() {
            return None;
        }
        let indent = facts.text(indent_of(facts, at)?);
        let mut chain = Self {
            replacements: vec![removal(facts, at)],
            tests: Vec::new(),
            statements: vec![at],
        };
        for (index, &mark) in marks.iter().enumerate() {
            let left = marks.len() - index - 1;
            let text = if left == 0 {
                keyword(facts, "EndIf")
            } else if left == 1 && mark.next() == select.otherwise {
                keyword(facts, "Else")
            } else {
                let condition = condition_of(facts, select, mark.next())?;
                let first = keyword(facts, if index == 0 { "If" } else { "ElseIf" });
                let text = format!("{first} {condition} {}", keyword(facts, "Then"));
                chain.tests.push((mark.next(), condition));
                text
            };
            let replacement = on_own_line(facts, mark, &indent, &text)?;
            chain.replacements.push(replacement);
            chain.statements.push(mark);
        }
        Some(chain)
    }
}

/// Returns a SELECT's CASEs and then its END SELECT, if each branch closes the IFs that it opens.
fn cases_and_end(facts: &Facts, select: StatementId) -> Option<Vec<StatementId>> {
    let mut marks = Vec::new();
    let mut inner_selects = 0;
    let mut open_ifs = 0_u32;
    for (at, statement) in facts.statements().skip(select.index() + 1) {
        match statement.command {
            _ if matches!(statement.kind, StatementKind::Invalid(_)) => return None,
            "Select Case" => inner_selects += 1,
            "End Select" if inner_selects > 0 => inner_selects -= 1,
            "Case" | "Case Else" | "End Select" if inner_selects == 0 => {
                if open_ifs > 0 {
                    return None;
                }
                marks.push(at);
                if let StatementKind::Nothing = statement.kind {
                    return Some(marks);
                }
            }
            "If" if !facts.program.statement(at.next()).continues => open_ifs += 1,
            "EndIf" | "End If" => open_ifs = open_ifs.checked_sub(1)?,
            "Else" | "ElseIf" | "Else If" if open_ifs == 0 && !statement.continues => return None,
            _ => {}
        }
    }
    None
}

/// Returns the condition on which a SELECT goes to `body`, if its tests are all of literals.
fn condition_of(facts: &Facts, select: &Select, body: StatementId) -> Option<String> {
    let selector = facts.text(select.selector.span);
    let mut alternatives = Vec::new();
    for arm in select.arms.iter().filter(|arm| arm.body == body) {
        let mut comparisons = Vec::new();
        for (comparison, value) in arm.test.comparisons()? {
            let ExpressionKind::Text(_) = value.kind else {
                return None;
            };
            let literal = facts.text(value.span);
            comparisons.push(format!("{selector} {} {literal}", sign_of(comparison)));
        }
        let all = comparisons.join(&format!(" {} ", keyword(facts, "And")));
        let is_range = comparisons.len() > 1;
        alternatives.push(if is_range { format!("({all})") } else { all });
    }
    let condition = alternatives.join(&format!(" {} ", keyword(facts, "Or")));
    (1..=MAX_CONDITION_LENGTH)
        .contains(&condition.len())
        .then_some(condition)
}

fn sign_of(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "=",
        Comparison::NotEqual => "<>",
        Comparison::Less => "<",
        Comparison::LessOrEqual => "<=",
        Comparison::Greater => ">",
        Comparison::GreaterOrEqual => ">=",
    }
}

/// Returns the replacement of a statement that starts its line. What follows it there goes to a new
/// line, since it would otherwise make an IF a one-line one.
fn on_own_line(facts: &Facts, at: StatementId, indent: &str, text: &str) -> Option<Replacement> {
    let program = facts.program;
    let own = program.statement(at).span;
    let next = program.statement(at.next());
    let start = indent_of(facts, at)?.start;
    let shares_line = program.source.locate(next.span) == program.source.locate(own)
        && !matches!(next.kind, StatementKind::Finish);
    if shares_line {
        let end = next.span.start;
        let text = format!("{indent}{text}\n{indent}{INDENT}");
        return Some(before_first(facts, at.next(), (Span { start, end }, text)));
    }
    let after = facts.text(Span {
        start: own.end,
        end: next.span.start.max(own.end),
    });
    let has_colon = after.trim_start_matches([' ', '\t']).starts_with(':');
    (!has_colon).then(|| (Span { start, ..own }, format!("{indent}{text}")))
}
