//! `hotline send`: puts a program or a file on a real board.

mod program;
mod progress;
mod target;

use super::basic::read_source;
use super::error::{CliError, Status};
use super::outputs::read_input;
use super::project::{PathFlags, Project};
use super::{drives, interruptible};
use hotline_desktop::serial::{BoardConsole, Cause, Outcome, TransferError, find_board};
use hotline_desktop::tell;
use hotline_syntax::Source;
use program::Outgoing;
use progress::Progress;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use target::Target;

/// With this, `XMODEM RECEIVE "name"` and the question about its size fit the board's prompt.
const MAX_NAME_LENGTH: usize = 127;

#[derive(clap::Args)]
pub struct Flags {
    /// The MMBasic program, or with --to any file
    file: PathBuf,
    /// The board's serial port, such as /dev/ttyACM0 or COM3 [default: that of the one Pico on USB]
    #[arg(long, value_name = "PORT")]
    port: Option<String>,
    /// The speed of a console that is not on the Pico's own USB socket
    #[arg(long, value_name = "N", default_value_t = 115_200, value_parser = clap::value_parser!(u32).range(2400..))]
    baud: u32,
    /// Run the program, with this terminal as the board's console
    #[arg(long)]
    run: bool,
    /// Leave out comments, blank lines and spare spaces
    #[arg(long)]
    crunch: bool,
    /// Write a file on one of the board's drives, and leave the board's program alone
    #[arg(long, value_name = "B:/NAME")]
    to: Option<String>,
    /// Send the program even if it has errors
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    drives: drives::Flags,
}

impl Flags {
    pub(super) fn run(&self) -> Result<Status, CliError> {
        let destination = self.destination()?;
        let source = self.read_program()?;
        let plain_file = match &source {
            Some(source) if self.crunch || has_includes(source) => None,
            _ if destination.is_some() => Some(read_input(&self.file)?),
            _ => None,
        };
        let (mut board, target) = self.connect()?;
        let program = source.map(|source| Outgoing::new(source, &target, self.crunch));
        if let Some(program) = &program
            && (destination.is_none() || self.run)
        {
            program.check(&target, self.force)?;
        }
        if let Some(name) = &destination {
            let listed = || program.as_ref().map(|it| it.listing.to_bytes());
            send_file(
                &mut board,
                name,
                &plain_file.or_else(listed).unwrap_or_default(),
            )?;
        } else if let Some(program) = &program {
            send_program(&mut board, program)?;
        }
        match program {
            Some(program) if self.run => run_program(&mut board, &program, destination),
            _ => Ok(Status::Success),
        }
    }

    /// Returns the name for `--to`. That of a drive or a folder gets the file's own name added.
    fn destination(&self) -> Result<Option<String>, CliError> {
        let Some(mut name) = self.to.clone() else {
            return Ok(None);
        };
        if name.ends_with(':') {
            name.push('/');
        }
        if name.ends_with('/') {
            name += &self.file.file_name().unwrap_or_default().to_string_lossy();
        }
        let is_plain = |character| (' '..='~').contains(&character) && character != '"';
        if !(1..=MAX_NAME_LENGTH).contains(&name.len()) || !name.chars().all(is_plain) {
            let message = format!(
                "a name on the board has 1 to {MAX_NAME_LENGTH} plain ASCII characters and no quotes, unlike {name:?}"
            );
            return Err(CliError::new(Status::UsageError, message));
        }
        Ok(Some(name))
    }

    /// Reads the file with all that it includes, if it is a program.
    fn read_program(&self) -> Result<Option<Source>, CliError> {
        let extension = self
            .file
            .extension()
            .unwrap_or_default()
            .to_ascii_lowercase();
        if !["bas", "inc", "txt", ""].contains(&&*extension.to_string_lossy()) {
            if self.to.is_some() && !self.run && !self.crunch {
                return Ok(None);
            }
            let why = "it is no MMBasic program; --to sends any file as it is";
            return Err(CliError::cannot("send", &self.file, why));
        }
        if self.to.is_some() && extension != "bas" && !self.run && !self.crunch {
            return Ok(None);
        }
        let flags = PathFlags {
            drives: &self.drives,
            sandbox: None,
            has_pins: false,
        };
        let project = Project::of(Some(&self.file), flags)?;
        let folders = self.drives.over(&project).folders(None)?;
        let source = read_source(&self.file, folders, &hotline_builtins::library())?;
        program::refuse_incomplete(&source)?;
        Ok(Some(source))
    }

