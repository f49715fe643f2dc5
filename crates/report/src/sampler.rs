//! The sampler: a thread that reads a program's published position about once a millisecond.

use crate::slots;
use hotline_host::system::{self, Instant};
use hotline_memory::Signal;
use std::collections::HashMap;
use std::mem;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;

const INTERVAL: Duration = Duration::from_millis(1);

/// This limit bounds the memory of a long, deeply recursive run. Once it is reached, a new stack
/// keeps only its running line.
const MAX_KEPT_PLACES: usize = 1 << 22;

/// One distinct stack of published places, and the time for which it was seen.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sample {
    /// The places of the open calls, outermost first, and then the place that is running.
    pub places: Vec<u32>,
    pub time: Duration,
}

/// Takes samples until it is finished or dropped.
pub struct Sampler {
    /// The thread holds only a weak reference to this, and ends when it finds the tally gone.
    tally: Arc<Mutex<Tally>>,
}

/// Reads the stack of places that a program has published, outermost first.
type StackReader = fn(&Signal) -> Vec<u32>;

impl Sampler {
    /// Starts to sample a program that uses [`slots`]. If no thread can be started there are no
    /// samples, but the profile's counts are still valid.
    pub fn start(signal: Arc<Signal>) -> Self {
        Self::start_with(signal, read_named_slots)
    }

    /// Starts to sample a program that does without [`slots`]. Each open call keeps its own place
    /// in the slot of its depth, or in the last slot, and clears that slot when it returns.
    pub fn start_by_depth(signal: Arc<Signal>) -> Self {
        Self::start_with(signal, read_slots_by_depth)
    }

    fn start_with(signal: Arc<Signal>, read_stack: StackReader) -> Self {
        let tally = Arc::default();
        let weak = Arc::downgrade(&tally);
        system::spawn("sampler", move || take_samples(&signal, read_stack, &weak));
        Self { tally }
    }

    /// Stops sampling and returns the samples. It does not wait for the thread to wake.
    pub fn finish(self) -> Vec<Sample> {
        let Ok(mut tally) = self.tally.lock() else {
            return Vec::new();
        };
        mem::take(&mut *tally).into_samples()
    }
}

/// Runs on the sampler's thread until the [`Sampler`] is gone.
fn take_samples(signal: &Signal, read_stack: StackReader, tally: &Weak<Mutex<Tally>>) {
    let mut last = Instant::now();
    loop {
        system::sleep(INTERVAL);
        let Some(tally) = tally.upgrade() else {
            return;
        };
        let Ok(mut tally) = tally.lock() else {
            return;
        };
        // A late sample stands for all the time since the last, so a busy computer loses none.
        let now = Instant::now();
        tally.record(read_stack(signal), now - last);
        last = now;
    }
}

fn read_named_slots(signal: &Signal) -> Vec<u32> {
    let read = |slot: usize| signal.published[slot].load(Relaxed);
    let running = read(slots::PLACE);
    if running == 0 {
        return Vec::new();
    }
    let depth = read(slots::DEPTH) as usize;
    let calls = slots::FIRST_CALL..slots::call(depth);
    calls.map(read).chain([running]).collect()
}

fn read_slots_by_depth(signal: &Signal) -> Vec<u32> {
    let places = signal.published.iter().map(|slot| slot.load(Relaxed));
    places.filter(|&place| place != 0).collect()
}

/// The time for which each stack has been seen.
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
        tally.record(read_named_slots(&signal), INTERVAL);
        publish(&signal, [7, 8].into_iter(), 9);
        tally.record(read_named_slots(&signal), INTERVAL);
        tally.record(read_named_slots(&signal), 2 * INTERVAL);
        let expected = Sample {
            places: vec![7, 8, 9],
            time: 3 * INTERVAL,
        };
        assert_eq!(tally.into_samples(), [expected]);
    }

    #[test]
    fn a_deep_stack_keeps_its_outer_calls_and_its_running_place() {
        let signal = Signal::default();
        let mut tally = Tally::default();
        publish(&signal, 1..=1000, 5000);
        tally.record(read_named_slots(&signal), INTERVAL);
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
            system::sleep(10 * attempt * INTERVAL);
            sampler.finish().pop()
        });
        assert_eq!(seen.unwrap().places, [3, 4]);
    }

    #[test]
    fn the_thread_ends_once_the_sampler_is_finished_or_dropped() {
        let signal = Arc::new(Signal::default());
        Sampler::start(signal.clone()).finish();
        drop(Sampler::start(signal.clone()));
        let start = Instant::now();
        while Arc::strong_count(&signal) > 1 {
            assert!(start.elapsed() < Duration::from_secs(60));
            system::sleep(INTERVAL);
        }
    }
}
