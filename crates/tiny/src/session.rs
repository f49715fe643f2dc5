//! One Tiny Basic, with its program and variables, for a file or for the prompt.

use crate::compiler::Compiler;
use crate::console::Console;
use crate::error::Fault;
use crate::machine::{Halt, Machine, Offers};
use crate::profile::Profiler;
use crate::storage::MEMORY_SIZE;
use crate::{Dispatch, Error, Interpreter, Listing, Mode, Options, Stop};
use hotline_host::{Instant, Tier};
use hotline_memory::{Memory, Signal};
use hotline_report::{CounterGroup, Ending, Language, Profile, Sampler, SourceFile};
use std::io;
use std::sync::Arc;

pub struct TinyBasic<'io> {
    machine: Machine<'io>,
    compiler: Option<Compiler>,
    signal: Arc<Signal>,
}

impl<'io> TinyBasic<'io> {
    /// A reason for the signal, which ends the run or the prompt with [`Stop::Limit`].
    pub const TIME_UP: u32 = 1 << 16;

    /// Raising [`Signal::BREAK`] stops whatever runs, even while it waits for input.
    pub fn new(
        options: &Options,
        console: &'io mut dyn hotline_host::Console,
        signal: Arc<Signal>,
    ) -> io::Result<Self> {
        let (interpreter, cache) = match &options.mode {
            Mode::Compiled(_) => (Interpreter::built_in(Dispatch::Cached), true),
            Mode::Machine(dispatch) => (
                Interpreter::built_in(*dispatch),
                *dispatch == Dispatch::Cached,
            ),
            Mode::Custom { interpreter, cache } => (interpreter.clone(), *cache),
        };
        let console = Console::new(console, signal.clone());
        let machine = Machine::new(
            Memory::new(MEMORY_SIZE)?,
            console,
            interpreter,
            cache,
            options,
        );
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

    /// Runs as [`Self::run`] does, and reports however the run ends. `file` is the listing's source.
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
            profiler.fill(
                &mut profile,
                &self.machine.memory,
                listing,
                &sampler.finish(),
            );
        }
        (outcome, profile)
    }

    /// The classic prompt, until the input ends. Errors go to `complain`, as does Ctrl-C when a
    /// person is typing. Otherwise Ctrl-C ends the prompt.
    pub fn prompt(&mut self, is_typed: bool, mut complain: impl FnMut(&Error)) -> Result<(), Stop> {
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
                Some(error) => complain(&error),
                None => {}
            }
        }
    }

    fn end_open_line(&mut self) -> Result<(), Stop> {
        self.machine.console.end_open_line();
        self.machine.console.flush();
        self.machine.console.take_stop().map_or(Ok(()), Err)
    }

    /// Stores the program, and points the machine at the XQ that RUN would reach.
    fn load(&mut self, listing: &Listing) -> Result<(), Fault> {
        let machine = &mut self.machine;
        machine.restart_at(
            machine
                .interpreter
                .first_xq()
                .ok_or(Fault::NoStatementStart)?,
        );
        machine
            .program
            .replace(&mut machine.memory, listing.lines())?;
        machine.text_changed();
        Ok(())
    }

    /// Runs until the IL would be back at its prompt, and gives the fault that sent it there.
    fn finish_command(&mut self) -> Result<Option<Fault>, Stop> {
        let ending = self.drive();
        self.machine.console.flush();
        // A read that failed looks like the end of the input, until the console is asked.
        self.machine.console.take_stop().map_or(ending, Err)
    }

    fn drive(&mut self) -> Result<Option<Fault>, Stop> {
        let machine = &mut self.machine;
        let mut halt = Halt::Check;
        loop {
            halt = match halt {
                Halt::Restart => return Ok(None),
                Halt::Fault(fault) => return Ok(Some(fault)),
                Halt::Check => machine.check().map(|()| machine.run())?,
                Halt::Offer => match &mut self.compiler {
                    Some(compiler) if !machine.program.is_poked() => compiler.take_over(machine)?,
                    _ => {
                        machine.offers = Offers::None;
                        machine.count_statement();
                        Halt::Check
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
