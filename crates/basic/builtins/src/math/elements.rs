//! Arithmetic on every element of an array.

use crate::arrays::copy_elements;
use hotline_board::costs::{Cost, Term, Work};
use hotline_board::{Change, Firmware, FirmwareFault};
use hotline_memory::Memory;
use hotline_runtime::{
    Arguments, Builtin, Failure, Numbers, Result, Runtime, Type, Value, command, fail, fault,
};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("MATH SCALE source(), factor, target()", "Multiplies every element.", scale)
        .cost(Cost::of(Term::ArraySet).with(Work::Elements(Term::ScaledElement))),
    command("MATH POWER source(), exponent!, target()", "Raises every element to a power.", power),
    command("MATH CLAMP source(), low, high, target()", "Limits every element to a range.", clamp)
        .since(Firmware::V7_00)
        .cost(Cost::of(Term::ArraySet).with(Work::Elements(Term::ClampedElement))),
    command("MATH SHIFT source(), bits%, target() [, {U}]",
        "Shifts every integer left, or right if below 0.", shift),
    command("MATH INTERPOLATE from(), to(), fraction!, target()",
        "Goes part of the way between two arrays.", interpolate),
    command("MATH WINDOW source(), low!, high!, target() [, &least, &greatest]",
        "Stretches the elements to reach from low to high.", window)
        .with_fault(FirmwareFault::EmptyArgument { first: 4, last: 4 })
        .cost(Cost::of(Term::ArraySet).per_element(Term::WindowedElement)),
    command("MATH C_ADD first(), second(), target()", "Adds element to element.", |runtime, args| {
        combine(runtime, args, |a, b| Ok(a.wrapping_add(b)), |a, b| a + b)
    }).cost(Cost::of(Term::ArraySet).per_element(Term::PairedElement)),
    command("MATH C_SUB first(), second(), target()", "Subtracts element from element.",
        |runtime, args| combine(runtime, args, |a, b| Ok(a.wrapping_sub(b)), |a, b| a - b))
        .cost(Cost::of(Term::ArraySet).per_element(Term::PairedElement)),
    command("MATH C_MUL first(), second(), target()", "Multiplies element by element.", multiply)
        .cost(Cost::of(Term::ArraySet).per_element(Term::PairedElement)),
    command("MATH C_MULT first(), second(), target()", "Multiplies element by element.", multiply)
        .cost(Cost::of(Term::ArraySet).per_element(Term::PairedElement)),
    command("MATH C_DIV first(), second(), target()", "Divides element by element.", divide),
    command("MATH C_AND first(), second(), target()", "ANDs element with element.",
        |runtime, args| combine_bits(runtime, args, |a, b| a & b)),
    command("MATH C_OR first(), second(), target()", "ORs element with element.", |runtime, args| {
        combine_bits(runtime, args, |a, b| a | b)
    }),
    command("MATH C_XOR first(), second(), target()", "XORs element with element.",
        |runtime, args| combine_bits(runtime, args, |a, b| a ^ b)),
];

fn matching(array: Numbers, other: Numbers) -> Result<Numbers> {
    array.as_long_as(other).map_err(|_| fault("Size mismatch"))
}

/// Fails if the firmware would refuse to make an integer of some element times `factor`.
fn check_convertible(runtime: &Runtime, array: Numbers, factor: f64) -> Result<()> {
    if runtime.firmware().has(Change::StrictIntegers) {
        for element in array.values(runtime.memory()) {
            runtime.truncate(element * factor)?;
        }
    }
    Ok(())
}

fn scale(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let source = args.numbers(0)?;
    let factor = args.value(1)?;
    let target = matching(args.numbers(2)?, source)?;
    match (factor, factor.float()?) {
        (_, 1.0) => copy_elements(runtime, source.array, target.array),
        (Value::Int(factor), _) if source.is_int && target.is_int => {
            target.map_bits(runtime.memory_mut(), source, |element| {
                element.wrapping_mul(factor)
            });
            Ok(())
        }
        (_, factor) if !source.is_int && !target.is_int => {
            target.map_floats(runtime.memory_mut(), source, |element| element * factor);
            Ok(())
        }
        // From integers to integers the board cuts the fraction off, where otherwise it rounds.
        (_, factor) if source.is_int && target.is_int => {
            check_convertible(runtime, source, factor)?;
            target.set_each_int(runtime.memory_mut(), |memory, at| {
                Ok((source.get(memory, at) * factor) as i64)
            })
        }
        (_, factor) => target.set_each(runtime, |memory, at| source.get(memory, at) * factor),
    }
}

fn power(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let source = args.numbers(0)?;
    let target = args.numbers(2)?.as_long_as(source)?;
    let rounds_last = runtime.firmware().has(Change::MathRoundsLast);
    let exponent = if target.is_int && !rounds_last {
        args.float(1).round()
    } else {
        args.float(1)
    };
    match exponent {
        1.0 => copy_elements(runtime, source.array, target.array),
        2.0 => target.set_each(runtime, |memory, at| source.get(memory, at).powi(2)),
        exponent => target.set_each(runtime, |memory, at| source.get(memory, at).powf(exponent)),
    }
}

