//! MATH SENSORFUSION: an orientation from a gyroscope, kept true by gravity and a compass.

use super::matrices::cross;
use super::quaternions::{Quaternion, conjugate, length, product, turned};
use crate::choices::{choice, choices};
use crate::state::state;
use hotline_runtime::{Arguments, Builtin, Result, Runtime, command};
use std::time::Duration;

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    command("MATH SENSORFUSION {MADGWICK|MAHONY} ax!, ay!, az!, gx!, gy!, gz! [, mx!, my!, mz!, \
        &pitch, &roll, &yaw, gain!, integral_gain!]",
        "Updates pitch, roll and yaw from an accelerometer, a gyroscope and, if given, a compass.",
        update),
];

#[derive(Clone, Copy)]
pub struct Fusion {
    /// Turns the sensor's axes into the earth's.
    orientation: Quaternion,
    summed_error: Quaternion,
    last_update: Duration,
}

impl Default for Fusion {
    fn default() -> Self {
        Self {
            orientation: [1.0, 0.0, 0.0, 0.0],
            summed_error: [0.0; 4],
            last_update: Duration::ZERO,
        }
    }
}

/// A direction as it lies on the earth, and as the sensor reads it.
type Sighting = (Quaternion, Quaternion);

fn unit(q: Quaternion) -> Option<Quaternion> {
    length(q)
        .is_normal()
        .then(|| q.map(|part| part / length(q)))
}

fn plus(a: Quaternion, factor: f64, b: Quaternion) -> Quaternion {
    std::array::from_fn(|at| a[at] + factor * b[at])
}

impl Fusion {
    fn sightings(&self, gravity: Quaternion, field: Quaternion) -> impl Iterator<Item = Sighting> {
        let down = unit(gravity).map(|read| ([0.0, 0.0, 0.0, 1.0], read));
        let north = unit(field).map(|read| {
            let [_, x, y, z] = turned(self.orientation, read);
            ([0.0, x.hypot(y), 0.0, z], read)
        });
        down.into_iter().chain(north)
    }

    fn expected(&self, on_earth: Quaternion) -> Quaternion {
        turned(conjugate(self.orientation), on_earth)
    }

    /// The way in which to change the orientation so that the sightings agree best with it.
    fn descent(&self, sightings: &[Sighting]) -> Quaternion {
        let slope = sightings.iter().fold([0.0; 4], |slope, &(on_earth, read)| {
            let miss = plus(self.expected(on_earth), -1.0, read);
            plus(
                slope,
                1.0,
                product(product(on_earth, self.orientation), miss),
            )
        });
        unit(slope).unwrap_or_default()
    }

    /// The turn that would bring the expected directions on to those read.
    fn error(&self, sightings: &[Sighting]) -> Quaternion {
        sightings
            .iter()
            .fold([0.0; 4], |error, &(on_earth, [_, read @ ..])| {
                let [_, expected @ ..] = self.expected(on_earth);
                let [x, y, z] = cross(read, expected);
                plus(error, 1.0, [0.0, x, y, z])
            })
    }

    fn pitch_roll_and_yaw(&self) -> [f64; 3] {
        let [w, x, y, z] = self.orientation;
        [
            (2.0 * (w * y - z * x)).clamp(-1.0, 1.0).asin(),
            (2.0 * (w * x + y * z)).atan2(1.0 - 2.0 * (x * x + y * y)),
            (2.0 * (w * z + x * y)).atan2(1.0 - 2.0 * (y * y + z * z)),
        ]
    }
}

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
        .saturating_sub(std::mem::replace(&mut fusion.last_update, now))
        .as_secs_f64()
        .min(1.0);
    let sightings: Vec<Sighting> = fusion.sightings(gravity, field).collect();
    let mut spin = spin.map(|rate| rate / unit_of_angle);
    let mut next = fusion.orientation;
    if choice(args, 0) == Some(Filter::Madgwick) {
        next = plus(
            next,
            args.float_or(13, 0.5) * seconds,
            fusion.descent(&sightings),
        );
    } else {
        let error = fusion.error(&sightings);
        let integral_gain = args.float(14);
        fusion.summed_error = if integral_gain > 0.0 {
            plus(fusion.summed_error, 1.0, error)
        } else {
            [0.0; 4]
        };
        spin = plus(
            plus(spin, args.float_or(13, 10.0), error),
            integral_gain,
            fusion.summed_error,
        );
    }
    next = plus(next, seconds / 2.0, product(fusion.orientation, spin));
    fusion.orientation = unit(next).unwrap_or(Fusion::default().orientation);
    let angles = fusion.pitch_roll_and_yaw();
    outputs
        .into_iter()
        .zip(angles)
        .try_for_each(|(place, angle)| runtime.store(place, angle * unit_of_angle))
}
