//! Reading a program, and the files that it includes, from the drives.

use super::path::{split_drive, with_extension};
use super::{Drive, DrivePath, Drives, Files, OnDrive, read_all, read_stream};
use crate::{Result, Stop};
use hotline_syntax::Source;
use std::path::Path;

/// Decodes the program whose path on the drives is `at`, and that messages call `shown`.
pub fn decode_program(drives: &dyn Drives, at: &DrivePath, shown: &Path, bytes: &[u8]) -> Source {
    let shown_folder = shown.parent().unwrap_or(shown);
    Source::decode(shown, bytes, &mut |included| {
        let name = included
            .strip_prefix(shown_folder)
            .unwrap_or(included)
            .to_string_lossy();
        let (letter, rest) = split_drive(&name);
        let from = letter
            .and_then(Drive::from_letter)
            .map_or_else(|| at.folder(), DrivePath::top);
        let path = from.join(rest);
        let stream = drives.include(&path, included).at(&path);
        let bytes = stream.and_then(|stream| read_stream(stream, &path));
        bytes.map_err(|stop| match *stop {
            Stop::Error(fault) => fault.message,
            _ => String::new(),
        })
    })
}

impl Files {
    /// Returns the path and the bytes of a program, whose name may lack `.bas`.
    pub fn read_program(&mut self, name: &str) -> Result<(DrivePath, Vec<u8>)> {
        let path = self.find(&with_extension(name, "bas"))?;
        let bytes = read_all(self.drives(), &path)?;
        Ok((path, bytes))
    }
}
