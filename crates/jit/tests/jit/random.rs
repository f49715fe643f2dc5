//! Random choices, and random numbers that favour the edge cases.

use hotline_host::SplitMix64;

pub struct Random(SplitMix64);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(SplitMix64::new(seed))
    }

    pub fn below(&mut self, limit: u32) -> u32 {
        (self.0.bits() >> 32) as u32 % limit
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize]
    }

    pub fn int(&mut self) -> i64 {
        match self.below(8) {
            0 => self.pick(&[
                i64::MIN,
                i64::MAX,
                i64::MIN + 1,
                1 << 53,
                -(1 << 53) - 1,
                1 << 31,
                0xFFFF_FFFF,
            ]),
            1 => self.pick(&[63, 64, 255, 1000, 65535, 65537, -128, 1 << 20, 641, -7]),
            _ => i64::from(self.below(14)) - 3,
        }
    }

    pub fn float(&mut self) -> f64 {
        match self.below(8) {
            0 => self.pick(&[
                f64::INFINITY,
                f64::NEG_INFINITY,
                f64::NAN,
                -0.0,
                1e308,
                -1e200,
                5e-324,
                0.499_999_999_999_999_94,
            ]),
            1 => self.int() as f64 / 4.0,
            _ => self.int() as f64,
        }
    }
}
