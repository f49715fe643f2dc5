//! Puts another program in the place of this one, for RUN, CHAIN, LOAD and NEW.
//!
//! It takes two steps, so that a program which cannot start leaves this one as it was.

use super::chain::Chained;
use crate::files::{DrivePath, decode_program};
use crate::storage::{Context, layout, out_of_address_space};
use crate::{ProgramState, ProgramText, Result, Runtime, Settings, Start, fault};
use hotline_board::Change;
use hotline_syntax::{LibraryText, Position, Program};
use std::mem::replace;
use std::path::Path;

/// A program that is ready for [`Runtime::switch_to`].
pub struct NextProgram {
    state: ProgramState,
    text: ProgramText,
    continues: bool,
}

impl Runtime {
    /// Returns where a program is on the drives, or where it is taken to be if it has no file.
    pub(crate) fn place_of_program(&self, program: &ProgramText) -> DrivePath {
        let folder = self.devices.files.current_folder();
        let unnamed = || folder.join(ProgramText::UNNAMED);
        program.path.clone().unwrap_or_else(unnamed)
    }

    /// Prepares a program with the given library, or else with the one that a fresh start has.
    fn prepare(&self, program: &ProgramText, library: Option<LibraryText>) -> Result<Program> {
        let at = self.place_of_program(program);
        let shown = Path::new(&program.name);
        let mut source = decode_program(self.devices.files.drives(), &at, shown, &program.text);
        let library = match library {
            Some(library) => library,
            None => self.library_at_start(&source, &at)?,
        };
        source.add_library(library);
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
        // A failure to write the files must not be taken for a fault of the program's.
        self.devices.files.close_all()?;
        let empty = ProgramText::default();
        let program = self.prepare(&text, None);
        let program = program.or_else(|_| self.prepare(&empty, None));
        program
            .and_then(|program| self.set_up(program, Start::of(text.clone())))
            .or_else(|_| {
                // What is wrong may be the library, which the prompt must still be able to delete.
                let bare = self.prepare(&empty, Some(LibraryText::default()))?;
                self.set_up(bare, Start::of(text))
            })
    }

    /// Makes a program ready to run.
    pub fn prepare_to_start(&mut self, start: Start) -> Result<NextProgram> {
        let library = if start.keeps_variables {
            Some(self.library_in_force()?)
        } else {
            start.library.clone()
        };
        let program = self.prepare(&start.program, library)?;
        self.set_up(program, start)
    }

    fn set_up(&mut self, program: Program, start: Start) -> Result<NextProgram> {
        let settings = Settings {
            command_line: start.command_line,
            ..self.state.settings.clone()
        };
        let mut next = ProgramState::new(program, &self.library, settings, None)?;
        next.lifecycle.is_chained = start.keeps_variables;
        next.lifecycle.has_loaded_library = start.library.is_some();
        // Virtual time is worked out from the fuel, so the next program must carry it on.
        next.memory
            .commit(0..layout::GLOBALS.start)
            .map_err(out_of_address_space)?;
        let fuel = self.state.memory.int(layout::FUEL);
        next.memory.set_int(layout::FUEL, fuel);
        let context = start.continues.then(|| self.copy_variables());
        let chained =
            (start.keeps_variables && !start.continues).then(|| self.variables_to_chain());
        // Variables and fonts are made through the runtime, so the next program is its state for a
        // moment.
        let last = replace(&mut self.state, next);
        let outcome = self.fill_new_state(&last, chained, context);
        let state = replace(&mut self.state, last);
        outcome?;
        if !start.continues {
            self.devices.files.close_all()?;
        }
        Ok(NextProgram {
            state,
            text: start.program,
            continues: start.continues,
        })
    }

    fn fill_new_state(
        &mut self,
        last: &ProgramState,
        chained: Option<Vec<Chained>>,
        context: Option<Context>,
    ) -> Result<()> {
        self.commit_at_start()?;
        self.prepare_screen()?;
        if let Some(variables) = chained {
            self.chain_variables(last, variables)?;
        }
        if let Some(context) = &context {
            self.restore_variables(context)?;
            self.continue_options(last)?;
        }
        if last.screen.is_on() {
            self.set_screen_mode(last.screen.mode)?;
        }
        let keeps_settings = self.firmware().has(Change::ChainKeepsSettings) || context.is_some();
        if self.state.lifecycle.is_chained && keeps_settings {
            self.chain_settings(last)?;
        }
        Ok(())
    }

    /// Resets the devices for the next program, and returns the state of the last.
    pub fn switch_to(&mut self, next: NextProgram) -> ProgramState {
        if !next.continues {
            self.devices.console.forget_program();
            self.reset_sound();
            self.reset_pins();
        }
        if !next.state.lifecycle.is_chained {
            self.drop_ram_library();
        }
        let main_program = next.text.slot.map(|_| self.main_program());
        let mut last = replace(&mut self.state, next.state);
        self.state.lifecycle.main_program = main_program;
        self.state.trace.is_on = last.trace.is_on && last.lifecycle.is_typed;
        self.state.lifecycle.follows_watchdog = last.lifecycle.watchdog_has_fired;
        if next.continues {
            self.continue_screen(&mut last.screen);
            self.continue_interrupts(&mut last);
        } else {
            self.state.screen.take_over_from(&mut last.screen);
        }
        self.forget_old_clicks();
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
