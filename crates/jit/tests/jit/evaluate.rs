//! The plainest way to run IR, which the others must agree with.

use hotline_ir::{
    Cell, Function, FunctionId, Location, Math, Op, Operand, Slice, Terminator, Type, Unary, Width,
};
use hotline_jit::Host;
use hotline_memory::{Address, Memory, Signal};
use std::sync::atomic::Ordering::Relaxed;

pub struct Evaluator<'a, H> {
    pub functions: &'a [Function],
    pub signal: &'a Signal,
    pub host: &'a mut H,
    /// Whether the bits of a NaN have been read. Which NaN an operation gives is not defined.
    pub saw_nan_bits: bool,
}

struct Registers(Vec<Option<Operand>>);

impl Registers {
    fn get(&self, operand: Operand) -> Operand {
        if let Operand::Reg(reg) = operand {
            self.0[reg.0 as usize].expect("an assigned register")
        } else {
            operand
        }
    }

    fn int(&self, operand: Operand) -> i64 {
        let Operand::Int(value) = self.get(operand) else {
            panic!("{operand} is not an integer")
        };
        value
    }

    fn float(&self, operand: Operand) -> f64 {
        let Operand::Float(value) = self.get(operand) else {
            panic!("{operand} is not a float")
        };
        value
    }

    fn address(&self, at: Location) -> Address {
        let element = self.int(at.base) + self.int(at.index) * i64::from(at.scale);
        (element + i64::from(at.offset)).try_into().unwrap()
    }

    fn bytes<'a>(&self, memory: &'a Memory, slice: Slice) -> &'a [u8] {
        let address = self.int(slice.address) as Address;
        memory.bytes(address, self.int(slice.length) as usize)
    }
}

impl<H: Host> Evaluator<'_, H> {
    pub fn run(&mut self, id: FunctionId, frame: Address) -> i64 {
        let Some(function) = self.functions.get(id.0 as usize) else {
            return self.host.call(id, frame);
        };
        let mut registers = Registers(vec![None; function.types.len()]);
        let mut block = &function.blocks[0];
        loop {
            for op in &block.ops {
                let ty = op
                    .result()
                    .map_or(Type::Int, |to| function.type_of(to.into()));
                let result = self.op(op, ty, &registers, frame);
                if let Some(to) = op.result() {
                    registers.0[to.0 as usize] = result;
                }
            }
            let next = match block.terminator {
                Terminator::Jump(next) => next,
                Terminator::Branch {
                    condition,
                    a,
                    b,
                    then,
                    otherwise,
                } => {
                    if condition.fold(registers.get(a), registers.get(b)).unwrap() {
                        then
                    } else {
                        otherwise
                    }
                }
                Terminator::Switch {
                    index,
                    ref targets,
                    otherwise,
                } => targets
                    .get(registers.int(index) as usize)
                    .copied()
                    .unwrap_or(otherwise),
                Terminator::Poll { interrupted, .. } if self.signal.is_raised() => interrupted,
                Terminator::Poll { next, .. } => next,
                Terminator::Return(value) | Terminator::Finish(value) => {
                    return registers.int(value);
                }
            };
            block = &function.blocks[next.index()];
        }
    }

    fn load(&mut self, ty: Type, width: Width, at: Address) -> Option<Operand> {
        let memory = self.host.memory();
        Some(match (width, ty) {
            (Width::Byte, _) => Operand::Int(memory.byte(at).into()),
            (Width::Word, Type::Int) => memory.int(at).into(),
            (Width::Word, Type::Float) => memory.float(at).into(),
        })
    }

    fn store(&mut self, width: Width, at: Address, value: Operand) -> Option<Operand> {
        match (width, value) {
            (Width::Byte, Operand::Int(value)) => self.host.memory().set_byte(at, value as u8),
            (_, Operand::Int(value)) => self.host.memory().set_int(at, value),
            (_, Operand::Float(value)) => self.host.memory().set_float(at, value),
            (_, Operand::Reg(_)) => unreachable!(),
        }
        None
    }

    fn op(&mut self, op: &Op, ty: Type, r: &Registers, frame: Address) -> Option<Operand> {
        let address = |cell| match cell {
            Cell::Global(address) => address,
            Cell::Frame(offset) => frame + offset,
        };
        match *op {
            Op::Move { from, .. } => Some(r.get(from)),
            Op::Unary { op, a, .. } => {
                self.saw_nan_bits |= op == Unary::FloatToBits && r.float(a).is_nan();
                op.fold(r.get(a))
            }
            Op::Binary { op, a, b, .. } => op.fold(r.get(a), r.get(b)),
            Op::Compare {
                condition, a, b, ..
            } => condition
                .fold(r.get(a), r.get(b))
                .map(|holds| i64::from(holds).into()),
            Op::Select { test, a, b, .. } => Some(r.get(if r.int(test) != 0 { a } else { b })),
            Op::Math {
                function: Math::One(function),
                a,
                ..
            } => Some(function(r.float(a)).into()),
            Op::Math {
                function: Math::Two(function),
                a,
                b,
                ..
            } => Some(function(r.float(a), r.float(b)).into()),
            Op::FrameAddress { offset, .. } => Some(i64::from(frame + offset).into()),
            Op::Read { cell, .. } => self.load(ty, Width::Word, address(cell)),
            Op::Write { cell, from } => self.store(Width::Word, address(cell), r.get(from)),
            Op::Load { width, from, .. } => self.load(ty, width, r.address(from)),
            Op::Store { to, width, from } => self.store(width, r.address(to), r.get(from)),
            Op::CopyBytes { to, from } => {
                let to = r.int(to) as Address;
                let address = r.int(from.address) as Address;
                let length = r.int(from.length) as usize;
                self.host.memory().copy(to, address, length);
                None
            }
            Op::CompareBytes { a, b, .. } => {
                let memory = self.host.memory();
                let order = r.bytes(memory, a).cmp(r.bytes(memory, b));
                Some(Operand::Int(order as i64))
            }
            Op::FindBytes { text, wanted, .. } => {
                let memory = self.host.memory();
                let text = r.bytes(memory, text);
                let wanted = r.bytes(memory, wanted);
                let found = (0..text.len())
                    .find(|&at| !wanted.is_empty() && text[at..].starts_with(wanted));
                Some(found.map_or(0, |at| at as i64 + 1).into())
            }
            Op::FillBytes { to, length, byte } => {
                let to = r.int(to) as Address;
                let bytes = self.host.memory().bytes_mut(to, r.int(length) as usize);
                bytes.fill(r.int(byte) as u8);
                None
            }
            Op::HostCall {
                number,
                frame: offset,
                a,
                b,
                ..
            } => {
                let frame = frame + offset;
                let result = self.host.host_call(number, frame, r.int(a), r.int(b));
                Some(result.into())
            }
            Op::Call {
                function,
                frame: offset,
                ..
            } => Some(self.run(function, frame + offset).into()),
            Op::Forget { .. } => None,
            Op::Count { address } => {
                let count = self.host.memory().int(address) + 1;
                self.store(Width::Word, address, count.into())
            }
            Op::Publish { slot, value } => {
                let slot = (r.int(slot) as usize).min(Signal::PUBLISHED_SLOTS - 1);
                self.signal.published[slot].store(r.int(value) as u32, Relaxed);
                None
            }
        }
    }
}
