//! The files that a command's flags ask for, which must never replace one of its inputs.
//!
//! [`hotline_desktop::outputs`] has the rule that they follow.

use super::error::{CliError, Status};
use super::{Language, Run};
use hotline_desktop::outputs;
use std::path::{Path, PathBuf};
use std::{fs, io};

/// Parses a flag's value as a path with the given extension. If the user forgets the value, this
/// keeps the program's name from being taken as the file to overwrite.
pub fn ending_in(name: &str, extension: &str) -> Result<PathBuf, String> {
    let has_extension = Path::new(name)
        .extension()
        .is_some_and(|it| it.eq_ignore_ascii_case(extension));
    if has_extension {
        Ok(name.into())
    } else {
        Err(format!("the name must end in .{extension}"))
    }
}

/// Checks the run's own outputs, and the reports that its command adds, before it starts.
pub(super) fn claim<'a>(
    run: &'a Run,
    reports: impl IntoIterator<Item = &'a Path>,
) -> Result<(), CliError> {
    let mut paths: Vec<&Path> = reports.into_iter().collect();
    if Language::of(run) == Language::Mmbasic {
        paths.extend(run.screen.screenshot.as_deref());
        paths.extend(run.basic.peripherals.outputs());
    }
    for path in paths {
        outputs::claim(path, run.file.as_deref())
            .map_err(|why| CliError::cannot("write", path, why))?;
    }
    // The project's file was read before any output was known.
    if let Some(file) = &run.project_file {
        outputs::note_input(file);
    }
    outputs::note_input(Path::new("/dev/stdin"));
    refuse_inputs()
}

/// Reads a file that the command line names, unless one of the outputs would replace it.
pub fn read_input(path: &Path) -> Result<Vec<u8>, CliError> {
    outputs::note_input(path);
    refuse_inputs()?;
    fs::read(path).map_err(|why| CliError::cannot("read", path, why))
}

/// Fails if anything that has been read so far would be replaced.
pub fn refuse_inputs() -> Result<(), CliError> {
    let Some(path) = outputs::first_clash() else {
        return Ok(());
    };
    outputs::check_unread(&path).map_err(|why| CliError::cannot("write", &path, why))
}

/// Writes an output file. Its path was checked before the run, so a failure is not a usage error.
pub fn write(path: &Path, contents: io::Result<impl AsRef<[u8]>>) -> Result<(), CliError> {
    let written = contents.and_then(|contents| outputs::write(path, &mut contents.as_ref()));
    written.map_err(|why| {
        let message = format!("cannot write {}: {why}", path.display());
        CliError::new(Status::ProgramError, message)
    })
}
