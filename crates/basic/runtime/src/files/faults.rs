//! The board's numbers and messages for what goes wrong with a file.

use super::{Drive, DrivePath};
use crate::error::numbered_fault;
use crate::{Result, Stop};
use std::io::{self, ErrorKind};

const DENIED: &str = "Access denied due to prohibited access";

/// The board's flash drive, A:, and its SD card have file systems that report errors differently.
#[cold]
fn file_fault(path: &DrivePath, why: &io::Error) -> Box<Stop> {
    let is_flash = path.drive == Drive::A;
    // Both take the error's number on the flash drive, and its number on the card.
    let alike =
        |flash, card, message: String| numbered_fault(if is_flash { flash } else { card }, message);
    let denied = |flash, card, flash_message: &str| {
        let message = if is_flash { flash_message } else { DENIED };
        alike(flash, card, message.to_owned())
    };
    match why.kind() {
        ErrorKind::NotFound => alike(-2, 4, "Could not find the file".into()),
        ErrorKind::NotADirectory => alike(-3, 5, "Could not find the path".into()),
        ErrorKind::AlreadyExists => denied(-17, 8, "Entry already exists"),
        ErrorKind::IsADirectory => denied(-21, 7, "Entry is a dir"),
        ErrorKind::DirectoryNotEmpty => denied(-39, 7, "Dir is not empty"),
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
    }
}

pub trait OnDrive<T> {
    /// Turns an I/O error at this path into the error that a program sees.
    fn at(self, path: &DrivePath) -> Result<T>;

    /// Does the same for a folder, so that a missing one is reported as a missing path.
    fn at_folder(self, path: &DrivePath) -> Result<T>;
}

impl<T> OnDrive<T> for io::Result<T> {
    #[inline]
    fn at(self, path: &DrivePath) -> Result<T> {
        self.map_err(|why| file_fault(path, &why))
    }

    fn at_folder(self, path: &DrivePath) -> Result<T> {
        match self {
            Err(why) if is_missing(&why) => Err(ErrorKind::NotADirectory.into()).at(path),
            outcome => outcome.at(path),
        }
    }
}

pub(super) fn is_missing(why: &io::Error) -> bool {
    matches!(why.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory)
}
