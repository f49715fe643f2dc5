//! Shrinking and dithering a decoded picture.

use std::array;

use crate::colour::{WHITE, channels, from_channels};
use crate::{Canvas, Depth, Point, Rgb};

/// Shrinks the picture from `corner` on, by replacing each block of `factor` by `factor` pixels
/// with their mean.
///
/// As on the board, blocks start at multiples of `factor` from the top. A block that the right edge
/// cuts is left out, and one that the bottom cuts is kept.
pub fn shrink(picture: &Canvas, corner: Point, factor: usize) -> Canvas {
    let left = corner.x.clamp(0, picture.width() as i64) as usize;
    let top = (corner.y.clamp(0, picture.height() as i64) as usize).next_multiple_of(factor);
    let width = (picture.width() - left) / factor;
    let height = picture.height().saturating_sub(top).div_ceil(factor);
    let mean = |block: usize| {
        let block_top = top + block / width * factor;
        let block_left = left + block % width * factor;
        let rows = picture.pixels().chunks(picture.width());
        let rows = rows.skip(block_top).take(factor);
        let mut sums = [0; 3];
        let mut count = 0;
        for &pixel in rows.flat_map(|row| &row[block_left..][..factor]) {
            for (sum, level) in sums.iter_mut().zip(channels(pixel)) {
                *sum += u32::from(level);
            }
            count += 1;
        }
        from_channels(sums.map(|sum| ((sum + count / 2) / count) as u8))
    };
    Canvas::from_colours(width, height, Depth::Rgb888, (0..width * height).map(mean))
}

/// Applies Floyd-Steinberg dithering: each pixel's error of colour is spread over its neighbours,
/// so that a buffer with few colours keeps the shades.
pub fn dither(picture: &mut Canvas, depth: Depth) {
    let width = picture.width();
    // The errors still to be added, in sixteenths. A ring buffer is enough, since no error is
    // passed further ahead than a row and a pixel.
    let ring = width + 2;
    let mut errors = vec![[0i32; 3]; ring];
    for (index, pixel) in picture.pixels_mut().iter_mut().enumerate() {
        let original = channels(*pixel).map(i32::from);
        let carried = errors[index % ring];
        let wanted: [i32; 3] = array::from_fn(|i| (original[i] + carried[i] / 16).clamp(0, 255));
        *pixel = match depth {
            Depth::Mono => Rgb::from(wanted.iter().sum::<i32>() >= 384) * WHITE,
            _ => depth.reduce(from_channels(wanted.map(|level| level as u8))),
        };
        let stored = channels(*pixel).map(i32::from);
        for (ahead, sixteenths) in [(1, 7), (width - 1, 3), (width, 5), (width + 1, 1)] {
            let neighbour = &mut errors[(index + ahead) % ring];
            for i in 0..3 {
                neighbour[i] += (wanted[i] - stored[i]) * sixteenths;
            }
        }
        errors[index % ring] = [0; 3];
    }
}
