//! `hotline tune`: runs an MMBasic program once against a board's cache, then gives the advice.

use super::error::CliError;
use super::stdout::print;
use super::{Language, Run, Status, basic, outputs, screen};
use hotline_advisor::tune::advise;
use hotline_board::Board;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Flags {
    /// Write the advice as JSON too
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    #[command(flatten)]
    pub(super) run: Run,
}

pub(super) fn run(Flags { json, mut run }: Flags) -> Result<Status, CliError> {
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
    outputs::claim(&run, json.as_deref())?;
    run.basic.board.get_or_insert(Board::DEFAULT);
    screen::with_window(run, |run| dry_run(run, &file, json.as_deref()))
}

fn dry_run(run: &Run, file: &Path, json: Option<&Path>) -> Result<Status, CliError> {
    let mut engine = basic::engine_for_file(run, file)?;
    engine.start_dry_run();
    let stop = engine.run();
    let status = basic::finish(run, &mut engine, stop).unwrap_or_else(CliError::report);
    let Some(advice) = engine.examine_dry_run(advise).into_iter().next() else {
        return Ok(status);
    };
    // The file is still wanted when the text cannot be written.
    let printed = print(format!("\n{}", advice.text()));
    if let Some(path) = json {
        outputs::write(path, Ok(advice.json()))?;
    }
    printed?;
    Ok(status)
}
