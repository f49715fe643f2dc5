//! The folders that a program may use, from the command line.

use super::complaint::CliError;
use hotline_desktop::Folders;
use hotline_runtime::files::Drive;
use std::io;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[group(id = "drives")]
pub struct Flags {
    /// The folder that drive A or B stands for, in place of the current one
    #[arg(long, value_name = "LETTER=DIR", value_parser = mapping)]
    drive: Vec<(Drive, PathBuf)>,
    /// A further folder that the program may read and write
    #[arg(long, value_name = "DIR")]
    allow: Vec<PathBuf>,
}

fn mapping(text: &str) -> Result<(Drive, PathBuf), &'static str> {
    match text
        .split_once('=')
        .map(|(letter, folder)| (letter.trim_end_matches(':'), folder))
    {
        Some(("A" | "a", folder)) => Ok((Drive::A, folder.into())),
        Some(("B" | "b", folder)) => Ok((Drive::B, folder.into())),
        _ => Err("write A=DIR or B=DIR"),
    }
}

fn unusable(folder: &Path) -> impl Fn(io::Error) -> CliError {
    move |why| CliError::cannot("use the folder", folder, why)
}

impl Flags {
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
