//! Lowers the services of USR, which include PEEK, POKE, RND, `@()`, PUSH and POP.

use super::lower::Lowering;
use super::syntax::Expression;
use crate::machine::services::{
    ORIGINS, PEEK, POKE, RANDOM_INCREMENT, RANDOM_MULTIPLIER, RANDOM_SHIFT, Service,
};
use crate::options::Bits;
use crate::program::Array;
use crate::storage::{CORE_SIZE, PUSHES, SEED, Stack};
use hotline_ir::{Binary, Cell, Condition, Location, Operand, Type, Width};
use hotline_memory::Address;

/// The top of a [`Stack`], which has been read but not popped yet.
pub struct StackTop {
    pub item: Operand,
    /// The depth of the stack without the item.
    pub depth_below: Operand,
}

impl Lowering<'_, '_> {
    /// Lowers a call of USR. A service that has an effect takes a side exit unless `may_act`.
    pub fn service(&mut self, arguments: &[Expression], may_act: bool) -> Operand {
        let values: Vec<Operand> = arguments
            .iter()
            .map(|argument| self.value(argument))
            .collect();
        // A missing argument repeats the one before it.
        let argument = |index: usize| values[index.min(values.len() - 1)];
        let number = argument(0);
        let a = argument(1);
        let b = argument(2);
        let Operand::Int(known) = number else {
            return self.peek_or_poke(number, a, b, may_act);
        };
        let program = &self.machine.program;
        let bits = self.machine.bits;
        match Service::numbered(known as i32) {
            Some(Service::Logic(inversions)) => self.logic(inversions, a, b),
            Some(Service::Random) => self.random(b),
            Some(Service::CoreEnd) => Operand::Int(bits.core_end().into()),
            Some(Service::ProgramEnd) => Operand::Int(program.last_byte().into()),
            Some(Service::Remainder) => self.divide(Binary::Remainder, a, b),
            Some(Service::Peek(length)) => self.peek(a, length),
            Some(Service::Poke(length)) if may_act => self.poke(a, length, b),
            Some(Service::GetElement) => {
                let element = self.element(a);
                self.load(element, bits.bytes())
            }
            Some(Service::SetElement) if may_act => {
                let element = self.element(a);
                self.store(element, bits.bytes(), b)
            }
            Some(Service::Push) if may_act => self.push(PUSHES, a),
            Some(Service::Pop) if may_act => {
                let StackTop { item, depth_below } = self.top(PUSHES);
                self.ir.write(Cell::Global(PUSHES.depth_cell), depth_below);
                item
            }
            _ => self.exit_without_value(),
        }
    }

    /// Lowers a service whose number is computed, and takes a side exit unless it is PEEK or POKE.
    /// Original programs keep those two numbers in variables, and make their arrays with them.
    fn peek_or_poke(
        &mut self,
        number: Operand,
        address: Operand,
        value: Operand,
        may_act: bool,
    ) -> Operand {
        self.require(Condition::Below, number, i64::from(ORIGINS[1]) + 256);
        let offset = self.ir.binary(Binary::And, number, 255);
        let result = self.ir.reg(Type::Int);
        let join = self.ir.block();
        let other = if may_act {
            self.ir.block()
        } else {
            self.side_exit_block()
        };
        if may_act {
            self.fill_block(other, |it| {
                it.require(Condition::Equal, offset, i64::from(POKE));
                it.poke(address, 1, value);
                it.ir.assign(result, value);
                it.ir.jump(join);
            });
        }
        self.ir
            .guard(Condition::Equal, offset, i64::from(PEEK), other);
        let byte = self.peek(address, 1);
        self.ir.assign(result, byte);
        self.ir.jump(join);
        self.ir.switch_to(join);
        result.into()
    }

    fn logic(&mut self, inversions: u8, a: Operand, b: Operand) -> Operand {
        let invert_if = |it: &mut Self, wanted: bool, x| {
            if wanted {
                it.ir.binary(Binary::Xor, x, -1)
            } else {
                x
            }
        };
        // NOR is the AND of the inverses.
        let a = invert_if(self, inversions & 2 == 0, a);
        let b = invert_if(self, inversions & 1 == 0, b);
        let both = self.ir.binary(Binary::And, a, b);
        invert_if(self, inversions & 4 != 0, both)
    }

