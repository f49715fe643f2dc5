//! Turns IR into instructions in one pass.
//!
//! A register that stays within its trace costs no instruction of its own: a read of a cell becomes
//! an operand, and a result is stored only if it is needed after its accumulator has been reused.

mod ops;
mod terminators;

use crate::instruction::{Action, Input, Instruction, ValuePlace};
use crate::traces::{RegisterUse, Traces};
use hotline_ir::{Function, Operand, Reg, Type};

/// How many of the latest constants are searched for a duplicate.
const MAX_CONSTANTS_SEARCHED: usize = 16;

/// A function's instructions, ready to be encoded.
pub struct Listing<'a> {
    pub function: &'a Function,
    pub instructions: Vec<Instruction>,
    /// The index of each block's first instruction.
    pub labels: Vec<u32>,
    pub constants: Vec<u64>,
    pub registers: usize,
}

/// Where the value of an IR register is.
#[derive(Clone, Copy, PartialEq)]
enum Home {
    Unknown,
    /// It is the result of the instruction at this index, which does not store it so far.
    Result(usize),
    /// It is in a cell or a constant, for as long as that does not change.
    Borrowed(ValuePlace),
    /// It is in a slot among the run's registers.
    Owned(ValuePlace),
}

/// What an accumulator holds: the result of an instruction, and the value of a place.
#[derive(Clone, Copy, Default)]
struct Held {
    result: Option<usize>,
    place: Option<ValuePlace>,
}

struct Translator<'a> {
    listing: Listing<'a>,
    uses: Vec<RegisterUse>,
    homes: Vec<Home>,
    /// The registers whose homes may be cells.
    borrowers: Vec<Reg>,
    /// Each free slot, with the first instruction that may store to it.
    free: Vec<(ValuePlace, usize)>,
    /// What each type's accumulator holds.
    held: [Held; 2],
    /// What the accumulators held before the last result.
    held_before: [Held; 2],
    /// The first instruction that may be fused with a later one.
    trace_start: usize,
}

pub fn translate(function: &Function) -> Listing<'_> {
    let Traces { order, registers } = Traces::new(function);
    let listing = Listing {
        function,
        instructions: Vec::with_capacity(function.types.len() + order.len()),
        labels: vec![0; function.blocks.len()],
        constants: Vec::with_capacity(8),
        registers: 0,
    };
    let mut translator = Translator {
        listing,
        homes: vec![Home::Unknown; registers.len()],
        uses: registers,
        borrowers: Vec::new(),
        free: Vec::new(),
        held: Default::default(),
        held_before: Default::default(),
        trace_start: 0,
    };
    for (position, block) in order.iter().enumerate() {
        let here = translator.listing.instructions.len();
        if block.starts_trace {
            translator.held = Default::default();
            translator.trace_start = here;
        }
        translator.listing.labels[block.id.index()] = here as u32;
        for op in &function.blocks[block.id.index()].ops {
            translator.op(op);
        }
        let following = order.get(position + 1).map(|next| next.id);
        translator.terminator(block.id, following);
    }
    translator.listing
}

