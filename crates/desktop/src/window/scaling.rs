//! Scales the picture to the window by an integral factor.

use hotline_graphics::{Canvas, Point};

/// Returns the largest integral factor by which the picture fits the given size, and at least 1.
pub(super) fn factor(picture: &Canvas, width: usize, height: usize) -> usize {
    let across = width / picture.width().max(1);
    let down = height / picture.height().max(1);
    across.min(down).max(1)
}

/// Returns the widths of the black margins to the left of the picture and above it.
fn margins(picture: &Canvas, width: usize, height: usize) -> (usize, usize) {
    let factor = factor(picture, width, height);
    let left = width.saturating_sub(picture.width() * factor) / 2;
    let top = height.saturating_sub(picture.height() * factor) / 2;
    (left, top)
}

/// Returns the picture's pixel that [`draw`] puts at a position of the surface. In the margins, that
/// lies outside the picture.
pub(super) fn pixel_under(picture: &Canvas, size: (usize, usize), position: (f64, f64)) -> Point {
    let (width, height) = size;
    let factor = factor(picture, width, height) as f64;
    let (left, top) = margins(picture, width, height);
    let x = (position.0 - left as f64) / factor;
    let y = (position.1 - top as f64) / factor;
    Point::new(x.floor() as i64, y.floor() as i64)
}

/// Draws the picture as large as fits, in the middle of a black surface.
pub(super) fn draw(picture: &Canvas, surface: &mut [u32], width: usize, height: usize) {
    let factor = factor(picture, width, height);
    let (left, top) = margins(picture, width, height);
    let (margin, rest) = surface.split_at_mut(top * width);
    margin.fill(0);
    let mut rows = picture.pixels().chunks(picture.width().max(1));
    let mut line = vec![0; width];
    for band in rest.chunks_mut(width * factor) {
        match rows.next() {
            Some(row) => widen(row, &mut line[left..], factor),
            None => line.fill(0),
        }
        for row in band.chunks_exact_mut(width) {
            row.copy_from_slice(&line);
        }
    }
}

/// Repeats each pixel of `row` `factor` times in `line`. The common factors have loops of their
/// own, which the compiler vectorises.
fn widen(row: &[u32], line: &mut [u32], factor: usize) {
    fn by<const FACTOR: usize>(row: &[u32], line: &mut [u32]) {
        for (block, &pixel) in line.as_chunks_mut().0.iter_mut().zip(row) {
            *block = [pixel; FACTOR];
        }
    }
    match factor {
        1 => by::<1>(row, line),
        2 => by::<2>(row, line),
        3 => by::<3>(row, line),
        4 => by::<4>(row, line),
        _ => {
            for (block, &pixel) in line.chunks_mut(factor).zip(row) {
                block.fill(pixel);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use hotline_graphics::Depth;

    #[test]
    fn the_picture_is_centred_or_cut_but_never_stretched() {
        let picture = Canvas::from_colours(2, 1, Depth::Rgb888, [1, 2].into_iter());
        let drawn = |width, height| {
            let mut surface = vec![9; width * height];
            draw(&picture, &mut surface, width, height);
            surface
        };
        assert_eq!(drawn(7, 2), [0, 1, 1, 2, 2, 0, 0, 0, 1, 1, 2, 2, 0, 0]);
        assert_eq!(drawn(10, 5), [[1; 5], [2; 5]].concat().repeat(5));
        assert_eq!(drawn(1, 3), [0, 1, 0]);
    }

    #[test]
    fn the_mouse_finds_the_pixel_that_is_drawn_under_it() {
        let picture = Canvas::new(4, 2, Depth::Rgb888);
        let under = |x, y| pixel_under(&picture, (16, 6), (x, y));
        assert_eq!(under(2.0, 0.0), Point::new(0, 0));
        assert_eq!(under(13.9, 5.9), Point::new(3, 1));
        assert_eq!(under(1.9, 3.0), Point::new(-1, 1));
    }
}
