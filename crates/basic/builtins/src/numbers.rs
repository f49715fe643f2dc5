//! Arithmetic and trigonometry.

use hotline_board::costs::{Cost, Term};
use hotline_board::{Change, FirmwareFault, Hazard};
use hotline_runtime::Returns::{Float, Int, Number};
use hotline_runtime::operators::{atan2, ln};
use hotline_runtime::{
    Arguments, Builtin, Cached, DEGREES_IN_A_RADIAN, Failure, Inline, Result, Runtime, Value, fail,
    pure,
};
use std::f64::consts::PI;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    pure("PI", Float, "The ratio of a circle to its diameter.", |_, _| Ok(PI.into()))
        .inline(Inline::Constant(PI)).cached(Cached::Operand).cost(Cost::of(Term::Pi)).compiled(),
    pure("ABS(number)", Number, "The number without its sign.", abs)
        .inline(Inline::Abs).cached(Cached::SameType)
        .cost(Cost::of(Term::Abs).of_float(Term::AbsOfFloat))
        .with_fault(FirmwareFault::IntegerRange).compiled(),
    pure("SGN(number!)", Int, "-1, 0 or 1, by the number's sign.", sign)
        .inline(Inline::Sgn).cached(Cached::Int)
        .cost(Cost::of(Term::Sgn).of_float(Term::SgnOfFloat))
        .with_fault(FirmwareFault::IntegerRange).compiled(),
    pure("INT(number!)", Int, "The number rounded down.",
        |runtime, args| runtime.truncate(args.float(0).floor()).map(Value::Int))
        .inline(Inline::Int).cached(Cached::Int).cost(Cost::of(Term::Int)).compiled()
        .affected_by(Change::StrictIntegers),
    pure("FIX(number!)", Int, "The number rounded toward zero.",
        |runtime, args| runtime.truncate(args.float(0)).map(Value::Int))
        .inline(Inline::Fix).cached(Cached::Int).cost(Cost::of(Term::Fix)).compiled()
        .affected_by(Change::StrictIntegers),
    pure("CINT(number%)", Int, "The nearest integer.", |_, args| Ok(args.int(0).into()))
        .inline(Inline::Cint).cached(Cached::Int).cost(Cost::of(Term::Cint)).compiled(),
    pure("SQR(number!)", Float, "The square root.", square_root)
        .inline(Inline::Sqr).cached(Cached::Float).cost(Cost::of(Term::Sqr)).compiled(),
    pure("EXP(number!)", Float, "e to this power.", |_, args| Ok(exp(args.float(0)).into()))
        .inline(Inline::Plain(exp)).cached(Cached::Float).cost(Cost::of(Term::Exp)).compiled(),
    pure("LOG(number!)", Float, "The natural logarithm.", logarithm)
        .inline(Inline::Log).cached(Cached::Float).cost(Cost::of(Term::Log)).compiled(),
    pure("SIN(angle!)", Float, "The sine.", |runtime, args| of_angle(runtime, args, sin))
        .inline(Inline::OfAngle(sin)).cached(Cached::Angular).cost(Cost::of(Term::Sin)).compiled(),
    pure("COS(angle!)", Float, "The cosine.", |runtime, args| of_angle(runtime, args, cos))
        .inline(Inline::OfAngle(cos)).cached(Cached::Angular).cost(Cost::of(Term::Cos)).compiled(),
    pure("TAN(angle!)", Float, "The tangent.", |runtime, args| of_angle(runtime, args, tan))
        .inline(Inline::OfAngle(tan)).cached(Cached::Angular).cost(Cost::of(Term::Tan)).compiled(),
    pure("ATN(number!)", Float, "The angle with this tangent.",
        |runtime, args| angle(runtime, atan(args.float(0))))
        .inline(Inline::ToAngle(atan)).cached(Cached::Angular).cost(Cost::of(Term::Atn)).compiled(),
    pure("ASIN(number!)", Float, "The angle with this sine.",
        |runtime, args| angle(runtime, asin(ratio(args)?)))
        .inline(Inline::OfRatio(asin)).cached(Cached::Angular).cost(Cost::of(Term::Asin))
        .compiled(),
    pure("ACOS(number!)", Float, "The angle with this cosine.",
        |runtime, args| angle(runtime, acos(ratio(args)?)))
        .inline(Inline::OfRatio(acos)).cached(Cached::Angular).cost(Cost::of(Term::Acos))
        .with_fault(FirmwareFault::Cached(Hazard::LastBit)).compiled(),
    pure("ATAN2(y!, x!)", Float, "The angle of the point x, y.", |runtime, args| {
        angle(runtime, atan2(args.float(0), args.float(1)))
    }).inline(Inline::Atan2).cached(Cached::Angular).with_fault(FirmwareFault::Atan2Precision)
        .cost(Cost::of(Term::Atan2)).compiled(),
    pure("DEG(radians!)", Float, "The angle in degrees.",
        |_, args| Ok((args.float(0) * DEGREES_IN_A_RADIAN).into()))
        .inline(Inline::Scale(DEGREES_IN_A_RADIAN)).cached(Cached::Float)
        .cost(Cost::of(Term::Deg)).compiled(),
    pure("RAD(degrees!)", Float, "The angle in radians.",
        |_, args| Ok((args.float(0) / DEGREES_IN_A_RADIAN).into()))
        .inline(Inline::Shrink(DEGREES_IN_A_RADIAN)).cached(Cached::Float)
        .cost(Cost::of(Term::Rad)).compiled(),
    pure("MAX(number!, ...)", Float, "The largest of the numbers.",
        |runtime, args| best(runtime, args, f64::gt))
        .inline(Inline::Max).cached(Cached::FloatOfTwo)
        .with_fault(FirmwareFault::SinglePrecisionRange).cost(Cost::of(Term::MaxOrMin)).compiled(),
    pure("MIN(number!, ...)", Float, "The smallest of the numbers.",
        |runtime, args| best(runtime, args, f64::lt))
        .inline(Inline::Min).cached(Cached::FloatOfTwo)
        .with_fault(FirmwareFault::SinglePrecisionRange).cost(Cost::of(Term::MaxOrMin)).compiled(),
];

