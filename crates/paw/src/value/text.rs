//! Shared, immutable strings and byte arrays, each one pointer wide.

use super::memory::Charge;
use std::borrow::Borrow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::rc::Rc;

#[derive(Clone)]
pub struct Text(Rc<(String, Charge)>);

#[derive(Clone)]
pub struct Bytes(Rc<(Vec<u8>, Charge)>);

impl From<String> for Text {
    fn from(text: String) -> Self {
        let charge = Charge::new(text.len());
        Self(Rc::new((text, charge)))
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        &self.0.0
    }
}

impl Borrow<str> for Text {
    fn borrow(&self) -> &str {
        self
    }
}

impl PartialEq for Text {
    /// Empty strings are kept from `memcmp`, which is very slow on their unmapped address.
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && (self.is_empty() || **self == **other)
    }
}

impl Eq for Text {}

impl PartialOrd for Text {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Text {
    fn cmp(&self, other: &Self) -> Ordering {
        (**self).cmp(other)
    }
}

impl Hash for Text {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}

impl fmt::Display for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self)
    }
}

impl From<Vec<u8>> for Bytes {
    fn from(bytes: Vec<u8>) -> Self {
        let charge = Charge::new(bytes.len());
        Self(Rc::new((bytes, charge)))
    }
}

impl Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.0.0
    }
}
