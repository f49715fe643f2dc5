//! Reads and writes the variables and the core, which overlap in page zero.

use super::{EntryPoints, Machine};
use crate::error::Fault;
use crate::storage::Variable;
use hotline_memory::Address;

impl Machine<'_> {
    /// Reads `length` bytes of core, the highest first.
    pub(super) fn peek(&self, at: Address, length: u32) -> i64 {
        let byte = |at| match self.bits.variable_at(at) {
            Some(variable) => (self.variable(variable) as i16).to_be_bytes()[at as usize % 2],
            None => self.memory.byte(at),
        };
        (at..at + length).fold(0, |value, at| value << 8 | i64::from(byte(at)))
    }

    /// Writes the low `length` bytes of `value` to core, the highest first, and returns `value`.
    pub(super) fn poke(&mut self, at: Address, length: u32, value: i32) -> i64 {
        for (at, byte) in (at..at + length).rev().zip(value.to_le_bytes()) {
            self.poke_byte(at, byte);
        }
        value.into()
    }

    fn poke_byte(&mut self, at: Address, byte: u8) {
        if let Some(variable) = self.bits.variable_at(at) {
            let mut halves = (self.variable(variable) as i16).to_be_bytes();
            halves[at as usize % 2] = byte;
            return self.set_variable(variable, i16::from_be_bytes(halves).into());
        }
        if self.program.holds(at) {
            self.program.mark_poked();
            self.entry_points = EntryPoints::None;
        }
        self.memory.set_byte(at, byte);
    }

    #[inline]
    pub(super) fn variable(&self, variable: Variable) -> i32 {
        match variable.0 {
            Variable::FIRST.. => self.memory.int(variable.cell()) as i32,
            at => self.bits.wrap(self.peek(at.into(), 2)),
        }
    }

    #[inline]
    pub(super) fn set_variable(&mut self, variable: Variable, value: i32) {
        match variable.0 {
            Variable::FIRST.. => self.memory.set_int(variable.cell(), value.into()),
            at => _ = self.poke(at.into(), 2, value),
        }
    }

    pub(super) fn fetch_variable(&mut self) -> Result<(), Fault> {
        let variable = Variable(self.stack.pop_byte()?);
        self.stack.push(self.variable(variable))
    }

    pub(super) fn store_variable(&mut self) -> Result<(), Fault> {
        let value = self.pop()?;
        let variable = Variable(self.stack.pop_byte()?);
        self.set_variable(variable, value);
        Ok(())
    }
}
