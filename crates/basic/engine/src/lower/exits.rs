//! The cold paths by which compiled code hands a call back to the driver.

use super::Lowering;
use crate::compiled::{Exit, Extent, SideExit, Site, status};
use hotline_ir::{Binary, BlockId, Cell, Condition, Operand, Reg, Terminator, Type, Writes};
use hotline_runtime::Failure;
use hotline_runtime::storage::layout::{self, frame};
use hotline_syntax::StatementId;
use std::mem::swap;

impl Lowering<'_> {
    /// Builds a cold block, and comes back to the current one.
    pub(super) fn cold(&mut self, build: impl FnOnce(&mut Self)) -> BlockId {
        let here = self.ir.current();
        let block = self.ir.cold_block();
        self.ir.switch_to(block);
        build(self);
        self.ir.switch_to(here);
        block
    }

    /// A block that leaves the compiled code.
    pub(super) fn exit(&mut self, side_exit: SideExit) -> BlockId {
        self.cold(|lowering| lowering.leave(side_exit))
    }

    /// Ends the current block by leaving the compiled code.
    pub(super) fn leave(&mut self, side_exit: SideExit) {
        let shape = if matches!(side_exit, SideExit::Retry(_)) {
            self.now.first_shape
        } else {
            self.now.shape
        };
        let exit = Exit {
            unit: self.unit,
            at: self.now.at,
            shape,
            side_exit,
            generation: self.runtime.generation(),
        };
        let site = self.tables.add_site(Site::Exit(exit));
        if let Extent::UpTo(_) = self.call.plan.extent {
            let site = Operand::Int(site.into());
            return self.ir.terminate(Terminator::Return(site));
        }
        let (site_register, tail) = self.call.exit_tail.unwrap_or_else(|| self.exit_tail());
        self.ir.assign(site_register, i64::from(site));
        self.ir.jump(tail);
    }

    /// A call must be complete when its function returns, so the driver is called to finish it. All
    /// the exits of a call share the block that does so, which takes the exit's site in a register.
    fn exit_tail(&mut self) -> (Reg, BlockId) {
        let site_register = self.ir.reg(Type::Int);
        let finish_call = self.tables.add_site(Site::FinishCall);
        let tail = self.cold(|lowering| {
            let status = lowering.host_call_in_frame(finish_call, site_register.into());
            lowering.return_from_driver(status);
        });
        *self.call.exit_tail.insert((site_register, tail))
    }

    /// Goes on after the driver has finished a call. Coming back into an inlining caller's machine
    /// code would cost that all it knows of its variables. So the caller leaves too, unless it is
    /// in the middle of a statement that cannot be resumed.
    fn return_from_driver(&mut self, status: Operand) {
        let Some(inlined) = self.call.inlined else {
            return self.ir.terminate(Terminator::Finish(status));
        };
        let after_call = self.in_caller(|caller| caller.exit(SideExit::AfterCall(caller.now.at)));
        if inlined.is_function {
            let onward = inlined.resume.unwrap_or(inlined.done);
            self.ir.branch(
                Condition::Equal,
                status,
                status::STOPPED,
                after_call,
                onward,
            );
        } else {
            self.ir.jump(after_call);
        }
    }

    /// Does `work` as part of the statement that the current call is inlined in.
    fn in_caller<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let Some((mut call, mut now)) = self.callers.pop() else {
            return work(self);
        };
        swap(&mut self.call, &mut call);
        swap(&mut self.now, &mut now);
        let result = work(self);
        swap(&mut self.call, &mut call);
        swap(&mut self.now, &mut now);
        self.callers.push((call, now));
        result
    }

    /// Makes a host call that interprets in the current call's frame. An inlined call has not
    /// needed to store its depth and its pointers until now.
    pub(super) fn host_call_in_frame(&mut self, site: u32, operand: Operand) -> Operand {
        if self.call.inlined.is_some() {
            let depth = self.ir.binary(Binary::Add, self.depth, self.call.depth);
            self.ir.write(self.cell(frame::DEPTH), depth);
            for (offset, reference) in self.call.references.clone() {
                let address = self.address_of(&reference);
                self.ir.write(self.cell(offset), address);
            }
        }
        self.ir
            .host_call_at(self.call.base, site, operand, 0, Writes::everything())
    }

    /// The block that has the interpreter do the statement again, or the statement that made an
    /// inlined call which has changed nothing yet.
    pub(super) fn retry(&mut self) -> BlockId {
        if self.call.retries_caller() && !self.call.has_had_effects {
            return self.in_caller(Self::retry);
        }
        let block = self
            .now
            .retry
            .unwrap_or_else(|| self.exit(SideExit::Retry(self.now.at)));
        *self.now.retry.insert(block)
    }

    /// Goes on if the condition holds, and otherwise retries. The statement must have had no
    /// effect.
    pub(super) fn assume(
        &mut self,
        condition: Condition,
        a: impl Into<Operand>,
        b: impl Into<Operand>,
    ) {
        let a = a.into();
        let b = b.into();
        if condition.fold(a, b) != Some(true) {
            let failed = self.retry();
            self.ir.guard(condition, a, b, failed);
        }
    }

    /// Goes on if the condition holds, and otherwise raises the error.
    pub(super) fn check(
        &mut self,
        condition: Condition,
        a: Operand,
        b: impl Into<Operand>,
        failure: Failure,
    ) {
        let b = b.into();
        if self.now.can_retry {
            self.assume(condition, a, b);
        } else if condition.fold(a, b) != Some(true) {
            let failed = self.raise(failure);
            self.ir.guard(condition, a, b, failed);
        }
    }

    /// Goes on unless a host call or a FUNCTION has stopped the statement.
    pub(super) fn check_status(&mut self, status: Operand) {
        let failed = if self.now.can_retry {
            self.retry()
        } else {
            self.stopped()
        };
        self.ir
            .guard(Condition::NotEqual, status, status::STOPPED, failed);
    }

    /// Looks for interrupts and Ctrl-C on the way to a statement. About `work` statements run from
    /// one pass here to the next.
    pub(super) fn poll(&mut self, before: StatementId, work: u32) {
        let interrupted = self.exit(SideExit::Poll(before));
        if self.is_metered() {
            let fuel = self.ir.read(Type::Int, Cell::Global(layout::FUEL));
            self.ir
                .guard(Condition::GreaterOrEqual, fuel, 0, interrupted);
        }
        if self.for_native {
            return self.ir.poll(interrupted);
        }
        // Bytecode is also sent here now and then to be sampled, and mostly goes straight on.
        let next = self.ir.block();
        let site = self.tables.add_site(Site::Sample(self.unit));
        let sample = self.cold(|lowering| {
            let must_leave = lowering.ir.host_call(site, 0, 0, Writes::default());
            lowering
                .ir
                .branch(Condition::Equal, must_leave, 0, next, interrupted);
        });
        self.ir.terminate(Terminator::Poll {
            interrupted: sample,
            next,
            work,
        });
        self.ir.switch_to(next);
    }
}
