//! `hotline check`.

use super::Language;
use super::basic::read_source;
use super::complaint::{CliError, Status, marked, print};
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
    drives: super::drives::Flags,
}

impl Check {
    /// A file that cannot be read does not keep the others from being checked.
    pub(super) fn run(&self) -> Result<Status, CliError> {
        let library = hotline_builtins::library();
        let mut reports = Vec::new();
        let mut failure = None;
        for file in &self.files {
            match self.report(file, &library) {
                Ok(report) => reports.push(report),
                Err(complaint) => failure = Some(complaint.report()),
            }
        }
        // With the output closed, the exit status still tells the result.
        if self.json {
            print(to_json(&reports) + "\n")?;
        } else if !reports.is_empty() {
            let _ = reports.iter().try_for_each(show);
            print(totals(&reports) + "\n")?;
        }
        let has_errors = reports.iter().any(|report| report.errors > 0);
        Ok(failure.unwrap_or(if has_errors {
            Status::ProgramError
        } else {
            Status::Success
        }))
    }

    fn report(&self, file: &Path, library: &Library) -> Result<Report, CliError> {
        if Language::of_file(file) != Language::Mmbasic {
            return Err(CliError::cannot(
                "check",
                file,
                "only MMBasic can be checked",
            ));
        }
        Ok(check(
            read_source(file, self.drives.folders(None)?)?,
            library,
            self.board,
        ))
    }
}

fn show(report: &Report) -> io::Result<()> {
    for Finding {
        severity,
        position,
        message,
        help,
        ..
    } in &report.findings
    {
        let level = if *severity == Severity::Error {
            Level::ERROR
        } else {
            Level::WARNING
        };
        let mut text = marked(position, level, message) + "\n";
        if let Some(help) = help {
            let indent = position.line.to_string().len();
            text += &format!("{:indent$} = help: {}\n", "", printable(help));
        }
        writeln!(io::stderr(), "{text}")?;
    }
    match report.unlisted() {
        0 => Ok(()),
        more => writeln!(
            io::stderr(),
            "{} not shown\n",
            counted(more, "more finding")
        ),
    }
}

fn totals(reports: &[Report]) -> String {
    let errors = counted(reports.iter().map(|report| report.errors).sum(), "error");
    let warnings = counted(
        reports.iter().map(|report| report.warnings).sum(),
        "warning",
    );
    format!(
        "{errors} and {warnings} in {}",
        counted(reports.len(), "program")
    )
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
