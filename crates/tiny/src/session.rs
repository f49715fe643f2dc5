//! The top level, which runs a file or the prompt, and switches between the machine and compiled
//! code.

use crate::compiler::Compiler;
use crate::console::{self, Console};
use crate::error::{Error, Fault, Stop};
use crate::il::{Dispatch, Interpreter};
use crate::listing::Listing;
use crate::machine::{EntryPoints, Halt, Machine};
use crate::options::{Mode, Options};
use crate::profile::Profiler;
use crate::storage::MEMORY_SIZE;
use hotline_host::{Console as HostConsole, Instant, Tier};
use hotline_memory::{Memory, Signal};
use hotline_report::{CounterGroup, Ending, Language, Profile, Sampler, SourceFile};
use std::io;
use std::sync::Arc;

/// One Tiny Basic, with its program and variables.
pub struct TinyBasic<'io> {
    machine: Machine<'io>,
    compiler: Option<Compiler>,
    signal: Arc<Signal>,
}

impl<'io> TinyBasic<'io> {
    /// Raising this bit of the signal ends the run or the prompt with [`Stop::Limit`].
    pub const TIME_UP: u32 = console::TIME_UP;

    /// Raising [`Signal::BREAK`] stops whatever runs, even while it waits for input.
    pub fn new(
        options: &Options,
        console: &'io mut dyn HostConsole,
        signal: Arc<Signal>,
    ) -> io::Result<Self> {
        let interpreter = match &options.mode {
            Mode::Compiled(_) => Interpreter::built_in(Dispatch::Cached),
            Mode::Machine(dispatch) => Interpreter::built_in(*dispatch),
            Mode::Custom { interpreter, .. } => interpreter.clone(),
        };
        let cache_is_on = match options.mode {
            Mode::Compiled(_) => true,
            Mode::Machine(dispatch) => dispatch == Dispatch::Cached,
            Mode::Custom { cache, .. } => cache,
        };
        let console = Console::new(console, signal.clone());
        let memory = Memory::new(MEMORY_SIZE)?;
        let machine = Machine::new(memory, console, interpreter, cache_is_on, options);
        let compiler = match options.mode {
            Mode::Compiled(tiering) if tiering.highest > Tier::Interpret => {
                Some(Compiler::new(tiering, signal.clone()))
            }
            _ => None,
        };
        Ok(Self {
            machine,
            compiler,
            signal,
        })
    }

    /// Loads a program and runs it to its end. Only what the program prints is printed.
    pub fn run(&mut self, listing: &Listing) -> Result<(), Stop> {
        let ending = match self.load(listing) {
            Ok(()) => self.finish_command()?,
            Err(fault) => Some(fault),
        };
        match ending {
            None | Some(Fault::NoProgram) => Ok(()),
            Some(fault) => Err(Stop::Failed(self.machine.explain(fault))),
        }
    }

    /// Runs as [`Self::run`] does, and returns a profile however the run ends. `file` is the
    /// listing's source.
    pub fn profile(&mut self, listing: &Listing, file: SourceFile) -> (Result<(), Stop>, Profile) {
        self.machine.profiler = Some(Profiler::new(self.signal.clone(), &mut self.machine.memory));
        let sampler = Sampler::start(self.signal.clone());
        let start = Instant::now();
        let outcome = self.run(listing);
        let mut profile = Profile::new(Language::TinyBasic, vec![file]);
        profile.elapsed = start.elapsed();
        profile.ending = match &outcome {
            Ok(()) => Ending::Finished,
            Err(Stop::Failed(error)) => Ending::Failed(error.to_string()),
            Err(Stop::Io(error)) => Ending::Failed(error.to_string()),
            Err(Stop::Interrupted) => Ending::Interrupted,
            Err(Stop::Limit | Stop::StatementLimit | Stop::OutputClosed) => Ending::Stopped,
        };
        if let Some(profiler) = self.machine.profiler.take() {
            profile.counters = self.counters(&profiler);
            let samples = sampler.finish();
            profiler.fill(&mut profile, &self.machine.memory, listing, &samples);
        }
        (outcome, profile)
    }

