//! A file that a script has opened.

use crate::platform::OpenFile;
use std::cell::RefCell;
use std::io::BufReader;

pub type FileHandle = BufReader<Box<dyn OpenFile>>;

/// The file is closed when nothing refers to it any more.
pub struct File {
    pub number: u64,
    /// The path as the script wrote it, for messages.
    pub path: String,
    /// It is `None` once the script has closed the file.
    pub handle: RefCell<Option<FileHandle>>,
}
