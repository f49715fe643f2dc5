//! Turns the bits of an instruction into an [`Op`].

use crate::flags::states_that_pass;
use crate::op::{Op, Register, Special};
use crate::{Code, Cpu};

const SP: Register = Cpu::SP as Register;
const LR: Register = Cpu::LR as Register;
const PC: Register = Cpu::PC as Register;

/// The first halfword of an instruction, and where it is.
#[derive(Clone, Copy)]
struct Instruction<'a> {
    bits: u32,
    /// The address of the code that it lies in.
    start: u32,
    code: &'a [u8],
    offset: usize,
}

/// Decodes the instruction at `offset` in code that lies at `start`.
pub(crate) fn decode(start: u32, code: &[u8], offset: usize) -> Op {
    let bits = halfword(code, offset).unwrap_or_default();
    let instruction = Instruction {
        bits,
        start,
        code,
        offset,
    };
    if Code::size_of_instruction((bits >> 8) as u8) == 2 {
        return instruction.narrow().unwrap_or(Op::Undefined(bits));
    }
    match halfword(code, offset + 2) {
        Some(second) => {
            let undefined = Op::Undefined(bits << 16 | second);
            instruction.wide(second).unwrap_or(undefined)
        }
        None => Op::Undefined(bits),
    }
}

fn halfword(code: &[u8], offset: usize) -> Option<u32> {
    let bytes = code.get(offset..)?.first_chunk()?;
    Some(u16::from_le_bytes(*bytes).into())
}

fn sign_extend(value: u32, width: u32) -> u32 {
    ((value << (32 - width)) as i32 >> (32 - width)) as u32
}

fn special(number: u32) -> Option<Special> {
    match number {
        0..=3 => Some(Special::Flags),
        5..=7 => Some(Special::Zero),
        8 => Some(Special::MainStack),
        16 => Some(Special::InterruptMask),
        _ => None,
    }
}

