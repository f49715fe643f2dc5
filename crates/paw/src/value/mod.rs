//! What a variable, an argument or a result can hold.

mod compare;
pub mod display;
mod file;
mod list;
pub mod memory;
pub mod number;
mod range;
mod record;
mod text;

pub use compare::{deeply_equal, ordering, shallowly_equal};
pub use file::{File, FileHandle};
pub use list::{List, Named};
pub use range::NumberRange;
pub use record::{Field, Record};
pub use text::{Bytes, Text};

use crate::run::{Channel, Fiber, Handler, Macro, Token};
use crate::syntax::Block;
use std::borrow::Cow;
use std::rc::Rc;

/// Every payload is one integer or one pointer, so that a value is passed in two registers.
#[derive(Clone)]
pub enum Value {
    Nil,
    /// What a missing item or key reads as. The word `undefined` is a symbol.
    Undefined,
    False,
    True,
    Int(i64),
    Float(FloatBits),
    Str(Text),
    /// A string that a command made and that has not been through program text since. A list shows
    /// it differently, and it orders as a number if it reads as one.
    Plain(Text),
    Symbol(Text),
    Block(Rc<Block>),
    List(List),
    Bytes(Bytes),
    Record(Rc<Record>),
    Macro(Rc<Macro>),
    Command(Rc<Handler>),
    Channel(Rc<Channel>),
    Fiber(Rc<Fiber>),
    File(Rc<File>),
    Token(Rc<Token>),
}

/// A float, stored as its bits so that it is passed in an integer register like every other
/// payload.
#[derive(Clone, Copy)]
pub struct FloatBits(u64);

impl FloatBits {
    #[inline]
    pub fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

impl Value {
    pub fn string(text: impl Into<Text>) -> Self {
        Self::Str(text.into())
    }

    pub fn plain(text: impl Into<Text>) -> Self {
        Self::Plain(text.into())
    }

    pub fn symbol(text: impl Into<Text>) -> Self {
        Self::Symbol(text.into())
    }

    /// Returns what a bare word of a script stands for.
    pub fn of_word(word: &str) -> Self {
        Self::of_reserved_word(word).unwrap_or_else(|| Self::symbol(word))
    }

    /// Returns the value of a word that is not a symbol.
    pub fn of_reserved_word(word: &str) -> Option<Self> {
        // Of the words that start with a letter, only `inf`, `infinity` and `nan` are numbers.
        let starts_no_number = |first: char| first.is_ascii_alphabetic() && !"iInN".contains(first);
        match word {
            "nil" => Some(Self::Nil),
            "true" => Some(Self::True),
            "false" => Some(Self::False),
            _ if word.starts_with(starts_no_number) => None,
            _ if let Ok(integer) = word.parse() => Some(Self::Int(integer)),
            _ => number::parse(word).map(Self::from),
        }
    }

    pub fn type_name(&self) -> &'static str {
        match self {
            Self::Nil => "nil",
            Self::Undefined => "undefined",
            Self::False | Self::True => "bool",
            Self::Int(_) => "int",
            Self::Float(_) => "float",
            Self::Str(_) | Self::Plain(_) => "string",
            Self::Symbol(_) => "symbol",
            Self::Block(_) => "block",
            Self::List(_) => "list",
            Self::Bytes(_) => "bytes",
            Self::Record(record) if record.count.is_some() => "structarray",
            Self::Record(_) => "struct",
            Self::Macro(_) => "macro",
            Self::Command(_) => "command",
            Self::Channel(_) => "channel",
            Self::Fiber(_) => "fiber",
            Self::File(_) => "file",
            Self::Token(_) => "token",
        }
    }

    /// Returns the characters of a string or a symbol.
    #[inline]
    pub fn as_text(&self) -> Option<&Text> {
        match self {
            Self::Str(text) | Self::Plain(text) | Self::Symbol(text) => Some(text),
            _ => None,
        }
    }

    /// Returns the text that `echo` prints.
    #[inline]
    pub fn text(&self) -> Cow<'_, str> {
        match self.as_text() {
            Some(text) => Cow::Borrowed(text),
            None => {
                let mut shown = String::new();
                display::write(&mut shown, self);
                Cow::Owned(shown)
            }
        }
    }

    pub fn to_text(&self) -> Text {
        self.as_text()
            .cloned()
            .unwrap_or_else(|| self.text().into_owned().into())
    }

    /// Returns an integer or a float, but nothing that merely reads as one.
    #[inline]
    pub fn as_number(&self) -> Option<f64> {
        match *self {
            Self::Int(integer) => Some(integer as f64),
            Self::Float(float) => Some(float.get()),
            _ => None,
        }
    }

    /// Converts a number, decimal or hexadecimal text, or big-endian bytes.
    #[inline]
    pub fn to_number(&self) -> Option<f64> {
        match self {
            Self::Bytes(bytes) => Some(number::big_endian(bytes.iter()) as f64),
            _ => self
                .as_number()
                .or_else(|| number::parse_with_hex(self.as_text()?)),
        }
    }

    /// Converts as [`Self::to_number`] does, and truncates. Integers keep all 64 bits.
    #[inline]
    pub fn to_int(&self) -> Option<i64> {
        match self {
            Self::Int(integer) => Some(*integer),
            _ => self.to_number().map(|float| float as i64),
        }
    }

    /// Whether the `bool` command, or an option, takes the value as true.
    pub fn is_truthy(&self) -> bool {
        match self {
            Self::Nil | Self::False => false,
            Self::True => true,
            Self::Int(_) | Self::Float(_) => self.as_number() != Some(0.0),
            _ => !self
                .as_text()
                .is_some_and(|text| matches!(&**text, "" | "0" | "false")),
        }
    }

    /// Whether this is the missing value, or the word `undefined`.
    #[inline]
    pub fn is_undefined(&self) -> bool {
        matches!(self, Self::Undefined) || self.is_word_undefined()
    }

    #[inline]
    pub fn is_word_undefined(&self) -> bool {
        matches!(self, Self::Symbol(word) if &**word == "undefined")
    }

    pub fn is_absent(&self) -> bool {
        matches!(self, Self::Nil) || self.is_undefined()
    }

    /// Returns a list, or a block read as one.
    pub fn to_list(&self) -> Option<List> {
        match self {
            Self::List(list) => Some(list.clone()),
            Self::Block(block) => Some(block.as_data()),
            _ => None,
        }
    }
}

impl From<bool> for Value {
    #[inline]
    fn from(truth: bool) -> Self {
        if truth { Self::True } else { Self::False }
    }
}

impl From<i64> for Value {
    fn from(integer: i64) -> Self {
        Self::Int(integer)
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self::Int(count as i64)
    }
}

impl From<f64> for Value {
    #[inline]
    fn from(float: f64) -> Self {
        Self::Float(FloatBits(float.to_bits()))
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::plain(text)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::plain(text)
    }
}

impl From<List> for Value {
    fn from(list: List) -> Self {
        Self::List(list)
    }
}

impl From<Vec<Value>> for Value {
    fn from(items: Vec<Value>) -> Self {
        Self::List(items.into())
    }
}

impl From<Vec<u8>> for Value {
    fn from(bytes: Vec<u8>) -> Self {
        Self::Bytes(bytes.into())
    }
}
