//! The MATH functions of single numbers, and MATH's own random numbers.

use crate::numbers::has_logarithm;
use crate::state::state;
use hotline_runtime::Returns::Float;
use hotline_runtime::{Arguments, Builtin, Result, Runtime, Value, command, fail, function, pure};
use std::f64::consts::TAU;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    pure("MATH(SINH number!)", Float, "The hyperbolic sine.",
        |_, args| Ok(args.float(0).sinh().into())),
    pure("MATH(COSH number!)", Float, "The hyperbolic cosine.",
        |_, args| Ok(args.float(0).cosh().into())),
    pure("MATH(TANH number!)", Float, "The hyperbolic tangent.",
        |_, args| Ok(args.float(0).tanh().into())),
    pure("MATH(LOG10 number!)", Float, "The logarithm to base 10.", |_, args| {
        Ok(has_logarithm(args.float(0))?.log10().into())
    }),
    pure("MATH(ATAN3 y!, x!)", Float, "The angle of the point x, y, from 0 to a whole turn.",
        whole_turn_angle),
    function("MATH(RAND)", Float, "A random number from 0 to 1, from a Mersenne Twister.", random),
    command("MATH RANDOMIZE [seed%]", "Starts the sequence of MATH(RAND) again.", randomize),
];

fn whole_turn_angle(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let angle = args.float(0).atan2(args.float(1));
    Ok((if angle < 0.0 { angle + TAU } else { angle } * runtime.options().angle_unit()).into())
}

/// MT19937, seeded as the board seeds it, so that a seed gives the board's sequence.
pub struct Twister {
    words: [u32; Self::LENGTH],
    next: usize,
}

impl Twister {
    const LENGTH: usize = 624;

    fn new(mut seed: u32) -> Box<Self> {
        let words = std::array::from_fn(|_| {
            let word = seed;
            seed = seed.wrapping_mul(6069);
            word
        });
        Box::new(Self { words, next: 0 })
    }

    fn word(&mut self) -> u32 {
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

/// Never zero, from which the generator would give only zeros.
fn any_seed(random: &mut hotline_host::SplitMix64) -> u32 {
    random.bits() as u32 | 1
}

fn random(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    let mut twister = match state(runtime).twister.take() {
        Some(twister) => twister,
        None => Twister::new(any_seed(runtime.random_mut())),
    };
    let word = twister.word();
    state(runtime).twister = Some(twister);
    Ok((f64::from(word) / f64::from(u32::MAX)).into())
}

fn randomize(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    if args.int(0) < 0 {
        fail!("Number out of bounds");
    }
    let seed = if args.has(0) {
        args.int(0) as u32
    } else {
        any_seed(runtime.random_mut())
    };
    state(runtime).twister = Some(Twister::new(seed));
    Ok(())
}
