//! The list that drops from a list box, with a row for scrolling at each end if it needs them.

use super::painting::list_item;
use super::pen::{DIM, inverted, shade};
use super::{Bounds, Control, Direction, List, Pen};
use hotline_graphics::Point;

pub(super) struct DropDown {
    pub bounds: Bounds,
    pub list: List,
    /// The item that is being touched, and is chosen when the touch is lifted.
    pub touched: Option<usize>,
    row_height: i64,
    /// How many items show at once.
    rows: usize,
    has_arrows: bool,
}

/// What a touch has done to the list.
#[derive(PartialEq, Eq)]
pub(super) enum Response {
    Dismissed,
    Scrolled,
    Stayed,
}

impl DropDown {
    /// Opens the list on whichever side of its box has more room, with the chosen item in view.
    pub fn new(owner: &Control, mut list: List, screen_height: i64) -> Self {
        let anchor = owner.bounds;
        let row_height = anchor.height().max(owner.lettering.cell().1 + 2);
        let below = (screen_height - anchor.bottom) / row_height;
        let above = anchor.top / row_height;
        let room = below.max(above).max(1) as usize;
        let wanted = list.items.count.min(list.max_rows);
        let has_arrows = list.items.count > wanted.min(room) && room > 2;
        let arrow_rows = if has_arrows { 2 } else { 0 };
        let rows = wanted.min(room - arrow_rows);
        let height = (rows + arrow_rows) as i64 * row_height;
        let top = if below >= above {
            anchor.bottom
        } else {
            anchor.top - height
        };
        let chosen = owner.value as usize;
        list.first_shown = list
            .first_shown
            .clamp((chosen + 1).saturating_sub(rows), chosen)
            .min(list.items.count - rows);
        Self {
            bounds: anchor.rows(top, top + height),
            list,
            touched: None,
            row_height,
            rows,
            has_arrows,
        }
    }

    /// Returns a row of the list, counting from the first that shows an item.
    fn row(&self, index: i64) -> Bounds {
        let top = self.bounds.top + (index + i64::from(self.has_arrows)) * self.row_height;
        self.bounds.rows(top, top + self.row_height)
    }

    fn can_scroll(&self, direction: Direction) -> bool {
        match direction {
            Direction::Up => self.list.first_shown > 0,
            Direction::Down => self.list.first_shown + self.rows < self.list.items.count,
        }
    }

    fn arrow_rows(&self) -> Vec<(Direction, Bounds)> {
        if !self.has_arrows {
            return Vec::new();
        }
        vec![
            (Direction::Up, self.row(-1)),
            (Direction::Down, self.row(self.rows as i64)),
        ]
    }

    pub fn press(&mut self, at: Point) -> Response {
        if !self.bounds.contains(at) {
            return Response::Dismissed;
        }
        if self.scroll(at) {
            return Response::Scrolled;
        }
        let row = (0..self.rows).rfind(|&row| self.row(row as i64).contains(at));
        self.touched = row.map(|row| self.list.first_shown + row);
        Response::Stayed
    }

    /// Scrolls by a row if the point is on an arrow, and returns whether it did.
    pub fn scroll(&mut self, at: Point) -> bool {
        for (direction, row) in self.arrow_rows() {
            if row.contains(at) && self.can_scroll(direction) {
                match direction {
                    Direction::Up => self.list.first_shown -= 1,
                    Direction::Down => self.list.first_shown += 1,
                }
                return true;
            }
        }
        false
    }

    pub fn paint(&self, pen: &mut Pen, owner: &Control) {
        pen.lettering = owner.lettering.clone();
        let marked = self.touched.unwrap_or(owner.value as usize);
        pen.fill(self.bounds, owner.ink.background.or(Some(pen.background())));
        for row in 0..self.rows {
            let index = self.list.first_shown + row;
            let bounds = self.row(row as i64);
            let mut ink = owner.ink;
            if index == marked {
                ink = inverted(ink, pen.background());
                pen.fill(bounds, ink.background);
            }
            let item = pen.item(self.list.items, index);
            list_item(pen, bounds, &item, ink);
        }
        for (direction, row) in self.arrow_rows() {
            let mut ink = owner.ink;
            if !self.can_scroll(direction) {
                ink.foreground = shade(ink.foreground, DIM);
            }
            let square = Bounds::around(row.centre(), self.row_height / 4);
            pen.arrow(square, direction == Direction::Up, ink);
        }
        pen.outline(self.bounds, owner.ink.foreground, owner.ink.foreground);
    }
}
