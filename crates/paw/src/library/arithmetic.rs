//! The modules `basicmath` and `math`. Every result is a float.

use super::{Builtin, Call, Numeric, Reply, Stop, command, error};
use crate::run::Task;
use crate::value::Value;
use std::f64::consts;

/// Makes the entry of a command whose function `$function` applies the operation `$numeric`.
macro_rules! calculation {
    ($usage:literal, $function:ident, $numeric:expr) => {
        command($usage, 1, |task, call| $function(task, call, $numeric)).numeric($numeric)
    };
}

pub static BASICMATH: &[Builtin] = &[
    calculation!("add <a>, <b>, ...", fold, Numeric::Add),
    calculation!("sub <a>, <b>, ...", fold, Numeric::Subtract),
    calculation!("mul <a>, <b>, ...", fold, Numeric::Multiply),
    calculation!("min <a>, ...", fold, Numeric::Min),
    calculation!("max <a>, ...", fold, Numeric::Max),
    calculation!(
        "idiv <a>, <b>, ... [remainder: true] [modulo: true]",
        divide,
        Numeric::Quotient
    ),
    calculation!(
        "fdiv <a>, <b>, ... [remainder: true] [modulo: true]",
        divide,
        Numeric::Divide
    ),
    calculation!("iremainder <a>, <b>, ...", divide, Numeric::Remainder),
    calculation!("imodulo <a>, <b>, ...", divide, Numeric::Modulo),
    calculation!(
        "fremainder <a>, <b>, ...",
        divide,
        Numeric::Dividing(nearest_remainder)
    ),
    calculation!(
        "fmodulo <a>, <b>, ...",
        divide,
        Numeric::Dividing(exact_modulo)
    ),
    calculation!("floor <x>", unary, Numeric::Floor),
    calculation!("ceil <x>", unary, Numeric::One(ceil)),
    calculation!("trunc <x>", unary, Numeric::Truncate),
    calculation!("round <x>", unary, Numeric::One(round)),
    calculation!("abs <x>", unary, Numeric::Abs),
];

pub static MATH: &[Builtin] = &[
    calculation!("sin <radians>", unary, Numeric::One(sin)),
    calculation!("cos <radians>", unary, Numeric::One(cos)),
    calculation!("tan <radians>", unary, Numeric::One(tan)),
    calculation!("atan2 <y>, <x>", binary, Numeric::Two(atan2)),
    calculation!("deg <radians>", unary, Numeric::One(degrees)),
    calculation!("rad <degrees>", unary, Numeric::One(radians)),
    calculation!("pow <base>, <exponent>", binary, Numeric::Two(power)),
    command("log <x> [base: 10]", 1, log).pure(),
    command("log10 <x>", 1, |task, call| {
        task.give(positive(call)?.log10())
    })
    .pure(),
    command("ln <x>", 1, |task, call| task.give(positive(call)?.ln())).pure(),
];

pub const CONSTANTS: [(&str, f64); 7] = [
    ("#tau", consts::TAU),
    ("#e", consts::E),
    ("#root2", consts::SQRT_2),
    ("#root3", 1.732_050_807_568_877_2),
    ("#root5", 2.236_067_977_499_79),
    ("#phi", 1.618_033_988_749_895),
    ("#ln2", consts::LN_2),
];

/// Combines the arguments from `first` on, from left to right.
fn combine(call: &Call, first: usize, numeric: Numeric) -> Result<f64, Stop> {
    let min_args = if let Numeric::Min | Numeric::Max = numeric {
        1
    } else {
        2
    };
    if call.args.len() < min_args {
        return Err(Stop::Usage);
    }
    let mut so_far = call.number(first)?;
    for index in first + 1..call.args.len() {
        so_far = numeric.on_floats(so_far, call.number(index)?);
    }
    Ok(so_far)
}

fn fold(task: &mut Task, call: &Call, numeric: Numeric) -> Reply {
    task.give(call.spread(|call| combine(call, 0, numeric))?)
}

