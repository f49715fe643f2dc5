//! Copies and comparisons of at most one byte, without a call or a branch.

use super::walk::Walk;
use crate::Binary::{Add, ShiftLeft, Subtract};
use crate::ssa::node::{Access, Node, Value};
use crate::{Condition, Reach, Type, Width};

fn byte_at(address: Value) -> Access {
    Access {
        ty: Type::Int,
        width: Width::Byte,
        reach: Reach::NoCell,
        address,
    }
}

impl Walk<'_> {
    pub(super) fn copy_of_a_byte(&mut self, [to, from, length]: [Value; 3]) -> Option<Value> {
        if !self.ints(length).is_within(0, 1) {
            return None;
        }
        let new = self.emit(Node::Load(byte_at(from)));
        let old = self.emit(Node::Load(byte_at(to)));
        let byte = self.emit(Node::Select(length, new, old));
        Some(self.emit(Node::Store(byte_at(to), byte)))
    }

    pub(super) fn comparison_with_a_byte(
        &mut self,
        [a, a_length, b, b_length]: [Value; 4],
    ) -> Option<Value> {
        if !self.ints(a_length).is_within(0, 1) && !self.ints(b_length).is_within(0, 1) {
            return None;
        }
        let a = self.rank(a, a_length);
        let b = self.rank(b, b_length);
        let after = self.emit(Node::Compare(Condition::Greater, a, b));
        let before = self.emit(Node::Compare(Condition::Less, a, b));
        Some(self.emit(Node::Binary(Subtract, after, before)))
    }

    /// A number that orders strings by their first bytes, and then by their lengths.
    fn rank(&mut self, address: Value, length: Value) -> Value {
        let first = self.emit(Node::Load(byte_at(address)));
        let first = self.emit_with(ShiftLeft, first, 8);
        let rank = self.emit(Node::Binary(Add, first, length));
        self.emit(Node::Select(length, rank, length))
    }
}
