//! `hotline tune`: runs an MMBasic program once against a board's cache, then gives the advice.

use super::complaint::{Complaint, print};
use super::{Language, Run, Status, basic, outputs, screen};
use hotline_advisor::tune::advise;
use hotline_runtime::Board;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Flags {
    /// Write the advice as JSON too
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    #[command(flatten)]
    pub(super) run: Run,
}

pub(super) fn run(Flags { json, mut run }: Flags) -> Result<Status, Complaint> {
    let Some(file) = run.file.clone() else {
        return Err(Complaint::new(Status::WrongCall, "name a program to tune"));
    };
    if !matches!(Language::of(&run), Language::Mmbasic) {
        return Err(Complaint::cannot(
            "tune",
            &file,
            "only MMBasic runs on a board",
        ));
    }
    outputs::claim(&run, json.as_deref())?;
    run.basic.board.get_or_insert(Board::USUAL);
    screen::with_window(run, |run| survey(run, &file, json.as_deref()))
}

fn survey(run: &Run, file: &Path, json: Option<&Path>) -> Result<Status, Complaint> {
    let mut machine = basic::machine_of_file(run, file)?;
    machine.start_survey();
    let stop = machine.run();
    let status = basic::wind_up(run, &mut machine, stop).unwrap_or_else(Complaint::report);
    let Some(advice) = machine.survey().map(|survey| advise(&survey)) else {
        return Ok(status);
    };
    // The file is still wanted when the text cannot be written.
    let printed = print(format!("\n{}", advice.text()));
    if let Some(path) = json {
        outputs::write(path, Ok(advice.json()))?;
    }
    printed.map(|()| status)
}