fn divide(task: &mut Task, call: &Call, numeric: Numeric) -> Reply {
    let divisor = call.spread(|call| combine(call, 1, Numeric::Multiply))?;
    let dividend = call.spread(|call| call.number(0))?;
    if divisor == 0.0 {
        return Err(error("math", "Division by zero"));
    }
    let result = Value::from(numeric.on_floats(dividend, divisor));
    let rest = match (numeric, call.flag("remainder"), call.flag("modulo")) {
        (Numeric::Quotient, true, _) => Numeric::Remainder,
        (Numeric::Quotient, _, true) => Numeric::Modulo,
        (Numeric::Divide, true, _) => Numeric::Dividing(nearest_remainder),
        (Numeric::Divide, _, true) => Numeric::Dividing(exact_modulo),
        _ => return task.give(result),
    };
    task.give(vec![result, rest.on_floats(dividend, divisor).into()])
}

fn unary(task: &mut Task, call: &Call, numeric: Numeric) -> Reply {
    task.give(numeric.on_floats(call.number(0)?, 0.0))
}

fn binary(task: &mut Task, call: &Call, numeric: Numeric) -> Reply {
    if call.args.len() < 2 {
        Err(Stop::Usage)
    } else {
        task.give(numeric.on_floats(call.number(0)?, call.number(1)?))
    }
}

fn positive(call: &Call) -> Result<f64, Stop> {
    let number = call.number(0)?;
    if number <= 0.0 {
        Err(error("math", "A logarithm needs a number above zero"))
    } else {
        Ok(number)
    }
}

fn log(task: &mut Task, call: &Call) -> Reply {
    let number = positive(call)?;
    let base = call.named.get("base").map_or(Some(10.0), Value::to_number);
    let base = base
        .filter(|&base| base > 0.0 && base != 1.0)
        .ok_or_else(|| error("argument", "The base must be above zero, and not 1"))?;
    task.give(number.ln() / base.ln())
}

macro_rules! functions_of_one {
    ($($name:ident($x:ident) = $body:expr;)*) => { $(extern "C" fn $name($x: f64) -> f64 { $body })* };
}

functions_of_one! {
    ceil(x) = x.ceil();
    round(x) = x.round();
    sin(x) = x.sin();
    cos(x) = x.cos();
    tan(x) = x.tan();
    degrees(x) = x * 360.0 / consts::TAU;
    radians(x) = x * consts::TAU / 360.0;
}

extern "C" fn atan2(y: f64, x: f64) -> f64 {
    y.atan2(x)
}

/// A small integral exponent is applied by repeated squaring, which gives the same last digit as
/// the reference implementation.
extern "C" fn power(base: f64, exponent: f64) -> f64 {
    if exponent.fract() != 0.0 || exponent.abs() > 1024.0 {
        return base.powf(exponent);
    }
    let mut product = 1.0_f64;
    let mut square = base;
    let mut bits = exponent.abs() as u32;
    while bits > 0 {
        product *= if bits & 1 == 1 { square } else { 1.0 };
        square = square * square;
        bits >>= 1;
    }
    if !product.is_normal() {
        base.powf(exponent)
    } else if exponent < 0.0 {
        1.0 / product
    } else {
        product
    }
}

extern "C" fn exact_modulo(dividend: f64, divisor: f64) -> f64 {
    let rest = dividend % divisor;
    if rest != 0.0 && (rest < 0.0) != (divisor < 0.0) {
        rest + divisor
    } else {
        rest
    }
}

/// IEEE 754's remainder: the quotient is rounded to the nearest integer, and a half to the even
/// one.
extern "C" fn nearest_remainder(dividend: f64, divisor: f64) -> f64 {
    let divisor = divisor.abs();
    let within_two = dividend.abs() % (2.0 * divisor);
    let is_odd = within_two >= divisor;
    let rest = if is_odd {
        within_two - divisor
    } else {
        within_two
    };
    let rounds_up = 2.0 * rest > divisor || (2.0 * rest == divisor && is_odd);
    dividend.signum() * if rounds_up { rest - divisor } else { rest }
}
