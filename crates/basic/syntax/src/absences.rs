//! The keywords of other versions of the firmware, which the parser knows only to refuse by name.

use crate::Vocabulary;

/// What the version in use lacks. A *reason* is the words that follow the keyword in a message.
pub struct Absences {
    pub builtins: Vocabulary,
    /// The reason for each of those built-ins.
    pub reasons: Vec<String>,
    /// The first words of statements and functions, each with its reason. They need not be those of
    /// a built-in.
    pub keywords: Vec<(&'static str, String)>,
}

impl Vocabulary {
    /// Returns the reason why the version in use lacks a keyword, if it does.
    pub fn absence_of(&self, words: &str) -> Option<&str> {
        let words = words.trim_end_matches(['(', ')']);
        let mut keywords = self.absences.as_ref()?.keywords.iter();
        let (_, reason) = keywords.find(|(keyword, _)| keyword.eq_ignore_ascii_case(words))?;
        Some(reason)
    }
}
