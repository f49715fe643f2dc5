//! Samples what kind of work the program's thread is doing, for `--stats`.

use hotline_host::system;
use hotline_memory::{Activity, Signal};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

const PERIOD: Duration = Duration::from_micros(200);

pub(super) struct TimeShares {
    /// The count for each activity. The sampling thread ends when these are dropped.
    samples: Arc<[AtomicU64; Activity::ALL.len()]>,
}

impl TimeShares {
    pub fn start(signal: Arc<Signal>) -> Self {
        let samples = Arc::new(Activity::ALL.map(|_| AtomicU64::new(0)));
        let counters = Arc::downgrade(&samples);
        // Without a thread there are no samples, which the report says.
        system::spawn("statistics", move || {
            loop {
                system::sleep(PERIOD);
                let Some(counters) = counters.upgrade() else {
                    return;
                };
                counters[signal.activity() as usize].fetch_add(1, Relaxed);
            }
        });
        Self { samples }
    }

    pub fn describe(&self) -> String {
        describe(Activity::ALL.map(|activity| self.samples[activity as usize].load(Relaxed)))
    }
}

fn describe(samples: [u64; Activity::ALL.len()]) -> String {
    let total: u64 = samples.iter().sum();
    if total == 0 {
        return "no samples were taken".to_owned();
    }
    let titles = [
        (Activity::MachineCode, "in machine code"),
        (Activity::Bytecode, "in bytecode"),
        (Activity::Interpreter, "in the interpreter"),
        (Activity::Runtime, "in built-ins and waits"),
        (Activity::Lowering, "lowering"),
    ];
    let share = |(activity, title)| {
        let percent = 100.0 * samples[activity as usize] as f64 / total as f64;
        format!("{percent:.0} % {title}")
    };
    titles.map(share).join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_share_is_of_all_the_samples() {
        let mut samples = [0; Activity::ALL.len()];
        assert_eq!(describe(samples), "no samples were taken");
        samples[Activity::MachineCode as usize] = 30;
        samples[Activity::Runtime as usize] = 10;
        let expected = "75 % in machine code, 0 % in bytecode, 0 % in the interpreter, \
                        25 % in built-ins and waits, 0 % lowering";
        assert_eq!(describe(samples), expected);
    }
}
