//! What a program asks for that one build of the firmware lacks, or has too little room for.

use super::{Checker, Code};
use hotline_board::{BOARDS, Board, Builds, KEYWORDS_WITHOUT_ENTRIES};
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
/// words.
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
        let shortest = word_ends
            .map(|(end, _)| &entry.words[..end])
            .find(is_enough);
        let keyword = Keyword {
            words: shortest.unwrap_or(entry.words),
            ..*entry
        };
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

    /// Returns the keywords that the board which is being checked for lacks.
    pub(super) fn lacking_words(&self) -> Vec<&'static str> {
        let Some(board) = self.board else {
            return Vec::new();
        };
        let keywords = restricted_keywords(self.library).into_iter();
        let lacking = keywords.filter(|keyword| !keyword.builds.contains(board));
        lacking.map(|keyword| keyword.words).collect()
    }

    fn missing_keywords(&mut self, board: &Board) {
        let mut missing = restricted_keywords(self.library);
        missing.retain(|keyword| !keyword.builds.contains(board));
        self.for_each_builtin(|checker, call| {
            checker.keyword(board, &missing, checker.title(call), call.span);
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

    fn keyword(&mut self, board: &Board, missing: &[Keyword], title: &str, span: Span) {
        let Some(keyword) = missing
            .iter()
            .find(|keyword| starts_with_words(title, keyword.words))
        else {
            return;
        };
        let others = BOARDS.iter().filter(|other| keyword.builds.contains(other));
        let others: Vec<String> = others.map(Board::flag).collect();
        let message = format!("{} has no {}", board.name, keyword.words);
        let note = self.error(Code::BoardKeyword, span, message);
        note.help(format!("these have it: {}", others.join(", ")));
    }

    fn size(&mut self, board: &Board) {
        // The board keeps the words of a CSUB or a font twice: as text, and as binary.
        let blobs = self.program.blobs.iter();
        let binary_size: usize = blobs.map(|blob| 4 * blob.words.len()).sum();
        let size = self.program.image.size() + binary_size;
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
        let mut words: Vec<&str> = keywords.iter().map(|keyword| keyword.words).collect();
        words.sort_unstable();
        let expected = "ASTRO, BACKLIGHT, CAMERA, CMM2, DEVICE GAMEPAD, DRAW3D, FM, FRAME, GAMEPAD, \
            GETSCANLINE, HELP, JSON$, LOAD PNG, LOCATION, MANDELBROT, MAP, MODE, OPTION CACHE, \
            OPTION DEFAULT MODE, OPTION RESOLUTION, OPTION TRACECACHE, RAM, RAY, REFRESH, RESOLUTION, \
            SLEW, SPRITE LOADPNG, STAR, STEPPER, STRUCT, TILE, TMC22XX, TOUCH, TURTLE, TYPE, WEB";
        assert_eq!(words.join(", "), expected);
    }
}
