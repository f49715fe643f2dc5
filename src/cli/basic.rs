//! Sets an MMBasic program up from the command line, and runs it.

use super::error::CliError;
use super::outputs::read_input;
use super::profiled::Profiled;
use super::{Run, Status, board_hint, drives, limits, outputs, peripherals};
use crate::basic::launch::{LaunchError, PreparedProgram};
use hotline_board::{Board, Change, Firmware};
use hotline_desktop::{Folders, StandardIo, SystemClock};
use hotline_engine::{Engine, Tier, Tiering};
use hotline_memory::Signal;
use hotline_report::wording::printable_lines;
use hotline_runtime::files::decode_program;
use hotline_runtime::slots::add_library;
use hotline_runtime::storage::Limits;
use hotline_runtime::{
    BasicConsole, Clock, CompileOption, Hosts, KeyScript, Library, Runtime, Settings, Stop, Timing,
    WindowPace,
};
use hotline_syntax::Source;
use std::io::{self, Write};
use std::mem;
use std::ops::RangeInclusive;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

/// The speeds that a board can be given.
pub(super) const MEGAHERTZ: RangeInclusive<i64> = 10..=1000;

#[derive(clap::Args)]
#[group(id = "mmbasic")]
#[command(next_help_heading = "MMBasic")]
pub struct Flags {
    /// The highest tier that may run the program
    #[arg(long, value_enum, default_value = "native")]
    pub(super) tier: TierName,
    /// Compile everything at the first chance, to test the tiers against each other
    #[arg(long, hide = true)]
    pub(super) eager: bool,
    /// At the end, tell what ran in which tier, and why anything hot was not compiled
    #[arg(long)]
    pub(super) stats: bool,
    /// Run with the limits and the screen of a firmware build, such as picocalc or
    /// picorp2350
    #[arg(long, value_name = "NAME", value_parser = Board::named)]
    pub(super) board: Option<&'static Board>,
    /// The version of the firmware to follow: 6.00, 6.03 or 7.00 [default: 6.03]
    #[arg(long, value_name = "VERSION", value_parser = Firmware::named)]
    pub(super) firmware: Option<Firmware>,
    /// Count and time the run as if OPTION COMPILE ON had been typed. It needs an RP2350, and
    /// implies --firmware 7.00
    #[arg(long)]
    pub(super) compile: bool,
    /// Make PAUSE instant, and advance the clock by the work done
    #[arg(long)]
    virtual_time: bool,
    /// End the run when its own clock reaches this
    #[arg(long, value_name = "MS")]
    pub(super) stop_after: Option<u64>,
    /// Hold the run to this many statements a second, with `board` to what each takes on the
    /// board, or with `off` to none
    #[arg(long, value_name = "N", value_parser = parse_pace)]
    pace: Option<Pace>,
    /// The speed of the board's processor, for the times on the board [default: its usual speed]
    #[arg(long, value_name = "MHZ", value_parser = clap::value_parser!(i64).range(MEGAHERTZ))]
    pub(super) cpu_speed: Option<i64>,
    /// Keys to press and touches to make, such as 'yes{enter}{wait 500}{up}{click 50,40}'
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    keys: Option<KeyScript>,
    #[command(flatten)]
    pub(super) drives: drives::Flags,
    #[command(flatten)]
    pub(super) peripherals: peripherals::Flags,
}

#[derive(Clone, Copy)]
enum Pace {
    Statements(u64),
    Board,
    Off,
}

fn parse_pace(text: &str) -> Result<Pace, &'static str> {
    match (text, text.parse()) {
        (_, Ok(count @ 1..)) => Ok(Pace::Statements(count)),
        ("board", _) => Ok(Pace::Board),
        ("off", _) => Ok(Pace::Off),
        _ => Err("write a number above 0, board or off"),
    }
}

impl Flags {
    /// Returns the tiers that the flags allow, in any of the languages.
    pub(super) fn tiering(&self) -> Tiering {
        let highest = match self.tier {
            TierName::Interpret => Tier::Interpret,
            TierName::Bytecode => Tier::Bytecode,
            TierName::Native => Tier::Native,
        };
        Tiering {
            highest,
            eager: self.eager,
            keeps_statistics: self.stats,
        }
    }

    /// Returns the version that the flags name or imply, if they do.
    pub(super) fn chosen_firmware(&self) -> Option<Firmware> {
        let implied = self.compile.then_some(Change::Compiler.since());
        self.firmware.or(implied)
    }

