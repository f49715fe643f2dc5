//! Jumps and branches between statements.

use super::values::{Lowered, Test};
use super::{Lower, Lowering, MAX_STATEMENTS};
use crate::compiled::{Extent, SideExit, Site, Unsupported, status};
use crate::passing::ends_as_function;
use crate::profiler::Origin;
use hotline_ir::{Binary, BlockId, Condition, Operand, Terminator, Writes};
use hotline_memory::Address;
use hotline_runtime::Exposure;
use hotline_runtime::storage::layout;
use hotline_syntax::{Expression, ExpressionKind, LoopTest, Operator, StatementId, Target};

impl Lowering<'_> {
    /// The block that takes the call from the current statement to another.
    pub(super) fn way_to(&mut self, to: StatementId) -> BlockId {
        let counter = self.counter(Origin::Statement(self.now.at), to);
        self.way_counted_by(counter, to)
    }

    pub(super) fn way_counted_by(&mut self, counter: Option<Address>, to: StatementId) -> BlockId {
        let goes_back = to <= self.now.at;
        if !goes_back && counter.is_none() {
            return self.block_of(to);
        }
        let here = self.ir.current();
        let edge = self.ir.block();
        self.ir.switch_to(edge);
        if goes_back && self.for_native {
            self.count_in_cell(counter, 1);
        } else {
            self.count(counter);
        }
        if goes_back {
            let work = if self.for_native {
                0
            } else {
                self.work_of_an_iteration(to)
            };
            self.poll(to, work);
        }
        let target = self.block_of(to);
        self.ir.jump(target);
        self.ir.switch_to(here);
        edge
    }

    fn block_of(&mut self, to: StatementId) -> BlockId {
        // Only an error that is caught can lead an inlined call that has no loops back. The
        // statements there were lowered as if nothing had had an effect yet.
        if to <= self.now.at && self.call.retries_caller() {
            return self.exit(SideExit::Run(to));
        }
        if self.call.blocks.contains_key(&self.version_of(to)) {
            return self.include(to);
        }
        let is_inside = match self.call.plan.extent {
            Extent::Call => true,
            Extent::UpTo(last) => (self.call.plan.start..=last).contains(&to),
        };
        if self.call.inlined.is_some() && self.statements < 2 * MAX_STATEMENTS {
            self.include(to)
        } else if !is_inside || self.statements >= MAX_STATEMENTS {
            self.exit(SideExit::Run(to))
        } else if self.feedback.has_run(to) {
            self.include(to)
        } else {
            self.exit(SideExit::Miss(to))
        }
    }

    pub(super) fn go_to(&mut self, to: StatementId) {
        let block = self.way_to(to);
        self.ir.jump(block);
    }

    pub(super) fn go_on(&mut self) {
        self.go_to(self.now.at.next());
    }

    pub(super) fn branch(
        &mut self,
        condition: &Expression,
        then: StatementId,
        otherwise: StatementId,
    ) -> Lower<()> {
        let Test(condition, a, b) = self.test(condition)?;
        if let Some(holds) = condition.fold(a, b) {
            self.go_to(if holds { then } else { otherwise });
        } else {
            let then = self.way_to(then);
            let otherwise = self.way_to(otherwise);
            self.ir.branch(condition, a, b, then, otherwise);
        }
        Ok(())
    }

    fn test(&mut self, condition: &Expression) -> Lower<Test> {
        if let ExpressionKind::Binary(Operator::Compare(comparison), operands) = &condition.kind {
            let left = self.expression(&operands[0])?;
            let right = self.expression(&operands[1])?;
            return self.comparison(*comparison, left, right);
        }
        Ok(match self.expression(condition)? {
            Lowered::Int(value) => Test(Condition::NotEqual, value, Operand::Int(0)),
            other => Test(Condition::NotEqual, self.float(other)?, Operand::Float(0.0)),
        })
    }

    /// Lowers a DO or a LOOP.
    pub(super) fn loop_test(
        &mut self,
        test: &Option<LoopTest>,
        body: StatementId,
        exit: StatementId,
    ) -> Lower<()> {
        match test {
            Some(LoopTest {
                condition,
                until: true,
            }) => self.branch(condition, exit, body),
            Some(LoopTest {
                condition,
                until: false,
            }) => self.branch(condition, body, exit),
            None => {
                self.go_to(body);
                Ok(())
            }
        }
    }

    pub(super) fn on(
        &mut self,
        selector: &Expression,
        targets: &[Target],
        gosub: bool,
    ) -> Lower<()> {
        let selector = self.expression(selector)?;
        let choice = self.int(selector)?;
        if !self.now.can_retry {
            return Err(Unsupported::Because("its selector has effects"));
        }
        self.assume(Condition::Below, choice, 256);
        let here = self.ir.current();
        let before = self.now;
        let mut blocks = Vec::new();
        for target in targets {
            let to = known(target)?;
            if gosub {
                let block = self.ir.block();
                blocks.push(block);
                self.ir.switch_to(block);
                self.gosub(to)?;
                self.go_on();
                self.now = before;
            } else {
                blocks.push(self.way_to(to));
            }
        }
        self.ir.switch_to(here);
        let index = self.ir.binary(Binary::Subtract, choice, 1);
        let otherwise = self.way_to(self.now.at.next());
        self.ir.terminate(Terminator::Switch {
            index,
            targets: blocks,
            otherwise,
        });
        Ok(())
    }

    /// Lowers RETURN, END SUB or END FUNCTION.
    pub(super) fn end_call(&mut self, as_function: bool) -> Lower<()> {
        if ends_as_function(self.runtime, self.now.shape) != Some(as_function) {
            return Err(Unsupported::Fails);
        }
        // The driver tells the caller of an ON ERROR SKIP that outlasts the call.
        if self.call.plan.extent != Extent::Call || self.now.skip > 0 {
            self.leave(SideExit::Return);
            return Ok(());
        }
        if self.exposure(self.now.shape) == Exposure::Address {
            self.hide_locals();
        }
        self.free_arrays();
        self.note_return();
        self.ir.terminate(match self.call.inlined {
            Some(inlined) => Terminator::Jump(inlined.done),
            None => Terminator::Finish(Operand::Int(status::DONE)),
        });
        Ok(())
    }

    /// Withdraws any addresses that have been given out for the current call's locals.
    fn hide_locals(&mut self) {
        let done = self.ir.continuation();
        let site = self.tables.add_site(Site::HideLocals);
        let hide = self.cold(|lowering| {
            lowering
                .ir
                .host_call_at(lowering.call.base, site, 0, 0, Writes::default());
            lowering.ir.jump(done);
        });
        let highest = self.load_word(layout::HIGHEST_EXPOSED_LOCAL);
        let frame = self.ir.frame_address(self.call.base);
        self.ir.branch(Condition::Less, highest, frame, done, hide);
        self.ir.switch_to(done);
    }
}

pub(super) fn known(target: &Target) -> Lower<StatementId> {
    match target {
        Target::Known(to) => Ok(*to),
        Target::Computed(_) => Err(Unsupported::Because("its target is computed")),
        Target::Missing(_) => Err(Unsupported::Fails),
    }
}
