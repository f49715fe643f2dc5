//! The operations on long strings that take no more than a few loads and stores.

use super::{Inlined, Invocation, NO_VALUE};
use crate::lower::values::Lowered;
use crate::lower::{Lower, Lowering};
use hotline_ir::{Binary, BlockId, Condition, Location, Operand, Slice, Type as IrType, Width};
use hotline_runtime::{Inline, MAX_TEXT_LENGTH, Type};

/// An integer array whose first element is a length, and whose others hold the bytes.
#[derive(Clone, Copy)]
struct LongString {
    address: Operand,
    capacity: Operand,
}

impl Lowering<'_> {
    pub(super) fn inline_of_long_strings(
        &mut self,
        inline: Inline,
        invocation: &Invocation,
    ) -> Inlined {
        match inline {
            Inline::LongLength => self.with_long_string(invocation, |lowering, long, unusual| {
                Ok(Lowered::Int(lowering.long_length(long, unusual)))
            }),
            Inline::LongByte => {
                let index = invocation.int(1)?;
                self.with_long_string(invocation, |lowering, long, unusual| {
                    let byte = lowering.long_byte(long, index, unusual);
                    let code = lowering.ir.load(IrType::Int, Width::Byte, byte);
                    Ok(Lowered::Int(code))
                })
            }
            Inline::LongSetByte => {
                let index = invocation.int(1)?;
                let code = invocation.int(2)?;
                self.with_long_string(invocation, |lowering, long, unusual| {
                    let byte = lowering.long_byte(long, index, unusual);
                    lowering.ir.guard(Condition::Below, code, 256, unusual);
                    lowering.ir.store(byte, Width::Byte, code);
                    lowering.note_effect();
                    Ok(NO_VALUE)
                })
            }
            Inline::LongClear | Inline::LongResize => {
                let length = invocation.int(1).unwrap_or(Operand::Int(0));
                self.with_long_string(invocation, |lowering, long, unusual| {
                    lowering.guard_fits(long, length, unusual);
                    Ok(lowering.set_long_length(long, length))
                })
            }
            Inline::LongAppend => {
                let rope = invocation.text(1)?;
                self.with_long_string(invocation, |lowering, long, unusual| {
                    let old = lowering.long_length(long, unusual);
                    let new = lowering.ir.binary(Binary::Add, old, rope.length);
                    lowering.guard_fits(long, new, unusual);
                    let end = lowering.ir.binary(Binary::Add, long.address, old);
                    let end = lowering.ir.binary(Binary::Add, end, 8);
                    lowering.copy_parts(end, &rope.parts);
                    Ok(lowering.set_long_length(long, new))
                })
            }
            Inline::LongPart => {
                let start = invocation.int(1)?;
                let count = invocation.int(2)?;
                self.with_long_string(invocation, |lowering, long, unusual| {
                    lowering.long_part(long, start, count, unusual)
                })
            }
            _ => None,
        }
    }

    fn with_long_string(
        &mut self,
        invocation: &Invocation,
        fast_path: impl FnOnce(&mut Self, LongString, BlockId) -> Lower<Lowered>,
    ) -> Inlined {
        let array = invocation
            .array(0)
            .filter(|array| array.element == Type::Int && array.stride == 8)?;
        let [count] = array.counts[..] else {
            return None;
        };
        self.speculatively(invocation, |lowering, unusual| {
            // An array that was left out of a call has no elements.
            lowering.ir.guard(Condition::Greater, count, 0, unusual);
            let words = lowering.ir.binary(Binary::Subtract, count, 1);
            let capacity = lowering.ir.binary(Binary::Multiply, words, 8);
            let address = array.address;
            fast_path(lowering, LongString { address, capacity }, unusual)
        })
    }

    fn guard_fits(&mut self, long: LongString, length: Operand, unusual: BlockId) {
        let limit = self.ir.binary(Binary::Add, long.capacity, 1);
        self.ir.guard(Condition::Below, length, limit, unusual);
    }

    /// Loads the length and checks it, since the program can set the first element to anything.
    fn long_length(&mut self, long: LongString, unusual: BlockId) -> Operand {
        let length = self
            .ir
            .load(IrType::Int, Width::Word, Location::at(long.address, 0));
        self.guard_fits(long, length, unusual);
        length
    }

    fn set_long_length(&mut self, long: LongString, length: Operand) -> Lowered {
        self.ir
            .store(Location::at(long.address, 0), Width::Word, length);
        self.note_effect();
        NO_VALUE
    }

    /// The index counts from OPTION BASE.
    fn long_byte(&mut self, long: LongString, index: Operand, unusual: BlockId) -> Location {
        let offset = self.plus(index, Operand::Int(-i64::from(self.runtime.options().base)));
        self.ir
            .guard(Condition::Below, offset, long.capacity, unusual);
        Location {
            offset: 8,
            ..Location::element(long.address, offset, 1)
        }
    }

    /// Lowers LGETSTR$.
    fn long_part(
        &mut self,
        long: LongString,
        start: Operand,
        count: Operand,
        unusual: BlockId,
    ) -> Lower<Lowered> {
        let skipped = self.ir.binary(Binary::Subtract, start, 1);
        self.ir
            .guard(Condition::Below, skipped, long.capacity, unusual);
        let beyond_one = self.ir.binary(Binary::Subtract, count, 1);
        self.ir.guard(
            Condition::Below,
            beyond_one,
            MAX_TEXT_LENGTH as i64,
            unusual,
        );
        let whole = self.long_length(long, unusual);
        let is_inside = self.ir.compare(Condition::Less, skipped, whole);
        let before = self.ir.select(is_inside, skipped, whole);
        let rest = self.ir.binary(Binary::Subtract, whole, before);
        let is_shorter = self.ir.compare(Condition::Less, rest, count);
        let length = self.ir.select(is_shorter, rest, count);
        let address = self.ir.binary(Binary::Add, long.address, skipped);
        let part = Slice {
            address: self.ir.binary(Binary::Add, address, 8),
            length,
        };
        // A later part of the statement may change the array.
        self.snapshot(Lowered::Text(part.into()))
    }
}
