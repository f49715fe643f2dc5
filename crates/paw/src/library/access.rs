//! Which files a script may read, write and execute.

use crate::platform::FileSystem;
use std::io;
use std::path::{Component, Path, PathBuf};

/// Directories, with everything under them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Roots {
    pub read: Vec<PathBuf>,
    pub write: Vec<PathBuf>,
    /// A program that is also under a write root is refused.
    pub exec: Vec<PathBuf>,
}

/// What a script may do with files. The default is nothing at all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Access {
    /// None allows everything.
    pub roots: Option<Roots>,
    /// Where relative paths start, if not in the working directory.
    pub script_directory: Option<PathBuf>,
}

impl Default for Access {
    fn default() -> Self {
        Self {
            roots: Some(Roots::default()),
            script_directory: None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Permission {
    Read,
    Write,
    Execute,
}

/// Without `.` and `..`, and without looking at the disk.
pub fn cleaned(path: &Path) -> PathBuf {
    let mut clean = PathBuf::new();
    for part in path.components() {
        match (part, clean.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => drop(clean.pop()),
            _ => clean.push(part),
        }
    }
    clean
}

/// Where a path leads once its symbolic links are followed. None if one of them leads nowhere.
fn real(files: &dyn FileSystem, path: &Path) -> Option<PathBuf> {
    let path = cleaned(&files.absolute(path).ok()?);
    let existing = path
        .ancestors()
        .find(|ancestor| files.symlink_metadata(ancestor).is_ok())?;
    let missing = path.strip_prefix(existing).ok()?;
    Some(files.canonicalize(existing).ok()?.join(missing))
}

fn is_under(files: &dyn FileSystem, path: &Path, roots: &[PathBuf]) -> bool {
    !roots.is_empty()
        && real(files, path).is_some_and(|path| {
            roots
                .iter()
                .filter_map(|root| real(files, root))
                .any(|root| path.starts_with(root))
        })
}

impl Access {
    pub(super) fn absolute(&self, files: &dyn FileSystem, path: &Path) -> PathBuf {
        let joined = self
            .script_directory
            .as_deref()
            .unwrap_or(Path::new("."))
            .join(path);
        cleaned(&files.absolute(&joined).unwrap_or(joined))
    }

    /// The path to use, or why it may not be used.
    pub(super) fn allow(
        &self,
        files: &dyn FileSystem,
        path: &Path,
        permission: Permission,
    ) -> Result<PathBuf, String> {
        let path = self.absolute(files, path);
        let Some(roots) = &self.roots else {
            return Ok(path);
        };
        let (verb, allowed) = match permission {
            Permission::Read => ("read", &roots.read),
            Permission::Write => ("write", &roots.write),
            Permission::Execute => ("exec", &roots.exec),
        };
        if !is_under(files, &path, allowed) {
            Err(format!(
                "{verb} access denied: {} is outside the allowed roots",
                path.display()
            ))
        } else if permission == Permission::Execute && is_under(files, &path, &roots.write) {
            Err(format!(
                "exec access denied: {} is in a writable directory",
                path.display()
            ))
        } else {
            Ok(path)
        }
    }
}

/// The system's words for a fault, without its number.
pub fn describe(fault: &io::Error) -> String {
    fault
        .to_string()
        .split(" (os error")
        .next()
        .unwrap_or_default()
        .to_lowercase()
}
