//! Prints the command's own results: reports, listings, the help and the version.

use super::error::{CliError, Status};
use hotline_report::wording::{printable, printable_lines};
use std::env;
use std::io::{self, Write};

/// Shows the help, the version or the usage error that the command line has led to.
pub fn show_usage(message: &clap::Error) -> Result<Status, CliError> {
    if !message.use_stderr() {
        flush_after(message.print())?;
        return Ok(Status::Success);
    }
    // A usage error quotes the arguments, whose control characters must not reach the terminal.
    let is_printable = env::args_os().all(|argument| {
        let argument = argument.to_string_lossy();
        printable(&argument) == argument
    });
    // With standard error closed there is no one left to tell.
    if is_printable {
        let _ = message.print();
    } else {
        let _ = write!(io::stderr(), "{}", printable_lines(&message.to_string()));
    }
    Ok(Status::UsageError)
}

/// Writes a result to standard output.
pub fn print(text: impl AsRef<[u8]>) -> Result<(), CliError> {
    flush_after(io::stdout().write_all(text.as_ref()))
}

/// Flushes standard output after a write. A closed pipe is not an error, since its reader has seen
/// enough, but a full disk is.
fn flush_after(written: io::Result<()>) -> Result<(), CliError> {
    match written.and_then(|()| io::stdout().flush()) {
        Err(why) if why.kind() != io::ErrorKind::BrokenPipe => Err(CliError::output_failed(&why)),
        _ => Ok(()),
    }
}
