//! Follows `#Include` lines.

use super::{Source, Span};
use crate::{SyntaxError, limits};
use hotline_text::readable;
use std::path::{Component, Path, PathBuf};

type Reader<'a> = dyn FnMut(&Path) -> Result<Vec<u8>, String> + 'a;

pub(super) fn load(path: &Path, bytes: &[u8], read: &mut Reader<'_>) -> Source {
    let mut loader = Loader {
        source: Source::default(),
        read,
        open: Vec::new(),
    };
    if let Err(message) = loader.add(path, bytes) {
        loader
            .source
            .faults
            .push(SyntaxError::new(message, Span::default()));
    }
    loader.source
}

struct Loader<'a, 'r> {
    source: Source,
    read: &'a mut Reader<'r>,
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
                    if let Err(message) = included.and_then(|(path, bytes)| self.add(&path, &bytes))
                    {
                        self.source.faults.push(SyntaxError::new(message, line));
                    }
                }
                _ => self.source.lines.push(line),
            }
        }
        self.open.pop();
        Ok(())
    }

    fn fetch(&mut self, from: &Path, name: Option<String>) -> Result<(PathBuf, Vec<u8>), String> {
        let name = name.ok_or("#Include needs a file name in quotes")?;
        let path = from
            .parent()
            .unwrap_or(Path::new(""))
            .join(name.replace('\\', "/"));
        if self.open.contains(&normalised(&path)) {
            return Err(format!("{name} includes itself"));
        }
        if self.open.len() > limits::INCLUDE_DEPTH {
            return Err(format!(
                "#Include is nested more than {} deep",
                limits::INCLUDE_DEPTH
            ));
        }
        if self.source.files.len() > limits::INCLUDES {
            return Err(format!("More than {} files are included", limits::INCLUDES));
        }
        let bytes =
            (self.read)(&path).map_err(|reason| format!("Cannot include {name}: {reason}"))?;
        Ok((path, bytes))
    }
}

fn quoted(text: &[u8]) -> Option<String> {
    let name = text
        .trim_ascii()
        .strip_prefix(b"\"")?
        .split(|&byte| byte == b'"')
        .next()?;
    (!name.is_empty()).then(|| readable(name))
}

/// Without `.` and `..`, so that two spellings of a path compare equal.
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
