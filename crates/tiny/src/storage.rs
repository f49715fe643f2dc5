//! Where everything lies in the one [`Memory`] that the machine and compiled code share.
//!
//! A program sees only the first 64 KiB, the *core*. The rest is out of POKE's reach.

use crate::error::Fault;
use crate::options::Bits;
use hotline_memory::{Address, Memory};

pub const CORE_SIZE: u32 = 0x1_0000;
/// The buffer that holds the line that was typed last. Unused bytes hold carriage returns.
pub const INPUT: Address = 0x1_0100;
pub const INPUT_SIZE: usize = 0x200;

/// The variables' values, in 8 bytes for each letter.
const VARIABLES: Address = 0x1_1000;
/// The variables' open FOR loops, in 8 bytes for each letter.
const LOOPS: Address = 0x1_2000;

/// A variable's name, as the IL has it: twice its letter's code, or another page-zero address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable(pub u8);

impl Variable {
    /// The lowest name that has a cell of its own. Lower names address plain bytes of core.
    pub const FIRST: u8 = 0x80;

    pub fn named(letter: u8) -> Self {
        Self(letter.to_ascii_uppercase() * 2)
    }

    pub fn letter(self) -> u8 {
        self.0 / 2
    }

    /// Returns the address of the variable's value.
    pub fn cell(self) -> Address {
        VARIABLES + u32::from(self.letter()) * 8
    }

    /// Returns the address that holds the packed position of the variable's open FOR, or 0.
    pub fn loop_cell(self) -> Address {
        LOOPS + u32::from(self.letter()) * 8
    }
}

/// The state of RND's generator.
pub const SEED: Address = 0x1_3000;
/// The index of the statement at which compiled code starts.
pub const ENTRY: Address = 0x1_3008;
/// How many more backward jumps compiled code may take under a step limit.
pub const FUEL: Address = 0x1_3010;
/// How many statements have run. Only a profiled run counts them.
pub const STATEMENT_COUNT: Address = 0x1_3018;
/// How many more statements may begin under a statement limit. It is negative once one has been
/// refused.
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

/// A table for computed jumps, indexed by line number. Each item is one more than the index of the
/// line's first compiled statement, or 0 if there is no such line.
pub const LINE_TABLE: Address = 0x8_0000;
/// The profiler's count of the statements run in each line, indexed by line number.
pub const LINE_COUNTS: Address = 0x10_0000;
pub const MEMORY_SIZE: u32 = 0x20_0000;

impl Stack {
    pub const CAPACITY: i64 = 16_384;

    /// Returns `None` if the stack is full.
    pub fn push(self, memory: &mut Memory, item: i64) -> Option<()> {
        let depth = memory.int(self.depth_cell);
        if depth >= Self::CAPACITY {
            return None;
        }
        memory.set_int(self.items + depth as u32 * 8, item);
        memory.set_int(self.depth_cell, depth + 1);
        Some(())
    }

    pub fn pop(self, memory: &mut Memory) -> Option<i64> {
        let depth = memory.int(self.depth_cell) - 1;
        if depth < 0 {
            return None;
        }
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

    /// Returns the last address that the program and the array may use. It is a positive number in
    /// either width.
    pub(crate) fn core_end(self) -> Address {
        match self {
            Self::Sixteen => 0x7FFF,
            Self::ThirtyTwo => CORE_SIZE - 1,
        }
    }

    /// Checks that the `length` bytes at a program's `address` lie in the core. A 16-bit address
    /// has no sign.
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

    /// Returns the variable that the core's byte `at` is half of. Only the 16-bit layout maps the
    /// variables into page zero.
    pub(crate) fn variable_at(self, at: Address) -> Option<Variable> {
        let name = u8::try_from(at).ok()?;
        let is_mapped = self == Self::Sixteen && name >= Variable::FIRST;
        is_mapped.then_some(Variable(name))
    }
}
