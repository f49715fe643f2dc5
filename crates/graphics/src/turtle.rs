//! Turtle graphics. Headings are in degrees, clockwise from straight up.

use std::ops::Range;

use crate::colour::{GREEN, SIXTEEN, WHITE};
use crate::geometry::clamp_coordinate;
use crate::shapes::{disc_spans, edges, polygon_spans};
use crate::{Canvas, Patch, Point, Rect, Rgb, Stroke, Style};

/// The number of fill patterns.
pub const PATTERNS: u8 = 32;
/// The limit on the stack of placements that [`Turtle::push`] saves.
const MAX_SAVED: usize = 16;
const MAX_CORNERS: usize = 4096;

/// The turtle's position and heading.
#[derive(Clone, Copy)]
pub struct Placement {
    pub x: f64,
    pub y: f64,
    pub heading: f64,
}

impl Placement {
    /// The position at a distance, on a bearing from the heading.
    fn towards(self, bearing: f64, distance: f64) -> (f64, f64) {
        let (sine, cosine) = (self.heading + bearing).to_radians().sin_cos();
        (self.x + distance * sine, self.y - distance * cosine)
    }

    fn point_towards(self, bearing: f64, distance: f64) -> Point {
        pixel_at(self.towards(bearing, distance))
    }

    fn point(self) -> Point {
        pixel_at((self.x, self.y))
    }
}

/// The pixel that holds a position. It rounds down, but allows for the tiny error that the sine of
/// a right angle leaves.
fn pixel_at((x, y): (f64, f64)) -> Point {
    Point::new((x + 1e-6) as i64, (y + 1e-6) as i64)
}

pub struct Turtle {
    pub place: Placement,
    pub pen_down: bool,
    pub pen_colour: Rgb,
    pub pen_width: i64,
    pub fill_colour: Rgb,
    /// Whether rectangles, wedges and filled circles use the fill colour.
    pub filling: bool,
    pub pattern: u8,
    pub visible: bool,
    pub cursor_size: f64,
    pub cursor_colour: Rgb,
    under_cursor: Option<Patch>,
    saved: Vec<Placement>,
    /// The corners that the turtle has passed since a fill began.
    trail: Option<Vec<Point>>,
}

impl Turtle {
    pub fn new(canvas: &Canvas) -> Self {
        let (x, y) = Self::home(canvas);
        Self {
            place: Placement { x, y, heading: 0.0 },
            pen_down: true,
            pen_colour: WHITE,
            pen_width: 1,
            fill_colour: WHITE,
            filling: false,
            pattern: 0,
            visible: false,
            cursor_size: 10.0,
            cursor_colour: GREEN,
            under_cursor: None,
            saved: Vec::new(),
            trail: None,
        }
    }

    pub fn home(canvas: &Canvas) -> (f64, f64) {
        ((canvas.width() / 2) as f64, (canvas.height() / 2) as f64)
    }

    /// Runs `action` with the cursor out of the way, and then draws the cursor where the turtle is.
    pub fn act(&mut self, canvas: &mut Canvas, action: impl FnOnce(&mut Self, &mut Canvas)) {
        if let Some(patch) = self.under_cursor.take() {
            patch.restore(canvas);
        }
        action(self, canvas);
        if self.visible {
            let corner =
                |bearing, length: f64| self.place.point_towards(bearing, length * self.cursor_size);
            let corners = [corner(0.0, 1.0), corner(150.0, 0.6), corner(-150.0, 0.6)];
            self.under_cursor = Some(Patch::of_polygon(canvas, &corners));
            canvas.polygon(&corners, Style::outline(self.cursor_colour));
        }
    }

    pub fn turn(&mut self, degrees: f64) {
        self.place.heading = (self.place.heading + degrees).rem_euclid(360.0);
    }

    pub fn forward(&mut self, canvas: &mut Canvas, distance: f64) {
        self.go_to(canvas, self.place.towards(0.0, distance));
    }

    pub fn go_to(&mut self, canvas: &mut Canvas, (x, y): (f64, f64)) {
        let from = self.place.point();
        self.place.x = x;
        self.place.y = y;
        self.stroke(canvas, from, self.place.point());
        if let Some(trail) = &mut self.trail
            && trail.len() < MAX_CORNERS
        {
            trail.push(self.place.point());
        }
    }

