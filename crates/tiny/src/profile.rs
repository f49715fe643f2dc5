//! Counts what a program does, and turns that into a [`Profile`].

use crate::il::opcode::mnemonic;
use crate::listing::Listing;
use crate::storage::{LINE_COUNTS, STATEMENT_COUNT};
use hotline_memory::{Address, Memory, Signal};
use hotline_report::{CounterGroup, Frame, Location, Profile, Routine, Sample, Stack, slots};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// The counts of one subroutine.
#[derive(Default)]
struct Subroutine {
    calls: u64,
    statements: u64,
}

pub struct Profiler {
    signal: Arc<Signal>,
    /// How many times the machine has run each opcode.
    pub opcodes: Box<[u64; 256]>,
    /// The subroutines, each under the line at which a GOSUB enters it.
    subroutines: BTreeMap<u16, Subroutine>,
    /// The entry lines of the subroutines that have not returned yet, the innermost last.
    call_stack: Vec<u16>,
    /// The statement count at the last call or return.
    credited: i64,
}

/// Returns the address of the count of statements that have run in `line`.
pub fn line_count_address(line: u16) -> Address {
    LINE_COUNTS + u32::from(line) * 8
}

impl Profiler {
    pub fn new(signal: Arc<Signal>, memory: &mut Memory) -> Self {
        memory.bytes_mut(LINE_COUNTS, 8 << u16::BITS).fill(0);
        signal.published[slots::DEPTH].store(0, Relaxed);
        Self {
            signal,
            opcodes: Box::new([0; 256]),
            subroutines: BTreeMap::new(),
            call_stack: Vec::new(),
            credited: 0,
        }
    }

    /// Counts a statement of `line`, and publishes the line to the sampler. Compiled code has its
    /// own instructions for this.
    pub fn count(&self, memory: &mut Memory, line: u16) {
        for counter in [line_count_address(line), STATEMENT_COUNT] {
            memory.set_int(counter, memory.int(counter) + 1);
        }
        self.publish(slots::PLACE, line.into());
    }

    /// Records a GOSUB from the line `from` to the line `to`.
    pub fn record_call(&mut self, memory: &Memory, from: u16, to: u16) {
        self.credit_statements(memory);
        self.subroutines.entry(to).or_default().calls += 1;
        // A line may serve several subroutines, so the call says which one it enters.
        let call = u32::from(to) << 16 | u32::from(from);
        self.publish(slots::call(self.call_stack.len()), call);
        self.call_stack.push(to);
        self.publish(slots::DEPTH, self.call_stack.len() as u32);
    }

    pub fn record_return(&mut self, memory: &Memory) {
        self.credit_statements(memory);
        self.call_stack.pop();
        self.publish(slots::DEPTH, self.call_stack.len() as u32);
    }

    fn publish(&self, slot: usize, value: u32) {
        self.signal.published[slot].store(value, Relaxed);
    }

    /// Adds the statements since the last call or return to the running subroutine's count.
    fn credit_statements(&mut self, memory: &Memory) {
        let count = memory.int(STATEMENT_COUNT);
        if let Some(&running) = self.call_stack.last() {
            let subroutine = self.subroutines.entry(running).or_default();
            subroutine.statements += (count - self.credited) as u64;
        }
        self.credited = count;
    }

    /// Adds the lines, the subroutines and the sampled stacks.
    pub fn fill(
        mut self,
        profile: &mut Profile,
        memory: &Memory,
        listing: &Listing,
        samples: &[Sample],
    ) {
        self.credit_statements(memory);
        let place = |number: u16| {
            listing
                .file_line(number)
                .map(|line| Location { file: 0, line })
        };
        for (number, _) in listing.lines() {
            if let Some(line) = place(number).and_then(|place| profile.line_mut(place)) {
                line.executable = true;
                line.count = memory.int(line_count_address(number)) as u64;
            }
        }
        let entries: Vec<u16> = self.subroutines.keys().copied().collect();
        for (&entry, subroutine) in &self.subroutines {
            profile.routines.push(Routine {
                name: format!("GOSUB {entry}"),
                defined_at: place(entry),
                calls: subroutine.calls,
                statements: subroutine.statements,
                ..Routine::default()
            });
        }
        for sample in samples {
            let mut routine = None;
            let mut frames = Vec::new();
            for &published in &sample.places {
                // The low half is a line. For a call, the high half is the line that it enters.
                if let Some(place) = place(published as u16) {
                    frames.push(Frame { routine, place });
                }
                let entered = (published >> 16) as u16;
                routine = entries.binary_search(&entered).ok();
            }
            profile.add_stack(Stack {
                frames,
                time: sample.time,
            });
        }
    }

    pub fn steps_by_opcode(&self) -> CounterGroup {
        let mut steps: BTreeMap<&str, u64> = BTreeMap::new();
        for (code, &count) in (0..=u8::MAX).zip(self.opcodes.iter()) {
            if count > 0 {
                *steps.entry(mnemonic(code)).or_default() += count;
            }
        }
        let mut rows = vec![("all", steps.values().sum())];
        rows.extend(steps);
        rows.sort_by_key(|&(_, count)| Reverse(count));
        CounterGroup::new("IL steps", rows)
    }
}
