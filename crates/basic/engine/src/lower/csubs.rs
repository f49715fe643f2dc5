//! Calls of CSUBs, which the runtime carries out.

use super::values::{Given, Lowered};
use super::{Lower, Lowering};
use crate::compiled::Work;
use hotline_runtime::{Arg, Effect};
use hotline_syntax::{Passed, RoutineCall, RoutineId};

impl Lowering<'_> {
    pub(super) fn call_csub(&mut self, id: RoutineId, call: &RoutineCall) -> Lower<Lowered> {
        let types = &self.program.routine(id).argument_types;
        self.with_error_span(call.span, |lowering| {
            let mut given = Vec::new();
            for (at, argument) in call.arguments.iter().enumerate() {
                given.push(match (argument, types.get(at)) {
                    (Passed::Omitted, _) => Given::Fixed(Arg::Omitted),
                    (Passed::Value(value), Some(&ty)) => {
                        Given::Value(lowering.expression_as(value, ty)?)
                    }
                    (Passed::Value(value), None) => {
                        let value = lowering.expression(value)?;
                        Given::Value(lowering.settled(value))
                    }
                    (Passed::Variable(variable), _) => Given::Bound(lowering.find(variable)?),
                });
            }
            lowering.call_runtime(Work::CSub(id), Effect::AnyVariable, given, None)
        })
    }
}
