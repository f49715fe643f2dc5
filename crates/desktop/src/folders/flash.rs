//! Keeps the flash slots in a file at the top of drive A.

use super::Folders;
use hotline_runtime::files::{Drive, DrivePath, Drives, OpenMode};
use hotline_runtime::slots::{FILE_NAME, FlashStore};
use std::any::Any;
use std::fs::{File, TryLockError};
use std::io::{self, Read};
use std::path::PathBuf;
use std::thread::sleep;
use std::time::{Duration, Instant};

/// A change takes milliseconds, so a lock that is held this long is not that of another run's.
const LOCK_TIMEOUT: Duration = Duration::from_secs(10);
const LOCK_RETRY: Duration = Duration::from_millis(2);

fn place() -> DrivePath {
    DrivePath::top(Drive::A).join(FILE_NAME)
}

impl Folders {
    pub(super) fn flash_file(&self) -> PathBuf {
        self.tops[Drive::A as usize].join(FILE_NAME)
    }

    /// Opens what the lock is taken on. The file itself would not do, since each change replaces
    /// it. Only Unix can lock a folder.
    fn lock_holder(&self) -> io::Result<File> {
        if cfg!(unix) {
            File::open(&self.tops[Drive::A as usize])
        } else {
            File::create(std::env::temp_dir().join("hotline-flash.lock"))
        }
    }
}

impl FlashStore for Folders {
    fn lock(&self) -> io::Result<Box<dyn Any>> {
        let holder = self.lock_holder()?;
        let start = Instant::now();
        // On a file system without locks the change goes ahead, and is still made whole.
        while let Err(TryLockError::WouldBlock) = holder.try_lock() {
            if start.elapsed() > LOCK_TIMEOUT {
                let message = format!("Another program keeps the folder of {} locked", place());
                return Err(io::Error::other(message));
            }
            sleep(LOCK_RETRY);
        }
        Ok(Box::new(holder))
    }

    fn reader(&self) -> io::Result<Option<Box<dyn Read>>> {
        // The name is not looked for in another case, which would list the folder in every run.
        let file = self.flash_file();
        if file.symlink_metadata().is_err() {
            return Ok(None);
        }
        // Opening a pipe would wait for ever.
        if file.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            let message = format!("{} is not an ordinary file", place());
            return Err(io::Error::other(message));
        }
        match self.open(&place(), OpenMode::Input) {
            Ok(stream) => Ok(Some(stream)),
            // Another run has just emptied the slots.
            Err(why) if why.kind() == io::ErrorKind::NotFound => Ok(None),
            Err(why) => Err(why),
        }
    }

    fn store(&self, bytes: Option<&[u8]>) -> io::Result<()> {
        let spelling = self.entry(&place()).map(|entry| entry.name);
        if let Ok(other) = spelling
            && self.flash_file().symlink_metadata().is_err()
        {
            let message = format!("{other} is in the way of {}", place());
            return Err(io::Error::other(message));
        }
        match bytes {
            Some(mut bytes) => self.replace(&place(), &mut bytes),
            None => self.remove(&place()),
        }
    }
}
