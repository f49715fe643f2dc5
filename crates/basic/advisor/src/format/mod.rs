//! `hotline fmt`: indents a program's blocks and gives its keywords one case.
//!
//! Nothing else is touched. Every line keeps its number, its line end and its encoding.

mod indentation;

use crate::check::tokens::Kind;
use crate::words::{Class, Words};
use hotline_board::Board;
use hotline_runtime::Library;
use hotline_syntax::{Program, Source, Span};
use indentation::{Blocks, Indent};
use std::ops::Range;
use std::path::Path;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Case {
    /// As the board's LIST shows keywords: `End Sub`.
    #[default]
    Title,
    Upper,
    Lower,
    Keep,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Style {
    /// The spaces or the tab for one level of indentation.
    pub indent: String,
    pub case: Case,
}

impl Default for Style {
    fn default() -> Self {
        Self {
            indent: "  ".into(),
            case: Case::default(),
        }
    }
}

/// Returns a file's bytes, formatted. The files that it includes are not read.
pub fn format(file: &[u8], library: &Library, style: &Style) -> Vec<u8> {
    let source = Source::decode(Path::new(""), file, &mut |_| Ok(Vec::new()));
    let (program, _) = Program::prepare_despite_faults(source, &library.vocabulary);
    let formatted = formatted_lines(&program, library, style);
    let text = hotline_text::decode(file);
    if formatted.len() != hotline_text::lines(&text).count() {
        // It is too large to be read as a program.
        return file.to_vec();
    }
    let mut result = Vec::new();
    let mut done = 0;
    for (old, new) in hotline_text::lines(&text).zip(formatted) {
        let start = old.as_ptr().addr() - text.as_ptr().addr();
        result.extend(&text[done..start]);
        result.extend(new);
        done = start + old.len();
    }
    result.extend(&text[done..]);
    if result == *text {
        return file.to_vec();
    }
    hotline_text::encode_like(file, &result)
}

fn formatted_lines(program: &Program, library: &Library, style: &Style) -> Vec<Vec<u8>> {
    let source = &program.source;
    let spans = &source.files()[0].lines;
    let mut lines: Vec<Vec<u8>> = spans.iter().map(|&it| source.text(it).to_vec()).collect();
    let line_of = |span: Span| source.locate(span).1 as usize - 1;
    let words = Words::new(program, library);
    let tokens = words.tokens.all();
    let mut blocks = Blocks::default();
    for line in words.lines() {
        let first = line_of(tokens[line.start].span);
        let last = line_of(tokens[line.end - 1].span);
        // A string that runs on over a continuation would be taken for code there.
        let has_open_string =
            |text: &Vec<u8>| text.iter().filter(|&&it| it == b'"').count() % 2 == 1;
        let open = lines[first..last].iter().position(has_open_string);
        let last_code = open.map_or(last, |offset| first + offset);
        let is_code = |&index: &usize| line_of(tokens[index].span) <= last_code;
        let code = line.start..line.start + line.clone().take_while(is_code).count();
        for index in code.clone() {
            let span = tokens[index].span;
            let start = (span.start - spans[line_of(span)].start) as usize;
            let text = &mut lines[line_of(span)][start..][..(span.end - span.start) as usize];
            match (tokens[index].kind, words.words[index].class) {
                (Kind::Rem, Class::Other) => set_case(&mut text[..3], None, style.case),
                (_, Class::Keyword(spelling)) => set_case(text, spelling, style.case),
                _ => {}
            }
        }
        let indent = blocks.indent_of(&words, code);
        if let Some(text) = indented(&words, line, spans[first], &lines[first], indent, style) {
            lines[first] = text;
        }
    }
    lines
}

/// Returns a line with its new indentation, unless it is to keep the old.
fn indented(
    words: &Words,
    line: Range<usize>,
    span: Span,
    text: &[u8],
    indent: Indent,
    style: &Style,
) -> Option<Vec<u8>> {
    let tokens = &words.tokens.all()[line];
    let from = |offset: u32| &text[(offset - span.start) as usize..];
    let code = from(tokens[0].span.start);
    // The end of a comment, or a lone `_`, comes first.
    if text.len() - code.len() > text.iter().take_while(|&&it| it <= b' ').count() {
        return None;
    }
    let result = match indent {
        Indent::Kept => return None,
        Indent::Level(level) => [style.indent.repeat(level).as_bytes(), code].concat(),
        Indent::AfterNumber(level) => {
            let next = tokens.get(1).filter(|next| next.span.start < span.end)?;
            let number = &code[..(tokens[0].span.end - tokens[0].span.start) as usize];
            let indent = style.indent.repeat(level);
            [number, b" ", indent.as_bytes(), from(next.span.start)].concat()
        }
    };
    (result.len() < Board::MAX_LINE_LENGTH || result.len() <= text.len()).then_some(result)
}

/// Changes the case of one word of a keyword. `spelling` is the whole keyword.
pub fn set_case(word: &mut [u8], spelling: Option<&str>, case: Case) {
    match case {
        Case::Keep => {}
        Case::Upper => word.make_ascii_uppercase(),
        Case::Lower => word.make_ascii_lowercase(),
        Case::Title => {
            let spelling = spelling.unwrap_or_default().trim_end_matches('(');
            let run_together = spelling.replace(' ', "");
            let mut candidates = spelling.split(' ').chain([&run_together[..]]);
            let name = word.strip_suffix(b"$").unwrap_or(word).len();
            let is_same = |it: &&str| {
                it.trim_end_matches('$')
                    .as_bytes()
                    .eq_ignore_ascii_case(&word[..name])
            };
            if let Some(listed) = candidates.find(is_same) {
                word[..name].copy_from_slice(&listed.as_bytes()[..name]);
            } else if !is_capitalised(word) {
                word.make_ascii_lowercase();
                word[0].make_ascii_uppercase();
            }
        }
    }
}

/// Whether a word is written like `Base` or `CPUSpeed`, which no rule could improve on.
fn is_capitalised(word: &[u8]) -> bool {
    word[0].is_ascii_uppercase() && word.iter().any(u8::is_ascii_lowercase)
}

#[cfg(test)]
mod tests;
