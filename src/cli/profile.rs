//! `hotline profile`: runs a program in any language, then writes the reports.

use super::complaint::{CliError, print};
use super::{Language, Run, Status, basic, outputs, paw, screen, tiny};
use hotline_report::Profile;
use std::io;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Flags {
    #[command(flatten)]
    files: ReportFiles,
    #[command(flatten)]
    pub(super) run: Run,
}

#[derive(clap::Args)]
struct ReportFiles {
    /// Write everything as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Write one page with the shaded source, sortable tables and the flame graph
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write the flame graph as SVG
    #[arg(long, value_name = "FILE")]
    flamegraph: Option<PathBuf>,
}

/// A profile, and what `run` would have answered.
pub type Profiled = (Profile, Result<Status, CliError>);

type Rendering = fn(&Profile) -> io::Result<String>;

pub(super) fn run(Flags { files, run }: Flags) -> Result<Status, CliError> {
    let Some(file) = &run.file.clone() else {
        return Err(CliError::new(
            Status::WrongCall,
            "name a program to profile",
        ));
    };
    outputs::claim(&run, files.reports().map(|(path, _)| path))?;
    match Language::of(&run) {
        Language::Mmbasic => {
            screen::with_window(run, |run| Ok(report(basic::profile(run, file)?, &files)))
        }
        Language::Paw => Ok(report(paw::profile(&run, file)?, &files)),
        Language::Tiny => Ok(report(tiny::profile(&run, file)?, &files)),
    }
}

fn report((profile, outcome): Profiled, files: &ReportFiles) -> Status {
    let mut status = outcome.unwrap_or_else(CliError::report);
    // The files are still wanted when the text cannot be written.
    if let Err(complaint) = print(format!("\n{}", profile.text())) {
        status = complaint.report();
    }
    for (path, render) in files.reports() {
        if let Err(complaint) = outputs::write(path, render(&profile)) {
            status = complaint.report();
        }
    }
    status
}

impl ReportFiles {
    fn reports(&self) -> impl Iterator<Item = (&Path, Rendering)> {
        let reports: [(_, Rendering); 3] = [
            (&self.json, |profile| Ok(profile.json())),
            (&self.html, Profile::html),
            (&self.flamegraph, Profile::flame_graph),
        ];
        reports
            .into_iter()
            .filter_map(|(path, render)| Some((path.as_deref()?, render)))
    }
}
