//! The board's numbers and messages for what goes wrong with a file.

use super::{Drive, DrivePath};
use crate::{Result, Stop, numbered_fault};
use std::io::{self, ErrorKind};

const DENIED: &str = "Access denied due to prohibited access";

/// The board's flash drive, A:, and its SD card have file systems that report errors differently.
#[cold]
pub fn file_fault(path: &DrivePath, why: &io::Error) -> Box<Stop> {
    let alike = |flash, card, message: String| ((flash, message.clone()), (card, message));
    let denied =
        |flash, message: &str, card| ((flash, message.to_owned()), (card, DENIED.to_owned()));
    let (flash, card) = match why.kind() {
        ErrorKind::NotFound => alike(-2, 4, "Could not find the file".into()),
        ErrorKind::NotADirectory => alike(-3, 5, "Could not find the path".into()),
        ErrorKind::AlreadyExists => denied(-17, "Entry already exists", 8),
        ErrorKind::IsADirectory => denied(-21, "Entry is a dir", 7),
        ErrorKind::DirectoryNotEmpty => denied(-39, "Dir is not empty", 7),
        ErrorKind::InvalidFilename | ErrorKind::InvalidInput => {
            alike(-22, 6, "The path name format is invalid".into())
        }
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => {
            alike(-28, 7, format!("No space left on device for {path}"))
        }
        ErrorKind::FileTooLarge => alike(-27, 7, format!("File too large: {path}")),
        ErrorKind::ReadOnlyFilesystem => {
            alike(-5, 10, format!("The drive is write protected: {path}"))
        }
        ErrorKind::PermissionDenied => alike(
            -5,
            7,
            format!("Access denied: {path} or its folder is read-only or private"),
        ),
        ErrorKind::Other => alike(-5, 7, why.to_string()),
        _ => alike(
            -5,
            1,
            format!("Error during device operation on {path}: {why}"),
        ),
    };
    let (number, message) = if path.drive == Drive::A { flash } else { card };
    numbered_fault(number, message)
}

pub trait OnDrive<T> {
    /// The outcome as a program sees it.
    fn at(self, path: &DrivePath) -> Result<T>;

    /// The same, where the path should be a folder's.
    fn at_folder(self, path: &DrivePath) -> Result<T>;
}

impl<T> OnDrive<T> for io::Result<T> {
    #[inline]
    fn at(self, path: &DrivePath) -> Result<T> {
        self.map_err(|why| file_fault(path, &why))
    }

    fn at_folder(self, path: &DrivePath) -> Result<T> {
        self.map_err(|why| {
            if is_missing(&why) {
                ErrorKind::NotADirectory.into()
            } else {
                why
            }
        })
        .at(path)
    }
}

pub fn is_missing(why: &io::Error) -> bool {
    matches!(why.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory)
}
