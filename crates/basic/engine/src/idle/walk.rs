//! Follows a loop or a routine as it goes while no key is pressed.

use hotline_runtime::{Effect, Library, WhenIdle};
use hotline_syntax::{
    Argument, BuiltinCall, Callee, CaseTest, Comparison, Declaration, Expression, ExpressionKind,
    Initial, LoopTest, Name, Operator, Passed, Routine, RoutineCall, RoutineId, Select, Statement,
    StatementId, StatementKind, Storage, Target, UnaryOperator, Variable, Word,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::RangeInclusive;

/// What is known of a value while no key is pressed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Known {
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
    /// The names that were read before being assigned, and so could carry work from one iteration
    /// to the next.
    carried: Vec<Name>,
    /// Whether the present statement has used a reading of the pointer or of a gauge.
    uses_reading: bool,
    /// The names that have been assigned such a reading.
    readings: Vec<Name>,
}

/// What holds throughout a program.
pub(super) struct Facts<'a> {
    pub library: &'a Library,
    /// The constants that are integers, which is how programs name their keys.
    pub constants: FxHashMap<Name, Known>,
    /// The routines that only poll, and what each then gives.
    pub pollers: FxHashMap<RoutineId, Known>,
    /// Whether walks look for a wait for the pointer, in the hopeful way of [`super::pointer`].
    pub awaits_pointer: bool,
    /// Those of `pollers` that poll the pointer.
    pub pointer_pollers: FxHashSet<RoutineId>,
}

/// What a walk has met, on any of its ways.
#[derive(Clone, Copy, Default)]
pub(super) struct Met {
    /// Whether some way leads back to the head of the loop.
    pub reaches_head: bool,
    /// Whether it has met a poll that can be given the argument that lets it sleep.
    pub own_poll: bool,
    /// Whether it has met a poll that cannot, such as one in a routine that busy loops may call
    /// too.
    pub other_poll: bool,
    /// Whether it has met a look at the touch screen, the mouse or a control.
    pub pointer_poll: bool,
    /// Whether it has met an assignment or a gauge, through which a loop may end by itself.
    pub change: bool,
    pub result: Option<Known>,
}

/// A walk through a loop or a routine. Its methods give `None` as soon as they meet real work.
pub(super) struct Walk<'a> {
    facts: &'a Facts<'a>,
    body: RangeInclusive<StatementId>,
    /// In a routine, its name and then its LOCALs. Changing anything else is work.
    own_names: Option<Vec<Name>>,
    steps_left: u32,
    /// Whether to give each INKEY$ the argument that lets it sleep.
    marks: bool,
    met: Met,
}

/// The extra argument of a poll that may sleep. No program can write it.
const IDLE_MARK: Word = Word {
    index: 0,
    text: "IDLE",
};
const MAX_STEPS: u32 = 200;
/// A loop may look at dozens of controls.
const MAX_STEPS_FOR_POINTER: u32 = 1000;

fn truth(value: Known) -> Option<bool> {
    if let Known::Int(value) = value {
        Some(value != 0)
    } else {
        None
    }
}

