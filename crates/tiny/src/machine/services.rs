//! The services that stand in for machine language behind USR.

use super::Machine;
use crate::error::Fault;
use crate::program::Array;
use crate::storage::{PUSHES, SEED};
use hotline_memory::Address;

/// RND is a linear congruential generator with this multiplier and increment.
pub const RANDOM_MULTIPLIER: i64 = 6_364_136_223_846_793_005;
pub const RANDOM_INCREMENT: i64 = 1_442_695_040_888_963_407;
/// How many low bits RND drops. They are poor, and the rest must make a positive number.
pub const RANDOM_SHIFT: i64 = 33;

/// The addresses at which Pittman's interpreter started on the 6800 and on the 6502. His programs
/// add an offset to one of them to name a service.
pub const ORIGINS: [i32; 2] = [256, 512];

// The numbers of the services that the compiler needs by name.
pub const RANDOM: i32 = 18;
pub const CORE_END: i32 = 19;
pub const PEEK: i32 = 20;
pub const POKE: i32 = 24;
pub const PROGRAM_END: i32 = 29;
pub const GET_ELEMENT: i32 = 30;
pub const SET_ELEMENT: i32 = 31;
pub const PUSH: i32 = 32;
pub const POP: i32 = 33;

/// What `USR(number, a, b)` does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Service {
    /// Computes NOR. The bits say whether to invert the first argument (bit 1), the second (bit 0)
    /// and the result (bit 2).
    Logic(u8),
    Random,
    CoreEnd,
    ProgramEnd,
    /// Reads this many bytes, the highest first.
    Peek(u32),
    /// Writes this many bytes, the highest first.
    Poke(u32),
    ReadCharacter,
    /// Prints the first argument as a character.
    PrintFirst,
    /// Prints the second argument as a character.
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
        let offset = number - from_origin.unwrap_or(&0);
        Some(match (from_origin, offset) {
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
        let service = Service::numbered(number).ok_or(Fault::NoSuchService(number))?;
        let result = self.serve(service, a, b)?;
        self.push(result)
    }

    fn serve(&mut self, service: Service, a: i32, b: i32) -> Result<i64, Fault> {
        Ok(match service {
            Service::Logic(inversions) => {
                let mask = |bit: u8| -i32::from(inversions >> bit & 1);
                (!((a ^ mask(1)) | (b ^ mask(0))) ^ mask(2)).into()
            }
            Service::Random => {
                let number = self.random();
                number.checked_rem(b.into()).ok_or(Fault::RandomRange)?
            }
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
            Service::Push => {
                let pushed = PUSHES.push(&mut self.memory, a.into());
                pushed.ok_or(Fault::TooManyPushes)?;
                a.into()
            }
            Service::Pop => PUSHES.pop(&mut self.memory).ok_or(Fault::PopWithoutPush)?,
        })
    }

    fn random(&mut self) -> i64 {
        let product = self.memory.int(SEED).wrapping_mul(RANDOM_MULTIPLIER);
        let seed = product.wrapping_add(RANDOM_INCREMENT);
        self.memory.set_int(SEED, seed);
        (seed as u64 >> RANDOM_SHIFT) as i64
    }

    fn print_character(&mut self, code: i32) -> i64 {
        self.console.print(&[code as u8]);
        code.into()
    }

    fn element(&self, index: i32) -> Result<Address, Fault> {
        let Array { start, length } = self.program.array();
        if (index as u32) < length {
            Ok(start + index as u32 * self.bits.bytes())
        } else {
            Err(Fault::BadIndex(index))
        }
    }
}
