//! Compares strings. Short ones are tested for equality in place, a word at a time.

use super::text_switch::word_of;
use super::values::{Rope, Test};
use super::{Lower, Lowering};
use hotline_ir::{Binary, Condition, Location, Op, Operand, Slice, Type, Width};

/// A string whose length is known, and at most this, is compared without a call.
const MAX_LENGTH_IN_PLACE: i64 = 32;
/// Up to this length it is read a byte at a time. It may just have been stored so, and a processor
/// is slow to load a word from several stores that are still under way.
const MAX_LENGTH_BY_BYTES: i64 = 3;

impl Lowering<'_> {
    pub(super) fn compare_texts(
        &mut self,
        condition: Condition,
        left: Rope,
        right: Rope,
    ) -> Lower<Test> {
        let a = self.flattened(left)?;
        let b = self.flattened(right)?;
        let is_equality = matches!(condition, Condition::Equal | Condition::NotEqual);
        let result = match (a.length, b.length) {
            (Operand::Int(length @ 0..=MAX_LENGTH_IN_PLACE), _)
            | (_, Operand::Int(length @ 0..=MAX_LENGTH_IN_PLACE))
                if is_equality =>
            {
                self.difference_of_known_length(a, b, length)
            }
            _ if is_equality => self.difference(a, b),
            _ => self
                .ir
                .define(Type::Int, |to| Op::CompareBytes { to, a, b }),
        };
        Ok(Test(condition, result, Operand::Int(0)))
    }

    /// Gives 0 if the strings are equal. One of them is known to have this length.
    fn difference_of_known_length(&mut self, a: Slice, b: Slice, length: i64) -> Operand {
        let mut difference = self.ir.binary(Binary::Xor, a.length, b.length);
        let (width, step) = if length <= MAX_LENGTH_BY_BYTES {
            (Width::Byte, 1)
        } else {
            (Width::Word, 8)
        };
        for start in (0..length).step_by(step) {
            // The last word overlaps the one before it, if there is one.
            let offset = start.min(length - step as i64).max(0) as u32;
            let [a, b] = [a, b].map(|slice| self.piece(slice, width, offset));
            let mut piece = self.ir.binary(Binary::Xor, a, b);
            if width == Width::Word && length < 8 {
                piece = self.without_bytes_beyond(piece, Operand::Int(length));
            }
            difference = self.ir.binary(Binary::Or, difference, piece);
        }
        difference
    }

    /// Gives 0 if the strings are equal. Most that differ do so in length, which needs no look at
    /// their bytes.
    fn difference(&mut self, a: Slice, b: Slice) -> Operand {
        let difference = self.ir.reg(Type::Int);
        let long = self.ir.block();
        let done = self.ir.block();
        self.ir.assign(difference, 1);
        self.ir.guard(Condition::Equal, a.length, b.length, done);
        if self.for_native {
            self.ir.guard(Condition::LessOrEqual, a.length, 8, long);
            let [a_word, b_word] = [a, b].map(|slice| self.piece(slice, Width::Word, 0));
            let unlike = self.ir.binary(Binary::Xor, a_word, b_word);
            let unlike = self.without_bytes_beyond(unlike, a.length);
            self.ir.assign(difference, unlike);
        }
        self.ir.jump(if self.for_native { done } else { long });
        self.ir.switch_to(long);
        self.ir.push(Op::CompareBytes {
            to: difference,
            a,
            b,
        });
        self.ir.jump(done);
        self.ir.switch_to(done);
        difference.into()
    }

    /// The first `count` bytes of a word, from 0 to 8, moved up to its top.
    pub(super) fn without_bytes_beyond(&mut self, word: Operand, count: Operand) -> Operand {
        // A shift uses only the low six bits of its count, so this is 64 less the bits that are
        // kept.
        let spare_bits = self.ir.binary(Binary::Multiply, count, -8);
        let spare_bits = self.ir.binary(Binary::And, spare_bits, 63);
        let shifted = self.ir.binary(Binary::ShiftLeft, word, spare_bits);
        self.ir.select(count, shifted, 0)
    }

    /// A byte or a word of a string. Beyond its end this is whatever lies there.
    pub(super) fn piece(&mut self, slice: Slice, width: Width, offset: u32) -> Operand {
        match self.literal_bytes(slice) {
            Some(bytes) => {
                let word = word_of(bytes.get(offset as usize..).unwrap_or_default());
                Operand::Int(if width == Width::Byte {
                    word & 0xFF
                } else {
                    word
                })
            }
            None => self
                .ir
                .load(Type::Int, width, Location::at(slice.address, offset)),
        }
    }
}
