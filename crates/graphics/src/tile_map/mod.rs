//! Worlds that are grids of numbered tiles, and sprites that are single tiles.
//!
//! Tiles are numbered from 1, row by row through a picture, and 0 is an empty cell.

mod file;
mod table;

use std::ops::RangeInclusive;

pub use file::MapFile;
pub use table::{MAX_MAPS, MAX_SPRITES, TileMaps, TileSprite};

use crate::{Canvas, PackedImage, Point, Rect, Rgb, Stroke};

/// The limit on the columns of a map, and on its rows.
pub const MAX_SIDE: usize = 10_000;

/// How a picture is cut into tiles. None of the sizes is 0.
#[derive(Clone, Copy, Debug)]
pub struct TileSet {
    /// The number by which the caller finds the picture.
    pub image: usize,
    pub tile_width: u16,
    pub tile_height: u16,
    pub tiles_per_row: u16,
}

impl TileSet {
    fn area_of(&self, tile: u16) -> Rect {
        let column = i64::from((tile - 1) % self.tiles_per_row);
        let row = i64::from((tile - 1) / self.tiles_per_row);
        let width = i64::from(self.tile_width);
        let height = i64::from(self.tile_height);
        Rect::new(column * width, row * height, width, height)
    }

    /// Draws a tile with its top left corner at `at`. Tile 0 draws nothing.
    pub fn draw(
        &self,
        canvas: &mut Canvas,
        image: PackedImage,
        tile: u16,
        at: Point,
        transparent: Option<Rgb>,
    ) {
        if tile == 0 {
            return;
        }
        let area = image.draw(canvas, self.area_of(tile), at, transparent);
        // The board copies whole bytes if it need not shift them or look at their colours.
        let is_plain_copy = transparent.is_none() && (self.area_of(tile).left - at.x) % 2 == 0;
        canvas.log(|| Stroke::Tile {
            area,
            is_plain_copy,
        });
    }
}

/// A rectangle of the world, in pixels.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

pub struct TileMap {
    pub tile_set: TileSet,
    columns: usize,
    /// The tiles, row by row.
    cells: Vec<u16>,
    /// The flags of each tile, from tile 1 on.
    pub attributes: Vec<u16>,
    /// The point of the world at the top left of the view.
    pub view: [i32; 2],
}

/// Returns the cells along one axis that some pixels touch. As on the board the division rounds
/// toward zero, so the first cell also reaches almost a tile before the world's edge.
fn cells_touched(start: i32, length: i32, tile_size: u16, count: usize) -> RangeInclusive<i64> {
    let start = i64::from(start);
    let first = start / i64::from(tile_size);
    let last = (start + i64::from(length) - 1) / i64::from(tile_size);
    first.max(0)..=last.min(count as i64 - 1)
}

impl TileMap {
    /// Makes a map from its tiles, row by row. There must be at least one column.
    pub fn new(tile_set: TileSet, columns: usize, cells: Vec<u16>) -> Self {
        Self {
            tile_set,
            columns,
            cells,
            attributes: Vec::new(),
            view: [0, 0],
        }
    }

    /// The memory that this many cells or attributes take.
    pub fn bytes_for(count: usize) -> u64 {
        (count * size_of::<u16>()) as u64
    }

    pub fn bytes(&self) -> u64 {
        Self::bytes_for(self.cells.len() + self.attributes.len())
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    pub fn rows(&self) -> usize {
        self.cells.len() / self.columns
    }

    /// Changes a cell, which must be in the map.
    pub fn set(&mut self, column: usize, row: usize, tile: u16) {
        self.cells[row * self.columns + column] = tile;
    }

    /// Returns a tile's flags, which are 0 unless it has been given some.
    pub fn attribute(&self, tile: u16) -> u16 {
        let flags = self.attributes.get(usize::from(tile).wrapping_sub(1));
        flags.copied().unwrap_or(0)
    }

    /// Lists the column, the row and the tile of each cell that a region touches, row by row.
    fn cells_in(&self, region: Region) -> impl Iterator<Item = (i64, i64, u16)> {
        let set = self.tile_set;
        let columns = cells_touched(region.x, region.width, set.tile_width, self.columns);
        let rows = cells_touched(region.y, region.height, set.tile_height, self.rows());
        rows.flat_map(move |row| {
            let tiles = &self.cells[row as usize * self.columns..];
            let cell = move |column: i64| (column, row, tiles[column as usize]);
            columns.clone().map(cell)
        })
    }

    /// Returns the first tile in a region that has one of the flags in `mask`, or else 0. With a
    /// mask of 0, any tile will do.
    pub fn first_tile_in(&self, region: Region, mask: i32) -> u16 {
        let is_wanted = |tile| mask == 0 || i32::from(self.attribute(tile)) & mask != 0;
        let mut tiles = self.cells_in(region).map(|(_, _, tile)| tile);
        let found = tiles.find(|&tile| tile != 0 && is_wanted(tile));
        found.unwrap_or(0)
    }

    /// Draws the tiles that a region touches, with the region's corner at `to`. As on the board
    /// they are drawn whole, so those at its edges may reach beyond it.
    pub fn draw(
        &self,
        canvas: &mut Canvas,
        image: PackedImage,
        region: Region,
        to: [i32; 2],
        transparent: Option<Rgb>,
    ) {
        let set = self.tile_set;
        let left = i64::from(to[0]) - i64::from(region.x);
        let top = i64::from(to[1]) - i64::from(region.y);
        for (column, row, tile) in self.cells_in(region) {
            let x = left + column * i64::from(set.tile_width);
            let y = top + row * i64::from(set.tile_height);
            set.draw(canvas, image, tile, Point::new(x, y), transparent);
        }
    }

    /// Moves the view, and keeps a screen of this size inside the world. Along an axis on which the
    /// world is no larger than the screen, the view stops only at 0.
    pub fn scroll(&mut self, by: [i32; 2], screen: [usize; 2]) {
        let world = [
            self.columns * usize::from(self.tile_set.tile_width),
            self.rows() * usize::from(self.tile_set.tile_height),
        ];
        for axis in 0..2 {
            let limit = match world[axis].saturating_sub(screen[axis]) {
                0 => i32::MAX,
                spare => spare as i32,
            };
            self.view[axis] = self.view[axis].saturating_add(by[axis]).clamp(0, limit);
        }
    }
}
