//! A sensor's estimated orientation, and the corrections that sensor fusion makes to it.

use super::matrices::cross;
use super::quaternions::{Quaternion, conjugate, length, product, turned};
use std::time::Duration;

#[derive(Clone, Copy)]
pub struct Fusion {
    /// This rotation turns the sensor's axes into the earth's.
    pub orientation: Quaternion,
    pub summed_error: Quaternion,
    pub last_update: Duration,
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

/// A reference direction, such as down or north.
pub struct Observation {
    on_earth: Quaternion,
    measured: Quaternion,
}

pub fn unit(q: Quaternion) -> Option<Quaternion> {
    length(q)
        .is_normal()
        .then(|| q.map(|part| part / length(q)))
}

/// Returns `a + factor * b`.
pub fn plus(a: Quaternion, factor: f64, b: Quaternion) -> Quaternion {
    std::array::from_fn(|at| a[at] + factor * b[at])
}

impl Fusion {
    pub fn observations(
        &self,
        gravity: Quaternion,
        field: Quaternion,
    ) -> impl Iterator<Item = Observation> {
        let down = unit(gravity).map(|measured| Observation {
            on_earth: [0.0, 0.0, 0.0, 1.0],
            measured,
        });
        let north = unit(field).map(|measured| {
            let [_, x, y, z] = turned(self.orientation, measured);
            let on_earth = [0.0, x.hypot(y), 0.0, z];
            Observation { on_earth, measured }
        });
        down.into_iter().chain(north)
    }

    /// Returns what the sensor would read for a direction, if the orientation were right.
    fn expected(&self, on_earth: Quaternion) -> Quaternion {
        turned(conjugate(self.orientation), on_earth)
    }

    /// Returns the direction in which to change the orientation so that it best fits the
    /// observations.
    pub fn descent(&self, observations: &[Observation]) -> Quaternion {
        let mut slope = [0.0; 4];
        for &Observation { on_earth, measured } in observations {
            let miss = plus(self.expected(on_earth), -1.0, measured);
            let gradient = product(product(on_earth, self.orientation), miss);
            slope = plus(slope, 1.0, gradient);
        }
        unit(slope).unwrap_or_default()
    }

    /// Returns the rotation that would bring the expected directions on to the measured ones.
    pub fn error(&self, observations: &[Observation]) -> Quaternion {
        let mut error = [0.0; 4];
        for observation in observations {
            let [_, measured @ ..] = observation.measured;
            let [_, expected @ ..] = self.expected(observation.on_earth);
            let [x, y, z] = cross(measured, expected);
            error = plus(error, 1.0, [0.0, x, y, z]);
        }
        error
    }

    pub fn pitch_roll_and_yaw(&self) -> [f64; 3] {
        let [w, x, y, z] = self.orientation;
        [
            (2.0 * (w * y - z * x)).clamp(-1.0, 1.0).asin(),
            (2.0 * (w * x + y * z)).atan2(1.0 - 2.0 * (x * x + y * y)),
            (2.0 * (w * z + x * y)).atan2(1.0 - 2.0 * (y * y + z * z)),
        ]
    }
}
