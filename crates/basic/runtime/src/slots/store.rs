//! The host trait through which the flash slots are kept between runs.

use super::format::{self, Unreadable};
use super::{Flash, MAX_TEXT_SIZE};
use crate::files::{Drive, DrivePath, Drives, OnDrive};
use crate::{Result, fail};
use std::any::Any;
use std::io::{self, Read};

/// The name of the store's file, at the top of drive A.
pub const FILE_NAME: &str = "hotline.flash";

/// No file that Hotline writes is as large as this.
const MAX_FILE_SIZE: u64 = 4 * MAX_TEXT_SIZE as u64;

/// The one file that stands for the board's flash.
pub trait FlashStore {
    /// Keeps other runs from changing the file until the result is dropped.
    fn lock(&self) -> io::Result<Box<dyn Any>>;

    /// Opens the file, if there is one. Every run asks, so a missing file must be quick to find.
    fn reader(&self) -> io::Result<Option<Box<dyn Read>>>;

    /// Makes or replaces the file atomically, or with `None` removes it.
    fn store(&self, bytes: Option<&[u8]>) -> io::Result<()>;
}

fn path() -> DrivePath {
    DrivePath::top(Drive::A).join(FILE_NAME)
}

pub(super) fn lock(store: &dyn FlashStore) -> Result<Box<dyn Any>> {
    store.lock().at(&path())
}

/// Reads the flash slots. Without a store, or before its first change, they are empty.
pub(super) fn read(drives: &dyn Drives) -> Result<Flash> {
    let Some(store) = drives.flash_store() else {
        return Ok(Flash::default());
    };
    let path = path();
    let Some(reader) = store.reader().at(&path)? else {
        return Ok(Flash::default());
    };
    let mut bytes = Vec::new();
    let mut reader = reader.take(MAX_FILE_SIZE);
    reader.read_to_end(&mut bytes).at(&path)?;
    match format::decode(&bytes) {
        Ok(flash) => Ok(flash),
        Err(why @ Unreadable::Version(_)) => fail!("{path} {why}"),
        Err(why) => fail!("{path} {why}; move it away to start with empty flash slots"),
    }
}

pub(super) fn write(store: &dyn FlashStore, flash: &Flash) -> Result<()> {
    let bytes = (*flash != Flash::default()).then(|| format::encode(flash));
    store.store(bytes.as_deref()).at(&path())
}
