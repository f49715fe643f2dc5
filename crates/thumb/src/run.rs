//! The loop that carries instructions out.

use crate::op::{Op, Register};
use crate::{Bus, Code, Cpu, Exit, Fault};

const SP: Register = Cpu::SP as Register;
const LR: Register = Cpu::LR as Register;

/// Where a run has got to. It is apart from the [`Cpu`] so that it stays in the host's registers.
struct Position {
    /// The index of the next instruction, which is the one after any that is being carried out.
    next: usize,
    cycles: u64,
}

#[inline(always)]
fn load<const SIZE: usize>(
    bus: &mut impl Bus,
    address: u32,
    position: &mut Position,
) -> Result<u32, Fault> {
    position.cycles += 1;
    let size = SIZE as u8;
    bus.load::<SIZE>(address, position.next)
        .ok_or(Fault::Load { address, size })
}

#[inline(always)]
fn store<const SIZE: usize>(
    bus: &mut impl Bus,
    address: u32,
    value: u32,
    position: &mut Position,
) -> Result<(), Fault> {
    position.cycles += 1;
    let size = SIZE as u8;
    bus.store::<SIZE>(address, value, position.next)
        .ok_or(Fault::Store { address, size })
}

/// Returns the index that a jump goes to, if its address has the lowest bit that says Thumb.
#[inline(always)]
fn thumb_target(code: &Code, address: u32) -> Result<usize, Fault> {
    if address & 1 == 0 {
        return Err(Fault::NotThumb(address));
    }
    Ok(code.index_of(address))
}

impl Cpu {
    /// Runs from the program counter on. The run stops at the first jump that brings
    /// [`Self::cycles`] to `until`, if it has not ended before.
    #[inline]
    pub fn run(&mut self, code: &Code, bus: &mut impl Bus, until: u64) -> Exit {
        let mut position = Position {
            next: code.index_of(self.registers[Self::PC]),
            cycles: self.cycles,
        };
        let exit = loop {
            let Some(op) = code.ops.get(position.next) else {
                break Exit::Left;
            };
            position.next += 1;
            position.cycles += 1;
            match self.execute(op, code, bus, &mut position) {
                Ok(None) => {}
                Ok(Some(target)) => {
                    position.next = target;
                    position.cycles += 1;
                    if position.cycles >= until {
                        break Exit::OutOfCycles;
                    }
                }
                Err(fault) => {
                    position.next -= 1;
                    break Exit::Fault(fault);
                }
            }
        };
        self.registers[Self::PC] = code.address_of(position.next);
        self.cycles = position.cycles;
        exit
    }

    /// The mask spares the check of the index.
    #[inline(always)]
    fn get(&self, register: Register) -> u32 {
        self.registers[usize::from(register & 15)]
    }

    #[inline(always)]
    fn set(&mut self, register: Register, value: u32) {
        self.registers[usize::from(register & 15)] = value;
    }

    #[inline(always)]
    fn plus(&self, register: Register, offset: u32) -> u32 {
        self.get(register).wrapping_add(offset)
    }

    #[inline(always)]
    fn sum(&self, first: Register, second: Register) -> u32 {
        self.plus(first, self.get(second))
    }

