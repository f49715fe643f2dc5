//! BIT, FLAG and RGB.

use super::{Inlined, Invocation, NO_VALUE};
use crate::lower::Lowering;
use crate::lower::values::Lowered;
use hotline_ir::{Binary, BlockId, Condition, Operand};
use hotline_runtime::storage::layout::FLAGS;
use hotline_runtime::{Inline, Type};

impl Lowering<'_> {
    pub(super) fn inline_of_bits(&mut self, inline: Inline, invocation: &Invocation) -> Inlined {
        match inline {
            Inline::Bit => {
                let bits = invocation.int(0)?;
                let bit = invocation.int(1)?;
                self.checked(invocation, |lowering, failed| {
                    Ok(lowering.bit_of(bits, bit, failed))
                })
            }
            Inline::Flag => {
                let bit = invocation.int(0)?;
                let flags = self.load_word(FLAGS);
                self.checked(invocation, |lowering, failed| {
                    Ok(lowering.bit_of(flags, bit, failed))
                })
            }
            Inline::SetBit => {
                let place = invocation
                    .writable(0)
                    .filter(|place| place.ty == Type::Int)?;
                let bit = invocation.int(1)?;
                let value = invocation.int(2)?;
                self.checked(invocation, |lowering, failed| {
                    let old = lowering.load_number(&place);
                    let new = lowering.with_bit(old, bit, value, failed);
                    lowering.store_number(&place, new);
                    Ok(NO_VALUE)
                })
            }
            Inline::SetFlag => {
                let bit = invocation.int(0)?;
                let value = invocation.int(1)?;
                self.checked(invocation, |lowering, failed| {
                    let old = lowering.load_word(FLAGS);
                    let new = lowering.with_bit(old, bit, value, failed);
                    Ok(lowering.set_flags(new))
                })
            }
            Inline::SetFlags => Some(Ok(self.set_flags(invocation.int(0)?))),
            Inline::Rgb => {
                let parts = [invocation.int(0)?, invocation.int(1)?, invocation.int(2)?];
                self.checked(invocation, |lowering, failed| {
                    let mut colour = Operand::Int(0);
                    for part in parts {
                        lowering.ir.guard(Condition::Below, part, 256, failed);
                        let shifted = lowering.ir.binary(Binary::ShiftLeft, colour, 8);
                        colour = lowering.plus(shifted, part);
                    }
                    Ok(Lowered::Int(colour))
                })
            }
            _ => None,
        }
    }

    fn bit_of(&mut self, bits: Operand, bit: Operand, failed: BlockId) -> Lowered {
        self.ir.guard(Condition::Below, bit, 64, failed);
        let shifted = self.ir.binary(Binary::ShiftRightLogical, bits, bit);
        Lowered::Int(self.ir.binary(Binary::And, shifted, 1))
    }

    fn with_bit(
        &mut self,
        bits: Operand,
        bit: Operand,
        value: Operand,
        failed: BlockId,
    ) -> Operand {
        self.ir.guard(Condition::Below, bit, 64, failed);
        self.ir.guard(Condition::Below, value, 2, failed);
        self.with_field(bits, 1, bit, value)
    }

    /// A word in which the bits of `mask`, moved up by `shift`, are replaced by the low bits of
    /// `value`.
    pub(super) fn with_field(
        &mut self,
        word: Operand,
        mask: i64,
        shift: Operand,
        value: Operand,
    ) -> Operand {
        let old = self.ir.binary(Binary::ShiftRightLogical, word, shift);
        let change = self.ir.binary(Binary::Xor, old, value);
        let change = self.ir.binary(Binary::And, change, mask);
        let change = self.ir.binary(Binary::ShiftLeft, change, shift);
        self.ir.binary(Binary::Xor, word, change)
    }

    fn set_flags(&mut self, flags: Operand) -> Lowered {
        self.store_word(FLAGS, flags);
        self.note_effect();
        NO_VALUE
    }
}
