//! Decides where a run stops: at breakpoints, errors, pauses and the ends of steps.

use super::breakpoints::{Breakpoint, can_stop_at};
use super::hosts::DebugClock;
use super::session::Shared;
use super::stopped::{Reason, Resumption, Stopped, message_of};
use hotline_engine::debugger::{Debugger, Event, Inspector};
use hotline_runtime::{Result, Stop};
use hotline_syntax::{Program, StatementId, StatementKind};
use std::collections::HashMap;
use std::mem;
use std::rc::Rc;
use std::time::Duration;

/// Requests are looked for once in this many statements.
const POLL_INTERVAL: u32 = 256;

pub(super) struct Stepper {
    session: Shared,
    clock: DebugClock,
    /// The program that `breakpoints` is for. RUN and CHAIN replace it.
    program: Option<Rc<Program>>,
    breakpoints: HashMap<StatementId, Vec<Breakpoint>>,
    step: Option<Step>,
    statements: u32,
}

/// A step that is under way, and where it began.
#[derive(Clone, Copy)]
struct Step {
    kind: Resumption,
    depth: usize,
    /// The latest statement of its line that has run.
    at: StatementId,
}

impl Stepper {
    pub fn new(session: Shared, clock: DebugClock) -> Self {
        Self {
            session,
            clock,
            program: None,
            breakpoints: HashMap::new(),
            step: None,
            statements: 0,
        }
    }

    fn before_statement(&mut self, inspector: &mut Inspector) -> Option<Reason> {
        let program = inspector.runtime().program().clone();
        let depth = inspector.frames().len();
        let at = inspector.frames().last()?.at;
        let statement = program.statement(at);
        let mut session = self.session.borrow_mut();
        self.statements = self.statements.wrapping_add(1);
        if self.statements.is_multiple_of(POLL_INTERVAL) {
            session.serve(Duration::ZERO);
        }
        let is_new = !self
            .program
            .as_ref()
            .is_some_and(|it| Rc::ptr_eq(it, &program));
        if is_new || session.breakpoints.have_changed {
            self.breakpoints = session.breakpoints.by_statement(&program);
            self.program = Some(program.clone());
        }
        session.is_in_input =
            matches!(statement.kind, StatementKind::Input(_)) || statement.command == "Line Input";
        if !can_stop_at(statement) {
            return None;
        }
        if is_new && let Some(step) = &mut self.step {
            // The step has led into another program, whose first statement ends it.
            step.depth = usize::MAX;
        }
        if mem::take(&mut session.stops_on_entry) {
            return Some(Reason::Entry);
        }
        let wants_pause = session.wants_pause;
        drop(session);
        let hit = self.breakpoint_hit(at, inspector);
        let has_stepped = self.ends_step(&program, depth, at);
        hit.map(Reason::Breakpoint)
            .or(has_stepped.then_some(Reason::Step))
            .or(wants_pause.then_some(Reason::Pause))
    }

    /// A condition that fails stops the run too, or its mistake would go unseen.
    fn breakpoint_hit(&self, at: StatementId, inspector: &mut Inspector) -> Option<u32> {
        let innermost = inspector.frames().len() - 1;
        let hit = self.breakpoints.get(&at)?.iter().find(|breakpoint| {
            let Some(condition) = &breakpoint.condition else {
                return true;
            };
            inspector
                .is_true(innermost, condition)
                .unwrap_or_else(|stop| {
                    let text = format!("The condition {condition} failed: {}\n", message_of(stop));
                    self.session.borrow_mut().client.output("console", &text);
                    true
                })
        });
        hit.map(|breakpoint| breakpoint.id)
    }

    /// A step goes over the rest of a line, unless that loops back.
    fn ends_step(&mut self, program: &Program, depth: usize, at: StatementId) -> bool {
        let Some(step) = &mut self.step else {
            return false;
        };
        if depth != step.depth {
            return depth < step.depth || step.kind == Resumption::StepIn;
        }
        let line_of = |at| program.source.locate(program.statement(at).span);
        let is_on_same_line = at > step.at && line_of(at) == line_of(step.at);
        step.at = at;
        step.kind != Resumption::StepOut && !is_on_same_line
    }
}

impl Debugger for Stepper {
    fn observe(&mut self, event: Event, inspector: &mut Inspector) -> Result<()> {
        let reason = match event {
            Event::Statement => self.before_statement(inspector),
            Event::Waiting => self.session.borrow().wants_pause.then_some(Reason::Pause),
            Event::Break if mem::take(&mut self.session.borrow_mut().is_pausing_input) => {
                Some(Reason::Pause)
            }
            Event::Break => return Err(Stop::Break.into()),
            Event::Error { fault, is_ignored } => {
                let session = self.session.borrow();
                let stops = if is_ignored {
                    session.stops_on_ignored_errors
                } else {
                    session.stops_on_errors
                };
                stops.then(|| Reason::Error(fault.message.clone()))
            }
        };
        let Some(reason) = reason else {
            return Ok(());
        };
        self.clock.stop();
        let resumption = Stopped::new(&self.session, inspector, reason).serve();
        self.clock.resume();
        let kind = resumption?;
        let frames = inspector.frames();
        let innermost = frames.last().filter(|_| kind != Resumption::Continue);
        self.step = innermost.map(|frame| Step {
            kind,
            depth: frames.len(),
            at: frame.at,
        });
        Ok(())
    }
}
