//! The processor's state, and the ways in which a run of it ends.

use crate::flags::Flags;
use crate::op::Special;

#[derive(Clone, Debug)]
pub struct Cpu {
    /// The program counter, which is the last, holds the address of the next instruction.
    pub registers: [u32; 16],
    /// The cycles that a Cortex-M0+ would have taken so far, if its memory never made it wait.
    pub cycles: u64,
    /// PRIMASK. Code can set and read it, but it has no effect.
    pub masks_interrupts: bool,
    pub(crate) flags: Flags,
}

/// Why [`Cpu::run`] has returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// The program counter is outside the code.
    Left,
    /// The cycles are used up. Another run goes on from here.
    OutOfCycles,
    /// The instruction at the program counter has failed. It may have done part of its work.
    Fault(Fault),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The bits of an instruction that is not in ARMv6-M, or that raises an exception. One of 32
    /// bits has its first half uppermost.
    Undefined(u32),
    /// The bus has refused a load.
    Load { address: u32, size: u8 },
    /// The bus has refused a store.
    Store { address: u32, size: u8 },
    /// Several registers were to be moved at this address, which is not that of a word.
    Unaligned(u32),
    /// A jump to this even address asked for ARM instructions, which no Cortex-M has.
    NotThumb(u32),
}

impl Default for Cpu {
    fn default() -> Self {
        Self {
            registers: [0; 16],
            cycles: 0,
            masks_interrupts: false,
            flags: Flags::of_state(0),
        }
    }
}

impl Cpu {
    pub const SP: usize = 13;
    pub const LR: usize = 14;
    pub const PC: usize = 15;

    /// Returns APSR, whose top four bits are N, Z, C and V.
    pub fn status(&self) -> u32 {
        self.flags.state() << 28
    }

    pub fn set_status(&mut self, status: u32) {
        self.flags = Flags::of_state(status >> 28);
    }

    pub(crate) fn special(&self, special: Special) -> u32 {
        match special {
            Special::Flags => self.status(),
            Special::Zero => 0,
            Special::MainStack => self.registers[Self::SP],
            Special::InterruptMask => self.masks_interrupts.into(),
        }
    }

    pub(crate) fn set_special(&mut self, special: Special, value: u32) {
        match special {
            Special::Flags => self.set_status(value),
            Special::Zero => {}
            Special::MainStack => self.registers[Self::SP] = value & !3,
            Special::InterruptMask => self.masks_interrupts = value & 1 != 0,
        }
    }
}
