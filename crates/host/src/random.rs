//! The generator of random numbers.

use crate::system;

/// The SplitMix64 generator. The sequence for a seed is part of what makes a run repeatable, so it
/// must never change.
#[derive(Clone)]
pub struct SplitMix64 {
    state: u64,
}

impl SplitMix64 {
    /// How many values [`Self::fraction`] can have.
    pub const STEPS: i64 = 1 << 53;

    pub fn new(seed: u64) -> Self {
        Self { state: seed }
    }

    /// Without a seed, the sequence differs in each run.
    pub fn from_seed_or_entropy(seed: Option<u64>) -> Self {
        Self::new(seed.unwrap_or_else(system::entropy))
    }

    /// Returns the next 64 random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    /// Returns a number from 0 up to, but not reaching, [`Self::STEPS`].
    #[inline]
    pub fn steps(&mut self) -> i64 {
        (self.bits() >> 11) as i64
    }

    /// Returns a number from 0 up to, but not reaching, 1.
    #[inline]
    pub fn fraction(&mut self) -> f64 {
        self.steps() as f64 / Self::STEPS as f64
    }
}

#[cfg(test)]
mod tests {
    use super::SplitMix64;

    #[test]
    fn the_sequence_is_the_published_one() {
        let mut random = SplitMix64::new(0);
        assert_eq!(random.bits(), 0xE220_A839_7B1D_CDAF);
        assert_eq!(random.bits(), 0x6E78_9E6A_A1B9_65F4);
    }
}
