//! What a script's commands ask of the computer: files, other programs and time zones.
//!
//! These traits only carry a request out. [`Access`](crate::Access) decides beforehand whether the
//! script may make it.

use std::ffi::OsString;
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

pub use tz::TimeZone;

/// The default has no files, no programs, and no time zone but UTC.
#[derive(Clone)]
pub struct Platform {
    pub files: Rc<dyn FileSystem>,
    pub programs: Rc<dyn Programs>,
    pub time_zones: Rc<dyn TimeZones>,
}

impl Default for Platform {
    fn default() -> Self {
        Self {
            files: Rc::new(Unavailable),
            programs: Rc::new(Unavailable),
            time_zones: Rc::new(Unavailable),
        }
    }
}

/// Files and directories. A method that has a namesake in [`std::fs`] or [`std::path`] must behave
/// as that does, because the access checks rely on it.
pub trait FileSystem {
    fn absolute(&self, path: &Path) -> io::Result<PathBuf>;

    fn canonicalize(&self, path: &Path) -> io::Result<PathBuf>;

    fn metadata(&self, path: &Path) -> io::Result<Metadata>;

    fn symlink_metadata(&self, path: &Path) -> io::Result<Metadata>;

    /// Returns the names in a directory, in any order.
    fn list(&self, path: &Path) -> io::Result<Vec<OsString>>;

    fn create_directory(&self, path: &Path, with_parents: bool) -> io::Result<()>;

    fn remove_directory(&self, path: &Path, with_contents: bool) -> io::Result<()>;

    fn remove_file(&self, path: &Path) -> io::Result<()>;

    fn read(&self, path: &Path) -> io::Result<Vec<u8>>;

    fn open(&self, path: &Path, mode: OpenMode, create: bool) -> io::Result<Box<dyn OpenFile>>;
}

pub struct Metadata {
    pub kind: FileKind,
    pub size: u64,
    /// The time of the last change since 1970 began, or zero if that is not known.
    pub modified: Duration,
    /// The permission bits, as Unix has them.
    pub permissions: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    File,
    Directory,
    Symlink,
    /// A device, a pipe or a socket.
    Other,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OpenMode {
    Read,
    /// Empties the file first.
    Write,
    Append,
    ReadWrite,
}

pub trait OpenFile: Read + Write + Seek {
    /// Waits until what was written is on the disk.
    fn sync(&self) -> io::Result<()>;

    fn set_length(&self, length: u64) -> io::Result<()>;
}

pub trait Programs {
    /// Finds the program that a name without a directory stands for.
    fn find(&self, name: &str) -> Option<PathBuf>;

    /// Starts a program with no input, and keeps at most `max_output` bytes of each of its streams.
    fn start(
        &self,
        path: &Path,
        arguments: &[String],
        max_output: usize,
    ) -> io::Result<Box<dyn RunningProgram>>;
}

/// Dropping it ends the program.
pub trait RunningProgram {
    /// Returns the program's results if it has ended and closed its streams. It does not wait.
    fn poll(&mut self) -> io::Result<Option<ProgramOutput>>;
}

pub struct ProgramOutput {
    pub succeeded: bool,
    pub output: String,
    pub errors: String,
}

pub trait TimeZones {
    /// Finds a zone by a name such as `Europe/Paris`, or by a POSIX rule such as `EST5`.
    fn named(&self, name: &str) -> Option<TimeZone>;

    fn local(&self) -> Option<TimeZone>;
}

struct Unavailable;

fn unsupported<T>() -> io::Result<T> {
    Err(ErrorKind::Unsupported.into())
}

impl FileSystem for Unavailable {
    fn absolute(&self, _: &Path) -> io::Result<PathBuf> {
        unsupported()
    }

    fn canonicalize(&self, _: &Path) -> io::Result<PathBuf> {
        unsupported()
    }

    fn metadata(&self, _: &Path) -> io::Result<Metadata> {
        unsupported()
    }

    fn symlink_metadata(&self, _: &Path) -> io::Result<Metadata> {
        unsupported()
    }

    fn list(&self, _: &Path) -> io::Result<Vec<OsString>> {
        unsupported()
    }

    fn create_directory(&self, _: &Path, _: bool) -> io::Result<()> {
        unsupported()
    }

    fn remove_directory(&self, _: &Path, _: bool) -> io::Result<()> {
        unsupported()
    }

    fn remove_file(&self, _: &Path) -> io::Result<()> {
        unsupported()
    }

    fn read(&self, _: &Path) -> io::Result<Vec<u8>> {
        unsupported()
    }

    fn open(&self, _: &Path, _: OpenMode, _: bool) -> io::Result<Box<dyn OpenFile>> {
        unsupported()
    }
}

impl Programs for Unavailable {
    fn find(&self, _: &str) -> Option<PathBuf> {
        None
    }

    fn start(&self, _: &Path, _: &[String], _: usize) -> io::Result<Box<dyn RunningProgram>> {
        unsupported()
    }
}

impl TimeZones for Unavailable {
    fn named(&self, _: &str) -> Option<TimeZone> {
        None
    }

    fn local(&self) -> Option<TimeZone> {
        None
    }
}
