//! Cranelift instructions for the nodes that have no effect.

use crate::X86;
use crate::emit::Emitter;
use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I16, I32, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData};
use hotline_bytecode::ADDRESS_MASK;
use hotline_ir::ssa::{Node, Value};
use hotline_ir::{Binary, Condition, Type, Unary};

const SIGN: u64 = 1 << 63;

impl Emitter<'_> {
    pub fn arithmetic(&mut self, node: Node) -> clif::Value {
        match node {
            Node::Unary(op, a) if self.graph.type_of(a) == Type::Int => self.int_unary(op, a),
            Node::Unary(op, a) => self.float_unary(op, a),
            Node::Binary(op, a, b) if self.graph.type_of(a) == Type::Int => {
                self.int_binary(op, a, b)
            }
            Node::Binary(op, a, b) => self.float_binary(op, a, b),
            Node::MultiplyHigh(a, b) => {
                let a = self.value(a);
                let b = self.value(b);
                self.cursor.ins().smulhi(a, b)
            }
            Node::Select(test, a, b) => {
                let a = self.value(a);
                let b = self.value(b);
                let test = self.test(test, false);
                self.cursor.ins().select(test, a, b)
            }
            Node::Confine(address, _) => {
                let address = self.value(address);
                self.cursor
                    .ins()
                    .band_imm_s(address, i64::from(ADDRESS_MASK))
            }
            _ => unreachable!("{node:?} is not arithmetic"),
        }
    }

    /// Whether [`Self::test`] may negate `test`. The negation of a comparison of floats is an
    /// unordered comparison, which not every back end has.
    pub fn can_negate(&self, test: Value) -> bool {
        match self.graph[test] {
            Node::Compare(_, a, _) => X86 || self.graph.type_of(a) == Type::Int,
            _ => true,
        }
    }

    /// Makes a flag that says whether `test` is not zero, or with `negate` whether it is zero.
    pub fn test(&mut self, test: Value, negate: bool) -> clif::Value {
        let Node::Compare(condition, a, b) = self.graph[test] else {
            let value = self.value(test);
            let condition = if negate {
                IntCC::Equal
            } else {
                IntCC::NotEqual
            };
            return self.cursor.ins().icmp_imm_s(condition, value, 0);
        };
        let (int, float) = match condition {
            Condition::Equal => (IntCC::Equal, FloatCC::Equal),
            Condition::NotEqual => (IntCC::NotEqual, FloatCC::NotEqual),
            Condition::Less => (IntCC::SignedLessThan, FloatCC::LessThan),
            Condition::LessOrEqual => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
            Condition::Greater => (IntCC::SignedGreaterThan, FloatCC::GreaterThan),
            Condition::GreaterOrEqual => {
                (IntCC::SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual)
            }
            Condition::Below => (IntCC::UnsignedLessThan, FloatCC::LessThan),
        };
        let ty = self.graph.type_of(a);
        let a = self.value(a);
        let b = self.value(b);
        match ty {
            Type::Int => {
                let condition = if negate { int.complement() } else { int };
                self.cursor.ins().icmp(condition, a, b)
            }
            Type::Float => {
                let condition = if negate { float.complement() } else { float };
                self.cursor.ins().fcmp(condition, a, b)
            }
        }
    }

    fn int_unary(&mut self, op: Unary, a: Value) -> clif::Value {
        let a = self.value(a);
        let ins = self.cursor.ins();
        match op {
            Unary::Negate => ins.ineg(a),
            Unary::Abs => ins.iabs(a),
            Unary::IntToFloat => ins.fcvt_from_sint(F64, a),
            Unary::BitsToFloat => ins.bitcast(F64, MemFlagsData::new(), a),
            _ => {
                let narrow = if op == Unary::Wrap16 { I16 } else { I32 };
                let low = ins.ireduce(narrow, a);
                self.cursor.ins().sextend(I64, low)
            }
        }
    }

    fn float_unary(&mut self, op: Unary, a: Value) -> clif::Value {
        let mut a = self.value(a);
        // On x86 these are masks anyway, and ours are cheaper to make than Cranelift's.
        if X86 && matches!(op, Unary::Abs | Unary::Negate) {
            let mask = self.float(if op == Unary::Abs { !SIGN } else { SIGN });
            return if op == Unary::Abs {
                self.cursor.ins().band(a, mask)
            } else {
                self.cursor.ins().bxor(a, mask)
            };
        }
        if op == Unary::RoundToInt {
            let half = self.float(0.5_f64.to_bits());
            let mask = self.float(SIGN);
            let sign = self.cursor.ins().band(a, mask);
            let half = self.cursor.ins().bor(half, sign);
            a = self.cursor.ins().fadd(a, half);
        }
        let ins = self.cursor.ins();
        match op {
            Unary::Negate => ins.fneg(a),
            Unary::Abs => ins.fabs(a),
            Unary::Sqrt => ins.sqrt(a),
            Unary::Floor => ins.floor(a),
            Unary::Truncate => ins.trunc(a),
            Unary::FloatToBits => ins.bitcast(I64, MemFlagsData::new(), a),
            _ => ins.fcvt_to_sint_sat(I64, a),
        }
    }

    fn float_binary(&mut self, op: Binary, a: Value, b: Value) -> clif::Value {
        let a = self.value(a);
        let b = self.value(b);
        let ins = self.cursor.ins();
        match op {
            Binary::Add => ins.fadd(a, b),
            Binary::Subtract => ins.fsub(a, b),
            Binary::Multiply => ins.fmul(a, b),
            _ => ins.fdiv(a, b),
        }
    }

    fn int_binary(&mut self, op: Binary, a: Value, b: Value) -> clif::Value {
        let a = self.value(a);
        // A shift and an addition take less time than these multiplications.
        if let (Binary::Multiply, Node::Int(factor @ (3 | 5 | 9))) = (op, self.graph[b]) {
            let shifted = self.cursor.ins().ishl_imm_s(a, i64::from(factor.ilog2()));
            return self.cursor.ins().iadd(a, shifted);
        }
        let b = self.value(b);
        let ins = self.cursor.ins();
        match op {
            Binary::Add => ins.iadd(a, b),
            Binary::Subtract => ins.isub(a, b),
            Binary::Multiply => ins.imul(a, b),
            Binary::And => ins.band(a, b),
            Binary::Or => ins.bor(a, b),
            Binary::Xor => ins.bxor(a, b),
            Binary::ShiftLeft => ins.ishl(a, b),
            Binary::ShiftRightLogical => ins.ushr(a, b),
            Binary::ShiftRightSigned => ins.sshr(a, b),
            Binary::Divide | Binary::Remainder => self.divide(op, a, b),
        }
    }

    /// The divisors 0 and -1 could trap, so 1 takes their place. For both, the IR's quotient equals
    /// the product of the operands, and its remainder is 0.
    fn divide(&mut self, op: Binary, a: clif::Value, b: clif::Value) -> clif::Value {
        let next = self.cursor.ins().iadd_imm_s(b, 1);
        let one = self.int(1);
        let at_most = IntCC::UnsignedLessThanOrEqual;
        let could_trap = self.cursor.ins().icmp(at_most, next, one);
        let divisor = self.cursor.ins().select(could_trap, one, b);
        if op == Binary::Remainder {
            return self.cursor.ins().srem(a, divisor);
        }
        let quotient = self.cursor.ins().sdiv(a, divisor);
        let product = self.cursor.ins().imul(a, b);
        self.cursor.ins().select(could_trap, product, quotient)
    }
}
