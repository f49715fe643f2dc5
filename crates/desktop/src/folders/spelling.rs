//! Finds a name in any case, on a file system that tells cases apart.

use std::collections::HashMap;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// The names in the folder that was searched last. Reading it for each new file would make filling a
/// folder take quadratic time.
#[derive(Clone, Debug, Default)]
pub(super) struct Spellings {
    /// The folder, and when it was last changed.
    state: Option<(PathBuf, SystemTime)>,
    by_lower_case: HashMap<String, OsString>,
    /// What the last search did not find, and so what may be about to be made.
    missing: Option<PathBuf>,
}

fn state_of(folder: &Path) -> Option<(PathBuf, SystemTime)> {
    Some((folder.to_owned(), folder.metadata().ok()?.modified().ok()?))
}

impl Spellings {
    /// The entry with exactly this name if there is one, else the first that differs only in case.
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
            names.into_iter().for_each(|name| self.add(name));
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

    /// Call it when the name that was searched for last is known to exist.
    pub fn note_made(&mut self) {
        if let Some(made) = self.missing.take()
            && let (Some(folder), Some(name)) = (made.parent(), made.file_name())
        {
            self.state = state_of(folder);
            self.add(name.to_owned());
        }
    }

    /// A folder's time of change is too coarse to show every change, so the drives tell of their own.
    pub fn forget(&mut self) {
        self.state = None;
    }
}
