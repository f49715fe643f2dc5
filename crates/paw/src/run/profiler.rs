//! Counts commands and calls exactly, and tells a sampler where the script is.

use super::{Counter, Macro, Task, World};
use crate::syntax::{Block, Form, Parser, Passage, Position, Sources};
use crate::value::Value;
use hotline_host::Instant;
use hotline_memory::Signal;
use hotline_report::{
    CounterGroup, Frame, Language, Place, Profile, Routine, Sampler, SourceFile, slots,
};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

/// Their blocks are code, whether or not they run.
const COMMANDS_WITH_BODIES: [&str; 5] = ["macro", "while", "for", "repeat", "fizz"];

pub struct Profiler {
    started: Instant,
    sampler: Option<Sampler>,
    /// How often each command ran, and in which routine.
    commands: FxHashMap<Position, (u64, Option<usize>)>,
    routines: Vec<(Position, Routine)>,
    routine_defined_at: FxHashMap<Position, usize>,
}

impl Profiler {
    pub fn start(signal: Arc<Signal>) -> Self {
        let (commands, routines, routine_defined_at) = Default::default();
        Self {
            started: Instant::now(),
            sampler: Some(Sampler::start(signal)),
            commands,
            routines,
            routine_defined_at,
        }
    }
}

impl Task<'_> {
    #[inline]
    pub fn note_command(&self, at: Position) {
        if let Some(profiler) = &self.world.profiler {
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
        *entry = (entry.0 + 1, routine);
        if let Some(index) = routine {
            profiler.routines[index].1.statements += 1;
        }
    }

    #[inline]
    pub(super) fn note_call(&self, callee: &Macro) {
        let Some(profiler) = &self.world.profiler else {
            return;
        };
        let Profiler {
            routines,
            routine_defined_at,
            ..
        } = &mut *profiler.borrow_mut();
        let at = callee.defined_at();
        let index = *routine_defined_at.entry(at).or_insert_with(|| {
            routines.push((
                at,
                Routine {
                    name: callee.shown_name().into(),
                    ..Routine::default()
                },
            ));
            routines.len() - 1
        });
        routines[index].1.calls += 1;
    }

    fn publish(&self, slot: usize, value: u32) {
        self.world.options.signal.published[slot].store(value, Relaxed);
    }

    /// After a call at `at` has begun or ended.
    #[inline]
    pub(super) fn publish_depth(&self, at: Position) {
        if self.world.profiler.is_some() {
            if let Some(outer) = self.callers.len().checked_sub(1) {
                self.publish(slots::call(outer), self.frame.called_at.0);
            }
            self.publish(slots::DEPTH, self.callers.len() as u32);
            self.publish(slots::PLACE, at.0);
        }
    }

    /// After another task has run.
    pub(super) fn publish_calls(&self) {
        if self.world.profiler.is_some() {
            let called = self.callers.iter().skip(1).take(Signal::PUBLISHED_SLOTS);
            called
                .enumerate()
                .for_each(|(depth, frame)| self.publish(slots::call(depth), frame.called_at.0));
            self.publish_depth(self.at);
        }
    }
}

impl World {
    /// None unless the options ask for a profile. Sampling ends here.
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
            .map(|(&at, &(count, _))| (at, count));
        for (at, count) in commands_of(&sources)
            .into_iter()
            .map(|at| (at, 0))
            .chain(counted)
        {
            if let Some(line) = place(&sources, at).and_then(|place| profile.line_mut(place)) {
                (line.executable, line.count) = (true, line.count + count);
            }
        }
        let located = |(at, routine): &(Position, Routine)| Routine {
            defined_at: place(&sources, *at),
            ..routine.clone()
        };
        profile.routines = profiler.routines.iter().map(located).collect();
        profile.add_samples(&samples, |at| {
            let routine = profiler.commands.get(&Position(at))?.1;
            Some(Frame {
                routine,
                place: place(&sources, Position(at))?,
            })
        });
        let counters = Counter::NAMES
            .into_iter()
            .zip(self.counters.iter().map(|count| count.get()));
        // Native code does not run while commands are being counted.
        profile.counters.push(CounterGroup::new(
            "Caches",
            counters.take(Counter::NativeFunctions as usize),
        ));
        Some(profile)
    }
}

fn place(sources: &Sources, at: Position) -> Option<Place> {
    let location = sources.locate(at);
    Some(Place {
        file: location.file?,
        line: location.line,
    })
}

/// Where the files have commands, as far as reading them tells.
fn commands_of(sources: &Sources) -> Vec<Position> {
    let mut blocks: Vec<Rc<Block>> = sources
        .files
        .iter()
        .map(|file| Block::new(Passage::new(&file.text, file.start)))
        .collect();
    let mut found = Vec::new();
    while let Some(block) = blocks.pop() {
        for command in block.script().iter().flat_map(|script| &script.commands) {
            found.push(command.at);
            let name = command
                .text
                .as_str()
                .split([' ', '\t'])
                .next()
                .unwrap_or_default();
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
