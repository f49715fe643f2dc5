//! A maze of square walls, seen from inside by casting a ray for each column of the screen.
//!
//! Positions are in cells, with y growing down the map, and angles are in degrees clockwise from
//! the x axis. They have single precision, as on the board, because programs read them back.

mod maze;
mod minimap;
mod view;

use std::ops::{Add, Mul, Sub};

pub use maze::{Axis, Hit, MAX_MAP_SIDE, MAX_WALL_TYPE, Maze, WallType};

use crate::turtle::in_pattern;

pub const MAX_BILLBOARDS: usize = 32;

/// What the engine takes of a board's heap before it has a map.
const BASE_BYTES: u64 = 1024;
/// A column keeps a distance and a type of wall.
const COLUMN_BYTES: u64 = 5;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vector {
    pub x: f32,
    pub y: f32,
}

impl Vector {
    /// Returns the unit vector at an angle.
    pub fn toward(degrees: f32) -> Self {
        let (y, x) = degrees.to_radians().sin_cos();
        Self { x, y }
    }

    /// Returns the vector turned a quarter of a circle clockwise.
    fn right(self) -> Self {
        Self {
            x: -self.y,
            y: self.x,
        }
    }

    fn dot(self, other: Self) -> f32 {
        self.x * other.x + self.y * other.y
    }
}

impl Add for Vector {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            x: self.x + other.x,
            y: self.y + other.y,
        }
    }
}

impl Sub for Vector {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl Mul<f32> for Vector {
    type Output = Self;

    fn mul(self, factor: f32) -> Self {
        Self {
            x: self.x * factor,
            y: self.y * factor,
        }
    }
}

/// One of the turtle's fill patterns, in two of the sixteen colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Texture {
    pub foreground: u8,
    pub background: u8,
    pub pattern: u8,
}

impl Texture {
    pub fn solid(colour: u8) -> Self {
        Self {
            foreground: colour,
            background: colour,
            pattern: 0,
        }
    }

    /// Returns the code of the colour at a place in its grid of eight by eight.
    fn code_at(self, x: usize, y: usize) -> usize {
        if in_pattern(self.pattern, x as i64, y as i64) {
            self.foreground.into()
        } else {
            self.background.into()
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Camera {
    pub position: Vector,
    pub angle: f32,
    field_of_view: f32,
}

impl Camera {
    pub fn set_field_of_view(&mut self, degrees: f32) {
        self.field_of_view = degrees.clamp(10.0, 170.0);
    }

    /// Turns it clockwise, and brings its angle into the range from 0 up to 360.
    pub fn turn(&mut self, degrees: f32) {
        let angle = (self.angle + degrees).rem_euclid(360.0);
        // A tiny negative angle rounds up to 360, and an infinite one gives no number.
        self.angle = if angle < 360.0 { angle.abs() } else { 0.0 };
    }
}

/// A picture that stands in the maze and always faces the camera.
#[derive(Clone, Copy, Debug)]
pub struct Billboard {
    /// The number of the sprite that has its picture.
    pub sprite: usize,
    pub position: Vector,
}

/// The wall that one column of the last picture showed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Column {
    /// The distance is measured along the camera's direction, not along the ray.
    pub distance: f32,
    pub wall: u8,
}

pub struct RayCaster {
    pub maze: Maze,
    pub camera: Camera,
    pub floor: Texture,
    pub ceiling: Texture,
    pub billboards: [Option<Billboard>; MAX_BILLBOARDS],
    /// What the last single ray hit.
    pub last_hit: Hit,
    columns: Vec<Column>,
}

impl Default for RayCaster {
    fn default() -> Self {
        const BLACK: u8 = 0;
        const CYAN: u8 = 7;
        Self {
            maze: Maze::default(),
            camera: Camera {
                position: Vector::default(),
                angle: 0.0,
                field_of_view: 60.0,
            },
            floor: Texture::solid(BLACK),
            ceiling: Texture::solid(CYAN),
            billboards: [None; MAX_BILLBOARDS],
            last_hit: Hit::default(),
            columns: Vec::new(),
        }
    }
}

impl RayCaster {
    /// The memory that it takes with a map of this many cells, once it has drawn this many columns.
    pub fn bytes_for(cells: usize, columns: usize) -> u64 {
        BASE_BYTES + cells as u64 + COLUMN_BYTES * columns as u64
    }

    pub fn bytes(&self) -> u64 {
        Self::bytes_for(self.maze.cell_count(), self.columns.len())
    }

    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// Moves the camera forward and to its right. If a wall is in the way, it slides along that.
    pub fn walk(&mut self, forward: f32, right: f32) {
        let ahead = Vector::toward(self.camera.angle);
        let from = self.camera.position;
        let to = from + (ahead * forward + ahead.right() * right);
        let choices = [to, Vector { y: from.y, ..to }, Vector { x: from.x, ..to }];
        let free = choices.into_iter().find(|&at| self.maze.has_room_at(at));
        self.camera.position = free.unwrap_or(from);
    }
}