    fn stroke(&self, canvas: &mut Canvas, from: Point, to: Point) {
        if self.pen_down {
            canvas.line(from, to, -self.pen_width, self.pen_colour);
        }
    }

    /// Walks round a circle in steps of about five degrees.
    pub fn arc(&mut self, canvas: &mut Canvas, radius: f64, degrees: f64) {
        let steps = steps_for(degrees).max(4);
        let turn = degrees / f64::from(steps);
        let chord = 2.0 * radius * (turn / 2.0).to_radians().sin();
        for _ in 0..steps {
            self.forward(canvas, chord);
            self.turn(turn);
        }
    }

    /// Follows a Bézier curve. Its two control points and its end are each given as a distance and
    /// a bearing.
    pub fn bezier(&mut self, canvas: &mut Canvas, controls: [(f64, f64); 3]) {
        let [first, second, end] =
            controls.map(|(distance, bearing)| self.place.towards(bearing, distance));
        if self.pen_down {
            let points = [
                self.place.point(),
                pixel_at(first),
                pixel_at(second),
                pixel_at(end),
            ];
            canvas.bezier(&points, -self.pen_width, self.pen_colour);
        }
        (self.place.x, self.place.y) = end;
        let [.., (_, end_bearing)] = controls;
        self.turn(end_bearing);
    }

    pub fn circle(&self, canvas: &mut Canvas, radius: i64) {
        let style = Style::outline(self.pen_colour);
        draw_circle(canvas, self.place.point(), radius, 1, style);
    }

    pub fn dot(&self, canvas: &mut Canvas, radius: i64) {
        let style = Style::solid(self.pen_colour);
        draw_circle(canvas, self.place.point(), radius, 0, style);
    }

    pub fn filled_circle(&self, canvas: &mut Canvas, radius: i64) {
        if self.filling {
            let radius = clamp_coordinate(radius);
            canvas.log(|| Stroke::Circle {
                centre: self.place.point(),
                radius,
                edge: 0,
                is_filled: true,
            });
            disc_spans(self.place.point(), radius, canvas.bounds(), |y, columns| {
                self.shade(canvas, y, columns)
            });
        }
        if self.pen_down {
            self.circle(canvas, radius);
        }
    }

    /// Draws a rectangle that is centred on the turtle, with its sides parallel to the screen's.
    pub fn upright_rectangle(&self, canvas: &mut Canvas, width: i64, height: i64) {
        let centre = self.place.point();
        let area = Rect::new(centre.x - width / 2, centre.y - height / 2, width, height);
        let corners = [
            Point::new(area.left, area.top),
            Point::new(area.right - 1, area.top),
            Point::new(area.right - 1, area.bottom - 1),
            Point::new(area.left, area.bottom - 1),
        ];
        self.shape(canvas, &corners, self.filling);
    }

    /// Draws a rectangle that is centred on the turtle, with its length along the heading.
    pub fn turned_rectangle(&self, canvas: &mut Canvas, length: f64, breadth: f64) {
        let bearing = breadth.atan2(length).to_degrees();
        let distance = length.hypot(breadth) / 2.0;
        let bearings = [bearing, 180.0 - bearing, 180.0 + bearing, -bearing];
        let corners = bearings.map(|bearing| self.place.point_towards(bearing, distance));
        self.shape(canvas, &corners, self.filling);
    }

    /// Draws a sector of a circle. As on the board, its angles run anticlockwise from the right.
    pub fn wedge(&self, canvas: &mut Canvas, radius: f64, from: f64, to: f64) {
        let steps = steps_for(to - from);
        let hub = Placement {
            heading: 90.0 - self.place.heading,
            ..self.place
        };
        let angles =
            (0..=steps).map(|step| from + (to - from) * f64::from(step) / f64::from(steps));
        let corners: Vec<Point> = angles
            .map(|angle| hub.point_towards(-angle, radius))
            .chain([hub.point()])
            .collect();
        self.shape(canvas, &corners, self.filling);
    }

    pub fn begin_fill(&mut self) {
        self.trail = Some(vec![self.place.point()]);
    }

