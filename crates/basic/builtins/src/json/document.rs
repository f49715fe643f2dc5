//! Reads JSON in place, and as loosely as the board does.
//!
//! A strict parser would refuse documents that work there. A number may have leading zeros, a
//! string may hold control characters and bytes that are not UTF-8, any control character is white
//! space, and of two members with one name the first counts.

/// How deeply objects and lists may lie inside each other.
pub const MAX_DEPTH: usize = 200;

/// One value. An object or a list has the text after its opening bracket, and a string has the text
/// between its quotes.
#[derive(Clone, Copy)]
pub enum Item<'a> {
    Object(&'a [u8]),
    List(&'a [u8]),
    Text(&'a [u8]),
    Number(&'a str),
    Truth(bool),
    Null,
}

/// Returns the first value of a text, if that is valid throughout. Whatever follows is ignored.
/// Its objects and lists may lie `max_depth` deep, which is at most [`MAX_DEPTH`].
pub fn root(text: &[u8], max_depth: usize) -> Option<Item<'_>> {
    let rest = text.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(text);
    Reader { rest }.item(MAX_DEPTH - max_depth)
}

impl Item<'_> {
    /// Returns an object's first member whose name is wanted.
    pub fn member(self, is_wanted: impl Fn(&[u8]) -> bool) -> Option<Self> {
        let Self::Object(rest) = self else {
            return None;
        };
        let mut reader = Reader { rest };
        let mut name = Vec::new();
        loop {
            name.clear();
            name.extend(unescaped(reader.name()?));
            let item = reader.item(0)?;
            if is_wanted(&name) {
                return Some(item);
            }
            reader.expect(b",")?;
        }
    }

    /// Returns an element of a list, counting from 0.
    pub fn element(self, index: usize) -> Option<Self> {
        let Self::List(rest) = self else {
            return None;
        };
        let mut reader = Reader { rest };
        for _ in 0..index {
            reader.item(0)?;
            reader.expect(b",")?;
        }
        reader.item(0)
    }
}

/// Each method returns `None` if the text is not what it reads.
struct Reader<'a> {
    rest: &'a [u8],
}

impl<'a> Reader<'a> {
    fn skip_spaces(&mut self) {
        while let [..=b' ', rest @ ..] = self.rest {
            self.rest = rest;
        }
    }

    fn expect(&mut self, text: &[u8]) -> Option<()> {
        self.skip_spaces();
        self.rest = self.rest.strip_prefix(text)?;
        Some(())
    }

    fn item(&mut self, depth: usize) -> Option<Item<'a>> {
        self.skip_spaces();
        match self.rest {
            [b'{' | b'[', ..] if depth == MAX_DEPTH => None,
            [b'{', inside @ ..] => {
                self.rest = inside;
                self.sequence(b"}", |reader| {
                    reader.name()?;
                    reader.item(depth + 1)
                })?;
                Some(Item::Object(inside))
            }
            [b'[', inside @ ..] => {
                self.rest = inside;
                self.sequence(b"]", |reader| reader.item(depth + 1))?;
                Some(Item::List(inside))
            }
            [b'"', ..] => self.string().map(Item::Text),
            [b'-' | b'0'..=b'9', ..] => self.number().map(Item::Number),
            [b't', ..] => self.expect(b"true").map(|()| Item::Truth(true)),
            [b'f', ..] => self.expect(b"false").map(|()| Item::Truth(false)),
            _ => self.expect(b"null").map(|()| Item::Null),
        }
    }

    /// Reads entries with commas between them, and then the closing bracket.
    fn sequence(
        &mut self,
        closing: &[u8],
        entry: impl Fn(&mut Self) -> Option<Item<'a>>,
    ) -> Option<()> {
        if self.expect(closing).is_some() {
            return Some(());
        }
        loop {
            entry(self)?;
            if self.expect(b",").is_none() {
                return self.expect(closing);
            }
        }
    }

    /// Reads a member's name and the colon after it.
    fn name(&mut self) -> Option<&'a [u8]> {
        let name = self.string()?;
        self.expect(b":")?;
        Some(name)
    }

    fn string(&mut self) -> Option<&'a [u8]> {
        self.expect(b"\"")?;
        let start = self.rest;
        loop {
            self.rest = match self.rest.split_first()? {
                (b'"', after) => {
                    self.rest = after;
                    return Some(&start[..start.len() - after.len() - 1]);
                }
                (b'\\', after) => escape(after)?.1,
                (_, after) => after,
            };
        }
    }

    fn number(&mut self) -> Option<&'a str> {
        let is_in_number = |byte: &&u8| byte.is_ascii_digit() || b"+-.Ee".contains(byte);
        let length = self.rest.iter().take_while(is_in_number).count();
        let (written, rest) = self.rest.split_at(length);
        let written = str::from_utf8(written).ok()?;
        self.rest = rest;
        let value: f64 = written.parse().ok()?;
        value.is_finite().then_some(written)
    }
}

/// Returns the bytes that a valid string stands for.
pub fn unescaped(mut written: &[u8]) -> impl Iterator<Item = u8> {
    let pieces = std::iter::from_fn(move || {
        let (&first, rest) = written.split_first()?;
        let mut bytes = [first; 4];
        let mut length = 1;
        written = rest;
        if first == b'\\' {
            let (character, after) = escape(rest)?;
            length = character.encode_utf8(&mut bytes).len();
            written = after;
        }
        Some(bytes.into_iter().take(length))
    });
    pieces.flatten()
}

/// Reads what follows a backslash, and returns the character and the text after it.
fn escape(text: &[u8]) -> Option<(char, &[u8])> {
    let (&letter, rest) = text.split_first()?;
    let character = match letter {
        b'b' => '\x08',
        b'f' => '\x0C',
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        b'"' | b'\\' | b'/' => letter.into(),
        b'u' => return unicode_escape(rest),
        _ => return None,
    };
    Some((character, rest))
}

/// Reads what follows `\u`: one unit of UTF-16, or a surrogate pair.
fn unicode_escape(text: &[u8]) -> Option<(char, &[u8])> {
    let (first, rest) = code_unit(text)?;
    if let Some(character) = char::from_u32(first.into()) {
        return Some((character, rest));
    }
    let (second, rest) = code_unit(rest.strip_prefix(b"\\u")?)?;
    let character = char::decode_utf16([first, second]).next()?.ok()?;
    Some((character, rest))
}

fn code_unit(text: &[u8]) -> Option<(u16, &[u8])> {
    let (digits, rest) = text.split_at_checked(4)?;
    let mut unit = 0;
    for &digit in digits {
        unit = unit << 4 | char::from(digit).to_digit(16)? as u16;
    }
    Some((unit, rest))
}
