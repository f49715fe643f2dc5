//! The numbers that a counting loop or a range goes through.

use super::{Value, number};

/// The numbers from `next` to `last` inclusive, `step` apart.
#[derive(Clone, Copy)]
pub struct NumberRange {
    pub next: f64,
    pub last: f64,
    pub step: f64,
}

impl NumberRange {
    pub fn advance(&mut self) -> Option<Value> {
        let current = self.next;
        self.next += self.step;
        let is_past = if self.step < 0.0 {
            current < self.last
        } else {
            current > self.last
        };
        (!is_past).then(|| number::narrowed(current))
    }
}