    /// Returns the built-ins of the version that the run follows.
    pub(super) fn library(&self) -> Rc<Library> {
        Rc::new(library_under(self.chosen_firmware()))
    }

    /// Fails if `--compile` is given for a board or a version that has no compiler.
    fn check_compile(&self) -> Result<(), CliError> {
        let firmware = self.chosen_firmware().unwrap_or_default();
        let board = self.board.unwrap_or(Board::DEFAULT);
        if !self.compile || board.has_compiler(firmware) {
            return Ok(());
        }
        let message = format!(
            "--compile needs an RP2350 with firmware {}: {} has no compiler under {firmware}",
            Change::Compiler.since(),
            board.flag(),
        );
        Err(CliError::new(Status::UsageError, message))
    }

    /// Returns the statements a second that `--pace` asks for.
    fn pace(&self) -> Option<u64> {
        match self.pace? {
            Pace::Statements(count) => Some(count),
            Pace::Board | Pace::Off => None,
        }
    }

    /// Returns the pace of a run that opens a window. A game that relies on the board's slowness
    /// must stay playable.
    fn pace_in_window(&self) -> WindowPace {
        match self.pace {
            _ if self.virtual_time => WindowPace::Unchanged,
            Some(Pace::Statements(_)) => WindowPace::Unchanged,
            Some(Pace::Off) => WindowPace::FullSpeed,
            Some(Pace::Board) => WindowPace::Board,
            None if self.board.is_some() => WindowPace::Board,
            None => WindowPace::Automatic,
        }
    }

