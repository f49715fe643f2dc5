//! Finds the most locals that the open calls have had at once.

use hotline_memory::Address;
use hotline_runtime::Runtime;
use hotline_runtime::storage::Scope;

#[derive(Default)]
pub(crate) struct LocalPeak {
    /// The frame of each open call, with the count of its locals and its callers' together.
    open: Vec<(Address, u32)>,
    pub most: u32,
}

impl LocalPeak {
    /// Takes in the locals with which a statement starts.
    pub fn note(&mut self, runtime: &Runtime, scope: Scope) {
        self.leave(scope);
        let of_callers = self.open.last().map_or(0, |&(_, count)| count);
        let count = of_callers + runtime.shapes().get(scope.shape).local_count;
        self.open.push((scope.frame, count));
        self.most = self.most.max(count);
    }

    /// Forgets a call, and any that it has made.
    #[inline]
    pub fn leave(&mut self, scope: Scope) {
        while self
            .open
            .pop_if(|(frame, _)| *frame >= scope.frame)
            .is_some()
        {}
    }
}
