//! Counts what a program does, and turns that into a [`Profile`].

use crate::Listing;
use crate::il::opcode::mnemonic;
use crate::machine::Machine;
use crate::storage::{LINE_COUNTS, STATEMENT_COUNT};
use hotline_memory::{Address, Memory, Signal};
use hotline_report::{CounterGroup, Frame, Place, Profile, Routine, Sample, Stack, slots};
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// A subroutine is known by the line at which a GOSUB enters it.
#[derive(Default)]
struct Subroutine {
    calls: u64,
    statements: u64,
}

pub struct Profiler {
    signal: Arc<Signal>,
    pub opcodes: Box<[u64; 256]>,
    subroutines: BTreeMap<u16, Subroutine>,
    open: Vec<u16>,
    /// The statement count at the last call or return.
    credited: i64,
}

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
            open: Vec::new(),
            credited: 0,
        }
    }

    /// Compiled code does the same for itself.
    pub fn count(&self, memory: &mut Memory, line: u16) {
        for counter in [line_count_address(line), STATEMENT_COUNT] {
            memory.set_int(counter, memory.int(counter) + 1);
        }
        self.publish(slots::PLACE, line.into());
    }

    fn publish(&self, slot: usize, value: u32) {
        self.signal.published[slot].store(value, Relaxed);
    }

    fn credit_statements(&mut self, memory: &Memory) {
        let count = memory.int(STATEMENT_COUNT);
        if let Some(&running) = self.open.last() {
            self.subroutines.entry(running).or_default().statements +=
                (count - self.credited) as u64;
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
                .map(|line| Place { file: 0, line })
        };
        for (number, _) in listing.lines() {
            if let Some(line) = place(number).and_then(|place| profile.line_mut(place)) {
                line.executable = true;
                line.count = memory.int(line_count_address(number)) as u64;
            }
        }
        let entries: Vec<u16> = self.subroutines.keys().copied().collect();
        profile
            .routines
            .extend(self.subroutines.iter().map(|(&entry, subroutine)| Routine {
                name: format!("GOSUB {entry}"),
                defined_at: place(entry),
                calls: subroutine.calls,
                statements: subroutine.statements,
                ..Routine::default()
            }));
        for sample in samples {
            let mut routine = None;
            let frames = sample.places.iter().filter_map(|&published| {
                let frame = place(published as u16).map(|place| Frame { routine, place });
                routine = entries.binary_search(&((published >> 16) as u16)).ok();
                frame
            });
            profile.add_stack(Stack {
                frames: frames.collect(),
                time: sample.time,
            });
        }
    }

    pub fn steps_by_opcode(&self) -> CounterGroup {
        let mut steps: BTreeMap<&str, u64> = BTreeMap::new();
        for (code, &count) in (0..=u8::MAX)
            .zip(self.opcodes.iter())
            .filter(|(_, count)| **count > 0)
        {
            *steps.entry(mnemonic(code)).or_default() += count;
        }
        let mut rows = vec![("all", steps.values().sum())];
        rows.extend(steps);
        rows.sort_by_key(|&(_, count)| Reverse(count));
        CounterGroup::new("IL steps", rows)
    }
}

impl Machine<'_> {
    pub fn note_call(&mut self, from: u16, to: u16) {
        let Some(profiler) = &mut self.profiler else {
            return;
        };
        profiler.credit_statements(&self.memory);
        profiler.subroutines.entry(to).or_default().calls += 1;
        // A line may serve several subroutines, so the call says which one it enters.
        profiler.publish(
            slots::call(profiler.open.len()),
            u32::from(to) << 16 | u32::from(from),
        );
        profiler.open.push(to);
        profiler.publish(slots::DEPTH, profiler.open.len() as u32);
    }

    pub fn note_return(&mut self) {
        let Some(profiler) = &mut self.profiler else {
            return;
        };
        profiler.credit_statements(&self.memory);
        profiler.open.pop();
        profiler.publish(slots::DEPTH, profiler.open.len() as u32);
    }
}
