//! Deoptimisation in the middle of a statement. [`crate::interpret::Progress`] is the interpreter's
//! side.
//!
//! While a statement with effects is lowered, each part that is complete is noted in place of the
//! parts inside it. A cold path can then hand that list to the interpreter at any point.

use super::values::Given;
use super::{Lower, Lowering};
use crate::compiled::{SideExit, Unsupported, Work};
use crate::interpret::Part;
use hotline_ir::BlockId;
use hotline_runtime::Effect;

impl Lowering<'_> {
    /// Where the notes of a part that is about to be lowered will start.
    pub(super) fn progress_mark(&self) -> usize {
        self.call.completed.len()
    }

    /// Notes what a part has come to, in place of all that was noted since the mark.
    pub(super) fn complete(&mut self, mark: usize, part: Part, outcome: impl FnOnce() -> Given) {
        if self.now.has_effects {
            self.call.completed.truncate(mark);
            self.call.completed.push((part, outcome()));
        }
    }

    fn record_progress(&mut self) -> Lower<()> {
        if !self.call.completed.is_empty() {
            let (parts, outcomes): (Vec<_>, Vec<_>) = self.call.completed.iter().cloned().unzip();
            self.emit_runtime_call(Work::Record(parts.into()), Effect::Pure, outcomes, None)?;
        }
        Ok(())
    }

    /// Builds a cold block that leaves the statement, and then puts the state of the lowering back.
    pub(super) fn side_path(
        &mut self,
        build: impl FnOnce(&mut Self) -> Lower<()>,
    ) -> Lower<BlockId> {
        let now = self.now;
        let completed = self.call.completed.clone();
        let mut outcome = Ok(());
        let block = self.cold(|lowering| outcome = build(lowering));
        self.now = now;
        self.call.completed = completed;
        outcome.map(|()| block)
    }

    /// Ends the current block by leaving the compiled code, for the interpreter to finish the
    /// statement.
    pub(super) fn leave_to_resume(&mut self) -> Lower<()> {
        self.record_progress()?;
        self.leave(SideExit::Resume(self.now.at));
        Ok(())
    }

    /// A block that has the interpreter finish the statement, and then goes on in the compiled
    /// code.
    pub(super) fn fallback(&mut self, why: Unsupported) -> Lower<BlockId> {
        self.side_path(|lowering| {
            lowering.record_progress()?;
            lowering.interpret(why);
            Ok(())
        })
    }
}
