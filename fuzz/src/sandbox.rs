//! Runs a program in this process, in virtual time, within limits and with drives of its own.

use hotline_board::Firmware;
use hotline_desktop::{Folders, SystemClock};
use hotline_engine::{Engine, Tier, Tiering};
use hotline_memory::Signal;
use hotline_runtime::storage::Limits;
use hotline_runtime::{
    BasicConsole, Console, Hosts, Library, Received, Runtime, Settings, Stop, Timing,
};
use hotline_syntax::{PrepareError, Program, Source};
use std::cell::{Cell, RefCell};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;
use std::{fs, io};
use tempfile::TempDir;

thread_local! {
    /// The version that this thread's programs follow. Set it before the first of them.
    pub static FIRMWARE: Cell<Firmware> = Cell::default();
    pub static LIBRARY: Rc<Library> = Rc::new(hotline_builtins::library_for(FIRMWARE.get()));
}

#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub output: String,
    pub stop: Stop,
    /// The count of statements run on each line, if the run was profiled.
    pub counts: Vec<u64>,
}

/// A console that reads a fixed input and keeps the output.
struct ScriptedConsole {
    output: Rc<RefCell<Vec<u8>>>,
    input: std::vec::IntoIter<u8>,
}

impl BasicConsole for ScriptedConsole {}

impl Console for ScriptedConsole {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.output.borrow_mut().extend_from_slice(bytes);
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }

    fn read(&mut self, _: Duration) -> Received {
        self.input.next().map_or(Received::Closed, Received::Byte)
    }
}

pub fn prepare(text: &[u8]) -> Result<Program, PrepareError> {
    let source = Source::from_text("calls.bas", text);
    LIBRARY.with(|library| Program::prepare(source, &library.vocabulary))
}

/// Runs a program by `action`, on a new drive inside `outer`. Messages may name that folder, so
/// runs that are compared must share it.
pub fn run(
    program: &Program,
    tiering: Tiering,
    settings: Settings,
    action: impl FnOnce(&mut Engine) -> Stop,
    outer: &TempDir,
) -> Outcome {
    // Even a `..` that was wrongly let through would stay in the temporary folder.
    let drive = outer.path().join("drive");
    fs::create_dir(&drive).unwrap();
    let signal = Arc::<Signal>::default();
    let output = Rc::<RefCell<Vec<u8>>>::default();
    let hosts = Hosts {
        console: Box::new(ScriptedConsole {
            output: output.clone(),
            input: b"1\n".repeat(100).into_iter(),
        }),
        clock: Box::new(SystemClock::new(signal.clone())),
        drives: Box::new(Folders::new(&drive).unwrap()),
        window: None,
        signal,
    };
    let settings = Settings {
        seed: Some(1),
        timing: Timing {
            is_virtual: true,
            max_statements: Some(5_000),
            ..Timing::default()
        },
        limits: Limits {
            array_memory: 4 << 20,
            memory: 64 << 20,
            ..Limits::default()
        },
        ..settings
    };
    let library = LIBRARY.with(Rc::clone);
    let mut counts = Vec::new();
    let stop = match Runtime::new(program.clone(), library, hosts, settings) {
        Ok(runtime) => {
            let mut engine = Engine::new(runtime, tiering);
            let stop = action(&mut engine);
            if let Some(profile) = engine.finish_profile(&stop) {
                counts = profile.lines().map(|(_, line)| line.count).collect();
            }
            stop
        }
        Err(stop) => *stop,
    };
    fs::remove_dir_all(drive).unwrap();
    assert_eq!(
        fs::read_dir(outer.path()).unwrap().count(),
        0,
        "a file was made outside the drive"
    );
    Outcome {
        output: String::from_utf8_lossy(&output.borrow()).into(),
        stop,
        counts,
    }
}

/// Runs a program in each of the tiers, compiling eagerly, and describes the first run that differs
/// from the interpreter's.
pub fn difference(program: &Program, tiers: &[Tier], is_profiled: bool) -> Option<String> {
    difference_with(Settings::default, program, tiers, is_profiled)
}

/// Like [`difference`], but each run starts from what `settings` gives.
pub fn difference_with(
    settings: impl Fn() -> Settings,
    program: &Program,
    tiers: &[Tier],
    is_profiled: bool,
) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    let run = |highest| {
        let tiering = Tiering {
            highest,
            eager: true,
            ..Tiering::default()
        };
        let action = |engine: &mut Engine| {
            if is_profiled {
                engine.start_profile();
            }
            engine.run()
        };
        run(program, tiering, settings(), action, &folder)
    };
    let wanted = run(Tier::Interpret);
    let (tier, got) = tiers
        .iter()
        .map(|&tier| (tier, run(tier)))
        .find(|(_, got)| *got != wanted)?;
    let lines = got
        .output
        .lines()
        .zip(wanted.output.lines())
        .find(|(got, wanted)| got != wanted);
    let counts = (1..)
        .zip(got.counts.iter().zip(&wanted.counts))
        .find(|(_, (got, wanted))| got != wanted);
    Some(format!(
        "{tier:?} differs: {lines:?}, counts {counts:?}; it ends {:?}, not {:?}",
        got.stop, wanted.stop
    ))
}

/// Returns whether a program may print facts about the host's disk, its clock or the tiers, so that
/// two runs may rightly differ.
pub fn is_unrepeatable(text: &[u8]) -> bool {
    let text = String::from_utf8_lossy(text).to_uppercase();
    let keywords = [
        "FREE SPACE",
        "MODIFIED",
        "FILES",
        "PROFILING",
        "CACHE DEBUG",
    ];
    keywords.iter().any(|keyword| text.contains(keyword))
}
