//! The MATH functions of single numbers, and MATH's own random numbers.

use super::twister::Twister;
use crate::numbers::has_logarithm;
use crate::state::state;
use hotline_board::Change;
use hotline_host::SplitMix64;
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
        positive_angle),
    function("MATH(RAND)", Float, "A random number from 0 to 1, from a Mersenne Twister.", random)
        .compiled(),
    command("MATH RANDOMIZE [seed%]", "Starts the sequence of MATH(RAND) again.", randomize)
        .affected_by(Change::StandardTwister),
];

fn positive_angle(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let angle = args.float(0).atan2(args.float(1));
    let positive = if angle < 0.0 { angle + TAU } else { angle };
    Ok((positive * runtime.options().angle_unit()).into())
}

/// Picks a seed. It is never zero, from which the generator would give only zeros.
fn any_seed(random: &mut SplitMix64) -> u32 {
    random.bits() as u32 | 1
}

fn random(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    let firmware = runtime.firmware();
    let mut twister = match state(runtime).twister.take() {
        Some(twister) => twister,
        None => Twister::new(any_seed(runtime.random_mut()), firmware),
    };
    let word = twister.next_word();
    state(runtime).twister = Some(twister);
    let stays_below_one = firmware.has(Change::StandardTwister);
    let range = f64::from(u32::MAX) + f64::from(stays_below_one);
    Ok((f64::from(word) / range).into())
}

fn randomize(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let firmware = runtime.firmware();
    let is_too_large = firmware.has(Change::StandardTwister) && args.int(0) > u32::MAX.into();
    if args.int(0) < 0 || is_too_large {
        fail!("Number out of bounds");
    }
    let seed = if args.has(0) {
        args.int(0) as u32
    } else {
        any_seed(runtime.random_mut())
    };
    state(runtime).twister = Some(Twister::new(seed, firmware));
    Ok(())
}
