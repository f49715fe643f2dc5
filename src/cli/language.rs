//! Which language a call is about.

use super::Run;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub enum Language {
    Mmbasic,
    Paw,
    Tiny,
}

impl Language {
    /// As `--lang` says, or else the ending of the file's name.
    pub(super) fn of(run: &Run) -> Self {
        let ending = run.file.as_ref().and_then(|file| file.extension()).map(|it| it.to_ascii_lowercase());
        run.lang.unwrap_or(match ending.as_ref().and_then(|ending| ending.to_str()) {
            Some("paw") => Self::Paw,
            Some("tb") => Self::Tiny,
            _ if run.tiny.is_chosen() => Self::Tiny,
            _ => Self::Mmbasic,
        })
    }
}
