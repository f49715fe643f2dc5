//! The expression stack.
//!
//! IL programs count on a number being two items, which SX moves one by one. So that they work in
//! either width, the upper item holds a number's low byte and the lower item holds all the rest.

use crate::error::Fault;

/// More than the longest line can need.
const CAPACITY: usize = 4096;

#[derive(Default)]
pub struct ExpressionStack {
    items: Vec<i32>,
}

impl ExpressionStack {
    #[inline(always)]
    fn push_item(&mut self, item: i32) -> Result<(), Fault> {
        if self.items.len() == CAPACITY {
            return Err(Fault::StackFull);
        }
        self.items.push(item);
        Ok(())
    }

    #[inline(always)]
    pub fn push_byte(&mut self, byte: u8) -> Result<(), Fault> {
        self.push_item(byte.into())
    }

    #[inline(always)]
    pub fn pop_byte(&mut self) -> Result<u8, Fault> {
        self.items
            .pop()
            .map(|item| item as u8)
            .ok_or(Fault::StackEmpty)
    }

    #[inline(always)]
    pub fn push(&mut self, number: i32) -> Result<(), Fault> {
        self.push_item(number >> 8)?;
        self.push_byte(number as u8)
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Result<i32, Fault> {
        let low = self.pop_byte()?;
        Ok(self.items.pop().ok_or(Fault::StackEmpty)? << 8 | i32::from(low))
    }

    #[inline(always)]
    pub fn exchange(&mut self, depth: usize) -> Result<(), Fault> {
        let other = self
            .items
            .len()
            .checked_sub(depth + 1)
            .ok_or(Fault::StackEmpty)?;
        self.items.swap(other, other + depth);
        Ok(())
    }

    pub fn holds_number(&self) -> bool {
        self.items.len() >= 2
    }

    pub fn clear(&mut self) {
        self.items.clear();
    }
}
