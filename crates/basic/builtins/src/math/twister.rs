//! The Mersenne Twister behind MATH(RAND).

use hotline_board::{Change, Firmware};

/// MT19937, seeded as the board seeds it, so that a seed gives the board's sequence.
pub struct Twister {
    words: [u32; Self::LENGTH],
    next: usize,
}

impl Twister {
    const LENGTH: usize = 624;

    /// The seed of the generator's reference implementation.
    const DEFAULT_SEED: u32 = 4357;

    pub fn new(seed: u32, firmware: Firmware) -> Box<Self> {
        let is_standard = firmware.has(Change::StandardTwister);
        let multiplier = if is_standard { 69069 } else { 6069 };
        let mut seed = if is_standard && seed == 0 {
            Self::DEFAULT_SEED
        } else {
            seed
        };
        let words = std::array::from_fn(|_| {
            let word = seed;
            seed = seed.wrapping_mul(multiplier);
            word
        });
        Box::new(Self { words, next: 0 })
    }

    pub fn next_word(&mut self) -> u32 {
        let ahead = |by: usize| self.words[(self.next + by) % Self::LENGTH];
        let joined = ahead(0) & 0x8000_0000 | ahead(1) & 0x7FFF_FFFF;
        let mut word = ahead(397) ^ (joined >> 1) ^ ((joined & 1) * 0x9908_B0DF);
        self.words[self.next] = word;
        self.next = (self.next + 1) % Self::LENGTH;
        word ^= word >> 11;
        word ^= word << 7 & 0x9D2C_5680;
        word ^= word << 15 & 0xEFC6_0000;
        word ^ word >> 18
    }
}
