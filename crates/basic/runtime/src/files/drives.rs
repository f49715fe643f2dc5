//! The host trait through which the runtime reaches files.

use super::{Drive, DrivePath};
use crate::slots::FlashStore;
use std::io::{self, Read, Seek, Write};
use std::path::Path;

/// The storage behind the drives. Names match in any case. An error of kind
/// [`io::ErrorKind::Other`] is shown in its own words.
pub trait Drives {
    /// Opens a file, positioned at its start whatever the mode.
    fn open(&self, path: &DrivePath, mode: OpenMode) -> io::Result<Box<dyn Stream>>;

    /// Opens a file for `#Include`. `written` is its name as the source leads to it, which need not
    /// be on the drives.
    fn include(&self, path: &DrivePath, _written: &Path) -> io::Result<Box<dyn Stream>> {
        self.open(path, OpenMode::Input)
    }

    /// Replaces a file's contents atomically.
    fn replace(&self, path: &DrivePath, contents: &mut dyn Read) -> io::Result<()>;

    fn entry(&self, path: &DrivePath) -> io::Result<DirEntry>;

    /// Lists a folder's entries, in any order.
    fn list(&self, folder: &DrivePath) -> io::Result<Vec<DirEntry>>;

    fn make_folder(&self, path: &DrivePath) -> io::Result<()>;

    /// Removes a file or an empty folder.
    fn remove(&self, path: &DrivePath) -> io::Result<()>;

    fn rename(&self, from: &DrivePath, to: &DrivePath) -> io::Result<()>;

    fn space(&self, drive: Drive) -> io::Result<Space>;

    /// Returns where the flash slots are kept between runs. Without that they last for one run.
    fn flash_store(&self) -> Option<&dyn FlashStore> {
        None
    }
}

/// An open file. It is `Send` because a long sound is read on the thread that plays it.
pub trait Stream: Read + Write + Seek + Send {}

impl<T: Read + Write + Seek + Send> Stream for T {}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OpenMode {
    Input,
    Output,
    Append,
    Random,
}

/// A file or a folder, as a listing shows it.
#[derive(Clone, Debug)]
pub struct DirEntry {
    pub name: String,
    pub is_folder: bool,
    /// The size in bytes, which is 0 for a folder.
    pub size: u64,
    /// When it last changed, as the seconds since 1970 began in local time.
    pub modified: i64,
}

/// The size of a drive and its free space, in bytes.
#[derive(Clone, Copy, Debug)]
pub struct Space {
    pub total: u64,
    pub free: u64,
}

/// The drives of a run that may touch no file.
pub struct NoDrives;

fn absent<T>() -> io::Result<T> {
    Err(io::Error::other("This run has no drives"))
}

impl Drives for NoDrives {
    fn open(&self, _: &DrivePath, _: OpenMode) -> io::Result<Box<dyn Stream>> {
        absent()
    }

    fn replace(&self, _: &DrivePath, _: &mut dyn Read) -> io::Result<()> {
        absent()
    }

    fn entry(&self, _: &DrivePath) -> io::Result<DirEntry> {
        absent()
    }

    fn list(&self, _: &DrivePath) -> io::Result<Vec<DirEntry>> {
        absent()
    }

    fn make_folder(&self, _: &DrivePath) -> io::Result<()> {
        absent()
    }

    fn remove(&self, _: &DrivePath) -> io::Result<()> {
        absent()
    }

    fn rename(&self, _: &DrivePath, _: &DrivePath) -> io::Result<()> {
        absent()
    }

    fn space(&self, _: Drive) -> io::Result<Space> {
        absent()
    }
}
