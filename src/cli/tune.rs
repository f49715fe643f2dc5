//! `hotline tune`: runs an MMBasic program once as on a board, then gives the advice.

use super::error::CliError;
use super::stdout::print;
use super::{Language, Run, Status, basic, outputs, screen};
use hotline_advisor::tune::{Advice, advise, watch};
use hotline_board::Board;
use hotline_report::wording::printable_lines;
use std::io;
use std::path::{Path, PathBuf};

const NOTE_ON_FIRMWARE: &str =
    "\nAdvice on the cache is for firmware 6.03 alone: give --firmware 7.00 or 6.00 for those.\n";

#[derive(clap::Args)]
pub struct Flags {
    #[command(flatten)]
    reports: Reports,
    #[command(flatten)]
    pub(super) run: Run,
}

#[derive(clap::Args)]
struct Reports {
    /// Save a copy of the program with the advice applied
    #[arg(long, value_name = "OUT.bas", value_parser = |name: &str| outputs::ending_in(name, "bas"))]
    write: Option<PathBuf>,
    /// Show the changes as a unified diff
    #[arg(long)]
    diff: bool,
    /// Write the advice as JSON too
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
}

pub(super) fn run(Flags { reports, mut run }: Flags) -> Result<Status, CliError> {
    let Some(file) = run.file.clone() else {
        return Err(CliError::new(Status::UsageError, "name a program to tune"));
    };
    if Language::of(&run) != Language::Mmbasic {
        return Err(CliError::cannot(
            "tune",
            &file,
            "only MMBasic runs on a board",
        ));
    }
    let paths = [&reports.json, &reports.write];
    outputs::claim(&run, paths.into_iter().filter_map(Option::as_deref))?;
    run.basic.board.get_or_insert(Board::DEFAULT);
    screen::with_window(run, |run| dry_run(run, &file, &reports))
}

fn dry_run(run: &Run, file: &Path, reports: &Reports) -> Result<Status, CliError> {
    let mut engine = basic::engine_for_file(run, file)?;
    // The program may change its own file as it runs. A pipe cannot be read again.
    let saved = match &reports.write {
        Some(_) if file.is_file() => outputs::read_input(file)?,
        _ => engine.runtime.program_text().text,
    };
    let files = engine.runtime.program().source.files();
    let includes_files = files.iter().skip(1).any(|file| !file.is_library);
    if run.basic.cpu_speed.is_none() {
        engine.runtime.board_state_mut().kilohertz =
            engine.runtime.board_or_default().usual_kilohertz();
    }
    watch(&mut engine);
    let stop = engine.run();
    let status = basic::finish(run, &mut engine, stop.clone()).unwrap_or_else(CliError::report);
    let Some(advice) = advise(&mut engine, &stop) else {
        return Ok(status);
    };
    let mut text = format!("\n{}", advice.text());
    if run.basic.chosen_firmware().is_none() {
        text += NOTE_ON_FIRMWARE;
    }
    if reports.diff {
        text += &format!("\n{}", printable_lines(&advice.diff()));
    }
    if let Some(path) = &reports.write {
        text += &notes_on_copy(&advice, includes_files && path.parent() != file.parent());
    } else if !reports.diff && !advice.edits.is_empty() {
        text += "\n--diff shows these changes, and --write OUT.bas saves the program with them.\n";
    }
    // The files are still wanted when the text cannot be written.
    let printed = print(text);
    if let Some(path) = &reports.json {
        outputs::write(path, Ok(advice.json()))?;
    }
    if let Some(path) = &reports.write {
        let changed = || io::Error::other("the program changed while it was being read");
        outputs::write(path, advice.edits.apply_to(&saved).ok_or_else(changed))?;
    }
    printed?;
    Ok(status)
}

/// Says what the written copy lacks.
fn notes_on_copy(advice: &Advice, leaves_includes: bool) -> String {
    let mut notes = String::new();
    if leaves_includes {
        notes += "\nThe copy includes the same files as the program, so it must be in the same folder to run.\n";
    }
    if advice.programs.iter().any(|other| !other.edits.is_empty()) {
        notes += "\n--write saves only the program that was named. --diff also has the changes to those that it starts.\n";
    }
    notes
}
