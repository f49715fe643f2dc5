//! The Mersenne Twister behind MATH(RAND).

/// MT19937, seeded as the board seeds it, so that a seed gives the board's sequence.
pub struct Twister {
    words: [u32; Self::LENGTH],
    next: usize,
}

impl Twister {
    const LENGTH: usize = 624;

    pub fn new(mut seed: u32) -> Box<Self> {
        let words = std::array::from_fn(|_| {
            let word = seed;
            seed = seed.wrapping_mul(6069);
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
