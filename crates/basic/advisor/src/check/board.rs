//! What a program asks for that one build of the firmware lacks, or has too little room for.

use super::{Checker, Code};
use hotline_board::{Board, Builds, KEYWORDS_SINCE_6_03, KEYWORDS_WITHOUT_ENTRIES};
use hotline_runtime::{Library, Role};
use hotline_syntax::{Argument, BuiltinCall, ExpressionKind, Span, StatementKind};

/// The first words of statements or functions that only some builds have.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Keyword {
    words: &'static str,
    builds: Builds,
}

fn starts_with_words(title: &str, words: &str) -> bool {
    let rest = title.strip_prefix(words);
    rest.is_some_and(|rest| rest.is_empty() || rest.starts_with([' ', '(']))
}

/// Lists the keywords that only some builds have. A built-in is named by as few words as tell it
/// from those that other builds have: `TILE` stands for all its forms, but `LOAD PNG` needs both
/// words. One that only its arguments or a choice of words tell apart is left out.
fn restricted_keywords(library: &Library) -> Vec<Keyword> {
    let vocabulary = &library.vocabulary;
    let entry = |id| Keyword {
        words: vocabulary.title(id),
        builds: library.get(id).builds,
    };
    let entries: Vec<Keyword> = vocabulary.builtins().map(entry).collect();
    let mut keywords = Vec::new();
    for &(words, builds) in KEYWORDS_WITHOUT_ENTRIES {
        keywords.push(Keyword { words, builds });
    }
    for entry in entries.iter().filter(|entry| entry.builds != Builds::All) {
        let is_enough = |words: &&str| {
            let mut alike = entries
                .iter()
                .filter(|other| starts_with_words(other.words, words));
            alike.all(|other| other.builds == entry.builds)
        };
        let word_ends = entry.words.match_indices([' ', '(']);
        let starts = word_ends.map(|(end, _)| &entry.words[..end]);
        let Some(words) = starts.chain([entry.words]).find(is_enough) else {
            continue;
        };
        let keyword = Keyword { words, ..*entry };
        if !keywords.contains(&keyword) {
            keywords.push(keyword);
        }
    }
    keywords
}

