//! Random expressions, with the guards that the languages put on them.

use super::{ARRAYS, BYTES, CELLS, ELEMENTS, FRAME_BYTES, GLOBALS, Generator};
use hotline_ir::{Binary::*, Condition::*, Type::*, Unary::*, *};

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
        let known = self
            .recent
            .iter()
            .rev()
            .take(8)
            .copied()
            .chain(self.variables.iter().map(|&reg| reg.into()));
        let known: Vec<_> = known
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
        let value = match depth
            .checked_sub(1)
            .map(|depth| (depth, self.random.below(12)))
        {
            None | Some((_, 0..=2)) => return self.leaf(ty),
            Some((depth, 3)) => {
                let (from, width) = self.location(ty, depth);
                self.b.load(ty, width, from)
            }
            Some((depth, 4)) => {
                let (condition, a, b) = self.comparison(depth);
                let test = self.b.compare(condition, a, b);
                let a = self.expression(ty, depth);
                let b = self.leaf(ty);
                self.b.select(test, a, b)
            }
            Some((depth, _)) if ty == Int => self.int_operation(depth),
            Some((depth, _)) => self.float_operation(depth),
        };
        self.recent.push(value);
        value
    }

    fn operands(&mut self, ty: Type, depth: u32) -> (Operand, Operand) {
        let a = self.expression(ty, depth);
        (
            a,
            if self.random.below(3) == 0 {
                self.constant(ty)
            } else {
                self.expression(ty, depth)
            },
        )
    }

    fn int_operation(&mut self, depth: u32) -> Operand {
        match self.random.below(12) {
            0 => {
                let a = self.expression(Int, depth);
                self.b
                    .unary(self.random.pick(&[Negate, Abs, Wrap16, Wrap32]), a)
            }
            1 | 2 => {
                let a = self.expression(Float, depth);
                self.b.unary(
                    self.random.pick(&[
                        FloatToInt,
                        FloatToInt,
                        RoundToInt,
                        RoundToInt,
                        FloatToBits,
                    ]),
                    a,
                )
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
                self.b.binary(
                    self.random.pick(if choice < 8 {
                        &[Add, Subtract, Multiply]
                    } else {
                        &others
                    }),
                    a,
                    b,
                )
            }
        }
    }

    fn float_operation(&mut self, depth: u32) -> Operand {
        match self.random.below(12) {
            0 | 1 => {
                let a = self.expression(Float, depth);
                self.b
                    .unary(self.random.pick(&[Negate, Abs, Sqrt, Floor, Truncate]), a)
            }
            2 | 3 => {
                let a = self.expression(Int, depth);
                let op = self.random.below(10);
                self.b
                    .unary(if op == 0 { BitsToFloat } else { IntToFloat }, a)
            }
            4 => {
                let (a, b) = self.operands(Float, depth);
                let function = self.random.pick(&[Math::One(halve), Math::Two(blend)]);
                self.b.define(Float, |to| Op::Math { to, function, a, b })
            }
            choice => {
                let (a, b) = self.operands(Float, depth);
                let result = self.b.binary(
                    self.random
                        .pick(&[Add, Add, Subtract, Multiply, Multiply, Divide]),
                    a,
                    b,
                );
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

    /// 0 or 1.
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
            return (
                self.random.pick(&[Equal, NotEqual]),
                self.truth(depth - 1),
                Operand::Int(0),
            );
        }
        let ty = self.any_type();
        let (a, b) = self.operands(ty, depth.saturating_sub(1));
        let conditions = [
            Equal,
            NotEqual,
            Less,
            LessOrEqual,
            Greater,
            GreaterOrEqual,
            Below,
        ];
        (
            self.random
                .pick(&conditions[..if ty == Int { 7 } else { 6 }]),
            a,
            b,
        )
    }

    /// From 0 to below `length`, a power of two.
    fn index(&mut self, length: u32, depth: u32) -> Operand {
        let ty = self.counters.last().map_or(Int, |counter| counter.0);
        let guarded = self
            .random
            .below(if self.counters.is_empty() || length < ELEMENTS {
                12
            } else {
                3
            })
            == 0;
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
                let at = Location::element(first, self.index(CELLS, depth), 8);
                (
                    Location {
                        reach: Reach::GlobalCells,
                        ..at
                    },
                    Width::Word,
                )
            }
            1 | 2 if ty == Int => (
                Location::element(self.bytes(), self.index(ELEMENTS, depth), 1),
                Width::Byte,
            ),
            _ => {
                let at = Location::element(i64::from(ARRAYS), self.index(ELEMENTS, depth), 8);
                (
                    Location {
                        offset: 8 * ELEMENTS * ty as u32,
                        ..at
                    },
                    Width::Word,
                )
            }
        }
    }

    /// The start of 64 bytes.
    fn bytes(&mut self) -> Operand {
        if self.random.below(3) == 0 {
            self.b.frame_address(FRAME_BYTES)
        } else {
            i64::from(BYTES).into()
        }
    }

    pub(super) fn slice(&mut self) -> Slice {
        let start = self.bytes();
        let index = self.index(ELEMENTS, 0);
        let length = match self.random.pick(&[0, 0, 2, 2, 32]) {
            0 => Operand::Int(
                self.random
                    .pick(&[0, 1, 1, 1, 2, 3, 4, 7, 8, 11, 16, 17, 31]),
            ),
            limit => self.index(limit, 0),
        };
        Slice {
            address: self.b.binary(Add, start, index),
            length,
        }
    }
}
