//! A screen of coloured characters, with boxes, panels to print in, and overlays that pop up.
//!
//! Everything is composed in memory. [`TextFrame::update`] then tells which cells have changed, for
//! a screen and a terminal alike.

mod borders;
mod grid;
mod panel;

use std::collections::BTreeMap;

pub use crate::font::Weight;
pub use grid::{Cell, Colours, Grid};
pub use panel::{Overflow, Panel, PanelMut, VirtualBuffer};

use crate::error::ensure;
use crate::{Display, Ink, Lettering, Point, Rect, Result};
use borders::dividing_lines;
use panel::Surface;

/// A panel with a grid and a border of its own, which can be shown over the frame.
pub struct Overlay {
    grid: Grid,
    /// Where it shows, unless it is hidden.
    corner: Option<Point>,
    /// The one that was shown last has the highest, and lies on top.
    layer: u64,
}

impl Overlay {
    pub fn is_visible(&self) -> bool {
        self.corner.is_some()
    }

    fn area(&self) -> Option<Rect> {
        Some(self.grid.bounds().placed_at(self.corner?))
    }
}

/// The look of a box's lines.
#[derive(Clone, Copy)]
pub struct Border {
    pub weight: Weight,
    pub colours: Colours,
}

/// Panels are numbered from 1, and an overlay has the number of its panel.
#[derive(Default)]
pub struct TextFrame {
    pub main: Grid,
    /// What the last update showed. It is empty before the first.
    shown: Grid,
    panels: Vec<Option<Panel>>,
    overlays: BTreeMap<usize, Overlay>,
    top_layer: u64,
    /// The panel whose cursor is the one that shows.
    pub focus: Option<usize>,
    pub shows_cursor: bool,
    /// The cell that is inverted on the screen.
    marked: Option<Point>,
}

impl TextFrame {
    /// The memory that one panel takes.
    pub const PANEL_BYTES: u64 = size_of::<Option<Panel>>() as u64;

    pub fn new(width: i64, height: i64) -> Self {
        Self {
            main: Grid::new(width, height, Cell::default()),
            ..Self::default()
        }
    }

    /// The memory that a frame without panels takes, with its record of what is shown.
    pub fn bytes_for(width: i64, height: i64) -> u64 {
        2 * Grid::bytes_for(width, height)
    }

    pub fn bytes(&self) -> u64 {
        let buffers = self.panels.iter().flatten().map(Panel::buffer_bytes);
        let overlays = self.overlays.values().map(|overlay| overlay.grid.bytes());
        let panels = self.panels.len() as u64 * Self::PANEL_BYTES;
        2 * self.main.bytes() + panels + buffers.chain(overlays).sum::<u64>()
    }

    /// The highest number that a panel has had.
    pub fn last_panel(&self) -> usize {
        self.panels.len()
    }

    pub fn panel_count(&self) -> usize {
        self.panels.iter().flatten().count()
    }

    pub fn overlay_count(&self) -> usize {
        self.overlays.len()
    }

    pub fn panel(&self, number: usize) -> Option<&Panel> {
        self.panels.get(number.checked_sub(1)?)?.as_ref()
    }