impl Translator<'_> {
    fn type_of(&self, operand: impl Into<Operand>) -> Type {
        self.listing.function.type_of(operand.into())
    }

    fn emit(&mut self, action: Action) {
        self.listing
            .instructions
            .push(Instruction { action, to: None });
    }

    /// The last instruction, if it may be fused with the next and stores nothing.
    fn last(&self) -> Option<Action> {
        let last = self.listing.instructions[self.trace_start..].last()?;
        last.to.is_none().then_some(last.action)
    }

    /// Removes the last instruction, whose result is `result` and has no other use.
    fn take_back(&mut self, result: Operand) {
        self.input(result);
        self.listing.instructions.pop();
        self.held = self.held_before;
    }

    fn is_last_result(&self, operand: Operand) -> bool {
        let last = self.listing.instructions.len().wrapping_sub(1);
        matches!(operand, Operand::Reg(reg) if self.homes[reg.index()] == Home::Result(last))
    }

    /// Adds an instruction that leaves a value of type `ty` in its accumulator and in `to`.
    fn compute(&mut self, ty: Type, action: Action, to: Option<ValuePlace>) {
        self.held_before = self.held;
        self.held[ty as usize] = Held {
            result: Some(self.listing.instructions.len()),
            place: None,
        };
        self.emit(action);
        if let Some(to) = to {
            self.store_last(ty, to);
        }
    }

    /// Makes the last instruction store its result in `to`.
    fn store_last(&mut self, ty: Type, to: ValuePlace) {
        self.forget_held(|place| place == to);
        self.held[ty as usize].place = Some(to);
        let last = self.listing.instructions.last_mut();
        last.expect("an instruction with a result").to = Some(to);
    }

    fn forget_held(&mut self, changed: impl Fn(ValuePlace) -> bool) {
        for held in &mut self.held {
            held.place = held.place.filter(|&place| !changed(place));
        }
    }

    /// Adds an instruction whose result, of type `ty`, is the register `to`.
    fn define(&mut self, to: Reg, ty: Type, action: Action) {
        if self.uses[to.index()].shared {
            let place = self.place_of_register(to);
            self.compute(ty, action, Some(place));
        } else {
            self.homes[to.index()] = Home::Result(self.listing.instructions.len());
            self.compute(ty, action, None);
        }
    }

    /// Makes `to` stand for the present value of a cell or a constant.
    fn borrow(&mut self, to: Reg, place: ValuePlace) {
        if self.uses[to.index()].shared {
            let ty = self.type_of(to);
            return self.define(to, ty, Action::Move(ty, Input::Place(place)));
        }
        self.homes[to.index()] = Home::Borrowed(place);
        self.borrowers.push(to);
    }

    /// Saves the values that are still wanted from cells that are about to change.
    fn before_changing(&mut self, changed: impl Fn(ValuePlace) -> bool) {
        let mut borrowers = std::mem::take(&mut self.borrowers);
        borrowers.retain(|&reg| match self.homes[reg.index()] {
            Home::Borrowed(place)
                if self.uses[reg.index()].uses > 0 && place.base() != ValuePlace::CONSTANTS =>
            {
                if changed(place) {
                    let ty = self.type_of(reg);
                    self.define(reg, ty, Action::Move(ty, Input::Place(place)));
                }
                !changed(place)
            }
            _ => false,
        });
        self.borrowers = borrowers;
        self.forget_held(changed);
    }

    fn new_slot(&mut self) -> ValuePlace {
        self.listing.registers += 1;
        ValuePlace::item(ValuePlace::REGISTERS, self.listing.registers - 1)
    }

    /// The place of a register, which gets one now if it has none.
    fn place_of_register(&mut self, reg: Reg) -> ValuePlace {
        let place = match self.homes[reg.index()] {
            Home::Borrowed(place) | Home::Owned(place) => return place,
            Home::Unknown => self.new_slot(),
            Home::Result(index) => {
                let free = self.free.iter().position(|&(_, from)| from <= index);
                let place = match free {
                    Some(free) => self.free.swap_remove(free).0,
                    None => self.new_slot(),
                };
                self.forget_held(|held| held == place);
                self.listing.instructions[index].to = Some(place);
                let held = &mut self.held[self.type_of(reg) as usize];
                if held.result == Some(index) {
                    held.place = Some(place);
                }
                place
            }
        };
        self.homes[reg.index()] = Home::Owned(place);
        place
    }

    fn constant(&mut self, bits: u64) -> ValuePlace {
        let constants = &mut self.listing.constants;
        let start = constants.len().saturating_sub(MAX_CONSTANTS_SEARCHED);
        let index = match constants[start..].iter().position(|&known| known == bits) {
            Some(position) => start + position,
            None => {
                constants.push(bits);
                constants.len() - 1
            }
        };
        ValuePlace::item(ValuePlace::CONSTANTS, index)
    }

    /// Counts a use of `reg` by the next instruction, and frees its slot after the last.
    fn consume(&mut self, reg: Reg) {
        let register = &mut self.uses[reg.index()];
        register.uses = register.uses.saturating_sub(1);
        if register.uses == 0
            && !register.shared
            && let Home::Owned(place) = self.homes[reg.index()]
        {
            self.free.push((place, self.listing.instructions.len()));
        }
    }

    /// Uses `operand` in the next instruction, in a position that cannot be an accumulator.
    fn place(&mut self, operand: Operand) -> ValuePlace {
        match operand {
            Operand::Int(value) => self.constant(value as u64),
            Operand::Float(value) => self.constant(value.to_bits()),
            Operand::Reg(reg) => {
                let place = self.place_of_register(reg);
                self.consume(reg);
                place
            }
        }
    }

    /// Uses `operand` in the next instruction, from an accumulator if it is there.
    fn input(&mut self, operand: Operand) -> Input {
        if let Operand::Reg(reg) = operand {
            let held = self.held[self.type_of(reg) as usize];
            let is_held = match self.homes[reg.index()] {
                Home::Result(index) => held.result == Some(index),
                Home::Borrowed(place) | Home::Owned(place) => held.place == Some(place),
                Home::Unknown => false,
            };
            if is_held {
                self.consume(reg);
                return Input::Accumulator;
            }
        }
        Input::Place(self.place(operand))
    }
}
