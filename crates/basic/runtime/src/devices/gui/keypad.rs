//! The keyboard or number pad that pops up for a box. Its keys lie where the board's do.

use super::entry::{Action, Entry, Layout, Outcome};
use super::painting::open_box;
use super::pen::{CENTRED, DIM, inverted, shade};
use super::{Bounds, Control, Pen};
use hotline_graphics::Point;

/// Keys of one size in rows and columns.
struct Grid {
    corner: Point,
    columns: i64,
    rows: i64,
    key_width: i64,
    key_height: i64,
    gap: i64,
    font: usize,
}

impl Grid {
    /// Lays a keyboard out across the half of the screen that the box is not in.
    fn keyboard(owner: Bounds, (width, height): (i64, i64)) -> Self {
        let (key_width, key_height, gap) = match width {
            800 => (69, 77, 4),
            480 => (40, 41, 4),
            _ => ((width - 20) / 11, (height / 2 - 4) / 3, 2),
        };
        let left = width + gap / 2 - 11 * (key_width + gap);
        let top = if owner.bottom > height / 2 {
            0
        } else {
            height + gap - 3 * (key_height + gap)
        };
        Self {
            corner: Point::new(left, top),
            columns: 11,
            rows: 3,
            key_width,
            key_height,
            gap,
            font: if width > 400 { 4 } else { 1 },
        }
    }

    /// Lays a number pad out in the corner that is furthest from the box.
    fn number_pad(owner: Bounds, (width, height): (i64, i64)) -> Self {
        const GAP: i64 = 5;
        let side = ((width.min(height) - 3 * GAP) / 4).min(80);
        let start = |owner_start: i64, room: i64, keys: i64| {
            if owner_start + side / 2 > room / 2 {
                0
            } else {
                room + GAP - keys * (side + GAP)
            }
        };
        Self {
            corner: Point::new(start(owner.left, width, 3), start(owner.top, height, 4)),
            columns: 3,
            rows: 4,
            key_width: side,
            key_height: side,
            gap: GAP,
            font: match height {
                241.. => 4,
                161.. => 2,
                _ => 1,
            },
        }
    }

    fn key(&self, index: usize) -> Bounds {
        let column = index as i64 % self.columns;
        let row = index as i64 / self.columns;
        let x = self.corner.x() + column * (self.key_width + self.gap);
        let y = self.corner.y() + row * (self.key_height + self.gap);
        Bounds::new(Point::new(x, y), self.key_width, self.key_height)
    }

    fn bounds(&self) -> Bounds {
        let width = self.columns * (self.key_width + self.gap) - self.gap;
        let height = self.rows * (self.key_height + self.gap) - self.gap;
        Bounds::new(self.corner, width, height)
    }
}

pub(super) struct Keypad {
    pub entry: Entry,
    grid: Grid,
    /// The key that is being held, by its place in the grid.
    held: Option<(usize, Action)>,
}

impl Keypad {
    pub fn new(layout: Layout, owner: Bounds, screen_size: (i64, i64)) -> Self {
        let grid = match layout {
            Layout::Text => Grid::keyboard(owner, screen_size),
            Layout::Number | Layout::Format(..) => Grid::number_pad(owner, screen_size),
        };
        Self {
            entry: Entry::new(layout),
            grid,
            held: None,
        }
    }

    pub fn bounds(&self) -> Bounds {
        self.grid.bounds()
    }

    pub fn press(&mut self, at: Point) -> Outcome {
        for (index, key) in self.entry.keys().into_iter().enumerate() {
            if key.is_enabled && self.grid.key(index).contains(at) {
                self.held = Some((index, key.action));
                return self.entry.press(key.action);
            }
        }
        Outcome::GoesOn
    }

    pub fn release(&mut self) {
        if let Some((_, action)) = self.held.take() {
            self.entry.release(action);
        }
    }

    /// Draws the keys in the colours of their box, and the box with what has been typed.
    pub fn paint(&self, pen: &mut Pen, owner: &Control) {
        pen.clear(self.bounds());
        pen.use_font(self.grid.font);
        for (index, key) in self.entry.keys().into_iter().enumerate() {
            let bounds = self.grid.key(index);
            let mut ink = owner.ink;
            if self.held.is_some_and(|held| held.0 == index) {
                ink = inverted(ink, pen.background());
            } else if !key.is_enabled {
                ink.foreground = shade(ink.foreground, DIM);
            }
            pen.panel(bounds, ink);
            pen.text(bounds.centre(), key.label.as_bytes(), CENTRED, ink);
            if key.action == Action::Shift {
                ink.background = Some(ink.foreground);
                pen.arrow(
                    Bounds::around(bounds.centre(), bounds.width() / 5),
                    true,
                    ink,
                );
            }
        }
        let (typed, wanted) = self.entry.text();
        open_box(pen, owner, &typed, &wanted);
    }
}
