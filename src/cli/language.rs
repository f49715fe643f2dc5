//! Which language a call is about.

use super::Run;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Language {
    Mmbasic,
}

impl Language {
    /// As `--lang` says, or else the ending of the file's name.
    pub(super) fn of(run: &Run) -> Self {
        run.lang.unwrap_or(Self::Mmbasic)
    }
}
