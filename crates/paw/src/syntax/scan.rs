//! Finds the ends of quotes and brackets. Every scan skips a character that follows a backslash.

pub fn is_quote(byte: u8) -> bool {
    byte == b'"' || byte == b'\''
}

pub fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Returns the length of the white space character at `at`, if one starts there. A no-break space
/// counts.
#[inline]
pub fn space_at(text: &str, at: usize) -> Option<usize> {
    text.get(at..)?
        .chars()
        .next()
        .filter(|character| character.is_whitespace())
        .map(char::len_utf8)
}

/// Returns the offset of the quote that closes the one at `open`.
pub fn closing_quote(text: &[u8], open: usize) -> Option<usize> {
    let mut at = open + 1;
    while *text.get(at)? != text[open] {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    Some(at)
}

/// Iterates over the offsets and bytes that are outside quotes and not escaped.
pub struct Unquoted<'a> {
    text: &'a [u8],
    pub at: usize,
    /// The quote that ran to the end of the text.
    pub unclosed: Option<u8>,
}

impl<'a> Unquoted<'a> {
    pub fn new(text: &'a [u8], at: usize) -> Self {
        Self {
            text,
            at,
            unclosed: None,
        }
    }
}

impl Iterator for Unquoted<'_> {
    type Item = (usize, u8);

    #[inline]
    fn next(&mut self) -> Option<(usize, u8)> {
        loop {
            let at = self.at;
            let byte = *self.text.get(self.at)?;
            if is_quote(byte) {
                let close = closing_quote(self.text, at);
                self.unclosed = close.is_none().then_some(byte);
                self.at = close.unwrap_or(self.text.len()) + 1;
            } else if byte == b'\\' {
                self.at += 2;
            } else {
                self.at += 1;
                return Some((at, byte));
            }
        }
    }
}

/// Returns the offset of the parenthesis that closes the one at `open`.
pub fn closing_parenthesis(text: &[u8], open: usize) -> Option<usize> {
    let mut depth = 0;
    Unquoted::new(text, open).find_map(|(at, byte)| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        (depth == 0).then_some(at)
    })
}

/// Returns the offsets of every pair of braces, in the order in which they open. Braces inside
/// quotes count too.
pub fn brace_pairs(text: &[u8]) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    let mut open = Vec::new();
    let mut at = 0;
    while let Some(byte) = text.get(at) {
        match byte {
            b'\\' => at += 1,
            b'{' => open.push(at),
            b'}' if let Some(start) = open.pop() => pairs.push((start, at)),
            _ => {}
        }
        at += 1;
    }
    pairs.sort_unstable();
    pairs
}

/// Iterates over the offsets and bytes that are outside quotes and brackets.
pub fn outermost(text: &[u8], from: usize) -> impl Iterator<Item = (usize, u8)> {
    let mut depth = 0_usize;
    Unquoted::new(text, from).filter(move |(_, byte)| {
        match byte {
            b'(' | b'{' => depth += 1,
            b')' | b'}' => depth = depth.saturating_sub(1),
            _ => return depth == 0,
        }
        false
    })
}
