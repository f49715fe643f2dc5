//! The instructions for each terminator, fused with the instruction before where that can be done.

use super::Translator;
use crate::instruction::{Action, Bound, Input, Test};
use crate::traces::destination;
use hotline_ir::{BlockId, Condition, Operand, Terminator, Type, Unary};

impl Translator<'_> {
    /// `following` is the block whose code comes next, which needs no jump.
    pub(super) fn terminator(&mut self, block: BlockId, following: Option<BlockId>) {
        let function = self.listing.function;
        let resolve = |target| destination(function, target);
        match function.blocks[block.index()].terminator {
            Terminator::Jump(target) => self.jump(resolve(target), following),
            Terminator::Branch {
                condition,
                a,
                b,
                then,
                otherwise,
            } => {
                let then = resolve(then);
                let otherwise = resolve(otherwise);
                let is_cold = |block: BlockId| function.blocks[block.index()].cold;
                // The usual way should fall through.
                let negate =
                    Some(then) == following || (Some(otherwise) != following && is_cold(otherwise));
                let (taken, other) = if negate {
                    (otherwise, then)
                } else {
                    (then, otherwise)
                };
                let is_fused =
                    negate && condition == Condition::Less && self.fuse_limit(a, b, taken);
                if !is_fused {
                    let test = self.branch_test(condition, a, b).negate_if(negate);
                    self.emit(Action::JumpIf(test, taken));
                }
                self.jump(other, following);
            }
            Terminator::Switch { index, .. } => {
                let index = self.input(index);
                self.emit(Action::Switch(index, block));
            }
            Terminator::Poll {
                interrupted,
                next,
                work,
            } => self.emit(Action::Poll {
                interrupted,
                next,
                work,
            }),
            Terminator::Return(value) | Terminator::Finish(value) => {
                let value = self.input(value);
                self.emit(Action::Return(value));
            }
        }
    }

    fn jump(&mut self, target: BlockId, following: Option<BlockId>) {
        if Some(target) != following {
            self.emit(Action::Jump(target));
        }
    }

    /// A branch on the result of a comparison that comes just before it makes that comparison.
    fn branch_test(&mut self, condition: Condition, a: Operand, b: Operand) -> Test {
        match (self.last(), condition) {
            (Some(Action::Compare(test)), Condition::Equal | Condition::NotEqual)
                if b == Operand::Int(0) && self.is_spent_by_next(a) =>
            {
                self.take_back(a);
                test.negate_if(condition == Condition::Equal)
            }
            _ => self.test(condition, a, b),
        }
    }

    /// Tries to make the last instruction go to `failed` unless `value` is less than `limit`, and
    /// says whether it could.
    fn fuse_limit(&mut self, value: Operand, limit: Operand, failed: BlockId) -> bool {
        let is_infinite = limit == Operand::Float(f64::INFINITY);
        match self.last() {
            Some(Action::Unary(Type::Float, Unary::Abs, float))
                if self.is_spent_by_next(value) && matches!(limit, Operand::Float(_)) =>
            {
                self.take_back(value);
                let is_bounded = is_infinite
                    && float == Input::Accumulator
                    && self.bound_last(Bound::Finite, failed);
                if !is_bounded {
                    let limit = self.place(limit);
                    self.emit(Action::IfSmaller(float, limit, failed, None));
                }
                true
            }
            _ if is_infinite
                && self.is_last_result(value)
                && self.bound_last(Bound::BelowInfinity, failed) =>
            {
                self.input(value);
                true
            }
            _ => false,
        }
    }

    /// Tries to add a bound to the last instruction. That must be float arithmetic that stores
    /// nothing so far, since a bounded instruction stores its result only if it is within bounds.
    fn bound_last(&mut self, bound: Bound, failed: BlockId) -> bool {
        let Some(Action::Binary(Type::Float, op, a, b)) = self.last() else {
            return false;
        };
        self.listing.instructions.pop();
        self.emit(Action::Bounded(op, a, b, bound, failed));
        true
    }
}
