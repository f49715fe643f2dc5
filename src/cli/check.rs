//! `hotline check`: reports the mistakes in MMBasic programs without running them.

use super::basic::read_source;
use super::error::{CliError, Status, render_diagnostic};
use super::project::Project;
use super::stdout::print;
use super::{Language, drives};
use annotate_snippets::Level;
use hotline_advisor::check::{Finding, Report, Severity, check, to_json};
use hotline_board::Board;
use hotline_report::wording::printable;
use hotline_runtime::Library;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Check {
    /// The programs, without the files that they include
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write the findings to standard output as JSON
    #[arg(long)]
    json: bool,
    /// Also report what a firmware build lacks or has no room for, such as picocalc or vga
    #[arg(long, value_name = "NAME", value_parser = Board::named)]
    board: Option<&'static Board>,
    #[command(flatten)]
    drives: drives::Flags,
}

impl Check {
    /// Checks each file. One that cannot be read does not keep the others from being checked.
    pub(super) fn run(&self) -> Result<Status, CliError> {
        let library = hotline_builtins::library();
        let mut reports = Vec::new();
        let mut failure = None;
        for file in &self.files {
            match self.report(file, &library) {
                Ok(report) => reports.push(report),
                Err(error) => failure = Some(error.report()),
            }
        }
        // With the output closed, the exit status still tells the result.
        if self.json {
            print(to_json(&reports) + "\n")?;
        } else if !reports.is_empty() {
            let _ = show_findings(&reports);
            print(totals(&reports) + "\n")?;
        }
        let has_errors = reports.iter().any(|report| report.errors > 0);
        Ok(match failure {
            Some(status) => status,
            None if has_errors => Status::ProgramError,
            None => Status::Success,
        })
    }

    fn report(&self, file: &Path, library: &Library) -> Result<Report, CliError> {
        if Language::of_file(file) != Language::Mmbasic {
            return Err(CliError::cannot(
                "check",
                file,
                "only MMBasic can be checked",
            ));
        }
        let project = Project::of(Some(file))?;
        let folders = self.drives.over(&project).folders(None)?;
        let source = read_source(file, folders)?;
        Ok(check(source, library, self.board.or(project.board)))
    }
}

fn show_findings(reports: &[Report]) -> io::Result<()> {
    for report in reports {
        for finding in &report.findings {
            writeln!(io::stderr(), "{}", render_finding(finding))?;
        }
        let unlisted = report.unlisted();
        if unlisted > 0 {
            let more = counted(unlisted, "more finding");
            writeln!(io::stderr(), "{more} not shown\n")?;
        }
    }
    Ok(())
}

fn render_finding(finding: &Finding) -> String {
    let level = if finding.severity == Severity::Error {
        Level::ERROR
    } else {
        Level::WARNING
    };
    let mut text = render_diagnostic(&finding.position, level, &finding.message) + "\n";
    if let Some(help) = &finding.help {
        let indent = finding.position.line.to_string().len();
        text += &format!("{:indent$} = help: {}\n", "", printable(help));
    }
    text
}

fn totals(reports: &[Report]) -> String {
    let errors = reports.iter().map(|report| report.errors).sum();
    let warnings = reports.iter().map(|report| report.warnings).sum();
    format!(
        "{} and {} in {}",
        counted(errors, "error"),
        counted(warnings, "warning"),
        counted(reports.len(), "program")
    )
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
