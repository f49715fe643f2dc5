//! Where everything lies in the one [`Memory`] that the machine and compiled code share.
//!
//! A program sees only the first 64 KiB, the *core*. The rest is out of POKE's reach.

use crate::Bits;
use crate::error::Fault;
use hotline_memory::{Address, Memory};

pub const CORE_SIZE: u32 = 0x1_0000;
/// The line that was typed last. Unused bytes hold carriage returns.
pub const INPUT: Address = 0x1_0100;
pub const INPUT_SIZE: usize = 0x200;

/// A variable's name, as the IL has it: twice its letter's code, or another page-zero address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable(pub u8);

impl Variable {
    /// Lower addresses are plain bytes of core.
    pub const FIRST: u8 = 0x80;

    pub fn named(letter: u8) -> Self {
        Self(letter.to_ascii_uppercase() * 2)
    }

    pub fn letter(self) -> u8 {
        self.0 / 2
    }

    pub fn cell(self) -> Address {
        0x1_1000 + u32::from(self.letter()) * 8
    }

    /// Holds the packed position of the variable's open FOR, or 0.
    pub fn loop_cell(self) -> Address {
        0x1_2000 + u32::from(self.letter()) * 8
    }
}

pub const SEED: Address = 0x1_3000;
/// The index of the statement at which compiled code starts.
pub const ENTRY: Address = 0x1_3008;
/// The backward jumps that compiled code may still take.
pub const FUEL: Address = 0x1_3010;
pub const STATEMENT_COUNT: Address = 0x1_3018;
/// Under a limit on statements, how many more may begin. It is negative once one has been refused.
pub const STATEMENTS_LEFT: Address = 0x1_3030;

/// A stack of 8-byte items.
#[derive(Clone, Copy)]
pub struct Stack {
    pub depth_cell: Address,
    pub items: Address,
}

pub const GOSUBS: Stack = Stack {
    depth_cell: 0x1_3020,
    items: 0x2_0000,
};
pub const PUSHES: Stack = Stack {
    depth_cell: 0x1_3028,
    items: 0x4_0000,
};

/// By line number: one more than the index of the line's first compiled statement, or 0.
pub const LINE_TABLE: Address = 0x8_0000;
/// By line number: the statements run.
pub const LINE_COUNTS: Address = 0x10_0000;
pub const MEMORY_SIZE: u32 = 0x20_0000;

impl Stack {
    pub const CAPACITY: i64 = 16_384;

    pub fn push(self, memory: &mut Memory, item: i64) -> Option<()> {
        let depth = Some(memory.int(self.depth_cell)).filter(|&depth| depth < Self::CAPACITY)?;
        memory.set_int(self.items + depth as u32 * 8, item);
        memory.set_int(self.depth_cell, depth + 1);
        Some(())
    }

    pub fn pop(self, memory: &mut Memory) -> Option<i64> {
        let depth = Some(memory.int(self.depth_cell) - 1).filter(|&depth| depth >= 0)?;
        memory.set_int(self.depth_cell, depth);
        Some(memory.int(self.items + depth as u32 * 8))
    }

    pub fn clear(self, memory: &mut Memory) {
        memory.set_int(self.depth_cell, 0);
    }
}

/// With 16 bits the core is laid out as Pittman's, and with 32 as on zpekic's board.
impl Bits {
    pub(crate) fn program_start(self) -> Address {
        match self {
            Self::Sixteen => 0x900,
            Self::ThirtyTwo => 0x80,
        }
    }

    /// The last byte for the program and the array. It is a positive number in either width.
    pub(crate) fn core_end(self) -> Address {
        match self {
            Self::Sixteen => 0x7FFF,
            Self::ThirtyTwo => CORE_SIZE - 1,
        }
    }

    /// Where `length` bytes are that a program asks for. A 16-bit address has no sign.
    pub(crate) fn core_address(self, address: i32, length: u32) -> Result<Address, Fault> {
        let at = if self == Self::Sixteen {
            u32::from(address as u16)
        } else {
            address as u32
        };
        if at <= CORE_SIZE - length {
            Ok(at)
        } else {
            Err(Fault::BadAddress(address))
        }
    }

    /// The variable of which the core's byte `at` is a half.
    pub(crate) fn variable_at(self, at: Address) -> Option<Variable> {
        u8::try_from(at)
            .ok()
            .filter(|&at| self == Self::Sixteen && at >= Variable::FIRST)
            .map(Variable)
    }
}
