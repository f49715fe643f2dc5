//! Everything that a running program can see or change, split by how long it lasts.

use crate::devices::Devices;
use crate::{ErrorPolicy, Hosts, Interrupts, Library, ProgramState, Result, Settings};
use hotline_board::Change;
use hotline_memory::{Memory, Signal};
use hotline_syntax::Program;
use std::rc::Rc;
use std::sync::Arc;

pub struct Runtime {
    /// What belongs to one program. RUN replaces it.
    pub(crate) state: ProgramState,
    /// What outlives a program.
    pub(crate) devices: Devices,
    pub(crate) library: Rc<Library>,
    pub(crate) signal: Arc<Signal>,
}

impl Runtime {
    pub fn new(
        program: Program,
        library: Rc<Library>,
        mut hosts: Hosts,
        settings: Settings,
    ) -> Result<Self> {
        let state = ProgramState::new(program, &library, settings, hosts.window.take())?;
        let signal = hosts.signal.clone();
        let devices = Devices::new(hosts, &state.settings);
        let mut runtime = Self {
            state,
            devices,
            library,
            signal,
        };
        if runtime.firmware().has(Change::ShiftSelectsLeftAndUp) {
            runtime.devices.console.keys.use_selection_keys();
        }
        runtime.commit_at_start()?;
        runtime.prepare_screen()?;
        Ok(runtime)
    }

    /// Returns what the built-ins remember from one call to the next, together with the memory.
    /// They keep it in one type of their own, which the runtime does not know.
    pub fn builtin_state_and_memory<T: Default + 'static>(&mut self) -> (&mut T, &Memory) {
        let ProgramState {
            builtin_state,
            memory,
            ..
        } = &mut self.state;
        let state = builtin_state.get_or_insert_with(|| Box::new(T::default()));
        let state = state
            .downcast_mut()
            .expect("the built-ins keep their state in one type");
        (state, memory)
    }

    /// Discards all compiled code before the next statement.
    pub fn invalidate(&mut self) {
        self.state.generation = self.state.generation.wrapping_add(1);
    }

    /// Closes the files and restores the console. Every way out of a run comes here.
    pub fn finish(&mut self) -> Result<()> {
        self.devices.files.close_all().and(self.flush_and_reset())
    }

    /// Does what [`Self::finish`] does, but the files stay open for the next line that is typed.
    pub fn flush_and_reset(&mut self) -> Result<()> {
        self.state.interrupts = Interrupts::default();
        self.set_error_policy(ErrorPolicy::Abort);
        self.return_to_main_program();
        self.drop_ram_library();
        self.flush_context();
        self.state.lifecycle.restarts_on_error = false;
        self.state.lifecycle.watchdog_has_fired = false;
        self.refresh_window(true);
        self.state.screen.present();
        // Each step is done even if an earlier one fails.
        let files = self.devices.files.flush();
        let console = self.devices.console.release();
        let peripherals = self.flush_peripherals();
        files.and(console).and(peripherals)
    }
}
