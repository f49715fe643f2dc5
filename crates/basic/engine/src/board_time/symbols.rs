//! A statement's bytes in a firmware that stores each name as a symbol.

use hotline_syntax::{ByteKind, Source, Span, StoredByte};

/// A symbol has two or three bytes, whatever the length of its name.
const SYMBOL_BYTES: usize = 2;

fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'.'
}

/// Returns the bytes with a symbol in the place of each name.
pub(super) fn with_symbols(source: &Source, bytes: &[StoredByte]) -> Vec<StoredByte> {
    let character_at = |start: u32| {
        let end = start.saturating_add(1);
        source.text(Span { start, end }).first().copied()
    };
    let is_of_word = |byte: &StoredByte| {
        byte.kind == ByteKind::Other && character_at(byte.source).is_some_and(is_name_byte)
    };
    let joins = |one: &StoredByte, next: &StoredByte| {
        next.source == one.source + 1 && is_of_word(one) && is_of_word(next)
    };
    let mut stored = Vec::with_capacity(bytes.len());
    for word in bytes.chunk_by(joins) {
        let first = word[0];
        let starts_with_letter = character_at(first.source)
            .is_some_and(|character| character.is_ascii_alphabetic() || character == b'_');
        let is_based_number = character_at(first.source.wrapping_sub(1)) == Some(b'&');
        // A keyword is one byte, which stands for more of the source.
        let is_keyword = character_at(first.source + word.len() as u32).is_some_and(is_name_byte);
        if is_of_word(&first) && starts_with_letter && !is_based_number && !is_keyword {
            stored.extend([first; SYMBOL_BYTES]);
        } else {
            stored.extend(word);
        }
    }
    stored
}
