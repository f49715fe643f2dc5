//! The statement that is being typed, as far as the cursor. It seldom parses, so this goes by its
//! tokens.

use super::analysis::Analysis;
use hotline_advisor::check::tokens::{Kind, Token, Tokens};
use hotline_builtins::{display_form, topics};
use hotline_syntax::Form;

pub(super) struct Typed<'a> {
    /// The words, numbers and signs of the statement that start before the cursor.
    pub words: Vec<&'a str>,
    /// Where the last of them starts, if it is a word that the cursor is in or just after.
    pub open_word: Option<u32>,
    pub is_in_string: bool,
}

/// The command or the function whose arguments are being typed.
pub(super) struct OpenCall {
    pub form: Form,
    /// Its words in capitals, as a signature starts: `MATH SCALE`, or `MM.INFO(EXISTS FILE`.
    pub text: String,
    /// How many commas of its own it has so far.
    pub commas: u32,
}

impl<'a> Typed<'a> {
    /// Returns nothing in a comment.
    pub fn before(analysis: &'a Analysis, offset: u32) -> Option<Self> {
        let source = &analysis.program.source;
        let tokens = Tokens::new(source);
        let all = tokens.all();
        let before = &all[..all.len() - tokens.from(offset).len()];
        let line = analysis.line_at(offset);
        let mut typed = Self {
            words: Vec::new(),
            open_word: None,
            is_in_string: false,
        };
        let Some(last) = before.last() else {
            return Some(typed);
        };
        let is_on_line = last.span.start >= line.start && offset <= line.end;
        match last.kind {
            Kind::CommentStart => return None,
            Kind::Comment | Kind::Rem if is_on_line => return None,
            Kind::Colon => return Some(typed),
            _ if !is_on_line => return Some(typed),
            Kind::Word if offset <= last.span.end => typed.open_word = Some(last.span.start),
            Kind::Text => {
                let is_closed = matches!(source.text(last.span), [_, .., b'"']);
                typed.is_in_string = offset < last.span.end || !is_closed;
            }
            _ => {}
        }
        let is_line_number = |token: &Token| token.starts_line && token.kind == Kind::Number;
        let ends_clause =
            is_line_number(last) || tokens.is(last, "Then") || tokens.is(last, "Else");
        if !ends_clause || typed.open_word.is_some() {
            let start = before.iter().rposition(|token| token.starts_statement);
            let own = &before[start.unwrap_or(0)..];
            typed.words = own.iter().map(|token| tokens.word(token)).collect();
        }
        Some(typed)
    }

    /// Returns the calls that the cursor is in, the innermost first. The last is the statement.
    pub fn open_calls(words: &[&str]) -> Vec<OpenCall> {
        let mut calls = vec![OpenCall::new(Form::Command, words)];
        for (index, &word) in words.iter().enumerate() {
            match word {
                "(" => calls.push(OpenCall::new(
                    Form::Function,
                    &words[index.saturating_sub(1)..],
                )),
                ")" if calls.len() > 1 => _ = calls.pop(),
                "," => calls
                    .last_mut()
                    .into_iter()
                    .for_each(|call| call.commas += 1),
                _ => {}
            }
        }
        calls.reverse();
        calls
    }
}

impl OpenCall {
    fn new(form: Form, words: &[&str]) -> Self {
        let text = words.join(" ").to_ascii_uppercase();
        let text = text.replace(" (", "(").replace("( ", "(");
        Self {
            form,
            text: text.replace("MM.INFO$", "MM.INFO").replace('?', "PRINT"),
            commas: 0,
        }
    }

    /// Returns the name that it starts with, without a suffix.
    pub fn name(&self) -> &str {
        let first = self.text.split([' ', '(']).next().unwrap_or_default();
        first.trim_end_matches(['$', '%', '!'])
    }

    /// Returns the syntax and the help of the built-ins whose leading words agree furthest with it.
    pub fn topics(&self, analysis: &Analysis) -> Vec<(String, &'static str)> {
        let mut best = Vec::new();
        let mut longest = 1;
        for (syntax, help) in topics(&analysis.library, self.form) {
            let agreement = agreement(syntax, &self.text);
            if agreement > longest {
                best.clear();
                longest = agreement;
            }
            if agreement == longest {
                best.push((display_form(syntax), help));
            }
        }
        best
    }
}

/// Rates how well a signature fits some text. Each leading word that they share counts two, and a
/// signature that goes on with another word than the text loses one.
fn agreement(syntax: &str, text: &str) -> usize {
    let mut typed = text.split([' ', '(', ')']);
    let mut rating: usize = 0;
    for word in syntax.split([' ', '(', ')']) {
        let next = typed.next().unwrap_or_default();
        let mut alternatives = word.trim_matches(['{', '}']).split('|');
        if !next.is_empty() && alternatives.any(|it| it == next) {
            rating += 2;
        } else {
            let is_keyword = word.trim_start_matches('{').starts_with(char::is_uppercase);
            return rating.saturating_sub(usize::from(is_keyword));
        }
    }
    rating
}
