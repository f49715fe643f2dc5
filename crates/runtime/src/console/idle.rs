//! Lets a loop that only waits for a key sleep.
//!
//! The time between polls cannot tell such a loop from a busy one, since compiled work takes less time than
//! a poll does. So each loop is walked once, before the run, as it goes while no key is pressed.

use crate::{Effect, Library, Runtime};
use hotline_syntax::*;
use rustc_hash::FxHashMap;
use std::ops::RangeInclusive;
use std::time::Duration;

/// What is known of a value while no key is pressed.
#[derive(Clone, Copy, PartialEq)]
enum Known {
    Empty,
    /// A string that is not empty.
    Filled,
    Int(i64),
    Nothing,
}

/// The variables that one way through a loop has touched so far.
#[derive(Clone, Default)]
struct Pass {
    assigned: Vec<(Name, Known)>,
    /// Read before being assigned, so that they could carry work from one pass to the next.
    carried: Vec<Name>,
}

/// Its methods give `None` as soon as they meet work.
struct Walk<'a> {
    library: &'a Library,
    /// The constants that are whole numbers, which is how programs name their keys.
    constants: &'a FxHashMap<Name, Known>,
    body: RangeInclusive<StatementId>,
    steps_left: u32,
    comes_round: bool,
    /// Whether to give each INKEY$ the argument that lets it sleep.
    marks: bool,
}

const MOST_STEPS: u32 = 200;
/// Functions that change nothing, although their results change.
const GAUGES: [&str; 3] = ["TIMER", "TIME$", "MM.INFO"];

pub fn mark_idle_polls(statements: &mut [Statement], from: StatementId, library: &Library) {
    let constants = &literal_constants(statements);
    for tail in (from.0..statements.len() as u32).map(StatementId) {
        let (StatementKind::Loop { body: head, .. } | StatementKind::Goto(Target::Known(head))) =
            statements[tail.index()].kind
        else {
            continue;
        };
        let mut is_idle = |marks| {
            let mut walk = Walk {
                library,
                constants,
                body: head..=tail,
                steps_left: MOST_STEPS,
                comes_round: false,
                marks,
            };
            walk.statement(statements, head, Pass::default()).is_some() && walk.comes_round
        };
        if head <= tail && is_idle(false) {
            is_idle(true);
        }
    }
}

fn literal_constants(statements: &[Statement]) -> FxHashMap<Name, Known> {
    let mut known = FxHashMap::default();
    for statement in statements.iter().filter(|statement| statement.routine.is_none()) {
        let StatementKind::Const(constants) = &statement.kind else { continue };
        for constant in constants {
            if let ExpressionKind::Int(value) = constant.value.kind {
                known.insert(constant.name, Known::Int(value));
            }
        }
    }
    known
}

fn truth(value: Known) -> Option<bool> {
    if let Known::Int(value) = value { Some(value != 0) } else { None }
}

fn combine(operator: Operator, left: Known, right: Known) -> Known {
    use Known::*;
    let are_equal = match (left, right) {
        (Empty, Filled) | (Filled, Empty) => Some(false),
        (Empty, Empty) | (Int(_), Int(_)) => Some(left == right),
        _ => None,
    };
    match (operator, are_equal, left, right) {
        (Operator::Compare(Comparison::Equal), Some(equal), ..) => Int(equal.into()),
        (Operator::Compare(Comparison::NotEqual), Some(equal), ..) => Int((!equal).into()),
        (Operator::Compare(Comparison::Greater | Comparison::Less), Some(true), ..) => Int(0),
        (Operator::And, _, Int(0), _) | (Operator::And, _, _, Int(0)) => Int(0),
        (Operator::Or, _, Int(left), Int(right)) => Int(left | right),
        _ => Nothing,
    }
}