// Compiled code calls these directly.
macro_rules! for_compiled_code {
    ($($name:ident),*) => { $(pub extern "C" fn $name(x: f64) -> f64 { x.$name() })* };
}
for_compiled_code!(sin, cos, tan, asin, acos, atan, exp);

fn abs(_: &mut Runtime, args: &Arguments) -> Result<Value> {
    Ok(match args.value(0)? {
        Value::Int(number) => number.wrapping_abs().into(),
        other => other.float()?.abs().into(),
    })
}

fn sign(_: &mut Runtime, args: &Arguments) -> Result<Value> {
    Ok((i64::from(args.float(0) > 0.0) - i64::from(args.float(0) < 0.0)).into())
}

fn square_root(_: &mut Runtime, args: &Arguments) -> Result<Value> {
    if args.float(0) < 0.0 {
        fail!("Negative argument");
    }
    Ok(args.float(0).sqrt().into())
}

fn logarithm(_: &mut Runtime, args: &Arguments) -> Result<Value> {
    Ok(ln(has_logarithm(args.float(0))?).into())
}

/// Returns the number, or fails as the board does if it has no logarithm.
pub(super) fn has_logarithm(number: f64) -> Result<f64> {
    match number {
        0.0 => Err(Failure::DivideByZero.into()),
        ..0.0 => fail!("Negative argument"),
        _ => Ok(number),
    }
}

fn of_angle(
    runtime: &Runtime,
    args: &Arguments,
    function: extern "C" fn(f64) -> f64,
) -> Result<Value> {
    Ok(function(args.float(0) / runtime.options().angle_unit()).into())
}

fn angle(runtime: &Runtime, radians: f64) -> Result<Value> {
    Ok((radians * runtime.options().angle_unit()).into())
}

/// Reads an argument that must lie from -1 to 1.
fn ratio(args: &Arguments) -> Result<f64> {
    if args.float(0).abs() > 1.0 {
        fail!("Number out of bounds");
    }
    Ok(args.float(0))
}

fn best(runtime: &mut Runtime, args: &Arguments, beats: fn(&f64, &f64) -> bool) -> Result<Value> {
    if runtime.settings().board.is_some() {
        for at in 0..args.count() {
            runtime.tuning_mut().note_compared(args.float(at));
        }
    }
    let others = (1..args.count()).map(|at| args.float(at));
    let better = |best, other| if beats(&other, &best) { other } else { best };
    Ok(others.fold(args.float(0), better).into())
}