    pub fn end_fill(&mut self, canvas: &mut Canvas) {
        if let Some(trail) = self.trail.take().filter(|trail| trail.len() > 2) {
            self.shape(canvas, &trail, true);
        }
    }

    fn shape(&self, canvas: &mut Canvas, corners: &[Point], filled: bool) {
        if filled {
            canvas.log(|| Stroke::Interior(corners.to_vec()));
            polygon_spans(corners, canvas.bounds(), |y, columns| {
                self.shade(canvas, y, columns)
            });
        }
        for (from, to) in edges(corners) {
            self.stroke(canvas, from, to);
        }
    }

    /// Fills part of a row with the fill pattern.
    fn shade(&self, canvas: &mut Canvas, y: i64, columns: Range<i64>) {
        for x in columns {
            if in_pattern(self.pattern, x & 7, y & 7) {
                canvas.set(x, y, self.fill_colour);
            }
        }
    }

    pub fn push(&mut self) {
        if self.saved.len() < MAX_SAVED {
            self.saved.push(self.place);
        }
    }

    pub fn pop(&mut self, canvas: &mut Canvas) {
        if let Some(place) = self.saved.pop() {
            self.go_to(canvas, (place.x, place.y));
            self.place = place;
        }
    }

    /// Leaves a small picture of a turtle.
    pub fn stamp(&self, canvas: &mut Canvas) {
        let limbs = [
            (0.0, 8.0),
            (50.0, 7.0),
            (-50.0, 7.0),
            (135.0, 7.0),
            (-135.0, 7.0),
        ];
        for (bearing, distance) in limbs {
            let centre = self.place.point_towards(bearing, distance);
            draw_circle(canvas, centre, 2, 0, Style::solid(GREEN));
        }
        let shell = Style {
            edge: SIXTEEN[2],
            fill: Some(SIXTEEN[4]),
        };
        draw_circle(canvas, self.place.point(), 6, 1, shell);
    }
}

fn draw_circle(canvas: &mut Canvas, centre: Point, radius: i64, edge: i64, style: Style) {
    canvas.log(|| Stroke::Circle {
        centre,
        radius,
        edge,
        is_filled: style.fill.is_some(),
    });
    canvas.circle(centre, radius, edge, 1.0, style);
}

/// The number of straight steps, of about five degrees each, that make up an arc.
fn steps_for(degrees: f64) -> u32 {
    ((degrees.abs() / 5.0) as u32).min(MAX_CORNERS as u32) + 1
}

/// Whether a fill pattern covers a pixel of its grid of eight by eight. Pattern 0 is solid, and the
/// others are checks, stripes, lattices and dots.
pub(crate) fn in_pattern(pattern: u8, x: i64, y: i64) -> bool {
    let across = (2 * x - 7).abs();
    let down = (2 * y - 7).abs();
    match pattern {
        1 => (x + y) % 2 == 1,
        2 => x % 4 == 3,
        3 => y % 4 == 0,
        4 => across == down,
        5 => x % 4 == y % 4,
        6 => (across > 4) == (y % 4 < 2),
        7 => x + y == 7,
        8 => (across % 6 == 1) == (y % 2 == 0),
        9 => (x + y) % 3 == 1,
        10 => (x + 2 * y) % 3 == 0,
        11 => x % 4 > 1,
        12 => y % 4 < 2,
        13 => (x > 3) != (y > 3),
        14 => x % 2 == 1 && y % 2 == 0,
        15 => y % 2 == 0,
        16 => across == 7 || y % 4 == 3,
        17 => (x + y) % 4 == 3 || (x + 8 - y) % 4 == 3,
        18 => across + down <= 8,
        19 => x + y >= 7,
        20 => x <= y,
        21 => across == 7 || down == 7,
        22 => x / 2 == 3 - y / 4 * 3,
        23 => (across % 6 == 1) != (down % 6 == 1),
        24 => x % 2 == 0 && y % 2 == 0,
        25 => x == y,
        26 => (x - 4).abs() + (y - 3).abs() <= 3,
        27 => x % 3 != 2 && y % 4 != 3,
        28 => (x - 4).abs() + (y - 3).abs() > 3,
        29 => across + down == 8,
        30 => (45..=60).contains(&(across * across + down * down)),
        31 => across + down < 14,
        _ => true,
    }
}