impl Walk<'_> {
    fn go_to(&mut self, statements: &mut [Statement], to: StatementId, pass: Pass) -> Option<()> {
        let is_head = to == *self.body.start();
        self.comes_round |= is_head;
        if is_head || !self.body.contains(&to) { Some(()) } else { self.statement(statements, to, pass) }
    }

    fn statement(&mut self, statements: &mut [Statement], at: StatementId, mut pass: Pass) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        let mut branch = |condition, when_true, when_false| {
            Some(match truth(self.expression(condition, &mut pass)?) {
                Some(is_true) => vec![if is_true { when_true } else { when_false }],
                None => vec![when_true, when_false],
            })
        };
        let ways = match &mut statements[at.index()].kind {
            StatementKind::Nothing => vec![at.next()],
            StatementKind::Skip { to, .. }
            | StatementKind::Goto(Target::Known(to))
            | StatementKind::Loop { test: None, body: to } => vec![*to],
            StatementKind::If { condition, otherwise } => branch(condition, at.next(), *otherwise)?,
            StatementKind::Loop { test: Some(LoopTest { condition, until }), body } => {
                if *until {
                    branch(condition, at.next(), *body)?
                } else {
                    branch(condition, *body, at.next())?
                }
            }
            StatementKind::Select(select) => vec![self.select(select, &mut pass)?],
            StatementKind::Let(Variable { name, indices: None, .. }, value) => {
                let value = self.expression(value, &mut pass)?;
                if value == Known::Nothing && pass.carried.contains(name) {
                    return None;
                }
                pass.assigned.push((*name, value));
                vec![at.next()]
            }
            StatementKind::Return | StatementKind::EndFunction => vec![],
            _ => return None,
        };
        ways.into_iter().try_for_each(|to| self.go_to(statements, to, pass.clone()))
    }

    /// Where a SELECT CASE goes, if that is known.
    fn select(&mut self, select: &mut Select, pass: &mut Pass) -> Option<StatementId> {
        let selector = self.expression(&mut select.selector, pass)?;
        for arm in &mut select.arms {
            let (CaseTest::Value(first) | CaseTest::Range(first, _)) = &mut arm.test else { return None };
            let first = self.expression(first, pass)?;
            if truth(combine(Operator::Compare(Comparison::Equal), selector, first))? {
                return Some(arm.body);
            }
        }
        Some(select.otherwise)
    }

    fn expression(&mut self, expression: &mut Expression, pass: &mut Pass) -> Option<Known> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        Some(match &mut expression.kind {
            ExpressionKind::Int(value) => Known::Int(*value),
            ExpressionKind::Float(_) => Known::Nothing,
            ExpressionKind::Text(text) if text.is_empty() => Known::Empty,
            ExpressionKind::Text(_) => Known::Filled,
            ExpressionKind::Variable(variable) if variable.indices.is_none() => {
                let assigned = pass.assigned.iter().rfind(|assigned| assigned.0 == variable.name);
                pass.carried.extend(assigned.is_none().then_some(variable.name));
                let constant = || self.constants.get(&variable.name).copied();
                assigned.map(|assigned| assigned.1).or_else(constant).unwrap_or(Known::Nothing)
            }
            ExpressionKind::Unary(operator, operand) => match (operator, self.expression(operand, pass)?) {
                (UnaryOperator::Not, Known::Int(value)) => Known::Int((value == 0).into()),
                _ => Known::Nothing,
            },
            ExpressionKind::Binary(operator, operands) => {
                let [left, right] = &mut **operands;
                combine(*operator, self.expression(left, pass)?, self.expression(right, pass)?)
            }
            ExpressionKind::Builtin(call) => self.builtin(call, pass)?,
            _ => return None,
        })
    }

    fn builtin(&mut self, call: &mut BuiltinCall, pass: &mut Pass) -> Option<Known> {
        let builtin = self.library.get(call.builtin);
        let mut first = None;
        for argument in &mut call.arguments {
            if let Argument::Value(value, _) = argument {
                first = first.or(Some(self.expression(value, pass)?));
            }
        }
        Some(match (builtin.signature.split('(').next()?, first) {
            ("INKEY$", _) => {
                if self.marks {
                    call.arguments = Box::new([Argument::Word(0)]);
                }
                Known::Empty
            }
            ("KEYDOWN", _) => {
                if self.marks && call.arguments.len() == 1 {
                    call.arguments = Box::new([call.arguments[0].clone(), Argument::Word(0)]);
                }
                Known::Nothing
            }
            ("UCASE$" | "LCASE$", Some(text)) => text,
            ("LEN" | "ASC", Some(Known::Empty)) => Known::Int(0),
            ("CHR$", _) => Known::Filled,
            (name, _) if builtin.effect == Effect::Pure || GAUGES.contains(&name) => Known::Nothing,
            _ => return None,
        })
    }
}

