//! `hotline fmt`: indents MMBasic programs and gives their keywords one case.

use super::Language;
use super::basic::library_under;
use super::error::{CliError, Status};
use super::project::Project;
use super::stdout::print;
use hotline_advisor::format::{Case, Style, format};
use hotline_desktop::replace_file;
use hotline_report::wording::printable;
use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Flags {
    /// The files to change. With `-`, standard input is formatted to standard output
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Change nothing, but name the files that are not formatted, and fail if there are any
    #[arg(long)]
    check: bool,
    /// The spaces for each level of indentation
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = clap::value_parser!(u8).range(0..=16))]
    indent: u8,
    /// How to write keywords
    #[arg(long, value_enum, default_value = "title")]
    case: CaseName,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum CaseName {
    /// End Sub
    Title,
    /// END SUB
    Upper,
    /// end sub
    Lower,
    /// As they are
    Keep,
}

impl Flags {
    /// Formats each file. One that fails does not keep the others from being formatted.
    pub(super) fn run(&self) -> Status {
        let mut status = Status::Success;
        for file in &self.files {
            match self.format_file(file) {
                Ok(true) if self.check && status == Status::Success => {
                    status = Status::ProgramError
                }
                Ok(_) => {}
                Err(error) => status = error.report(),
            }
        }
        status
    }

    fn style(&self) -> Style {
        let case = match self.case {
            CaseName::Title => Case::Title,
            CaseName::Upper => Case::Upper,
            CaseName::Lower => Case::Lower,
            CaseName::Keep => Case::Keep,
        };
        Style {
            indent: " ".repeat(self.indent.into()),
            case,
        }
    }

    /// Returns whether the file needed changes.
    fn format_file(&self, file: &Path) -> Result<bool, CliError> {
        let is_piped = file == "-";
        let before = if is_piped { read_piped()? } else { read(file)? };
        let project = Project::without_flags(if is_piped { Path::new(".") } else { file })?;
        let library = library_under(project.firmware);
        let after = format(&before, &library, &self.style());
        let name = printable(&file.to_string_lossy());
        match (self.check, after != before) {
            (true, true) => print(format!("{name} is not formatted\n"))?,
            (false, _) if is_piped => print(&after)?,
            (false, true) => {
                replace_file(file, &mut &after[..])
                    .map_err(|why| CliError::cannot("write", file, why))?;
                print(format!("Formatted {name}\n"))?;
            }
            (_, false) => {}
        }
        Ok(after != before)
    }
}

fn read_piped() -> Result<Vec<u8>, CliError> {
    let mut bytes = Vec::new();
    let read = io::stdin().read_to_end(&mut bytes);
    read.map_err(|why| CliError::cannot("read", Path::new("standard input"), why))?;
    Ok(bytes)
}

fn read(file: &Path) -> Result<Vec<u8>, CliError> {
    let refuse = |why| Err(CliError::cannot("format", file, why));
    if Language::of_file(file) != Language::Mmbasic {
        return refuse("only MMBasic can be formatted");
    }
    if file.exists() && !file.is_file() {
        return refuse("it is not an ordinary file");
    }
    let bytes = fs::read(file).map_err(|why| CliError::cannot("read", file, why))?;
    if hotline_text::decode(&bytes).contains(&0) {
        return refuse("it is not text");
    }
    Ok(bytes)
}
