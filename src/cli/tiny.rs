//! Runs a Tiny Basic listing, its prompt or the IL assembler from the command line.

use super::error::CliError;
use super::outputs::read_input;
use super::profiled::Profiled;
use super::signals::raise_after;
use super::stdout::print;
use super::{Run, Status, limits};
use hotline_desktop::StandardIo;
use hotline_host::system;
use hotline_report::SourceFile;
use hotline_report::wording::printable;
use hotline_syntax::Position;
use hotline_tiny::{
    Bits, Dispatch, Interpreter, Listing, Mode, Options, SourceError, Stop, TinyBasic,
};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

#[derive(clap::Args)]
#[group(id = "tiny")]
#[command(next_help_heading = "Tiny Basic")]
pub struct Flags {
    /// The width of an integer [default: 32]
    #[arg(long, value_enum)]
    bits: Option<BitsName>,
    /// Run on the TBIL machine alone, finding keywords this way
    #[arg(long, value_enum)]
    dispatch: Option<DispatchName>,
    /// Run your own interpreter, written in IL
    #[arg(long, value_name = "FILE")]
    il: Option<PathBuf>,
}

impl Flags {
    /// Whether a flag is given that only Tiny Basic could mean.
    pub fn is_chosen(&self) -> bool {
        self.bits.is_some() || self.dispatch.is_some() || self.il.is_some()
    }
}

