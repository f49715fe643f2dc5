//! Tests of drawing, and the helpers that turn a canvas into text and back.

mod images;
mod screens;
mod shapes;
mod sprites;
mod text;

use hotline_graphics::colour::{BLACK, RED, WHITE};
use hotline_graphics::{Canvas, Depth, Point};

fn canvas(width: usize, height: usize) -> Canvas {
    Canvas::new(width, height, Depth::Rgb888)
}

fn at(x: i64, y: i64) -> Point {
    Point::new(x, y)
}

/// Shows a canvas as text. A space ends a row, `.` is black, `#` is white and `o` is any other
/// colour.
fn art(canvas: &Canvas) -> String {
    let symbol = |&pixel: &u32| match pixel {
        BLACK => '.',
        WHITE => '#',
        _ => 'o',
    };
    let rows: Vec<String> = canvas
        .pixels()
        .chunks(canvas.width())
        .map(|row| row.iter().map(symbol).collect())
        .collect();
    rows.join(" ")
}

/// Makes a canvas from text like that of [`art`], with red for `o`.
fn from_art(art: &str) -> Canvas {
    let rows: Vec<&str> = art.split(' ').collect();
    let colours = rows
        .iter()
        .flat_map(|row| row.bytes())
        .map(|symbol| match symbol {
            b'.' => BLACK,
            b'#' => WHITE,
            _ => RED,
        });
    Canvas::from_colours(rows[0].len(), rows.len(), Depth::Rgb888, colours)
}