    pub fn panel_mut(&mut self, number: usize) -> Option<PanelMut<'_>> {
        let panel = self.panels.get_mut(number.checked_sub(1)?)?.as_mut()?;
        let surface = match panel.surface {
            Surface::Main => &mut self.main,
            Surface::Overlay => &mut self.overlays.get_mut(&number)?.grid,
        };
        Some(PanelMut { panel, surface })
    }

    pub fn overlay(&self, number: usize) -> Option<&Overlay> {
        self.overlays.get(&number)
    }

    fn set_panel(&mut self, number: usize, panel: Panel) {
        self.panels.resize(self.panels.len().max(number), None);
        self.panels[number - 1] = Some(panel);
    }

    /// Makes a panel without a border, in place of any that has its number.
    pub fn define_panel(&mut self, number: usize, area: Rect, colours: Colours) {
        self.set_panel(number, Panel::new(Surface::Main, area, colours));
    }

    /// Draws a box that is cut into columns and rows, and makes each part the next panel, row by
    /// row. The right and bottom lines lie just outside `span`.
    pub fn add_box(
        &mut self,
        span: Rect,
        [columns, rows]: [i64; 2],
        border: Border,
        colours: Colours,
    ) -> Result<()> {
        ensure(span.width() >= 2 * columns, "Box too narrow")?;
        ensure(span.height() >= 2 * rows, "Box too short")?;
        let xs = dividing_lines(span.left, span.width(), columns);
        let ys = dividing_lines(span.top, span.height(), rows);
        self.main
            .draw_lattice(&xs, &ys, border.weight, border.colours);
        for &[above, below] in ys.array_windows() {
            for &[left, right] in xs.array_windows() {
                let inside = Rect::new(left + 1, above + 1, right - left - 1, below - above - 1);
                self.define_panel(self.last_panel() + 1, inside, colours);
            }
        }
        Ok(())
    }

    /// Makes a hidden overlay. Its size includes its border, and must be at least 3 by 3.
    pub fn add_overlay(
        &mut self,
        number: usize,
        [width, height]: [i64; 2],
        border: Border,
        colours: Colours,
    ) -> Result<()> {
        ensure(self.panel(number).is_none(), "Panel ID already in use")?;
        let mut grid = Grid::new(width, height, Colours::default().cell(b' '));
        let xs = [0, width - 1];
        let ys = [0, height - 1];
        grid.draw_lattice(&xs, &ys, border.weight, border.colours);
        let inside = grid.bounds().grown(-1);
        self.set_panel(number, Panel::new(Surface::Overlay, inside, colours));
        let overlay = Overlay {
            grid,
            corner: None,
            layer: 0,
        };
        self.overlays.insert(number, overlay);
        Ok(())
    }

    fn overlay_mut(&mut self, number: usize) -> Result<&mut Overlay> {
        let overlay = self.overlays.get_mut(&number);
        overlay.ok_or_else(|| "Not an overlay panel".into())
    }

    /// Puts an overlay on top of the others, and gives it the cursor.
    pub fn show_overlay(&mut self, number: usize, corner: Point) -> Result<()> {
        let layer = self.top_layer + 1;
        let overlay = self.overlay_mut(number)?;
        overlay.corner = Some(corner);
        overlay.layer = layer;
        self.top_layer = layer;
        self.focus = Some(number);
        Ok(())
    }

    pub fn hide_overlay(&mut self, number: usize) -> Result<()> {
        self.overlay_mut(number)?.corner = None;
        self.focus.take_if(|&mut focus| focus == number);
        Ok(())
    }

    pub fn remove_overlay(&mut self, number: usize) -> Result<()> {
        self.overlay_mut(number)?;
        self.overlays.remove(&number);
        self.panels[number - 1] = None;
        Ok(())
    }

    /// Empties the main grid and the virtual buffers, and sends every cursor home. The overlays
    /// keep their text.
    pub fn erase(&mut self) {
        self.main.fill(self.main.bounds(), Cell::default());
        for panel in self.panels.iter_mut().flatten() {
            let blank = panel.blank();
            panel.cursor = Point::default();
            if let Some(buffer) = &mut panel.buffer {
                buffer.grid.fill(buffer.grid.bounds(), blank);
            }
        }
    }

    /// Empties the main grid, and removes every panel and overlay.
    pub fn reset(&mut self) {
        self.panels = Vec::new();
        self.overlays.clear();
        self.erase();
    }

    /// Returns the cell of the frame in which a panel's cursor is, unless that cannot be seen.
    pub fn cursor_of(&self, number: usize) -> Option<Point> {
        let panel = self.panel(number)?;
        let (origin, layer) = match panel.surface {
            Surface::Main => (Point::default(), 0),
            Surface::Overlay => {
                let overlay = self.overlay(number)?;
                (overlay.corner?, overlay.layer)
            }
        };
        let x = panel.area.left + panel.cursor.x - panel.scroll().x;
        let y = panel.area.top + panel.cursor.y - panel.scroll().y;
        let at = origin.moved(x, y);
        // A cursor at the end of a full row or page shows on the border.
        let is_near_panel = (panel.area.left..=panel.area.right).contains(&x)
            && (panel.area.top..=panel.area.bottom).contains(&y);
        let holds = |area: Rect| area.columns().contains(&at.x) && area.rows().contains(&at.y);
        let above = self.overlays.values().filter(|other| other.layer > layer);
        let is_covered = above.filter_map(Overlay::area).any(holds);
        (is_near_panel && !is_covered && holds(self.main.bounds())).then_some(at)
    }

    /// Returns the frame as it is to be seen.
    fn compose(&mut self) -> Grid {
        for number in 1..=self.last_panel() {
            if let Some(mut panel) = self.panel_mut(number) {
                panel.show_buffer();
            }
        }
        let mut overlays: Vec<&Overlay> = self.overlays.values().collect();
        overlays.sort_by_key(|overlay| overlay.layer);
        let mut picture = self.main.clone();
        for overlay in overlays {
            if let Some(area) = overlay.area() {
                picture.copy_from(&overlay.grid, Point::default(), area, Cell::default());
            }
        }
        picture
    }

    /// Returns the cells that differ from those of the last update, row by row.
    pub fn update(&mut self) -> Vec<(Point, Cell)> {
        let picture = self.compose();
        let mut changes = Vec::new();
        for y in picture.bounds().rows() {
            for x in picture.bounds().columns() {
                if let Some(cell) = picture.get(x, y)
                    && self.shown.get(x, y) != Some(cell)
                {
                    changes.push((Point::new(x, y), cell));
                }
            }
        }
        self.shown = picture;
        changes
    }

    /// Moves the screen's cursor to a cell, or takes it away. It returns the cells to draw for that.
    pub fn mark(&mut self, at: Option<Point>) -> Vec<(Point, Cell)> {
        let mut changes = Vec::new();
        if let Some(old) = self.marked.take()
            && let Some(cell) = self.shown.get(old.x, old.y)
        {
            changes.push((old, cell));
        }
        if let Some(new) = at
            && let Some(cell) = self.shown.get(new.x, new.y)
        {
            changes.push((new, cell.inverted()));
            self.marked = at;
        }
        changes
    }

    /// Whether the screen shows the cursor now.
    pub fn is_marked(&self) -> bool {
        self.marked.is_some()
    }
}

impl Display {
    /// Draws one cell of a frame, given its column and row.
    pub fn draw_cell(&mut self, lettering: &Lettering, at: Point, cell: Cell) {
        let (width, height) = lettering.cell();
        let character = match cell.character() {
            0 => b' ',
            character => character,
        };
        let ink = Ink {
            foreground: cell.foreground(),
            background: Some(cell.background()),
        };
        let corner = Point::new(at.x * width, at.y * height);
        self.stamp(
            lettering.font.glyph(character),
            corner,
            lettering.scale,
            ink,
        );
    }
}
