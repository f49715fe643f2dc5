//! The folders that a program may use, from the command line.

use super::error::CliError;
use super::project::Project;
use hotline_desktop::Folders;
use hotline_runtime::files::Drive;
use std::io;
use std::path::{Path, PathBuf};

#[derive(Clone, Default, clap::Args)]
#[group(id = "drives")]
pub struct Flags {
    /// The folder that drive A or B stands for, in place of the current one
    #[arg(long, value_name = "LETTER=DIR", value_parser = parse_mapping)]
    drive: Vec<(Drive, PathBuf)>,
    /// A further folder that the program may read and write
    #[arg(long, value_name = "DIR")]
    allow: Vec<PathBuf>,
}

fn parse_mapping(text: &str) -> Result<(Drive, PathBuf), &'static str> {
    const HELP: &str = "write A=DIR or B=DIR";
    let (letter, folder) = text.split_once('=').ok_or(HELP)?;
    match letter.trim_end_matches(':') {
        "A" | "a" => Ok((Drive::A, folder.into())),
        "B" | "b" => Ok((Drive::B, folder.into())),
        _ => Err(HELP),
    }
}

fn unusable(folder: &Path) -> impl Fn(io::Error) -> CliError {
    move |why| CliError::cannot("use the folder", folder, why)
}

impl Flags {
    pub fn maps(&self, drive: Drive) -> bool {
        self.drive.iter().any(|given| given.0 == drive)
    }

    /// Returns these flags with the drives that a project adds to them.
    pub fn over(&self, project: &Project) -> Self {
        let mut merged = self.clone();
        merged.drive.extend_from_slice(&project.drives);
        merged
    }

    pub fn folders(&self, sandbox: Option<&Path>) -> Result<Folders, CliError> {
        let here = Path::new(".");
        let mut folders = match sandbox {
            Some(sandbox) => Folders::sandbox(sandbox).map_err(unusable(sandbox))?,
            None => Folders::new(here).map_err(unusable(here))?,
        };
        for (drive, folder) in &self.drive {
            folders.map(*drive, folder).map_err(unusable(folder))?;
        }
        for folder in &self.allow {
            folders.allow(folder).map_err(unusable(folder))?;
        }
        Ok(folders)
    }
}
