//! Lowers ON ERROR, and the ways in which a statement fails.
//!
//! The count of ON ERROR SKIP is known while lowering, so each statement that it covers is compiled
//! for its count, and code that it does not cover pays nothing. The code also keeps the count in
//! memory up to date, for the interpreter to go on from at any exit.

use super::values::{Given, Lowered};
use super::{Lower, Lowering};
use crate::compiled::{SideExit, Site, Unsupported, Work, status};
use hotline_board::Change;
use hotline_ir::{BlockId, Condition, Location, Operand, Width, Writes};
use hotline_runtime::storage::layout;
use hotline_runtime::{Builtin, ErrorPolicy, Failure, OnError};

/// A longer ON ERROR SKIP is counted down by the interpreter, since each count needs a copy of a
/// loop.
pub(crate) const MAX_COMPILED_SKIP: u32 = 17;

impl Lowering<'_> {
    pub(super) fn on_error(
        &mut self,
        builtin: &'static Builtin,
        action: OnError,
        given: &[Given],
    ) -> Lower<()> {
        match action {
            OnError::Abort => {
                self.call_runtime(Work::Builtin(builtin), builtin.effect, Vec::new(), None)?;
                self.now.skip = 0;
                return Ok(());
            }
            OnError::Ignore => {
                self.store_word(layout::IGNORES_ERRORS, 1);
                self.set_skip(0);
            }
            OnError::Skip => {
                let statements = match given {
                    [Given::Value(Lowered::Int(Operand::Int(count)))] => *count,
                    [Given::Value(_)] => return Err(Unsupported::Because("its count is computed")),
                    _ => 1,
                };
                if !(1..MAX_COMPILED_SKIP.into()).contains(&statements) {
                    return Err(Unsupported::Because(
                        "its count is large, or is not above 0",
                    ));
                }
                self.store_word(layout::IGNORES_ERRORS, 0);
                self.set_skip(statements as u32 + 1);
            }
            OnError::Clear => {}
        }
        self.store_word(layout::ERROR_NUMBER, 0);
        let message_length = Location::at(i64::from(layout::ERROR_MESSAGE.start), 0);
        self.ir.store(message_length, Width::Byte, 0);
        self.note_effect();
        Ok(())
    }

    pub(super) fn set_skip(&mut self, skip: u32) {
        self.now.skip = skip;
        self.store_word(layout::ERROR_SKIP, i64::from(skip));
    }

    /// Whether a FUNCTION that is called now leaves the count of ON ERROR SKIP as it is.
    pub(super) fn suspends_skip(&self) -> bool {
        self.now.skip > 0 && self.runtime.firmware().has(Change::SkipOutlastsFunction)
    }

    /// Does what the runtime's `suspend_error_skip` does, and returns the count.
    pub(super) fn suspend_skip(&mut self) -> u32 {
        let skip = self.now.skip;
        self.store_word(layout::IGNORES_ERRORS, layout::SKIP_SUSPENDED);
        self.set_skip(0);
        self.note_effect();
        skip
    }

    /// Goes on counting from `skip` after a call, or else goes to `overridden` if the FUNCTION has
    /// had an ON ERROR of its own.
    pub(super) fn resume_skip(&mut self, skip: u32, overridden: BlockId) {
        let ignores = self.load_word(layout::IGNORES_ERRORS);
        self.ir.guard(
            Condition::Equal,
            ignores,
            layout::SKIP_SUSPENDED,
            overridden,
        );
        self.store_word(layout::IGNORES_ERRORS, 0);
        self.set_skip(skip);
    }

    /// Does the same for code that is about to leave. The interpreter will take one off the count,
    /// as it does after any FUNCTION.
    pub(super) fn resume_skip_to_leave(&mut self, skip: u32) {
        let done = self.ir.cold_block();
        self.resume_skip(skip + 1, done);
        self.ir.jump(done);
        self.ir.switch_to(done);
    }

    /// Goes on only where the runtime `takes` something that a later firmware added. The statement
    /// must have done nothing yet.
    pub(super) fn require_addition(&mut self, addition: Change) -> Lower<()> {
        let firmware = self.runtime.firmware();
        if firmware.has(addition) {
            return Ok(());
        }
        if !firmware.allows(addition) || self.now.skip > 0 {
            return Err(Unsupported::Fails);
        }
        let refused = if self.now.can_retry {
            self.retry()
        } else {
            self.fallback(Unsupported::Fails)?
        };
        let ignores = self.load_word(layout::IGNORES_ERRORS);
        self.ir.guard(Condition::Equal, ignores, 0, refused);
        Ok(())
    }

    /// A block that sets the count in memory, if it changes, and goes on to `next`.
    pub(super) fn counting_down_skip(&mut self, skip: u32, next: BlockId) -> BlockId {
        if skip == self.now.skip {
            return next;
        }
        let here = self.ir.current();
        let edge = self.ir.continuation();
        self.ir.switch_to(edge);
        self.store_word(layout::ERROR_SKIP, i64::from(skip));
        self.ir.jump(next);
        self.ir.switch_to(here);
        edge
    }

    /// Whether the statement is expected to fail and go on, so that its errors should not leave the
    /// code.
    pub(super) fn catches_errors(&self) -> bool {
        self.now.skip > 0
            || (self.feedback.forbids_speculation(self.now.at)
                && self.runtime.error_policy() == ErrorPolicy::Ignore)
    }

    /// A block that raises an error.
    pub(super) fn raise(&mut self, failure: Failure) -> BlockId {
        if self.catches_errors() {
            return self.catch(Site::Catch(Some(failure), self.now.error_span));
        }
        self.exit(SideExit::Raise(self.now.at, failure, self.now.error_span))
    }

    /// The block for a statement that a host call or a FUNCTION has stopped.
    pub(super) fn stopped(&mut self) -> BlockId {
        if self.catches_errors() {
            let statement = self.program.statement(self.now.at);
            return self.catch(Site::Catch(None, statement.span));
        }
        self.exit(SideExit::AfterCall(self.now.at))
    }

    fn catch(&mut self, site: Site) -> BlockId {
        let site = self.tables.add_site(site);
        self.call.has_had_effects = true;
        self.cold(|lowering| {
            let status = lowering.ir.host_call(site, 0, 0, Writes::default());
            let onward = lowering.way_to(lowering.program.after_failure(lowering.now.at));
            let uncaught = lowering.exit(SideExit::AfterCall(lowering.now.at));
            lowering
                .ir
                .branch(Condition::Equal, status, status::DONE, onward, uncaught);
        })
    }
}
