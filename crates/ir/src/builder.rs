//! Writes a [`Function`] one operation at a time, folding constants as it goes.

use crate::{
    Binary, Block, BlockId, Cell, Condition, Function, Location, Op, Operand, Reg, Terminator,
    Type, Unary, Width, Writes,
};

pub struct Builder {
    function: Function,
    current: BlockId,
}

impl Default for Builder {
    fn default() -> Self {
        Self::extending(Function::default())
    }
}

impl Builder {
    /// Starts in a new block of `function`.
    pub fn extending(function: Function) -> Self {
        let mut builder = Self {
            function,
            current: BlockId(0),
        };
        builder.current = builder.block();
        builder
    }

    pub fn finish(self) -> Function {
        self.function
    }

    /// Adds an empty block. Until it is given a terminator, it returns 0.
    pub fn block(&mut self) -> BlockId {
        self.function.blocks.push(Block {
            ops: Vec::new(),
            terminator: Terminator::Return(Operand::Int(0)),
            cold: false,
        });
        BlockId(self.function.blocks.len() as u32 - 1)
    }

    pub fn cold_block(&mut self) -> BlockId {
        let block = self.block();
        self.function.blocks[block.index()].cold = true;
        block
    }

    pub fn current(&self) -> BlockId {
        self.current
    }

    pub fn switch_to(&mut self, block: BlockId) {
        self.current = block;
    }

    pub fn reg(&mut self, ty: Type) -> Reg {
        self.function.types.push(ty);
        Reg(self.function.types.len() as u32 - 1)
    }

    pub fn type_of(&self, operand: Operand) -> Type {
        self.function.type_of(operand)
    }

    pub fn push(&mut self, op: Op) {
        self.function.blocks[self.current.index()].ops.push(op);
    }

    /// Adds the operation that `make` builds around a new register, and returns that register.
    pub fn define(&mut self, ty: Type, make: impl FnOnce(Reg) -> Op) -> Operand {
        let to = self.reg(ty);
        self.push(make(to));
        to.into()
    }

    pub fn terminate(&mut self, terminator: Terminator) {
        self.function.blocks[self.current.index()].terminator = terminator;
    }

    pub fn assign(&mut self, to: Reg, from: impl Into<Operand>) {
        self.push(Op::Move {
            to,
            from: from.into(),
        });
    }

    pub fn unary(&mut self, op: Unary, a: Operand) -> Operand {
        if let Some(constant) = op.fold(a) {
            return constant;
        }
        let ty = op.result_type(self.type_of(a));
        self.define(ty, |to| Op::Unary { to, op, a })
    }

    pub fn binary(&mut self, op: Binary, a: impl Into<Operand>, b: impl Into<Operand>) -> Operand {
        let a = a.into();
        let b = b.into();
        if let Some(constant) = op.fold(a, b) {
            return constant;
        }
        self.define(self.type_of(a), |to| Op::Binary { to, op, a, b })
    }

    pub fn compare(
        &mut self,
        condition: Condition,
        a: impl Into<Operand>,
        b: impl Into<Operand>,
    ) -> Operand {
        let a = a.into();
        let b = b.into();
        match condition.fold(a, b) {
            Some(holds) => Operand::Int(holds.into()),
            None => self.define(Type::Int, |to| Op::Compare {
                to,
                condition,
                a,
                b,
            }),
        }
    }

    pub fn select(
        &mut self,
        test: Operand,
        a: impl Into<Operand>,
        b: impl Into<Operand>,
    ) -> Operand {
        let a = a.into();
        let b = b.into();
        match test {
            Operand::Int(0) => b,
            Operand::Int(_) => a,
            _ => self.define(self.type_of(a), |to| Op::Select { to, test, a, b }),
        }
    }

    pub fn read(&mut self, ty: Type, cell: Cell) -> Operand {
        self.define(ty, |to| Op::Read { to, cell })
    }

    pub fn write(&mut self, cell: Cell, from: impl Into<Operand>) {
        self.push(Op::Write {
            cell,
            from: from.into(),
        });
    }

    pub fn load(&mut self, ty: Type, width: Width, from: Location) -> Operand {
        self.define(ty, |to| Op::Load { to, width, from })
    }

    pub fn store(&mut self, to: Location, width: Width, from: impl Into<Operand>) {
        self.push(Op::Store {
            to,
            width,
            from: from.into(),
        });
    }

    pub fn frame_address(&mut self, offset: u32) -> Operand {
        self.define(Type::Int, |to| Op::FrameAddress { to, offset })
    }

    pub fn host_call(
        &mut self,
        number: u32,
        a: impl Into<Operand>,
        b: impl Into<Operand>,
        writes: Writes,
    ) -> Operand {
        self.host_call_at(0, number, a, b, writes)
    }

    /// Adds a host call that is handed the address `frame` bytes into this function's frame.
    pub fn host_call_at(
        &mut self,
        frame: u32,
        number: u32,
        a: impl Into<Operand>,
        b: impl Into<Operand>,
        writes: Writes,
    ) -> Operand {
        self.define(Type::Int, |to| Op::HostCall {
            to,
            number,
            frame,
            a: a.into(),
            b: b.into(),
            writes,
        })
    }

    pub fn jump(&mut self, target: BlockId) {
        self.terminate(Terminator::Jump(target));
    }

    pub fn branch(
        &mut self,
        condition: Condition,
        a: impl Into<Operand>,
        b: impl Into<Operand>,
        then: BlockId,
        otherwise: BlockId,
    ) {
        let a = a.into();
        let b = b.into();
        self.terminate(match condition.fold(a, b) {
            Some(holds) => Terminator::Jump(if holds { then } else { otherwise }),
            None => Terminator::Branch {
                condition,
                a,
                b,
                then,
                otherwise,
            },
        });
    }

    /// Goes on in a new block if the condition holds, and to `failed` if not.
    pub fn guard(
        &mut self,
        condition: Condition,
        a: impl Into<Operand>,
        b: impl Into<Operand>,
        failed: BlockId,
    ) {
        let a = a.into();
        let b = b.into();
        if condition.fold(a, b) != Some(true) {
            let next = self.continuation();
            self.branch(condition, a, b, next, failed);
            self.switch_to(next);
        }
    }

    /// Goes on in a new block, or to `interrupted` when the signal is raised.
    pub fn poll(&mut self, interrupted: BlockId) {
        let next = self.continuation();
        self.terminate(Terminator::Poll {
            interrupted,
            next,
            work: Terminator::DEFAULT_WORK,
        });
        self.switch_to(next);
    }

    /// Adds a block that is cold if the current one is.
    pub fn continuation(&mut self) -> BlockId {
        if self.function.blocks[self.current.index()].cold {
            self.cold_block()
        } else {
            self.block()
        }
    }
}
