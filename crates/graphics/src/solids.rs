//! Three-dimensional objects made of flat faces, and the cameras that look at them.

use crate::colour::{BLACK, RED, channels, from_channels};
use crate::shapes::{edges, line_pixels, polygon_spans};
use crate::{Canvas, Point, Rect, Result, Rgb, Style, ensure};

/// Right, up and away from the viewer.
pub type Vector = [f64; 3];

fn minus(a: Vector, b: Vector) -> Vector {
    [0, 1, 2].map(|axis| a[axis] - b[axis])
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn cross(a: Vector, b: Vector) -> Vector {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

fn length(a: Vector) -> f64 {
    dot(a, a).sqrt()
}

/// Looks along the z axis from `(x, y, 0)`.
#[derive(Clone, Copy)]
pub struct Camera {
    /// The distance to the plane that the screen shows.
    pub view_plane: f64,
    pub position: [f64; 2],
    pub pan: [f64; 2],
}

impl Camera {
    fn eye(self) -> Vector {
        [self.position[0], self.position[1], 0.0]
    }

    /// Where a point appears, and how near it is: the inverse of its depth.
    fn project(self, point: Vector, screen: Rect) -> (Point, f64) {
        const NEAREST: f64 = 0.0005;
        let [x, y, depth] = minus(point, self.eye());
        let scale = self.view_plane / depth.abs().max(NEAREST).copysign(depth);
        let centre_x = screen.right / 2;
        let centre_y = screen.bottom - 1 - screen.bottom / 2;
        let right = x * scale - self.pan[0];
        let up = y * scale - self.pan[1];
        (
            Point::nearest(centre_x as f64 + right, centre_y as f64 - up),
            1.0 / depth.max(NEAREST),
        )
    }
}

pub struct Face {
    /// Indexes of vertices.
    pub corners: Vec<usize>,
    pub style: Style,
    pub flags: u8,
}

impl Face {
    const HIDDEN: u8 = 1;
    const MARKED_RED: u8 = 2;
    const INSIDE_OUT: u8 = 4;
    const LIT: u8 = 8;
}

/// How faces that overlap are put in order.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Sorting {
    #[default]
    ByCentre,
    ByFurthestCorner,
    /// As the last, and the edges of unfilled faces are left out where another face is in front.
    HiddenLines,
}

#[derive(Clone, Copy, Default)]
pub struct View {
    pub position: Vector,
    /// Whether faces that look away from the camera are drawn too.
    pub back_faces: bool,
    pub sorting: Sorting,
}

/// A face as it lies before the camera.
pub struct Sighting {
    pub face: usize,
    pub distance: f64,
    /// The cosine between its normal and the line of sight: below zero when it faces the camera.
    pub facing: f64,
    corners: Vec<Vector>,
    normal: Vector,
}

pub struct Solid {
    /// The vertices that a rotation starts from.
    base: Vec<Vector>,
    vertices: Vec<Vector>,
    pub faces: Vec<Face>,
    pub camera: usize,
    pub light: Vector,
    /// From 0 to 1.
    pub ambient: f64,
    /// How it was last drawn.
    pub view: View,
    /// The mean distance of its faces when it was last drawn.
    pub distance: f64,
    /// What to erase to hide it, while it is on show.
    pub extent: Option<Rect>,
}

impl Solid {
    pub fn new(vertices: Vec<Vector>, faces: Vec<Face>, camera: usize) -> Result<Self> {
        ensure(
            vertices.len() >= 3,
            "3D object must have a minimum of 3 vertices",
        )?;
        ensure(!faces.is_empty(), "3D object must have a minimum of 1 face")?;
        ensure(
            faces.iter().all(|face| face.corners.len() >= 3),
            "Vertex count less than 3 for a face",
        )?;
        let known = faces
            .iter()
            .flat_map(|face| &face.corners)
            .all(|&corner| corner < vertices.len());
        ensure(known, "A face names a vertex that does not exist")?;
        let (light, ambient, view, distance, extent) = Default::default();
        Ok(Self {
            base: vertices.clone(),
            vertices,
            faces,
            camera,
            light,
            ambient,
            view,
            distance,
            extent,
        })
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> u64 {
        let faces: usize = self
            .faces
            .iter()
            .map(|face| size_of::<Face>() + size_of_val(&*face.corners))
            .sum();
        (2 * size_of_val(&*self.vertices) + faces) as u64
    }

    /// Turns the object from its base by a quaternion: w, x, y, z and a magnitude.
    pub fn rotate(&mut self, [w, x, y, z, magnitude]: [f64; 5]) {
        let axis = [x, y, z];
        for (vertex, &base) in self.vertices.iter_mut().zip(&self.base) {
            let kept = w * w - dot(axis, axis);
            let along = 2.0 * dot(axis, base);
            let round = cross(axis, base);
            *vertex = [0, 1, 2].map(|i| {
                (kept * base[i] + along * axis[i] + 2.0 * w * round[i]) * magnitude * magnitude
            });
        }
    }

    /// Makes the present orientation the base for later rotations.
    pub fn rebase(&mut self) {
        self.base.clone_from(&self.vertices);
    }

    /// The faces, furthest first.
    pub fn sightings(&self, camera: Camera, view: View) -> Vec<Sighting> {
        let mut sightings: Vec<Sighting> = (0..self.faces.len())
            .map(|face| self.sight(face, camera, view))
            .collect();
        sightings.sort_by(|a, b| b.distance.total_cmp(&a.distance));
        sightings
    }

    fn sight(&self, face: usize, camera: Camera, view: View) -> Sighting {
        let placed = |&corner: &usize| {
            [0, 1, 2].map(|axis| self.vertices[corner][axis] + view.position[axis])
        };
        let corners: Vec<Vector> = self.faces[face].corners.iter().map(placed).collect();
        let range = |point: &Vector| length(minus(*point, camera.eye()));
        let distance = match view.sorting {
            Sorting::ByCentre => range(
                &[0, 1, 2]
                    .map(|i| corners.iter().map(|c| c[i]).sum::<f64>() / corners.len() as f64),
            ),
            _ => corners.iter().map(range).fold(0.0, f64::max),
        };
        let normal = cross(minus(corners[2], corners[1]), minus(corners[0], corners[1]));
        let side = if self.faces[face].flags & Face::INSIDE_OUT == 0 {
            1.0
        } else {
            -1.0
        };
        Sighting {
            face,
            distance,
            facing: side * cosine(normal, minus(corners[1], camera.eye())),
            corners,
            normal,
        }
    }

    fn style(&self, sighting: &Sighting) -> Style {
        let Face {
            mut style, flags, ..
        } = self.faces[sighting.face];
        if flags & Face::MARKED_RED != 0 {
            style.fill = Some(RED);
        }
        if flags & Face::LIT != 0 {
            let level = self.ambient
                * (1.0 + cosine(sighting.normal, minus(sighting.corners[1], self.light)).abs());
            let lit = |colour: Rgb| {
                from_channels(channels(colour).map(|part| (f64::from(part) * level).round() as u8))
            };
            style = Style {
                edge: lit(style.edge),
                fill: style.fill.map(lit),
            };
        }
        style
    }

    /// Draws the object and returns the area that it covers.
    pub fn draw(&mut self, canvas: &mut Canvas, camera: Camera, view: View) -> Option<Rect> {
        let mut sightings = self.sightings(camera, view);
        self.distance = sightings
            .iter()
            .map(|sighting| sighting.distance)
            .sum::<f64>()
            / sightings.len() as f64;
        self.view = view;
        sightings.retain(|seen| {
            (view.back_faces || seen.facing < 0.0)
                && self.faces[seen.face].flags & Face::HIDDEN == 0
        });
        let project = |seen: &Sighting| {
            seen.corners
                .iter()
                .map(|&corner| camera.project(corner, canvas.bounds()))
                .collect()
        };
        let outlines: Vec<Outline> = sightings.iter().map(project).collect();
        let depths =
            (view.sorting == Sorting::HiddenLines).then(|| Depths::new(canvas.bounds(), &outlines));
        for (sighting, outline) in sightings.iter().zip(&outlines) {
            match (self.style(sighting), &depths) {
                (Style { edge, fill: None }, Some(depths)) => {
                    depths.draw_visible_edges(canvas, outline, edge)
                }
                (style, _) => canvas.polygon(&points(outline), style),
            }
        }
        outlines
            .iter()
            .map(|outline| Rect::around(&points(outline)))
            .reduce(Rect::union)
    }

    /// Blacks out what the object covers.
    pub fn hide(&mut self, canvas: &mut Canvas) {
        if let Some(extent) = self.extent.take() {
            canvas.fill(extent, BLACK);
        }
    }
}

fn cosine(a: Vector, b: Vector) -> f64 {
    dot(a, b) / (length(a) * length(b))
}

/// A face's corners on the screen, each with its nearness.
type Outline = Vec<(Point, f64)>;

fn points(outline: &Outline) -> Vec<Point> {
    outline.iter().map(|&(point, _)| point).collect()
}

/// The nearness of the nearest face at each pixel.
struct Depths {
    screen: Rect,
    nearest: Vec<f64>,
}

impl Depths {
    fn new(screen: Rect, outlines: &[Outline]) -> Self {
        let mut nearest = vec![0.0; (screen.right * screen.bottom) as usize];
        for outline in outlines {
            // Nearness is linear across the screen, so three corners give it everywhere on the face.
            let [a, b, c] =
                [0, 1, 2].map(|i| [outline[i].0.x as f64, outline[i].0.y as f64, outline[i].1]);
            let plane = cross(minus(b, a), minus(c, a));
            polygon_spans(&points(outline), screen, |y, columns| {
                for x in columns.filter(|_| plane[2] != 0.0) {
                    let nearness = a[2]
                        - (plane[0] * (x as f64 - a[0]) + plane[1] * (y as f64 - a[1])) / plane[2];
                    let slot = &mut nearest[(y * screen.right + x) as usize];
                    *slot = nearness.max(*slot);
                }
            });
        }
        Self { screen, nearest }
    }

    fn draw_visible_edges(&self, canvas: &mut Canvas, outline: &Outline, colour: Rgb) {
        // An edge must not be hidden by the faces that it belongs to.
        const TOLERANCE: f64 = 1.02;
        let steps = |a: Point, x: i64, y: i64| (x - a.x).abs().max((y - a.y).abs()) as f64;
        for ((from, near_from), (to, near_to)) in edges(outline) {
            line_pixels(from, to, self.screen, |x, y| {
                let nearness = near_from
                    + (near_to - near_from) * steps(from, x, y) / steps(from, to.x, to.y).max(1.0);
                if nearness * TOLERANCE >= self.nearest[(y * self.screen.right + x) as usize] {
                    canvas.set(x, y, colour);
                }
            });
        }
    }
}
