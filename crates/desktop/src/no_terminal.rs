//! Stands in for the `terminal` module in a build without that feature.

use hotline_runtime::Keyboard;
use std::io::{self, ErrorKind};

pub(crate) const HAS_RAW_MODE: bool = false;

/// This has no values, since raw mode can never start.
pub(crate) enum RawKeys {}

impl RawKeys {
    pub fn start(_: Keyboard) -> io::Result<Self> {
        Err(ErrorKind::Unsupported.into())
    }
}

pub(crate) fn set_raw_mode(_: bool) -> io::Result<()> {
    Err(ErrorKind::Unsupported.into())
}

pub(crate) fn reported_size() -> Option<(u16, u16)> {
    None
}

pub(crate) fn measured_size() -> Option<(u16, u16)> {
    None
}
