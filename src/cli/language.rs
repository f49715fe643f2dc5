//! Which language a call is about.

use super::Run;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Language {
    Mmbasic,
    Paw,
    Tiny,
}

impl Language {
    /// As `--lang` says, or else the ending of the file's name.
    pub(super) fn of(run: &Run) -> Self {
        run.lang.unwrap_or(
            match run.file.as_deref().map_or(Self::Mmbasic, Self::of_file) {
                Self::Mmbasic if run.tiny.is_chosen() => Self::Tiny,
                language => language,
            },
        )
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Mmbasic => "MMBasic",
            Self::Paw => "PawScript",
            Self::Tiny => "Tiny Basic",
        }
    }

    pub(super) fn of_file(file: &Path) -> Self {
        match file
            .extension()
            .unwrap_or_default()
            .to_ascii_lowercase()
            .to_str()
        {
            Some("paw") => Self::Paw,
            Some("tb") => Self::Tiny,
            _ => Self::Mmbasic,
        }
    }
}
