//! A thread that looks, about once a millisecond, at where a program says it is.

use hotline_memory::Signal;
use std::collections::HashMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// How a profiled program uses [`Signal::published`].
///
/// A *place* is any number but 0 that the language can turn back into a line, such as a statement's
/// index plus one. The stores are relaxed, and nothing waits for the sampler.
///
/// | When | Stores |
/// | --- | --- |
/// | A line or block starts | its place in [`PLACE`](slots::PLACE): a constant in a constant slot |
/// | A call, with `depth` calls open | the caller's place in [`call(depth)`](slots::call), then `depth + 1` in [`DEPTH`](slots::DEPTH) |
/// | Back from that call | `depth` in `DEPTH`, and the caller's place in `PLACE` |
/// | Time that should count for no line | 0 in `PLACE` |
pub mod slots {
    use hotline_memory::Signal;

    pub const PLACE: usize = 0;
    pub const DEPTH: usize = 1;
    pub const FIRST_CALL: usize = 2;
    /// Takes the calls that are too deep to have a slot of their own, and is never read.
    pub const OVERFLOW: usize = Signal::PUBLISHED_SLOTS - 1;

    /// The slot for the place of a call that is made while `depth` calls are open.
    #[inline]
    pub fn call(depth: usize) -> usize {
        depth.saturating_add(FIRST_CALL).min(OVERFLOW)
    }
}

const INTERVAL: Duration = Duration::from_millis(1);

/// Bounds the memory of a long, deeply recursive run. Past it, a new stack keeps only its running line.
const MAX_KEPT_PLACES: usize = 1 << 22;

/// One distinct stack of published places.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sample {
    /// The open calls, outermost first, and last the running place.
    pub places: Vec<u32>,
    pub time: Duration,
}

/// Samples until it is finished or dropped.
pub struct Sampler {
    stop: mpsc::Sender<()>,
    thread: Option<JoinHandle<Vec<Sample>>>,
}

impl Sampler {
    /// Where no thread can be started there are no samples, and the counts still stand.
    pub fn start(signal: Arc<Signal>) -> Self {
        Self::reading(signal, named_slots)
    }

    /// For a language that does without [`slots`]: each open call keeps its own place in the slot of its
    /// depth, or in the last slot, and clears that when it returns.
    pub fn start_by_depth(signal: Arc<Signal>) -> Self {
        Self::reading(signal, |signal| {
            signal
                .published
                .iter()
                .map(|slot| slot.load(Relaxed))
                .filter(|&place| place != 0)
                .collect()
        })
    }

    fn reading(signal: Arc<Signal>, stack: fn(&Signal) -> Vec<u32>) -> Self {
        let (stop, stopped) = mpsc::channel();
        let sample = move || {
            let mut tally = Tally::default();
            let mut last = Instant::now();
            while stopped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                // A late sample stands for all the time since the last, so a busy machine loses none.
                let now = Instant::now();
                tally.record(stack(&signal), now - last);
                last = now;
            }
            tally.into_samples()
        };
        Self {
            stop,
            thread: thread::Builder::new()
                .name("sampler".into())
                .spawn(sample)
                .ok(),
        }
    }

    pub fn finish(self) -> Vec<Sample> {
        drop(self.stop);
        self.thread
            .and_then(|thread| thread.join().ok())
            .unwrap_or_default()
    }
}

fn named_slots(signal: &Signal) -> Vec<u32> {
    let read = |slot: usize| signal.published[slot].load(Relaxed);
    match read(slots::PLACE) {
        0 => Vec::new(),
        running => (slots::FIRST_CALL..slots::call(read(slots::DEPTH) as usize))
            .map(read)
            .chain([running])
            .collect(),
    }
}

#[derive(Default)]
struct Tally {
    times: HashMap<Vec<u32>, Duration>,
    kept_places: usize,
}

impl Tally {
    fn record(&mut self, mut places: Vec<u32>, time: Duration) {
        let Some(&running) = places.last() else {
            return;
        };
        if !self.times.contains_key(&places) {
            if self.kept_places >= MAX_KEPT_PLACES {
                places = vec![running];
            }
            self.kept_places += places.len();
        }
        *self.times.entry(places).or_default() += time;
    }

    fn into_samples(self) -> Vec<Sample> {
        let mut samples: Vec<_> = self
            .times
            .into_iter()
            .map(|(places, time)| Sample { places, time })
            .collect();
        samples.sort_unstable_by(|a, b| a.places.cmp(&b.places));
        samples
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn publish(signal: &Signal, calls: impl Iterator<Item = u32>, running: u32) {
        for (depth, place) in calls.enumerate() {
            signal.published[slots::call(depth)].store(place, Relaxed);
            signal.published[slots::DEPTH].store(depth as u32 + 1, Relaxed);
        }
        signal.published[slots::PLACE].store(running, Relaxed);
    }

    #[test]
    fn adds_up_equal_stacks_and_skips_idle_time() {
        let signal = Signal::default();
        let mut tally = Tally::default();
        tally.record(named_slots(&signal), INTERVAL);
        publish(&signal, [7, 8].into_iter(), 9);
        tally.record(named_slots(&signal), INTERVAL);
        tally.record(named_slots(&signal), 2 * INTERVAL);
        assert_eq!(
            tally.into_samples(),
            [Sample {
                places: vec![7, 8, 9],
                time: 3 * INTERVAL
            }]
        );
    }

    #[test]
    fn a_deep_stack_keeps_its_outer_calls_and_its_running_place() {
        let signal = Signal::default();
        let mut tally = Tally::default();
        publish(&signal, 1..=1000, 5000);
        tally.record(named_slots(&signal), INTERVAL);
        assert_eq!(
            tally.into_samples()[0].places,
            (1..=253).chain([5000]).collect::<Vec<_>>()
        );
    }

    #[test]
    fn the_thread_sees_what_is_published() {
        let signal = Arc::new(Signal::default());
        publish(&signal, [3].into_iter(), 4);
        let seen = (1..100).find_map(|attempt| {
            let sampler = Sampler::start(signal.clone());
            thread::sleep(10 * attempt * INTERVAL);
            sampler.finish().pop()
        });
        assert_eq!(seen.unwrap().places, [3, 4]);
    }
}
