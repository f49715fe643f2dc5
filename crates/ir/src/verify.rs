//! Checks that a function's registers and blocks exist and that its types agree.

use crate::{Condition, Function, Location, Math, Op, Operand, Terminator, Type, Width};
use Type::{Float, Int};

impl Function {
    /// Says what is wrong with the first operation that breaks the rules.
    pub fn verify(&self) -> Result<(), String> {
        if self.blocks.is_empty() {
            return Err("the function has no blocks".to_owned());
        }
        for (index, block) in self.blocks.iter().enumerate() {
            if let Some(op) = block.ops.iter().find(|op| !self.op_is_valid(op)) {
                return Err(format!("`{op}` in b{index} is not valid"));
            }
            if !self.terminator_is_valid(&block.terminator) {
                return Err(format!("`{}` in b{index} is not valid", block.terminator));
            }
        }
        Ok(())
    }

    fn exists(&self, operand: Operand) -> bool {
        !matches!(operand, Operand::Reg(reg) if reg.0 as usize >= self.types.len())
    }

    fn comparable(&self, condition: Condition, a: Operand, b: Operand) -> bool {
        self.type_of(a) == self.type_of(b)
            && (condition != Condition::Below || self.type_of(a) == Int)
    }

    fn op_is_valid(&self, op: &Op) -> bool {
        let mut exist = true;
        let mut all_ints = true;
        let mut note = |operand| {
            exist &= self.exists(operand);
            all_ints &= exist && self.type_of(operand) == Int;
        };
        op.for_each_operand(&mut note);
        if let Some(to) = op.result() {
            note(to.into());
        }
        exist && self.types_agree(op, all_ints)
    }

    fn types_agree(&self, op: &Op, all_ints: bool) -> bool {
        let ty = |operand| self.type_of(operand);
        // An operator takes a type if it can fold a constant of that type.
        let sample = |operand| {
            if ty(operand) == Int {
                Operand::Int(1)
            } else {
                Operand::Float(1.0)
            }
        };
        let fits = |at: Location, width, value| {
            ty(at.base) == Int && ty(at.index) == Int && (width == Width::Word || ty(value) == Int)
        };
        match *op {
            Op::Move { to, from } => ty(to.into()) == ty(from),
            Op::Unary { to, op, a } => op.fold(sample(a)).map(ty) == Some(ty(to.into())),
            Op::Binary { to, op, a, b } => {
                op.fold(sample(a), sample(b)).map(ty) == Some(ty(to.into()))
            }
            Op::Compare {
                to,
                condition,
                a,
                b,
            } => ty(to.into()) == Int && self.comparable(condition, a, b),
            Op::Select { to, test, a, b } => {
                ty(test) == Int && ty(a) == ty(b) && ty(to.into()) == ty(a)
            }
            Op::Math { to, function, a, b } => {
                ty(to.into()) == Float
                    && ty(a) == Float
                    && (matches!(function, Math::One(_)) || ty(b) == Float)
            }
            Op::Read { .. } | Op::Write { .. } => true,
            Op::Load { to, width, from } => fits(from, width, to.into()),
            Op::Store { to, width, from } => fits(to, width, from),
            _ => all_ints,
        }
    }

    fn terminator_is_valid(&self, terminator: &Terminator) -> bool {
        let targets = 1..self.blocks.len();
        let mut exist = terminator
            .successors()
            .all(|next| targets.contains(&next.index()));
        terminator.for_each_operand(|operand| exist &= self.exists(operand));
        if !exist {
            return false;
        }
        match *terminator {
            Terminator::Branch {
                condition, a, b, ..
            } => self.comparable(condition, a, b),
            Terminator::Switch { index: a, .. } | Terminator::Return(a) | Terminator::Finish(a) => {
                self.type_of(a) == Int
            }
            Terminator::Jump(_) | Terminator::Poll { .. } => true,
        }
    }
}
