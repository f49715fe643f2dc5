//! `hotline profile`: runs a program in any language, then writes the reports.

use super::error::CliError;
use super::profiled::Profiled;
use super::stdout::print;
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

type Renderer = fn(&Profile) -> io::Result<String>;

pub(super) fn run(Flags { files, run }: Flags) -> Result<Status, CliError> {
    let Some(file) = &run.file.clone() else {
        return Err(CliError::new(
            Status::UsageError,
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

/// Prints the text report, writes the report files, and returns the exit status.
fn report(Profiled { profile, outcome }: Profiled, files: &ReportFiles) -> Status {
    let mut status = outcome.unwrap_or_else(CliError::report);
    // The files are still wanted when the text cannot be written.
    if let Err(error) = print(format!("\n{}", profile.text())) {
        status = error.report();
    }
    for (path, render) in files.reports() {
        if let Err(error) = outputs::write(path, render(&profile)) {
            status = error.report();
        }
    }
    status
}

impl ReportFiles {
    fn reports(&self) -> impl Iterator<Item = (&Path, Renderer)> {
        let reports: [(_, Renderer); 3] = [
            (&self.json, |profile| Ok(profile.json())),
            (&self.html, Profile::html),
            (&self.flamegraph, Profile::flame_graph),
        ];
        reports
            .into_iter()
            .filter_map(|(path, render)| Some((path.as_deref()?, render)))
    }
}
