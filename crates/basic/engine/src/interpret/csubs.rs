//! Calls of CSUBs.

use super::{Found, Missing};
use crate::Engine;
use crate::board_time::CSubCharges;
use hotline_memory::Activity;
use hotline_runtime::storage::Scope;
use hotline_runtime::{Arg, CSubMeter, Result, Value};
use hotline_syntax::{Passed, RoutineId};
use smallvec::SmallVec;

impl Engine {
    pub(super) fn call_csub(
        &mut self,
        scope: Scope,
        id: RoutineId,
        passed: &[Passed],
    ) -> Result<Value> {
        let program = self.runtime.program().clone();
        let types = &program.routine(id).argument_types;
        let mut arguments = SmallVec::<[Arg; 10]>::new();
        for (at, argument) in passed.iter().enumerate() {
            arguments.push(match (argument, types.get(at)) {
                (Passed::Omitted, _) => Arg::Omitted,
                (Passed::Value(value), Some(&ty)) => {
                    Arg::Value(self.evaluate_as(scope, value, ty)?)
                }
                (Passed::Value(value), None) => Arg::Value(self.evaluate(scope, value)?),
                (Passed::Variable(variable), _) => {
                    match self.find(scope, variable, Missing::Create)? {
                        Found::Place(place) => Arg::Place(place),
                        Found::Array(array) => Arg::Array(array),
                    }
                }
            });
        }
        self.doing(Activity::Runtime, |engine| engine.run_csub(id, &arguments))
    }

    /// Runs a CSUB whose arguments have been evaluated, for any tier.
    #[inline(never)]
    pub(crate) fn run_csub(&mut self, id: RoutineId, arguments: &[Arg]) -> Result<Value> {
        let heading = self.runtime.program().routine(id).body;
        let is_costed = self.is_costed();
        let meter = self.meter.as_deref_mut().filter(|_| is_costed);
        let mut charges = meter.map(|meter| CSubCharges { meter, heading });
        let charges = charges.as_mut().map(|it| it as &mut dyn CSubMeter);
        let profiler = self.tiers.profiler.as_deref_mut();
        let outer = profiler.map(|profiler| profiler.begin_csub(id, heading));
        let outcome = self.runtime.call_csub(id, arguments, charges);
        if let (Some(profiler), Some(outer)) = (&self.tiers.profiler, outer) {
            profiler.end_csub(outer);
        }
        outcome.map(|()| Value::Int(0))
    }
}
