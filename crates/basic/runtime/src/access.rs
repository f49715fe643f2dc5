//! The parts of a [`Runtime`], as the engine and the built-ins reach them.

use crate::devices::pins::Pins;
use crate::devices::sound::Sound;
use crate::devices::{BoardState, Notices};
use crate::files::Files;
use crate::storage::{Globals, Heap, Scratch, Shapes, Structures};
use crate::trace::Trace;
use crate::{
    ConsoleState, Interrupts, Library, Lifecycle, Options, Runtime, Screen, Settings, Time, Tuning,
};
use hotline_board::Firmware;
use hotline_host::SplitMix64;
use hotline_memory::{Memory, Signal};
use hotline_syntax::Program;
use std::rc::Rc;
use std::sync::Arc;

impl Runtime {
    #[inline]
    pub fn library(&self) -> &Rc<Library> {
        &self.library
    }

    /// Returns the version of the firmware that the run follows.
    #[inline]
    pub fn firmware(&self) -> Firmware {
        self.library.firmware
    }

    #[inline]
    pub fn signal(&self) -> &Arc<Signal> {
        &self.signal
    }

    /// Borrows both at once, to move bytes between a file and a variable.
    pub fn files_and_memory(&mut self) -> (&mut Files, &mut Memory) {
        (&mut self.devices.files, &mut self.state.memory)
    }

    /// The generation advances whenever something that compiled code may have assumed stops being
    /// true.
    #[inline]
    pub fn generation(&self) -> u32 {
        self.state.generation
    }

    #[inline]
    pub fn memory(&self) -> &Memory {
        &self.state.memory
    }

    #[inline]
    pub fn memory_mut(&mut self) -> &mut Memory {
        &mut self.state.memory
    }

    #[inline]
    pub fn program(&self) -> &Rc<Program> {
        &self.state.program
    }

    #[inline]
    pub fn settings(&self) -> &Settings {
        &self.state.settings
    }

    #[inline]
    pub fn settings_mut(&mut self) -> &mut Settings {
        &mut self.state.settings
    }

    #[inline]
    pub fn options(&self) -> &Options {
        &self.state.options
    }

    #[inline]
    pub fn globals(&self) -> &Globals {
        &self.state.globals
    }

    #[inline]
    pub fn globals_mut(&mut self) -> &mut Globals {
        &mut self.state.globals
    }

    #[inline]
    pub fn shapes(&self) -> &Shapes {
        &self.state.shapes
    }

    #[inline]
    pub fn structures(&self) -> &Structures {
        &self.state.structures
    }

    #[inline]
    pub fn structures_mut(&mut self) -> &mut Structures {
        &mut self.state.structures
    }

    #[inline]
    pub fn heap(&self) -> &Heap {
        &self.state.heap
    }

    #[inline]
    pub fn scratch(&self) -> &Scratch {
        &self.state.scratch
    }

    #[inline]
    pub fn scratch_mut(&mut self) -> &mut Scratch {
        &mut self.state.scratch
    }

    #[inline]
    pub fn screen(&self) -> &Screen {
        &self.state.screen
    }

    #[inline]
    pub fn screen_mut(&mut self) -> &mut Screen {
        &mut self.state.screen
    }

    #[inline]
    pub fn lifecycle(&self) -> &Lifecycle {
        &self.state.lifecycle
    }

    #[inline]
    pub fn lifecycle_mut(&mut self) -> &mut Lifecycle {
        &mut self.state.lifecycle
    }

    #[inline]
    pub fn trace(&self) -> &Trace {
        &self.state.trace
    }

    #[inline]
    pub fn trace_mut(&mut self) -> &mut Trace {
        &mut self.state.trace
    }

    #[inline]
    pub fn tuning(&self) -> &Tuning {
        &self.state.tuning
    }

    #[inline]
    pub fn tuning_mut(&mut self) -> &mut Tuning {
        &mut self.state.tuning
    }

    #[inline]
    pub fn interrupts_mut(&mut self) -> &mut Interrupts {
        &mut self.state.interrupts
    }

    #[inline]
    pub fn console(&self) -> &ConsoleState {
        &self.devices.console
    }

    #[inline]
    pub fn console_mut(&mut self) -> &mut ConsoleState {
        &mut self.devices.console
    }

    #[inline]
    pub fn files(&self) -> &Files {
        &self.devices.files
    }

    #[inline]
    pub fn files_mut(&mut self) -> &mut Files {
        &mut self.devices.files
    }

    #[inline]
    pub fn time(&self) -> &Time {
        &self.devices.time
    }

    #[inline]
    pub fn time_mut(&mut self) -> &mut Time {
        &mut self.devices.time
    }

    #[inline]
    pub fn sound(&self) -> &Sound {
        &self.devices.sound
    }

    #[inline]
    pub fn sound_mut(&mut self) -> &mut Sound {
        &mut self.devices.sound
    }

    #[inline]
    pub fn pins(&self) -> &Pins {
        &self.devices.pins
    }

    #[inline]
    pub fn pins_mut(&mut self) -> &mut Pins {
        &mut self.devices.pins
    }

    #[inline]
    pub fn notices_mut(&mut self) -> &mut Notices {
        &mut self.devices.notices
    }

    #[inline]
    pub fn random(&self) -> &SplitMix64 {
        &self.devices.random
    }

    #[inline]
    pub fn random_mut(&mut self) -> &mut SplitMix64 {
        &mut self.devices.random
    }

    #[inline]
    pub fn board_state(&self) -> &BoardState {
        &self.devices.board_state
    }

    #[inline]
    pub fn board_state_mut(&mut self) -> &mut BoardState {
        &mut self.devices.board_state
    }
}
