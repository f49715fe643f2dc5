//! Keeps the cost of the native compiler to a small share of the run so far.

use hotline_host::system::{self, Instant};
use std::sync::LazyLock;
use std::time::Duration;

/// The run so far must be this many times as long as the time that compiling has taken from it.
const RUN_PER_COMPILING: u32 = 16;

/// How long a step of compiling takes, in nanoseconds.
struct Cost {
    fixed: u64,
    per_bytecode_byte: u64,
}

const LOWERING: Cost = Cost {
    fixed: 100_000,
    per_bytecode_byte: 30,
};
const COMPILING: Cost = Cost {
    fixed: 1_000_000,
    per_bytecode_byte: 1_300,
};

pub(super) struct Budget {
    started: Instant,
    spent: Duration,
}

impl Budget {
    pub fn new() -> Self {
        Self {
            started: Instant::now(),
            spent: Duration::ZERO,
        }
    }

    /// Charges the cost of compiling `size` bytes of bytecode, if the run has been long enough to
    /// pay for it.
    pub fn afford(&mut self, size: usize) -> bool {
        static HAS_ONE_CORE: LazyLock<bool> = LazyLock::new(|| system::cores() == Some(1));
        self.afford_after(self.started.elapsed(), cost(size, *HAS_ONE_CORE))
    }

    fn afford_after(&mut self, elapsed: Duration, cost: Duration) -> bool {
        let is_affordable = self.spent + cost <= elapsed / RUN_PER_COMPILING;
        if is_affordable {
            self.spent += cost;
        }
        is_affordable
    }
}

/// With a second core, the program waits only for the lowering.
fn cost(size: usize, has_one_core: bool) -> Duration {
    let of = |step: Cost| Duration::from_nanos(step.fixed + step.per_bytecode_byte * size as u64);
    if has_one_core {
        of(LOWERING) + of(COMPILING)
    } else {
        of(LOWERING)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_run_affords_only_what_is_small_and_only_with_a_second_core() {
        let mut budget = Budget::new();
        let so_far = Duration::from_millis(4);
        assert!(!budget.afford_after(so_far, cost(500, true)));
        assert!(!budget.afford_after(so_far, cost(50_000, false)));
        let afforded = (0..10).filter(|_| budget.afford_after(so_far, cost(500, false)));
        assert_eq!(afforded.count(), 2);
        assert!(budget.afford_after(100 * so_far, cost(10_000, true)));
    }
}
