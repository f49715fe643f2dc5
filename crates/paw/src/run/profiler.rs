//! Counts commands and calls exactly, and tells a sampler where the script is.

use super::{Counter, Macro, SharedState, Task};
use crate::syntax::{Block, Form, MappedText, Parser, Position, SourceMap};
use crate::value::Value;
use hotline_host::Instant;
use hotline_memory::Signal;
use hotline_report::{
    CounterGroup, Frame, Language, Location, Profile, Routine, Sampler, SourceFile, slots,
};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// The blocks of these commands are code, whether or not they run.
const COMMANDS_WITH_BODIES: [&str; 5] = ["macro", "while", "for", "repeat", "fizz"];

pub struct Profiler {
    started: Instant,
    sampler: Option<Sampler>,
    commands: FxHashMap<Position, CommandCount>,
    routines: Vec<(Position, Routine)>,
    routine_defined_at: FxHashMap<Position, usize>,
}

#[derive(Default)]
struct CommandCount {
    runs: u64,
    /// The index of the routine in which the command last ran.
    routine: Option<usize>,
}

impl Profiler {
    pub fn start(signal: Arc<Signal>) -> Self {
        Self {
            started: Instant::now(),
            sampler: Some(Sampler::start(signal)),
            commands: FxHashMap::default(),
            routines: Vec::new(),
            routine_defined_at: FxHashMap::default(),
        }
    }
}

impl Task<'_> {
    #[inline]
    pub fn note_command(&self, at: Position) {
        if let Some(profiler) = &self.shared.profiler {
            self.count_command(&mut profiler.borrow_mut(), at);
        }
    }

    #[inline(never)]
    fn count_command(&self, profiler: &mut Profiler, at: Position) {
        // Text that the script made has no line. Its time goes to the command that runs it.
        if at == Position::UNKNOWN {
            return;
        }
        self.publish(slots::PLACE, at.0);
        let callee = self.frame.callee.as_ref();
        let routine = callee
            .and_then(|callee| profiler.routine_defined_at.get(&callee.defined_at()))
            .copied();
        let entry = profiler.commands.entry(at).or_default();
        entry.runs += 1;
        entry.routine = routine;
        if let Some(index) = routine {
            profiler.routines[index].1.statements += 1;
        }
    }

    #[inline]
    pub(super) fn note_call(&self, callee: &Macro) {
        let Some(profiler) = &self.shared.profiler else {
            return;
        };
        let Profiler {
            routines,
            routine_defined_at,
            ..
        } = &mut *profiler.borrow_mut();
        let at = callee.defined_at();
        let index = *routine_defined_at.entry(at).or_insert_with(|| {
            let routine = Routine {
                name: callee.shown_name().into(),
                ..Routine::default()
            };
            routines.push((at, routine));
            routines.len() - 1
        });
        routines[index].1.calls += 1;
    }

    fn publish(&self, slot: usize, value: u32) {
        self.shared.options.signal.published[slot].store(value, Relaxed);
    }

    /// Tells the sampler that a call at `at` has begun or ended.
    #[inline]
    pub(super) fn publish_depth(&self, at: Position) {
        if self.shared.profiler.is_some() {
            if let Some(outer) = self.callers.len().checked_sub(1) {
                self.publish(slots::call(outer), self.frame.called_at.0);
            }
            self.publish(slots::DEPTH, self.callers.len() as u32);
            self.publish(slots::PLACE, at.0);
        }
    }

    /// Tells the sampler all of this task's open calls, after another task has run.
    pub(super) fn publish_calls(&self) {
        if self.shared.profiler.is_some() {
            let called = self.callers.iter().skip(1).take(Signal::PUBLISHED_SLOTS);
            for (depth, frame) in called.enumerate() {
                self.publish(slots::call(depth), frame.called_at.0);
            }
            self.publish_depth(self.at);
        }
    }
}

impl SharedState {
    /// Ends the sampling and returns the profile, if the options ask for one.
    pub fn profile(&self) -> Option<Profile> {
        let mut profiler = self.profiler.as_ref()?.borrow_mut();
        let sources = self.sources.borrow();
        let samples = profiler
            .sampler
            .take()
            .map(Sampler::finish)
            .unwrap_or_default();
        let files = sources
            .files
            .iter()
            .map(|file| SourceFile::new(&file.name, &file.text))
            .collect();
        let mut profile = Profile {
            elapsed: profiler.started.elapsed(),
            ..Profile::new(Language::PawScript, files)
        };
        let counted = profiler
            .commands
            .iter()
            .map(|(&at, count)| (at, count.runs));
        let all_commands = commands_of(&sources).into_iter().map(|at| (at, 0));
        for (at, count) in all_commands.chain(counted) {
            if let Some(line) = place(&sources, at).and_then(|place| profile.line_mut(place)) {
                line.executable = true;
                line.count += count;
            }
        }
        let located = |(at, routine): &(Position, Routine)| Routine {
            defined_at: place(&sources, *at),
            ..routine.clone()
        };
        profile.routines = profiler.routines.iter().map(located).collect();
        profile.add_samples(&samples, |at| {
            let routine = profiler.commands.get(&Position(at))?.routine;
            Some(Frame {
                routine,
                place: place(&sources, Position(at))?,
            })
        });
        // Native code does not run while commands are being counted.
        let counters = Counter::ALL
            .into_iter()
            .filter(|counter| !counter.is_native())
            .map(|counter| (counter.name(), self.count_of(counter)));
        profile.counters.push(CounterGroup::new("Caches", counters));
        Some(profile)
    }
}

fn place(sources: &SourceMap, at: Position) -> Option<Location> {
    let location = sources.locate(at);
    Some(Location {
        file: location.file?,
        line: location.line,
    })
}

/// Returns the positions of the files' commands, as far as parsing alone can find them.
fn commands_of(sources: &SourceMap) -> Vec<Position> {
    let mut blocks: Vec<Rc<Block>> = sources
        .files
        .iter()
        .map(|file| Block::new(MappedText::new(&file.text, file.start)))
        .collect();
    let mut found = Vec::new();
    while let Some(block) = blocks.pop() {
        for command in block.script().iter().flat_map(|script| &script.commands) {
            found.push(command.at);
            let mut words = command.text.as_str().split([' ', '\t']);
            let name = words.next().unwrap_or_default();
            if let Form::Group(group) = command.form() {
                blocks.push(group.clone());
            } else if COMMANDS_WITH_BODIES.contains(&name) {
                let arguments =
                    Parser::for_data(&command.text).arguments(name.len()..command.text.len());
                let body = if name == "repeat" {
                    arguments.positional.first()
                } else {
                    arguments.positional.last()
                };
                if let Some(Value::Block(body)) = body.map(|term| term.as_data()) {
                    blocks.push(body);
                }
            }
        }
    }
    found
}
