//! The command's errors and exit statuses, and how an error is shown on standard error.

use super::call_trace;
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use hotline_report::wording::printable;
use hotline_runtime::Fault;
use hotline_syntax::{Position, Program};
use std::env;
use std::fmt::{self, Display};
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;

/// The exit status of the command.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Success = 0,
    ProgramError = 1,
    UsageError = 2,
    Interrupted = 130,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

/// A failure of the command: the text for standard error, and the exit status.
pub struct CliError {
    status: Status,
    text: String,
}

impl CliError {
    pub fn new(status: Status, message: impl Display) -> Self {
        Self {
            status,
            text: format!("hotline: {}", printable(&message.to_string())),
        }
    }

    /// Returns a usage error about a file that the command line names.
    pub fn cannot(verb: &str, path: &Path, why: impl Display) -> Self {
        Self::new(
            Status::UsageError,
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

    /// Returns an error in a program, which is shown with its line of source.
    pub fn at(position: &Position, message: &str) -> Self {
        Self {
            status: Status::ProgramError,
            text: render_diagnostic(position, Level::ERROR, message),
        }
    }

    /// Adds a line of advice.
    pub fn followed_by(mut self, advice: &str) -> Self {
        self.text += &format!("\nhotline: {}", printable(advice));
        self
    }

    /// Returns an MMBasic program's run-time error, followed by the calls that led to it.
    pub fn of_fault(program: &Program, fault: &Fault) -> Self {
        let mut error = match fault.span {
            Some(span) => Self::at(&program.source.position(span), &fault.message),
            None => Self::new(Status::ProgramError, &fault.message),
        };
        for line in call_trace::lines(program, &fault.calls) {
            error.text.push_str("\n  ");
            error.text.push_str(&printable(&line));
        }
        error
    }

    pub fn status(&self) -> Status {
        self.status
    }

    /// Writes the error to standard error, and returns its exit status.
    pub fn report(self) -> Status {
        // With standard error closed there is no one left to tell.
        let _ = writeln!(io::stderr(), "{}", self.text);
        self.status
    }
}

impl Display for CliError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

/// Renders `FILE:LINE:COLUMN: level: message`, followed by the line with the position marked.
pub fn render_diagnostic(position: &Position, level: Level, message: &str) -> String {
    let Position {
        file,
        line,
        column,
        text,
        marked,
    } = position;
    let shown_offset = |offset: usize| printable(&text[..text.floor_char_boundary(offset)]).len();
    let span = shown_offset(marked.start)..shown_offset(marked.end);
    let snippet = Snippet::source(printable(text))
        .line_start(*line as usize)
        .annotation(AnnotationKind::Primary.span(span));
    let allows_colour = env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let has_colour = io::stderr().is_terminal() && allows_colour;
    let renderer = if has_colour {
        Renderer::styled()
    } else {
        Renderer::plain()
    };
    let report = renderer.render(&[level.primary_title(printable(message)).element(snippet)]);
    format!("{}:{line}:{column}: {report}", printable(file))
}
