//! Matrices and vectors. A matrix's first index is its column.

use super::statistics::{sum, sum_of_squares};
use hotline_board::costs::{Cost, Term};
use hotline_runtime::Returns::Float;
use hotline_runtime::number_text::{Digits, Style, write_float};
use hotline_runtime::{Arguments, Builtin, Numbers, Result, Runtime, Value, command, fail, pure};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("MATH M_MULT first(), second(), product()", "Multiplies two matrices.", multiply),
    command("MATH M_TRANSPOSE matrix(), result()", "Exchanges a matrix's rows and columns.",
        transpose),
    command("MATH M_INVERSE matrix(), result()", "Inverts a square matrix.", invert),
    pure("MATH(M_DETERMINANT matrix())", Float, "The determinant of a square matrix.", determinant),
    command("MATH M_PRINT matrix()", "Prints a matrix, a row to a line.", |runtime, args| {
        print(runtime, args.numbers(0)?.of_rank(2)?, false)
    }),
    command("MATH V_PRINT vector() [, {HEX}]", "Prints a vector on one line.", |runtime, args| {
        print(runtime, args.numbers(0)?.of_rank(1)?, args.has(1))
    }),
    command("MATH V_MULT matrix(), vector(), product()", "Multiplies a vector by a matrix.",
        transform),
    command("MATH V_NORMALISE vector(), result()", "Scales a vector to a length of 1.", normalise),
    command("MATH V_CROSS first(), second(), product()",
        "The cross product of two vectors of three.", cross_product),
    command("MATH V_ROTATE x!, y!, angle!, xs(), ys(), new_xs(), new_ys()",
        "Turns points about x, y.", rotate)
        .cost(Cost::of(Term::ArraySet).per_element(Term::RotatedElement)),
    pure("MATH(MAGNITUDE vector())", Float, "The length of a vector.", |runtime, args| {
        Ok(sum_of_squares(args.floats(0)?.values(runtime.memory())).sqrt().into())
    }),
    pure("MATH(DOTPRODUCT first(), second())", Float, "The dot product of two vectors.",
        dot_product).cost(Cost::of(Term::MathFunction).per_element(Term::DotElement)),
];

fn matrix(args: &Arguments, at: usize) -> Result<Numbers> {
    args.floats(at)?.of_rank(2)
}

fn square(args: &Arguments) -> Result<Numbers> {
    let matrix = matrix(args, 0)?;
    if matrix.rows() != matrix.columns() {
        fail!("Array must be square");
    }
    Ok(matrix)
}

fn shaped(matrix: Numbers, columns: usize, rows: usize, error: &str) -> Result<Numbers> {
    if matrix.columns() != columns || matrix.rows() != rows {
        fail!("{error}");
    }
    Ok(matrix)
}

fn check_apart(target: Numbers, sources: [Numbers; 2]) -> Result<()> {
    if sources
        .iter()
        .any(|source| source.address(0) == target.address(0))
    {
        fail!("Destination array same as source");
    }
    Ok(())
}

fn multiply(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let first = matrix(args, 0)?;
    let second = matrix(args, 1)?;
    shaped(
        second,
        second.columns(),
        first.columns(),
        "Input array size mismatch",
    )?;
    let target = shaped(
        matrix(args, 2)?,
        second.columns(),
        first.rows(),
        "Output array size mismatch",
    )?;
    check_apart(target, [first, second])?;
    let elements = first.count + second.count + target.count;
    runtime.check_room_for_copies(elements * size_of::<f64>())?;
    let left = first.to_vec(runtime.memory());
    let right = second.to_vec(runtime.memory());
    let mut product = vec![0.0; target.count];
    let product_rows = product.chunks_exact_mut(target.columns());
    for (sums, factors) in product_rows.zip(left.chunks_exact(first.columns())) {
        runtime.check_break()?;
        for (factor, row) in factors.iter().zip(right.chunks_exact(target.columns())) {
            for (sum, value) in sums.iter_mut().zip(row) {
                *sum += factor * value;
            }
        }
    }
    target.set_from(runtime, &product)
}

fn transpose(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let source = matrix(args, 0)?;
    runtime.check_room_for_copies(source.count * size_of::<f64>())?;
    let columns = source.columns();
    let rows = source.rows();
    let values = source.to_vec(runtime.memory());
    let target = shaped(matrix(args, 1)?, rows, columns, "Array size mismatch")?;
    target.set_each(runtime, |_, at| values[at % rows * columns + at / rows])
}

