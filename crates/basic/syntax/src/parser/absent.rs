//! Explains the statements and functions that belong to another version of the firmware.

use super::Parser;
use super::matcher::{Capture, Matcher};
use crate::image::Token;
use crate::{Cause, Form, SyntaxError, keywords};
use std::ops::Range;

impl Parser<'_> {
    /// Whether the version in use lacks the keyword at `at`, which leaves it free as a name.
    pub(super) fn is_absent_keyword(&self, at: usize) -> bool {
        let vocabulary = self.context.vocabulary;
        vocabulary.absence_of(self.tokens[at].text()).is_some()
    }

    /// Whether a word is one of the firmware's `MM.` variables that the version in use lacks.
    pub(super) fn is_absent_system_name(&self, word: &Token<'_>) -> bool {
        let Some(absences) = &self.context.vocabulary.absences else {
            return false;
        };
        keywords::starts_system_name(word.bytes)
            && !absences
                .builtins
                .patterns(Form::Function, word.text())
                .is_empty()
    }

    /// Returns the error for these words, if the version in use lacks them.
    pub fn absent_words(&self, words: &str, tokens: Range<usize>) -> Option<SyntaxError> {
        let reason = self.context.vocabulary.absence_of(words)?;
        Some(self.absence(&keywords::title(words), reason, tokens))
    }

    /// Returns the error for the visible tokens, if they are a call of a built-in that the version
    /// in use lacks.
    pub(super) fn absent_builtin(&self, form: Form) -> Option<SyntaxError> {
        let absences = self.context.vocabulary.absences.as_ref()?;
        let word = self.tokens[self.at].text();
        let mut patterns = absences.builtins.patterns(form, word).iter();
        let mut matcher = Matcher::new(self);
        let builtin = patterns.find(|pattern| matcher.matches(pattern))?.builtin;
        let choice = matcher.captures.iter().find_map(|capture| match capture {
            Capture::Word(word) => Some(*word),
            _ => None,
        });
        let title = absences.builtins.title_as_chosen(builtin, choice);
        let title = self.context.vocabulary.name_apart(form, title, |_| true);
        let reason = &absences.reasons[builtin.0 as usize];
        Some(self.absence(&title, reason, self.at..self.end))
    }

    fn absence(&self, title: &str, reason: &str, tokens: Range<usize>) -> SyntaxError {
        // These are the firmware's own words for an option that it does not know.
        let start = if self.tokens[tokens.start].is("Option") {
            "Invalid Option: "
        } else {
            ""
        };
        let message = format!("{start}{title} {reason}");
        self.error(tokens, &message).because(Cause::OtherVersion)
    }
}
