//! A program as it is sent to a board: one file of plain ASCII, with no continued lines.

use crate::check::tokens::{Kind, Token};
use crate::words::{Class, Words};
use hotline_runtime::Library;
use hotline_syntax::limits::MAX_LINE_NUMBER_DIGITS;
use hotline_syntax::{Program, Source, Span};
use std::ops::Range;

/// The signs that end a name or a number, so that no space is needed beside them.
const SIGNS: &[u8] = b",;=+-*/\\^<>()";

#[derive(Clone, Debug)]
pub struct Line {
    pub text: Vec<u8>,
    /// The line of the source that it comes from.
    pub origin: Span,
}

#[derive(Clone, Debug)]
pub struct Listing {
    pub lines: Vec<Line>,
    /// The lines whose code has lost characters that a board does not store.
    pub altered: Vec<Span>,
}

impl Listing {
    /// Lists a program. Crunching drops its comments, its blank lines and its spare spaces.
    pub fn new(source: &Source, library: &Library, crunches: bool) -> Self {
        let joined = source.joined_lines().into_iter();
        let mut lines: Vec<Line> = joined.map(|(origin, text)| Line { text, origin }).collect();
        let crunched = crunch(&lines, library);
        let foreign = crunched.iter().filter(|line| !line.text.is_ascii());
        let altered = foreign.map(|line| line.origin).collect();
        if crunches {
            lines = crunched;
        }
        for line in &mut lines {
            line.text.retain(u8::is_ascii);
            line.text.truncate(line.text.trim_ascii_end().len());
        }
        Self { lines, altered }
    }

    /// Returns the lines with CR LF after each.
    pub fn to_bytes(&self) -> Vec<u8> {
        text_of(&self.lines, b"\r\n")
    }

    /// Finds the line that a board's error report means. Versions of the firmware count lines
    /// differently by one, so the text that the report lists decides.
    pub fn line_reported(&self, number: usize, listed: &str) -> Option<&Line> {
        let squeezed = |text: &[u8]| -> Vec<u8> {
            let visible = text.iter().filter(|&&byte| byte != b' ');
            visible.map(u8::to_ascii_uppercase).collect()
        };
        let numbered = |number: usize| self.lines.get(number.checked_sub(1)?);
        let neighbours = [number, number.saturating_sub(1), number.saturating_add(1)];
        let mut candidates = neighbours.into_iter().filter_map(numbered);
        let same = candidates.find(|line| squeezed(&line.text) == squeezed(listed.as_bytes()));
        same.or_else(|| numbered(number))
    }
}

fn text_of(lines: &[Line], line_end: &[u8]) -> Vec<u8> {
    let mut text = Vec::new();
    for line in lines {
        text.extend(&line.text);
        text.extend(line_end);
    }
    text
}

fn crunch(lines: &[Line], library: &Library) -> Vec<Line> {
    let source = Source::from_text("", text_of(lines, b"\n"));
    let (program, _) = Program::prepare_despite_faults(source, &library.vocabulary);
    let words = Words::new(&program, library);
    let cruncher = Cruncher {
        source: &program.source,
        counts_statements: (0..words.words.len()).any(|index| words.is(index, "Skip")),
        words: &words,
    };
    let mut crunched = Vec::new();
    for tokens in words.lines() {
        let (_, number) = program.source.locate(words.tokens.all()[tokens.start].span);
        let text = cruncher.line(tokens);
        if let Some(line) = lines.get(number as usize - 1).filter(|_| !text.is_empty()) {
            crunched.push(Line {
                text,
                origin: line.origin,
            });
        }
    }
    crunched
}

/// A board takes two zero bytes for the end of a line. If the low byte of a lone line number is the
/// first of them, the line is stored a byte short, and runs into the next.
fn is_number_that_needs_company(line: &[u8]) -> bool {
    let text = str::from_utf8(line).unwrap_or_default();
    let number = text.parse::<u16>();
    line.len() <= MAX_LINE_NUMBER_DIGITS && number.is_ok_and(|it| it.is_multiple_of(256))
}

struct Cruncher<'a> {
    source: &'a Source,
    words: &'a Words<'a>,
    /// Whether the program has an ON ERROR SKIP, for which REM and `/*` count as statements.
    counts_statements: bool,
}

