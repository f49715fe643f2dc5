//! `check --fix`: makes the safe repairs in a program's files, in memory.

use super::repair::apply;
use super::{Edit, Report, check};
use hotline_board::Board;
use hotline_runtime::Library;
use hotline_syntax::{LibraryText, Source};
use std::path::Path;

/// One repair can uncover another, but never a long chain of them.
const MAX_PASSES: usize = 8;

/// One of a program's files, under the name that its [`Source`] has for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    pub name: String,
    pub bytes: Vec<u8>,
    pub may_change: bool,
}

/// Repairs a program until nothing is left to repair, and returns how many repairs that took. The
/// main file is the first.
pub fn fix(files: &mut Vec<File>, library: &Library, board: Option<&Board>) -> usize {
    fix_with_library(files, &LibraryText::default(), library, board)
}

/// Does what [`fix`] does for a program that has a LIBRARY, which is never changed.
pub fn fix_with_library(
    files: &mut Vec<File>,
    library_text: &LibraryText,
    library: &Library,
    board: Option<&Board>,
) -> usize {
    let source_of = |files: &[File]| {
        let mut source = source_of(files);
        source.add_library(library_text.clone());
        source
    };
    let original = files.clone();
    let mut count = 0;
    let mut report = check(source_of(files), library, board);
    for _ in 0..MAX_PASSES {
        let may_change = |edit: &Edit| {
            files
                .iter()
                .any(|file| file.may_change && file.name == *edit.file)
        };
        report
            .repairs
            .retain(|repair| repair.edits.iter().all(may_change));
        if report.repairs.is_empty() {
            return count;
        }
        let repaired: Vec<File> = files.iter().map(|file| repaired(file, &report)).collect();
        let after = check(source_of(&repaired), library, board);
        // Nothing is worth a new error, such as that of a program too large for its board.
        if after.errors > report.errors {
            return count;
        }
        count += report.repairs.len();
        *files = repaired;
        report = after;
    }
    // A repair that never ends has not understood the program.
    *files = original;
    0
}

fn repaired(file: &File, report: &Report) -> File {
    let edits = report.repairs.iter().flat_map(|repair| &repair.edits);
    let own = edits.filter(|edit| *edit.file == file.name).collect();
    File {
        name: file.name.clone(),
        bytes: apply(&file.bytes, own),
        may_change: file.may_change,
    }
}

fn source_of(files: &[File]) -> Source {
    let Some(main) = files.first() else {
        return Source::from_text("", "");
    };
    Source::decode(Path::new(&main.name), &main.bytes, &mut |path| {
        let file = files
            .iter()
            .find(|file| file.name == path.to_string_lossy());
        file.map(|file| file.bytes.clone())
            .ok_or_else(|| "it could not be read".to_owned())
    })
}
