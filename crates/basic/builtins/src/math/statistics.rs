//! The MATH functions that compute statistics of an array.

use hotline_board::costs::{Cost, Term};
use hotline_board::{Change, Firmware};
use hotline_memory::Memory;
use hotline_runtime::Returns::{Float, Int};
use hotline_runtime::{Arguments, Builtin, Numbers, Result, Runtime, Value, fail, function, pure};
use std::f64::consts::PI;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    pure("MATH(SUM array())", Float, "The sum of the elements.", |runtime, args| {
        Ok(sum(args.numbers(0)?.values(runtime.memory())).into())
    }).cost(Cost::of(Term::MathFunction).per_element(Term::SummedElement)),
    pure("MATH(MEAN array())", Float, "The mean.",
        |runtime, args| Ok(mean(runtime.memory(), args.numbers(0)?).into()))
        .cost(Cost::of(Term::MathFunction).per_element(Term::SummedElement)),
    pure("MATH(MEDIAN array())", Float, "The median.", median),
    pure("MATH(SD array())", Float, "The standard deviation of a sample.", standard_deviation),
    pure("MATH(MAX array())", Float, "The greatest element.",
        |runtime, args| extreme(runtime, args, f64::gt))
        .cost(Cost::of(Term::MathFunction).per_element(Term::ComparedElement)),
    pure("MATH(MIN array())", Float, "The least element.",
        |runtime, args| extreme(runtime, args, f64::lt))
        .cost(Cost::of(Term::MathFunction).per_element(Term::ComparedElement)),
    function("MATH(MAX array(), &index)", Float, "The greatest element; also sets its index.",
        |runtime, args| extreme(runtime, args, f64::gt))
        .cost(Cost::of(Term::MathFunction).per_element(Term::ComparedElement)),
    function("MATH(MIN array(), &index)", Float, "The least element; also sets its index.",
        |runtime, args| extreme(runtime, args, f64::lt))
        .cost(Cost::of(Term::MathFunction).per_element(Term::ComparedElement)),
    pure("MATH(CORREL first(), second())", Float, "Pearson's coefficient of correlation.",
        correlation),
    pure("MATH(CHI table())", Float, "Pearson's chi-squared of a table of counts.",
        |runtime, args| Ok(chi_squared(runtime, args.numbers(0)?.of_rank(2)?)?.into())),
    pure("MATH(CHI_P table())", Float, "The significance of that, as one of the usual percentages.",
        significance),
    pure("MATH(CROSSING array() [, level!, direction%, held_for%])", Int,
        "How many elements come before the level is first crossed, or -1.", crossing)
        .affected_by(Change::CrossingCountsFromBase)
        .parameters_since(3, Firmware::V6_03),
];

/// Adds the values in order, starting from positive zero.
pub(super) fn sum(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, |sum, value| sum + value)
}

fn mean(memory: &Memory, numbers: Numbers) -> f64 {
    sum(numbers.values(memory)) / numbers.count as f64
}

fn deviations(memory: &Memory, numbers: Numbers) -> impl Iterator<Item = f64> + Clone {
    let mean = mean(memory, numbers);
    numbers.values(memory).map(move |value| value - mean)
}

pub(super) fn sum_of_squares(values: impl Iterator<Item = f64>) -> f64 {
    sum(values.map(|value| value * value))
}

fn median(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let numbers = args.numbers(0)?;
    runtime.check_room_for_copies(numbers.count * size_of::<f64>())?;
    let mut values = numbers.to_vec(runtime.memory());
    let count = values.len();
    let (below, &mut middle, _) = values.select_nth_unstable_by(count / 2, f64::total_cmp);
    let median = match below.iter().copied().max_by(f64::total_cmp) {
        Some(lower) if count.is_multiple_of(2) => (lower + middle) / 2.0,
        _ => middle,
    };
    Ok(median.into())
}

fn standard_deviation(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let numbers = args.numbers(0)?;
    let squares = sum_of_squares(deviations(runtime.memory(), numbers));
    let variance = squares / (numbers.count as f64 - 1.0);
    Ok(variance.sqrt().into())
}