impl Cruncher<'_> {
    fn token(&self, index: usize) -> &Token {
        &self.words.tokens.all()[index]
    }

    fn line(&self, line: Range<usize>) -> Vec<u8> {
        let mut text = Vec::new();
        let mut last = None;
        // The board ignores what follows a `*/` that starts a line, up to the next colon.
        let mut is_ignored = false;
        for index in line {
            let token = self.token(index);
            is_ignored &= token.kind != Kind::Colon;
            let spelling = self.source.text(token.span);
            let kept = match token.kind {
                _ if is_ignored => continue,
                Kind::Comment => continue,
                Kind::Rem if text.is_empty() && !self.counts_statements => continue,
                // Without its REM, `If a Then Rem` would start a block.
                Kind::Rem => &spelling[..3],
                Kind::CommentStart | Kind::CommentEnd => {
                    is_ignored = token.kind == Kind::CommentEnd && self.is_at_margin(token);
                    if !self.counts_statements {
                        continue;
                    }
                    spelling
                }
                _ => spelling,
            };
            if let Some(last) = last {
                text.extend(self.gap(last, index));
            }
            text.extend(kept);
            last = Some(index);
        }
        if is_number_that_needs_company(&text) {
            text.push(b'\'');
        }
        text
    }

    fn is_at_margin(&self, token: &Token) -> bool {
        let (_, number) = self.source.locate(token.span);
        let start = self.source.files()[0].lines[number as usize - 1].start;
        let before = Span {
            start,
            end: token.span.start,
        };
        self.source.text(before).trim_ascii().is_empty()
    }

    /// Returns what must stand between two tokens.
    fn gap(&self, left: usize, right: usize) -> &[u8] {
        let written = self.source.text(Span {
            start: self.token(left).span.end,
            end: self.token(right).span.start,
        });
        let is_literal = |index: usize| self.words.words[index].class == Class::Literal;
        if written.is_empty() || is_literal(left) && is_literal(right) {
            written
        } else if is_literal(left) || is_literal(right) || self.needs_space(left, right) {
            b" "
        } else {
            b""
        }
    }

    /// Whether a board could read the two differently if they touched. It wants a space after the
    /// words of a command, and tells `name (` from `name(` and `name :` from a label.
    fn needs_space(&self, left: usize, right: usize) -> bool {
        let sign = |index: usize| match self.token(index).kind {
            Kind::Colon => Some(b':'),
            Kind::Symbol => self
                .words
                .text(index)
                .bytes()
                .next()
                .filter(|it| SIGNS.contains(it)),
            _ => None,
        };
        let is_variable = self.words.words[left].class == Class::Variable;
        let is_operand = is_variable || matches!(self.token(left).kind, Kind::Number | Kind::Text);
        match (sign(left), sign(right)) {
            (Some(left), Some(right)) => b"<>=*/".contains(&left) && b"<>=*/".contains(&right),
            (Some(left), None) => left == b')',
            (None, Some(b'(')) => true,
            (None, Some(b':')) => self.token(left).starts_statement,
            (None, Some(b',' | b')')) => false,
            (None, Some(_)) => !is_operand,
            (None, None) => true,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn listing(text: &str, crunches: bool) -> Listing {
        Listing::new(
            &Source::from_text("a.bas", text),
            &hotline_builtins::library(),
            crunches,
        )
    }

    fn listed(text: &str, crunches: bool) -> String {
        String::from_utf8(listing(text, crunches).to_bytes())
            .unwrap()
            .replace("\r\n", "|")
    }

    #[test]
    fn crunching_drops_only_what_the_board_does_not_need() {
        for (text, crunched) in [
            ("' title\n\n  a  =  b + 1 ' why\nRem more", "a=b+1|"),
            (
                "Print \"a  ' b\" ; Sin( 1 ) And x",
                "Print \"a  ' b\";Sin(1) And x|",
            ),
            ("If a Then Rem nothing", "If a Then Rem|"),
            ("10 ' target\nhere: ' too", "10|here:|"),
            ("1280 ' target", "1280'|"),
            ("go : go\nSub go\nEnd Sub", "go :go|Sub go|End Sub|"),
            ("Turtle Left -90 : x = a < -1", "Turtle Left -90:x=a<-1|"),
            ("Data  a  b , 1 + 2 ' c", "Data a  b , 1 + 2|"),
            ("/* a\n b\n*/ ignored\nx = 1", "x=1|"),
            (
                "On Error Skip 2\nRem one\nx = 1 / 0",
                "On Error Skip 2|Rem|x=1/0|",
            ),
        ] {
            assert_eq!(listed(text, true), crunched);
        }
    }

    #[test]
    fn lines_are_joined_and_made_plain() {
        assert_eq!(
            listed("\tx = 1 + _\n 2 ' ’tis\n\ny\x1A = 2", false),
            " x = 1 + 2 ' tis||y  = 2|"
        );
        assert_eq!(listing("' é\nPrint \"é\"", false).altered.len(), 1);
    }

    #[test]
    fn a_report_finds_its_line_even_if_the_number_is_off_by_one() {
        let listing = listing("' note\nx = 1 / 0\nprint y", true);
        let text = |number, listed| &listing.line_reported(number, listed).unwrap().text;
        assert_eq!(text(2, "x=1/0"), b"x=1/0");
        assert_eq!(text(2, "Print y"), b"print y");
        assert_eq!(text(2, "spelled otherwise"), b"print y");
        assert!(listing.line_reported(9, "").is_none());
    }
}