    fn random(&mut self, range: Operand) -> Operand {
        self.require(Condition::NotEqual, range, 0);
        let old = self.ir.read(Type::Int, Cell::Global(SEED));
        self.undo_on_side_exit(Cell::Global(SEED), old);
        let product = self.ir.binary(Binary::Multiply, old, RANDOM_MULTIPLIER);
        let seed = self.ir.binary(Binary::Add, product, RANDOM_INCREMENT);
        self.ir.write(Cell::Global(SEED), seed);
        let number = self
            .ir
            .binary(Binary::ShiftRightLogical, seed, RANDOM_SHIFT);
        self.ir.binary(Binary::Remainder, number, range)
    }

    /// Lowers PEEK. An address below the program takes a side exit, since page zero may hold
    /// variables.
    fn peek(&mut self, address: Operand, length: u32) -> Operand {
        let place = self.core_from(self.machine.bits.program_start(), address, length);
        self.load(place, length)
    }

    /// Lowers POKE. An address that is not past the program's end takes a side exit.
    fn poke(&mut self, address: Operand, length: u32, value: Operand) -> Operand {
        let place = self.core_from(self.machine.program.last_byte() + 1, address, length);
        self.store(place, length, value)
    }

    /// Returns the location of `length` bytes of core, and takes a side exit unless they lie
    /// between `lowest` and the end of the core.
    fn core_from(&mut self, lowest: Address, mut address: Operand, length: u32) -> Location {
        if self.machine.bits == Bits::Sixteen {
            address = self.ir.binary(Binary::And, address, 0xFFFF);
        }
        let offset = self.ir.binary(Binary::Subtract, address, i64::from(lowest));
        let limit = (CORE_SIZE + 1 - length).saturating_sub(lowest);
        self.require(Condition::Below, offset, i64::from(limit));
        Location::element(i64::from(lowest), offset, 1)
    }

    fn element(&mut self, index: Operand) -> Location {
        let Array { start, length } = self.machine.program.array();
        self.require(Condition::Below, index, i64::from(length));
        let shift = i64::from(self.machine.bits.bytes().ilog2());
        let offset = self.ir.binary(Binary::ShiftLeft, index, shift);
        Location::element(i64::from(start), offset, 1)
    }

    /// Loads `length` bytes, the highest first.
    fn load(&mut self, place: Location, length: u32) -> Operand {
        let mut value = self.ir.load(Type::Int, Width::Byte, place);
        for offset in 1..length {
            let location = Location { offset, ..place };
            let byte = self.ir.load(Type::Int, Width::Byte, location);
            let shifted = self.ir.binary(Binary::ShiftLeft, value, 8);
            value = self.ir.binary(Binary::Or, shifted, byte);
        }
        if length > 1 { self.wrap(value) } else { value }
    }

    fn store(&mut self, place: Location, length: u32, value: Operand) -> Operand {
        for offset in 0..length {
            let byte = match i64::from(length - 1 - offset) * 8 {
                0 => value,
                shift => self.ir.binary(Binary::ShiftRightSigned, value, shift),
            };
            let location = Location { offset, ..place };
            self.ir.store(location, Width::Byte, byte);
        }
        value
    }

    pub fn push(&mut self, stack: Stack, item: Operand) -> Operand {
        let depth = self.ir.read(Type::Int, Cell::Global(stack.depth_cell));
        self.require(Condition::Below, depth, Stack::CAPACITY);
        let location = Location::element(i64::from(stack.items), depth, 8);
        self.ir.store(location, Width::Word, item);
        let deeper = self.ir.binary(Binary::Add, depth, 1);
        self.ir.write(Cell::Global(stack.depth_cell), deeper);
        item
    }

    /// Reads the top of a stack, and takes a side exit if the stack is empty.
    pub fn top(&mut self, stack: Stack) -> StackTop {
        let depth = self.ir.read(Type::Int, Cell::Global(stack.depth_cell));
        let depth_below = self.ir.binary(Binary::Subtract, depth, 1);
        self.require(Condition::Below, depth_below, Stack::CAPACITY);
        let location = Location::element(i64::from(stack.items), depth_below, 8);
        let item = self.ir.load(Type::Int, Width::Word, location);
        StackTop { item, depth_below }
    }
}
