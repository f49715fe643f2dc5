//! Keeps a saved context from one run to the next, in the file that a board without PSRAM uses.
//!
//! Most contexts are loaded again by the program that saved them, so the file is brought up to date
//! only when a program ends.

use super::{Context, format};
use crate::files::{Drive, DrivePath, Drives, OnDrive, OpenMode};
use crate::slots::format::Unreadable;
use crate::{Result, Runtime, Stop, fail};
use std::io::{ErrorKind, Read};

/// No board has more flash than this.
const MAX_SIZE: u64 = 16 << 20;

fn path() -> DrivePath {
    DrivePath::top(Drive::A).join(".vars")
}

/// Returns the file's bytes, if there is a file.
fn read(drives: &dyn Drives) -> Result<Option<Vec<u8>>> {
    let stream = match drives.open(&path(), OpenMode::Input) {
        Err(why) if why.kind() == ErrorKind::NotFound => return Ok(None),
        opened => opened.at(&path())?,
    };
    let mut bytes = Vec::new();
    stream.take(MAX_SIZE).read_to_end(&mut bytes).at(&path())?;
    Ok(Some(bytes))
}

/// Makes the file hold a context, or with `None` removes it.
fn write(drives: &dyn Drives, context: Option<&Context>) -> Result<()> {
    let path = path();
    let old = read(drives)?.map(|bytes| format::decode(&bytes));
    // Other tools use the same name, and their files must not be lost.
    if let Some(Err(why @ (Unreadable::Foreign | Unreadable::Version(_)))) = old {
        return match context {
            Some(_) => fail!("{path} {why}"),
            None => Ok(()),
        };
    }
    let file = context
        .filter(|it| it.bytes <= MAX_SIZE)
        .map(format::encode);
    if let Some(file) = file.filter(|file| file.len() as u64 <= MAX_SIZE) {
        return drives.replace(&path, &mut &file[..]).at(&path);
    }
    if old.is_some() {
        drives.remove(&path).at(&path)?;
    }
    if context.is_some() {
        fail!("It is larger than {} MiB", MAX_SIZE >> 20);
    }
    Ok(())
}

impl Runtime {
    /// Returns the context that an earlier run has left, unless this run has replaced or used it.
    pub(super) fn context_in_file(&mut self) -> Result<Option<Context>> {
        let drives = self.devices.files.drives();
        if self.devices.is_context_file_stale || drives.flash_store().is_none() {
            return Ok(None);
        }
        let context = match read(drives)?.map(|bytes| format::decode(&bytes)) {
            None => return Ok(None),
            Some(Ok(context)) => context,
            Some(Err(why)) => fail!("{} {why}", path()),
        };
        self.reserve_media(context.bytes)?;
        Ok(Some(context))
    }

    /// Brings the file up to date. A failure is only a notice, since the program has done its work.
    pub(crate) fn flush_context(&mut self) {
        let drives = self.devices.files.drives();
        if !self.devices.is_context_file_stale || drives.flash_store().is_none() {
            return;
        }
        let written = write(drives, self.devices.context.as_ref());
        self.devices.is_context_file_stale = written.is_err();
        if let Err(stop) = written
            && let Stop::Error(fault) = *stop
        {
            let why = fault.message;
            self.notice(&format!("The context is not kept for the next run. {why}"));
        }
    }
}