    fn connect(&self) -> Result<(BoardConsole, Target), CliError> {
        let unusable =
            |why| CliError::new(Status::ProgramError, why).followed_by("nothing was sent");
        let port = self
            .port
            .clone()
            .map_or_else(find_board, Ok)
            .map_err(unusable)?;
        let mut board = BoardConsole::open(&port, self.baud, interruptible()).map_err(unusable)?;
        let identity = board.identify().map_err(|cause| {
            let error = failure(&cause).followed_by("nothing was sent, so the board holds what it held");
            if matches!(cause, Cause::Silence | Cause::Noise) {
                error.followed_by("is MMBasic at its prompt, and not in its editor? A UART needs the right --baud")
            } else {
                error
            }
        })?;
        let target = Target::of(&identity);
        tell(&format!(
            "{port} is a {} with firmware {}",
            identity.device, target.version
        ));
        Ok((board, target))
    }
}

fn has_includes(source: &Source) -> bool {
    source.files().iter().skip(1).any(|file| !file.is_library)
}

fn failure(cause: &Cause) -> CliError {
    match cause {
        Cause::Interrupted => CliError::new(Status::Interrupted, cause),
        _ => CliError::new(Status::ProgramError, cause),
    }
}

fn send_program(board: &mut BoardConsole, program: &Outgoing) -> Result<(), CliError> {
    let lines: Vec<&[u8]> = program
        .listing
        .lines
        .iter()
        .map(|it| &it.text[..])
        .collect();
    let mut progress = Progress::new(lines.len(), "lines");
    let saved = board.save_program(&lines, &mut |done| progress.show(done));
    drop(progress);
    let size = saved.map_err(|TransferError { cause, outcome }| {
        failure(&cause).followed_by(match outcome {
            Outcome::Unchanged => "the board still holds its old program",
            Outcome::Incomplete => "the board's old program is erased, and it holds at most a part of the new one",
            Outcome::Unconfirmed => "the whole program was sent, but the board has not said that it saved it; it may hold the old one, the new one or a part",
        })
    })?;
    tell(&format!(
        "the board now holds the program, which takes {size} bytes there"
    ));
    Ok(())
}

fn send_file(board: &mut BoardConsole, name: &str, contents: &[u8]) -> Result<(), CliError> {
    let mut progress = Progress::new(contents.len(), "bytes");
    let saved = board.save_file(name, contents, &mut |done| progress.show(done));
    drop(progress);
    let size = saved.map_err(|TransferError { cause, outcome }| {
        let state = match outcome {
            Outcome::Unchanged => "is as it was",
            Outcome::Incomplete => "is now incomplete",
            Outcome::Unconfirmed => "may now be incomplete",
        };
        failure(&cause).followed_by(&format!(
            "{name} on the board {state}, and its program is untouched"
        ))
    })?;
    let padding = if size == contents.len() {
        ""
    } else {
        ", since XMODEM fills up its last block"
    };
    tell(&format!(
        "the board now holds {name}, with {size} bytes{padding}"
    ));
    Ok(())
}

fn run_program(
    board: &mut BoardConsole,
    program: &Outgoing,
    file: Option<String>,
) -> Result<Status, CliError> {
    if io::stdin().is_terminal() {
        tell("Ctrl-C stops the program; a second Ctrl-C, or Ctrl-] at any time, leaves the board");
    }
    let command = file.map_or("RUN".into(), |name| format!("RUN \"{name}\""));
    let mut status = Status::Success;
    let ended = board.run(&command, &mut |error| {
        status = program.explain(&error).report()
    });
    ended.map_err(|cause| failure(&cause).followed_by("the board holds the new program"))?;
    Ok(status)
}
