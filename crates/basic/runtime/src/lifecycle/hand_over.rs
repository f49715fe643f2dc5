//! Each program gets a new runtime, which takes the devices over from the last.

use crate::files::{NoDrives, decode_program};
use crate::storage::layout;
use crate::{
    Clock, Console, Duration, Hosts, Program, ProgramText, Received, Result, Runtime, Settings,
    Start, fault,
};
use std::mem::swap;
use std::path::Path;

impl Runtime {
    fn prepare(&self, program: &ProgramText) -> Result<Program> {
        let at = program
            .path
            .clone()
            .unwrap_or_else(|| self.files.current_folder().join(ProgramText::UNNAMED));
        let source = decode_program(
            self.files.drives(),
            &at,
            Path::new(&program.name),
            &program.text,
        );
        Program::prepare(source, &self.library.vocabulary).map_err(|error| {
            let hotline_syntax::Position {
                file, line, column, ..
            } = error.position;
            fault(format!("{file}:{line}:{column}: {}", error.message))
        })
    }

    /// A runtime that holds another program, and has taken this one's devices.
    pub fn loaded_with(&mut self, text: ProgramText) -> Result<Self> {
        // A program that cannot start can still be listed and edited, and RUN will say what is wrong.
        let program = self
            .prepare(&text)
            .or_else(|_| self.prepare(&ProgramText::default()))?;
        let mut next = self.fresh(program, Vec::new())?;
        self.hand_over(&mut next, text)?;
        Ok(next)
    }

    /// The same, ready to run.
    pub fn started_with(&mut self, start: Start) -> Result<Self> {
        let mut next = self.fresh(self.prepare(&start.program)?, start.command_line)?;
        if start.keeps_variables {
            next.inherit_variables(self)?;
        }
        self.hand_over(&mut next, start.program)?;
        Ok(next)
    }

    fn fresh(&self, program: Program, command_line: Vec<u8>) -> Result<Self> {
        let console = Box::new(Unplugged);
        let clock = Box::new(Unplugged);
        let hosts = Hosts {
            signal: self.signal.clone(),
            console,
            clock,
            drives: Box::new(NoDrives),
            window: None,
        };
        Self::new(
            program,
            self.library.clone(),
            hosts,
            Settings {
                command_line,
                ..self.settings.clone()
            },
        )
    }

    /// Moves whatever outlasts a program to the next runtime.
    fn hand_over(&mut self, next: &mut Self, text: ProgramText) -> Result<()> {
        self.files.close_all()?;
        self.console.forget_program();
        self.hand_peripherals_to(next);
        swap(&mut self.console, &mut next.console);
        swap(&mut self.files, &mut next.files);
        swap(&mut self.time, &mut next.time);
        swap(&mut self.random, &mut next.random);
        swap(&mut self.library_state.board, &mut next.library_state.board);
        next.memory
            .set_int(layout::FUEL, self.memory.int(layout::FUEL));
        next.trace.is_on = self.trace.is_on && self.lifecycle.is_typed;
        next.lifecycle.autorun = self.lifecycle.autorun;
        next.lifecycle.persistent = self.lifecycle.persistent;
        next.lifecycle.follows_watchdog = self.lifecycle.watchdog_has_fired;
        next.set_program_text(text);
        self.hand_screen_to(next)?;
        next.refresh_window(false);
        Ok(())
    }
}

/// Stands in for a host while that is being moved.
struct Unplugged;

impl crate::BasicConsole for Unplugged {}

impl Console for Unplugged {
    fn write(&mut self, _: &[u8]) -> std::io::Result<()> {
        Ok(())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }

    fn read(&mut self, _: Duration) -> Received {
        Received::Closed
    }
}

impl Clock for Unplugged {
    fn now(&self) -> Duration {
        Duration::ZERO
    }

    fn sleep(&mut self, _: Duration) {}

    fn set_alarm(&mut self, _: Option<Duration>) {}
}