    /// Runs the classic prompt until the input ends, and passes each error to `on_error`.
    ///
    /// If a person is typing (`is_typed`), Ctrl-C only stops the command. Otherwise it ends the
    /// prompt.
    pub fn prompt(&mut self, is_typed: bool, mut on_error: impl FnMut(&Error)) -> Result<(), Stop> {
        loop {
            let reads = self.machine.console.reads;
            self.machine.restart_at(0);
            let ending = self.finish_command();
            let line = self.machine.statement.line;
            let error = match ending {
                Ok(None) => None,
                Ok(Some(Fault::EndOfInput)) if line == 0 => return self.end_open_line(),
                Ok(Some(fault)) => Some(self.machine.explain(fault)),
                Err(Stop::Interrupted) if is_typed && self.machine.console.reads > reads => {
                    // The terminal has echoed ^C.
                    self.machine.console.print(b"\n");
                    (line != 0).then(|| Error {
                        message: "interrupted".into(),
                        line: Some(line),
                        offset: 0,
                    })
                }
                Err(stop) => return Err(stop),
            };
            self.end_open_line()?;
            match error {
                // An interpreter that fails before it reads would do so for ever.
                Some(error) if self.machine.console.reads == reads => {
                    return Err(Stop::Failed(error));
                }
                Some(error) => on_error(&error),
                None => {}
            }
        }
    }

    fn end_open_line(&mut self) -> Result<(), Stop> {
        self.machine.console.end_open_line();
        self.machine.console.flush();
        match self.machine.console.take_stop() {
            Some(stop) => Err(stop),
            None => Ok(()),
        }
    }

    /// Stores the program, and points the machine at the XQ that RUN would reach.
    fn load(&mut self, listing: &Listing) -> Result<(), Fault> {
        let machine = &mut self.machine;
        let first_xq = machine.interpreter.first_xq();
        machine.restart_at(first_xq.ok_or(Fault::NoStatementStart)?);
        machine
            .program
            .replace(&mut machine.memory, listing.lines())?;
        machine.text_changed();
        Ok(())
    }

    /// Runs until the IL would be back at its prompt. Returns the fault that sent it there, if any.
    fn finish_command(&mut self) -> Result<Option<Fault>, Stop> {
        let ending = self.drive();
        self.machine.console.flush();
        // A read that failed looks like the end of the input, until the console is asked.
        match self.machine.console.take_stop() {
            Some(stop) => Err(stop),
            None => ending,
        }
    }

    /// Runs the machine, and lets compiled code take over at each entry point.
    fn drive(&mut self) -> Result<Option<Fault>, Stop> {
        let machine = &mut self.machine;
        let mut halt = Halt::Poll;
        loop {
            halt = match halt {
                Halt::Restart => return Ok(None),
                Halt::Fault(fault) => return Ok(Some(fault)),
                Halt::Poll => {
                    machine.poll()?;
                    machine.run()
                }
                Halt::EntryPoint => match &mut self.compiler {
                    Some(compiler) if !machine.program.is_poked() => compiler.take_over(machine)?,
                    _ => {
                        machine.entry_points = EntryPoints::None;
                        machine.count_statement();
                        Halt::Poll
                    }
                },
            };
        }
    }

    fn counters(&self, profiler: &Profiler) -> Vec<CounterGroup> {
        if let Some(compiler) = &self.compiler {
            return vec![compiler.counters()];
        }
        let cache = &self.machine.cache;
        let counts = [
            ("hits", cache.hits),
            ("misses", cache.misses),
            ("evictions", cache.evictions),
        ];
        vec![
            profiler.steps_by_opcode(),
            CounterGroup::new("IL cache", counts),
        ]
    }
}
