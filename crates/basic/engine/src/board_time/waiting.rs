//! Tells the passes of a loop that only wait from those that work.
//!
//! A pass that changes nothing and goes round again can only be waiting for the clock, a key, a pin
//! or an interrupt. It may keep what it has polled in a variable, as `k$ = INKEY$` does. The test
//! is made pass by pass, so a game's loop waits in the passes in which no frame is due, and works
//! in the others.

use super::ledger::Execution;
use hotline_board::costs::{Figure, Work};
use hotline_runtime::{Builtin, Effect, Runtime, WhenIdle};
use hotline_syntax::{Form, Node, Statement, StatementId, StatementKind};

/// No pass that only waits is longer than this.
const MAX_STATEMENTS: usize = 256;

/// What a statement does, as far as waiting goes. Of two things, the later one counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Conduct {
    /// It only tests or jumps.
    Passive,
    /// It sets a variable without regard to the value that it had.
    Assigns,
    /// It reads the clock or a device, or waits.
    Polls,
    PollsKeys,
    Works,
}

impl Conduct {
    pub fn of(runtime: &Runtime, statement: &Statement) -> Self {
        use StatementKind as Kind;
        let mut conduct = match &statement.kind {
            Kind::Let(target, value) => {
                let mut accumulates = target.indices.is_some();
                value.visit(&mut |node| {
                    accumulates |= matches!(node, Node::Variable(read) if read.name == target.name)
                });
                if accumulates {
                    Self::Works
                } else {
                    Self::Assigns
                }
            }
            Kind::Inc(..)
            | Kind::Redim { .. }
            | Kind::Read(_)
            | Kind::Print(_)
            | Kind::Input(_)
            | Kind::Execute(_) => Self::Works,
            _ => Self::Passive,
        };
        statement.visit(&mut |node| {
            if let Node::Builtin(call) = node {
                conduct = conduct.max(Self::of_builtin(runtime.library().get(call.builtin)));
            }
        });
        conduct
    }

    fn of_builtin(builtin: &Builtin) -> Self {
        match (builtin.when_idle, builtin.effect) {
            (WhenIdle::PollsForKey | WhenIdle::PollsHeldKeys, _) => Self::PollsKeys,
            (_, Effect::Pure) => Self::Passive,
            // Only the program changes the screen, so reading that is not polling.
            _ if builtin.cost.work == Work::Draws(Figure::ReadPixel) => Self::Passive,
            (_, Effect::Waits) if !builtin.draws => Self::Polls,
            _ if builtin.consumes || builtin.form() == Form::Command => Self::Works,
            _ => Self::Polls,
        }
    }
}

/// The statements that have run since the last one that worked.
#[derive(Default)]
pub(super) struct QuietSpell {
    executions: Vec<Execution>,
    /// The position of the first of them.
    start: u64,
}

impl QuietSpell {
    /// Returns the position that the next execution to end will have.
    pub fn position(&self) -> u64 {
        self.start + self.executions.len() as u64
    }

    pub fn end(&mut self) {
        self.start = self.position() + 1;
        self.executions.clear();
    }

    pub fn add(&mut self, execution: Execution) {
        let is_full = self.executions.len() == MAX_STATEMENTS;
        if execution.conduct == Conduct::Works || is_full {
            self.end();
        } else {
            self.executions.push(execution);
        }
    }

    /// Takes out the pass of a loop that is going back to `head`, if that pass has only waited.
    pub fn take_waiting_pass(&mut self, head: StatementId, tail: &Execution) -> Vec<Execution> {
        let is_head = |each: &&Execution| each.at == head && each.scope.frame == tail.scope.frame;
        let first = self.executions.iter().rfind(is_head);
        let first = first.and_then(|first| first.position.checked_sub(self.start));
        let Some(pass) = first.and_then(|first| self.executions.get(first as usize..)) else {
            return Vec::new();
        };
        // A pass that assigns and polls nothing is a calculation, such as Euclid's.
        if pass.iter().map(|each| each.conduct).max() == Some(Conduct::Assigns) {
            return Vec::new();
        }
        let kept = self.executions.len() - pass.len();
        self.executions.split_off(kept)
    }
}
