//! MATH SENSORFUSION: an orientation from a gyroscope, kept true by gravity and a compass.

use super::orientation::{Fusion, Observation, plus, unit};
use super::quaternions::product;
use crate::choices::{choice, choices};
use crate::state::state;
use hotline_board::Builds;
use hotline_runtime::{Arguments, Builtin, Result, Runtime, command};

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("MATH SENSORFUSION {MADGWICK|MAHONY} ax!, ay!, az!, gx!, gy!, gz! [, mx!, my!, mz!, \
        &pitch, &roll, &yaw, gain!, integral_gain!]",
        "Updates pitch, roll and yaw from an accelerometer, a gyroscope and, if given, a compass.",
        update).only_on(Builds::WithSensorFusion),
];

choices! { enum Filter { Madgwick = "MADGWICK", Mahony = "MAHONY" } }

fn update(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let outputs = [
        args.number_place(10)?,
        args.number_place(11)?,
        args.number_place(12)?,
    ];
    let unit_of_angle = runtime.options().angle_unit();
    let now = runtime.now();
    let [gravity, spin, field] =
        [1, 4, 7].map(|at| [0.0, args.float(at), args.float(at + 1), args.float(at + 2)]);
    let fusion = &mut state(runtime).fusion;
    let seconds = now
        .saturating_sub(fusion.last_update)
        .as_secs_f64()
        .min(1.0);
    fusion.last_update = now;
    let observations: Vec<Observation> = fusion.observations(gravity, field).collect();
    let mut spin = spin.map(|rate| rate / unit_of_angle);
    let mut next = fusion.orientation;
    if choice(args, 0) == Some(Filter::Madgwick) {
        let gain = args.float_or(13, 0.5);
        next = plus(next, gain * seconds, fusion.descent(&observations));
    } else {
        let error = fusion.error(&observations);
        let integral_gain = args.float(14);
        fusion.summed_error = if integral_gain > 0.0 {
            plus(fusion.summed_error, 1.0, error)
        } else {
            [0.0; 4]
        };
        spin = plus(spin, args.float_or(13, 10.0), error);
        spin = plus(spin, integral_gain, fusion.summed_error);
    }
    next = plus(next, seconds / 2.0, product(fusion.orientation, spin));
    fusion.orientation = unit(next).unwrap_or(Fusion::default().orientation);
    let angles = fusion.pitch_roll_and_yaw();
    for (place, angle) in outputs.into_iter().zip(angles) {
        runtime.store(place, angle * unit_of_angle)?;
    }
    Ok(())
}