/// The polls of idle loops that have found nothing, one straight after another.
#[derive(Default)]
pub(super) struct Polls {
    count: u32,
    last: Duration,
}

impl Runtime {
    /// Called for each of those polls. A loop that is left again at once is not held up.
    pub(crate) fn idle(&mut self) -> crate::Result<()> {
        const LONGEST_GAP: Duration = Duration::from_micros(500);
        const POLLS_BEFORE_SLEEP: u32 = 100;
        /// Short, since the loop may also be watching the clock.
        const SLEEP: Duration = Duration::from_millis(1);
        if self.time.timing.is_virtual {
            return Ok(());
        }
        let is_straight_after = self.now().saturating_sub(self.console.polls.last) < LONGEST_GAP;
        let count = if is_straight_after { self.console.polls.count.saturating_add(1) } else { 0 };
        if count >= POLLS_BEFORE_SLEEP {
            self.flush_output()?;
            self.console.keys.await_press(SLEEP);
        }
        self.console.polls = Polls { count, last: self.now() };
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sleeps(text: &str) -> bool {
        let library = Library::default();
        let mut program = Program::prepare(Source::from_text("", text), &library.vocabulary).unwrap();
        let before = format!("{:?}", program.statements);
        assert!(!before.contains("Invalid"), "{text}");
        mark_idle_polls(&mut program.statements, StatementId(0), &library);
        format!("{:?}", program.statements) != before
    }

    #[test]
    fn loops_that_only_wait_may_sleep() {
        for text in [
            r#"Do : Loop While Inkey$ = """#,
            r#"Do While Inkey$ = "" : Loop"#,
            r#"10 k$ = Inkey$ : If k$ = "" Then 10"#,
            r#"Do : k = Asc(Inkey$) : Loop Until k > 0 Or Timer > limit"#,
            "Do\nk$ = UCase$(Inkey$)\nSelect Case k$\nCase \"A\", Chr$(128) : x = x + 1\nEnd Select\nLoop",
            "Do\nk$ = Inkey$\nIf Len(k$) Then\nPrint k$\nEndIf\nLoop",
            "Const UP = 128\nDo\nk = Asc(Inkey$)\nIf k = UP Then Inc y\nLoop",
            "Const UP = 128\nDo\nSelect Case Asc(Inkey$)\nCase UP : Inc y\nEnd Select\nLoop",
        ] {
            assert!(sleeps(text), "{text}");
        }
    }

    #[test]
    fn loops_that_work_or_end_at_once_do_not() {
        for text in [
            r#"Do : n = n + 1 : Loop While Inkey$ = """#,
            r#"Do : a = b + 1 : b = a : Loop While Inkey$ = """#,
            r#"Do : x = Rnd : Loop While Inkey$ = """#,
            r#"Do : Loop While Inkey$ <> """#,
            r#"For i = 1 To 9 : k$ = Inkey$ : Next"#,
            "Do\nIf Inkey$ = \"\" Then Inc n\nLoop",
            "Do\nk$ = Inkey$\nIf running Then Inc n\nLoop",
            "Const NONE = 0\nDo\nIf Asc(Inkey$) = NONE Then Inc n\nLoop",
            "Do : x = F() : Loop While Inkey$ = \"\"\nFunction F() : End Function",
        ] {
            assert!(!sleeps(text), "{text}");
        }
    }
}
