//! Reads text as editors and terminals save it.
//!
//! Strings are bytes, so only UTF-16 is converted (to UTF-8). Any other file keeps its bytes.

use std::borrow::Cow;

const CONTROL_Z: u8 = 0x1A;

/// Removes a byte-order mark and the padding that a transfer leaves at the end.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, [u8]> {
    match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => unpadded(rest).into(),
        [0xFF, 0xFE, rest @ ..] => from_utf16(rest, u16::from_le_bytes).into(),
        [0xFE, 0xFF, rest @ ..] => from_utf16(rest, u16::from_be_bytes).into(),
        [1..=0x7F, 0, 1..=0x7F, 0, ..] => from_utf16(bytes, u16::from_le_bytes).into(),
        [0, 1..=0x7F, 0, 1..=0x7F, ..] => from_utf16(bytes, u16::from_be_bytes).into(),
        _ => unpadded(bytes).into(),
    }
}

fn unpadded(bytes: &[u8]) -> &[u8] {
    let padding = bytes.iter().rev().take_while(|&&byte| byte == 0 || byte == CONTROL_Z).count();
    &bytes[..bytes.len() - padding]
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Vec<u8> {
    let mut units: Vec<u16> = bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
    while units.pop_if(|last| last.to_le_bytes() == [CONTROL_Z; 2]).is_some() {}
    unpadded(String::from_utf16_lossy(&units).as_bytes()).to_vec()
}

/// Splits at CRLF, LF or CR. Even empty text has one line.
pub(super) fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let text = text.strip_suffix(b"\n").unwrap_or(text);
    text.split(|&byte| byte == b'\n')
        .flat_map(|line| line.strip_suffix(b"\r").unwrap_or(line).split(|&byte| byte == b'\r'))
}

pub(crate) fn readable(bytes: &[u8]) -> String {
    readable_with_offsets(bytes, []).0
}

/// The text as UTF-8, and where each of the offsets falls in it.
pub(super) fn readable_with_offsets<const N: usize>(
    bytes: &[u8],
    offsets: [usize; N],
) -> (String, [usize; N]) {
    if let Ok(text) = str::from_utf8(bytes) {
        return (text.to_owned(), offsets.map(|offset| text.floor_char_boundary(offset)));
    }
    let characters = bytes.iter().map(|&byte| from_windows_1252(byte));
    let offsets = offsets.map(|offset| characters.clone().take(offset).map(char::len_utf8).sum());
    (characters.collect(), offsets)
}

fn from_windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ";
    let special = byte.checked_sub(0x80).and_then(|index| FROM_0X80.chars().nth(index.into()));
    special.unwrap_or(byte.into())
}
