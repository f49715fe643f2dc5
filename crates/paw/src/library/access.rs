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
    /// `None` allows everything.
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

/// Removes `.` and `..` from a path, without looking at the disk.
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

/// Returns where a path leads once its symbolic links are followed, or `None` if one of them leads
/// nowhere.
fn resolve_links(files: &dyn FileSystem, path: &Path) -> Option<PathBuf> {
    let path = cleaned(&files.absolute(path).ok()?);
    let existing = path
        .ancestors()
        .find(|ancestor| files.symlink_metadata(ancestor).is_ok())?;
    let missing = path.strip_prefix(existing).ok()?;
    Some(files.canonicalize(existing).ok()?.join(missing))
}

fn is_under(files: &dyn FileSystem, path: &Path, roots: &[PathBuf]) -> bool {
    if roots.is_empty() {
        return false;
    }
    let Some(path) = resolve_links(files, path) else {
        return false;
    };
    let mut roots = roots.iter().filter_map(|root| resolve_links(files, root));
    roots.any(|root| path.starts_with(root))
}

impl Access {
    pub(super) fn absolute(&self, files: &dyn FileSystem, path: &Path) -> PathBuf {
        let base = self.script_directory.as_deref().unwrap_or(Path::new("."));
        let joined = base.join(path);
        cleaned(&files.absolute(&joined).unwrap_or(joined))
    }

    /// Returns the path to use, or the reason why it may not be used.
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

/// Returns the system's message for an error, without its number.
pub fn describe(cause: &io::Error) -> String {
    let message = cause.to_string();
    let words = message.split(" (os error").next().unwrap_or_default();
    words.to_lowercase()
}
