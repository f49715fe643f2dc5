//! The program as it lies in core: for each line a 16-bit number, its text and a carriage return, and
//! at the end the number 0.

use crate::Bits;
use crate::error::Fault;
use crate::storage::{CORE_SIZE, INPUT, Variable};
use hotline_memory::{Address, Memory};

pub const CR: u8 = b'\r';
pub const MAX_LINE_LENGTH: usize = 255;
pub const HIGHEST_LINE_NUMBER: u16 = 32767;

/// Where Pittman's page zero holds the start of the program, the end of core and the end of the program.
const BOUNDS: Address = 0x20;

/// A place in a line. Line 0 is a command typed at the prompt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    pub line: u16,
    pub at: Address,
    /// Nothing comes before it in its line.
    pub opens_line: bool,
}

impl Position {
    /// Leaves the top 16 bits free.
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

/// Reading the text of a line, which the machine and the compiler must do alike. Every line ends in a
/// carriage return, and one stands guard just past the core.
pub trait Scan {
    fn char_at(&self, at: Address) -> u8;

    #[inline]
    fn skip_blanks(&self, mut at: Address) -> Address {
        while matches!(self.char_at(at), b' ' | b'\t') {
            at += 1;
        }
        at
    }

    /// The first of `wanted` or the line's end.
    #[inline]
    fn find(&self, mut at: Address, wanted: u8) -> Address {
        while self.char_at(at) != wanted && self.char_at(at) != CR {
            at += 1;
        }
        at
    }

    /// The address after `wanted`, if that is the next character, whatever its case.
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

    #[inline]
    fn variable(&self, at: Address) -> Option<(Variable, Address)> {
        let at = self.skip_blanks(at);
        let letter = self.char_at(at);
        letter
            .is_ascii_alphabetic()
            .then(|| (Variable::named(letter), at + 1))
    }

    /// Blanks may stand between the digits. The value wraps.
    #[inline]
    fn number(&self, at: Address) -> Option<(i64, Address)> {
        let start = self.skip_blanks(at);
        let mut value = 0_i64;
        let mut at = start;
        while self.char_at(at).is_ascii_digit() {
            value = value
                .wrapping_mul(10)
                .wrapping_add((self.char_at(at) - b'0').into());
            at = self.skip_blanks(at + 1);
        }
        (at != start).then_some((value, at))
    }

    /// The line whose number is stored at `at`, unless the program ends there.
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

    /// The statement after the one that ends at `end`, on either side of its colon.
    fn next_statement(&self, end: Position) -> Option<Position> {
        let at = self.skip_blanks(self.after_char(end.at, b':').unwrap_or(end.at));
        if self.char_at(at) == CR {
            self.next_line(at)
        } else {
            Some(end.moved_to(at))
        }
    }

    /// The end of the first `NEXT variable` after the statement that ends at `end`.
    fn end_of_loop(&self, mut end: Position, variable: Variable) -> Option<Position> {
        loop {
            let statement = self.next_statement(end)?;
            match self
                .after_word(statement.at, "NEXT")
                .and_then(|at| self.variable(at))
            {
                Some((named, at)) if named == variable => {
                    return Some(statement.moved_to(self.find(at, b':')));
                }
                _ => end = statement.moved_to(self.end_of_statement(statement.at)),
            }
        }
    }

    /// The first colon outside a string or a remark, or else the line's end.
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

/// An index of the lines in core.
pub struct Program {
    bits: Bits,
    lines: Vec<Position>,
    /// Where the closing 0 is.
    end: Address,
    /// The text is not known to be as editing leaves it, so nothing may be assumed about it.
    poked: bool,
}

impl Program {
    pub fn new(memory: &mut Memory, bits: Bits) -> Self {
        memory
            .bytes_mut(CORE_SIZE, (INPUT - CORE_SIZE) as usize)
            .fill(CR);
        let mut program = Self {
            bits,
            lines: Vec::new(),
            end: 0,
            poked: false,
        };
        program.index(memory);
        program
    }

    pub fn lines(&self) -> &[Position] {
        &self.lines
    }

