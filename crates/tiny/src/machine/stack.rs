//! The expression stack.
//!
//! IL programs count on a number being two items, which SX moves one by one. So that they work in
//! either width, the upper item holds a number's low byte and the lower item holds all the rest.

use crate::error::Fault;

/// The limit on items, which is more than the longest line can need.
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
        let item = self.items.pop().ok_or(Fault::StackEmpty)?;
        Ok(item as u8)
    }

    #[inline(always)]
    pub fn push(&mut self, number: i32) -> Result<(), Fault> {
        self.push_item(number >> 8)?;
        self.push_byte(number as u8)
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Result<i32, Fault> {
        let low = self.pop_byte()?;
        let high = self.items.pop().ok_or(Fault::StackEmpty)?;
        Ok(high << 8 | i32::from(low))
    }

    /// Swaps the top item with the one that is `depth` below it.
    #[inline(always)]
    pub fn exchange(&mut self, depth: usize) -> Result<(), Fault> {
        let Some(other) = self.items.len().checked_sub(depth + 1) else {
            return Err(Fault::StackEmpty);
        };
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
