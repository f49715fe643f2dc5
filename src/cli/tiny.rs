//! Tiny Basic: running a listing, the prompt, and the IL assembler.

use super::complaint::{CliError, print, read_program};
use super::profile::Profiled;
use super::signals::raise_after;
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
        let complain = |error: &hotline_tiny::Error| {
            let _ = writeln!(io::stderr(), "error: {}", printable(&error.to_string()));
        };
        let ending = with_tiny(run, |tiny| tiny.prompt(io::stdin().is_terminal(), complain))?;
        return outcome(ending, |error| CliError::new(Status::ProgramError, error));
    };
    let (file, listing) = load(path)?;
    outcome(with_tiny(run, |tiny| tiny.run(&listing))?, |error| {
        file.complaint(&listing.locate(&error))
    })
}

pub(super) fn profile(run: &Run, path: &Path) -> Result<Profiled, CliError> {
    let (file, listing) = load(path)?;
    let source = SourceFile::new(file.name.as_str(), &hotline_text::read(&file.bytes));
    let (ending, profile) = with_tiny(run, |tiny| tiny.profile(&listing, source))?;
    Ok((
        profile,
        outcome(ending, |error| file.complaint(&listing.locate(&error))),
    ))
}

pub(super) fn assemble(call: &Assemble) -> Result<Status, CliError> {
    let interpreter = match &call.file {
        Some(path) => read_interpreter(path)?,
        None => Interpreter::built_in(call.dispatch.into()),
    };
    print(interpreter.listing()).map(|()| Status::Success)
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
    // All that a program can grow is its 64 KiB and two small stacks, which any other limit has room for.
    if run.limits.max_bytes() == Some(0) {
        return Err(CliError::new(
            Status::ProgramError,
            "Not enough memory: Tiny Basic needs --max-memory 1",
        ));
    }
    let options = options(run)?;
    let signal = super::interruptible();
    if let Some(milliseconds) = run.basic.stop_after {
        raise_after(
            Duration::from_millis(milliseconds),
            signal.clone(),
            TinyBasic::TIME_UP,
        );
    }
    let mut console = StandardIo::for_tiny_basic();
    let tiny = TinyBasic::new(&options, &mut console, signal);
    Ok(action(&mut tiny.map_err(|why| {
        CliError::new(Status::ProgramError, format!("cannot start: {why}"))
    })?))
}

fn outcome(
    ending: Result<(), Stop>,
    complaint: impl FnOnce(hotline_tiny::Error) -> CliError,
) -> Result<Status, CliError> {
    match ending {
        Ok(()) | Err(Stop::Limit) => Ok(Status::Success),
        Err(Stop::StatementLimit) => Err(limits::out_of_steps()),
        Err(Stop::OutputClosed) => Err(CliError::output_closed()),
        Err(Stop::Interrupted) => Ok(Status::Interrupted),
        Err(Stop::Failed(error)) => Err(complaint(error)),
        Err(Stop::Io(why)) => Err(CliError::output_failed(&why)),
    }
}

fn load(path: &Path) -> Result<(File, Listing), CliError> {
    let file = File::new(path, read_program(path)?);
    let listing = Listing::parse(&file.bytes).map_err(|error| file.complaint(&error))?;
    Ok((file, listing))
}

fn read_interpreter(path: &Path) -> Result<Interpreter, CliError> {
    let text = hotline_text::read(&read_program(path)?);
    let file = File::new(path, text.clone().into());
    Interpreter::assemble(&text).map_err(|mut errors| {
        const MAX_SHOWN: usize = 50;
        let total = errors.len();
        errors.truncate(MAX_SHOWN);
        errors
            .iter()
            .for_each(|error| _ = file.complaint(error).report());
        CliError::new(
            Status::ProgramError,
            format!("cannot assemble {} (errors: {total})", file.name),
        )
    })
}

/// A source file as it is shown to a person.
struct File {
    name: String,
    bytes: Vec<u8>,
}

impl File {
    fn new(path: &Path, bytes: Vec<u8>) -> Self {
        Self {
            name: path.display().to_string(),
            bytes,
        }
    }

    fn complaint(&self, error: &SourceError) -> CliError {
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