impl Checker<'_> {
    pub(super) fn board(&mut self, board: &Board) {
        self.missing_keywords(board);
        self.size(board);
        self.line_lengths(board);
        for (_, excess) in board.excesses(self.program) {
            let message = format!("{} for {}", excess.message, board.name);
            self.error(Code::BoardLimit, excess.span, message);
        }
        self.dimensions(board);
    }

    /// Returns the keywords that the version or the board which is being checked for lacks.
    pub(super) fn lacking_words(&self) -> Vec<&'static str> {
        let mut words = KEYWORDS_SINCE_6_03.to_vec();
        words.retain(|words| self.library.vocabulary.absence_of(words).is_some());
        if let Some(board) = self.board {
            let keywords = restricted_keywords(self.library).into_iter();
            let lacking = keywords.filter(|keyword| !keyword.builds.contains(board));
            words.extend(lacking.map(|keyword| keyword.words));
        }
        words
    }

    fn missing_keywords(&mut self, board: &Board) {
        let mut missing = restricted_keywords(self.library);
        missing.retain(|keyword| !keyword.builds.contains(board));
        self.for_each_builtin(|checker, call| {
            checker.missing_builtin(board, &missing, call);
            checker.mode(board, call);
        });
        for statement in &self.program.statements {
            if let StatementKind::Invalid(error) = &statement.kind
                && let Some(words) = error.unsupported_words()
            {
                self.keyword(board, &missing, words, error.span);
            }
        }
        for structure in &self.program.structures {
            self.keyword(board, &missing, "TYPE", structure.span);
        }
    }

    fn mode(&mut self, board: &Board, call: &BuiltinCall) {
        if self.library.get(call.builtin).role == Some(Role::SetsMode)
            && let [Argument::Value(value, _)] = &call.arguments[..]
            && let ExpressionKind::Int(mode) = value.kind
            && board.last_mode().is_some_and(|last| mode > last)
        {
            let message = format!("{} has no MODE {mode}", board.name);
            self.error(Code::BoardKeyword, call.span, message);
        }
    }

    fn missing_builtin(&mut self, board: &Board, missing: &[Keyword], call: &BuiltinCall) {
        let builds = self.library.get(call.builtin).builds;
        if !self.keyword(board, missing, self.title(call), call.span) && !builds.contains(board) {
            let name = self.name_of(call, |other| other.builds.contains(board));
            self.lacks(board, &name, builds, call.span);
        }
    }

    /// Reports a title that starts with one of the missing keywords. Returns whether it does.
    fn keyword(&mut self, board: &Board, missing: &[Keyword], title: &str, span: Span) -> bool {
        let mut missing = missing.iter();
        let found = missing.find(|keyword| starts_with_words(title, keyword.words));
        if let Some(keyword) = found {
            self.lacks(board, keyword.words, keyword.builds, span);
        }
        found.is_some()
    }

    fn lacks(&mut self, board: &Board, name: &str, builds: Builds, span: Span) {
        let others = board.firmware.builds().iter();
        let others = others.filter(|other| builds.contains(other));
        let others: Vec<String> = others.map(Board::flag).collect();
        let is_open = name.contains('(') && !name.contains(')');
        let closing = if is_open { ")" } else { "" };
        let message = format!("{} has no {name}{closing}", board.name);
        let note = self.error(Code::BoardKeyword, span, message);
        if !others.is_empty() {
            note.help(format!("these have it: {}", others.join(", ")));
        }
    }

    pub(super) fn size_on_board(&self) -> usize {
        // The board keeps the words of a CSUB or a font twice: as text, and as binary.
        let blobs = self.program.own_blobs().iter();
        let binary_size: usize = blobs.map(|blob| 4 * blob.words.len()).sum();
        self.program.image.size() + binary_size
    }

    fn size(&mut self, board: &Board) {
        let size = self.size_on_board();
        if size > board.program_size as usize {
            let message = format!(
                "The program takes {size} bytes, and {} holds {}",
                board.name, board.program_size
            );
            let note = self.error(Code::BoardLimit, Span::default(), message);
            note.help("comments and indentation count; AUTOSAVE CRUNCH leaves them out");
        }
    }

    fn line_lengths(&mut self, board: &Board) {
        let source = &self.program.source;
        for &line in source.lines() {
            let length = source.text(line).trim_ascii_end().len();
            if length > Board::MAX_LINE_LENGTH {
                let max = Board::MAX_LINE_LENGTH as u32;
                let message = format!(
                    "This line has {length} characters, and {} takes {max}",
                    board.name
                );
                let excess = Span {
                    start: line.start + max,
                    ..line
                };
                self.error(Code::BoardLimit, excess, message);
            }
        }
    }

    fn dimensions(&mut self, board: &Board) {
        let max = board.max_dimensions();
        for statement in &self.program.statements {
            let StatementKind::Declare(_, declarations) = &statement.kind else {
                continue;
            };
            for declaration in declarations {
                if let Some(bounds) = &declaration.bounds
                    && bounds.len() > max
                {
                    let message =
                        format!("An array on {} has at most {max} dimensions", board.name);
                    self.error(Code::BoardLimit, declaration.span, message);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_keyword_is_named_by_as_few_words_as_tell_it_apart() {
        let keywords = restricted_keywords(&hotline_builtins::library());
        let has = |words| keywords.iter().any(|keyword| keyword.words == words);
        for words in [
            "ASTRO",
            "DEVICE GAMEPAD",
            "LOAD PNG",
            "OPTION CACHE",
            "TILE",
        ] {
            assert!(has(words), "{words}");
        }
        for words in ["DEVICE", "FILES", "LOAD", "OPTION", "TILE HEIGHT"] {
            assert!(!has(words), "{words}");
        }
    }
}