fn extreme(
    runtime: &mut Runtime,
    args: &Arguments,
    beats: impl Fn(&f64, &f64) -> bool,
) -> Result<Value> {
    let numbers = args.numbers(0)?;
    let better = |best: (usize, f64), other: (usize, f64)| {
        if beats(&other.1, &best.1) {
            other
        } else {
            best
        }
    };
    let (position, value) = numbers
        .values(runtime.memory())
        .enumerate()
        .reduce(better)
        .unwrap_or_default();
    if args.has(1) {
        numbers.of_rank(1)?;
        let index = position as i64 + i64::from(runtime.options().base);
        runtime.store(args.number_place(1)?, index)?;
    }
    Ok(value.into())
}

fn correlation(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let first = args.numbers(0)?;
    let second = args.numbers(1)?.as_long_as(first)?;
    let a = deviations(runtime.memory(), first);
    let b = deviations(runtime.memory(), second);
    let spread = (sum_of_squares(a.clone()) * sum_of_squares(b.clone())).sqrt();
    Ok((sum(a.zip(b).map(|(a, b)| a * b)) / spread).into())
}

fn chi_squared(runtime: &Runtime, table: Numbers) -> Result<f64> {
    runtime.check_room_for_copies((table.columns() + table.rows()) * size_of::<f64>())?;
    let memory = runtime.memory();
    let mut columns = vec![0.0; table.columns()];
    let mut rows = vec![0.0; table.rows()];
    let cells = table
        .values(memory)
        .enumerate()
        .map(|(at, count)| (at % table.columns(), at / table.columns(), count));
    for (column, row, count) in cells.clone() {
        columns[column] += count;
        rows[row] += count;
    }
    let total = sum(table.values(memory));
    Ok(sum(cells.map(|(column, row, count)| {
        let expected = columns[column] * rows[row] / total;
        (count - expected).powi(2) / expected
    })))
}

/// Returns the chance of a chi-squared at least this large, by the series for the incomplete gamma
/// function.
fn chance_of(chi_squared: f64, freedom: usize) -> f64 {
    let mut order = freedom as f64 / 2.0;
    let x = chi_squared / 2.0;
    let log_of_half_factorial = if freedom % 2 == 1 {
        PI.sqrt().ln()
    } else {
        0.0
    };
    let factors = (1..=freedom).rev().step_by(2).map(|n| n as f64 / 2.0);
    let log_factorial = log_of_half_factorial + sum(factors.map(f64::ln));
    let mut term = (order * x.ln() - x - log_factorial).exp();
    let mut below = 0.0;
    if !term.is_normal() {
        return if x > order { 0.0 } else { 1.0 };
    }
    while term > below * f64::EPSILON {
        below += term;
        order += 1.0;
        term *= x / order;
    }
    1.0 - below
}

/// The board has a table of significance levels, and gives the nearest one on the side toward 10%.
fn significance(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    const LOW: [f64; 7] = [0.1, 0.2, 0.5, 1.0, 2.0, 2.5, 5.0];
    const HIGH: [f64; 7] = [99.5, 99.0, 97.5, 95.0, 90.0, 50.0, 20.0];
    let table = args.numbers(0)?.of_rank(2)?;
    let freedom = (table.columns() - 1) * (table.rows() - 1);
    let percent = 100.0 * chance_of(chi_squared(runtime, table)?, freedom);
    let level = LOW
        .into_iter()
        .find(|&level| percent <= level)
        .or(HIGH.into_iter().find(|&level| percent >= level));
    Ok(level.unwrap_or(10.0).into())
}

fn crossing(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let numbers = args.numbers(0)?.of_rank(1)?;
    let level = args.float(1);
    let direction = args.int_in_or(2, -1, 1, 1)?;
    if direction == 0 {
        fail!("Valid are -1 and 1");
    }
    let held_for = args.int_in_or(3, 1, numbers.count as i64, 1)?;
    let first_index = if runtime.firmware().has(Change::CrossingCountsFromBase) {
        i64::from(runtime.options().base)
    } else {
        0
    };
    let mut last_short = None;
    for (value, position) in numbers.values(runtime.memory()).zip(first_index..) {
        let falls_short = if direction == 1 {
            value < level
        } else {
            value > level
        };
        if falls_short {
            last_short = Some(position);
        } else if last_short == Some(position - held_for) {
            return Ok((position - held_for + 1).into());
        }
    }
    Ok(Value::Int(-1))
}
