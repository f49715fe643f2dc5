//! The files that a command's flags ask for. [`hotline_desktop::outputs`] has the rule that they follow.

use super::complaint::{CliError, Status};
use super::{Language, Run};
use hotline_desktop::outputs;
use std::io;
use std::path::{Path, PathBuf};

/// For a flag's value. It keeps a forgotten name from making the program the file to overwrite.
pub fn ending_in(name: &str, extension: &str) -> Result<PathBuf, String> {
    let fits = Path::new(name)
        .extension()
        .is_some_and(|it| it.eq_ignore_ascii_case(extension));
    if fits {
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
    outputs::note_input(Path::new("/dev/stdin"));
    refuse_inputs()
}

/// Fails if anything that has been read so far would be replaced.
pub fn refuse_inputs() -> Result<(), CliError> {
    let Some(path) = outputs::first_clash() else {
        return Ok(());
    };
    outputs::check_unread(&path).map_err(|why| CliError::cannot("write", &path, why))
}

/// The call was right, so a failure here is the run's.
pub fn write(path: &Path, contents: io::Result<impl AsRef<[u8]>>) -> Result<(), CliError> {
    contents
        .and_then(|contents| outputs::write(path, &mut contents.as_ref()))
        .map_err(|why| {
            CliError::new(
                Status::ProgramError,
                format!("cannot write {}: {why}", path.display()),
            )
        })
}
