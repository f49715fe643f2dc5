//! The instructions that end a block, fused with what comes before them where that can be done.

use super::{Held, Translator};
use crate::bytecode::instruction::{Action, Bound, Source, Test};
use crate::bytecode::traces::destination;
use hotline_ir::{Binary, BlockId, Condition, End, Operand, Type, Unary};

impl Translator<'_> {
    /// `following` is the block whose code comes next, with whether it starts a trace.
    pub(super) fn end(&mut self, block: BlockId, following: Option<(BlockId, bool)>) {
        let function = self.listing.function;
        let resolve = |target| destination(function, target);
        let following = following.map(|(block, _)| block);
        match function.blocks[block.0 as usize].end {
            End::Jump(target) => self.jump(resolve(target), following),
            End::Branch { condition, a, b, then, otherwise } => {
                let (then, otherwise) = (resolve(then), resolve(otherwise));
                let is_cold = |block: BlockId| function.blocks[block.0 as usize].cold;
                let negate = Some(then) == following || (Some(otherwise) != following && is_cold(otherwise));
                let (taken, other) = if negate { (otherwise, then) } else { (then, otherwise) };
                let bounds = negate && condition == Condition::Less && b == Operand::Float(f64::INFINITY);
                if !(bounds && self.bound_last(a, taken)) {
                    let test = self.branch_test(condition, a, b).negate_if(negate);
                    self.emit(Action::JumpIf(test, taken));
                }
                self.jump(other, following);
            }
            End::Switch { index, .. } => {
                let index = self.source(index);
                self.emit(Action::Switch(index, block));
            }
            End::Poll { attend, next } => self.emit(Action::Poll { attend, next }),
            End::Return(value) | End::Finish(value) => {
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
                self.source(a);
                self.listing.instructions.pop();
                self.held[Type::Int as usize] = Held::default();
                test.negate_if(condition == Condition::Equal)
            }
            _ => self.test(condition, a, b),
        }
    }

    /// Makes the arithmetic that comes just before go to `failed` unless `value` is below infinity.
    fn bound_last(&mut self, value: Operand, failed: BlockId) -> bool {
        let magnitude =
            matches!(self.last(), Some(Action::Unary(Type::Float, Unary::Abs, Source::Accumulator)));
        let fits = if magnitude { self.is_spent_by_next(value) } else { self.is_last_result(value) };
        let Some(at) = self.listing.instructions.len().checked_sub(1 + usize::from(magnitude)) else {
            return false;
        };
        let arithmetic = self.listing.instructions[at];
        let Action::Binary(
            Type::Float,
            op @ (Binary::Add | Binary::Subtract | Binary::Multiply | Binary::Divide),
            a,
            b,
        ) = arithmetic.action
        else {
            return false;
        };
        // A bounded instruction stores only when it goes on.
        if !fits || at < self.trace_start || arithmetic.to.is_some() {
            return false;
        }
        self.source(value);
        let bound = if magnitude { Bound::Finite } else { Bound::BelowInfinity };
        self.listing.instructions.truncate(at + 1);
        self.listing.instructions[at].action = Action::Bounded(op, a, b, bound, failed);
        self.held[Type::Float as usize] = Held { result: Some(at), place: None };
        true
    }
}
