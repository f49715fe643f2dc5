//! The reasons why a file cannot be played.

use std::error::Error;
use std::fmt::{self, Display, Formatter};
use std::io::{self, ErrorKind};

pub(crate) const NO_RATE: BadFile = BadFile("it has no sample rate");
pub(crate) const NO_SOUND: BadFile = BadFile("it holds no sound");
pub(crate) const DAMAGED: BadFile = BadFile("it is damaged, or not WAV, FLAC or MP3");
pub(crate) const UNSUPPORTED: BadFile = BadFile("its encoding is not supported");
pub(crate) const NOT_A_MODULE: BadFile = BadFile("it is not a MOD file");
pub(crate) const SHORT_PATTERNS: BadFile = BadFile("its patterns are cut short");
const UNREADABLE: BadFile = BadFile("it cannot be read");

/// The reason why a file cannot be played.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BadFile(&'static str);

impl Display for BadFile {
    fn fmt(&self, formatter: &mut Formatter) -> fmt::Result {
        formatter.write_str(self.0)
    }
}

impl Error for BadFile {}

impl From<io::Error> for BadFile {
    fn from(error: io::Error) -> Self {
        if error.kind() == ErrorKind::UnexpectedEof {
            DAMAGED
        } else {
            UNREADABLE
        }
    }
}