/// Makes the first `size` columns of `size` rows a multiple of the identity, and returns their
/// determinant, or `None` if they are singular.
///
/// This is Bareiss's elimination, whose divisions leave no remainder, so that a matrix of small
/// integers gives exact answers. Scaling by powers of two keeps it in range and loses nothing.
fn eliminate(runtime: &Runtime, cells: &mut [f64], size: usize) -> Result<Option<f64>> {
    let width = cells.len() / size;
    let mut previous = 1.0;
    let mut sign = 1.0;
    let mut exponents = 0.0;
    for step in 0..size {
        runtime.check_break()?;
        let magnitude = |row: usize| cells[row * width + step].abs();
        let best = (step..size)
            .max_by(|&a, &b| magnitude(a).total_cmp(&magnitude(b)))
            .unwrap_or(step);
        if magnitude(best) == 0.0 {
            return Ok(None);
        }
        let exponent = magnitude(best).log2().floor();
        if best != step {
            for column in 0..width {
                cells.swap(best * width + column, step * width + column);
            }
            sign = -sign;
        }
        let (above, rest) = cells.split_at_mut(step * width);
        let (pivot_row, below) = rest.split_at_mut(width);
        let scale = exponent.exp2();
        for cell in pivot_row.iter_mut() {
            *cell /= scale;
        }
        let pivot = pivot_row[step];
        let rows_above = above.chunks_exact_mut(width);
        for row in rows_above.chain(below.chunks_exact_mut(width)) {
            let factor = row[step];
            for (cell, by) in row.iter_mut().zip(&*pivot_row) {
                *cell = (*cell * pivot - factor * by) / previous;
            }
        }
        previous = pivot;
        exponents += exponent;
    }
    Ok(Some(sign * previous * exponents.exp2()))
}

fn determinant(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let matrix = square(args)?;
    runtime.check_room_for_copies(matrix.count * size_of::<f64>())?;
    let mut cells = matrix.to_vec(runtime.memory());
    let determinant = eliminate(runtime, &mut cells, matrix.rows())?;
    Ok(determinant.unwrap_or(0.0).into())
}

fn invert(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let source = square(args)?;
    let size = source.rows();
    let target = shaped(matrix(args, 1)?, size, size, "Array size mismatch")?;
    runtime.check_room_for_copies(2 * source.count * size_of::<f64>())?;
    let mut cells = Vec::with_capacity(2 * source.count);
    for row in 0..size {
        cells.extend((0..size).map(|column| source.get(runtime.memory(), row * size + column)));
        cells.extend((0..size).map(|column| f64::from(column == row)));
    }
    if eliminate(runtime, &mut cells, size)?.is_none() {
        fail!("Determinant of array is zero");
    }
    target.set_each(runtime, |_, at| {
        let row = &cells[at / size * 2 * size..];
        row[size + at % size] / row[at / size]
    })
}

fn print(runtime: &mut Runtime, numbers: Numbers, in_hex: bool) -> Result<()> {
    const FLOAT_STYLE: Style = Style {
        width: 4,
        decimals: Some(4),
        padding: b' ',
    };
    if in_hex && !numbers.is_int {
        fail!("Trying to print a float in HEX");
    }
    for (place, ordinal) in numbers.array.places().zip(1_usize..) {
        runtime.check_break()?;
        let mut text = Digits::new();
        match runtime.load(place) {
            Value::Int(number) if in_hex => text.extend(format!("{number:X}").bytes()),
            Value::Int(number) => text.extend(number.to_string().bytes()),
            other => write_float(&mut text, other.float()?, FLOAT_STYLE),
        }
        let ends_row = ordinal.is_multiple_of(numbers.columns());
        text.extend(if ends_row { *b"\r\n" } else { *b", " });
        runtime.print(&text)?;
    }
    Ok(())
}

fn transform(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let matrix = matrix(args, 0)?;
    let vector = args.vector(1)?;
    let target = args.vector(2)?;
    shaped(matrix, vector.count, target.count, "Array size mismatch")?;
    check_apart(target, [matrix, vector])?;
    target.set_each(runtime, |memory, row| {
        let terms = vector.values(memory).zip(row * vector.count..);
        sum(terms.map(|(value, at)| matrix.get(memory, at) * value))
    })
}

fn normalise(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let source = args.vector(0)?;
    let length = sum_of_squares(source.values(runtime.memory())).sqrt();
    let target = args.vector(1)?.as_long_as(source)?;
    target.set_each(runtime, |memory, at| source.get(memory, at) / length)
}

pub(super) fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

fn cross_product(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let a = args.vector_of(0, 3)?.first(runtime.memory());
    let b = args.vector_of(1, 3)?.first(runtime.memory());
    let target = args.vector_of(2, 3)?;
    target.set_from(runtime, &cross(a, b))
}

fn rotate(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let xs = args.numbers(3)?.of_rank(1)?;
    let like_xs = |at| args.numbers(at)?.of_rank(1)?.as_long_as(xs);
    let ys = like_xs(4)?;
    let new_xs = like_xs(5)?;
    let new_ys = like_xs(6)?;
    let centre_x = args.float(0);
    let centre_y = args.float(1);
    let (sine, cosine) = (args.float(2) / runtime.options().angle_unit()).sin_cos();
    for at in 0..xs.count {
        let x = xs.get(runtime.memory(), at) - centre_x;
        let y = ys.get(runtime.memory(), at) - centre_y;
        runtime.store(new_xs.array.place(at), x * cosine - y * sine + centre_x)?;
        runtime.store(new_ys.array.place(at), y * cosine + x * sine + centre_y)?;
    }
    Ok(())
}

fn dot_product(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let first = args.vector(0)?;
    let second = args.vector(1)?.as_long_as(first)?;
    let memory = runtime.memory();
    let pairs = first.values(memory).zip(second.values(memory));
    Ok(sum(pairs.map(|(a, b)| a * b)).into())
}
