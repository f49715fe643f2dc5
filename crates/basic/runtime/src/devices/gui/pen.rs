//! Draws the parts of controls, dims or erases them, and logs them for the board clock.

use super::{Bounds, Items};
use crate::{Runtime, Text};
use hotline_graphics::colour::{channels, from_channels};
use hotline_graphics::{
    Anchor, Canvas, Ink, Justification, Lettering, Mode, Orientation, Point, Rgb, Stroke, Style,
};

/// The percentage of its brightness that something disabled keeps.
pub(super) const DIM: i64 = 45;
/// The width of the bevel round a button, and of the rim of a check box or a radio button.
pub(super) const RIM: i64 = 4;
const CORNER_RADIUS: i64 = 10;
const MAX_LINES: usize = 10;

pub(super) const CENTRED: Justification = justified(Anchor::Middle, Anchor::Middle);
pub(super) const FROM_LEFT: Justification = justified(Anchor::Start, Anchor::Middle);

const fn justified(horizontal: Anchor, vertical: Anchor) -> Justification {
    Justification {
        horizontal,
        vertical,
        orientation: Orientation::Normal,
    }
}

/// Returns a colour at a percentage of its brightness.
pub(super) fn shade(colour: Rgb, percent: i64) -> Rgb {
    let darken = |level: u8| level - (i64::from(level) * (100 - percent) / 100) as u8;
    from_channels(channels(colour).map(darken))
}

/// Splits a caption at each `~`.
pub(super) fn lines_of(text: &[u8]) -> Vec<&[u8]> {
    text.splitn(MAX_LINES, |&byte| byte == b'~').collect()
}

