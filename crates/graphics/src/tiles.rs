//! The colours of a monochrome screen, where each tile has its own foreground and background.

use crate::colour::{BLACK, WHITE};
use crate::{Canvas, Depth, Point, Rect, Rgb, Vacated};

const TILE_WIDTH: usize = 8;

/// The grid of tiles. Each tile's colours are one pixel of `foreground` and one of `background`.
pub struct Tiles {
    height: usize,
    foreground: Canvas,
    background: Canvas,
}

impl Tiles {
    pub(crate) fn new(screen: &Canvas, height: usize) -> Self {
        let columns = screen.width().div_ceil(TILE_WIDTH);
        let rows = screen.height().div_ceil(height);
        let background = Canvas::new(columns, rows, Depth::Rgb888);
        let mut foreground = background.clone();
        foreground.clear(WHITE);
        Self {
            height,
            foreground,
            background,
        }
    }

    /// The height of a tile, in pixels.
    pub fn height(&self) -> usize {
        self.height
    }

    /// The area of the whole grid, counted in tiles.
    pub fn bounds(&self) -> Rect {
        self.foreground.bounds()
    }

    /// Changes the colours that are given, in an area counted in tiles.
    pub fn paint(&mut self, area: Rect, foreground: Option<Rgb>, background: Option<Rgb>) {
        if let Some(colour) = foreground {
            self.foreground.fill(area, colour);
        }
        if let Some(colour) = background {
            self.background.fill(area, colour);
        }
    }

    /// The tiles that make up an area of pixels, if it consists of whole tiles.
    pub(crate) fn exactly_covering(&self, area: Rect) -> Option<Rect> {
        let width = TILE_WIDTH as i64;
        let height = self.height as i64;
        let columns_align = area.left % width == 0 && area.right % width == 0;
        let rows_align = area.top % height == 0 && area.bottom % height == 0;
        if !(columns_align && rows_align) {
            return None;
        }
        Some(Rect::new(
            area.left / width,
            area.top / height,
            area.width() / width,
            area.height() / height,
        ))
    }

    /// Follows a copy of an area of pixels, when that is from whole tiles to whole tiles.
    pub(crate) fn copy_within(&mut self, area: Rect, to: Point) {
        if let Some(source) = self.exactly_covering(area)
            && let Some(target) = self.exactly_covering(area.placed_at(to))
        {
            self.foreground.copy_within(source, target.corner());
            self.background.copy_within(source, target.corner());
        }
    }

    /// Follows the screen as it scrolls up, when that is by whole tiles.
    pub(crate) fn scroll_up(&mut self, pixels: i64, foreground: Rgb, background: Rgb) {
        if pixels % self.height as i64 == 0 {
            let by = Point::new(0, -pixels / self.height as i64);
            self.foreground.scroll(by, Vacated::Filled(foreground));
            self.background.scroll(by, Vacated::Filled(background));
        }
    }

    /// Gives each pixel of a monochrome picture the foreground or the background of its tile.
    pub(crate) fn colour_in(&self, picture: &mut Canvas) {
        let width = picture.width();
        let columns = self.bounds().columns();
        for (y, row) in picture.pixels_mut().chunks_mut(width).enumerate() {
            let tile_row = (y / self.height) as i64;
            let lit = self.foreground.row(tile_row, columns.clone());
            let unlit = self.background.row(tile_row, columns.clone());
            for ((tile, &lit), &unlit) in row.chunks_mut(TILE_WIDTH).zip(lit).zip(unlit) {
                for pixel in tile {
                    *pixel = if *pixel == BLACK { unlit } else { lit };
                }
            }
        }
    }
}
