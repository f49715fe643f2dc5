//! The Mandelbrot set, in the board's fixed-point numbers, so that a zoom ends where it does there.

use crate::colour::{BLACK, SIXTEEN};
use crate::{Canvas, Rgb};

const FRACTION_BITS: u32 = 24;
const ONE: i64 = 1 << FRACTION_BITS;
/// Any point further out than this escapes at once, and this one's square still fits in 64 bits.
const FAR: i64 = 64 * ONE;
/// The limit on the view's centre, which leaves room for any pan.
const MAX_CENTRE: i64 = 1 << 60;

/// The codes of the colours of the bands round the set.
const BANDS: [usize; 16] = [1, 3, 5, 7, 4, 6, 2, 14, 12, 10, 8, 9, 11, 13, 15, 1];

/// The part of the complex plane that the screen shows.
#[derive(Clone, Copy, Debug)]
pub struct Mandelbrot {
    centre: [i64; 2],
    /// The distance from one pixel to the next.
    step: i64,
    /// A point that has not escaped after this many iterations counts as inside the set.
    pub max_iterations: u32,
}

impl Mandelbrot {
    /// Returns the view in which the whole set fits a screen of this size.
    pub fn whole(width: usize, height: usize) -> Self {
        let step = (3.5 / width as f64).max(3.0 / height as f64);
        Self {
            centre: [-ONE / 2, 0],
            step: fixed_step(step * ONE as f64),
            max_iterations: 64,
        }
    }

    /// Moves the view by a number of pixels.
    pub fn pan(&mut self, right: i32, down: i32) {
        for (centre, pixels) in self.centre.iter_mut().zip([right, down]) {
            *centre = (*centre + self.step * i64::from(pixels)).clamp(-MAX_CENTRE, MAX_CENTRE);
        }
    }

    /// Magnifies the view about its centre.
    pub fn zoom(&mut self, factor: f64) {
        self.step = fixed_step(self.step as f64 / factor);
    }

    /// Draws one row, and returns the number of iterations that a board takes for it.
    pub fn draw_row(&self, canvas: &mut Canvas, y: i64) -> u64 {
        let middle = canvas.bounds().centre();
        let coordinate =
            |axis: usize, pixels: i64| (self.centre[axis] + self.step * pixels).clamp(-FAR, FAR);
        let imaginary = coordinate(1, y - middle.y);
        let mut iterations = 0;
        for x in canvas.bounds().columns() {
            let real = coordinate(0, x - middle.x);
            let escape = escape_time(real, imaginary, self.max_iterations);
            iterations += u64::from(escape.unwrap_or(self.max_iterations));
            canvas.set(x, y, colour_of(escape));
        }
        iterations
    }
}

fn fixed_step(step: f64) -> i64 {
    (step as i32).max(1).into()
}

fn colour_of(escape: Option<u32>) -> Rgb {
    escape.map_or(BLACK, |time| SIXTEEN[BANDS[time as usize % BANDS.len()]])
}

/// Returns how many iterations take a point's orbit further than 2 from the origin, if fewer than
/// `limit` do.
///
/// In fixed point, most orbits inside the set soon repeat exactly. Brent's method notices that, and
/// saves the remaining iterations.
fn escape_time(real: i64, imaginary: i64, limit: u32) -> Option<u32> {
    let mut z = (0, 0);
    let mut earlier = z;
    for time in 0..limit {
        let (x, y) = z;
        let x_squared = (x * x) >> FRACTION_BITS;
        let y_squared = (y * y) >> FRACTION_BITS;
        if x_squared + y_squared > 4 * ONE {
            return Some(time);
        }
        let twice_product = (x * y) >> (FRACTION_BITS - 1);
        z = (x_squared - y_squared + real, twice_product + imaginary);
        if z == earlier {
            return None;
        }
        if time.is_power_of_two() {
            earlier = z;
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn orbits_escape_when_they_pass_two() {
        // The orbit of 1 is 0, 1, 2, 5, and that of -2 stays at 2.
        assert_eq!(escape_time(ONE, 0, 64), Some(3));
        assert_eq!(escape_time(ONE, 0, 3), None);
        assert_eq!(escape_time(-2 * ONE, 0, 64), None);
        assert_eq!(escape_time(0, ONE, 64), None);
        assert_eq!(escape_time(-FAR, FAR, 64), Some(1));
    }

    #[test]
    fn a_slow_orbit_is_not_taken_for_a_cycle() {
        // Just past the cusp at a quarter, an orbit takes about π divided by the root of the gap.
        let time = escape_time(ONE / 4 + ONE / 4096, 0, 10_000);
        assert_eq!(time, Some(199));
    }
}
