//! The map, its kinds of wall and its sliding doors, and the way of a ray through them.

use std::array;

use super::{Texture, Vector};
use crate::Result;
use crate::error::ensure;

pub const MAX_MAP_SIDE: usize = 256;
/// Walls have types from 1 to this, and 0 is an empty cell.
pub const MAX_WALL_TYPE: u8 = 31;

const MAX_DOORS: usize = 8;
/// The type of the wall that surrounds the map.
const OUTER_WALL: u8 = 1;
/// Half the side of the square that the camera takes up.
const CAMERA_RADIUS: f32 = 0.25;
/// No wall counts as nearer than this, so that its height on the screen is finite.
const MIN_DISTANCE: f32 = 0.001;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WallType {
    pub texture: Texture,
    pub is_door: bool,
}

impl WallType {
    /// The lower half of the types start as green walls, and the upper half as yellow doors.
    fn standard(number: usize) -> Self {
        let is_door = number >= 16;
        let (foreground, background) = if is_door { (14, 12) } else { (6, 4) };
        let texture = Texture {
            foreground,
            background,
            pattern: number.saturating_sub(1) as u8,
        };
        Self { texture, is_door }
    }
}

/// The axis along which a ray went from one cell to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Axis {
    #[default]
    X,
    Y,
}

/// Where a ray has met a wall.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hit {
    /// The column and the row, which may be just outside the map.
    pub cell: [i64; 2],
    pub wall: u8,
    pub axis: Axis,
    /// The distance, in lengths of the ray's direction.
    pub distance: f32,
    /// How far along the wall's face the point is, from 0 up to 1.
    pub(super) along: f32,
    /// How many cells the ray has entered.
    pub steps: u32,
}

/// A ray's progress across the grid's lines along one axis.
struct Crossings {
    cell: i64,
    step: i64,
    /// The distance along the ray to the next line.
    next: f32,
    /// The distance along the ray from one line to the next.
    spacing: f32,
}

impl Crossings {
    fn new(start: f32, direction: f32) -> Self {
        let cell = start as i32;
        // The spacing stays finite, so that it can be multiplied by 0.
        let spacing = direction.recip().abs().min(1e30);
        let (step, gap) = if direction < 0.0 {
            (-1, start - cell as f32)
        } else {
            (1, cell as f32 + 1.0 - start)
        };
        Self {
            cell: cell.into(),
            step,
            next: gap * spacing,
            spacing,
        }
    }

    /// Enters the next cell, and returns the distance to the line before it.
    fn cross(&mut self) -> f32 {
        let distance = self.next;
        self.cell += self.step;
        self.next += self.spacing;
        distance
    }
}

pub struct Maze {
    width: usize,
    /// The type of each cell, row by row. It is empty until there is a map.
    cells: Vec<u8>,
    /// It is indexed by a cell's type.
    pub wall_types: [WallType; MAX_WALL_TYPE as usize + 1],
    /// The cells whose doors have been moved, each with how far it is open, from 0 to 1.
    doors: Vec<([i64; 2], f32)>,
}

impl Default for Maze {
    fn default() -> Self {
        Self {
            width: 0,
            cells: Vec::new(),
            wall_types: array::from_fn(WallType::standard),
            doors: Vec::new(),
        }
    }
}

impl Maze {
    /// Replaces the map with these cells, row by row. A type that is too high becomes the highest.
    pub fn set_map(&mut self, width: usize, mut cells: Vec<u8>) {
        for cell in &mut cells {
            *cell = MAX_WALL_TYPE.min(*cell);
        }
        self.width = width;
        self.cells = cells;
    }

    pub fn cell_count(&self) -> usize {
        self.cells.len()
    }

    pub fn has_map(&self) -> bool {
        !self.cells.is_empty()
    }

    pub fn width(&self) -> i64 {
        self.width as i64
    }

    pub fn height(&self) -> i64 {
        self.cells.len().checked_div(self.width).unwrap_or(0) as i64
    }

    fn index(&self, [x, y]: [i64; 2]) -> Option<usize> {
        let is_inside = (0..self.width()).contains(&x) && (0..self.height()).contains(&y);
        is_inside.then(|| y as usize * self.width + x as usize)
    }

    /// Returns a cell's type, if the cell is in the map.
    pub fn get(&self, cell: [i64; 2]) -> Option<u8> {
        Some(self.cells[self.index(cell)?])
    }

    pub fn set(&mut self, cell: [i64; 2], wall: u8) {
        if let Some(index) = self.index(cell) {
            self.cells[index] = wall.min(MAX_WALL_TYPE);
        }
    }

    /// Returns how far a cell's door is open, if it has been moved.
    pub fn door(&self, cell: [i64; 2]) -> Option<f32> {
        let found = self.doors.iter().find(|(at, _)| *at == cell);
        found.map(|&(_, opening)| opening)
    }

    pub fn set_door(&mut self, cell: [i64; 2], opening: f32) -> Result<()> {
        self.forget_door(cell);
        ensure(
            self.doors.len() < MAX_DOORS,
            "Maximum 8 active doors exceeded",
        )?;
        self.doors.push((cell, opening.clamp(0.0, 1.0)));
        Ok(())
    }

    pub fn forget_door(&mut self, cell: [i64; 2]) {
        self.doors.retain(|(at, _)| *at != cell);
    }

    pub fn forget_doors(&mut self) {
        self.doors.clear();
    }

    /// Returns how much of a cell's width lets things through, from 0 to 1.
    pub(super) fn opening(&self, cell: [i64; 2]) -> f32 {
        match self.get(cell) {
            Some(0) => 1.0,
            Some(wall) if self.wall_types[usize::from(wall)].is_door => {
                self.door(cell).unwrap_or(0.0)
            }
            _ => 0.0,
        }
    }

    /// Whether the camera fits at a point. A door must be wide open to let it through.
    pub(super) fn has_room_at(&self, at: Vector) -> bool {
        let edges = |middle: f32| [-CAMERA_RADIUS, CAMERA_RADIUS].map(|by| (middle + by) as i64);
        let [left, right] = edges(at.x);
        let [top, bottom] = edges(at.y);
        let corners = [[left, top], [right, top], [left, bottom], [right, bottom]];
        let is_number = !at.x.is_nan() && !at.y.is_nan();
        is_number && corners.into_iter().all(|cell| self.opening(cell) >= 1.0)
    }

    /// Follows a ray from cell to cell until it meets a wall. Each step goes the same way along its
    /// axis, so the ray must reach the map's edge, whatever numbers it is given.
    pub fn trace(&self, from: Vector, direction: Vector) -> Hit {
        let mut columns = Crossings::new(from.x, direction.x);
        let mut rows = Crossings::new(from.y, direction.y);
        let mut steps = 0;
        loop {
            steps += 1;
            let (axis, distance) = if columns.next < rows.next {
                (Axis::X, columns.cross())
            } else {
                (Axis::Y, rows.cross())
            };
            let cell = [columns.cell, rows.cell];
            let opening = self.opening(cell);
            if opening >= 1.0 {
                continue;
            }
            let distance = distance.max(MIN_DISTANCE);
            let point = from + direction * distance;
            let on_face = match axis {
                Axis::X => point.y,
                Axis::Y => point.x,
            };
            let along = on_face - on_face.floor();
            if along < opening {
                continue;
            }
            return Hit {
                cell,
                wall: self.get(cell).unwrap_or(OUTER_WALL),
                axis,
                distance,
                along,
                steps,
            };
        }
    }
}
