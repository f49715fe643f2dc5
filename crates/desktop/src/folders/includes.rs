//! The source files outside the drives that `#Include` may read.
//!
//! The program that the user names may include any, as it could under a compiler. A running program
//! can write another and RUN it, so from then on only those same files may be included again.

use std::path::{Path, PathBuf};

#[derive(Clone, Debug, Default)]
pub(super) struct Includes {
    /// Whether the program that the user named is being read.
    pub is_open: bool,
    admitted: Vec<PathBuf>,
}

impl Includes {
    /// Decides whether a file may be included. The path must be free of links.
    pub fn admit(&mut self, real: &Path) -> bool {
        if self.admitted.iter().any(|admitted| admitted == real) {
            return true;
        }
        let extension = real.extension().unwrap_or_default().to_ascii_lowercase();
        let is_admitted = self.is_open && (extension == "inc" || extension == "bas");
        if is_admitted {
            self.admitted.push(real.to_owned());
        }
        is_admitted
    }
}
