//! Lowers expressions and the services of USR. A value is a 64-bit integer, wrapped to the run's width.

use super::lower::Lowering;
use super::syntax::Expression;
use crate::Bits;
use crate::machine::services::{
    ORIGINS, PEEK, POKE, RANDOM_INCREMENT, RANDOM_MULTIPLIER, RANDOM_SHIFT, Service,
};
use crate::storage::{CORE_SIZE, PUSHES, SEED, Stack};
use hotline_ir::{Binary, Cell, Condition, Location, Operand, Type, Unary, Width};
use hotline_memory::Address;

impl Lowering<'_, '_> {
    pub fn wrap(&mut self, value: Operand) -> Operand {
        self.ir.unary(
            if self.machine.bits == Bits::Sixteen {
                Unary::Wrap16
            } else {
                Unary::Wrap32
            },
            value,
        )
    }

    /// A value after which nothing can hand over, so that its outermost service may have an effect.
    pub fn last_value(&mut self, expression: &Expression) -> Operand {
        match expression {
            Expression::Service(arguments) => self.host_call(arguments, true),
            _ => self.value(expression),
        }
    }

    pub fn value(&mut self, expression: &Expression) -> Operand {
        let unwrapped = match expression {
            Expression::Variable(variable) => return self.read(variable.cell()),
            Expression::Service(arguments) => return self.host_call(arguments, false),
            Expression::Binary(operator @ (Binary::Divide | Binary::Remainder), operands) => {
                let a = self.value(&operands[0]);
                let b = self.value(&operands[1]);
                return self.divide(*operator, a, b);
            }
            Expression::Number(number) => Operand::Int(*number),
            Expression::Abs(inner) => {
                let inner = self.value(inner);
                self.ir.unary(Unary::Abs, inner)
            }
            Expression::Binary(..) => self.low_bits(expression),
        };
        self.wrap(unwrapped)
    }

    /// Sums and products keep their low bits right, so a run of them is wrapped once.
    fn low_bits(&mut self, expression: &Expression) -> Operand {
        match expression {
            Expression::Binary(
                operator @ (Binary::Add | Binary::Subtract | Binary::Multiply),
                operands,
            ) => {
                let a = self.low_bits(&operands[0]);
                let b = self.low_bits(&operands[1]);
                self.ir.binary(*operator, a, b)
            }
            _ => self.value(expression),
        }
    }

    fn divide(&mut self, operator: Binary, a: Operand, b: Operand) -> Operand {
        self.require(Condition::NotEqual, b, 0);
        let result = self.ir.binary(operator, a, b);
        // Only the lowest integer divided by -1 can overflow.
        if operator == Binary::Remainder || matches!(b, Operand::Int(1..)) {
            result
        } else {
            self.wrap(result)
        }
    }

    fn host_call(&mut self, arguments: &[Expression], may_act: bool) -> Operand {
        let values: Vec<Operand> = arguments
            .iter()
            .map(|argument| self.value(argument))
            .collect();
        let [number, a, b] = [0, 1, 2].map(|index: usize| values[index.min(values.len() - 1)]);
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
                let (item, rest) = self.top(PUSHES);
                self.ir.write(Cell::Global(PUSHES.depth_cell), rest);
                item
            }
            _ => self.no_value(),
        }
    }

    /// Original programs keep these two addresses in variables, and make their arrays with them.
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
            self.hand_over_block()
        };
        if may_act {
            self.aside(other, |it| {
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
        // Not-or is the AND of the inverses.
        let a = invert_if(self, inversions & 2 == 0, a);
        let b = invert_if(self, inversions & 1 == 0, b);
        let both = self.ir.binary(Binary::And, a, b);
        invert_if(self, inversions & 4 != 0, both)
    }

    fn random(&mut self, range: Operand) -> Operand {
        self.require(Condition::NotEqual, range, 0);
        let old = self.ir.read(Type::Int, Cell::Global(SEED));
        self.undo_on_hand_over(Cell::Global(SEED), old);
        let product = self.ir.binary(Binary::Multiply, old, RANDOM_MULTIPLIER);
        let seed = self.ir.binary(Binary::Add, product, RANDOM_INCREMENT);
        self.ir.write(Cell::Global(SEED), seed);
        let number = self
            .ir
            .binary(Binary::ShiftRightLogical, seed, RANDOM_SHIFT);
        self.ir.binary(Binary::Remainder, number, range)
    }

    /// Page zero may hold variables, so the machine reads that.
    fn peek(&mut self, address: Operand, length: u32) -> Operand {
        let place = self.core_from(self.machine.bits.program_start(), address, length);
        self.load(place, length)
    }

    /// The machine writes whatever is below the program's end.
    fn poke(&mut self, address: Operand, length: u32, value: Operand) -> Operand {
        let place = self.core_from(self.machine.program.last_byte() + 1, address, length);
        self.store(place, length, value)
    }

    fn core_from(&mut self, lowest: Address, mut address: Operand, length: u32) -> Location {
        if self.machine.bits == Bits::Sixteen {
            address = self.ir.binary(Binary::And, address, 0xFFFF);
        }
        let offset = self.ir.binary(Binary::Subtract, address, i64::from(lowest));
        self.require(
            Condition::Below,
            offset,
            i64::from((CORE_SIZE + 1 - length).saturating_sub(lowest)),
        );
        Location::element(i64::from(lowest), offset, 1)
    }

    fn element(&mut self, index: Operand) -> Location {
        let (start, length) = self.machine.program.array();
        self.require(Condition::Below, index, i64::from(length));
        let offset = self.ir.binary(
            Binary::ShiftLeft,
            index,
            i64::from(self.machine.bits.bytes().ilog2()),
        );
        Location::element(i64::from(start), offset, 1)
    }

    /// The highest byte comes first.
    fn load(&mut self, place: Location, length: u32) -> Operand {
        let mut value = self.ir.load(Type::Int, Width::Byte, place);
        for offset in 1..length {
            let byte = self
                .ir
                .load(Type::Int, Width::Byte, Location { offset, ..place });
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
            self.ir
                .store(Location { offset, ..place }, Width::Byte, byte);
        }
        value
    }

    pub fn push(&mut self, stack: Stack, item: Operand) -> Operand {
        let depth = self.ir.read(Type::Int, Cell::Global(stack.depth_cell));
        self.require(Condition::Below, depth, Stack::CAPACITY);
        self.ir.store(
            Location::element(i64::from(stack.items), depth, 8),
            Width::Word,
            item,
        );
        let deeper = self.ir.binary(Binary::Add, depth, 1);
        self.ir.write(Cell::Global(stack.depth_cell), deeper);
        item
    }

    /// The top item, and the depth without it.
    pub fn top(&mut self, stack: Stack) -> (Operand, Operand) {
        let depth = self.ir.read(Type::Int, Cell::Global(stack.depth_cell));
        let rest = self.ir.binary(Binary::Subtract, depth, 1);
        self.require(Condition::Below, rest, Stack::CAPACITY);
        (
            self.ir.load(
                Type::Int,
                Width::Word,
                Location::element(i64::from(stack.items), rest, 8),
            ),
            rest,
        )
    }
}
