//! A block of code, decoded once.

use crate::decode::decode;
use crate::op::Op;

/// Code that does not change, at a fixed address.
///
/// Instructions and data are mixed in it, and a jump may go anywhere. So every halfword is decoded
/// as if an instruction started there.
pub struct Code {
    start: u32,
    pub(crate) ops: Box<[Op]>,
}

impl Code {
    /// Decodes the bytes that lie at `start`, which is rounded down to an even address.
    pub fn new(start: u32, bytes: &[u8]) -> Self {
        let start = start & !1;
        let count = bytes.len() / 2;
        let ops = (0..count).map(|index| decode(start, bytes, 2 * index));
        Self {
            start,
            ops: ops.collect(),
        }
    }

    /// Returns how many bytes an instruction has, which its second byte tells.
    pub fn size_of_instruction(second_byte: u8) -> u32 {
        if second_byte >= 0xE8 { 4 } else { 2 }
    }

    /// An address outside the code has an index too, which is past the end.
    #[inline]
    pub(crate) fn index_of(&self, address: u32) -> usize {
        (address.wrapping_sub(self.start) / 2) as usize
    }

    #[inline]
    pub(crate) fn address_of(&self, index: usize) -> u32 {
        self.start.wrapping_add((index as u32).wrapping_mul(2))
    }
}
