//! Exit statuses, and what goes to standard error with them.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use hotline_report::wording::{printable, printable_lines};
use hotline_syntax::Position;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Success = 0,
    ProgramError = 1,
    WrongCall = 2,
    Interrupted = 130,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

pub struct CliError {
    status: Status,
    text: String,
}

impl CliError {
    pub fn new(status: Status, message: impl std::fmt::Display) -> Self {
        Self {
            status,
            text: format!("hotline: {}", printable(&message.to_string())),
        }
    }

    /// About a file that the command line names.
    pub fn cannot(verb: &str, path: &Path, why: impl std::fmt::Display) -> Self {
        Self::new(
            Status::WrongCall,
            format!("cannot {verb} {}: {why}", path.display()),
        )
    }

    pub fn output_closed() -> Self {
        Self::new(
            Status::ProgramError,
            "stopped, because nothing reads the output any more",
        )
    }

    pub fn output_failed(why: &io::Error) -> Self {
        Self::new(
            Status::ProgramError,
            format!("cannot write the output: {why}"),
        )
    }

    /// An error in a program, with its line of source.
    pub fn at(position: &Position, message: &str) -> Self {
        Self {
            status: Status::ProgramError,
            text: marked(position, Level::ERROR, message),
        }
    }

    pub fn report(self) -> Status {
        // With standard error closed there is no one left to tell.
        let _ = writeln!(io::stderr(), "{}", self.text);
        self.status
    }
}

/// `FILE:LINE:COLUMN: level: message`, then the line with the place marked.
pub fn marked(position: &Position, level: Level, message: &str) -> String {
    let Position {
        file,
        line,
        column,
        text,
        marked,
    } = position;
    let shown_offset = |offset: usize| printable(&text[..text.floor_char_boundary(offset)]).len();
    let snippet = Snippet::source(printable(text))
        .line_start(*line as usize)
        .annotation(
            AnnotationKind::Primary.span(shown_offset(marked.start)..shown_offset(marked.end)),
        );
    let has_colour =
        io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|set| set.is_empty());
    let renderer = if has_colour {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    let report = renderer.render(&[level.primary_title(printable(message)).element(snippet)]);
    format!("{}:{line}:{column}: {report}", printable(file))
}

/// Shows the help, the version or the usage error that the command line has led to.
pub fn show_usage(message: &clap::Error) -> Result<Status, CliError> {
    if !message.use_stderr() {
        return ignore_closed_pipe(message.print().and_then(|()| io::stdout().flush()))
            .map(|()| Status::Success);
    }
    let is_harmless =
        |word: std::ffi::OsString| printable(&word.to_string_lossy()) == word.to_string_lossy();
    // With standard error closed there is no one left to tell.
    if std::env::args_os().all(is_harmless) {
        let _ = message.print();
    } else {
        let _ = write!(io::stderr(), "{}", printable_lines(&message.to_string()));
    }
    Ok(Status::WrongCall)
}

/// Writes a result to standard output. A reader that has seen enough is no error, but a full disk is.
pub fn print(text: impl AsRef<[u8]>) -> Result<(), CliError> {
    ignore_closed_pipe(
        io::stdout()
            .write_all(text.as_ref())
            .and_then(|()| io::stdout().flush()),
    )
}

fn ignore_closed_pipe(written: io::Result<()>) -> Result<(), CliError> {
    match written {
        Err(why) if why.kind() != io::ErrorKind::BrokenPipe => Err(CliError::output_failed(&why)),
        _ => Ok(()),
    }
}

/// The bytes of a file that the command line names.
pub fn read_program(path: &Path) -> Result<Vec<u8>, CliError> {
    hotline_desktop::outputs::note_input(path);
    super::outputs::refuse_inputs()?;
    std::fs::read(path).map_err(|why| CliError::cannot("read", path, why))
}
