//! Which files a script may read, write and execute.

use std::path::{Component, Path, PathBuf};
use std::{env, io};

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

impl Roots {
    /// What the `paw` command allows: reading beside the script, in the working directory and in the temporary
    /// one; writing in the last and in `saves` and `output`; executing from the script's `helpers` and `bin`.
    pub fn standard(script_directory: Option<&Path>) -> Self {
        let homes: Vec<PathBuf> = script_directory
            .map(Path::to_owned)
            .into_iter()
            .chain(env::current_dir())
            .collect();
        let within = |homes: &[PathBuf], names: [&str; 2]| -> Vec<PathBuf> {
            homes
                .iter()
                .flat_map(|home| names.map(|name| home.join(name)))
                .collect()
        };
        Self {
            read: [&homes[..], &[env::temp_dir()]].concat(),
            write: [within(&homes, ["saves", "output"]), vec![env::temp_dir()]].concat(),
            exec: within(
                &homes[..usize::from(script_directory.is_some())],
                ["helpers", "bin"],
            ),
        }
    }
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
fn real(path: &Path) -> Option<PathBuf> {
    let path = cleaned(&std::path::absolute(path).ok()?);
    let existing = path
        .ancestors()
        .find(|ancestor| ancestor.symlink_metadata().is_ok())?;
    Some(
        existing
            .canonicalize()
            .ok()?
            .join(path.strip_prefix(existing).ok()?),
    )
}

fn is_under(path: &Path, roots: &[PathBuf]) -> bool {
    !roots.is_empty()
        && real(path).is_some_and(|path| {
            roots
                .iter()
                .filter_map(|root| real(root))
                .any(|root| path.starts_with(root))
        })
}

impl Access {
    pub(super) fn absolute(&self, path: &Path) -> PathBuf {
        let joined = self
            .script_directory
            .as_deref()
            .unwrap_or(Path::new("."))
            .join(path);
        cleaned(&std::path::absolute(&joined).unwrap_or(joined))
    }

    /// The path to use, or why it may not be used.
    pub(super) fn allow(&self, path: &Path, permission: Permission) -> Result<PathBuf, String> {
        let path = self.absolute(path);
        let Some(roots) = &self.roots else {
            return Ok(path);
        };
        let (verb, allowed) = match permission {
            Permission::Read => ("read", &roots.read),
            Permission::Write => ("write", &roots.write),
            Permission::Execute => ("exec", &roots.exec),
        };
        if !is_under(&path, allowed) {
            Err(format!(
                "{verb} access denied: {} is outside the allowed roots",
                path.display()
            ))
        } else if permission == Permission::Execute && is_under(&path, &roots.write) {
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
