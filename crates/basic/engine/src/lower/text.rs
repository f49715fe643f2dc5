//! Strings. A value is a list of slices of memory, which is copied only when it must be in one piece.

use super::values::{Lowered, Reference, Rope};
use super::{Lower, Lowering};
use crate::compiled::Unsupported;
use hotline_ir::{Binary, BlockId, Condition, Location, Op, Operand, Slice, Type as IrType, Width};
use hotline_runtime::storage::layout::LITERALS;
use hotline_runtime::{Failure, MAX_TEXT_LENGTH, Type};

const LONGEST: i64 = MAX_TEXT_LENGTH as i64;

impl Lowering<'_> {
    pub(super) fn literal_text(&mut self, bytes: &[u8]) -> Lower<Lowered> {
        Ok(Lowered::Text(self.literal_slice(bytes)?.into()))
    }

    pub(super) fn literal_slice(&mut self, bytes: &[u8]) -> Lower<Slice> {
        if bytes.len() > MAX_TEXT_LENGTH {
            return Err(Unsupported::Fails);
        }
        Ok(Slice {
            address: self.table(bytes)?,
            length: Operand::Int(bytes.len() as i64),
        })
    }

    /// The address of bytes that never change.
    pub(super) fn table(&mut self, bytes: &[u8]) -> Lower<Operand> {
        let address = self
            .tables
            .literals
            .address_of(self.runtime.memory_mut(), bytes);
        Ok(Operand::Int(
            address
                .ok_or(Unsupported::Because("there is no room for its constants"))?
                .into(),
        ))
    }

    /// The bytes of a string, if they are known now.
    pub(super) fn literal_bytes(&self, slice: Slice) -> Option<&[u8]> {
        let (Operand::Int(address), Operand::Int(length @ 0..=LONGEST)) =
            (slice.address, slice.length)
        else {
            return None;
        };
        let address = u32::try_from(address)
            .ok()
            .filter(|address| LITERALS.contains(address))?;
        Some(self.runtime.memory().bytes(address, length as usize))
    }

    pub(super) fn load_text(&mut self, place: &Reference) -> Rope {
        let start = self.address_of(place);
        let length = self
            .ir
            .load(IrType::Int, Width::Byte, Location::at(start, 0));
        Slice {
            address: self.ir.binary(Binary::Add, start, 1),
            length,
        }
        .into()
    }

    pub(super) fn join(&mut self, mut left: Rope, right: Rope) -> Rope {
        left.length = self.plus(left.length, right.length);
        self.check(
            Condition::LessOrEqual,
            left.length,
            LONGEST,
            Failure::StringTooLong,
        );
        left.parts.extend(right.parts);
        left
    }

    /// The string in one piece.
    pub(super) fn flattened(&mut self, rope: Rope) -> Lower<Slice> {
        if let [only] = rope.parts[..] {
            Ok(only)
        } else {
            self.copied(rope)
        }
    }

    /// The string in a temporary of its own.
    pub(super) fn copied(&mut self, rope: Rope) -> Lower<Slice> {
        let room = self.temporary(if let Operand::Int(length) = rope.length {
            length.clamp(0, 256) as u32
        } else {
            256
        })?;
        let address = self.ir.frame_address(room);
        self.copy_parts(address, &rope.parts);
        Ok(Slice {
            address,
            length: rope.length,
        })
    }

    pub(super) fn copy_parts(&mut self, mut to: Operand, parts: &[Slice]) {
        for (at, &from) in parts.iter().enumerate() {
            match from.length {
                Operand::Int(0) => {}
                Operand::Int(1) => {
                    let byte = self.piece(from, Width::Byte, 0);
                    self.ir.store(Location::at(to, 0), Width::Byte, byte);
                }
                _ => self.ir.push(Op::CopyBytes { to, from }),
            }
            if at + 1 < parts.len() {
                to = self.plus(to, from.length);
            }
        }
    }

    pub(super) fn store_text(&mut self, place: &Reference, capacity: u8, rope: Rope) -> Lower<()> {
        // Later parts may lie in the variable, where earlier ones would overwrite them.
        let slice = self.flattened(rope)?;
        if capacity < u8::MAX {
            self.check(
                Condition::LessOrEqual,
                slice.length,
                i64::from(capacity),
                Failure::StringTooLong,
            );
        }
        self.write_text(place, Operand::Int(0), &[slice], slice.length);
        Ok(())
    }

    /// Carries out `s$ = s$ + …`, where `whole` starts with the variable's own value.
    pub(super) fn extend(&mut self, place: &Reference, whole: Rope) -> Lower<()> {
        let Type::Text(capacity) = place.ty else {
            return Err(Unsupported::Fails);
        };
        if capacity < u8::MAX {
            self.check(
                Condition::LessOrEqual,
                whole.length,
                i64::from(capacity),
                Failure::StringTooLong,
            );
        }
        self.write_text(
            place,
            whole.parts[0].length,
            &whole.parts[1..],
            whole.length,
        );
        Ok(())
    }

    /// Puts `parts` after the first `kept` bytes of a variable.
    fn write_text(&mut self, place: &Reference, kept: Operand, parts: &[Slice], length: Operand) {
        self.note_store(place);
        let start = self.address_of(place);
        let first = self.ir.binary(Binary::Add, start, 1);
        let end = self.plus(first, kept);
        self.copy_parts(end, parts);
        self.ir.store(Location::at(start, 0), Width::Byte, length);
    }

    /// ASC.
    pub(super) fn first_code(&mut self, rope: Rope) -> Lower<Operand> {
        let slice = self.flattened(rope)?;
        let byte = self.piece(slice, Width::Byte, 0);
        Ok(self.ir.select(slice.length, byte, 0))
    }

    /// CHR$ of a code below 256, as a slice of a table of all the characters.
    pub(super) fn character(&mut self, code: Operand) -> Lower<Rope> {
        let every_byte: [u8; 256] = std::array::from_fn(|code| code as u8);
        let table = self.table(&every_byte)?;
        Ok(Slice {
            address: self.ir.binary(Binary::Add, table, code),
            length: Operand::Int(1),
        }
        .into())
    }

    /// MID$ and LEFT$: at most `count` bytes, after the first `skipped`.
    pub(super) fn part(
        &mut self,
        rope: Rope,
        skipped: Operand,
        count: Operand,
        failed: BlockId,
    ) -> Lower<Rope> {
        self.ir.guard(Condition::Below, skipped, LONGEST, failed);
        self.ir.guard(Condition::Below, count, LONGEST + 1, failed);
        let slice = self.flattened(rope)?;
        // One character is nearly always asked for from inside the string, and then has a known length.
        if self.now.can_retry && count == Operand::Int(1) && !matches!(skipped, Operand::Int(_)) {
            self.assume(Condition::Less, skipped, slice.length);
            return Ok(Slice {
                address: self.plus(slice.address, skipped),
                length: count,
            }
            .into());
        }
        let skipped = self.smaller(skipped, slice.length);
        let rest = self.ir.binary(Binary::Subtract, slice.length, skipped);
        Ok(Slice {
            address: self.plus(slice.address, skipped),
            length: self.smaller(count, rest),
        }
        .into())
    }

    /// RIGHT$.
    pub(super) fn last_part(&mut self, rope: Rope, count: Operand, failed: BlockId) -> Lower<Rope> {
        self.ir.guard(Condition::Below, count, LONGEST + 1, failed);
        let slice = self.flattened(rope)?;
        let length = self.smaller(count, slice.length);
        let skipped = self.ir.binary(Binary::Subtract, slice.length, length);
        Ok(Slice {
            address: self.plus(slice.address, skipped),
            length,
        }
        .into())
    }

    /// Of two lengths.
    pub(super) fn smaller(&mut self, a: Operand, b: Operand) -> Operand {
        match a {
            Operand::Int(0) => a,
            Operand::Int(LONGEST) => b,
            _ => {
                let is_less = self.ir.compare(Condition::Less, a, b);
                self.ir.select(is_less, a, b)
            }
        }
    }
}