    /// Carries out one instruction, and returns the index that it jumps to, if it jumps. The caller
    /// counts its first cycle, and one for a jump.
    #[inline(always)]
    fn execute(
        &mut self,
        op: &Op,
        code: &Code,
        bus: &mut impl Bus,
        position: &mut Position,
    ) -> Result<Option<usize>, Fault> {
        // The arms that give a value have it stored in their destination.
        let (destination, value) = match *op {
            Op::MoveAndTest(d, m) => (d, self.flags.test(self.get(m))),
            Op::SetAndTest(d, number) => (d, self.flags.test(number)),
            Op::Move(d, m) => (d, self.get(m)),
            Op::Set(d, number) => (d, number),
            Op::Literal(d, number) => {
                position.cycles += 1;
                (d, number)
            }
            Op::LoadFixed(d, address) => (d, load::<4>(bus, address, position)?),

            Op::Add(d, n, m) => (d, self.flags.add(self.get(n), self.get(m))),
            Op::Subtract(d, n, m) => (d, self.flags.subtract(self.get(n), self.get(m))),
            Op::AddNumber(d, n, number) => (d, self.flags.add(self.get(n), number)),
            Op::SubtractNumber(d, n, number) => (d, self.flags.subtract(self.get(n), number)),
            Op::AddWithCarry(d, m) => (d, self.flags.add_with_carry(self.get(d), self.get(m))),
            Op::SubtractWithCarry(d, m) => {
                (d, self.flags.add_with_carry(self.get(d), !self.get(m)))
            }
            Op::Negate(d, m) => (d, self.flags.subtract(0, self.get(m))),
            Op::Multiply(d, m) => (d, self.flags.test(self.get(d).wrapping_mul(self.get(m)))),
            Op::Advance(d, m) => (d, self.sum(d, m)),
            Op::Offset(d, n, offset) => (d, self.plus(n, offset)),
            Op::SetStack(n, m) => (SP, self.plus(m, n.map_or(0, |n| self.get(n))) & !3),

            Op::Compare(n, m) => {
                self.flags.subtract(self.get(n), self.get(m));
                return Ok(None);
            }
            Op::CompareNumber(n, number) => {
                self.flags.subtract(self.get(n), number);
                return Ok(None);
            }
            Op::CompareNegated(n, m) => {
                self.flags.add(self.get(n), self.get(m));
                return Ok(None);
            }
            Op::Test(n, m) => {
                self.flags.test(self.get(n) & self.get(m));
                return Ok(None);
            }

            Op::And(d, m) => (d, self.flags.test(self.get(d) & self.get(m))),
            Op::Or(d, m) => (d, self.flags.test(self.get(d) | self.get(m))),
            Op::Xor(d, m) => (d, self.flags.test(self.get(d) ^ self.get(m))),
            Op::Clear(d, m) => (d, self.flags.test(self.get(d) & !self.get(m))),
            Op::Not(d, m) => (d, self.flags.test(!self.get(m))),

            Op::ShiftLeftBy(d, m, places) => (d, self.flags.shift_left(self.get(m), places)),
            Op::ShiftRightBy(d, m, places) => (d, self.flags.shift_right(self.get(m), places)),
            Op::ShiftSignedBy(d, m, places) => (d, self.flags.shift_signed(self.get(m), places)),
            Op::ShiftLeft(d, m) => (d, self.flags.shift_left(self.get(d), self.get(m) as u8)),
            Op::ShiftRight(d, m) => (d, self.flags.shift_right(self.get(d), self.get(m) as u8)),
            Op::ShiftSigned(d, m) => (d, self.flags.shift_signed(self.get(d), self.get(m) as u8)),
            Op::Rotate(d, m) => (d, self.flags.rotate(self.get(d), self.get(m) as u8)),

            Op::ExtendByte(d, m) => (d, self.get(m) & 0xFF),
            Op::ExtendHalf(d, m) => (d, self.get(m) & 0xFFFF),
            Op::ExtendSignedByte(d, m) => (d, self.get(m) as i8 as u32),
            Op::ExtendSignedHalf(d, m) => (d, self.get(m) as i16 as u32),
            Op::Reverse(d, m) => (d, self.get(m).swap_bytes()),
            Op::ReverseHalves(d, m) => (d, self.get(m).swap_bytes().rotate_right(16)),
            Op::ReverseSignedHalf(d, m) => (d, (self.get(m) as i16).swap_bytes() as u32),

            Op::LoadWord(d, n, offset) => (d, load::<4>(bus, self.plus(n, offset), position)?),
            Op::LoadHalf(d, n, offset) => (d, load::<2>(bus, self.plus(n, offset), position)?),
            Op::LoadByte(d, n, offset) => (d, load::<1>(bus, self.plus(n, offset), position)?),
            Op::LoadWordIndexed(d, n, m) => (d, load::<4>(bus, self.sum(n, m), position)?),
            Op::LoadHalfIndexed(d, n, m) => (d, load::<2>(bus, self.sum(n, m), position)?),
            Op::LoadByteIndexed(d, n, m) => (d, load::<1>(bus, self.sum(n, m), position)?),
            Op::LoadSignedHalf(d, n, m) => {
                (d, load::<2>(bus, self.sum(n, m), position)? as i16 as u32)
            }
            Op::LoadSignedByte(d, n, m) => {
                (d, load::<1>(bus, self.sum(n, m), position)? as i8 as u32)
            }

            Op::StoreWord(t, n, offset) => {
                store::<4>(bus, self.plus(n, offset), self.get(t), position)?;
                return Ok(None);
            }
            Op::StoreHalf(t, n, offset) => {
                store::<2>(bus, self.plus(n, offset), self.get(t), position)?;
                return Ok(None);
            }
            Op::StoreByte(t, n, offset) => {
                store::<1>(bus, self.plus(n, offset), self.get(t), position)?;
                return Ok(None);
            }
            Op::StoreWordIndexed(t, n, m) => {
                store::<4>(bus, self.sum(n, m), self.get(t), position)?;
                return Ok(None);
            }
            Op::StoreHalfIndexed(t, n, m) => {
                store::<2>(bus, self.sum(n, m), self.get(t), position)?;
                return Ok(None);
            }
            Op::StoreByteIndexed(t, n, m) => {
                store::<1>(bus, self.sum(n, m), self.get(t), position)?;
                return Ok(None);
            }

            Op::Push { list, count } => {
                let lowest = self.get(SP).wrapping_sub(4 * u32::from(count));
                self.store_many(bus, lowest, list, position)?;
                (SP, lowest)
            }
            Op::StoreMany { base, list } => {
                (base, self.store_many(bus, self.get(base), list, position)?)
            }
            Op::LoadMany { base, list } => {
                let end = self.load_many(bus, self.get(base), list, position)?;
                // A base that is itself loaded keeps that value.
                if list >> base & 1 != 0 {
                    return Ok(None);
                }
                (base, end)
            }
            Op::PopAndReturn { list } => {
                let last = self.load_many(bus, self.get(SP), list, position)?;
                let address = load::<4>(bus, last, position)?;
                self.set(SP, last.wrapping_add(4));
                return thumb_target(code, address).map(Some);
            }

            Op::Branch { target } => return Ok(Some(target as usize)),
            Op::BranchIfEqual { target } => {
                return Ok(self.flags.is_zero().then_some(target as usize));
            }
            Op::BranchIfNotEqual { target } => {
                return Ok((!self.flags.is_zero()).then_some(target as usize));
            }
            Op::BranchIf { states, target } => {
                let is_taken = states >> self.flags.state() & 1 != 0;
                return Ok(is_taken.then_some(target as usize));
            }
            Op::Call { target } => {
                position.cycles += 1;
                self.set(LR, code.address_of(position.next + 1) | 1);
                return Ok(Some(target as usize));
            }
            Op::Exchange(m) => return thumb_target(code, self.get(m)).map(Some),
            Op::CallAndExchange(m) => {
                let address = self.get(m);
                self.set(LR, code.address_of(position.next) | 1);
                return thumb_target(code, address).map(Some);
            }
            Op::Jump(m, offset) => return Ok(Some(code.index_of(self.plus(m, offset)))),

            Op::ReadSpecial(d, special) => {
                position.pass_second_half();
                (d, self.special(special))
            }
            Op::WriteSpecial(special, n) => {
                position.pass_second_half();
                self.set_special(special, self.get(n));
                return Ok(None);
            }
            Op::Barrier => {
                position.pass_second_half();
                return Ok(None);
            }
            Op::MaskInterrupts(masks) => {
                self.masks_interrupts = masks;
                return Ok(None);
            }
            Op::Hint => return Ok(None),
            Op::Undefined(bits) => return Err(Fault::Undefined(bits)),
        };
        self.set(destination, value);
        Ok(None)
    }

