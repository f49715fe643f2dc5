//! Writes a file atomically: a draft beside it takes its name once it is complete.
//!
//! On Linux a draft has no name until then, so that nothing is left however the process ends.

use std::fs::{self, File};
use std::io::{self, Read};
use std::mem;
use std::path::{self, Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::TempPath;

/// Locks the list of the drafts that have names.
fn named_drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every draft. Call it when the process is about to end without waiting for a write.
pub fn discard_drafts() {
    for draft in named_drafts().drain(..) {
        let _ = fs::remove_file(draft);
    }
}

/// Makes or replaces a file atomically. It keeps its permissions, and a link stays a link.
pub fn replace_file(path: &Path, contents: &mut dyn Read) -> io::Result<()> {
    let mut draft = Draft::new(path)?;
    io::copy(contents, &mut draft.file)?;
    draft.publish()
}

/// The new contents of a file. If it is dropped unpublished, the file stays as it was.
pub(crate) struct Draft {
    pub file: File,
    target: PathBuf,
    state: State,
}

enum State {
    /// The draft is in no folder yet.
    #[cfg(target_os = "linux")]
    Nameless,
    /// The draft has a temporary name, and is removed when that is dropped.
    Named(TempPath),
    /// What is written goes to the target, because that is a device or a pipe, or because the draft
    /// has been published.
    Direct,
}

impl Draft {
    pub fn new(path: &Path) -> io::Result<Self> {
        let target = path.canonicalize().or_else(|_| path::absolute(path))?;
        let old = target.metadata().ok();
        if let Some(old) = &old {
            // A rename would replace even a read-only file or a device, so the target is opened
            // first.
            let file = File::options().write(true).open(&target)?;
            if !old.is_file() {
                return Ok(Self {
                    file,
                    target,
                    state: State::Direct,
                });
            }
        }
        let draft = Self::beside(target)?;
        if let Some(old) = old {
            draft.file.set_permissions(old.permissions())?;
        }
        Ok(draft)
    }

    fn beside(target: PathBuf) -> io::Result<Self> {
        #[cfg(target_os = "linux")]
        if let Some(file) = nameless::create(folder_of(&target)) {
            return Ok(Self {
                file,
                target,
                state: State::Nameless,
            });
        }
        let create = |name: &Path| File::create_new(name);
        let (file, name) = tempfile::Builder::new()
            .make_in(folder_of(&target), create)?
            .into_parts();
        named_drafts().push(name.to_path_buf());
        Ok(Self {
            file,
            target,
            state: State::Named(name),
        })
    }

    /// Puts the draft in the target's place. Whatever is written later changes the target itself.
    pub fn publish(&mut self) -> io::Result<()> {
        if matches!(self.state, State::Direct) {
            return Ok(());
        }
        self.file.sync_all()?;
        match self.take_state() {
            #[cfg(target_os = "linux")]
            State::Nameless => {
                // A link cannot replace a file, so the draft has another name for a moment.
                let link = |name: &Path| nameless::link(&self.file, name);
                let name = tempfile::Builder::new()
                    .make_in(folder_of(&self.target), link)?
                    .into_temp_path();
                Ok(name.persist(&self.target)?)
            }
            State::Named(name) => Ok(name.persist(&self.target)?),
            State::Direct => Ok(()),
        }
    }

    fn take_state(&mut self) -> State {
        if let State::Named(name) = &self.state {
            named_drafts().retain(|draft| *draft != **name);
        }
        mem::replace(&mut self.state, State::Direct)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        self.take_state();
    }
}

fn folder_of(target: &Path) -> &Path {
    target.parent().unwrap_or(target)
}

#[cfg(target_os = "linux")]
mod nameless {
    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    /// Makes a file with no name. Returns `None` if the file system has no such files, or if this
    /// one could not be given a name later.
    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        descriptor_path(&file).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        let source = descriptor_path(file);
        linkat(CWD, source, CWD, name, AtFlags::SYMLINK_FOLLOW)?;
        Ok(())
    }

    fn descriptor_path(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}
