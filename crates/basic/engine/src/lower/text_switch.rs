//! Branches on which of some known texts a string is: by tests in order, or by a hash where they
//! are many.

use super::values::Test;
use super::{Lower, Lowering};
use hotline_ir::{Binary, BlockId, Condition, Location, Operand, Slice, Terminator, Type, Width};

const MAX_LINEAR_TESTS: usize = 6;
/// An odd number with no pattern in its bits: the golden ratio's fraction.
const MIXER: i64 = 0x9E37_79B9_7F4A_7C15_u64 as i64;

/// The first eight bytes of a text, or as many as it has, as a load would give them.
pub(super) fn word_of(bytes: &[u8]) -> i64 {
    let mut word = [0; 8];
    let length = bytes.len().min(8);
    word[..length].copy_from_slice(&bytes[..length]);
    i64::from_le_bytes(word)
}

impl Lowering<'_> {
    /// Ends the current block, and returns a new one for each text. Of equal texts the first is
    /// chosen.
    pub(super) fn switch_on_text(
        &mut self,
        string: Slice,
        texts: &[&[u8]],
        otherwise: BlockId,
    ) -> Lower<Vec<BlockId>> {
        let blocks: Vec<BlockId> = texts.iter().map(|_| self.ir.block()).collect();
        let cases: Vec<(&[u8], BlockId)> =
            texts.iter().copied().zip(blocks.iter().copied()).collect();
        if cases.len() <= MAX_LINEAR_TESTS {
            self.test_linearly(string, &cases, otherwise)?;
            return Ok(blocks);
        }
        let bits = cases.len().next_power_of_two().ilog2() + 1;
        let mut buckets = vec![Vec::new(); 1 << bits];
        for (text, block) in cases {
            let ends =
                [text, &text[text.len().saturating_sub(8)..]].map(|end| Operand::Int(word_of(end)));
            // Constants fold, so the same steps give the bucket now.
            if let Operand::Int(bucket) = self.hash(Operand::Int(text.len() as i64), ends, bits) {
                buckets[bucket as usize].push((text, block));
            }
        }
        let ends = self.first_and_last_words(string);
        let index = self.hash(string.length, ends, bits);
        let here = self.ir.current();
        let mut targets = Vec::new();
        for bucket in buckets {
            if bucket.is_empty() {
                targets.push(otherwise);
                continue;
            }
            let target = self.ir.block();
            self.ir.switch_to(target);
            self.test_linearly(string, &bucket, otherwise)?;
            targets.push(target);
        }
        self.ir.switch_to(here);
        self.ir.terminate(Terminator::Switch {
            index,
            targets,
            otherwise,
        });
        Ok(blocks)
    }

    fn test_linearly(
        &mut self,
        string: Slice,
        cases: &[(&[u8], BlockId)],
        otherwise: BlockId,
    ) -> Lower<()> {
        for &(text, block) in cases {
            let next = self.ir.block();
            let known = self.literal_slice(text)?;
            self.ir
                .guard(Condition::Equal, string.length, known.length, next);
            let same_length = Slice {
                length: known.length,
                ..string
            };
            let Test(condition, a, b) =
                self.compare_texts(Condition::Equal, same_length.into(), known.into())?;
            self.ir.branch(condition, a, b, block, next);
            self.ir.switch_to(next);
        }
        self.ir.jump(otherwise);
        Ok(())
    }

    fn first_and_last_words(&mut self, string: Slice) -> [Operand; 2] {
        let in_first = self.smaller(string.length, Operand::Int(8));
        let beyond = self.ir.binary(Binary::Subtract, string.length, in_first);
        [Operand::Int(0), beyond].map(|offset| {
            let word = Location::element(string.address, offset, 1);
            self.ir.load(Type::Int, Width::Word, word)
        })
    }

    /// Hashes a string's length and the words at its two ends into a number of `bits` bits.
    fn hash(&mut self, length: Operand, ends: [Operand; 2], bits: u32) -> Operand {
        let in_word = self.smaller(length, Operand::Int(8));
        let mut hash = length;
        for word in ends {
            let own_bytes = self.without_bytes_beyond(word, in_word);
            let high = self.ir.binary(Binary::ShiftRightLogical, own_bytes, 32);
            let folded = self.ir.binary(Binary::Xor, own_bytes, high);
            let sum = self.ir.binary(Binary::Add, hash, folded);
            hash = self.ir.binary(Binary::Multiply, sum, MIXER);
        }
        self.ir
            .binary(Binary::ShiftRightLogical, hash, i64::from(64 - bits))
    }
}
