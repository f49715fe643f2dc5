//! The ways from the driver into compiled code.

use crate::Engine;
use crate::compiled::{Extent, Plan, Site, Unsupported, status};
use crate::lower::MAX_COMPILED_SKIP;
use crate::stack::with_stack;
use crate::step::Step;
use hotline_ir::FunctionId;
use hotline_runtime::Result;
use hotline_runtime::storage::Scope;
use hotline_syntax::StatementId;

impl Engine {
    #[inline]
    fn may_use_code(&mut self) -> bool {
        self.tiers.discard_if_outdated(&self.runtime);
        self.tiers.is_on()
            && !self.runtime.trace().is_watching()
            && !self.is_costed()
            && !self.counts_each
    }

    /// Runs the compiled code that starts at a statement, if the statement is hot enough to have
    /// any.
    #[inline]
    pub(crate) fn run_compiled(&mut self, scope: &mut Scope, at: StatementId) -> Option<Step> {
        if !self.tiers.is_on() || !self.tiers.count_visit(at) {
            return None;
        }
        if !self.may_use_code() {
            let why = if self.is_costed() {
                "the board clock times it"
            } else if self.counts_each {
                "the board's compiled statements or its locals are counted"
            } else {
                "TRACE watches it"
            };
            self.tiers.note_interpreted(at, Unsupported::Because(why));
            return None;
        }
        // Code can count an ON ERROR SKIP down only from its start, or from the start of a call.
        if self.runtime.error_skip() > 0 {
            let why = Unsupported::Because("the interpreter is counting an ON ERROR SKIP down");
            self.tiers.note_interpreted(at, why);
            return None;
        }
        let unit = self.tiers.code_from(&mut self.runtime, at, scope.shape)?;
        if let Some(profiler) = &mut self.tiers.profiler {
            profiler.record_entry(at);
        }
        let site = self.tiers.code.clone().run(unit, scope.frame, self);
        let &Site::Exit(exit) = self.tiers.tables.site(site as u32) else {
            return None;
        };
        let (step, shape) = self.step_after(exit);
        scope.shape = shape;
        Some(step)
    }

    /// Runs a call whose frame has its depth and its parameters.
    pub(crate) fn run_call(&mut self, scope: Scope, start: StatementId) -> Result<()> {
        let skip = self.runtime.error_skip();
        if !self.may_use_code() || skip > MAX_COMPILED_SKIP {
            return self.interpret_call(scope, start);
        }
        let plan = Plan {
            start,
            shape: scope.shape,
            extent: Extent::Call,
            skip,
        };
        let unit = self.tiers.units.id_for(plan, &self.tiers.code);
        self.run_unit_of_call(unit, scope, start)
    }

    pub(super) fn run_unit_of_call(
        &mut self,
        unit: FunctionId,
        scope: Scope,
        start: StatementId,
    ) -> Result<()> {
        if !(self.may_use_code() && self.tiers.has_code_for_call(&mut self.runtime, unit)) {
            return self.interpret_call(scope, start);
        }
        if let Some(profiler) = &self.tiers.profiler {
            profiler.publish_call(&self.runtime, scope, start);
        }
        let outcome = with_stack(|| self.tiers.code.clone().run(unit, scope.frame, self));
        if let Some(profiler) = &mut self.tiers.profiler {
            profiler.end_call(&self.runtime, scope);
        }
        match outcome? {
            status::STOPPED => self.tiers.stopped_by.take().map_or(Ok(()), Err),
            _ => Ok(()),
        }
    }
}
