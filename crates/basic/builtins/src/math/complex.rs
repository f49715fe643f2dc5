//! Complex numbers. Each is an integer that holds two single-precision floats, the real part
//! lowest.

use hotline_board::Firmware;
use hotline_runtime::Returns::{Float, Int};
use hotline_runtime::{Arguments, Builtin, Value, pure};
use num_complex::{Complex32, Complex64};

/// Makes the entry of a function from one complex number to another.
macro_rules! unary {
    ($word:literal, $help:literal, $function:expr) => {
        pure(concat!("MATH(", $word, " z%)"), Int, $help, |_, args| {
            Ok(packed($function(wide(args, 0))))
        })
    };
}

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    pure("MATH(C_CPLX real!, imaginary!)", Int, "A complex number from its parts.", |_, args| {
        Ok(packed(Complex64::new(args.float(0), args.float(1))))
    }),
    pure("MATH(C_POLAR radius!, angle!)", Int, "A complex number from its modulus and phase.",
        |runtime, args| {
            let radians = args.float(1) / runtime.options().angle_unit();
            Ok(packed(Complex64::from_polar(args.float(0), radians)))
        }),
    pure("MATH(C_REAL z%)", Float, "The real part.", |_, args| Ok(wide(args, 0).re.into())),
    pure("MATH(C_IMAG z%)", Float, "The imaginary part.", |_, args| Ok(wide(args, 0).im.into())),
    pure("MATH(C_MOD z%)", Float, "The modulus.",
        |_, args| Ok(wide(args, 0).norm_sqr().sqrt().into())),
    pure("MATH(C_PHASE z%)", Float, "The phase, in the unit of OPTION ANGLE.", |runtime, args| {
        Ok((wide(args, 0).arg() * runtime.options().angle_unit()).into())
    }),
    pure("MATH(C_CARG z%)", Float, "The phase in radians.",
        |_, args| Ok(f64::from(narrow(args, 0).arg()).into())),
    pure("MATH(C_ARG z%)", Float, "The same as MATH(C_CARG).",
        |_, args| Ok(f64::from(narrow(args, 0).arg()).into()))
        .since(Firmware::V7_00),
    pure("MATH(C_ADD a%, b%)", Int, "The sum.",
        |_, args| Ok(packed_narrow(narrow(args, 0) + narrow(args, 1)))),
    pure("MATH(C_SUB a%, b%)", Int, "The difference.",
        |_, args| Ok(packed_narrow(narrow(args, 0) - narrow(args, 1)))),
    pure("MATH(C_MUL a%, b%)", Int, "The product.",
        |_, args| Ok(packed_narrow(narrow(args, 0) * narrow(args, 1)))),
    pure("MATH(C_DIV a%, b%)", Int, "The quotient.",
        |_, args| Ok(packed(wide(args, 0) / wide(args, 1)))),
    pure("MATH(C_POW a%, b%)", Int, "One to the power of the other.",
        |_, args| Ok(packed(power(wide(args, 0), wide(args, 1))))),
    unary!("C_CONJ", "The conjugate.", |z: Complex64| z.conj()),
    unary!("C_ABS", "The modulus, as a complex number.", |z: Complex64| Complex64::from(z.norm())),
    unary!("C_PROJ", "The projection on to the Riemann sphere.", projection),
    unary!("C_SQRT", "The square root.", Complex64::sqrt),
    unary!("C_EXP", "e to this power.", Complex64::exp),
    unary!("C_LOG", "The natural logarithm.", Complex64::ln),
    unary!("C_SIN", "The sine.", Complex64::sin),
    unary!("C_COS", "The cosine.", Complex64::cos),
    unary!("C_TAN", "The tangent.", Complex64::tan),
    unary!("C_SINH", "The hyperbolic sine.", Complex64::sinh),
    unary!("C_COSH", "The hyperbolic cosine.", Complex64::cosh),
    unary!("C_TANH", "The hyperbolic tangent.", Complex64::tanh),
    unary!("C_ASIN", "The inverse of the sine.", Complex64::asin),
    unary!("C_ACOS", "The inverse of the cosine.", Complex64::acos),
    unary!("C_ATAN", "The inverse of the tangent.", Complex64::atan),
    unary!("C_ASINH", "The inverse of the hyperbolic sine.", Complex64::asinh),
    unary!("C_ACOSH", "The inverse of the hyperbolic cosine.", Complex64::acosh),
    unary!("C_ATANH", "The inverse of the hyperbolic tangent.", Complex64::atanh),
];

/// Unpacks an argument in single precision.
fn narrow(args: &Arguments, at: usize) -> Complex32 {
    Complex32::new(
        f32::from_bits(args.int(at) as u32),
        f32::from_bits((args.int(at) >> 32) as u32),
    )
}

/// Unpacks an argument in double precision.
fn wide(args: &Arguments, at: usize) -> Complex64 {
    let z = narrow(args, at);
    Complex64::new(z.re.into(), z.im.into())
}

fn packed_narrow(z: Complex32) -> Value {
    Value::Int(i64::from(z.im.to_bits()) << 32 | i64::from(z.re.to_bits()))
}

fn packed(z: Complex64) -> Value {
    packed_narrow(Complex32::new(z.re as f32, z.im as f32))
}

fn power(base: Complex64, exponent: Complex64) -> Complex64 {
    if base == Complex64::ZERO && exponent != Complex64::ZERO {
        base
    } else {
        base.powc(exponent)
    }
}

fn projection(z: Complex64) -> Complex64 {
    if z.re.is_infinite() || z.im.is_infinite() {
        Complex64::new(f64::INFINITY, 0_f64.copysign(z.im))
    } else {
        z
    }
}
