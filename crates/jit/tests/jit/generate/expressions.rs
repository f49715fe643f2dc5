//! Random expressions, with the guards that the languages put on them.

use super::{ARRAYS, BYTES, CELLS, ELEMENTS, FRAME_BYTES, GLOBALS, Generator};
use hotline_ir::Binary::{
    Add, And, Divide, Multiply, Or, Remainder, ShiftLeft, ShiftRightLogical, ShiftRightSigned,
    Subtract, Xor,
};
use hotline_ir::Condition::{Below, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
use hotline_ir::Type::{Float, Int};
use hotline_ir::Unary::{
    Abs, BitsToFloat, FloatToBits, FloatToInt, Floor, IntToFloat, Negate, RoundToInt, Sqrt,
    Truncate, Wrap16, Wrap32,
};
use hotline_ir::{Condition, Location, Math, Op, Operand, Reach, Slice, Type, Width};

extern "C" fn halve(a: f64) -> f64 {
    a / 2.0
}

extern "C" fn blend(a: f64, b: f64) -> f64 {
    a * 0.25 - b
}

impl Generator<'_> {
    pub(super) fn constant(&mut self, ty: Type) -> Operand {
        if ty == Int {
            self.random.int().into()
        } else {
            self.random.float().into()
        }
    }

    pub(super) fn leaf(&mut self, ty: Type) -> Operand {
        let recent = self.recent.iter().rev().take(8).copied();
        let variables = self.variables.iter().map(|&reg| reg.into());
        let known: Vec<_> = recent
            .chain(variables)
            .filter(|&operand| self.b.type_of(operand) == ty)
            .collect();
        let counters: Vec<_> = self
            .counters
            .iter()
            .filter(|counter| counter.0 == ty)
            .map(|counter| counter.1)
            .collect();
        match self.random.below(8) {
            0 | 1 => self.constant(ty),
            2 | 3 => self.random.pick(&known),
            4..=6 if !counters.is_empty() => self.b.read(ty, self.random.pick(&counters)),
            _ => {
                let cell = self.cell(ty);
                self.b.read(ty, cell)
            }
        }
    }

    pub(super) fn expression(&mut self, ty: Type, depth: u32) -> Operand {
        let Some(depth) = depth.checked_sub(1) else {
            return self.leaf(ty);
        };
        let value = match self.random.below(12) {
            0..=2 => return self.leaf(ty),
            3 => {
                let (from, width) = self.location(ty, depth);
                self.b.load(ty, width, from)
            }
            4 => {
                let (condition, a, b) = self.comparison(depth);
                let test = self.b.compare(condition, a, b);
                let a = self.expression(ty, depth);
                let b = self.leaf(ty);
                self.b.select(test, a, b)
            }
            _ if ty == Int => self.int_operation(depth),
            _ => self.float_operation(depth),
        };
        self.recent.push(value);
        value
    }

    fn operands(&mut self, ty: Type, depth: u32) -> (Operand, Operand) {
        let a = self.expression(ty, depth);
        let b = if self.random.below(3) == 0 {
            self.constant(ty)
        } else {
            self.expression(ty, depth)
        };
        (a, b)
    }

    fn int_operation(&mut self, depth: u32) -> Operand {
        match self.random.below(12) {
            0 => {
                let a = self.expression(Int, depth);
                let op = self.random.pick(&[Negate, Abs, Wrap16, Wrap32]);
                self.b.unary(op, a)
            }
            1 | 2 => {
                let a = self.expression(Float, depth);
                let conversions = [FloatToInt, FloatToInt, RoundToInt, RoundToInt, FloatToBits];
                self.b.unary(self.random.pick(&conversions), a)
            }
            3 => self.truth(depth),
            4 => {
                let a = self.slice();
                let b = self.slice();
                if self.random.below(3) == 0 {
                    self.b.define(Int, |to| Op::FindBytes {
                        to,
                        text: a,
                        wanted: b,
                    })
                } else {
                    self.b.define(Int, |to| Op::CompareBytes { to, a, b })
                }
            }
            choice => {
                let (a, b) = self.operands(Int, depth);
                let others = [
                    Divide,
                    Remainder,
                    And,
                    Or,
                    Xor,
                    ShiftLeft,
                    ShiftRightLogical,
                    ShiftRightSigned,
                ];
                let op = if choice < 8 {
                    self.random.pick(&[Add, Subtract, Multiply])
                } else {
                    self.random.pick(&others)
                };
                self.b.binary(op, a, b)
            }
        }
    }

    fn float_operation(&mut self, depth: u32) -> Operand {
        match self.random.below(12) {
            0 | 1 => {
                let a = self.expression(Float, depth);
                let op = self.random.pick(&[Negate, Abs, Sqrt, Floor, Truncate]);
                self.b.unary(op, a)
            }
            2 | 3 => {
                let a = self.expression(Int, depth);
                let from_bits = self.random.below(10) == 0;
                let op = if from_bits { BitsToFloat } else { IntToFloat };
                self.b.unary(op, a)
            }
            4 => {
                let (a, b) = self.operands(Float, depth);
                let function = self.random.pick(&[Math::One(halve), Math::Two(blend)]);
                self.b.define(Float, |to| Op::Math { to, function, a, b })
            }
            choice => {
                let (a, b) = self.operands(Float, depth);
                let operators = [Add, Add, Subtract, Multiply, Multiply, Divide];
                let result = self.b.binary(self.random.pick(&operators), a, b);
                if choice > 8 {
                    let checked = if choice == 9 {
                        result
                    } else {
                        self.b.unary(Abs, result)
                    };
                    self.guard(Less, checked, f64::INFINITY);
                }
                result
            }
        }
    }

    /// Makes an expression whose value is 0 or 1.
    fn truth(&mut self, depth: u32) -> Operand {
        if depth > 0 && self.random.below(3) == 0 {
            let a = self.truth(depth - 1);
            let b = self.truth(depth - 1);
            return self.b.binary(self.random.pick(&[And, Or, Xor]), a, b);
        }
        let (condition, a, b) = self.comparison(depth);
        self.b.compare(condition, a, b)
    }

    pub(super) fn comparison(&mut self, depth: u32) -> (Condition, Operand, Operand) {
        if depth > 0 && self.random.below(3) == 0 {
            let condition = self.random.pick(&[Equal, NotEqual]);
            return (condition, self.truth(depth - 1), Operand::Int(0));
        }
        let ty = self.any_type();
        let (a, b) = self.operands(ty, depth.saturating_sub(1));
        let mut conditions = vec![Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual];
        if ty == Int {
            conditions.push(Below);
        }
        (self.random.pick(&conditions), a, b)
    }

    /// Makes an index from 0 to below `length`, which is a power of two.
    fn index(&mut self, length: u32, depth: u32) -> Operand {
        let ty = self.counters.last().map_or(Int, |&(ty, _)| ty);
        let is_likely_to_fail = self.counters.is_empty() || length < ELEMENTS;
        let odds = if is_likely_to_fail { 12 } else { 3 };
        let guarded = self.random.below(odds) == 0;
        let mut index = self.expression(ty, depth);
        if ty == Float {
            if guarded {
                let magnitude = self.b.unary(Abs, index);
                self.guard(Less, magnitude, 2e9);
            }
            index = self.b.unary(RoundToInt, index);
        }
        if !guarded {
            return self.b.binary(And, index, i64::from(length - 1));
        }
        self.guard(Below, index, i64::from(length));
        index
    }

    pub(super) fn location(&mut self, ty: Type, depth: u32) -> (Location, Width) {
        match self.random.below(8) {
            0 => {
                let first = i64::from(GLOBALS + 8 * CELLS * ty as u32);
                let mut at = Location::element(first, self.index(CELLS, depth), 8);
                at.reach = Reach::GlobalCells;
                (at, Width::Word)
            }
            1 | 2 if ty == Int => {
                let at = Location::element(self.bytes(), self.index(ELEMENTS, depth), 1);
                (at, Width::Byte)
            }
            _ => {
                let mut at = Location::element(i64::from(ARRAYS), self.index(ELEMENTS, depth), 8);
                at.offset = 8 * ELEMENTS * ty as u32;
                (at, Width::Word)
            }
        }
    }

    /// The address of at least 64 bytes that hold no cell.
    fn bytes(&mut self) -> Operand {
        if self.random.below(3) == 0 {
            self.b.frame_address(FRAME_BYTES)
        } else {
            i64::from(BYTES).into()
        }
    }

    /// Makes an address that is less than `ELEMENTS` bytes past `start`.
    pub(super) fn address_in(&mut self, start: Operand) -> Operand {
        let index = self.index(ELEMENTS, 0);
        self.b.binary(Add, start, index)
    }

    /// Makes a run of fewer than 32 bytes.
    pub(super) fn slice(&mut self) -> Slice {
        let start = self.bytes();
        let address = self.address_in(start);
        let constant_lengths = [0, 1, 1, 1, 2, 3, 4, 7, 8, 11, 16, 17, 31];
        let length = match self.random.pick(&[0, 0, 2, 2, 32]) {
            0 => Operand::Int(self.random.pick(&constant_lengths)),
            limit => self.index(limit, 0),
        };
        Slice { address, length }
    }
}
