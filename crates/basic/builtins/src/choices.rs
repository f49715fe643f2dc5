//! Reads the word that a program wrote for a signature's `{A|B}` as an enum.
//!
//! Words are told apart by their spelling, so their order in a signature has no meaning.

use hotline_runtime::{Arguments, Runtime};

/// A type whose values stand for the words of a `{A|B}`.
pub trait Choice: Sized {
    /// Returns the value for a word, which must be spelt as the signature spells it.
    fn from_spelling(spelling: &str) -> Option<Self>;
}

/// Declares an enum with the spellings of each variant, or gives spellings to an existing enum.
///
/// ```text
/// choices! { enum Shade { Black = "BLACK", Grey = "GREY" | "GRAY" } }
/// choices! { impl Edges { Rising = "INTH", Falling = "INTL", Both = "INTB" } }
/// ```
macro_rules! choices {
    (
        $(#[$attribute:meta])*
        $visibility:vis enum $name:ident { $($variant:ident = $($spelling:literal)|+),+ $(,)? }
    ) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, PartialEq, Eq)]
        $visibility enum $name { $($variant),+ }

        choices! { impl $name { $($variant = $($spelling)|+),+ } }
    };
    (impl $name:ident { $($variant:ident = $($spelling:literal)|+),+ $(,)? }) => {
        impl $crate::choices::Choice for $name {
            #[inline]
            fn from_spelling(spelling: &str) -> Option<Self> {
                match spelling {
                    $($($spelling)|+ => Some(Self::$variant),)+
                    _ => None,
                }
            }
        }
    };
}
pub(crate) use choices;

choices! { pub enum Switch { On = "ON", Off = "OFF" } }

/// Returns the choice that the argument at `at` makes, or `None` if it is omitted or is not a word.
#[inline]
pub fn choice<T: Choice>(args: &Arguments, at: usize) -> Option<T> {
    let spelling = args.written_word(at)?.text;
    let chosen = T::from_spelling(spelling);
    debug_assert!(chosen.is_some(), "no variant is spelt {spelling}");
    chosen
}

/// Returns the choice that is spelt as one upper-case letter.
#[inline]
pub fn from_letter<T: Choice>(letter: u8) -> Option<T> {
    T::from_spelling(str::from_utf8(&[letter]).ok()?)
}

/// Returns the choice that is written as a word, or given as a string of one letter in either case.
#[inline]
pub fn word_or_letter<T: Choice>(runtime: &Runtime, args: &Arguments, at: usize) -> Option<T> {
    if let Some(chosen) = choice(args, at) {
        return Some(chosen);
    }
    match runtime.bytes(args.text(at)) {
        [letter] => from_letter(letter.to_ascii_uppercase()),
        _ => None,
    }
}
