//! Starts a program or a typed line, and sees to whatever follows its end.

use crate::Engine;
use crate::idle::mark_idle_loops;
use crate::step::Step;
use crate::tiering::Tiers;
use hotline_memory::Signal;
use hotline_runtime::storage::{Scope, ShapeId, layout};
use hotline_runtime::{Interrupts, NextAction, NextProgram, ProgramText, Result, Stop};
use hotline_syntax::StatementId;

const TOP: Scope = Scope {
    frame: layout::FRAMES.start,
    shape: ShapeId::TOP,
};

impl Engine {
    /// Runs the program from its start, and any that it leads to, and tells why the last one
    /// stopped.
    pub fn run(&mut self) -> Stop {
        self.start_stream();
        let stop = self.run_onward(StatementId(0));
        with_write_failure(stop, self.runtime.finish())
    }

    /// Runs a line as the prompt does, with the variables that there are.
    pub fn run_typed(&mut self, line: &[u8]) -> Stop {
        self.has_prompt = true;
        let start = self.add_typed_line(line);
        let stop = self.run_onward(start);
        let keeps_files = self.runtime.lifecycle().is_typed && stop != Stop::End;
        let written = if keeps_files {
            self.runtime.flush_and_reset()
        } else {
            self.runtime.finish()
        };
        with_write_failure(stop, written)
    }

    /// What a typed line has left for the prompt to do.
    pub fn take_next_action(&mut self) -> Option<NextAction> {
        self.next_action.take()
    }

    /// Puts another program in the place of this one, and runs nothing.
    pub fn load(&mut self, program: ProgramText) -> Result<()> {
        let next = self.runtime.prepare_to_load(program)?;
        self.switch_to(next);
        Ok(())
    }

    fn add_typed_line(&mut self, line: &[u8]) -> StatementId {
        let first = self.runtime.add_typed_line(line);
        mark_idle_loops(&mut self.runtime, first);
        first
    }

    /// Forgets all that the engine knows of this program, but for what a profile or a dry run has
    /// seen.
    fn switch_to(&mut self, next: NextProgram) {
        let profile = self.take_profile();
        let observed = self.observations();
        let last = self.runtime.switch_to(next);
        mark_idle_loops(&mut self.runtime, StatementId(0));
        self.tiers = Tiers::new(&self.runtime, self.tiers.settings);
        self.trace_cache = None;
        self.stream = None;
        self.counts_each = false;
        if let Some(meter) = &mut self.meter {
            meter.leave_program();
        }
        self.next_action = None;
        if let Some(profile) = profile {
            self.continue_profile(profile);
        }
        if let Some(observed) = observed {
            self.continue_dry_run(observed, last);
        }
    }

    /// Runs from `start`, and then each program or command that the run leads to.
    fn run_onward(&mut self, mut start: StatementId) -> Stop {
        loop {
            if let Err(stop) = self.runtime.commit_loops() {
                return *stop;
            }
            self.tiers.adopt_program(&self.runtime);
            self.runtime.schedule();
            let stop = match self.drive(TOP, Step::Poll(start)) {
                Ok(()) => Stop::EndOfText,
                Err(stop) => *stop,
            };
            match self.next_start(&stop) {
                Ok(Some(next)) => {
                    // A program that only runs itself again has no back edge at which to meet its
                    // limits.
                    self.runtime.signal().raise(Signal::EVENT);
                    start = next;
                }
                Ok(None) => return stop,
                Err(failure) => return *failure,
            }
        }
    }

    /// Where to go on after a stop, if anywhere.
    fn next_start(&mut self, stop: &Stop) -> Result<Option<StatementId>> {
        let stays_in_program = matches!(
            self.next_action,
            None | Some(NextAction::Command(_) | NextAction::Nothing)
        );
        if *stop == Stop::End && stays_in_program {
            self.print_perf_report()?;
        }
        let next_action = match stop {
            Stop::Error(fault) => self.runtime.restart_after(fault)?,
            Stop::EndOfText if self.runtime.lifecycle().is_typed => None,
            Stop::End | Stop::EndOfText => self.next_action_after_end()?,
            _ => None,
        };
        match next_action {
            Some(NextAction::Start(start)) => {
                let skips_library = start.continues;
                let is_for_library = start.library.is_some();
                let earlier_programs = self.earlier_programs.len();
                let next = self.runtime.prepare_to_start(start)?;
                self.switch_to(next);
                self.start_stream();
                // A dry run has nothing to tell of a start that only found its library.
                if is_for_library {
                    self.earlier_programs.truncate(earlier_programs);
                }
                let own_start = self.runtime.program().start();
                return Ok(Some(if skips_library {
                    own_start
                } else {
                    StatementId(0)
                }));
            }
            Some(NextAction::Command(line)) => {
                self.runtime.finish()?;
                return Ok(Some(self.add_typed_line(&line)));
            }
            Some(NextAction::Load(program)) => self.load(program)?,
            Some(NextAction::Edit(_)) => self.next_action = next_action,
            Some(NextAction::Nothing) | None => {}
        }
        Ok(None)
    }

    /// Finds the next action after an END. SUB MM.END is called if it is due, in place of END's
    /// command.
    fn next_action_after_end(&mut self) -> Result<Option<NextAction>> {
        let next_action = self.next_action.take();
        let program = self.runtime.program();
        let end_routine = program
            .names
            .find("MM.END")
            .and_then(|name| program.routine_named(name));
        let (Some(routine), None | Some(NextAction::Command(_))) = (end_routine, &next_action)
        else {
            return Ok(next_action);
        };
        *self.runtime.interrupts_mut() = Interrupts::default();
        match self.call_without_arguments(TOP, routine) {
            Err(stop) if !matches!(*stop, Stop::End | Stop::EndOfText) => Err(stop),
            _ => Ok(self.next_action.take()),
        }
    }
}

/// Puts a failure to write the output in the place of a stop that would hide it.
fn with_write_failure(stop: Stop, written: Result<()>) -> Stop {
    match (written, stop) {
        (Err(unwritten), Stop::End | Stop::EndOfText | Stop::Limit) => *unwritten,
        (Err(unwritten), Stop::Break | Stop::OutputClosed)
            if matches!(*unwritten, Stop::Error(_)) =>
        {
            *unwritten
        }
        (_, stop) => stop,
    }
}
