//! MMBasic's values, variables, errors and built-ins, and the traits of the hosts they run on.
//!
//! A built-in is one [`Builtin`] entry and one function in a file of `library/`. Every tier evaluates
//! the arguments that its signature asks for, and calls that function with the [`Runtime`].

mod arguments;
mod board;
mod builtin;
pub mod collisions;
mod console;
mod error;
mod escape;
pub mod files;
mod host;
mod inline;
mod interrupts;
pub mod library;
mod lifecycle;
pub mod number_text;
mod on_error;
pub mod operators;
mod options;
mod peripherals;
pub mod storage;
mod time;
mod tuning;
mod value;

pub use arguments::{Arg, Arguments};
pub use board::{BOARDS, Board, Chip, Edition, Video};
pub use builtin::{
    Action, Builtin, Command, Effect, Exposure, Function, Library, Returns, command, function,
    pure, rebinding,
};
pub use console::{ConsoleState, KeyScript, Keyboard, Keys, Outputs, key};
pub use error::{
    Failure, Fault, Result, Stop, fatal, fault, numbered_fault, placed, syntax_fault, within,
};
pub use host::{BasicConsole, Clock, Console, Hosts, Received};
pub use inline::{Inline, OfInts, OnError};
pub use interrupts::Interrupts;
pub use library::graphics::{HeldKeys, Screen, ScreenSettings, Window};
pub use library::pins::{Output, Pin, PinScript, PinScriptError, PinSink};
pub use library::sound::AudioSink;
pub use lifecycle::{Lifecycle, NextAction, ProgramText, Start};
pub use on_error::ErrorPolicy;
pub use options::Options;
pub use time::{Time, Timing};
pub use tuning::{CacheSetting, CacheSize, Tuning, TuningChange, cache_flags};
pub use value::{
    ALWAYS_WHOLE, Array, LARGEST_CONVERTIBLE, MAX_DIMENSIONS, MAX_TEXT_LENGTH, Place, Text,
    TextBuffer, Type, Value, round,
};

use hotline_memory::{Memory, Signal};
use hotline_syntax::{Program, StatementId, StatementKind};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;
use storage::{
    AddressSpace, Budget, Globals, Heap, Limits, Scratch, Shapes, Structures, out_of_address_space,
};

/// How a run is set up, apart from its program and its hosts.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Where RND starts. Without it each run differs.
    pub seed: Option<u64>,
    pub timing: Timing,
    pub limits: Limits,
    /// The build whose limits and cache the run has.
    pub board: Option<&'static Board>,
    /// MM.CMDLINE$.
    pub command_line: Vec<u8>,
    /// Where the program is on the drives.
    pub program_path: Option<files::DrivePath>,
    pub keys: KeyScript,
    pub screen: ScreenSettings,
}

/// Everything that a running program can see or change.
pub struct Runtime {
    pub memory: Memory,
    pub program: Rc<Program>,
    pub library: Rc<Library>,
    pub signal: Arc<Signal>,
    pub settings: Settings,
    pub options: Options,
    pub globals: Globals,
    pub shapes: Shapes,
    pub structures: Structures,
    pub heap: Heap,
    budget: Budget,
    pub scratch: Scratch,
    pub addresses: AddressSpace,
    pub console: ConsoleState,
    pub screen: Screen,
    pub files: files::Files,
    pub lifecycle: Lifecycle,
    pub trace: library::trace::Trace,
    pub tuning: Tuning,
    pub time: Time,
    pub interrupts: Interrupts,
    pub sound: library::sound::Sound,
    pub pins: library::pins::Pins,
    pub notices: peripherals::Notices,
    pub random: hotline_host::SplitMix64,
    library_state: library::LibraryState,
    /// Advances whenever something that compiled code may have assumed stops being true.
    pub generation: u32,
    /// The time until which the last built-in wants the program held, with interrupts running.
    pub wait_until: Option<Duration>,
}

impl Runtime {
    pub fn new(
        mut program: Program,
        library: Rc<Library>,
        hosts: Hosts,
        mut settings: Settings,
    ) -> Result<Self> {
        if let Some(board) = settings.board {
            settings.limits = board.narrow(settings.limits);
            for (at, error) in board.excesses(&program) {
                program.statements[at.index()].kind = StatementKind::Invalid(error);
            }
        }
        let memory = Memory::new(0).map_err(out_of_address_space)?;
        console::mark_idle_polls(&mut program, StatementId(0), &library, &settings);
        let mut runtime = Self {
            memory,
            lifecycle: Lifecycle::default(),
            trace: library::trace::Trace::new(&program, &library),
            tuning: Tuning::new(&program, &library),
            library,
            signal: hosts.signal.clone(),
            options: Options::default(),
            globals: Globals::default(),
            shapes: Shapes::new(&program),
            structures: Structures::new(&program, 0),
            heap: Heap::default(),
            budget: Budget::default(),
            scratch: Scratch::default(),
            addresses: AddressSpace::default(),
            console: ConsoleState::new(hosts.console, hosts.signal, settings.keys.clone()),
            screen: Screen::new(settings.screen.mode, hosts.window)?,
            files: files::Files::new(hosts.drives, settings.program_path.clone()),
            time: Time::new(hosts.clock, settings.timing),
            interrupts: Interrupts::default(),
            sound: Default::default(),
            pins: Default::default(),
            notices: Default::default(),
            random: hotline_host::SplitMix64::from_seed_or_entropy(settings.seed),
            library_state: Default::default(),
            generation: 0,
            wait_until: None,
            program: Rc::new(program),
            settings,
        };
        runtime.commit_at_start()?;
        runtime.prepare_screen()?;
        Ok(runtime)
    }

    /// Discards all compiled code before the next statement.
    pub fn invalidate(&mut self) {
        self.generation = self.generation.wrapping_add(1);
    }

    /// Closes the files and restores the console. Every way out of a run comes here.
    pub fn finish(&mut self) -> Result<()> {
        self.files.close_all().and(self.flush_and_reset())
    }

    /// The same, but the files stay open for the next line that is typed.
    pub fn flush_and_reset(&mut self) -> Result<()> {
        self.interrupts = Interrupts::default();
        self.set_error_policy(ErrorPolicy::Abort);
        self.lifecycle.restarts_on_error = false;
        self.lifecycle.watchdog_has_fired = false;
        self.refresh_window(true);
        self.screen.present();
        self.files
            .flush()
            .and(self.console.release())
            .and(self.rest_peripherals())
    }
}
