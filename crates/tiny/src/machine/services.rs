//! Variables, and the services that stand in for machine language behind USR.

use super::{Machine, Offers};
use crate::error::Fault;
use crate::storage::{PUSHES, SEED, Variable};
use hotline_memory::Address;

pub const RANDOM_MULTIPLIER: i64 = 6_364_136_223_846_793_005;
pub const RANDOM_INCREMENT: i64 = 1_442_695_040_888_963_407;
/// The low bits of the generator are poor, and the rest must make a positive number.
pub const RANDOM_SHIFT: i64 = 33;

/// Where Pittman's interpreter started on the 6800 and on the 6502. His programs add to it.
pub const ORIGINS: [i32; 2] = [256, 512];

pub const RANDOM: i32 = 18;
pub const CORE_END: i32 = 19;
pub const PEEK: i32 = 20;
pub const POKE: i32 = 24;
pub const PROGRAM_END: i32 = 29;
pub const GET_ELEMENT: i32 = 30;
pub const SET_ELEMENT: i32 = 31;
pub const PUSH: i32 = 32;
pub const POP: i32 = 33;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Service {
    /// Not-or, after inverting the first argument (bit 1), the second (bit 0) and the result (bit 2).
    Logic(u8),
    Random,
    CoreEnd,
    ProgramEnd,
    /// This many bytes, the highest first.
    Peek(u32),
    Poke(u32),
    ReadCharacter,
    PrintFirst,
    PrintSecond,
    Remainder,
    GetElement,
    SetElement,
    Push,
    Pop,
}

impl Service {
    pub fn numbered(number: i32) -> Option<Self> {
        let from_origin = ORIGINS
            .iter()
            .find(|&&origin| (origin..origin + 32).contains(&number));
        Some(match (from_origin, number - from_origin.unwrap_or(&0)) {
            (_, PEEK) => Self::Peek(1),
            (_, POKE) => Self::Poke(1),
            (Some(_), 6) | (None, 23) => Self::ReadCharacter,
            (Some(_), 9) => Self::PrintSecond,
            (Some(_), _) => return None,
            (_, 0..=7) => Self::Logic(number as u8),
            (_, RANDOM) => Self::Random,
            (_, CORE_END) => Self::CoreEnd,
            (_, 21) => Self::Peek(2),
            (_, 22) => Self::Peek(4),
            (_, 25) => Self::Poke(2),
            (_, 26) => Self::Poke(4),
            (_, 27) => Self::Remainder,
            (_, 28) => Self::PrintFirst,
            (_, PROGRAM_END) => Self::ProgramEnd,
            (_, GET_ELEMENT) => Self::GetElement,
            (_, SET_ELEMENT) => Self::SetElement,
            (_, PUSH) => Self::Push,
            (_, POP) => Self::Pop,
            _ => return None,
        })
    }
}

impl Machine<'_> {
    pub(super) fn call_service(&mut self) -> Result<(), Fault> {
        let b = self.pop()?;
        let a = self.pop()?;
        let number = self.pop()?;
        let result = self.serve(
            Service::numbered(number).ok_or(Fault::NoSuchService(number))?,
            a,
            b,
        )?;
        self.push(result)
    }

    fn serve(&mut self, service: Service, a: i32, b: i32) -> Result<i64, Fault> {
        Ok(match service {
            Service::Logic(inversions) => {
                let mask = |bit: u8| -i32::from(inversions >> bit & 1);
                (!((a ^ mask(1)) | (b ^ mask(0))) ^ mask(2)).into()
            }
            Service::Random => self
                .random()
                .checked_rem(b.into())
                .ok_or(Fault::RandomRange)?,
            Service::CoreEnd => self.bits.core_end().into(),
            Service::ProgramEnd => self.program.last_byte().into(),
            Service::Peek(length) => self.peek(self.bits.core_address(a, length)?, length),
            Service::Poke(length) => self.poke(self.bits.core_address(a, length)?, length, b),
            Service::ReadCharacter => match self.console.read_byte().ok_or(Fault::EndOfInput)? {
                b'\n' => b'\r'.into(),
                byte => byte.into(),
            },
            Service::PrintFirst => self.print_character(a),
            Service::PrintSecond => self.print_character(b),
            Service::Remainder => i64::from(a)
                .checked_rem(b.into())
                .ok_or(Fault::DivisionByZero)?,
            Service::GetElement => self.peek(self.element(a)?, self.bits.bytes()),
            Service::SetElement => self.poke(self.element(a)?, self.bits.bytes(), b),
            Service::Push => PUSHES
                .push(&mut self.memory, a.into())
                .map(|()| a)
                .ok_or(Fault::TooManyPushes)?
                .into(),
            Service::Pop => PUSHES.pop(&mut self.memory).ok_or(Fault::PopWithoutPush)?,
        })
    }

    fn random(&mut self) -> i64 {
        let seed = self
            .memory
            .int(SEED)
            .wrapping_mul(RANDOM_MULTIPLIER)
            .wrapping_add(RANDOM_INCREMENT);
        self.memory.set_int(SEED, seed);
        (seed as u64 >> RANDOM_SHIFT) as i64
    }

    fn print_character(&mut self, code: i32) -> i64 {
        self.console.print(&[code as u8]);
        code.into()
    }

    fn element(&self, index: i32) -> Result<Address, Fault> {
        let (start, length) = self.program.array();
        if (index as u32) < length {
            Ok(start + index as u32 * self.bits.bytes())
        } else {
            Err(Fault::BadIndex(index))
        }
    }

    fn peek(&self, at: Address, length: u32) -> i64 {
        let byte = |at| match self.bits.variable_at(at) {
            Some(variable) => (self.variable(variable) as i16).to_be_bytes()[at as usize % 2],
            None => self.memory.byte(at),
        };
        (at..at + length).fold(0, |value, at| value << 8 | i64::from(byte(at)))
    }

    fn poke(&mut self, at: Address, length: u32, value: i32) -> i64 {
        for (at, byte) in (at..at + length).rev().zip(value.to_le_bytes()) {
            self.poke_byte(at, byte);
        }
        value.into()
    }

    fn poke_byte(&mut self, at: Address, byte: u8) {
        if let Some(variable) = self.bits.variable_at(at) {
            let mut halves = (self.variable(variable) as i16).to_be_bytes();
            halves[at as usize % 2] = byte;
            return self.set_variable(variable, i16::from_be_bytes(halves).into());
        }
        if self.program.holds(at) {
            self.program.note_poke();
            self.offers = Offers::None;
        }
        self.memory.set_byte(at, byte);
    }

    #[inline]
    pub(super) fn variable(&self, variable: Variable) -> i32 {
        match variable.0 {
            Variable::FIRST.. => self.memory.int(variable.cell()) as i32,
            at => self.bits.wrap(self.peek(at.into(), 2)),
        }
    }

    #[inline]
    pub(super) fn set_variable(&mut self, variable: Variable, value: i32) {
        match variable.0 {
            Variable::FIRST.. => self.memory.set_int(variable.cell(), value.into()),
            at => _ = self.poke(at.into(), 2, value),
        }
    }

    pub(super) fn fetch_variable(&mut self) -> Result<(), Fault> {
        let variable = Variable(self.stack.pop_byte()?);
        self.stack.push(self.variable(variable))
    }

    pub(super) fn store_variable(&mut self) -> Result<(), Fault> {
        let value = self.pop()?;
        let variable = Variable(self.stack.pop_byte()?);
        self.set_variable(variable, value);
        Ok(())
    }
}