    /// Sets the speed of the board's processor, and starts the pace of `--pace board`.
    fn set_board_speed(&self, runtime: &mut Runtime) {
        if let Some(Pace::Board) = self.pace {
            runtime.set_board_pace(true);
            runtime.zero_board_clock();
        }
        if let Some(megahertz) = self.cpu_speed {
            runtime.board_state_mut().kilohertz = megahertz * 1000;
        }
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum TierName {
    Interpret,
    #[value(alias = "cache")]
    Bytecode,
    Native,
}

pub(super) fn library_under(firmware: Option<Firmware>) -> Library {
    firmware.map_or_else(hotline_builtins::library, hotline_builtins::library_for)
}

/// Returns the named board's build of the named version, if it has one.
pub(super) fn board_under(
    board: Option<&Board>,
    firmware: Option<Firmware>,
) -> Result<Option<&'static Board>, CliError> {
    let build = board.map(|board| board.under(firmware.unwrap_or_default()));
    build
        .transpose()
        .map_err(|why| CliError::new(Status::UsageError, why))
}

pub(super) fn run(run: &Run, file: &Path) -> Result<Status, CliError> {
    let mut engine = engine_for_file(run, file)?;
    let stop = engine.run();
    finish(run, &mut engine, stop)
}

pub(super) fn profile(run: &Run, file: &Path) -> Result<Profiled, CliError> {
    let mut engine = engine_for_file(run, file)?;
    // A pace in statements is a clock of its own, which the board clock would overrule.
    if run.basic.board.is_some() && run.basic.pace().is_none() {
        engine.runtime.keep_board_clock();
        engine.runtime.zero_board_clock();
    }
    engine.start_profile();
    let stop = engine.run();
    let profile = engine
        .finish_profile(&stop)
        .ok_or_else(|| CliError::new(Status::ProgramError, "the profile was lost"))?;
    let outcome = finish(run, &mut engine, stop);
    Ok(Profiled { profile, outcome })
}

pub(super) fn engine_for_file(run: &Run, file: &Path) -> Result<Engine, CliError> {
    let mut drives = folders(run)?;
    let program = load(run, file, &mut drives)?;
    new_engine(run, program, drives)
}

/// Does what the flags ask for at the end of a run.
pub(super) fn finish(run: &Run, engine: &mut Engine, stop: Stop) -> Result<Status, CliError> {
    let stop = peripherals::play_out(&mut engine.runtime, stop);
    write_results(run, engine, stop)
}

/// Writes the statistics, the recording and the screenshot, and returns the outcome of the run.
pub(super) fn write_results(
    run: &Run,
    engine: &mut Engine,
    stop: Stop,
) -> Result<Status, CliError> {
    if run.basic.stats {
        let _ = write!(io::stderr(), "{}", printable_lines(&engine.statistics()));
    }
    let recording = peripherals::publish_recording(&mut engine.runtime);
    let screenshot = run.screen.save_screenshot(&mut engine.runtime);
    let hint = board_hint::after(&engine.runtime, &stop);
    let mut ending = outcome(&engine.runtime, stop);
    if let Some(hint) = hint {
        ending = ending.map_err(|error| error.followed_by(&hint));
    }
    for failure in [recording, screenshot].into_iter().filter_map(Result::err) {
        // Every failure is reported: the last by the caller, and the others here.
        if let Err(earlier) = mem::replace(&mut ending, Err(failure)) {
            earlier.report();
        }
    }
    ending
}

pub(super) fn folders(run: &Run) -> Result<Folders, CliError> {
    run.basic.drives.folders(run.limits.sandbox.as_deref())
}

pub(super) fn read_source(
    file: &Path,
    mut folders: Folders,
    library: &Library,
) -> Result<Source, CliError> {
    read_program(file, &mut folders, library)
}

/// Reads a program, with its included files and its LIBRARY.
fn read_program(file: &Path, folders: &mut Folders, library: &Library) -> Result<Source, CliError> {
    let bytes = read_input(file)?;
    let drive_path = folders.add_program(file);
    let mut source =
        folders.with_any_includes(|| decode_program(folders, &drive_path, file, &bytes));
    add_library(&mut source, library, folders, &drive_path).map_err(LaunchError::from)?;
    Ok(source)
}

pub(super) fn load(
    run: &Run,
    file: &Path,
    drives: &mut Folders,
) -> Result<PreparedProgram, CliError> {
    let library = run.basic.library();
    let source = read_program(file, drives, &library)?;
    // The files that it includes have been read too.
    outputs::refuse_inputs()?;
    Ok(PreparedProgram::new(source, library)?)
}

pub(super) fn new_engine(
    run: &Run,
    program: PreparedProgram,
    drives: Folders,
) -> Result<Engine, CliError> {
    let signal = super::interruptible();
    let clock = Box::new(SystemClock::new(signal.clone()));
    let console = Box::new(StandardIo::for_mmbasic(signal.clone()));
    new_engine_on(run, program, drives, signal, console, clock)
}

/// Like [`new_engine`], with another console and another clock.
pub(super) fn new_engine_on(
    run: &Run,
    program: PreparedProgram,
    mut drives: Folders,
    signal: Arc<Signal>,
    console: Box<dyn BasicConsole>,
    clock: Box<dyn Clock>,
) -> Result<Engine, CliError> {
    let flags = &run.basic;
    flags.check_compile()?;
    let program_path = run.file.as_ref().map(|file| drives.add_program(file));
    let window = run.screen.window(&signal);
    let hosts = Hosts {
        signal,
        console,
        clock,
        drives: Box::new(drives),
        window,
    };
    let timing = Timing {
        is_virtual: flags.virtual_time,
        pace: flags.pace(),
        stop_after: flags.stop_after.map(Duration::from_millis),
        max_statements: run.limits.max_steps,
    };
    let mut limits = Limits::default();
    if let Some(bytes) = run.limits.max_bytes() {
        limits.memory = bytes as u64;
    }
    let words: Vec<&[u8]> = run
        .arguments
        .iter()
        .map(|word| word.as_encoded_bytes())
        .collect();
    let settings = Settings {
        seed: run.seed,
        timing,
        board: flags.board,
        command_line: words.join(&b' '),
        screen: run.screen.settings(flags.board, flags.pace_in_window()),
        program_path,
        keys: flags.keys.clone().unwrap_or_default(),
        limits,
    };
    let mut engine = program.into_engine(hosts, settings, flags.tiering())?;
    flags.set_board_speed(&mut engine.runtime);
    if flags.compile {
        engine.runtime.board_state_mut().compiler.option = CompileOption::On;
    }
    flags
        .peripherals
        .attach(&mut engine.runtime, run.screen.headless)?;
    Ok(engine)
}

impl From<LaunchError> for CliError {
    fn from(error: LaunchError) -> Self {
        match &error.position {
            Some(position) => Self::at(position, &error.message),
            None => Self::new(Status::ProgramError, error.message),
        }
    }
}

/// Turns the reason why a run stopped into an exit status or an error.
pub(super) fn outcome(runtime: &Runtime, stop: Stop) -> Result<Status, CliError> {
    match stop {
        Stop::Error(fault) => Err(CliError::of_fault(runtime.program(), &fault)),
        Stop::Break => Ok(Status::Interrupted),
        Stop::OutputClosed => Err(CliError::output_closed()),
        Stop::Limit if runtime.has_used_its_statements() => Err(limits::out_of_steps()),
        Stop::End | Stop::EndOfText | Stop::Limit => Ok(Status::Success),
    }
}
