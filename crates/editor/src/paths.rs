//! Finds the files that editors and programs name.

use hotline_runtime::files::Drive;
use std::fs;
use std::path::{Component, Path, PathBuf};

/// Returns the one path by which a file is known, however it was reached.
pub(crate) fn identity(path: &Path) -> PathBuf {
    let Ok(real) = path.canonicalize() else {
        return path.to_owned();
    };
    // Editors on Windows do not know the long form of a path.
    let short = real.to_str().and_then(|text| text.strip_prefix(r"\\?\"));
    match short {
        Some(short) if !short.starts_with("UNC") => short.into(),
        _ => real,
    }
}

/// Finds the file that an `#Include` leads to. As on a board, names match in any case, and a drive's
/// letter starts again from the folder that `drive_folder` gives.
pub(crate) fn locate(path: &Path, drive_folder: impl Fn(Drive) -> PathBuf) -> PathBuf {
    if path.exists() {
        return identity(path);
    }
    let mut found = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if found.file_name().is_some() => _ = found.pop(),
            Component::Normal(name) => match drive_named(&name.to_string_lossy()) {
                Some(drive) => found = drive_folder(drive),
                None => found = in_any_case(&found, name.as_ref()),
            },
            other => found.push(other),
        }
    }
    identity(&found)
}

fn drive_named(name: &str) -> Option<Drive> {
    match name {
        "A:" | "a:" => Some(Drive::A),
        "B:" | "b:" => Some(Drive::B),
        _ => None,
    }
}

fn in_any_case(folder: &Path, name: &Path) -> PathBuf {
    let exact = folder.join(name);
    if exact.exists() {
        return exact;
    }
    let mut entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let other = entries.find(|entry| entry.file_name().eq_ignore_ascii_case(name));
    other.map_or(exact, |entry| entry.path())
}

/// Reads a source file. A pipe or a device could block for ever, and is refused.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>, String> {
    let metadata = path.metadata().map_err(|why| why.to_string())?;
    if !metadata.is_file() {
        return Err("it is not an ordinary file".into());
    }
    if metadata.len() > hotline_syntax::limits::MAX_SOURCE_SIZE as u64 {
        return Err("it is too large".into());
    }
    fs::read(path).map_err(|why| why.to_string())
}
