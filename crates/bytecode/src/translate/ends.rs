//! The instructions that end a block, fused with what comes before them where that can be done.

use super::Translator;
use crate::instruction::{Action, Bound, Source, Test};
use crate::traces::destination;
use hotline_ir::{BlockId, Condition, Operand, Terminator, Type, Unary};

impl Translator<'_> {
    /// `following` is the block whose code comes next, with whether it starts a trace.
    pub(super) fn end(&mut self, block: BlockId, following: Option<(BlockId, bool)>) {
        let function = self.listing.function;
        let resolve = |target| destination(function, target);
        let following = following.map(|(block, _)| block);
        match function.blocks[block.0 as usize].end {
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
                let is_cold = |block: BlockId| function.blocks[block.0 as usize].cold;
                let negate =
                    Some(then) == following || (Some(otherwise) != following && is_cold(otherwise));
                let (taken, other) = if negate {
                    (otherwise, then)
                } else {
                    (then, otherwise)
                };
                if !(negate && condition == Condition::Less && self.fuse_limit(a, b, taken)) {
                    let test = self.branch_test(condition, a, b).negate_if(negate);
                    self.emit(Action::JumpIf(test, taken));
                }
                self.jump(other, following);
            }
            Terminator::Switch { index, .. } => {
                let index = self.source(index);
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
                let value = self.source(value);
                self.emit(Action::Return(value));
            }
        }
    }

    fn jump(&mut self, target: BlockId, following: Option<BlockId>) {
        if Some(target) != following {
            self.emit(Action::Jump(target));
        }
    }

    /// Takes over the comparison whose result is tested, if it comes just before.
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

    /// Goes to `failed` unless `value` is less than `limit`, if that can be part of what comes just before.
    fn fuse_limit(&mut self, value: Operand, limit: Operand, failed: BlockId) -> bool {
        let is_infinite = limit == Operand::Float(f64::INFINITY);
        match self.last() {
            Some(Action::Unary(Type::Float, Unary::Abs, float))
                if self.is_spent_by_next(value) && matches!(limit, Operand::Float(_)) =>
            {
                self.take_back(value);
                if !(is_infinite
                    && float == Source::Accumulator
                    && self.bound_last(Bound::Finite, failed))
                {
                    let limit = self.place(limit);
                    self.emit(Action::IfSmaller(float, limit, failed, None));
                }
                true
            }
            _ if is_infinite
                && self.is_last_result(value)
                && self.bound_last(Bound::BelowInfinity, failed) =>
            {
                self.source(value);
                true
            }
            _ => false,
        }
    }

    /// Only arithmetic that stores nothing so far can be bounded, since it stores only when it goes on.
    fn bound_last(&mut self, bound: Bound, failed: BlockId) -> bool {
        let Some(Action::Binary(Type::Float, op, a, b)) = self.last() else {
            return false;
        };
        self.listing.instructions.pop();
        self.emit(Action::Bounded(op, a, b, bound, failed));
        true
    }
}
