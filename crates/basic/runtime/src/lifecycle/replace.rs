//! Puts another program in the place of this one, for RUN, CHAIN, LOAD and NEW.
//!
//! It takes two steps, so that a program which cannot start leaves this one as it was.

use super::chain::Chained;
use crate::files::decode_program;
use crate::storage::{layout, out_of_address_space};
use crate::{ProgramState, ProgramText, Result, Runtime, Settings, Start, fault};
use hotline_board::Change;
use hotline_syntax::{Position, Program};
use std::mem::replace;
use std::path::Path;

/// A program that is ready for [`Runtime::switch_to`].
pub struct NextProgram {
    state: ProgramState,
    text: ProgramText,
}

impl Runtime {
    fn prepare(&self, program: &ProgramText) -> Result<Program> {
        let files = &self.devices.files;
        let unnamed = || files.current_folder().join(ProgramText::UNNAMED);
        let at = program.path.clone().unwrap_or_else(unnamed);
        let shown = Path::new(&program.name);
        let source = decode_program(files.drives(), &at, shown, &program.text);
        Program::prepare(source, &self.library.vocabulary).map_err(|error| {
            let Position {
                file, line, column, ..
            } = error.position;
            fault(format!("{file}:{line}:{column}: {}", error.message))
        })
    }

    /// Makes a program ready to be listed and edited. If it cannot start, RUN will say what is
    /// wrong.
    pub fn prepare_to_load(&mut self, text: ProgramText) -> Result<NextProgram> {
        let program = self
            .prepare(&text)
            .or_else(|_| self.prepare(&ProgramText::default()))?;
        let start = Start {
            program: text,
            command_line: Vec::new(),
            keeps_variables: false,
        };
        self.set_up(program, start)
    }

    /// Makes a program ready to run.
    pub fn prepare_to_start(&mut self, start: Start) -> Result<NextProgram> {
        let program = self.prepare(&start.program)?;
        self.set_up(program, start)
    }

    fn set_up(&mut self, program: Program, start: Start) -> Result<NextProgram> {
        let settings = Settings {
            command_line: start.command_line,
            ..self.state.settings.clone()
        };
        let mut next = ProgramState::new(program, &self.library, settings, None)?;
        next.lifecycle.is_chained = start.keeps_variables;
        // Virtual time is worked out from the fuel, so the next program must carry it on.
        next.memory
            .commit(0..layout::GLOBALS.start)
            .map_err(out_of_address_space)?;
        let fuel = self.state.memory.int(layout::FUEL);
        next.memory.set_int(layout::FUEL, fuel);
        let chained = start.keeps_variables.then(|| self.variables_to_chain());
        // Variables and fonts are made through the runtime, so the next program is its state for a
        // moment.
        let last = replace(&mut self.state, next);
        let outcome = self.fill_new_state(&last, chained);
        let state = replace(&mut self.state, last);
        outcome?;
        self.devices.files.close_all()?;
        Ok(NextProgram {
            state,
            text: start.program,
        })
    }

    fn fill_new_state(&mut self, last: &ProgramState, chained: Option<Vec<Chained>>) -> Result<()> {
        self.commit_at_start()?;
        self.prepare_screen()?;
        if let Some(variables) = chained {
            self.chain_variables(last, variables)?;
        }
        self.copy_flash_slots(last)?;
        if last.screen.is_on() {
            self.set_screen_mode(last.screen.mode)?;
        }
        if self.state.lifecycle.is_chained && self.firmware().has(Change::ChainKeepsSettings) {
            self.chain_settings(last)?;
        }
        Ok(())
    }

    /// Resets the devices for the next program, and returns the state of the last.
    pub fn switch_to(&mut self, next: NextProgram) -> ProgramState {
        self.devices.console.forget_program();
        self.reset_sound();
        self.reset_pins();
        let mut last = replace(&mut self.state, next.state);
        self.state.trace.is_on = last.trace.is_on && last.lifecycle.is_typed;
        self.state.lifecycle.follows_watchdog = last.lifecycle.watchdog_has_fired;
        self.state.screen.take_over_from(&mut last.screen);
        self.set_program_text(next.text);
        self.refresh_window(false);
        last
    }

    /// Brings an earlier program back once the run is over, so that its variables can be looked at.
    /// Returns the one that it replaces.
    pub fn restore_program(&mut self, earlier: ProgramState) -> ProgramState {
        replace(&mut self.state, earlier)
    }
}