fn clamp(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let source = args.numbers(0)?;
    let low = args.value(1)?.float()?;
    let high = args.value(2)?.float()?;
    let target = matching(args.numbers(3)?, source)?;
    if low > high || low.is_nan() || high.is_nan() {
        fail!("Minimum exceeds maximum");
    }
    match (source.is_int, target.is_int) {
        (true, true) => {
            // A float cannot hold every integer, so these are compared as they are.
            let exact = |at, float: f64| match args.value(at) {
                Ok(Value::Int(limit)) => limit,
                _ => float.round() as i64,
            };
            let low = exact(1, low);
            let high = exact(2, high);
            target.map_bits(runtime.memory_mut(), source, |element| {
                element.max(low).min(high)
            });
        }
        (false, false) => target.map_floats(runtime.memory_mut(), source, |element| {
            element.clamp(low, high)
        }),
        _ => target.set_each(runtime, |memory, at| {
            source.get(memory, at).clamp(low, high)
        })?,
    }
    Ok(())
}

fn shift(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let source = args.integers(0)?;
    let bits = args.int_in(1, -63, 63)?;
    let is_unsigned = args.has(3);
    let target = matching(args.integers(2)?, source)?;
    target.set_each_int(runtime.memory_mut(), |memory, at| {
        let number = memory.int(source.address(at));
        Ok(match bits {
            0.. => number << bits,
            _ if is_unsigned => (number as u64 >> -bits) as i64,
            _ => number >> -bits,
        })
    })
}

fn interpolate(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let from = args.numbers(0)?;
    let fraction = args.float(2);
    let to = matching(args.numbers(1)?, from)?;
    let target = matching(args.numbers(3)?, from)?;
    target.set_each(runtime, |memory, at| {
        let start = from.get(memory, at);
        (to.get(memory, at) - start) * fraction + start
    })
}

fn window(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let source = args.numbers(0)?;
    let low = args.float(1);
    let high = args.float(2);
    let target = matching(args.numbers(3)?, source)?;
    let widen = |(min, max): (f64, f64), value| (min.min(value), max.max(value));
    let (min, max) = source
        .values(runtime.memory())
        .fold((f64::INFINITY, f64::NEG_INFINITY), widen);
    let rounds = runtime.firmware().has(Change::WindowRounds);
    if args.has(4) || args.has(5) {
        for (at, value) in [(4, min), (5, max)] {
            let place = args.number_place(at)?;
            let value = if place.ty == Type::Int && !rounds {
                value.trunc()
            } else {
                value
            };
            runtime.store(place, value)?;
        }
    }
    if rounds && min == max {
        return target.set_each(runtime, |_, _| low);
    }
    let stretched =
        |memory: &Memory, at| (source.get(memory, at) - min) / (max - min) * (high - low) + low;
    if target.is_int && !rounds {
        return target.set_each_int(runtime.memory_mut(), |memory, at| {
            Ok(stretched(memory, at) as i64)
        });
    }
    target.set_each(runtime, stretched)
}

fn combine(
    runtime: &mut Runtime,
    args: &Arguments,
    ints: impl Fn(i64, i64) -> Result<i64>,
    floats: impl Fn(f64, f64) -> f64,
) -> Result<()> {
    let a = args.numbers(0)?;
    let b = args.numbers(1)?.as_long_as(a)?;
    let target = args.numbers(2)?.as_long_as(a)?;
    if a.is_int != b.is_int || a.is_int != target.is_int {
        fail!("Arrays must be all integer or all floating point");
    }
    if a.is_int {
        return target.set_each_int(runtime.memory_mut(), |memory, at| {
            ints(memory.int(a.address(at)), memory.int(b.address(at)))
        });
    }
    target.set_each(runtime, |memory, at| {
        floats(memory.float(a.address(at)), memory.float(b.address(at)))
    })
}

fn multiply(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    combine(runtime, args, |a, b| Ok(a.wrapping_mul(b)), |a, b| a * b)
}

fn divide(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let quotient = |a: i64, b| match b {
        0 => Err(Failure::DivideByZero.into()),
        _ => Ok(a.wrapping_div(b)),
    };
    combine(runtime, args, quotient, |a, b| a / b)
}

fn combine_bits(
    runtime: &mut Runtime,
    args: &Arguments,
    operation: impl Fn(i64, i64) -> i64,
) -> Result<()> {
    for at in [0, 1] {
        let operand = args.numbers(at)?;
        if !operand.is_int {
            check_convertible(runtime, operand, 1.0)?;
        }
    }
    combine(
        runtime,
        args,
        |a, b| Ok(operation(a, b)),
        |a, b| operation(a as i64, b as i64) as f64,
    )
}
