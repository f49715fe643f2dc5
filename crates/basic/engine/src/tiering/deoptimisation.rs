//! Takes a call back from compiled code, and has a unit lowered again if it leaves too often.

use super::Tiers;
use super::units::Stage;
use crate::Engine;
use crate::compiled::Feedback;
use crate::compiled::{Exit, SideExit, Unsupported};
use crate::step::Step;
use hotline_ir::FunctionId;
use hotline_runtime::storage::ShapeId;
use hotline_runtime::{Runtime, placed};
use hotline_syntax::StatementId;

const MISSES_BEFORE_LOWERING_AGAIN: u32 = 8;

impl Tiers {
    /// Notes that a unit has needed something which it would have if it were lowered now.
    pub(super) fn note_miss(&mut self, runtime: &mut Runtime, id: FunctionId) {
        let usual = if self.settings.eager {
            1
        } else {
            MISSES_BEFORE_LOWERING_AGAIN
        };
        let unit = &mut self.units[id];
        unit.misses = unit.misses.saturating_add(1);
        if unit.misses >= usual << unit.lowerings.saturating_sub(1).min(24) {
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
            // This unit may be older than that verdict.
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
    /// How a call goes on after its code has left, and with what shape.
    pub(super) fn step_after(&mut self, exit: Exit) -> (Step, ShapeId) {
        if let Some(profiler) = &mut self.tiers.profiler {
            profiler.record_exit(&exit);
        }
        let stop = self.tiers.stopped_by.take();
        let step = match exit.leaving {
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
                self.tiers.note_interpreted(
                    at,
                    Unsupported::Because("a FUNCTION that it called left compiled code"),
                );
                Step::Deoptimise(at)
            }
            SideExit::Poll(at) => Step::Poll(at),
            SideExit::Raise(at, failure, span) => Step::Stopped(at, placed(failure.into(), span)),
            SideExit::AfterCall(at) => {
                stop.map_or(Step::Run(at.next()), |stop| Step::Stopped(at, stop))
            }
            SideExit::Diverted => {
                return self
                    .tiers
                    .diversion
                    .take()
                    .unwrap_or((Step::Return, exit.shape));
            }
            SideExit::Return => Step::Return,
        };
        (step, exit.shape)
    }
}
