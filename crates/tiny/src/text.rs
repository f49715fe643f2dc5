//! Scans the program's text in core.
//!
//! Each line is stored as a 16-bit number, its text and a carriage return. The number 0 ends the
//! program.

use crate::storage::{CORE_SIZE, Variable};
use hotline_memory::{Address, Memory};

pub const CR: u8 = b'\r';

/// A place in a line. Line 0 is a command typed at the prompt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    pub line: u16,
    pub at: Address,
    /// Whether this is the start of the line.
    pub opens_line: bool,
}

impl Position {
    /// Packs the position into one integer, and leaves its top 16 bits free.
    pub fn packed(self) -> i64 {
        i64::from(self.at) | i64::from(self.line) << 24 | i64::from(self.opens_line) << 40
    }

    pub fn unpacked(packed: i64) -> Self {
        Self {
            at: packed as u32 & 0xFF_FFFF,
            line: (packed >> 24) as u16,
            opens_line: packed >> 40 & 1 == 1,
        }
    }

    pub fn moved_to(self, at: Address) -> Self {
        Self {
            line: self.line,
            at,
            opens_line: false,
        }
    }
}

/// Reads the text of a line, which the machine and the compiler must do alike.
///
/// No scan runs away: every line ends in a carriage return, and a sentinel one lies just past the
/// core.
pub trait Scan {
    fn char_at(&self, at: Address) -> u8;

    #[inline]
    fn skip_blanks(&self, mut at: Address) -> Address {
        while matches!(self.char_at(at), b' ' | b'\t') {
            at += 1;
        }
        at
    }

    /// Returns the address of the next `wanted`, or else of the line's end.
    #[inline]
    fn find(&self, mut at: Address, wanted: u8) -> Address {
        while self.char_at(at) != wanted && self.char_at(at) != CR {
            at += 1;
        }
        at
    }

    /// Returns the address after `wanted`, if that is the next character in either case.
    #[inline]
    fn after_char(&self, at: Address, wanted: u8) -> Option<Address> {
        let at = self.skip_blanks(at);
        let found = self.char_at(at);
        // The two cases of a letter differ in one bit, so the first test settles most mismatches.
        let is_same =
            (found ^ wanted) & !0x20 == 0 && (found == wanted || found.is_ascii_alphabetic());
        (is_same && found != CR).then_some(at + 1)
    }

    fn after_word(&self, at: Address, word: &str) -> Option<Address> {
        word.bytes()
            .try_fold(at, |at, wanted| self.after_char(at, wanted))
    }

    /// Reads a variable's name, and returns it with the address after it.
    #[inline]
    fn variable(&self, at: Address) -> Option<(Variable, Address)> {
        let at = self.skip_blanks(at);
        let letter = self.char_at(at);
        letter
            .is_ascii_alphabetic()
            .then(|| (Variable::named(letter), at + 1))
    }

    /// Reads a number, and returns it with the address after it. Blanks may stand between the
    /// digits, and the value wraps.
    #[inline]
    fn number(&self, at: Address) -> Option<(i64, Address)> {
        let start = self.skip_blanks(at);
        let mut value = 0_i64;
        let mut at = start;
        while self.char_at(at).is_ascii_digit() {
            let digit = self.char_at(at) - b'0';
            value = value.wrapping_mul(10).wrapping_add(digit.into());
            at = self.skip_blanks(at + 1);
        }
        (at != start).then_some((value, at))
    }

    /// Returns the line whose number is stored at `at`, unless the program ends there.
    #[inline]
    fn line_at(&self, at: Address) -> Option<Position> {
        let line = u16::from_be_bytes([self.char_at(at), self.char_at(at + 1)]);
        (line != 0 && at + 2 < CORE_SIZE).then_some(Position {
            line,
            at: at + 2,
            opens_line: true,
        })
    }

    #[inline]
    fn next_line(&self, at: Address) -> Option<Position> {
        self.line_at(self.find(at, CR) + 1)
    }

    /// Returns the statement after the one that ends at `end`. That may be on either side of the
    /// colon.
    fn next_statement(&self, end: Position) -> Option<Position> {
        let at = self.skip_blanks(self.after_char(end.at, b':').unwrap_or(end.at));
        if self.char_at(at) == CR {
            self.next_line(at)
        } else {
            Some(end.moved_to(at))
        }
    }

    /// Returns the end of the first `NEXT variable` after the statement that ends at `end`.
    fn end_of_loop(&self, mut end: Position, variable: Variable) -> Option<Position> {
        loop {
            let statement = self.next_statement(end)?;
            if let Some(after_keyword) = self.after_word(statement.at, "NEXT")
                && let Some((named, after_name)) = self.variable(after_keyword)
                && named == variable
            {
                return Some(statement.moved_to(self.find(after_name, b':')));
            }
            end = statement.moved_to(self.end_of_statement(statement.at));
        }
    }

    /// Returns the address of the first colon outside a string or a remark, or else of the line's
    /// end.
    fn end_of_statement(&self, mut at: Address) -> Address {
        if self.after_word(at, "REM").is_some() {
            return self.find(at, CR);
        }
        let mut quoted = false;
        while self.char_at(at) != CR && (quoted || self.char_at(at) != b':') {
            quoted ^= self.char_at(at) == b'"';
            at += 1;
        }
        at
    }
}

impl Scan for Memory {
    #[inline]
    fn char_at(&self, at: Address) -> u8 {
        self.byte(at)
    }
}

/// Returns the text from `at` to the end of its line.
pub fn text_of(memory: &Memory, at: Address) -> &[u8] {
    memory.bytes(at, (memory.find(at, CR) - at) as usize)
}