/// Returns text and its background with their colours swapped.
pub(super) fn inverted(ink: Ink, screen_background: Rgb) -> Ink {
    Ink {
        foreground: ink.background.unwrap_or(screen_background),
        background: Some(ink.foreground),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Look {
    Normal,
    Dimmed,
    /// Everything is drawn in the screen's background colour.
    Erased,
}

/// What the controls draw with.
pub struct Pen<'a> {
    runtime: &'a mut Runtime,
    pub(super) look: Look,
    pub(super) lettering: Lettering,
}

impl<'a> Pen<'a> {
    pub(super) fn new(runtime: &'a mut Runtime) -> Self {
        Self {
            lettering: runtime.screen().console.lettering.clone(),
            look: Look::Normal,
            runtime,
        }
    }

    pub(super) fn mode(&self) -> Mode {
        self.runtime.screen().mode
    }

    pub(super) fn screen_size(&self) -> (i64, i64) {
        (self.mode().width as i64, self.mode().height as i64)
    }

    /// Returns the background that COLOUR has set.
    pub(super) fn background(&self) -> Rgb {
        self.runtime.screen().console.background
    }

    pub(super) fn use_font(&mut self, number: usize) {
        if let Ok(font) = self.runtime.screen_mut().fonts.get(number) {
            self.lettering = Lettering { font, scale: 1 };
        }
    }

    /// Returns how many characters fit in a width.
    pub(super) fn characters_in(&self, width: i64) -> usize {
        (width / self.lettering.cell().0).max(0) as usize
    }

    /// Returns an item of a list as its array now has it, or nothing if the array has gone.
    pub(super) fn item(&self, items: Items, index: usize) -> Vec<u8> {
        let seen = items.address + index as i64 * i64::from(items.stride);
        let size = u64::from(items.max_length) + 1;
        let Ok(address) = self.runtime.readable(seen, size) else {
            return Vec::new();
        };
        let length = self.runtime.bytes(Text { address, length: 1 })[0];
        let text = Text {
            address: address + 1,
            length: length.min(items.max_length),
        };
        self.runtime.bytes(text).to_vec()
    }

    fn edge(&self, colour: Rgb) -> Rgb {
        match self.look {
            Look::Normal => colour,
            Look::Dimmed => shade(colour, DIM),
            Look::Erased => self.background(),
        }
    }

    fn inside(&self, colour: Option<Rgb>) -> Option<Rgb> {
        let background = Some(self.background());
        if self.look == Look::Erased || colour == background {
            background
        } else {
            colour.map(|colour| self.edge(colour))
        }
    }

    fn style(&self, edge: Rgb, fill: Option<Rgb>) -> Style {
        Style {
            edge: self.edge(edge),
            fill: self.inside(fill),
        }
    }

    fn canvas(&mut self) -> &mut Canvas {
        self.runtime.screen_mut().canvas()
    }

    fn log(&mut self, stroke: impl FnOnce() -> Stroke) {
        if self.runtime.time().has_board_clock() {
            self.runtime.screen_mut().strokes.push(stroke());
        }
    }

    pub(super) fn fill(&mut self, bounds: Bounds, colour: Option<Rgb>) {
        if let Some(colour) = self.inside(colour) {
            self.log(|| Stroke::Rectangle(bounds.pixels()));
            self.canvas().fill(bounds.pixels(), colour);
        }
    }

    /// Fills an area with the screen's background.
    pub(super) fn clear(&mut self, bounds: Bounds) {
        self.fill(bounds, Some(self.background()));
    }

    pub(super) fn line(&mut self, from: Point, to: Point, colour: Rgb) {
        let colour = self.edge(colour);
        self.log(|| Stroke::Line { from, to, width: 1 });
        self.canvas().thin_line(from, to, colour);
    }

    /// Draws the four sides of a rectangle, the top and the left in one colour and the others in
    /// another.
    pub(super) fn outline(&mut self, bounds: Bounds, lit: Rgb, shaded: Rgb) {
        let top_right = Point::new(bounds.right, bounds.top);
        let bottom_left = Point::new(bounds.left, bounds.bottom);
        let bottom_right = Point::new(bounds.right, bounds.bottom);
        self.line(bounds.corner(), top_right, lit);
        self.line(bounds.corner(), bottom_left, lit);
        self.line(bottom_left, bottom_right, shaded);
        self.line(top_right, bottom_right, shaded);
    }

    /// Draws a bevelled button without its caption.
    pub(super) fn bevelled(&mut self, bounds: Bounds, face: Option<Rgb>, is_down: bool) {
        let colour = face.unwrap_or(self.background());
        let shaded = shade(colour, 50);
        let lit = if is_down { shaded } else { shade(colour, 75) };
        for depth in 0..RIM {
            self.outline(bounds.shrunk(depth), lit, shaded);
        }
        self.fill(bounds.shrunk(RIM), face);
    }

    pub(super) fn rounded(&mut self, bounds: Bounds, radius: i64, edge: Rgb, fill: Option<Rgb>) {
        let style = self.style(edge, fill);
        // It is priced as a plain box.
        for side in [
            bounds.rows(bounds.top, bounds.top),
            bounds.rows(bounds.bottom, bounds.bottom),
            bounds.columns(bounds.left, bounds.left),
            bounds.columns(bounds.right, bounds.right),
        ] {
            self.log(|| Stroke::Rectangle(side.pixels()));
        }
        if style.fill.is_some() {
            self.log(|| Stroke::Rectangle(bounds.shrunk(1).pixels()));
        }
        self.canvas().rounded_box(bounds.pixels(), radius, style);
    }

    /// Draws the rounded box that most controls stand in.
    pub(super) fn panel(&mut self, bounds: Bounds, ink: Ink) {
        self.rounded(bounds, CORNER_RADIUS, ink.foreground, ink.background);
    }

    pub(super) fn disc(&mut self, centre: Point, radius: i64, colour: Option<Rgb>) {
        if let Some(colour) = self.inside(colour) {
            let style = Style {
                edge: colour,
                fill: Some(colour),
            };
            self.log(|| Stroke::Circle {
                centre,
                radius,
                edge: 0,
                is_filled: true,
            });
            self.canvas().circle(centre, radius, 0, 1.0, style);
        }
    }

    pub(super) fn polygon(&mut self, corners: &[Point], edge: Rgb, fill: Option<Rgb>) {
        let style = self.style(edge, fill);
        self.log(|| Stroke::Interior(corners.to_vec()));
        self.canvas().polygon(corners, style);
    }

    /// Draws a triangle that fills the bounds, and points up or down.
    pub(super) fn arrow(&mut self, bounds: Bounds, points_up: bool, ink: Ink) {
        let (tip, base) = if points_up {
            (bounds.top, bounds.bottom)
        } else {
            (bounds.bottom, bounds.top)
        };
        let corners = [
            Point::new(bounds.centre().x(), tip),
            Point::new(bounds.left, base),
            Point::new(bounds.right, base),
        ];
        self.polygon(&corners, ink.foreground, ink.background);
    }

    /// Draws a caption, whose lines are spread evenly above and below the point.
    pub(super) fn caption(&mut self, at: Point, text: &[u8], how: Justification, ink: Ink) {
        let lines = lines_of(text);
        let (_, height) = self.lettering.cell();
        let top = at.y() - height / 2 * (lines.len() as i64 - 1);
        for (row, line) in (0..).zip(lines) {
            self.text(Point::new(at.x(), top + row * height), line, how, ink);
        }
    }

    /// Draws one line of text. As on the board, it leaves the text cursor after it.
    pub(super) fn text(&mut self, at: Point, text: &[u8], how: Justification, ink: Ink) {
        let ink = Ink {
            foreground: self.edge(ink.foreground),
            background: self.inside(ink.background),
        };
        let (width, height) = self.lettering.cell();
        self.log(|| Stroke::Glyphs {
            count: text.len(),
            pixels: width * height,
        });
        let screen = self.runtime.screen_mut();
        screen.console.cursor = screen.display().text(at, text, &self.lettering, how, ink);
    }

    /// Clears the whole screen.
    pub(super) fn clear_screen(&mut self) {
        let (width, height) = self.screen_size();
        self.log(|| Stroke::Rectangle(Bounds::new(Point::default(), width, height).pixels()));
        self.runtime.screen_mut().clear(None);
    }
}
