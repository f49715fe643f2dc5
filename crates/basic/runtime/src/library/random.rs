//! RND and RANDOMIZE.

use crate::*;
use std::hash::{BuildHasher, RandomState};

pub const BUILTINS: &[Builtin] = &[
    function(
        "RND([ignored])",
        Returns::Float,
        "A random number from 0 up to, but not reaching, 1.",
        rnd,
    )
    .inline(Inline::Random),
    function(
        "RND",
        Returns::Float,
        "A random number from 0 up to, but not reaching, 1.",
        rnd,
    )
    .inline(Inline::Random),
    command(
        "RANDOMIZE [seed%]",
        "Starts the sequence of RND again from a seed.",
        randomize,
    ),
];

/// How many fractions RND can give.
pub const STEPS: i64 = 1 << 53;

/// SplitMix64. The sequence for a seed is part of what makes a run repeatable, so it must never change.
#[derive(Clone)]
pub struct Random {
    state: u64,
}

impl Random {
    pub fn new(seed: Option<u64>) -> Self {
        Self {
            state: seed.unwrap_or_else(|| RandomState::new().hash_one(0)),
        }
    }

    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.state = self.state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    /// From 0 up to [`STEPS`].
    #[inline]
    pub fn steps(&mut self) -> i64 {
        (self.bits() >> 11) as i64
    }

    /// From 0 up to 1.
    #[inline]
    pub fn fraction(&mut self) -> f64 {
        self.steps() as f64 / STEPS as f64
    }
}

fn rnd(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    Ok(runtime.random.fraction().into())
}

fn randomize(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    if args.int(0) < 0 {
        fail!("Number out of bounds");
    }
    // Without a seed the sequence goes on: it is already different in each run, unless --seed fixes it.
    if args.has(0) {
        runtime.random = Random::new(Some(args.int(0) as u64));
    }
    Ok(())
}
