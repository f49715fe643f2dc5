//! The colours of a monochrome screen, where each tile has its own foreground and background.

use crate::colour::{BLACK, WHITE};
use crate::{Canvas, Depth, Point, Rect, Rgb, Vacated};

const TILE_WIDTH: usize = 8;

/// Each tile is one pixel of `foreground` and of `background`.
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

    /// All the tiles, counted in tiles.
    pub fn height(&self) -> usize {
        self.height
    }

    pub fn bounds(&self) -> Rect {
        self.foreground.bounds()
    }

    /// Changes the colours that are given, in an area counted in tiles.
    pub fn paint(&mut self, area: Rect, foreground: Option<Rgb>, background: Option<Rgb>) {
        for (grid, colour) in [
            (&mut self.foreground, foreground),
            (&mut self.background, background),
        ] {
            if let Some(colour) = colour {
                grid.fill(area, colour);
            }
        }
    }

    /// The tiles that make up an area of pixels, if it consists of whole tiles.
    pub(crate) fn making_up(&self, area: Rect) -> Option<Rect> {
        let width = TILE_WIDTH as i64;
        let height = self.height as i64;
        let whole = [
            area.left % width,
            area.right % width,
            area.top % height,
            area.bottom % height,
        ] == [0; 4];
        whole.then(|| {
            Rect::new(
                area.left / width,
                area.top / height,
                area.width() / width,
                area.height() / height,
            )
        })
    }

    /// Follows the screen as it scrolls up, when that is by whole tiles.
    pub(crate) fn scroll_up(&mut self, pixels: i64, foreground: Rgb, background: Rgb) {
        if pixels % self.height as i64 == 0 {
            let by = Point::new(0, -pixels / self.height as i64);
            self.foreground.scroll(by, Vacated::Filled(foreground));
            self.background.scroll(by, Vacated::Filled(background));
        }
    }

    pub(crate) fn colour_in(&self, picture: &mut Canvas) {
        let width = picture.width();
        let columns = self.bounds().columns();
        for (y, row) in picture.pixels_mut().chunks_mut(width).enumerate() {
            let [lit, unlit] = [&self.foreground, &self.background]
                .map(|grid| grid.row((y / self.height) as i64, columns.clone()));
            for ((tile, &lit), &unlit) in row.chunks_mut(TILE_WIDTH).zip(lit).zip(unlit) {
                tile.iter_mut()
                    .for_each(|pixel| *pixel = if *pixel == BLACK { unlit } else { lit });
            }
        }
    }
}
