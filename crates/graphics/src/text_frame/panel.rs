//! A part of the frame that is printed in like a small terminal.

use super::{Cell, Colours, Grid};
use crate::font::Weight;
use crate::{Point, Rect};

/// The grid that a panel lies in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Surface {
    Main,
    /// The overlay that has the panel's number.
    Overlay,
}

/// A page of text of its own size, of which a panel shows a part.
#[derive(Clone, Debug)]
pub struct VirtualBuffer {
    pub grid: Grid,
    /// The cell that shows at the panel's top left.
    pub scroll: Point,
}

#[derive(Clone, Debug)]
pub struct Panel {
    pub(super) surface: Surface,
    /// Its place in its surface, without its border.
    pub area: Rect,
    /// Where the next character goes. It may be just past the last column, or below the last row.
    pub cursor: Point,
    pub colours: Colours,
    pub buffer: Option<Box<VirtualBuffer>>,
}

impl Panel {
    pub(super) fn new(surface: Surface, area: Rect, colours: Colours) -> Self {
        Self {
            surface,
            area,
            cursor: Point::default(),
            colours,
            buffer: None,
        }
    }

    /// The area that text goes to: all of its virtual buffer, or else its place in its surface.
    pub fn page(&self) -> Rect {
        let buffer = self.buffer.as_ref();
        buffer.map_or(self.area, |buffer| buffer.grid.bounds())
    }

    pub fn scroll(&self) -> Point {
        let buffer = self.buffer.as_ref();
        buffer.map(|buffer| buffer.scroll).unwrap_or_default()
    }

    pub fn buffer_bytes(&self) -> u64 {
        self.buffer.as_ref().map_or(0, |buffer| buffer.grid.bytes())
    }

    /// Gives it a blank virtual buffer, in place of any that it has.
    pub fn set_buffer(&mut self, width: i64, height: i64) {
        self.buffer = Some(Box::new(VirtualBuffer {
            grid: Grid::new(width, height, self.blank()),
            scroll: Point::default(),
        }));
        self.cursor = Point::default();
    }

    pub(super) fn blank(&self) -> Cell {
        self.colours.cell(b' ')
    }
}

/// What becomes of text that passes a panel's right or bottom edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overflow {
    Clip,
    /// It goes on in the next row, and the panel scrolls up.
    Wrap,
}

/// A panel together with the grid that it lies in.
pub struct PanelMut<'a> {
    pub panel: &'a mut Panel,
    pub(super) surface: &'a mut Grid,
}

impl PanelMut<'_> {
    /// The grid that text goes to.
    fn paper(&mut self) -> &mut Grid {
        match &mut self.panel.buffer {
            Some(buffer) => &mut buffer.grid,
            None => self.surface,
        }
    }

    /// Returns a cell by its place in the page.
    pub fn cell(&mut self, at: Point) -> Cell {
        let page = self.panel.page();
        let cell = self.paper().get(page.left + at.x, page.top + at.y);
        cell.unwrap_or_default()
    }

    pub fn clear(&mut self) {
        let page = self.panel.page();
        let blank = self.panel.blank();
        self.paper().fill(page, blank);
        self.panel.cursor = Point::default();
    }

    pub fn draw_title(&mut self, title: &[u8], colours: Colours) {
        self.surface.draw_title(self.panel.area, title, colours);
    }

    pub fn draw_divider(&mut self, row: i64, weight: Weight, colours: Colours) {
        let area = self.panel.area;
        self.surface.draw_divider(area, row, weight, colours);
    }

    pub fn new_line(&mut self) {
        self.panel.cursor = Point::new(0, self.panel.cursor.y + 1);
    }

    fn is_past_right(&self) -> bool {
        self.panel.cursor.x >= self.panel.page().width()
    }

    fn is_past_bottom(&self) -> bool {
        self.panel.cursor.y >= self.panel.page().height()
    }

    /// Scrolls up by a row if the cursor is below the last.
    fn make_room(&mut self, colours: Colours) {
        if self.is_past_bottom() {
            let page = self.panel.page();
            self.paper().scroll_up(page, colours.cell(b' '));
            self.panel.cursor = Point::new(0, page.height() - 1);
        }
    }

    fn put(&mut self, cell: Cell) {
        let page = self.panel.page();
        let at = self.panel.cursor;
        self.paper().set(page.left + at.x, page.top + at.y, cell);
    }

    /// Writes one character at the cursor, and obeys a carriage return or a line feed.
    pub fn print(&mut self, character: u8, colours: Colours, overflow: Overflow) {
        match overflow {
            Overflow::Wrap => self.make_room(colours),
            Overflow::Clip if self.is_past_bottom() => return,
            Overflow::Clip => {}
        }
        match character {
            b'\n' => self.new_line(),
            b'\r' => self.panel.cursor.x = 0,
            _ if overflow == Overflow::Clip && self.is_past_right() => {}
            _ => {
                if self.is_past_right() {
                    self.new_line();
                    self.make_room(colours);
                }
                self.put(colours.cell(character));
                self.panel.cursor.x += 1;
            }
        }
    }

    /// Shows a typed character. The cursor wraps at once, to show where the next will go.
    pub fn echo(&mut self, character: u8, colours: Colours) {
        self.print(character, colours, Overflow::Wrap);
        if self.is_past_right() {
            self.new_line();
        }
    }

    /// Steps back over the last typed character, and blanks it.
    pub fn rub_out(&mut self, colours: Colours) {
        let Point { x, y } = self.panel.cursor;
        if x > 0 {
            self.panel.cursor = Point::new(x - 1, y);
        } else if y > 0 {
            self.panel.cursor = Point::new(self.panel.page().width() - 1, y - 1);
        }
        self.put(colours.cell(b' '));
    }

    /// Copies the visible part of any virtual buffer into the surface.
    pub(super) fn show_buffer(&mut self) {
        let panel = &*self.panel;
        if let Some(buffer) = &panel.buffer {
            self.surface
                .copy_from(&buffer.grid, buffer.scroll, panel.area, panel.blank());
        }
    }
}
