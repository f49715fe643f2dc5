//! Replaces nodes with cheaper ones that give the same result over their operands' ranges.

use super::floats::Floats;
use super::ints::Ints;
use super::walk::Walk;
use crate::ssa::node::{Node, Value};
use crate::{Binary, BlockId, Type, Unary};

impl Walk<'_> {
    pub(super) fn rewrite_block(&mut self, block: BlockId) {
        self.block = block;
        for index in 0..self.graph[block].parameters.len() {
            self.shadow_parameter(block, index);
        }
        for value in std::mem::take(&mut self.graph[block].body) {
            self.graph.refresh(value);
            self.rewrite(value);
        }
        self.graph[block].body = std::mem::take(&mut self.body);
        self.graph.refresh_exit(block);
    }

    /// Puts `value` or a cheaper equivalent in the block, and returns whichever it was.
    fn rewrite(&mut self, value: Value) -> Value {
        let range = self.facts.evaluate(self.graph, value);
        self.facts.define(self.graph, value, range);
        let constant = range
            .single()
            .and_then(|constant| self.graph.add_constant(constant));
        let Some(cheaper) = constant.or_else(|| self.cheaper(value)) else {
            self.body.push(value);
            return value;
        };
        self.graph[value] = Node::Same(cheaper);
        self.facts.narrow(self.graph, cheaper, range, 0);
        cheaper
    }

    /// Adds a node to the block, itself rewritten.
    pub(super) fn emit(&mut self, node: Node) -> Value {
        let value = self.graph.add(node);
        self.rewrite(value)
    }

    pub(super) fn emit_with(&mut self, op: Binary, a: Value, constant: i64) -> Value {
        let constant = self.graph.int(constant);
        self.emit(Node::Binary(op, a, constant))
    }

    pub(super) fn ints(&self, value: Value) -> Ints {
        self.facts.ints(self.graph, value)
    }

    pub(super) fn floats(&self, value: Value) -> Floats {
        self.facts.floats(self.graph, value)
    }

    fn cheaper(&mut self, value: Value) -> Option<Value> {
        let is_int = |operand| self.graph.type_of(operand) == Type::Int;
        match self.graph[value] {
            Node::Confine(a, limit) => self.ints(a).is_within(0, i64::from(limit) - 1).then_some(a),
            Node::Select(test, a, b) => self
                .facts
                .outcome(self.graph, test)
                .map(|holds| if holds { a } else { b }),
            Node::Unary(op, a) if is_int(a) => self.cheaper_int_unary(op, a),
            Node::Binary(op, a, b) if is_int(a) => self.cheaper_int_binary(op, a, b),
            Node::Unary(op, a) => self
                .through_integers(value)
                .or_else(|| self.cheaper_float_unary(op, a)),
            Node::Binary(..) => self.through_integers(value),
            Node::Compare(condition, a, b) if !is_int(a) => {
                self.comparison_of_integers(condition, a, b)
            }
            Node::CopyBytes(operands) => self.copy_of_a_byte(operands),
            Node::CompareBytes(operands) => self.comparison_with_a_byte(operands),
            _ => None,
        }
    }

    fn cheaper_int_unary(&mut self, op: Unary, a: Value) -> Option<Value> {
        let unchanged = match op {
            Unary::Abs => self.ints(a).low >= 0,
            Unary::Wrap16 => self.ints(a).is_within(i16::MIN.into(), i16::MAX.into()),
            Unary::Wrap32 => self.ints(a).is_within(i32::MIN.into(), i32::MAX.into()),
            _ => false,
        };
        unchanged.then_some(a)
    }

    fn cheaper_int_binary(&mut self, op: Binary, a: Value, b: Value) -> Option<Value> {
        let constant = self.ints(b).single()?;
        match op {
            Binary::And if constant & constant.wrapping_add(1) == 0 => {
                self.ints(a).is_within(0, constant).then_some(a)
            }
            Binary::ShiftLeft => self.shift_before_adding(a, constant),
            Binary::Divide if constant.unsigned_abs() > 1 => Some(self.quotient(a, constant)),
            Binary::Remainder if constant.unsigned_abs() > 1 => Some(self.remainder(a, constant)),
            _ => None,
        }
    }

    /// Turns `(a + constant) << count` into a sum, so that the constant can join an address.
    fn shift_before_adding(&mut self, sum: Value, count: i64) -> Option<Value> {
        let Node::Binary(Binary::Add, a, b) = self.graph[sum] else {
            return None;
        };
        let (rest, constant) = match (self.graph[a], self.graph[b]) {
            (_, Node::Int(constant)) => (a, constant),
            (Node::Int(constant), _) => (b, constant),
            _ => return None,
        };
        let shifted = self.emit_with(Binary::ShiftLeft, rest, count);
        Some(self.emit_with(Binary::Add, shifted, constant.wrapping_shl(count as u32)))
    }

    fn cheaper_float_unary(&mut self, op: Unary, a: Value) -> Option<Value> {
        let range = self.floats(a);
        match op {
            Unary::Abs if !range.has_minus_sign() && !range.nan => Some(a),
            Unary::Floor | Unary::Truncate if !range.fraction => Some(a),
            Unary::FloatToInt if self.has_integer(a) => Some(self.integer(a)),
            Unary::FloatToInt
                if let Node::Unary(Unary::Floor, number) = self.graph[a]
                    && self.floats(number).low >= 0.0 =>
            {
                Some(self.emit(Node::Unary(op, number)))
            }
            // From 2^52 up, adding a half can round an odd number up.
            Unary::RoundToInt if !range.fraction && range.abs().high <= (1_u64 << 52) as f64 => {
                Some(self.emit(Node::Unary(Unary::FloatToInt, a)))
            }
            Unary::RoundToInt if range.low >= 0.0 => {
                let half = self.graph.float(0.5);
                let raised = self.emit(Node::Binary(Binary::Add, a, half));
                Some(self.emit(Node::Unary(Unary::FloatToInt, raised)))
            }
            _ => None,
        }
    }
}
