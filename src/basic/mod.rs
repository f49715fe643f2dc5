//! Runs MMBasic, with a console, limits and a clock of your own.
//!
//! ```
//! use hotline::basic::{ErrorKind, Interpreter, Settings};
//!
//! let mut settings = Settings::default();
//! settings.max_steps = Some(1_000_000);
//! let mut basic = Interpreter::new(settings, "12\n".as_bytes(), Vec::new());
//!
//! basic.run("square.bas", "Line Input n$ : Print Val(n$) ^ 2")?;
//! assert_eq!(basic.output(), b" 144\n");
//!
//! let error = basic.run("wrong.bas", "Dim a(3)\na(4) = 1").unwrap_err();
//! assert_eq!(error.to_string(), "wrong.bas:2:1: Index out of bounds");
//! assert_eq!(basic.run("forever.bas", "Do : Loop").unwrap_err().kind, ErrorKind::StepLimit);
//! # Ok::<(), hotline::basic::Error>(())
//! ```

mod error;
mod firmware;
mod hosts;
pub(crate) mod launch;
mod profile;

pub use error::{Error, ErrorKind, Place};
pub use firmware::Firmware;
pub use hosts::Clock;
pub use profile::{Line, Profile, Routine};

use hosts::{PolledClock, RealClock, Streams};
use hotline_desktop::Folders;
use hotline_engine::{Engine, Tiering};
use hotline_runtime::files::{Drive, DrivePath, Drives, NoDrives, decode_program};
use hotline_runtime::slots::add_library;
use hotline_runtime::storage::Limits;
use hotline_runtime::{Hosts, Library, Timing};
use launch::PreparedProgram;
use std::cell::RefCell;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

/// What each run may use. By default: no files, any number of steps, any time, and 512 MiB of
/// memory.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The folder that the drives stand for. A program can read and write in it, and nowhere else.
    pub folder: Option<PathBuf>,
    /// Statements. A run stops at the first end of a loop's pass, or call, after this many.
    pub max_steps: Option<u64>,
    /// By the run's own clock. Waits count here, and not as steps.
    pub max_time: Option<Duration>,
    /// The bytes in arrays, names, pictures, sprites and sounds together. Asking for more is the
    /// program's error `Not enough memory`. Arrays never get more than 512 MiB.
    pub max_memory: Option<usize>,
    /// Where RND starts. Without it each run differs.
    pub seed: Option<u64>,
    /// Waits take no time, and each statement takes 5 µs, whatever the clock says.
    pub virtual_time: bool,
    /// The version of the firmware to follow.
    pub firmware: Firmware,
}

/// Runs programs one after another, each with variables of its own. It stays on the thread that
/// made it.
pub struct Interpreter<W> {
    settings: Settings,
    library: Rc<Library>,
    input: Rc<RefCell<dyn Read>>,
    output: Rc<RefCell<W>>,
    clock: Rc<RefCell<dyn Clock>>,
}

impl<W: Write + 'static> Interpreter<W> {
    /// INPUT and INKEY$ read `input`, and PRINT writes to `output`, with `\n` line ends.
    ///
    /// A read that blocks holds the program, limits and all. An input that has nothing yet can fail
    /// with [`std::io::ErrorKind::WouldBlock`] instead.
    pub fn new(settings: Settings, input: impl Read + 'static, output: W) -> Self {
        let library = hotline_builtins::library_for(settings.firmware.version());
        Self {
            settings,
            library: Rc::new(library),
            input: Rc::new(RefCell::new(input)),
            output: Rc::new(RefCell::new(output)),
            clock: Rc::new(RefCell::new(RealClock::default())),
        }
    }

    /// Takes the place of the system's clock, for TIMER, PAUSE, SETTICK and the limit on time.
    pub fn set_clock(&mut self, clock: impl Clock + 'static) {
        self.clock = Rc::new(RefCell::new(clock));
    }

    /// The output that was given to [`Self::new`].
    pub fn output(&mut self) -> &mut W {
        Rc::get_mut(&mut self.output)
            .expect("only a run shares the output")
            .get_mut()
    }

    /// Runs a program, which errors call `name`.
    pub fn run(&mut self, name: &str, program: impl AsRef<[u8]>) -> Result<(), Error> {
        let mut engine = self.new_engine(name, program.as_ref())?;
        let stop = engine.run();
        error::outcome(&engine.runtime, stop)
    }

    /// Runs a program, and also gives its profile however it ends, unless it could not start.
    pub fn profile(
        &mut self,
        name: &str,
        program: impl AsRef<[u8]>,
    ) -> (Result<(), Error>, Option<Profile>) {
        let mut engine = match self.new_engine(name, program.as_ref()) {
            Ok(engine) => engine,
            Err(error) => return (Err(error), None),
        };
        engine.start_profile();
        let stop = engine.run();
        let profile = engine.finish_profile(&stop).map(Profile);
        (error::outcome(&engine.runtime, stop), profile)
    }

    fn new_engine(&self, name: &str, text: &[u8]) -> Result<Engine, Error> {
        let drives = self.drives()?;
        let name = Path::new(name);
        let file_name = name.file_name().unwrap_or_default().to_string_lossy();
        let drive_path = DrivePath::top(Drive::A).join(&file_name);
        let mut source = decode_program(&*drives, &drive_path, name, text);
        add_library(&mut source, &self.library, &*drives, &drive_path)
            .map_err(|stop| Error::at_launch(stop.into()))?;
        let program =
            PreparedProgram::new(source, self.library.clone()).map_err(Error::at_launch)?;
        let hosts = Hosts {
            signal: Default::default(),
            console: Box::new(Streams::new(self.input.clone(), self.output.clone())),
            clock: Box::new(PolledClock::new(self.clock.clone())),
            drives,
            window: None,
        };
        let settings = self.settings.for_runtime(drive_path);
        program
            .into_engine(hosts, settings, Tiering::default())
            .map_err(Error::at_launch)
    }

    fn drives(&self) -> Result<Box<dyn Drives>, Error> {
        let Some(folder) = &self.settings.folder else {
            return Ok(Box::new(NoDrives));
        };
        match Folders::new(folder) {
            Ok(folders) => Ok(Box::new(folders)),
            Err(why) => {
                let message = format!("Cannot use {}: {why}", folder.display());
                Err(Error::new(ErrorKind::Io, message))
            }
        }
    }
}

impl Settings {
    fn for_runtime(&self, program_path: DrivePath) -> hotline_runtime::Settings {
        let mut limits = Limits::default();
        if let Some(bytes) = self.max_memory {
            limits.memory = bytes as u64;
        }
        let timing = Timing {
            is_virtual: self.virtual_time,
            stop_after: self.max_time,
            // Counting statements is also what makes a run look at its clock.
            max_statements: Some(self.max_steps.unwrap_or(u64::MAX)),
            ..Timing::default()
        };
        let program_path = Some(program_path);
        hotline_runtime::Settings {
            seed: self.seed,
            timing,
            limits,
            program_path,
            ..Default::default()
        }
    }
}
