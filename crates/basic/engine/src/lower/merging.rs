//! Brings the values that several branches of an expression give together in one.

use super::values::{Lowered, Overflow};
use super::{Lower, Lowering};
use crate::compiled::Unsupported;
use hotline_ir::{BlockId, Slice, Type};

/// A branch that has been lowered, and is still open.
pub(super) struct Branch {
    end: BlockId,
    value: Lowered,
    skip: u32,
}

impl Branch {
    /// Whether the same code can follow both.
    pub fn can_join(&self, other: &Self) -> bool {
        let are_alike = match (&self.value, &other.value) {
            (Lowered::Text(_), Lowered::Text(_)) => true,
            (a, b) => a.ty().is_number() && b.ty().is_number(),
        };
        are_alike && self.skip == other.skip
    }
}

impl Lowering<'_> {
    /// Lowers the common case of an operation. Where that does not apply, `fast_path` must go to
    /// the block that it is given, before any effect. There the statement is retried if it can be,
    /// and otherwise `general` runs.
    pub(super) fn speculate(
        &mut self,
        fast_path: impl FnOnce(&mut Self, BlockId) -> Lower<Lowered>,
        general: impl FnOnce(&mut Self) -> Lower<Lowered>,
    ) -> Lower<Lowered> {
        if self.now.can_retry {
            let retry = self.retry();
            return fast_path(self, retry);
        }
        self.with_slow_path(fast_path, general)
    }

    /// Like [`Self::speculate`], but `general` always takes over and the statement is never
    /// retried.
    pub(super) fn with_slow_path(
        &mut self,
        fast_path: impl FnOnce(&mut Self, BlockId) -> Lower<Lowered>,
        general: impl FnOnce(&mut Self) -> Lower<Lowered>,
    ) -> Lower<Lowered> {
        let slow = self.ir.cold_block();
        let value = fast_path(self, slow)?;
        let fast = self.branch_giving(value)?;
        self.ir.switch_to(slow);
        let value = general(self)?;
        let slow = self.branch_giving(value)?;
        self.merge(vec![fast, slow])
    }

    /// Ends a branch in the current block.
    pub(super) fn branch_giving(&mut self, value: Lowered) -> Lower<Branch> {
        let value = match self.settled(value) {
            integral @ Lowered::Integral(_) => Lowered::Int(self.int(integral)?),
            Lowered::Text(rope) => Lowered::Text(self.flattened(rope)?.into()),
            other => other,
        };
        Ok(Branch {
            end: self.ir.current(),
            value,
            skip: self.now.skip,
        })
    }

    /// Goes on in a block that the branches lead to. There must be at least one.
    pub(super) fn merge(&mut self, branches: Vec<Branch>) -> Lower<Lowered> {
        if !branches.iter().all(|branch| branch.can_join(&branches[0])) {
            return Err(Unsupported::Because(
                "the type of one of its values is not known beforehand",
            ));
        }
        self.now.skip = branches[0].skip;
        let first = self.ir.reg(Type::Int);
        let second = self.ir.reg(Type::Int);
        let float = self.ir.reg(Type::Float);
        let all = |test: fn(&Lowered) -> bool| branches.iter().all(|branch| test(&branch.value));
        let merged = if all(|value| matches!(value, Lowered::Int(_))) {
            Lowered::Int(first.into())
        } else if all(|value| matches!(value, Lowered::Float(..))) {
            Lowered::Float(float.into(), Overflow::RuledOut)
        } else if all(|value| matches!(value, Lowered::Text(_))) {
            let address = first.into();
            let length = second.into();
            Lowered::Text(Slice { address, length }.into())
        } else {
            Lowered::Either {
                is_float: second.into(),
                int: first.into(),
                float: float.into(),
            }
        };
        let join = self.ir.block();
        for Branch { end, value, .. } in branches {
            self.ir.switch_to(end);
            match (&merged, value) {
                (Lowered::Int(_), Lowered::Int(value)) => self.ir.assign(first, value),
                (Lowered::Float(..), Lowered::Float(value, _)) => self.ir.assign(float, value),
                (_, Lowered::Text(rope)) => {
                    let slice = self.flattened(rope)?;
                    self.ir.assign(first, slice.address);
                    self.ir.assign(second, slice.length);
                }
                (_, number) => {
                    let parts = self.either(number)?;
                    for (to, part) in [second, first, float].into_iter().zip(parts) {
                        self.ir.assign(to, part);
                    }
                }
            }
            self.ir.jump(join);
        }
        self.ir.switch_to(join);
        Ok(merged)
    }
}
