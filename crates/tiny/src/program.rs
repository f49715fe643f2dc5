//! Stores and edits the program in core, and keeps an index of its lines.

use crate::error::Fault;
use crate::limits::{MAX_LINE_LENGTH, MAX_LINE_NUMBER};
use crate::options::Bits;
use crate::storage::{CORE_SIZE, INPUT};
use crate::text::{CR, Position, Scan, text_of};
use hotline_memory::{Address, Memory};
use std::iter;

/// Pittman's page zero holds three addresses here: the start of the program, the end of core and
/// the end of the program.
const BOUNDS: Address = 0x20;

/// The extent of the array `@()`.
pub struct Array {
    pub start: Address,
    /// The number of elements.
    pub length: u32,
}

/// An index of the lines in core.
pub struct Program {
    bits: Bits,
    lines: Vec<Position>,
    /// The address of the line number 0 that ends the program.
    end: Address,
    /// Whether a POKE may have left the text as no editing could. If so, nothing may be assumed
    /// about it.
    poked: bool,
}

impl Program {
    pub fn new(memory: &mut Memory, bits: Bits) -> Self {
        // These sentinels stop any scan that runs off the end of the core.
        let gap = (INPUT - CORE_SIZE) as usize;
        memory.bytes_mut(CORE_SIZE, gap).fill(CR);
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

    /// Walks the lines in core without the index, so it is right even after a POKE.
    pub fn scan<'a>(&self, memory: &'a Memory) -> impl Iterator<Item = Position> + use<'a> {
        iter::successors(self.first_line(memory), |line| memory.next_line(line.at))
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

    /// Returns the address of the second byte of the closing 0.
    pub fn last_byte(&self) -> Address {
        self.end + 1
    }

    pub fn holds(&self, at: Address) -> bool {
        (self.bits.program_start()..=self.last_byte()).contains(&at)
    }

    /// Returns the extent of `@()`, which fills the core that the program leaves free.
    pub fn array(&self) -> Array {
        let free_bytes = self.bits.core_end().saturating_sub(self.last_byte());
        Array {
            start: self.last_byte() + 1,
            length: free_bytes / self.bits.bytes(),
        }
    }

    pub fn is_poked(&self) -> bool {
        self.poked
    }

    pub fn mark_poked(&mut self) {
        self.poked = true;
    }

    /// Adds or replaces a line, or with no text deletes it.
    pub fn edit(&mut self, memory: &mut Memory, number: u16, text: &[u8]) -> Result<(), Fault> {
        let old = self.scan(memory).filter(|line| line.line != number);
        let mut lines: Vec<_> = old
            .map(|line| (line.line, text_of(memory, line.at).to_vec()))
            .collect();
        if !text.is_empty() {
            let index = lines.partition_point(|&(other, _)| other < number);
            lines.insert(index, (number, text.to_vec()));
        }
        let borrowed = lines.iter().map(|(number, text)| (*number, &text[..]));
        self.replace(memory, borrowed)
    }

    /// Stores a whole program. One that does not fit changes nothing.
    pub fn replace<'a>(
        &mut self,
        memory: &mut Memory,
        lines: impl IntoIterator<Item = (u16, &'a [u8])>,
    ) -> Result<(), Fault> {
        let mut bytes = Vec::new();
        for (number, text) in lines {
            bytes.extend(number.to_be_bytes());
            bytes.extend(text);
            bytes.push(CR);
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

    /// Rebuilds the index from the text. The program still counts as poked unless editing could
    /// have made that text.
    pub fn index(&mut self, memory: &mut Memory) {
        let start = self.bits.program_start();
        self.lines = self.scan(memory).collect();
        self.end = match self.lines.last() {
            Some(line) => memory.find(line.at, CR) + 1,
            None => start,
        };
        let is_regular = |line: &Position| {
            line.line <= MAX_LINE_NUMBER
                && text_of(memory, line.at).len() <= MAX_LINE_LENGTH
                && memory.skip_blanks(line.at) == line.at
        };
        self.poked = self.end >= self.bits.core_end()
            || !self.lines.is_sorted_by(|a, b| a.line < b.line)
            || !self.lines.iter().all(is_regular);
        let bounds = [start, self.bits.core_end(), self.last_byte()];
        let bounds = bounds.map(|at| (at as u16).to_be_bytes());
        memory
            .bytes_mut(BOUNDS, 6)
            .copy_from_slice(bounds.as_flattened());
    }
}
