//! Copies one whole array to another, for `b() = a()`.

use crate::{Array, Result, Runtime, Type, fail};

impl Runtime {
    /// Copies every element. The arrays need the same type and the same number of elements, but may
    /// differ in shape.
    pub fn assign_array(&mut self, to: Array, from: Array) -> Result<()> {
        match (to.element, from.element) {
            (wanted, given) if wanted == given => {}
            (Type::Text(_), Type::Text(_)) => fail!("String length"),
            (Type::Structure(_), Type::Structure(_)) => fail!("Structure types must match"),
            _ => fail!("Incompatible type"),
        }
        let count = to.count();
        if count != from.count() {
            fail!("Array size mismatch");
        }
        let memory = &mut self.state.memory;
        let Type::Text(capacity) = to.element else {
            memory.copy(to.address, from.address, count * to.stride as usize);
            return Ok(());
        };
        // Most of a string's room is unused, and what it holds there may differ between tiers. Two
        // parameters can be overlapping parts of one array, so the direction matters.
        let goes_backward = to.address > from.address;
        for step in 0..count {
            let position = if goes_backward {
                count - 1 - step
            } else {
                step
            };
            let source = from.place(position).address;
            let size = usize::from(memory.byte(source).min(capacity)) + 1;
            memory.copy(to.place(position).address, source, size);
        }
        Ok(())
    }
}
