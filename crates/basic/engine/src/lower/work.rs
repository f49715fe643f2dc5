//! Estimates how many statements run between two polls, so that hotness is measured in work done.
//!
//! The interpreter has counted the first runs of each statement. One that it came to half as often
//! as to the head of its loop counts as half a statement of each iteration.

use super::Lowering;
use hotline_syntax::StatementId;

/// The rest of a longer loop is not looked at.
const MAX_COUNTED: usize = 512;

impl Lowering<'_> {
    /// The work of one iteration of the loop from `head` to the current statement.
    pub(super) fn work_of_an_iteration(&self, head: StatementId) -> u32 {
        self.work_from(head, (head.0..=self.now.at.0).map(StatementId))
    }

    /// The work of one pass through the outermost call, without its loops' iterations. The call
    /// must have been lowered.
    pub(super) fn work_of_a_pass(&self) -> u32 {
        let own = self.call.blocks.len();
        let work = self.work_from(
            self.call.plan.start,
            self.call.blocks.keys().map(|version| version.at),
        );
        // Inlined statements are taken to run as often as the call's own.
        (work as usize * self.statements / own.max(1)) as u32
    }

    fn work_from(&self, first: StatementId, statements: impl Iterator<Item = StatementId>) -> u32 {
        let passes = u64::from(self.feedback.heat(first).max(1));
        let runs: u64 = statements
            .take(MAX_COUNTED)
            .map(|at| u64::from(self.feedback.heat(at)).min(passes))
            .sum();
        ((runs + passes / 2) / passes).max(1) as u32
    }
}