    pub fn first_line(&self, memory: &Memory) -> Option<Position> {
        memory.line_at(self.bits.program_start())
    }

    /// The lines as they are now, even after a POKE.
    pub fn scan<'a>(&self, memory: &'a Memory) -> impl Iterator<Item = Position> + use<'a> {
        std::iter::successors(self.first_line(memory), |line| memory.next_line(line.at))
    }

    #[inline]
    pub fn find(&self, memory: &Memory, number: i32) -> Option<Position> {
        let number = u16::try_from(number).ok()?;
        if self.poked {
            return self.scan(memory).find(|line| line.line == number);
        }
        self.lines
            .binary_search_by_key(&number, |line| line.line)
            .ok()
            .map(|index| self.lines[index])
    }

    /// The second byte of the closing 0.
    pub fn last_byte(&self) -> Address {
        self.end + 1
    }

    pub fn holds(&self, at: Address) -> bool {
        (self.bits.program_start()..=self.last_byte()).contains(&at)
    }

    /// Where `@()` starts and how many items it has: it fills the core that the program leaves.
    pub fn array(&self) -> (Address, u32) {
        (
            self.last_byte() + 1,
            self.bits.core_end().saturating_sub(self.last_byte()) / self.bits.bytes(),
        )
    }

    pub fn is_poked(&self) -> bool {
        self.poked
    }

    pub fn note_poke(&mut self) {
        self.poked = true;
    }

    /// Adds or replaces a line, or with no text deletes it.
    pub fn edit(&mut self, memory: &mut Memory, number: u16, text: &[u8]) -> Result<(), Fault> {
        let old = self.scan(memory).filter(|line| line.line != number);
        let mut lines: Vec<_> = old
            .map(|line| (line.line, text_of(memory, line.at).to_vec()))
            .collect();
        if !text.is_empty() {
            lines.insert(
                lines.partition_point(|line| line.0 < number),
                (number, text.to_vec()),
            );
        }
        self.replace(
            memory,
            lines
                .iter()
                .map(|(number, text)| (*number, text.as_slice())),
        )
    }

    /// Stores a whole program. One that does not fit changes nothing.
    pub fn replace<'a>(
        &mut self,
        memory: &mut Memory,
        lines: impl IntoIterator<Item = (u16, &'a [u8])>,
    ) -> Result<(), Fault> {
        let mut bytes = Vec::new();
        for (number, text) in lines {
            bytes.extend([&number.to_be_bytes(), text, &[CR]].into_iter().flatten());
        }
        bytes.extend([0, 0]);
        let start = self.bits.program_start();
        if bytes.len() > (self.bits.core_end() + 1 - start) as usize {
            return Err(Fault::ProgramTooLarge);
        }
        memory.bytes_mut(start, bytes.len()).copy_from_slice(&bytes);
        self.index(memory);
        Ok(())
    }

    /// Reads the text afresh. It stays poked unless it is what editing could have made.
    pub fn index(&mut self, memory: &mut Memory) {
        let start = self.bits.program_start();
        self.lines = self.scan(memory).collect();
        self.end = self
            .lines
            .last()
            .map_or(start, |line| memory.find(line.at, CR) + 1);
        let is_regular = |line: &Position| {
            line.line <= HIGHEST_LINE_NUMBER
                && text_of(memory, line.at).len() <= MAX_LINE_LENGTH
                && memory.skip_blanks(line.at) == line.at
        };
        self.poked = self.end >= self.bits.core_end()
            || !self.lines.is_sorted_by(|a, b| a.line < b.line)
            || !self.lines.iter().all(is_regular);
        let bounds =
            [start, self.bits.core_end(), self.last_byte()].map(|at| (at as u16).to_be_bytes());
        memory
            .bytes_mut(BOUNDS, 6)
            .copy_from_slice(bounds.as_flattened());
    }
}

/// From `at` to the end of its line.
pub fn text_of(memory: &Memory, at: Address) -> &[u8] {
    memory.bytes(at, (memory.find(at, CR) - at) as usize)
}
