//! The packed forms in which a program can hold a sixteen-colour picture.

use std::iter::repeat_n;

/// How colour codes are stored in bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Packing {
    /// Each byte holds two pixels, the low half first.
    Nibbles,
    /// Each byte holds a colour in its high half and a count in its low half.
    Runs,
}

impl Packing {
    /// The colour codes in `bytes`.
    pub fn unpack(self, bytes: impl Iterator<Item = u8>) -> impl Iterator<Item = u8> {
        let runs = bytes.flat_map(move |byte| match self {
            Self::Nibbles => [(byte & 15, 1), (byte >> 4, 1)],
            Self::Runs => [(byte >> 4, byte & 15), (0, 0)],
        });
        runs.flat_map(|(code, count)| repeat_n(code, count.into()))
    }
}
