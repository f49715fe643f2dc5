//! Decides which calls are inlined, and lowers a callee's statements as part of its caller.

use super::state::{Call, CurrentStatement, InlinedCall, PreparedCall};
use super::{Lowering, MAX_STATEMENTS};
use crate::analysis::Body;
use hotline_syntax::StatementId;
use std::mem::replace;

const MAX_INLINED_STATEMENTS: usize = 24;
/// A larger routine gains less than its copies cost, except in machine code that is still small.
const MAX_STATEMENTS_ALWAYS_INLINED: usize = 8;
/// Machine code counts as small until it has this many statements.
const MAX_STATEMENTS_IN_SMALL_CODE: usize = 60;
const MAX_INLINING_DEPTH: usize = 4;
/// How many copies of a routine may be inlined in one another.
const MAX_INLINED_RECURSIONS: usize = 2;
/// Its copies multiply, so only a routine that is little more than its calls is inlined in itself.
const MAX_STATEMENTS_IN_RECURSION: usize = 10;

impl Lowering<'_> {
    /// The body that starts here, if it should be inlined.
    pub(super) fn body_to_inline(&self, start: StatementId) -> Option<Body> {
        let calls = || {
            self.callers
                .iter()
                .map(|(call, _)| call)
                .chain([&self.call])
        };
        let is_wanted = self.feedback.has_run(start)
            && self.statements < MAX_STATEMENTS / 3
            && self.callers.len() < MAX_INLINING_DEPTH
            && calls().filter(|call| call.plan.start == start).count() <= MAX_INLINED_RECURSIONS;
        let is_generous = self.for_native && self.statements < MAX_STATEMENTS_IN_SMALL_CODE;
        let max_statements = if is_generous {
            MAX_INLINED_STATEMENTS
        } else {
            MAX_STATEMENTS_ALWAYS_INLINED
        };
        if !is_wanted {
            return None;
        }
        let body = Body::at(self.program, start, max_statements)?;
        let is_recursion = calls().any(|call| call.plan.start == start);
        let is_worth_copies = !body.has_loops && body.statements <= MAX_STATEMENTS_IN_RECURSION;
        (is_worth_copies || !is_recursion).then_some(body)
    }

    pub(super) fn inline(&mut self, call: PreparedCall, depth: i64, body: Body) {
        let PreparedCall {
            plan,
            base,
            references,
            is_function,
            resume,
        } = call;
        let retries_caller = self.now.can_retry
            && !body.has_loops
            && plan.skip == 0
            && !self.is_metered()
            && !self.is_profiled();
        self.publish_call(plan, depth);
        let done = self.ir.block();
        let inlined = Some(InlinedCall {
            done,
            is_function,
            resume,
            retries_caller,
        });
        let callee = Call {
            references,
            inlined,
            ..Call::new(plan, base, depth)
        };
        let start = CurrentStatement::new(self.runtime, plan.first_version());
        let caller = replace(&mut self.call, callee);
        let calling_statement = replace(&mut self.now, start);
        self.callers.push((caller, calling_statement));
        self.prepare_frame();
        self.count_call();
        if self.is_metered() {
            self.poll(plan.start, 1);
        }
        let first = self.include(plan.start);
        self.ir.jump(first);
        self.lower_waiting();
        let has_had_effects = self.call.has_had_effects || !retries_caller;
        if let Some((caller, calling_statement)) = self.callers.pop() {
            self.call = caller;
            self.now = calling_statement;
        }
        if has_had_effects {
            self.note_effect();
        }
        self.ir.switch_to(done);
        self.withdraw_call(plan, depth);
    }
}
