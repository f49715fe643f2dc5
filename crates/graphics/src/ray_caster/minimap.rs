//! Draws the maze from above, with the billboards and the camera as dots.

use super::{RayCaster, Vector};
use crate::colour::{BLACK, SIXTEEN, WHITE};
use crate::{Canvas, Point, Rect, Rgb, Stroke};

const BORDER: Rgb = SIXTEEN[2];
const BILLBOARD: Rgb = SIXTEEN[9];
const MOVING_DOOR: Rgb = SIXTEEN[14];

impl RayCaster {
    /// Draws the map with its longer side `size` pixels long. Without a map it draws nothing.
    pub fn draw_minimap(&self, canvas: &mut Canvas, corner: Point, size: u16) {
        if !self.maze.has_map() {
            return;
        }
        let columns = self.maze.width();
        let rows = self.maze.height();
        let longer = columns.max(rows);
        let scaled = |cells: i64| (i64::from(size) * cells + longer - 1) / longer;
        let area = Rect::new(corner.x, corner.y, scaled(columns), scaled(rows));
        let visible = area.intersection(canvas.bounds());
        for y in visible.rows() {
            let row = (y - area.top) * rows / area.height();
            for x in visible.columns() {
                let column = (x - area.left) * columns / area.width();
                canvas.set(x, y, self.colour_from_above([column, row]));
            }
        }
        canvas.fill_between(area, area.grown(-1), BORDER);
        canvas.log(|| Stroke::Textured(visible));

        let pixel_of = |position: Vector| {
            let right = position.x * area.width() as f32 / columns as f32;
            let down = position.y * area.height() as f32 / rows as f32;
            moved(corner, Vector { x: right, y: down })
        };
        for billboard in self.billboards.iter().flatten() {
            dot(canvas, area, pixel_of(billboard.position), BILLBOARD);
        }
        let camera = pixel_of(self.camera.position);
        let ahead = Vector::toward(self.camera.angle);
        for distance in [0.0, 1.0, 2.0] {
            dot(canvas, area, moved(camera, ahead * distance), WHITE);
        }
    }

    fn colour_from_above(&self, cell: [i64; 2]) -> Rgb {
        let opening = self.maze.opening(cell);
        if opening >= 1.0 {
            return BLACK;
        }
        if opening > 0.0 {
            return MOVING_DOOR;
        }
        let wall = self.maze.get(cell).unwrap_or_default();
        let texture = self.maze.wall_types[usize::from(wall)].texture;
        SIXTEEN[usize::from(texture.foreground)]
    }
}

/// Moves a point by the whole pixels of a vector.
fn moved(point: Point, by: Vector) -> Point {
    point.moved((by.x as i32).into(), (by.y as i32).into())
}

fn dot(canvas: &mut Canvas, within: Rect, at: Point, colour: Rgb) {
    canvas.fill(Rect::new(at.x, at.y, 1, 1).intersection(within), colour);
}
