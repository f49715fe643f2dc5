//! The observer through which a debugger stops a run and looks at it.
//!
//! A debugged run stays in the interpreter. The engine keeps the stack of calls, tells the debugger
//! of each [`Event`], and goes on when the debugger returns. Where to stop is the debugger's affair.

mod inspector;
mod items;

pub use inspector::Inspector;
pub use items::{Description, Item};

use crate::Engine;
use crate::step::Step;
use hotline_host::Instant;
use hotline_runtime::storage::Scope;
use hotline_runtime::{Fault, Result, Stop, fatal};
use hotline_syntax::{Program, StatementId};
use std::time::Duration;

/// A routine that the debugger calls is given up after this long.
const EVALUATION_TIMEOUT: Duration = Duration::from_secs(5);

pub trait Debugger {
    /// An error ends the run.
    fn observe(&mut self, event: Event, inspector: &mut Inspector) -> Result<()>;
}

#[derive(Clone, Copy)]
pub enum Event<'a> {
    /// The innermost frame's statement is about to run.
    Statement,
    /// That statement is in a PAUSE or a like wait.
    Waiting,
    /// A break has stopped that statement. Unless the debugger ends the run, it is begun again.
    Break,
    /// That statement has failed. `is_ignored` tells whether ON ERROR lets the program go on.
    Error { fault: &'a Fault, is_ignored: bool },
}

/// A call in progress, and the statement that it has come to.
#[derive(Clone, Copy)]
pub struct Frame {
    pub scope: Scope,
    pub at: StatementId,
}

pub(crate) struct Debugging {
    /// It is taken out while it is being told of an event.
    debugger: Option<Box<dyn Debugger>>,
    /// The outermost first.
    frames: Vec<Frame>,
    /// When the debugger's latest evaluation began.
    evaluation_start: Instant,
}

impl Engine {
    /// Has a debugger observe the run. The engine's highest tier must be the interpreter.
    pub fn attach_debugger(&mut self, debugger: Box<dyn Debugger>) {
        self.debugging = Some(Box::new(Debugging {
            debugger: Some(debugger),
            frames: Vec::new(),
            evaluation_start: Instant::now(),
        }));
    }

    /// Runs a statement with the debugger before it, and the other observers.
    pub(crate) fn run_debugged(
        &mut self,
        program: &Program,
        scope: &mut Scope,
        at: StatementId,
    ) -> Result<Step> {
        let Some(debugging) = &mut self.debugging else {
            return self.run_watched(program, scope, at);
        };
        if debugging.debugger.is_none() {
            self.tell_debugger(Event::Statement)?;
            return self.run_watched(program, scope, at);
        }
        // Each call has its frame above its caller's.
        let frames = &mut debugging.frames;
        let depth = frames.partition_point(|outer| outer.scope.frame < scope.frame);
        frames.truncate(depth);
        frames.push(Frame { scope: *scope, at });
        self.tell_debugger(Event::Statement)?;
        let mut step = self.run_watched(program, scope, at)?;
        while matches!(&step, Step::Stopped(_, stop) if **stop == Stop::Break) {
            self.tell_debugger(Event::Break)?;
            step = self.interpret(program, scope, at);
        }
        if let Some(debugging) = &mut self.debugging {
            debugging.frames.truncate(depth);
            if !matches!(step, Step::Return) {
                debugging.frames.push(Frame { scope: *scope, at });
            }
        }
        if let Step::Stopped(_, stop) = &step
            && let Stop::Error(fault) = &**stop
            && fault.calls.is_empty()
        {
            let is_ignored = fault.can_be_ignored && self.runtime.is_catching_errors();
            self.tell_debugger(Event::Error { fault, is_ignored })?;
        }
        Ok(step)
    }

    pub(crate) fn tell_debugger(&mut self, event: Event) -> Result<()> {
        let Some(debugging) = &mut self.debugging else {
            return Ok(());
        };
        let Some(mut debugger) = debugging.debugger.take() else {
            // The debugger has called a routine, and cannot be asked whether to stop that.
            if debugging.evaluation_start.elapsed() > EVALUATION_TIMEOUT {
                return Err(fatal("It takes too long"));
            }
            return Ok(());
        };
        let outcome = debugger.observe(event, &mut Inspector { engine: self });
        if let Some(debugging) = &mut self.debugging {
            debugging.debugger = Some(debugger);
        }
        outcome
    }
}
