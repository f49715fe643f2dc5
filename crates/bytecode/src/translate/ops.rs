//! The instructions for each operation.

use super::Translator;
use crate::instruction::{Access, Action, Input, Test, ValuePlace};
use hotline_ir::{Cell, Condition, Location, Math, Op, Operand, Reach, Type, Unary, Width, Writes};

impl Translator<'_> {
    pub(super) fn op(&mut self, op: &Op) {
        let action = match *op {
            Op::Read { to, cell } => return self.borrow(to, ValuePlace::cell(cell)),
            Op::Write { cell, from } => return self.write(cell, from),
            Op::Move {
                to,
                from: from @ (Operand::Int(_) | Operand::Float(_)),
            } => {
                let place = self.place(from);
                return self.borrow(to, place);
            }
            Op::Move { to, from }
                if self.uses[to.index()].shared && self.is_spent_by_next(from) =>
            {
                self.input(from);
                let place = self.place_of_register(to);
                return self.store_last(self.type_of(from), place);
            }
            Op::Move { from, .. } => Action::Move(self.type_of(from), self.input(from)),
            Op::Unary { op, a, .. } => self.unary(op, a),
            Op::Binary { op, a, b, .. } => {
                Action::Binary(self.type_of(a), op, self.input(a), self.input(b))
            }
            Op::Compare {
                condition, a, b, ..
            } => Action::Compare(self.test(condition, a, b)),
            Op::Select { test, a, b, .. } => Action::Select(
                self.type_of(a),
                self.input(test),
                self.place(a),
                self.place(b),
            ),
            Op::Math { function, a, b, .. } => {
                let b = if matches!(function, Math::Two(_)) {
                    b
                } else {
                    Operand::Int(0)
                };
                Action::Math(function, self.input(a), self.place(b))
            }
            Op::FrameAddress { offset, .. } => Action::FrameAddress(offset),
            Op::Load { to, width, from } => {
                Action::Load(self.access(self.type_of(to), width, from))
            }
            Op::Store { to, width, from } => self.store(to, width, from),
            Op::CopyBytes { to, from } => Action::CopyBytes {
                to: self.place(to),
                from: self.place(from.address),
                length: self.input(from.length),
            },
            Op::CompareBytes { a, b, .. } => {
                let parts = [a.address, a.length, b.address, b.length];
                Action::CompareBytes(parts.map(|part| self.place(part)))
            }
            Op::FindBytes { text, wanted, .. } => {
                let parts = [text.address, text.length, wanted.address, wanted.length];
                Action::FindBytes(parts.map(|part| self.place(part)))
            }
            Op::FillBytes { to, length, byte } => {
                Action::FillBytes([to, length, byte].map(|part| self.place(part)))
            }
            Op::HostCall {
                number,
                frame,
                a,
                b,
                ref writes,
                ..
            } => {
                self.before_call(writes);
                Action::HostCall {
                    number,
                    frame,
                    a: self.input(a),
                    b: self.place(b),
                }
            }
            Op::Call {
                function,
                frame,
                ref writes,
                ..
            } => {
                self.before_call(writes);
                Action::Call { function, frame }
            }
            // Temporaries may be stored over the cells from now on.
            Op::Forget { frame_from } => {
                return self.before_call(&Writes {
                    frame_from: Some(frame_from),
                    ..Writes::default()
                });
            }
            Op::Count { address } => Action::Count(address),
            Op::Publish { slot, value } => Action::Publish(self.place(slot), self.place(value)),
        };
        // A call does not preserve the accumulators.
        if matches!(op, Op::HostCall { .. } | Op::Call { .. }) {
            self.held = Default::default();
        }
        match op.result() {
            Some(to) => self.define(to, self.type_of(to), action),
            None => self.emit(action),
        }
    }

    /// Whether `operand` is the last instruction's result, and has one use left.
    pub(super) fn is_spent_by_next(&self, operand: Operand) -> bool {
        self.is_last_result(operand)
            && matches!(operand, Operand::Reg(reg) if self.uses[reg.index()].uses == 1)
    }

    pub(super) fn test(&mut self, condition: Condition, a: Operand, b: Operand) -> Test {
        Test::new(self.type_of(a), condition, self.input(a), self.input(b))
    }

    /// A rounding is fused with a test of the same float's magnitude that comes just before it.
    fn unary(&mut self, op: Unary, a: Operand) -> Action {
        let ty = self.type_of(a);
        let a = self.input(a);
        match self.last() {
            Some(Action::IfSmaller(float, limit, failed, None))
                if float == a && matches!(op, Unary::RoundToInt | Unary::Floor) =>
            {
                self.listing.instructions.pop();
                Action::IfSmaller(float, limit, failed, Some(op))
            }
            _ => Action::Unary(ty, op, a),
        }
    }

    fn write(&mut self, cell: Cell, from: Operand) {
        let ty = self.type_of(from);
        let to = ValuePlace::cell(cell);
        self.before_changing(|place| place == to);
        match from {
            Operand::Reg(reg) if self.is_last_result(from) => {
                self.consume(reg);
                self.store_last(ty, to);
                self.borrow(reg, to);
            }
            _ => {
                let from = self.input(from);
                let held = self.held[ty as usize].result;
                self.compute(ty, Action::Move(ty, from), Some(to));
                // A move from the accumulator leaves the same result in it.
                if from == Input::Accumulator && held.is_some() {
                    self.held[ty as usize].result = held;
                }
            }
        }
    }

    /// Saves the values that are still wanted from the cells that a call may change.
    fn before_call(&mut self, writes: &Writes) {
        self.before_changing(|place| match place.base() {
            ValuePlace::GLOBALS => writes.includes(Cell::Global(place.0)),
            ValuePlace::FRAME => writes.includes(Cell::Frame(place.0 - ValuePlace::FRAME)),
            _ => false,
        });
    }

    fn store(&mut self, to: Location, width: Width, from: Operand) -> Action {
        if to.reach == Reach::GlobalCells {
            self.before_changing(|place| place.base() == ValuePlace::GLOBALS);
        }
        let access = self.access(self.type_of(from), width, to);
        Action::Store(access, self.input(from))
    }

    /// The access is fused with a bounds check of the same index that comes just before it.
    fn access(&mut self, ty: Type, width: Width, at: Location) -> Access {
        let base = self.place(at.base);
        let index = self.input(at.index);
        let check = match self.last() {
            Some(Action::JumpIf(
                Test {
                    condition: Condition::Below,
                    negated: true,
                    a,
                    b: Input::Place(length),
                    ..
                },
                failed,
            )) if a == index => {
                self.listing.instructions.pop();
                Some((length, failed))
            }
            _ => None,
        };
        Access {
            ty,
            width,
            base,
            index,
            scale: at.scale.into(),
            offset: at.offset,
            check,
        }
    }
}