    /// Loads the registers of a list from `address` up, and returns the address after them.
    #[inline(always)]
    fn load_many(
        &mut self,
        bus: &mut impl Bus,
        mut address: u32,
        mut list: u16,
        position: &mut Position,
    ) -> Result<u32, Fault> {
        if address & 3 != 0 {
            return Err(Fault::Unaligned(address));
        }
        while list != 0 {
            let value = load::<4>(bus, address, position)?;
            self.set(list.trailing_zeros() as Register, value);
            address = address.wrapping_add(4);
            list &= list - 1;
        }
        Ok(address)
    }

    /// Stores the registers of a list from `address` up, and returns the address after them.
    #[inline(always)]
    fn store_many(
        &self,
        bus: &mut impl Bus,
        mut address: u32,
        mut list: u16,
        position: &mut Position,
    ) -> Result<u32, Fault> {
        if address & 3 != 0 {
            return Err(Fault::Unaligned(address));
        }
        while list != 0 {
            let value = self.get(list.trailing_zeros() as Register);
            store::<4>(bus, address, value, position)?;
            address = address.wrapping_add(4);
            list &= list - 1;
        }
        Ok(address)
    }
}

impl Position {
    /// Completes an instruction of 32 bits that does not jump. Each of those takes three cycles.
    #[inline(always)]
    fn pass_second_half(&mut self) {
        self.next += 1;
        self.cycles += 2;
    }
}
