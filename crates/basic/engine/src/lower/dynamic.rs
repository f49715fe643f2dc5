//! EVAL, EXECUTE and CALL, as inline caches.
//!
//! The code tests the string against the texts that are hot at this place, and has each of those
//! compiled as if it had been written there. For any other text the interpreter finishes the
//! statement.

use super::merging::Branch;
use super::state::CurrentStatement;
use super::values::Lowered;
use super::{Lower, Lowering};
use crate::compiled::Unsupported;
use crate::parse_cache::Parsed;
use hotline_syntax::{
    Expression, FurtherArguments, RoutineCall, RoutineKind, Scalar, Statement, StatementKind,
};
use std::rc::Rc;

const NOT_COMPILED: Unsupported =
    Unsupported::Because("its text is not one of those that were compiled for it");

/// Whether EXECUTE of a statement always goes on to the next, with the same locals.
fn is_straight(statement: &Statement) -> bool {
    use StatementKind::{Builtin, Gosub, Inc, Let, Nothing, Print, Read, Restore, Sub};
    matches!(
        statement.kind,
        Nothing
            | Let(..)
            | Inc(..)
            | Sub(_)
            | Gosub(_)
            | Builtin(_)
            | Print(_)
            | Read(_)
            | Restore(_)
    )
}

impl Lowering<'_> {
    pub(super) fn eval(&mut self, text: &Expression) -> Lower<Lowered> {
        let hot = self.parsed.expressions.hot(text.span);
        self.value_for_each_text(text, &hot, |lowering, expression| {
            lowering.expression(expression)
        })
    }

    pub(super) fn call_by_name(
        &mut self,
        name: &Expression,
        call: &RoutineCall,
        kind: RoutineKind,
    ) -> Lower<Lowered> {
        let hot = self.parsed.routines.hot(name.span);
        self.value_for_each_text(name, &hot, |lowering, text| {
            let routine = lowering.program.routine(text.routine);
            let is_function = routine.kind == RoutineKind::Function;
            if is_function != (kind == RoutineKind::Function) || routine.returns_array {
                return Err(Unsupported::Fails);
            }
            let takes_further =
                text.further == FurtherArguments::Follow || call.arguments.is_empty();
            if !text.arguments.is_empty() || !takes_further {
                return Err(Unsupported::Because("its string holds the arguments"));
            }
            lowering.call_known(text.routine, call)
        })
    }

    pub(super) fn execute(&mut self, text: &Expression) -> Lower<()> {
        let hot = self.parsed.statements.hot(text.span);
        self.for_each_text(text, &hot, |lowering, statements| match &statements[..] {
            [statement] if is_straight(statement) => lowering.translate(statement),
            _ => Err(Unsupported::Because(
                "its text jumps, declares, or has several statements",
            )),
        })
    }

    fn value_for_each_text<T>(
        &mut self,
        text: &Expression,
        hot: &[Rc<Parsed<T>>],
        mut lower: impl FnMut(&mut Self, &T) -> Lower<Lowered>,
    ) -> Lower<Lowered> {
        let mut branches: Vec<Branch> = Vec::new();
        self.for_each_text(text, hot, |lowering, meaning| {
            let value = lower(lowering, meaning)?;
            let branch = lowering.branch_giving(value)?;
            if !branch.can_join(branches.first().unwrap_or(&branch)) {
                return Err(NOT_COMPILED);
            }
            branches.push(branch);
            Ok(())
        })?;
        self.merge(branches)
    }

    /// Evaluates the text, and lowers a branch for each hot one. It fails unless some branch is
    /// supported.
    fn for_each_text<T>(
        &mut self,
        text: &Expression,
        hot: &[Rc<Parsed<T>>],
        mut lower: impl FnMut(&mut Self, &T) -> Lower<()>,
    ) -> Lower<()> {
        let Lowered::Text(rope) = self.expression_as(text, Scalar::Text)? else {
            return Err(Unsupported::Fails);
        };
        let slice = self.flattened(rope)?;
        let fallback = self.fallback(NOT_COMPILED)?;
        let texts: Vec<&[u8]> = hot.iter().map(|parsed| &*parsed.text).collect();
        let blocks = self.switch_on_text(slice, &texts, fallback)?;
        let before = self.now;
        let mark = self.progress_mark();
        let mut after = before;
        let mut outcome = Err(NOT_COMPILED);
        for (block, parsed) in blocks.into_iter().zip(hot) {
            self.ir.switch_to(block);
            self.now = before;
            self.call.completed.truncate(mark);
            match self.attempt(|lowering| lower(lowering, &parsed.meaning)) {
                Ok(()) => {
                    let can_retry = after.can_retry && self.now.can_retry;
                    after = CurrentStatement {
                        can_retry,
                        free: after.free.max(self.now.free),
                        ..after
                    };
                    outcome = Ok(());
                }
                Err(why) => {
                    self.ir.jump(fallback);
                    outcome = outcome.map_err(|_| why);
                }
            }
        }
        self.now = after;
        outcome
    }
}
