//! Quaternions: arrays of five floats, which are w, x, y and z, and then a magnitude.

use super::statistics::sum_of_squares;
use hotline_runtime::{Arguments, Builtin, Result, Runtime, command};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("MATH Q_CREATE angle!, x!, y!, z!, result()",
        "The quaternion that turns about an axis.", about_axis),
    command("MATH Q_EULER yaw!, pitch!, roll!, result()",
        "The quaternion that turns by three angles.", of_angles),
    command("MATH Q_VECTOR x!, y!, z!, result()", "A vector as a quaternion.", of_vector),
    command("MATH Q_INVERT quaternion(), result()", "The opposite turn.", |runtime, args| {
        let (q, magnitude) = read(runtime, args, 0)?;
        write(runtime, args, 1, conjugate(q), magnitude)
    }),
    command("MATH Q_MULT first(), second(), result()", "Multiplies two quaternions.",
        |runtime, args| {
            let (a, a_magnitude) = read(runtime, args, 0)?;
            let (b, b_magnitude) = read(runtime, args, 1)?;
            write(runtime, args, 2, product(a, b), a_magnitude * b_magnitude)
        }),
    command("MATH Q_ROTATE turn(), vector(), result()", "Turns a vector.", |runtime, args| {
        let (turn, magnitude) = read(runtime, args, 0)?;
        let (vector, length) = read(runtime, args, 1)?;
        write(runtime, args, 2, turned(turn, vector), magnitude * length * magnitude)
    }),
];

pub(super) type Quaternion = [f64; 4];

pub(super) fn product([w, x, y, z]: Quaternion, [a, b, c, d]: Quaternion) -> Quaternion {
    [
        w * a - x * b - y * c - z * d,
        w * b + x * a + y * d - z * c,
        w * c - x * d + y * a + z * b,
        w * d + x * c - y * b + z * a,
    ]
}

pub(super) fn conjugate([w, x, y, z]: Quaternion) -> Quaternion {
    [w, -x, -y, -z]
}

pub(super) fn turned(turn: Quaternion, vector: Quaternion) -> Quaternion {
    product(product(turn, vector), conjugate(turn))
}

pub(super) fn length(q: Quaternion) -> f64 {
    sum_of_squares(q.into_iter()).sqrt()
}

fn read(runtime: &Runtime, args: &Arguments, at: usize) -> Result<(Quaternion, f64)> {
    let [q @ .., magnitude] = args.vector_of(at, 5)?.first::<5>(runtime.memory());
    Ok((q, magnitude))
}

fn write(
    runtime: &mut Runtime,
    args: &Arguments,
    at: usize,
    [w, x, y, z]: Quaternion,
    magnitude: f64,
) -> Result<()> {
    args.vector_of(at, 5)?
        .set_from(runtime, &[w, x, y, z, magnitude])
}

/// Returns the sine and cosine of half an angle.
fn halved(runtime: &Runtime, angle: f64) -> (f64, f64) {
    (angle / runtime.options().angle_unit() / 2.0).sin_cos()
}

fn about_axis(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let (sine, cosine) = halved(runtime, args.float(0));
    let q = [
        cosine,
        args.float(1) * sine,
        args.float(2) * sine,
        args.float(3) * sine,
    ];
    write(runtime, args, 4, q.map(|part| part / length(q)), 1.0)
}

/// The board pitches about x, yaws the other way about y, and rolls about z, in that order.
fn of_angles(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let about = |axis: usize, angle: f64| {
        let (sine, cosine) = halved(runtime, angle);
        let mut q = [cosine, 0.0, 0.0, 0.0];
        q[axis] = sine;
        q
    };
    let pitch = about(1, args.float(1));
    let yaw = about(2, -args.float(0));
    let roll = about(3, args.float(2));
    write(runtime, args, 3, product(roll, product(yaw, pitch)), 1.0)
}

fn of_vector(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let q = [0.0, args.float(0), args.float(1), args.float(2)];
    let [_, x, y, z] = q.map(|part| part / length(q));
    write(runtime, args, 3, [0.0, x, y, z], length(q))
}
