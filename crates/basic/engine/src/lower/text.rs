//! Strings. A value is a list of slices of memory, which is copied only when it must be in one
//! piece.

use super::values::{Lowered, Reference, Rope};
use super::{Lower, Lowering};
use crate::compiled::Unsupported;
use hotline_ir::{Binary, BlockId, Condition, Location, Op, Operand, Slice, Type as IrType, Width};
use hotline_runtime::storage::layout::LITERALS;
use hotline_runtime::{Failure, MAX_TEXT_LENGTH, Type};

const MAX_LENGTH: i64 = MAX_TEXT_LENGTH as i64;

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

    /// Stores bytes that never change, and returns their address.
    pub(super) fn table(&mut self, bytes: &[u8]) -> Lower<Operand> {
        let address = self
            .tables
            .literals
            .address_of(self.runtime.memory_mut(), bytes);
        let address = address.ok_or(Unsupported::Because("there is no room for its constants"))?;
        Ok(Operand::Int(address.into()))
    }

    /// The bytes of a string, if they are known now.
    pub(super) fn literal_bytes(&self, slice: Slice) -> Option<&[u8]> {
        let (Operand::Int(address), Operand::Int(length @ 0..=MAX_LENGTH)) =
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
        let address = self.ir.binary(Binary::Add, start, 1);
        Slice { address, length }.into()
    }

    pub(super) fn join(&mut self, mut left: Rope, right: Rope) -> Rope {
        left.length = self.plus(left.length, right.length);
        self.check(
            Condition::LessOrEqual,
            left.length,
            MAX_LENGTH,
            Failure::StringTooLong,
        );
        left.parts.extend(right.parts);
        left
    }

    /// Returns the string in one piece, and copies it only if it has several.
    pub(super) fn flattened(&mut self, rope: Rope) -> Lower<Slice> {
        if let [only] = rope.parts[..] {
            Ok(only)
        } else {
            self.copied(rope)
        }
    }

    /// Copies the string into a temporary of its own.
    pub(super) fn copied(&mut self, rope: Rope) -> Lower<Slice> {
        let size = match rope.length {
            Operand::Int(length) => length.clamp(0, 256) as u32,
            _ => 256,
        };
        let room = self.temporary(size)?;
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
        self.check_capacity(slice.length, capacity);
        self.write_text(place, Operand::Int(0), &[slice], slice.length);
        Ok(())
    }

    /// Carries out `s$ = s$ + …`, where `whole` starts with the variable's own value.
    pub(super) fn extend(&mut self, place: &Reference, whole: Rope) -> Lower<()> {
        let Type::Text(capacity) = place.ty else {
            return Err(Unsupported::Fails);
        };
        self.check_capacity(whole.length, capacity);
        let kept = whole.parts[0].length;
        self.write_text(place, kept, &whole.parts[1..], whole.length);
        Ok(())
    }

    /// Checks that a string fits a variable that has a LENGTH.
    fn check_capacity(&mut self, length: Operand, capacity: u8) {
        if capacity < u8::MAX {
            let capacity = i64::from(capacity);
            self.check(
                Condition::LessOrEqual,
                length,
                capacity,
                Failure::StringTooLong,
            );
        }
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

    /// Lowers ASC.
    pub(super) fn first_code(&mut self, rope: Rope) -> Lower<Operand> {
        let slice = self.flattened(rope)?;
        let byte = self.piece(slice, Width::Byte, 0);
        Ok(self.ir.select(slice.length, byte, 0))
    }

    /// CHR$ of a code below 256, as a slice of a table of all the characters.
    pub(super) fn character(&mut self, code: Operand) -> Lower<Rope> {
        let every_byte: [u8; 256] = std::array::from_fn(|code| code as u8);
        let table = self.table(&every_byte)?;
        let address = self.ir.binary(Binary::Add, table, code);
        let length = Operand::Int(1);
        Ok(Slice { address, length }.into())
    }

    /// MID$ and LEFT$: at most `count` bytes, after the first `skipped`.
    pub(super) fn part(
        &mut self,
        rope: Rope,
        skipped: Operand,
        count: Operand,
        failed: BlockId,
    ) -> Lower<Rope> {
        self.ir.guard(Condition::Below, skipped, MAX_LENGTH, failed);
        self.ir
            .guard(Condition::Below, count, MAX_LENGTH + 1, failed);
        let slice = self.flattened(rope)?;
        // One character is nearly always asked for from inside the string, and then has a known
        // length.
        if self.now.can_retry && count == Operand::Int(1) && !matches!(skipped, Operand::Int(_)) {
            self.assume(Condition::Less, skipped, slice.length);
            let address = self.plus(slice.address, skipped);
            let length = count;
            return Ok(Slice { address, length }.into());
        }
        let skipped = self.smaller(skipped, slice.length);
        let rest = self.ir.binary(Binary::Subtract, slice.length, skipped);
        let address = self.plus(slice.address, skipped);
        let length = self.smaller(count, rest);
        Ok(Slice { address, length }.into())
    }

    /// RIGHT$.
    pub(super) fn last_part(&mut self, rope: Rope, count: Operand, failed: BlockId) -> Lower<Rope> {
        self.ir
            .guard(Condition::Below, count, MAX_LENGTH + 1, failed);
        let slice = self.flattened(rope)?;
        let length = self.smaller(count, slice.length);
        let skipped = self.ir.binary(Binary::Subtract, slice.length, length);
        let address = self.plus(slice.address, skipped);
        Ok(Slice { address, length }.into())
    }

    /// The smaller of two lengths of strings.
    pub(super) fn smaller(&mut self, a: Operand, b: Operand) -> Operand {
        match a {
            Operand::Int(0) => a,
            Operand::Int(MAX_LENGTH) => b,
            _ => {
                let is_less = self.ir.compare(Condition::Less, a, b);
                self.ir.select(is_less, a, b)
            }
        }
    }
}
