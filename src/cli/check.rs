//! `hotline check`: reports the mistakes in MMBasic programs without running them.

use super::basic::{board_under, library_under, read_source};
use super::error::{CliError, Status, render_diagnostic};
use super::project::{PathFlags, Project};
use super::stdout::print;
use super::{Language, drives};
use annotate_snippets::Level;
use hotline_advisor::check::{File, Finding, Report, Severity, check, fix_with_library, to_json};
use hotline_board::{Board, Firmware};
use hotline_desktop::replace_file;
use hotline_report::wording::printable;
use hotline_runtime::Library;
use hotline_syntax::{Position, Source, SourceFile};
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// How many places of a finding's repeats are named.
const MAX_PLACES: usize = 8;

#[derive(clap::Args)]
pub struct Check {
    /// The programs, without the files that they include
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Write the findings to standard output as JSON
    #[arg(long)]
    json: bool,
    /// Make the safe repairs in the files and those that they include, then report what is left
    #[arg(long)]
    fix: bool,
    /// Show each repeat of a finding in full
    #[arg(long)]
    all: bool,
    /// Also report what a firmware build lacks or has no room for, such as picocalc or vga
    #[arg(long, value_name = "NAME", value_parser = Board::named)]
    board: Option<&'static Board>,
    /// The version of the firmware to check for: 6.00, 6.03 or 7.00 [default: 6.03]
    #[arg(long, value_name = "VERSION", value_parser = Firmware::named)]
    firmware: Option<Firmware>,
    #[command(flatten)]
    drives: drives::Flags,
}

/// What a program is checked for.
struct Target {
    library: Library,
    board: Option<&'static Board>,
}

impl Check {
    /// Checks each file. One that cannot be read does not keep the others from being checked.
    pub(super) fn run(&self) -> Result<Status, CliError> {
        let mut reports = Vec::new();
        let mut failure = None;
        let mut repairs = 0;
        for file in &self.files {
            if self.fix {
                match self.repair(file) {
                    Ok(count) => repairs += count,
                    Err(error) => {
                        failure = Some(error.report());
                        continue;
                    }
                }
            }
            match self.report(file) {
                Ok(report) => reports.push(report),
                Err(error) => failure = Some(error.report()),
            }
        }
        // With the output closed, the exit status still tells the result.
        if self.json {
            print(to_json(&reports) + "\n")?;
        } else if !reports.is_empty() {
            let _ = show_findings(&reports, self.all);
            if self.fix {
                print(format!("Made {}\n", counted(repairs, "repair")))?;
            }
            print(totals(&reports) + "\n")?;
        }
        let has_errors = reports.iter().any(|report| report.errors > 0);
        Ok(match failure {
            Some(status) => status,
            None if has_errors => Status::ProgramError,
            None => Status::Success,
        })
    }

    /// Returns a program's source, and what to check it for.
    fn read(&self, file: &Path) -> Result<(Source, Target), CliError> {
        if Language::of_file(file) != Language::Mmbasic {
            return Err(CliError::cannot(
                "check",
                file,
                "only MMBasic can be checked",
            ));
        }
        let flags = PathFlags {
            drives: &self.drives,
            sandbox: None,
            has_pins: false,
        };
        let project = Project::of(Some(file), flags)?;
        let folders = self.drives.over(&project).folders(None)?;
        let firmware = self.firmware.or(project.firmware);
        let target = Target {
            library: library_under(firmware),
            board: board_under(self.board.or(project.board), firmware)?,
        };
        Ok((read_source(file, folders, &target.library)?, target))
    }

    fn report(&self, file: &Path) -> Result<Report, CliError> {
        let (source, target) = self.read(file)?;
        Ok(check(source, &target.library, target.board))
    }

    /// Repairs a program's files, and returns the number of repairs.
    fn repair(&self, file: &Path) -> Result<usize, CliError> {
        if file.exists() && !file.is_file() {
            return Err(CliError::cannot(
                "repair",
                file,
                "it is not an ordinary file",
            ));
        }
        let (source, target) = self.read(file)?;
        let before: Vec<File> = source
            .files()
            .iter()
            .filter(|it| !it.is_library)
            .map(|it| as_stored(&source, it))
            .collect();
        let mut files = before.clone();
        let count = fix_with_library(&mut files, source.library(), &target.library, target.board);
        for (file, _) in files.iter().zip(&before).filter(|(new, old)| new != old) {
            let path = Path::new(&file.name);
            replace_file(path, &mut &file.bytes[..])
                .map_err(|why| CliError::cannot("write", path, why))?;
            let _ = writeln!(io::stderr(), "Repaired {}", printable(&file.name));
        }
        Ok(count)
    }
}

/// Returns a file with its bytes on the disk. An `#Include` can reach a file by a drive's letter or
/// in another case, and then its name leads to no such bytes and it is left alone.
fn as_stored(source: &Source, file: &SourceFile) -> File {
    let lines = || file.lines.iter().map(|&line| source.text(line));
    let is_same = |bytes: &Vec<u8>| hotline_text::lines(&hotline_text::decode(bytes)).eq(lines());
    let path = Some(Path::new(&*file.name)).filter(|path| path.is_file());
    let stored = path.and_then(|path| fs::read(path).ok()).filter(is_same);
    File {
        name: file.name.to_string(),
        may_change: stored.is_some(),
        bytes: stored.unwrap_or_else(|| lines().collect::<Vec<_>>().join(&b'\n')),
    }
}

fn show_findings(reports: &[Report], shows_repeats: bool) -> io::Result<()> {
    for report in reports {
        let groups = if shows_repeats {
            report
                .findings
                .iter()
                .map(|finding| vec![finding])
                .collect()
        } else {
            report.grouped()
        };
        for group in groups {
            let (first, repeats) = (group[0], &group[1..]);
            writeln!(io::stderr(), "{}", render_finding(first, repeats))?;
        }
        let unlisted = report.unlisted();
        if unlisted > 0 {
            let more = counted(unlisted, "more finding");
            writeln!(io::stderr(), "{more} not shown\n")?;
        }
    }
    Ok(())
}

/// Says where a finding is repeated.
fn describe_repeats(first: &Finding, repeats: &[&Finding]) -> String {
    let place = |finding: &&Finding| {
        let Position { file, line, .. } = &finding.position;
        if *file == first.position.file {
            format!("line {line}")
        } else {
            format!("{file}:{line}")
        }
    };
    let mut places: Vec<String> = repeats.iter().map(place).collect();
    places.dedup();
    if places.len() > MAX_PLACES {
        places.truncate(MAX_PLACES);
        places.push("and further on (--all shows each)".into());
    }
    format!(
        "{}, at {}",
        counted(repeats.len(), "more time"),
        places.join(", ")
    )
}

pub(super) fn render_finding(finding: &Finding, repeats: &[&Finding]) -> String {
    let level = if finding.severity == Severity::Error {
        Level::ERROR
    } else {
        Level::WARNING
    };
    let mut text = render_diagnostic(&finding.position, level, &finding.message) + "\n";
    let indent = finding.position.line.to_string().len();
    let mut add = |label: &str, words: &str| {
        text += &format!("{:indent$} = {label}: {}\n", "", printable(words));
    };
    if let Some(help) = &finding.help {
        add("help", help);
    }
    if !repeats.is_empty() {
        add("note", &describe_repeats(finding, repeats));
    }
    if finding.repair.is_some() {
        add("note", "--fix repairs this");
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

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
