//! The one rule for the files that flags such as `--screenshot` and `--json` ask for.
//!
//! An output is claimed before the run, which finds the usual mistakes while they are cheap. It is
//! written atomically, and never in the place of a file that the run has read.

use crate::replace::{Draft, replace_file};
use std::io;
use std::path::{Path, PathBuf, is_separator};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// A file that a flag has asked for.
struct Claim {
    /// The path as the flag gave it.
    path: PathBuf,
    /// The path with its links followed.
    real_path: PathBuf,
    /// Whether the run has read the file.
    is_input: bool,
}

/// Locks the list of claims. A process has one command line, so the readers of every language
/// report to this one list.
fn claims() -> MutexGuard<'static, Vec<Claim>> {
    static CLAIMS: Mutex<Vec<Claim>> = Mutex::new(Vec::new());
    CLAIMS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Identifies a file, whichever path leads to it.
#[derive(PartialEq)]
struct FileId {
    #[cfg(unix)]
    device: u64,
    #[cfg(unix)]
    inode: u64,
    #[cfg(not(unix))]
    real_path: PathBuf,
}

impl FileId {
    /// Returns `None` for anything but a regular file, since only that can be lost by being
    /// replaced.
    #[cfg(unix)]
    fn of(path: &Path) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        let metadata = path.metadata().ok().filter(|it| it.is_file())?;
        Some(Self {
            device: metadata.dev(),
            inode: metadata.ino(),
        })
    }

    #[cfg(not(unix))]
    fn of(path: &Path) -> Option<Self> {
        Some(Self {
            real_path: path.canonicalize().ok().filter(|path| path.is_file())?,
        })
    }
}

/// Reserves `path` as an output. Fails, with the reason, if the file could not be written when the
/// run is over.
pub fn claim(path: &Path, program: Option<&Path>) -> io::Result<()> {
    let folder = path
        .parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let old_file = FileId::of(path);
    if old_file.is_some() && old_file == program.and_then(FileId::of) {
        return Err(io::Error::other("it is the program"));
    }
    if path.is_dir() {
        return Err(io::Error::other("it is a folder"));
    }
    if !folder.is_dir() || path.to_string_lossy().ends_with(is_separator) {
        return Err(io::Error::other("its folder does not exist"));
    }
    // A device or a pipe takes any number of outputs, and trying to open one could block.
    if path.exists() && old_file.is_none() {
        return Ok(());
    }
    let real_path = match path.canonicalize() {
        Ok(real_path) => real_path,
        Err(_) => {
            let name = path.file_name().unwrap_or_default();
            folder.canonicalize()?.join(name)
        }
    };
    if claims().iter().any(|other| other.real_path == real_path) {
        return Err(io::Error::other("two flags name it"));
    }
    // A draft that is dropped at once proves that the file can be written.
    Draft::new(path)?;
    claims().push(Claim {
        path: path.into(),
        real_path,
        is_input: false,
    });
    Ok(())
}

/// Records that the run reads this file, so that no output replaces it.
pub fn note_input(path: &Path) {
    for claim in claims().iter_mut() {
        // The id is looked up afresh, since the inode of a removed file goes to the next new one.
        let output = FileId::of(&claim.real_path);
        claim.is_input |= output.is_some() && output == FileId::of(path);
    }
}

/// Returns the first output that is known by now to be an input too.
pub fn first_clash() -> Option<PathBuf> {
    claims()
        .iter()
        .find(|claim| claim.is_input)
        .map(|claim| claim.path.clone())
}

/// Fails if the run has read the file.
pub fn check_unread(path: &Path) -> io::Result<()> {
    let is_read = |claim: &Claim| claim.is_input && claim.path == path;
    if claims().iter().any(is_read) {
        return Err(io::Error::other("it is an input of the run"));
    }
    Ok(())
}

/// Writes an output atomically, unless the run has read that file.
pub fn write(path: &Path, contents: &mut dyn io::Read) -> io::Result<()> {
    check_unread(path)?;
    replace_file(path, contents)
}