#[derive(clap::Args)]
pub struct Assemble {
    /// An interpreter written in IL; without one, the built-in interpreter
    file: Option<PathBuf>,
    /// Which form of the built-in interpreter
    #[arg(long, value_enum, default_value = "cached", conflicts_with = "file")]
    dispatch: DispatchName,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum BitsName {
    #[value(name = "16")]
    Sixteen,
    #[value(name = "32")]
    ThirtyTwo,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum DispatchName {
    Chain,
    Switch,
    Cached,
}

impl From<DispatchName> for Dispatch {
    fn from(name: DispatchName) -> Self {
        match name {
            DispatchName::Chain => Self::Chain,
            DispatchName::Switch => Self::Switch,
            DispatchName::Cached => Self::Cached,
        }
    }
}

pub(super) fn run(run: &Run) -> Result<Status, CliError> {
    let Some(path) = &run.file else {
        // With standard error closed there is no one left to tell.
        let show_error = |error: &hotline_tiny::Error| {
            let _ = writeln!(io::stderr(), "error: {}", printable(&error.to_string()));
        };
        let ending = with_tiny(run, |tiny| {
            tiny.prompt(io::stdin().is_terminal(), show_error)
        })?;
        return outcome(ending, |error| CliError::new(Status::ProgramError, error));
    };
    let (file, listing) = load(path)?;
    let ending = with_tiny(run, |tiny| tiny.run(&listing))?;
    outcome(ending, |error| file.diagnostic(&listing.locate(&error)))
}

pub(super) fn profile(run: &Run, path: &Path) -> Result<Profiled, CliError> {
    let (file, listing) = load(path)?;
    let source = SourceFile::new(file.name.as_str(), &hotline_text::read(&file.bytes));
    let (ending, profile) = with_tiny(run, |tiny| tiny.profile(&listing, source))?;
    let outcome = outcome(ending, |error| file.diagnostic(&listing.locate(&error)));
    Ok(Profiled { profile, outcome })
}

pub(super) fn assemble(flags: &Assemble) -> Result<Status, CliError> {
    let interpreter = match &flags.file {
        Some(path) => read_interpreter(path)?,
        None => Interpreter::built_in(flags.dispatch.into()),
    };
    print(interpreter.listing())?;
    Ok(Status::Success)
}

fn options(run: &Run) -> Result<Options, CliError> {
    let dispatch = run.tiny.dispatch.map(Dispatch::from);
    let mode = match (&run.tiny.il, dispatch) {
        (Some(path), _) => Mode::Custom {
            interpreter: read_interpreter(path)?,
            cache: dispatch.is_none_or(|dispatch| dispatch == Dispatch::Cached),
        },
        (None, Some(dispatch)) => Mode::Machine(dispatch),
        (None, None) => Mode::Compiled(run.basic.tiering()),
    };
    let bits = match run.tiny.bits {
        Some(BitsName::Sixteen) => Bits::Sixteen,
        Some(BitsName::ThirtyTwo) | None => Bits::ThirtyTwo,
    };
    let seed = run.seed.unwrap_or_else(system::entropy);
    Ok(Options {
        bits,
        mode,
        seed,
        step_limit: None,
        statement_limit: run.limits.max_steps,
    })
}

fn with_tiny<T>(run: &Run, action: impl FnOnce(&mut TinyBasic) -> T) -> Result<T, CliError> {
    // A program can use only its 64 KiB and two small stacks, which fit in any limit but zero.
    if run.limits.max_bytes() == Some(0) {
        return Err(CliError::new(
            Status::ProgramError,
            "Not enough memory: Tiny Basic needs --max-memory 1",
        ));
    }
    let options = options(run)?;
    let signal = super::interruptible();
    if let Some(milliseconds) = run.basic.stop_after {
        let timeout = Duration::from_millis(milliseconds);
        raise_after(timeout, signal.clone(), TinyBasic::TIME_UP);
    }
    let mut console = StandardIo::for_tiny_basic();
    let mut tiny = TinyBasic::new(&options, &mut console, signal)
        .map_err(|why| CliError::new(Status::ProgramError, format!("cannot start: {why}")))?;
    Ok(action(&mut tiny))
}

fn outcome(
    ending: Result<(), Stop>,
    to_cli_error: impl FnOnce(hotline_tiny::Error) -> CliError,
) -> Result<Status, CliError> {
    match ending {
        Ok(()) | Err(Stop::Limit) => Ok(Status::Success),
        Err(Stop::StatementLimit) => Err(limits::out_of_steps()),
        Err(Stop::OutputClosed) => Err(CliError::output_closed()),
        Err(Stop::Interrupted) => Ok(Status::Interrupted),
        Err(Stop::Failed(error)) => Err(to_cli_error(error)),
        Err(Stop::Io(why)) => Err(CliError::output_failed(&why)),
    }
}

fn load(path: &Path) -> Result<(LoadedFile, Listing), CliError> {
    let file = LoadedFile::new(path, read_input(path)?);
    let listing = Listing::parse(&file.bytes).map_err(|error| file.diagnostic(&error))?;
    Ok((file, listing))
}

fn read_interpreter(path: &Path) -> Result<Interpreter, CliError> {
    let text = hotline_text::read(&read_input(path)?);
    let file = LoadedFile::new(path, text.clone().into());
    Interpreter::assemble(&text).map_err(|errors| {
        const MAX_SHOWN: usize = 50;
        for error in errors.iter().take(MAX_SHOWN) {
            file.diagnostic(error).report();
        }
        let message = format!("cannot assemble {} (errors: {})", file.name, errors.len());
        CliError::new(Status::ProgramError, message)
    })
}

/// A source file, which is kept so that errors can quote it.
struct LoadedFile {
    name: String,
    bytes: Vec<u8>,
}

impl LoadedFile {
    fn new(path: &Path, bytes: Vec<u8>) -> Self {
        Self {
            name: path.display().to_string(),
            bytes,
        }
    }

    /// Returns an error that shows the line of this file where `error` is.
    fn diagnostic(&self, error: &SourceError) -> CliError {
        let source = hotline_text::decode(&self.bytes);
        let line = hotline_text::lines(&source)
            .nth(error.line - 1)
            .unwrap_or_default();
        let text = &hotline_text::readable(line);
        let start = hotline_text::readable_offset(line, error.column - 1);
        let position = Position {
            file: self.name.as_str().into(),
            line: error.line as u32,
            column: text[..start].chars().count() as u32 + 1,
            text: text.into(),
            marked: start..text.ceil_char_boundary(start + 1),
        };
        CliError::at(&position, &error.message)
    }
}
