//! What a poll tests: the signal, and a count of work that lets the owner sample hot code.

use hotline_ir::Terminator;
use hotline_memory::Signal;
use std::cell::Cell;
use std::hint::cold_path;
use std::sync::Arc;

/// The state that the polls of all the functions in one table share.
pub struct Polling {
    signal: Arc<Signal>,
    /// The work that remains to be done before the next sample.
    work_left: Cell<i32>,
    /// The state of a linear congruential generator, which varies the work between samples.
    jitter: Cell<u32>,
}

impl Polling {
    pub fn new(signal: Arc<Signal>) -> Self {
        Self {
            signal,
            work_left: Cell::new(Terminator::WORK_PER_SAMPLE as i32),
            jitter: Cell::new(1),
        }
    }

    /// The signal, which does not move while `self` lives.
    #[inline(always)]
    pub fn signal(&self) -> &Signal {
        &self.signal
    }

    /// Counts a poll's work, and says whether the poll should go to its `interrupted` block even
    /// though the signal may not be raised.
    #[inline(always)]
    pub(crate) fn is_sample_due(&self, work: i32) -> bool {
        self.work_left.set(self.work_left.get() - work);
        if self.work_left.get() > 0 {
            return false;
        }
        cold_path();
        // A fixed period could keep picking the same one of a loop's polls.
        let jitter = self.jitter.get().wrapping_mul(1_664_525);
        let jitter = jitter.wrapping_add(1_013_904_223);
        self.jitter.set(jitter);
        let period = Terminator::WORK_PER_SAMPLE - 128 + (jitter >> 24);
        self.work_left.set(period as i32);
        true
    }
}