impl Instruction<'_> {
    fn field(self, lowest: u32, width: u32) -> u32 {
        self.bits >> lowest & ((1 << width) - 1)
    }

    /// Reads the number of one of the eight low registers.
    fn low(self, lowest: u32) -> Register {
        self.field(lowest, 3) as Register
    }

    /// Returns what the program counter reads as, which is four bytes ahead.
    fn counter(self) -> u32 {
        self.start.wrapping_add(self.offset as u32 + 4)
    }

    /// Returns the index of the instruction that lies `distance` bytes from the program counter.
    fn target(self, distance: u32) -> u32 {
        (self.offset as u32 + 4).wrapping_add(distance) / 2
    }

    /// Returns the address of the word that `LDR` or `ADR` names by its distance.
    fn nearby_word(self) -> u32 {
        (self.counter() & !3).wrapping_add(4 * self.field(0, 8))
    }

    fn narrow(self) -> Option<Op> {
        let first = self.low(0);
        let second = self.low(3);
        let upper = self.low(8);
        let five_bits = self.field(6, 5);
        let byte = self.field(0, 8);
        // A shift to the right by 32 places is written as 0.
        let places = if five_bits == 0 { 32 } else { five_bits as u8 };
        Some(match self.bits >> 11 {
            0b00000 if five_bits == 0 => Op::MoveAndTest(first, second),
            0b00000 => Op::ShiftLeftBy(first, second, places),
            0b00001 => Op::ShiftRightBy(first, second, places),
            0b00010 => Op::ShiftSignedBy(first, second, places),
            0b00011 => match self.field(9, 2) {
                0 => Op::Add(first, second, self.low(6)),
                1 => Op::Subtract(first, second, self.low(6)),
                2 => Op::AddNumber(first, second, self.field(6, 3)),
                _ => Op::SubtractNumber(first, second, self.field(6, 3)),
            },
            0b00100 => Op::SetAndTest(upper, byte),
            0b00101 => Op::CompareNumber(upper, byte),
            0b00110 => Op::AddNumber(upper, upper, byte),
            0b00111 => Op::SubtractNumber(upper, upper, byte),
            0b01000 if self.field(10, 1) == 0 => self.of_two_low_registers(),
            0b01000 => self.of_any_registers()?,
            0b01001 => self.literal(),
            0b01010 | 0b01011 => self.indexed_access(),
            0b01100 => Op::StoreWord(first, second, 4 * five_bits),
            0b01101 => Op::LoadWord(first, second, 4 * five_bits),
            0b01110 => Op::StoreByte(first, second, five_bits),
            0b01111 => Op::LoadByte(first, second, five_bits),
            0b10000 => Op::StoreHalf(first, second, 2 * five_bits),
            0b10001 => Op::LoadHalf(first, second, 2 * five_bits),
            0b10010 => Op::StoreWord(upper, SP, 4 * byte),
            0b10011 => Op::LoadWord(upper, SP, 4 * byte),
            0b10100 => Op::Set(upper, self.nearby_word()),
            0b10101 => Op::Offset(upper, SP, 4 * byte),
            0b10110 | 0b10111 => self.miscellaneous()?,
            0b11000 if byte != 0 => Op::StoreMany {
                base: upper,
                list: byte as u16,
            },
            0b11001 if byte != 0 => Op::LoadMany {
                base: upper,
                list: byte as u16,
            },
            0b11010 | 0b11011 => self.conditional_branch()?,
            0b11100 => Op::Branch {
                target: self.target(sign_extend(2 * self.field(0, 11), 12)),
            },
            _ => return None,
        })
    }

    fn of_two_low_registers(self) -> Op {
        let make = match self.field(6, 4) {
            0 => Op::And,
            1 => Op::Xor,
            2 => Op::ShiftLeft,
            3 => Op::ShiftRight,
            4 => Op::ShiftSigned,
            5 => Op::AddWithCarry,
            6 => Op::SubtractWithCarry,
            7 => Op::Rotate,
            8 => Op::Test,
            9 => Op::Negate,
            10 => Op::Compare,
            11 => Op::CompareNegated,
            12 => Op::Or,
            13 => Op::Multiply,
            14 => Op::Clear,
            _ => Op::Not,
        };
        make(self.low(0), self.low(3))
    }

    fn of_any_registers(self) -> Option<Op> {
        const ADD: u32 = 0;
        const COMPARE: u32 = 1;
        const MOVE: u32 = 2;
        let first = (self.field(7, 1) << 3) as Register | self.low(0);
        let second = self.field(3, 4) as Register;
        Some(match (self.field(8, 2), first, second) {
            (ADD, PC, PC) | (ADD, SP, PC) | (MOVE, SP, PC) => return None,
            (ADD, PC, _) => Op::Jump(second, self.counter()),
            (ADD, _, PC) => Op::Offset(first, first, self.counter()),
            (ADD, SP, _) => Op::SetStack(Some(SP), second),
            (ADD, ..) => Op::Advance(first, second),
            (COMPARE, PC, _) | (COMPARE, _, PC) | (COMPARE, ..8, ..8) => return None,
            (COMPARE, ..) => Op::Compare(first, second),
            (MOVE, PC, PC) => Op::Branch {
                target: self.target(0),
            },
            (MOVE, PC, _) => Op::Jump(second, 0),
            (MOVE, _, PC) => Op::Set(first, self.counter()),
            (MOVE, SP, _) => Op::SetStack(None, second),
            (MOVE, ..) => Op::Move(first, second),
            (_, 0, ..PC) => Op::Exchange(second),
            (_, 8, ..PC) => Op::CallAndExchange(second),
            _ => return None,
        })
    }

    fn literal(self) -> Op {
        let address = self.nearby_word();
        let rest = self.code.get(address.wrapping_sub(self.start) as usize..);
        match rest.and_then(<[u8]>::first_chunk) {
            Some(word) => Op::Literal(self.low(8), u32::from_le_bytes(*word)),
            None => Op::LoadFixed(self.low(8), address),
        }
    }

    fn indexed_access(self) -> Op {
        let make = match self.field(9, 3) {
            0 => Op::StoreWordIndexed,
            1 => Op::StoreHalfIndexed,
            2 => Op::StoreByteIndexed,
            3 => Op::LoadSignedByte,
            4 => Op::LoadWordIndexed,
            5 => Op::LoadHalfIndexed,
            6 => Op::LoadByteIndexed,
            _ => Op::LoadSignedHalf,
        };
        make(self.low(0), self.low(3), self.low(6))
    }

    fn miscellaneous(self) -> Option<Op> {
        let first = self.low(0);
        let second = self.low(3);
        let words = self.field(0, 7);
        let list = self.field(0, 8) as u16;
        let push = |list: u16| Op::Push {
            list,
            count: list.count_ones() as u8,
        };
        Some(match self.bits {
            0xB000..=0xB07F => Op::Offset(SP, SP, 4 * words),
            0xB080..=0xB0FF => Op::Offset(SP, SP, (4 * words).wrapping_neg()),
            0xB200..=0xB23F => Op::ExtendSignedHalf(first, second),
            0xB240..=0xB27F => Op::ExtendSignedByte(first, second),
            0xB280..=0xB2BF => Op::ExtendHalf(first, second),
            0xB2C0..=0xB2FF => Op::ExtendByte(first, second),
            0xB401..=0xB4FF => push(list),
            0xB500..=0xB5FF => push(list | 1 << LR),
            0xB662 => Op::MaskInterrupts(false),
            0xB672 => Op::MaskInterrupts(true),
            0xBA00..=0xBA3F => Op::Reverse(first, second),
            0xBA40..=0xBA7F => Op::ReverseHalves(first, second),
            0xBAC0..=0xBAFF => Op::ReverseSignedHalf(first, second),
            0xBC01..=0xBCFF => Op::LoadMany { base: SP, list },
            0xBD00..=0xBDFF => Op::PopAndReturn { list },
            0xBF00..=0xBFFF if self.field(0, 4) == 0 => Op::Hint,
            _ => return None,
        })
    }

    fn conditional_branch(self) -> Option<Op> {
        let target = self.target(sign_extend(2 * self.field(0, 8), 9));
        Some(match self.field(8, 4) {
            0 => Op::BranchIfEqual { target },
            1 => Op::BranchIfNotEqual { target },
            // These two are UDF and SVC.
            14 | 15 => return None,
            condition => Op::BranchIf {
                states: states_that_pass(condition),
                target,
            },
        })
    }

    fn wide(self, second: u32) -> Option<Op> {
        if self.bits >> 11 == 0b11110 && second & 0xD000 == 0xD000 {
            return Some(self.call(second));
        }
        let general =
            |number: u32| Some(number as Register).filter(|number| ![SP, PC].contains(number));
        match (self.bits, second) {
            (0xF380..=0xF38F, 0x8800..=0x88FF) => {
                let source = general(self.field(0, 4))?;
                Some(Op::WriteSpecial(special(second & 0xFF)?, source))
            }
            (0xF3EF, 0x8000..=0x8FFF) => {
                let destination = general(second >> 8 & 15)?;
                Some(Op::ReadSpecial(destination, special(second & 0xFF)?))
            }
            (0xF3BF, 0x8F40..=0x8F6F) => Some(Op::Barrier),
            _ => None,
        }
    }

    fn call(self, second: u32) -> Op {
        let sign = self.field(10, 1);
        // The two bits below the sign are stored as whether they equal it.
        let upper = !(second >> 13 ^ sign) & 1;
        let lower = !(second >> 11 ^ sign) & 1;
        let top = sign << 2 | upper << 1 | lower;
        let distance = top << 22 | self.field(0, 10) << 12 | (second & 0x7FF) << 1;
        Op::Call {
            target: self.target(sign_extend(distance, 25)),
        }
    }
}
