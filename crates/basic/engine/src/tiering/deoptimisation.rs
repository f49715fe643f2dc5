//! Takes a call back from compiled code, and has a unit lowered again if it leaves too often.
//!
//! Compiled code *speculates*: it handles the common case, and leaves the rest to the interpreter.
//! Variables and loops lie in the same memory in every tier, so between statements there is nothing
//! to translate. Inside a statement there are two ways to deoptimise, and a third way discards all
//! the code. Take this statement:
//!
//! ```text
//! a(i) = b + F(1) + c
//! ```
//!
//! **Retry from the start.** The code checks `i` against the bounds of `a` before anything has had
//! an effect. If the check fails, it leaves by [`SideExit::Retry`], and the interpreter runs the
//! whole statement and raises the right error. After 16 retries, speculation is forbidden in that
//! statement, and the unit is lowered again with code that handles every value itself.
//!
//! **Resume from a record.** Once `F` has been called, the statement cannot start again, so the
//! code raises any error itself. But suppose that `F` erases `c`: the rest of the code is then out
//! of date. It records the parts that are complete, which are the place of `a(i)`, the value of `b`
//! and the result of `F(1)`, and leaves by [`SideExit::Resume`]. The interpreter walks the
//! statement from its start, takes each part from the [`Progress`](crate::interpret::Progress) in
//! place of evaluating it, and looks `c` up afresh.
//!
//! **Invalidation.** The code has the address of `c` built in, so erasing `c` advances the
//! runtime's *generation*. Each call that returns to code of an older generation gives
//! [`status::INVALIDATED`](crate::compiled::status::INVALIDATED), which is how the code above
//! learns that it must leave. The next time that the engine would enter compiled code, it finds the
//! new generation and discards the code of every unit.
//!
//! A *miss* is a milder exit: the code has come to a statement, a name or an EVAL text that it
//! would have if it were lowered now. After 8 misses the unit is lowered again, and that number
//! doubles with each lowering.

use super::Tiers;
use super::units::Stage;
use crate::Engine;
use crate::compiled::{Exit, Feedback, SideExit, Unsupported};
use crate::step::Step;
use hotline_ir::FunctionId;
use hotline_runtime::storage::ShapeId;
use hotline_runtime::{Runtime, placed};
use hotline_syntax::StatementId;

const MISSES_BEFORE_LOWERING_AGAIN: u32 = 8;

impl Tiers {
    /// Notes that a unit has needed something which it would have if it were lowered now.
    pub(super) fn note_miss(&mut self, runtime: &mut Runtime, id: FunctionId) {
        let base = if self.settings.eager {
            1
        } else {
            MISSES_BEFORE_LOWERING_AGAIN
        };
        let unit = &mut self.units[id];
        unit.misses = unit.misses.saturating_add(1);
        let doublings = unit.lowerings.saturating_sub(1).min(24);
        if unit.misses >= base << doublings {
            self.lower_again(runtime, id);
        }
    }

    fn note_retry(&mut self, runtime: &mut Runtime, id: FunctionId, at: StatementId) {
        self.note_interpreted(
            at,
            Unsupported::Because("it met an error or an unusual value"),
        );
        let was_forbidden = self.profiles.forbids_speculation(at);
        self.profiles[at].retries = self.profiles[at].retries.saturating_add(1);
        if was_forbidden {
            // This unit may have been lowered before speculation was forbidden.
            self.note_miss(runtime, id);
        } else if self.profiles.forbids_speculation(at) {
            self.lower_again(runtime, id);
        }
    }

    fn lower_again(&mut self, runtime: &mut Runtime, id: FunctionId) {
        self.install_finished(runtime);
        match self.units[id].stage {
            _ if self.generation != runtime.generation() => {}
            Stage::Bytecode => self.translate(runtime, id, false),
            Stage::Native => self.translate(runtime, id, true),
            Stage::Interpreted | Stage::Compiling => {}
        }
    }
}

impl Engine {
    /// Turns a side exit into the driver's next step, and gives the shape that the frame has there.
    pub(super) fn step_after(&mut self, exit: Exit) -> (Step, ShapeId) {
        if let Some(profiler) = &mut self.tiers.profiler {
            profiler.record_exit(&exit);
        }
        let stop = self.tiers.stopped_by.take();
        let step = match exit.side_exit {
            SideExit::Run(at) => Step::Run(at),
            SideExit::Miss(at) => {
                self.tiers.note_miss(&mut self.runtime, exit.unit);
                Step::Run(at)
            }
            SideExit::Interpret(at) => Step::Interpret(at),
            SideExit::Retry(at) => {
                self.tiers.note_retry(&mut self.runtime, exit.unit, at);
                Step::Deoptimise(at)
            }
            SideExit::Resume(at) => {
                let why = Unsupported::Because("a FUNCTION that it called left compiled code");
                self.tiers.note_interpreted(at, why);
                Step::Deoptimise(at)
            }
            SideExit::Poll(at) => Step::Poll(at),
            SideExit::Raise(at, failure, span) => Step::Stopped(at, placed(failure.into(), span)),
            SideExit::AfterCall(at) => {
                stop.map_or(Step::Run(at.next()), |stop| Step::Stopped(at, stop))
            }
            SideExit::Diverted => {
                let diversion = self.tiers.diversion.take();
                return diversion.unwrap_or((Step::Return, exit.shape));
            }
            SideExit::Return => Step::Return,
        };
        (step, exit.shape)
    }
}
