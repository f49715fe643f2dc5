//! What has been typed on a pop-up keypad, and the keys that it offers next.

use super::Format;
use super::format::Allowed;
use crate::MAX_TEXT_LENGTH;

/// The characters on the keyboard's three rows: capitals, small letters and two sets of symbols.
const CAPITALS: [&str; 3] = ["QWERTYUIOP", "ASDFGHJKL", "ZXCVBNM."];
const SMALL_LETTERS: [&str; 3] = ["qwertyuiop", "asdfghjkl", "zxcvbnm."];
const SYMBOLS: [&str; 3] = ["1234567890", "!@#$%&*()", "+-=?:/,."];
const MORE_SYMBOLS: [&str; 3] = ["1234567890", "_/<>:;^'-", "[]{}|\\,."];
/// The digits of a number pad from its top left, without the 0 in its bottom row.
const DIGITS: &str = "789456123";

#[derive(Clone, Copy)]
pub(super) struct Key {
    pub label: &'static str,
    pub action: Action,
    pub is_enabled: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Action {
    Type(&'static str),
    Shift,
    /// Change between the letters or digits, and the symbols.
    Alternate,
    Delete,
    Clear,
    Cancel,
    Enter,
}

impl Key {
    fn new(label: &'static str, action: Action) -> Self {
        Self {
            label,
            action,
            is_enabled: true,
        }
    }

    fn typing(text: &'static str) -> Self {
        Self::new(text, Action::Type(text))
    }

    fn only_if(self, is_enabled: bool) -> Self {
        Self { is_enabled, ..self }
    }
}

fn key_for_each(characters: &'static str) -> impl Iterator<Item = Key> {
    (0..characters.len()).map(|at| Key::typing(&characters[at..=at]))
}

pub(super) enum Outcome {
    GoesOn,
    Cancelled,
    Accepted(Vec<u8>),
}

pub(super) enum Layout {
    Text,
    Number,
    /// A format, and the answers to its fields so far.
    Format(Format, Vec<&'static str>),
}

pub(super) struct Entry {
    pub layout: Layout,
    pub typed: Vec<u8>,
    is_shifted: bool,
    shows_symbols: bool,
}

impl Entry {
    pub fn new(layout: Layout) -> Self {
        Self {
            layout,
            typed: Vec::new(),
            is_shifted: false,
            shows_symbols: false,
        }
    }

    /// Returns what has been typed, and the placeholders for what has not.
    pub fn text(&self) -> (Vec<u8>, Vec<u8>) {
        match &self.layout {
            Layout::Format(format, answers) => format.fill(answers),
            Layout::Text | Layout::Number => (self.typed.clone(), Vec::new()),
        }
    }

    /// Returns the keys row by row, from the top left.
    pub fn keys(&self) -> Vec<Key> {
        match &self.layout {
            Layout::Text => self.keyboard(),
            Layout::Number if self.shows_symbols => self.number_symbols(),
            Layout::Number => {
                let alternate = Key::new("Alt", Action::Alternate);
                let last_row = [alternate, Key::typing("0"), Key::new("Ent", Action::Enter)];
                key_for_each(DIGITS).chain(last_row).collect()
            }
            Layout::Format(format, answers) => format_keys(format, answers),
        }
    }

    fn keyboard(&self) -> Vec<Key> {
        let [top, middle, bottom] = match (self.shows_symbols, self.is_shifted) {
            (false, false) => CAPITALS,
            (false, true) => SMALL_LETTERS,
            (true, false) => SYMBOLS,
            (true, true) => MORE_SYMBOLS,
        };
        let other_set = if self.shows_symbols { "ABC" } else { "&12" };
        let mut keys: Vec<Key> = key_for_each(top).collect();
        keys.push(Key::new("Del", Action::Delete));
        keys.push(Key::new("Can", Action::Cancel));
        keys.extend(key_for_each(middle));
        keys.push(Key::new("", Action::Shift));
        keys.push(Key::new(other_set, Action::Alternate));
        keys.extend(key_for_each(bottom));
        keys.push(Key::new("[ ]", Action::Type(" ")));
        keys.push(Key::new("Ent", Action::Enter));
        keys
    }

    fn number_symbols(&self) -> Vec<Key> {
        let has_text = !self.typed.is_empty();
        let blank = Key::typing("").only_if(false);
        vec![
            Key::new("Del", Action::Delete).only_if(has_text),
            Key::new("CE", Action::Clear).only_if(has_text),
            blank,
            Key::typing("+"),
            Key::typing("-"),
            Key::typing("E").only_if(!self.typed.contains(&b'E')),
            Key::typing(".").only_if(!self.typed.contains(&b'.')),
            blank,
            blank,
            Key::new("123", Action::Alternate),
            Key::new("Can", Action::Cancel),
            Key::new("Ent", Action::Enter),
        ]
    }

    pub fn press(&mut self, action: Action) -> Outcome {
        match (action, &mut self.layout) {
            (Action::Cancel, _) => return Outcome::Cancelled,
            (Action::Enter, _) => return Outcome::Accepted(self.typed.clone()),
            (Action::Type(answer), Layout::Format(format, answers)) => {
                answers.push(answer);
                if format.allowed_after(answers).is_none() {
                    return Outcome::Accepted(format.fill(answers).0);
                }
            }
            (Action::Delete, Layout::Format(_, answers)) => _ = answers.pop(),
            (Action::Type(text), _) => {
                self.typed.extend(text.bytes());
                self.typed.truncate(MAX_TEXT_LENGTH);
            }
            (Action::Delete, _) => _ = self.typed.pop(),
            (Action::Clear, _) => self.typed.clear(),
            (Action::Shift, _) => self.is_shifted = !self.is_shifted,
            (Action::Alternate, _) => {
                self.shows_symbols = !self.shows_symbols;
                self.is_shifted = false;
            }
        }
        Outcome::GoesOn
    }

    /// A number pad goes back to its digits after one symbol, unless there is more to delete.
    pub fn release(&mut self, action: Action) {
        let stays =
            action == Action::Alternate || (action == Action::Delete && !self.typed.is_empty());
        if matches!(self.layout, Layout::Number) && !stays {
            self.shows_symbols = false;
        }
    }
}

fn format_keys(format: &Format, answers: &[&str]) -> Vec<Key> {
    let allowed = format.allowed_after(answers);
    let for_field = |key: Key| match (&allowed, key.label.as_bytes()[0] - b'0') {
        (Some(Allowed::Digits(digits)), digit) => key.only_if(digits.contains(&digit)),
        (Some(Allowed::Either(first, _)), 8) => Key::typing(first),
        (Some(Allowed::Either(_, second)), 5) => Key::typing(second),
        _ => key.only_if(false),
    };
    let last_row = [
        Key::new("<<<", Action::Delete).only_if(!answers.is_empty()),
        for_field(Key::typing("0")),
        Key::new("Can", Action::Cancel),
    ];
    key_for_each(DIGITS)
        .map(for_field)
        .chain(last_row)
        .collect()
}
