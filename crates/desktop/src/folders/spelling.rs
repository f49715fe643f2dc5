//! Finds a name in any case, on a file system that tells cases apart.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// A cache of the names in the folder that was searched last. Reading the folder for each new file
/// would make filling it take quadratic time.
#[derive(Clone, Debug, Default)]
pub(super) struct Spellings {
    /// The folder that the names were read from.
    state: Option<FolderState>,
    by_lower_case: HashMap<String, OsString>,
    /// The path that the last search did not find, which the program may be about to make.
    missing: Option<PathBuf>,
}

#[derive(Clone, Debug, PartialEq)]
struct FolderState {
    path: PathBuf,
    modified: SystemTime,
}

fn state_of(folder: &Path) -> Option<FolderState> {
    let modified = folder.metadata().ok()?.modified().ok()?;
    Some(FolderState {
        path: folder.to_owned(),
        modified,
    })
}

impl Spellings {
    /// Returns the entry with exactly this name if there is one, or else the first that differs
    /// only in case. With neither, it returns the path that the name would have.
    pub fn find(&mut self, folder: &Path, name: &str) -> PathBuf {
        let exact = folder.join(name);
        self.missing = None;
        if exact.symlink_metadata().is_ok() {
            return exact;
        }
        let state = state_of(folder);
        if state.is_none() || state != self.state {
            let entries = fs::read_dir(folder).into_iter().flatten().flatten();
            let mut names: Vec<_> = entries.map(|entry| entry.file_name()).collect();
            names.sort();
            *self = Self {
                state,
                ..Self::default()
            };
            for name in names {
                self.add(name);
            }
        }
        match self.by_lower_case.get(&name.to_lowercase()) {
            Some(spelling) => folder.join(spelling),
            None => self.missing.insert(exact).clone(),
        }
    }

    fn add(&mut self, name: OsString) {
        self.by_lower_case
            .entry(name.to_string_lossy().to_lowercase())
            .or_insert(name);
    }

    /// Adds the name that was searched for last. Call it when that name is known to exist.
    pub fn note_made(&mut self) {
        if let Some(made) = self.missing.take()
            && let Some(folder) = made.parent()
            && let Some(name) = made.file_name()
        {
            self.state = state_of(folder);
            self.add(name.to_owned());
        }
    }

    /// Drops the cache. A folder's modification time is too coarse to show every change, so the
    /// drives call this when they remove or rename.
    pub fn forget(&mut self) {
        self.state = None;
    }
}
