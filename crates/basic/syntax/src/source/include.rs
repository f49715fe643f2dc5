//! Loads a program's main file and the files that its `#Include` lines name.

use super::Source;
use crate::{Span, SyntaxError, limits};
use hotline_text::readable;
use std::path::{Component, Path, PathBuf};

type ReadFile<'a> = dyn FnMut(&Path) -> Result<Vec<u8>, String> + 'a;

impl Source {
    /// Decodes a file's bytes. `include` is given the path of each `#Include`, joined to the folder
    /// of the including file, and returns that file's bytes or the reason why it cannot.
    pub fn decode(
        path: &Path,
        bytes: &[u8],
        include: &mut dyn FnMut(&Path) -> Result<Vec<u8>, String>,
    ) -> Self {
        let mut loader = Loader {
            source: Self::default(),
            read: include,
            open: Vec::new(),
        };
        if let Err(message) = loader.add(path, bytes) {
            let error = SyntaxError::new(message, Span::default());
            loader.source.faults.push(error);
        }
        loader.source
    }

    /// Decodes a program that has no files to include.
    pub fn from_text(name: &str, text: impl AsRef<[u8]>) -> Self {
        let mut include = |_: &Path| Err("there are no files here".into());
        Self::decode(Path::new(name), text.as_ref(), &mut include)
    }
}

struct Loader<'a, 'r> {
    source: Source,
    read: &'a mut ReadFile<'r>,
    /// The files that are being read, the outermost first.
    open: Vec<PathBuf>,
}

impl Loader<'_, '_> {
    fn add(&mut self, path: &Path, bytes: &[u8]) -> Result<(), String> {
        let lines = self.source.add_file(&path.to_string_lossy(), bytes)?;
        let script_lines = usize::from(self.source.text(lines[0]).starts_with(b"#!"));
        let mut in_comment = false;
        self.open.push(normalised(path));
        for &line in &lines[script_lines..] {
            let text = self.source.text(line).trim_ascii();
            if in_comment || text.starts_with(b"/*") {
                in_comment = !text.windows(2).any(|pair| pair == b"*/");
            }
            match text.split_at_checked("#include".len()) {
                Some((word, rest)) if !in_comment && word.eq_ignore_ascii_case(b"#include") => {
                    let included = self.fetch(path, quoted(rest));
                    let added = included.and_then(|(path, bytes)| self.add(&path, &bytes));
                    if let Err(message) = added {
                        self.source.faults.push(SyntaxError::new(message, line));
                    }
                }
                _ => self.source.lines.push(line),
            }
        }
        self.open.pop();
        Ok(())
    }

    /// Reads the file that an `#Include` in the file `from` names, and returns its path and bytes.
    fn fetch(&mut self, from: &Path, name: Option<String>) -> Result<(PathBuf, Vec<u8>), String> {
        let name = name.ok_or("#Include needs a file name in quotes")?;
        let folder = from.parent().unwrap_or(Path::new(""));
        let path = folder.join(name.replace('\\', "/"));
        if self.open.contains(&normalised(&path)) {
            return Err(format!("{name} includes itself"));
        }
        if self.open.len() > limits::MAX_INCLUDE_DEPTH {
            return Err(format!(
                "#Include is nested more than {} deep",
                limits::MAX_INCLUDE_DEPTH
            ));
        }
        if self.source.files.len() > limits::MAX_INCLUDES {
            return Err(format!(
                "More than {} files are included",
                limits::MAX_INCLUDES
            ));
        }
        let bytes =
            (self.read)(&path).map_err(|reason| format!("Cannot include {name}: {reason}"))?;
        Ok((path, bytes))
    }
}

/// Returns the file name in quotes at the start of `text`, unless it is empty.
fn quoted(text: &[u8]) -> Option<String> {
    let name = text
        .trim_ascii()
        .strip_prefix(b"\"")?
        .split(|&byte| byte == b'"')
        .next()?;
    (!name.is_empty()).then(|| readable(name))
}

/// Removes `.` and `..` from a path, so that two spellings of it compare equal.
fn normalised(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if result.file_name().is_some() => _ = result.pop(),
            other => result.push(other),
        }
    }
    result
}
