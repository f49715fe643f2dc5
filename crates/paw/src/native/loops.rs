//! Lowers loops to IR.

use super::host_calls::host_call;
use super::lowering::{LoopHeader, Lowering, Scalar};
use super::operands::Evaluated;
use super::scalar::tag;
use crate::library::loops::{LoopCounters, Targets};
use crate::run::{Role, Variable};
use crate::syntax::Block;
use hotline_ir::{Binary, BlockId, Condition, Operand, Reg, Type, Unary};
use std::mem;

impl Lowering<'_> {
    fn loop_block(&mut self, block: &Block, role: Role) -> Option<Operand> {
        let outer = mem::replace(&mut self.scope, block.loop_scope());
        let status = self.script(block, role);
        self.scope = outer;
        status
    }

    /// Lowers a loop. Every iteration starts in the block `checkpoint`, if there is one, and
    /// `iteration` lowers the rest of it.
    fn emit_loop(
        &mut self,
        checkpoint: Option<BlockId>,
        iteration: impl FnOnce(&mut Self, BlockId) -> Option<()>,
    ) -> Option<()> {
        let header = self.ir.block();
        let start = checkpoint.unwrap_or_else(|| self.ir.block());
        let end = self.ir.block();
        let first_handle = self.next_handle();
        self.headers.push(LoopHeader {
            block: header,
            first_handle,
            result: self.context.result,
            iteration: start,
        });
        self.ir.jump(header);
        self.ir.switch_to(start);
        let body = self.ir.block();
        self.continue_at(body);
        self.context.loops.push((header, end));
        iteration(self, end)?;
        self.context.loops.pop();
        self.ir.jump(header);
        self.ir.switch_to(end);
        Some(())
    }

    /// Lowers `while`. Without a condition it is `while true`.
    pub fn repeat_while(
        &mut self,
        condition: Option<&Block>,
        body: &Block,
        checkpoint: Option<BlockId>,
    ) -> Option<()> {
        self.emit_loop(checkpoint, |lowering, end| {
            lowering.step();
            let always = Block::of_text("true", false);
            let holds = lowering.loop_block(condition.unwrap_or(&always), Role::Script)?;
            lowering.ir.guard(Condition::NotEqual, holds, 0, end);
            lowering.loop_block(body, Role::LoopBody).map(drop)
        })
    }

    /// Lowers a counting loop, and returns the register of the next number.
    pub fn count(
        &mut self,
        [first, last, step]: [Operand; 3],
        variable: &Variable,
        body: &Block,
        checkpoint: Option<BlockId>,
    ) -> Option<Reg> {
        let [next, last, step] = [first, last, step].map(|number| self.copy(number));
        let falls = self.ir.compare(Condition::Less, step, 0.0);
        let direction = self.ir.select(falls, -1.0, 1.0);
        let bound = self.ir.binary(Binary::Multiply, last, direction);
        let slot = self.variable(variable)?;
        self.emit_loop(checkpoint, |lowering, end| {
            let ir = &mut lowering.ir;
            // Adding zero turns a negative zero into a positive one.
            let number = ir.binary(Binary::Add, next, 0.0);
            let along = ir.binary(Binary::Multiply, next, direction);
            let is_past = ir.compare(Condition::Greater, along, bound);
            ir.guard(Condition::Equal, is_past, 0, end);
            let following = ir.binary(Binary::Add, next, step);
            let floor = ir.unary(Unary::Floor, number);
            let is_integral = ir.compare(Condition::Equal, floor, number);
            let tag = ir.select(is_integral, tag::INT, tag::FLOAT);
            ir.assign(next, following);
            lowering.require_exact(number);
            let value = Scalar {
                tag,
                number,
                may_be_negative_zero: false,
            };
            lowering.assign(slot, value);
            lowering.step();
            lowering.loop_block(body, Role::LoopBody).map(drop)
        })?;
        Some(next)
    }

    /// Lowers a loop over a list from the index `first` on, and returns the register of the next
    /// index.
    pub fn visit(
        &mut self,
        list: Operand,
        first: Operand,
        targets: &Targets,
        counters: &LoopCounters,
        body: &Block,
        checkpoint: Option<BlockId>,
    ) -> Option<Reg> {
        let next = self.copy(first);
        let length = self.call_host(host_call::LENGTH, list, Operand::Int(0))?;
        self.emit_loop(checkpoint, |lowering, end| {
            let index = lowering.ir.unary(Unary::FloatToInt, next.into());
            lowering.ir.guard(Condition::Less, index, length, end);
            let item = lowering.item(host_call::ITEM_OR_NIL, list, index)?;
            match targets {
                Targets::One(variable) => {
                    let slot = lowering.variable(variable)?;
                    lowering.assign(slot, item);
                }
                Targets::Pair(bindings) | Targets::Pattern(bindings) => {
                    lowering.unpack(bindings, &Evaluated::Direct(item))?;
                }
            }
            for (first, variable) in counters.variables() {
                let slot = lowering.variable(variable)?;
                let number = lowering.ir.binary(Binary::Add, next, first as f64);
                lowering.assign(slot, Scalar::integer(number));
            }
            let following = lowering.ir.binary(Binary::Add, next, 1.0);
            lowering.ir.assign(next, following);
            lowering.step();
            lowering.loop_block(body, Role::LoopBody).map(drop)
        })?;
        Some(next)
    }

    /// Returns a register that keeps the present value, whatever becomes of the variable that it
    /// came from.
    fn copy(&mut self, number: Operand) -> Reg {
        let copy = self.ir.reg(Type::Float);
        self.ir.assign(copy, number);
        copy
    }
}
