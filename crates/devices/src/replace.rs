//! Writing a file whole or not at all: a draft beside it takes its name once it is complete.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The latest draft, which may since have been renamed or removed.
fn draft_in_progress() -> MutexGuard<'static, Option<PathBuf>> {
    static DRAFT: Mutex<Option<PathBuf>> = Mutex::new(None);
    DRAFT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a process that is about to end without waiting for a write.
pub fn discard_draft() {
    if let Some(draft) = draft_in_progress().take() {
        let _ = fs::remove_file(draft);
    }
}

/// Makes or replaces a file, whole or not at all. It keeps its permissions, and a link stays a link.
pub fn replace_file(path: &Path, contents: &mut dyn Read) -> io::Result<()> {
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let old = path.metadata().ok();
    if let Some(old) = &old {
        // Renaming would go over a read-only file, and take the place of a device.
        let mut file = File::options().write(true).open(&path)?;
        if !old.is_file() {
            return io::copy(contents, &mut file).map(drop);
        }
    }
    let create = |draft: &Path| File::create_new(draft);
    let mut draft = tempfile::Builder::new().make_in(path.parent().unwrap_or(&path), create)?;
    *draft_in_progress() = Some(draft.path().into());
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    io::copy(contents, draft.as_file_mut())?;
    draft.as_file().sync_all()?;
    draft.persist(&path).map(drop).map_err(|failure| failure.error)
}
