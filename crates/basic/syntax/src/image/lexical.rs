//! Measures names, numbers and strings. The image's writer and reader must agree on these.

use crate::Scalar;

#[inline]
pub(super) fn is_name_start(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

#[inline]
pub(super) fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'.'
}

/// As on the board, a control character is a space.
#[inline]
pub(super) fn is_space(byte: u8) -> bool {
    byte <= b' ' || byte == 0x7F
}

/// Returns the number of bytes at the start of `text` that satisfy `belongs`.
#[inline]
pub(super) fn run_length(text: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    text.iter().take_while(|&&byte| belongs(byte)).count()
}

#[inline]
pub(super) fn spaces(text: &[u8]) -> usize {
    run_length(text, is_space)
}

/// Returns the length of the name that starts `text`, including its suffix.
#[inline]
pub(super) fn word_length(text: &[u8]) -> usize {
    let length = run_length(text, is_name_byte);
    let suffix = text.get(length).copied().and_then(Scalar::of_suffix);
    length + usize::from(suffix.is_some())
}

/// Returns the base that a prefix of `&H`, `&O` or `&B` gives.
#[inline]
pub(super) fn radix(text: &[u8]) -> Option<u32> {
    match text {
        [b'&', b'H' | b'h', ..] => Some(16),
        [b'&', b'O' | b'o', ..] => Some(8),
        [b'&', b'B' | b'b', ..] => Some(2),
        _ => None,
    }
}

/// Returns the length of the number that starts `text`, if one does.
pub(super) fn number_length(text: &[u8]) -> Option<usize> {
    if let Some(radix) = radix(text) {
        return Some(2 + run_length(&text[2..], |byte| char::from(byte).is_digit(radix)));
    }
    match text {
        [b'.', next, ..] if is_name_start(*next) => return None,
        [b'0'..=b'9' | b'.', ..] => {}
        _ => return None,
    }
    let mantissa = run_length(text, |byte| byte.is_ascii_digit() || byte == b'.');
    let marker = match &text[mantissa..] {
        [b'E' | b'e', b'+' | b'-', ..] => 2,
        [b'E' | b'e', next, ..] if next.is_ascii_alphabetic() => 0,
        [b'E' | b'e', ..] => 1,
        _ => 0,
    };
    let exponent = run_length(&text[mantissa + marker..], |byte| byte.is_ascii_digit());
    Some(mantissa + marker + exponent)
}

/// Returns the length of the string that starts `text`, including its quotes. The end of the line
/// closes a string that is left open.
pub(super) fn string_length(text: &[u8]) -> usize {
    text.len()
        .min(run_length(&text[1..], |byte| byte != b'"') + 2)
}
