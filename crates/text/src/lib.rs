//! Reads text as editors and terminals save it. Every kind of source file comes through here.
//!
//! The strings of both BASICs are bytes, so [`decode`] converts only UTF-16 (to UTF-8), and any
//! other file keeps its bytes. Code that needs characters uses [`read`].

use std::borrow::Cow;

const CONTROL_Z: u8 = 0x1A;

/// Returns a file's text as UTF-8, with `\n` for each line end.
pub fn read(bytes: &[u8]) -> String {
    readable(&decode(bytes))
        .replace("\r\n", "\n")
        .replace('\r', "\n")
}

/// Converts UTF-16 to UTF-8, and removes a byte-order mark and the padding that a transfer leaves
/// at the end.
pub fn decode(bytes: &[u8]) -> Cow<'_, [u8]> {
    match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => unpadded(rest).into(),
        [0xFF, 0xFE, rest @ ..] => from_utf16(rest, u16::from_le_bytes).into(),
        [0xFE, 0xFF, rest @ ..] => from_utf16(rest, u16::from_be_bytes).into(),
        // Without a mark, UTF-16 is known by two ASCII characters at the start.
        [1..=0x7F, 0, 1..=0x7F, 0, ..] => from_utf16(bytes, u16::from_le_bytes).into(),
        [0, 1..=0x7F, 0, 1..=0x7F, ..] => from_utf16(bytes, u16::from_be_bytes).into(),
        _ => unpadded(bytes).into(),
    }
}

/// The reverse of [`decode`]: returns a text in the encoding of `file`, with that file's mark and,
/// unless it is UTF-16, its padding.
pub fn encode_like(file: &[u8], text: &[u8]) -> Vec<u8> {
    if let Cow::Borrowed(old) = decode(file) {
        let mark = if file.starts_with(b"\xEF\xBB\xBF") {
            3
        } else {
            0
        };
        return [&file[..mark], text, &file[mark + old.len()..]].concat();
    }
    let has_mark = matches!(file, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    let is_big_endian = matches!(file, [0xFE | 0, ..]);
    let mut bytes = file[..if has_mark { 2 } else { 0 }].to_vec();
    for unit in String::from_utf8_lossy(text).encode_utf16() {
        bytes.extend(if is_big_endian {
            unit.to_be_bytes()
        } else {
            unit.to_le_bytes()
        });
    }
    bytes
}

/// Removes the zeros and Ctrl-Zs at the end, with any line end that an editor has put after them.
fn unpadded(bytes: &[u8]) -> &[u8] {
    let is_padding = |byte: &u8| matches!(*byte, 0 | CONTROL_Z);
    let tail = bytes
        .iter()
        .rev()
        .take_while(|byte| is_padding(byte) || b"\r\n".contains(byte))
        .count();
    let padding = bytes[bytes.len() - tail..]
        .iter()
        .skip_while(|byte| !is_padding(byte))
        .count();
    &bytes[..bytes.len() - padding]
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Vec<u8> {
    let mut units: Vec<u16> = bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
    // Padding is added in bytes, so here it shows as units of two Ctrl-Zs.
    const PADDING: u16 = u16::from_le_bytes([CONTROL_Z; 2]);
    while units.last() == Some(&PADDING) {
        units.pop();
    }
    unpadded(String::from_utf16_lossy(&units).as_bytes()).to_vec()
}

/// Splits at CRLF, LF or CR. Even empty text has one line.
pub fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let text = text.strip_suffix(b"\n").unwrap_or(text);
    text.split(|&byte| byte == b'\n').flat_map(|line| {
        let line = line.strip_suffix(b"\r").unwrap_or(line);
        line.split(|&byte| byte == b'\r')
    })
}

/// Returns the text as UTF-8. A byte that is not part of a UTF-8 character is taken as
/// Windows-1252.
pub fn readable(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| from_windows_1252(byte)));
    }
    text
}

/// Converts an offset in `bytes` to the offset at which that byte's character starts in the
/// [`readable`] text.
pub fn readable_offset(bytes: &[u8], offset: usize) -> usize {
    let mut remaining = offset;
    let mut converted = 0;
    for chunk in bytes.utf8_chunks() {
        if remaining < chunk.valid().len() {
            return converted + chunk.valid().floor_char_boundary(remaining);
        }
        converted += chunk.valid().len();
        remaining -= chunk.valid().len();
        for &byte in chunk.invalid().iter().take(remaining) {
            converted += from_windows_1252(byte).len_utf8();
        }
        remaining = remaining.saturating_sub(chunk.invalid().len());
    }
    converted
}

/// Names the character that starts `bytes`. If a word processor puts it in place of a plain
/// character, the description names that one too.
pub fn describe_character(bytes: &[u8]) -> String {
    let start = readable(&bytes[..bytes.len().min(4)]);
    let character = start.chars().next().unwrap_or('?');
    let code = u32::from(character);
    match character {
        '“' | '”' | '„' => format!("{character} is a curly quote (U+{code:04X}); use \""),
        '‘' | '’' => format!("{character} is a curly apostrophe (U+{code:04X}); use '"),
        '–' | '—' | '−' => format!("{character} is a dash (U+{code:04X}); use -"),
        '\u{A0}' | '\u{202F}' => format!("a no-break space (U+{code:04X}); use a plain space"),
        _ if character.is_ascii() => character.to_string(),
        _ => format!("{} (U+{code:04X})", character.escape_debug()),
    }
}

/// Finds the offset of the last closing curly quote, in UTF-8 or in Windows-1252.
pub fn find_curly_quote(bytes: &[u8]) -> Option<usize> {
    match str::from_utf8(bytes) {
        Ok(text) => text.rfind('”'),
        Err(_) => bytes
            .iter()
            .rposition(|&byte| from_windows_1252(byte) == '”'),
    }
}

fn from_windows_1252(byte: u8) -> char {
    const FROM_0X80: &str = "€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ";
    let special = byte
        .checked_sub(0x80)
        .and_then(|index| FROM_0X80.chars().nth(index.into()));
    special.unwrap_or(byte.into())
}

#[cfg(test)]
mod tests {
    use super::{read, readable, readable_offset};

    #[test]
    fn every_saved_form_reads_the_same() {
        let clean = "# é\nb\n";
        let units = || clean.encode_utf16();
        let forms: [Vec<u8>; 9] = [
            clean.into(),
            clean.replace('\n', "\r").into(),
            clean.replace('\n', "\r\n").into(),
            format!("\u{feff}{clean}\x1A\x1A\0").into(),
            format!("{clean}\x1A\r\n").into(),
            b"# \xE9\nb\n".into(),
            units().flat_map(u16::to_le_bytes).collect(),
            units().flat_map(u16::to_be_bytes).collect(),
            [0xFEFF]
                .into_iter()
                .chain(units())
                .chain([0x1A1A])
                .flat_map(u16::to_le_bytes)
                .collect(),
        ];
        for form in forms {
            assert_eq!(read(&form), clean, "{form:?}");
        }
    }

    #[test]
    fn a_stray_byte_leaves_the_utf8_around_it_alone() {
        let bytes = b"\xC3\xA9\x93a";
        assert_eq!(readable(bytes), "é“a");
        assert_eq!(
            [0, 1, 2, 3, 4, 9].map(|offset| readable_offset(bytes, offset)),
            [0, 0, 2, 5, 6, 6]
        );
    }
}
