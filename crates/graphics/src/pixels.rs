//! The pixels of a canvas, kept so that scrolling text up need not move them each time.

use crate::Rgb;
use std::ops::{Deref, DerefMut};

/// A buffer whose live pixels run from `start` to its end. Those before `start` have scrolled away.
#[derive(Debug)]
pub(crate) struct Pixels {
    buffer: Vec<Rgb>,
    start: usize,
}

impl Pixels {
    pub fn filled(colour: Rgb, count: usize) -> Self {
        Self {
            buffer: vec![colour; count],
            start: 0,
        }
    }

    /// Drops `count` pixels from the start, and adds as many of a colour at the end. The rest are
    /// moved only once for each screenful, so the buffer grows to at most twice their size.
    pub fn shift_in(&mut self, colour: Rgb, count: usize) {
        let length = self.len();
        self.start += count;
        if self.start > length {
            self.buffer.drain(..self.start);
            self.start = 0;
        }
        self.buffer.reserve_exact(2 * length - self.buffer.len());
        self.buffer.resize(self.start + length, colour);
    }
}

impl Deref for Pixels {
    type Target = [Rgb];

    #[inline]
    fn deref(&self) -> &[Rgb] {
        &self.buffer[self.start..]
    }
}

impl DerefMut for Pixels {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Rgb] {
        &mut self.buffer[self.start..]
    }
}

impl Clone for Pixels {
    fn clone(&self) -> Self {
        Self {
            buffer: self.to_vec(),
            start: 0,
        }
    }
}

impl PartialEq for Pixels {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl Eq for Pixels {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shifting_keeps_the_order_and_a_bounded_buffer() {
        let mut pixels = Pixels::filled(0, 5);
        let mut expected = vec![0; 5];
        for (colour, count) in (1..).zip([2, 2, 2, 1, 5, 5, 0, 3, 4]) {
            pixels.shift_in(colour, count);
            expected.drain(..count);
            expected.resize(5, colour);
            assert_eq!(*pixels, *expected);
            assert!(pixels.buffer.capacity() <= 10);
        }
    }
}
