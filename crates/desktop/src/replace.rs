//! Writing a file whole or not at all: a draft beside it takes its name once it is complete.
//!
//! On Linux a draft has no name until then, so that nothing is left however the process ends.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::TempPath;

/// The drafts that have names.
fn named_drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// For a process that is about to end without waiting for a write.
pub fn discard_drafts() {
    for draft in named_drafts().drain(..) {
        let _ = fs::remove_file(draft);
    }
}

/// Makes or replaces a file, whole or not at all. It keeps its permissions, and a link stays a link.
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
    #[cfg(target_os = "linux")]
    Nameless,
    Named(TempPath),
    /// What is written goes to the target: it is a device or a pipe, or the draft has been published.
    Direct,
}

impl Draft {
    pub fn new(path: &Path) -> io::Result<Self> {
        let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let old = target.metadata().ok();
        if let Some(old) = &old {
            // Renaming would go over a read-only file, and take the place of a device.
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

    /// Puts it in the target's place. Whatever is written later changes the target itself.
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
        std::mem::replace(&mut self.state, State::Direct)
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

    /// `None` where the file system has no such files, or one could not be given a name later.
    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        Some(file).filter(|file| descriptor_path(file).exists())
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(linkat(
            CWD,
            descriptor_path(file),
            CWD,
            name,
            AtFlags::SYMLINK_FOLLOW,
        )?)
    }

    fn descriptor_path(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}
