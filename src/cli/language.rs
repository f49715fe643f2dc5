//! Decides which language a program is in.

use super::Run;
use std::path::Path;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Language {
    Mmbasic,
    Paw,
    Tiny,
}

impl Language {
    /// Returns the language that `--lang` names, or else the one that the file's extension implies.
    /// A flag that only Tiny Basic has selects it in place of MMBasic.
    pub(super) fn of(run: &Run) -> Self {
        if let Some(language) = run.lang {
            return language;
        }
        let by_extension = run.file.as_deref().map_or(Self::Mmbasic, Self::of_file);
        if by_extension == Self::Mmbasic && run.tiny.is_chosen() {
            Self::Tiny
        } else {
            by_extension
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Mmbasic => "MMBasic",
            Self::Paw => "PawScript",
            Self::Tiny => "Tiny Basic",
        }
    }

    pub(super) fn of_file(file: &Path) -> Self {
        let extension = file.extension().unwrap_or_default().to_ascii_lowercase();
        match extension.to_str() {
            Some("paw") => Self::Paw,
            Some("tb") => Self::Tiny,
            _ => Self::Mmbasic,
        }
    }
}
