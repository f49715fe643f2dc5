//! The functions of strings, and the commands that change a string in place.

use super::{Inlined, Invocation, NO_VALUE};
use crate::lower::values::{Lowered, Reference, Rope};
use crate::lower::{Lower, Lowering};
use hotline_ir::{Binary, BlockId, Condition, Location, Op, Operand, Slice, Type as IrType, Width};
use hotline_runtime::{Inline, MAX_TEXT_LENGTH, Type};

const MAX_LENGTH: i64 = MAX_TEXT_LENGTH as i64;

impl Lowering<'_> {
    pub(super) fn inline_of_strings(&mut self, inline: Inline, invocation: &Invocation) -> Inlined {
        match inline {
            Inline::Len => Some(Ok(Lowered::Int(invocation.text(0)?.length))),
            Inline::Asc => Some(self.first_code(invocation.text(0)?).map(Lowered::Int)),
            Inline::Chr => {
                let code = invocation.int(0)?;
                self.checked(invocation, |lowering, failed| {
                    lowering.ir.guard(Condition::Below, code, 256, failed);
                    lowering.character(code).map(Lowered::Text)
                })
            }
            Inline::Left | Inline::Right | Inline::Mid => self.inline_part(inline, invocation),
            Inline::Space => self.repeated(invocation, Operand::Int(b' '.into())),
            Inline::Repeat => {
                let code = match invocation.value(1)? {
                    Lowered::Int(code) => code,
                    Lowered::Text(rope) if matches!(rope.length, Operand::Int(1..)) => {
                        self.first_code(rope).ok()?
                    }
                    _ => return None,
                };
                self.repeated(invocation, code)
            }
            Inline::Instr => match invocation.int(0) {
                None => {
                    Some(self.position(invocation.text(0)?, invocation.text(1)?, Operand::Int(1)))
                }
                Some(start) => {
                    let text = invocation.text(1)?;
                    let wanted = invocation.text(2)?;
                    self.checked(invocation, |lowering, failed| {
                        lowering
                            .ir
                            .guard(Condition::Below, start, MAX_LENGTH + 1, failed);
                        lowering.position(text, wanted, start)
                    })
                }
            },
            Inline::Byte | Inline::SetByte | Inline::ReplaceMiddle => {
                self.inline_of_string_variable(inline, invocation)
            }
            _ => None,
        }
    }

    fn inline_part(&mut self, inline: Inline, invocation: &Invocation) -> Inlined {
        let rope = invocation.text(0)?;
        let number = invocation.int(1)?;
        self.checked(invocation, |lowering, failed| {
            let part = match inline {
                Inline::Left => lowering.part(rope, Operand::Int(0), number, failed),
                Inline::Right => lowering.last_part(rope, number, failed),
                _ => {
                    let skipped = lowering.ir.binary(Binary::Subtract, number, 1);
                    let count = invocation.int(2).unwrap_or(Operand::Int(MAX_LENGTH));
                    lowering.part(rope, skipped, count, failed)
                }
            };
            part.map(Lowered::Text)
        })
    }

    /// Lowers SPACE$ or STRING$.
    fn repeated(&mut self, invocation: &Invocation, code: Operand) -> Inlined {
        let length = invocation.int(0)?;
        self.checked(invocation, |lowering, failed| {
            lowering
                .ir
                .guard(Condition::Below, length, MAX_LENGTH + 1, failed);
            lowering.ir.guard(Condition::Below, code, 256, failed);
            let address = if let Operand::Int(code) = code {
                lowering.table(&[code as u8; MAX_TEXT_LENGTH])?
            } else {
                let room = lowering.temporary(256)?;
                let to = lowering.ir.frame_address(room);
                lowering.ir.push(Op::FillBytes {
                    to,
                    length,
                    byte: code,
                });
                to
            };
            Ok(Lowered::Text(Slice { address, length }.into()))
        })
    }

    /// Lowers INSTR. The start must be from 0 to 255.
    fn position(&mut self, text: Rope, wanted: Rope, start: Operand) -> Lower<Lowered> {
        let text = self.flattened(text)?;
        let wanted = self.flattened(wanted)?;
        if start == Operand::Int(1) {
            return Ok(Lowered::Int(self.find_bytes(text, wanted)?));
        }
        let before = self.ir.binary(Binary::Subtract, start, 1);
        let before = self.ir.select(start, before, 0);
        let skipped = self.smaller(before, text.length);
        let length = self.ir.binary(Binary::Subtract, text.length, skipped);
        let rest = Slice {
            address: self.plus(text.address, skipped),
            length,
        };
        let found = self.find_bytes(rest, wanted)?;
        let position = self.ir.binary(Binary::Add, found, skipped);
        Ok(Lowered::Int(self.ir.select(found, position, 0)))
    }

    fn find_bytes(&mut self, text: Slice, wanted: Slice) -> Lower<Operand> {
        let (Some(bytes), Operand::Int(1)) = (self.literal_bytes(text), wanted.length) else {
            return Ok(self
                .ir
                .define(IrType::Int, |to| Op::FindBytes { to, text, wanted }));
        };
        // Where each character comes in a literal is known beforehand.
        let position_of = |code| {
            bytes
                .iter()
                .position(|&byte| usize::from(byte) == code)
                .map_or(0, |at| at as u8 + 1)
        };
        let positions: [u8; 256] = std::array::from_fn(position_of);
        let table = self.table(&positions)?;
        let code = self.piece(wanted, Width::Byte, 0);
        Ok(self
            .ir
            .load(IrType::Int, Width::Byte, Location::element(table, code, 1)))
    }

    /// Lowers the BYTE function and the BYTE and MID$ commands, for the case that they stay inside
    /// the string.
    fn inline_of_string_variable(&mut self, inline: Inline, invocation: &Invocation) -> Inlined {
        let place = if matches!(inline, Inline::Byte) {
            invocation.place(0)?
        } else {
            invocation.writable(0)?
        };
        let Type::Text(capacity) = place.ty else {
            return None;
        };
        let start = invocation.int(1)?;
        match inline {
            Inline::Byte => self.speculatively(invocation, |lowering, unusual| {
                let address =
                    lowering.address_inside(&place, capacity, start, Operand::Int(1), unusual);
                let byte = Location::at(address, 0);
                let code = lowering.ir.load(IrType::Int, Width::Byte, byte);
                Ok(Lowered::Int(code))
            }),
            Inline::SetByte => {
                let code = invocation.int(2)?;
                self.speculatively(invocation, |lowering, unusual| {
                    let address =
                        lowering.address_inside(&place, capacity, start, Operand::Int(1), unusual);
                    lowering.ir.guard(Condition::Below, code, 256, unusual);
                    lowering.note_store(&place);
                    lowering
                        .ir
                        .store(Location::at(address, 0), Width::Byte, code);
                    Ok(NO_VALUE)
                })
            }
            _ => {
                let rope = invocation.text(3)?;
                self.speculatively(invocation, |lowering, unusual| {
                    let count = invocation.int(2).unwrap_or(rope.length);
                    lowering
                        .ir
                        .guard(Condition::Equal, count, rope.length, unusual);
                    let slice = lowering.flattened(rope)?;
                    let address =
                        lowering.address_inside(&place, capacity, start, slice.length, unusual);
                    lowering.note_store(&place);
                    lowering.copy_parts(address, &[slice]);
                    Ok(NO_VALUE)
                })
            }
        }
    }

    /// The address of `count` bytes of a variable from the one at `start`, counting from 1. It goes
    /// to `outside` unless the string has them.
    fn address_inside(
        &mut self,
        place: &Reference,
        capacity: u8,
        start: Operand,
        count: Operand,
        outside: BlockId,
    ) -> Operand {
        let whole = self.load_text(place).parts[0];
        if capacity < u8::MAX {
            // POKE can make a string longer than its variable.
            self.ir.guard(
                Condition::LessOrEqual,
                whole.length,
                i64::from(capacity),
                outside,
            );
        }
        let skipped = self.ir.binary(Binary::Subtract, start, 1);
        self.ir
            .guard(Condition::Below, skipped, whole.length, outside);
        if count != Operand::Int(1) {
            let end = self.plus(skipped, count);
            self.ir
                .guard(Condition::LessOrEqual, end, whole.length, outside);
        }
        self.plus(whole.address, skipped)
    }
}