fn combine(operator: Operator, left: Known, right: Known) -> Known {
    use Known::{Empty, Filled, Int, Nothing};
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

impl<'a> Walk<'a> {
    pub fn new(facts: &'a Facts<'a>, body: RangeInclusive<StatementId>) -> Self {
        Self {
            facts,
            body,
            own_names: None,
            steps_left: if facts.awaits_pointer {
                MAX_STEPS_FOR_POINTER
            } else {
                MAX_STEPS
            },
            marks: false,
            met: Met::default(),
        }
    }

    pub fn of_routine(facts: &'a Facts<'a>, routine: &Routine) -> Self {
        Self {
            own_names: Some(vec![routine.name]),
            ..Self::new(facts, routine.body..=routine.end)
        }
    }

    pub fn marking(self) -> Self {
        Self {
            marks: true,
            ..self
        }
    }

    pub fn through(mut self, statements: &mut [Statement]) -> Option<Met> {
        self.statement(statements, *self.body.start(), Pass::default())
            .map(|()| self.met)
    }

    fn go_to(&mut self, statements: &mut [Statement], to: StatementId, pass: Pass) -> Option<()> {
        let is_head = to == *self.body.start();
        self.met.reaches_head |= is_head;
        if is_head || !self.body.contains(&to) {
            // A loop may end or go around, but a routine that only polls must reach its return.
            if self.own_names.is_some() {
                None
            } else {
                Some(())
            }
        } else {
            self.statement(statements, to, pass)
        }
    }

    fn statement(
        &mut self,
        statements: &mut [Statement],
        at: StatementId,
        mut pass: Pass,
    ) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        pass.uses_reading = false;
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
            | StatementKind::Loop {
                test: None,
                body: to,
            } => vec![*to],
            StatementKind::If {
                condition,
                otherwise,
            } => branch(condition, at.next(), *otherwise)?,
            StatementKind::Loop {
                test: Some(LoopTest { condition, until }),
                body,
            } => {
                if *until {
                    branch(condition, at.next(), *body)?
                } else {
                    branch(condition, *body, at.next())?
                }
            }
            StatementKind::Select(select) => vec![self.select(select, &mut pass)?],
            StatementKind::Let(
                Variable {
                    name,
                    indices: None,
                    ..
                },
                value,
            ) => {
                // A loop that waits for a touch often keeps the last reading, to see it change.
                let keeps_reading =
                    self.met.pointer_poll && matches!(value.kind, ExpressionKind::Variable(_));
                let value = self.expression(value, &mut pass)?;
                let carries_work =
                    value == Known::Nothing && pass.carried.contains(name) && !keeps_reading;
                let is_foreign = self
                    .own_names
                    .as_ref()
                    .is_some_and(|own| !own.contains(name));
                if is_foreign || carries_work {
                    return None;
                }
                pass.assigned.push((*name, value));
                pass.readings.extend(pass.uses_reading.then_some(*name));
                self.met.change = true;
                vec![at.next()]
            }
            StatementKind::Declare(Storage::Local, all) => {
                for local in all {
                    self.local(local, &mut pass)?;
                }
                vec![at.next()]
            }
            StatementKind::Sub(call) => self.call(call, &mut pass).map(|_| vec![at.next()])?,
            StatementKind::Return | StatementKind::EndFunction => {
                self.note_result(&pass);
                vec![]
            }
            StatementKind::For(_) | StatementKind::Next { .. } if self.facts.awaits_pointer => {
                vec![at.next()]
            }
            StatementKind::Builtin(call) if self.facts.awaits_pointer => {
                let builtin = self.facts.library.get(call.builtin);
                if builtin.when_idle != WhenIdle::PollsPointer {
                    return None;
                }
                self.builtin(call, &mut pass)?;
                vec![at.next()]
            }
            _ => return None,
        };
        if self.tests_reading(&pass) && ways.len() > 1 {
            return self.go_any_way(statements, &ways, &pass);
        }
        for to in ways {
            self.go_to(statements, to, pass.clone())?;
        }
        Some(())
    }

    /// Whether the statement may be asking if a touch, or a time, has come. Any other test could
    /// well lead to work on every pass.
    fn tests_reading(&self, pass: &Pass) -> bool {
        self.met.pointer_poll && pass.uses_reading
    }

    /// Succeeds if any of the ways does no work.
    fn go_any_way(
        &mut self,
        statements: &mut [Statement],
        ways: &[StatementId],
        pass: &Pass,
    ) -> Option<()> {
        let mut outcome = None;
        // The way that skips a branch comes last, and is the likeliest.
        for &to in ways.iter().rev() {
            outcome = outcome.or(self.go_to(statements, to, pass.clone()));
            if outcome.is_some() && (self.met.reaches_head || self.own_names.is_some()) {
                break;
            }
        }
        outcome
    }

    fn local(&mut self, local: &mut Declaration, pass: &mut Pass) -> Option<()> {
        let value = match &mut local.initial {
            Initial::One(value) => self.expression(value, pass)?,
            _ => Known::Nothing,
        };
        if local.bounds.is_some() {
            return None;
        }
        self.own_names.as_mut()?.push(local.name);
        pass.assigned.push((local.name, value));
        pass.readings
            .extend(pass.uses_reading.then_some(local.name));
        Some(())
    }

    fn note_result(&mut self, pass: &Pass) {
        let name = self.own_names.as_ref().map(|own| own[0]);
        let result = pass
            .assigned
            .iter()
            .rfind(|one| Some(one.0) == name)
            .map_or(Known::Nothing, |one| one.1);
        let agrees = self.met.result.is_none_or(|other| other == result);
        self.met.result = Some(if agrees { result } else { Known::Nothing });
    }

    fn call(&mut self, call: &mut RoutineCall, pass: &mut Pass) -> Option<Known> {
        let Callee::Known(routine) = call.callee else {
            return None;
        };
        for argument in &mut call.arguments {
            if let Passed::Value(value) = argument {
                self.expression(value, pass)?;
            }
        }
        self.met.other_poll = true;
        let polls_pointer = self.facts.pointer_pollers.contains(&routine);
        self.met.pointer_poll |= polls_pointer;
        pass.uses_reading |= polls_pointer;
        self.facts.pollers.get(&routine).copied()
    }

    /// Where a SELECT CASE goes, if that is known.
    fn select(&mut self, select: &mut Select, pass: &mut Pass) -> Option<StatementId> {
        let selector = self.expression(&mut select.selector, pass)?;
        if self.tests_reading(pass) && selector == Known::Nothing {
            return Some(select.otherwise);
        }
        for arm in &mut select.arms {
            let (CaseTest::Value(first) | CaseTest::Range(first, _)) = &mut arm.test else {
                return None;
            };
            let first = self.expression(first, pass)?;
            let is_equal = combine(Operator::Compare(Comparison::Equal), selector, first);
            if truth(is_equal)? {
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
                let assigned = pass
                    .assigned
                    .iter()
                    .rfind(|assigned| assigned.0 == variable.name);
                if assigned.is_none() {
                    pass.carried.push(variable.name);
                }
                pass.uses_reading |= pass.readings.contains(&variable.name);
                let constant = || self.facts.constants.get(&variable.name).copied();
                assigned
                    .map(|assigned| assigned.1)
                    .or_else(constant)
                    .unwrap_or(Known::Nothing)
            }
            ExpressionKind::Unary(operator, operand) => {
                match (operator, self.expression(operand, pass)?) {
                    (UnaryOperator::Not, Known::Int(value)) => Known::Int((value == 0).into()),
                    _ => Known::Nothing,
                }
            }
            ExpressionKind::Binary(operator, operands) => {
                let [left, right] = &mut **operands;
                let left = self.expression(left, pass)?;
                let right = self.expression(right, pass)?;
                combine(*operator, left, right)
            }
            ExpressionKind::Builtin(call) => self.builtin(call, pass)?,
            ExpressionKind::Function(call) => self.call(call, pass)?,
            _ => return None,
        })
    }

    fn builtin(&mut self, call: &mut BuiltinCall, pass: &mut Pass) -> Option<Known> {
        let builtin = self.facts.library.get(call.builtin);
        let mut first = None;
        let mut last = None;
        for argument in &mut call.arguments {
            if let Argument::Value(value, _) = argument {
                last = Some(self.expression(value, pass)?);
                first = first.or(last);
            }
        }
        pass.uses_reading |= matches!(builtin.when_idle, WhenIdle::PollsPointer | WhenIdle::Gauge);
        Some(match (builtin.when_idle, first) {
            (WhenIdle::PollsForKey, _) => {
                self.met.own_poll = true;
                if self.marks && !self.facts.awaits_pointer {
                    call.arguments = Box::new([Argument::Word(IDLE_MARK)]);
                }
                Known::Empty
            }
            (WhenIdle::PollsHeldKeys, _) => {
                self.met.own_poll = true;
                if self.marks && !self.facts.awaits_pointer && call.arguments.len() == 1 {
                    call.arguments =
                        Box::new([call.arguments[0].clone(), Argument::Word(IDLE_MARK)]);
                }
                Known::Nothing
            }
            (WhenIdle::PollsPointer, _) if self.facts.awaits_pointer => {
                self.met.pointer_poll = true;
                let is_marked = matches!(call.arguments.last(), Some(Argument::Word(IDLE_MARK)));
                if self.marks && !is_marked {
                    let mark = [Argument::Word(IDLE_MARK)];
                    call.arguments = call.arguments.iter().cloned().chain(mark).collect();
                }
                Known::Nothing
            }
            (WhenIdle::ReadsNothing, _) if last == Some(Known::Int(0)) => {
                self.met.other_poll = true;
                Known::Empty
            }
            (WhenIdle::Tells(number), _) if last == Some(Known::Int(0)) => {
                self.met.other_poll = true;
                Known::Int(number)
            }
            (WhenIdle::KeepsEmptiness, Some(text)) => text,
            (WhenIdle::ZeroIfEmpty, Some(Known::Empty)) => Known::Int(0),
            (WhenIdle::NeverEmpty, _) => Known::Filled,
            (when_idle, _) if builtin.effect == Effect::Pure || when_idle == WhenIdle::Gauge => {
                self.met.change |= builtin.effect != Effect::Pure;
                Known::Nothing
            }
            _ => return None,
        })
    }
}
