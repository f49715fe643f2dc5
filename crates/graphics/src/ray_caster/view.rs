//! Draws what the camera sees: the floor and the ceiling, then the walls, then the billboards.

use std::array;

use super::{Axis, Billboard, Column, Hit, RayCaster, Texture, Vector};
use crate::colour::SIXTEEN;
use crate::sprites::Sprites;
use crate::{Canvas, Rect, Rgb, Stroke};

/// The side of a pattern, in texels.
const PATTERN_SIDE: usize = 8;
/// A pattern repeats twice along each side of a cell.
const TEXELS_PER_CELL: i64 = 16;
/// A billboard that is nearer than this is not drawn.
const NEAR_PLANE: f32 = 0.1;
/// No billboard is drawn higher than this many screens.
const MAX_MAGNIFICATION: i64 = 4;

/// The camera's frame of reference.
struct Lens {
    position: Vector,
    ahead: Vector,
    /// It reaches from the middle of the picture to its right edge, at a distance of one cell.
    half_width: Vector,
}

impl Lens {
    /// Returns the direction of the ray for a column. Its part along `ahead` is 1, so that distances
    /// along it are depths.
    fn ray(&self, column: i64, width: i64) -> Vector {
        let from_middle = 2.0 * column as f32 / width as f32 - 1.0;
        self.ahead + self.half_width * from_middle
    }
}

/// Returns the place in a pattern of a coordinate in cells.
fn texel(coordinate: f32) -> usize {
    (coordinate * TEXELS_PER_CELL as f32) as i32 as usize % PATTERN_SIDE
}

/// Returns the code of the same colour with one step less of green.
fn shaded(code: usize) -> usize {
    const GREEN_BITS: usize = 0b0110;
    const GREEN_STEP: usize = 0b0010;
    if code & GREEN_BITS == 0 {
        code
    } else {
        code - GREEN_STEP
    }
}

/// Returns a texture's colours, row by row.
fn texels_of(texture: Texture) -> [[Rgb; PATTERN_SIDE]; PATTERN_SIDE] {
    array::from_fn(|y| array::from_fn(|x| SIXTEEN[texture.code_at(x, y)]))
}

impl RayCaster {
    /// Fills the canvas with the view. The billboards take their pictures from `sprites`.
    pub fn render(&mut self, canvas: &mut Canvas, sprites: &Sprites) {
        let ahead = Vector::toward(self.camera.angle);
        let spread = (self.camera.field_of_view / 2.0).to_radians().tan();
        let lens = Lens {
            position: self.camera.position,
            ahead,
            half_width: ahead.right() * spread,
        };
        let width = canvas.bounds().width();
        let rays: Vec<Vector> = (0..width).map(|x| lens.ray(x, width)).collect();
        self.draw_floor_and_ceiling(canvas, &rays);
        self.columns.clear();
        for (x, &ray) in (0..).zip(&rays) {
            let hit = self.maze.trace(lens.position, ray);
            self.draw_wall(canvas, x, hit);
            self.columns.push(Column {
                distance: hit.distance,
                wall: hit.wall,
            });
        }
        for billboard in self.billboards_from_the_back() {
            if let Ok(picture) = sprites.picture(billboard.sprite) {
                self.draw_billboard(canvas, &lens, billboard, picture, sprites.transparent);
            }
        }
    }

    fn draw_floor_and_ceiling(&self, canvas: &mut Canvas, rays: &[Vector]) {
        let bounds = canvas.bounds();
        let horizon = bounds.bottom / 2;
        let floor = texels_of(self.floor);
        let ceiling = texels_of(self.ceiling);
        // The rows at the horizon are infinitely far away, and show no pattern.
        let distant = Rect::new(0, horizon - 1, bounds.right, 2);
        canvas.fill(distant, SIXTEEN[usize::from(self.ceiling.foreground)]);
        for y in horizon + 1..bounds.bottom {
            let depth = horizon as f32 / (y - horizon) as f32;
            let mirrored_y = bounds.bottom - 1 - y;
            for (x, &ray) in (0..).zip(rays) {
                let point = self.camera.position + ray * depth;
                let across = texel(point.x);
                let down = texel(point.y);
                canvas.set(x, y, floor[down][across]);
                canvas.set(x, mirrored_y, ceiling[down][across]);
            }
        }
        canvas.log(|| Stroke::Textured(bounds));
    }

    fn draw_wall(&self, canvas: &mut Canvas, x: i64, hit: Hit) {
        let screen_height = canvas.bounds().height();
        let half = i64::from((screen_height as f32 / hit.distance) as i32 / 2);
        let whole = Rect::new(x, screen_height / 2 - half, 1, 2 * half);
        let strip = whole.intersection(canvas.bounds());
        let texture = self.maze.wall_types[usize::from(hit.wall)].texture;
        let colours: [Rgb; PATTERN_SIDE] = array::from_fn(|y| {
            let code = texture.code_at(texel(hit.along), y);
            match hit.axis {
                Axis::X => SIXTEEN[code],
                Axis::Y => SIXTEEN[shaded(code)],
            }
        });
        // As on the board, the pattern is fitted to the part of the wall that is on the screen.
        for y in strip.rows() {
            let down = (y - strip.top) * TEXELS_PER_CELL / strip.height();
            canvas.set(x, y, colours[down as usize % PATTERN_SIDE]);
        }
        canvas.log(|| Stroke::Ray { steps: hit.steps });
        canvas.log(|| Stroke::Textured(strip));
    }

    fn billboards_from_the_back(&self) -> Vec<Billboard> {
        let squared_distance = |billboard: &Billboard| {
            let offset = billboard.position - self.camera.position;
            offset.dot(offset)
        };
        let mut billboards: Vec<Billboard> = self.billboards.into_iter().flatten().collect();
        billboards.sort_by(|a, b| squared_distance(b).total_cmp(&squared_distance(a)));
        billboards
    }

    /// Draws a billboard as high as a wall would be there, in the columns where no wall hides it.
    fn draw_billboard(
        &self,
        canvas: &mut Canvas,
        lens: &Lens,
        billboard: Billboard,
        picture: &Canvas,
        transparent: Rgb,
    ) {
        let screen = canvas.bounds();
        let source = picture.bounds();
        let offset = billboard.position - lens.position;
        let depth = offset.dot(lens.ahead);
        if depth <= NEAR_PLANE || source.is_empty() {
            return;
        }
        let sideways = offset.dot(lens.half_width) / lens.half_width.dot(lens.half_width);
        let middle = ((screen.right / 2) as f32 * (1.0 + sideways / depth)) as i32;
        let height = (screen.bottom as f32 / depth) as i64;
        let height = height.min(MAX_MAGNIFICATION * screen.bottom);
        let width = (height * source.right / source.bottom).max(1);
        let left = i64::from(middle) - width / 2;
        let top = screen.bottom / 2 - height / 2;
        let visible = Rect::new(left, top, width, height).intersection(screen);
        for x in visible.columns() {
            if depth >= self.columns[x as usize].distance {
                continue;
            }
            let source_x = (x - left) * source.right / width;
            for y in visible.rows() {
                let source_y = (y - top) * source.bottom / height;
                if let Some(colour) = picture.get(source_x, source_y)
                    && colour != transparent
                {
                    canvas.set(x, y, colour);
                }
            }
            canvas.log(|| Stroke::Textured(Rect::new(x, visible.top, 1, visible.height())));
        }
    }
}
