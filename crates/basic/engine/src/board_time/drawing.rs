//! The costs of drawing, from the size of what is drawn and from where it goes.
//!
//! The firmware draws every shape as rectangles. Each one that goes to an LCD is sent over the SPI
//! bus with its address, and that takes far longer than drawing into memory. The counts here come
//! from a command's arguments, or from a log that is kept only under the board clock, so a run
//! without that counts nothing.

use super::Tally;
use hotline_board::costs::{Figure, Term};
use hotline_graphics::{Buffer, Point, Rect, Stroke};
use hotline_runtime::{Arg, Outputs, Runtime, Value};
use std::f64::consts::TAU;

const BYTES_PER_PIXEL: f64 = 2.0;
const BYTES_PER_RECTANGLE: f64 = 11.0;

/// Tallies what one command draws.
pub(super) struct Painter<'a> {
    runtime: &'a Runtime,
    arguments: &'a [Arg],
    /// Which element of its arrays is being drawn.
    element: usize,
    screen: Rect,
    is_on_lcd: bool,
    pub tally: Tally,
    /// Whether it has put a whole new picture on the screen.
    pub shows: bool,
    /// Whether the second core sends it to the LCD, while the program goes on.
    pub is_in_background: bool,
}

fn area_of(area: Rect) -> f64 {
    if area.is_empty() {
        return 0.0;
    }
    area.width() as f64 * area.height() as f64
}

impl<'a> Painter<'a> {
    pub fn new(runtime: &'a Runtime, arguments: &'a [Arg]) -> Self {
        let mode = runtime.screen().mode;
        let mut painter = Self {
            runtime,
            arguments,
            element: 0,
            screen: Rect::new(0, 0, mode.width as i64, mode.height as i64),
            is_on_lcd: false,
            tally: Tally::default(),
            shows: false,
            is_in_background: false,
        };
        painter.aim(painter.targets_screen());
        painter
    }

    fn targets_screen(&self) -> bool {
        let display = self.runtime.screen().display.as_ref();
        display.is_none_or(|display| display.target() == Buffer::Screen)
    }

    fn aim(&mut self, is_at_screen: bool) {
        self.is_on_lcd = is_at_screen && self.runtime.screen().mode.number.is_none();
    }

    fn number(&self, at: usize) -> Option<f64> {
        let value = match self.arguments.get(at)? {
            Arg::Value(value) => *value,
            Arg::Array(array) if self.element < array.count() => {
                self.runtime.load(array.place(self.element))
            }
            _ => return None,
        };
        value.float().ok().filter(|number| number.is_finite())
    }

    fn int_or(&self, at: usize, default: i64) -> i64 {
        // No screen comes near this size, and sums of such numbers do not overflow.
        let limit = f64::from(i16::MAX);
        let number = self.number(at);
        number.map_or(default, |number| number.clamp(-limit, limit) as i64)
    }

    fn int(&self, at: usize) -> i64 {
        self.int_or(at, 0)
    }

    fn point(&self, at: usize) -> Point {
        Point::new(self.int(at), self.int(at + 1))
    }

    /// Returns the visible part of a rectangle, given where its corner and its size are.
    fn visible(&self, corner_at: usize, size_at: usize) -> Rect {
        let corner = self.point(corner_at);
        let area = Rect::new(
            corner.x(),
            corner.y(),
            self.int(size_at),
            self.int(size_at + 1),
        );
        area.intersection(self.screen)
    }

    fn is_filled(&self, at: usize) -> bool {
        self.int_or(at, -1) >= 0
    }

    /// Returns the letter that names a buffer or a way of copying.
    fn letter(&self, at: usize) -> Option<u8> {
        let text = match self.arguments.get(at)? {
            Arg::Word(word) => word.text.as_bytes(),
            Arg::Value(Value::Text(text)) => self.runtime.bytes(*text),
            _ => return None,
        };
        text.first().map(u8::to_ascii_uppercase)
    }

    fn aim_at_named(&mut self, at: usize) -> bool {
        let is_screen = self.letter(at) == Some(b'N');
        self.aim(is_screen);
        is_screen
    }

    fn send(&mut self, rectangles: f64, pixels: f64) {
        let bytes = rectangles * BYTES_PER_RECTANGLE + pixels * BYTES_PER_PIXEL;
        self.tally.add(Term::LcdRectangle, rectangles);
        self.tally.add(Term::LcdByte, bytes);
    }

    /// Tallies rectangles of one colour, with the rows and the pixels of them all.
    fn fill(&mut self, rectangles: f64, rows: f64, pixels: f64) {
        if self.is_on_lcd {
            return self.send(rectangles, pixels);
        }
        self.tally.add(Term::FilledRectangle, rectangles);
        self.tally.add(Term::FilledRow, rows);
        self.tally.add(Term::FilledPixel, pixels);
    }

    fn dots(&mut self, count: f64) {
        if self.is_on_lcd {
            self.send(count, count);
        } else {
            self.tally.add(Term::Dot, count);
        }
    }

    fn rectangle(&mut self, area: Rect) {
        let area = area.intersection(self.screen);
        if !area.is_empty() {
            self.fill(1.0, area.height() as f64, area_of(area));
            if !self.is_on_lcd && area.width() > 1 {
                self.tally.add(Term::WideRow, area.height() as f64);
            }
        }
    }

    pub fn draw(&mut self, figure: Figure) {
        let arrays = self.arguments.iter().filter_map(|argument| match argument {
            Arg::Array(array) => Some(array.count()),
            _ => None,
        });
        let count = arrays
            .min()
            .filter(|_| !matches!(figure, Figure::Polygon | Figure::Logged));
        for element in 0..count.unwrap_or(1) {
            self.element = element;
            self.draw_one(figure);
        }
    }

    fn draw_one(&mut self, figure: Figure) {
        match figure {
            Figure::Pixel => self.dots(1.0),
            // A line with one end has started at the cursor, which has moved since.
            Figure::Line if self.number(2).and(self.number(3)).is_none() => self.logged(),
            Figure::Line => self.line(self.point(0), self.point(2), self.int_or(4, 1)),
            Figure::Box => self.plain_box(self.int_or(4, 1)),
            Figure::RoundedBox => self.rounded_box(),
            Figure::Circle => {
                let aspect = self.number(4).unwrap_or(1.0);
                let edge = self.int_or(3, 1);
                self.circle(self.point(0), self.int(2), edge, aspect, self.is_filled(6));
            }
            Figure::Arc => self.arc(),
            Figure::Triangle => {
                let corners = [0, 2, 4].map(|at| self.point(at));
                self.polygon(&corners, self.is_filled(7));
            }
            Figure::Polygon => self.polygons(),
            Figure::Text => self.text(),
            Figure::Bitmap => {
                let pixels = self.int_or(3, 8) * self.int_or(4, 8) * self.int_or(5, 1).pow(2);
                self.glyphs(1.0, pixels as f64);
            }
            Figure::Clear => self.clear(),
            Figure::ReadPixel => self.read(1.0),
            Figure::ReadBlock => self.read(area_of(self.visible(1, 3))),
            Figure::WriteBlock => self.block(self.saved_pixels()),
            Figure::MoveArea => self.move_pixels(area_of(self.visible(2, 4))),
            Figure::Scroll => self.move_pixels(area_of(self.screen)),
            Figure::CopyArea => self.copy_area(self.visible(4, 6)),
            Figure::Resize => self.copy_area(self.visible(6, 8)),
            Figure::Packed => self.packed(),
            Figure::CopyBuffer => self.copy_buffer(),
            Figure::CopyInBackground => {
                self.copy_buffer();
                self.is_in_background = self.is_on_lcd;
            }
            Figure::Merge => self.merge(self.screen, 1),
            Figure::MergeArea => self.merge(self.visible(1, 3), 5),
            Figure::Sprite { passes } => self.sprite(passes.into()),
            Figure::ShownSprites { passes } => {
                let sprites = &self.runtime.screen().sprites;
                for area in sprites.shown_areas() {
                    self.sprite_pixels(area, passes.into());
                }
            }
            Figure::Image => {
                self.tally.add(Term::ImagePixel, area_of(self.screen));
                self.rectangle(self.screen);
            }
            Figure::Logged => self.logged(),
        }
    }

    fn logged(&mut self) {
        for stroke in &self.runtime.screen().strokes {
            self.stroke(stroke);
        }
    }

    fn stroke(&mut self, stroke: &Stroke) {
        match *stroke {
            Stroke::Line { from, to, width } => self.line(from, to, width),
            Stroke::Rectangle(area) => self.rectangle(area),
            Stroke::Interior(ref corners) => self.interior(corners),
            Stroke::Circle {
                centre,
                radius,
                edge,
                is_filled,
            } => self.circle(centre, radius, edge, 1.0, is_filled),
            Stroke::Glyphs { count, pixels } => self.glyphs(count as f64, pixels as f64),
            Stroke::Flood { runs, pixels } => {
                self.read(pixels as f64);
                self.fill(runs as f64, runs as f64, pixels as f64);
            }
            Stroke::Tile {
                area,
                is_plain_copy,
            } => self.tile(area, is_plain_copy),
            Stroke::Textured(area) => self.tally.add(Term::TexturedPixel, area_of(area)),
            Stroke::Ray { steps } => {
                self.tally.add(Term::Ray, 1.0);
                self.tally.add(Term::RayStep, steps.into());
            }
            Stroke::Fractal { pixels, iterations } => {
                self.tally.add(Term::FractalPixel, pixels as f64);
                self.tally.add(Term::FractalStep, iterations as f64);
                self.dots(pixels as f64);
            }
            Stroke::Cells { compared, drawn } => self.cells(compared as f64, drawn as f64),
        }
    }

    /// Tiles always go into memory.
    fn tile(&mut self, area: Rect, is_plain_copy: bool) {
        self.tally.add(Term::Tile, 1.0);
        if is_plain_copy && !area.is_empty() {
            self.tally.add(Term::TileRow, area.height() as f64);
            self.tally.add(Term::CopiedPixel, area_of(area));
        } else {
            self.tally.add(Term::SpritePixel, area_of(area));
        }
    }

    /// A text frame's changes go to the terminal, and to the screen if there is one.
    fn cells(&mut self, compared: f64, drawn: f64) {
        self.shows = true;
        self.tally.add(Term::FrameCell, compared);
        self.tally.add(Term::PrintedByte, drawn);
        if self.runtime.screen().is_on() {
            let (width, height) = self.runtime.screen().console.lettering.cell();
            self.glyphs(drawn, (width * height) as f64);
        }
    }

    fn line(&mut self, from: Point, to: Point, width: i64) {
        let bounds = Rect::around(&[from, to]).intersection(self.screen);
        if bounds.is_empty() || width == 0 {
            return;
        }
        let width = width.abs() as f64;
        let length = bounds.width().max(bounds.height()) as f64;
        let runs = bounds.width().min(bounds.height()) as f64;
        if runs > 1.0 {
            self.tally.add(Term::LineStep, length * width);
        }
        self.fill(runs, bounds.height() as f64, length * width);
    }

    fn plain_box(&mut self, edge: i64) {
        let outer = self.visible(0, 2);
        if outer.is_empty() {
            return;
        }
        let edge = edge.clamp(0, outer.width().min(outer.height()) / 2 + 1);
        let (x, y) = (outer.corner().x(), outer.corner().y());
        for _ in 0..2 * edge.min(1) {
            self.rectangle(Rect::new(x, y, outer.width(), edge));
            self.rectangle(Rect::new(x, y, edge, outer.height()));
        }
        if self.is_filled(6) {
            let [width, height] = [outer.width(), outer.height()].map(|side| side - 2 * edge);
            self.rectangle(Rect::new(x, y, width.max(0), height.max(0)));
        }
    }

    fn rounded_box(&mut self) {
        let radius = self.int_or(4, 10).clamp(0, self.screen.height()) as f64;
        self.plain_box(1);
        self.dots(Self::dots_round(radius));
        if self.is_filled(6) {
            self.fill(6.0 * radius, 6.0 * radius, 0.0);
        }
    }

    /// The firmware steps along an eighth of a circle, and draws eight dots or four rows a step.
    fn dots_round(radius: f64) -> f64 {
        8.0 * (radius * 0.7 + 1.0)
    }

    fn circle(&mut self, centre: Point, radius: i64, edge: i64, aspect: f64, is_filled: bool) {
        let radius = radius.clamp(0, self.screen.width());
        let (x, y) = (centre.x() - radius, centre.y() - radius);
        let bounds = Rect::new(x, y, 2 * radius + 1, 2 * radius + 1);
        let seen = area_of(bounds.intersection(self.screen)) / area_of(bounds).max(1.0);
        let aspect = aspect.clamp(0.0, 10.0);
        let radius = radius as f64;
        let dots = Self::dots_round(radius) * seen;
        let edge = edge.max(0) as f64;
        self.tally.add(Term::CircleStep, dots);
        if is_filled {
            // Its rows overlap, so it draws more pixels than it covers.
            let pixels = (3.52 * radius + 8.4) * radius * aspect * seen;
            self.fill(dots / 2.0, dots / 2.0, pixels);
        }
        if edge > 0.0 {
            self.dots(dots);
            self.fill(0.0, 0.0, dots * (edge - 1.0).min(radius));
        }
    }

    fn arc(&mut self) {
        let inner = self.int(2).clamp(0, self.screen.width()) as f64;
        let outer = self.int(3).clamp(0, self.screen.width()) as f64;
        let degrees = (self.int(5) - self.int(4) - 1).rem_euclid(360) + 1;
        let length = TAU * inner.max(outer) * degrees as f64 / 360.0;
        self.tally.add(Term::OtherElement, length);
        self.fill(length, length, length * (outer - inner).max(1.0));
    }

    fn interior(&mut self, corners: &[Point]) {
        let bounds = Rect::around(corners).intersection(self.screen);
        if !bounds.is_empty() {
            let rows = bounds.height() as f64;
            let sides = corners.iter().zip(corners.iter().cycle().skip(1));
            let cross = |a: &Point, b: &Point| a.x() as f64 * b.y() as f64;
            let twice: f64 = sides.map(|(a, b)| cross(a, b) - cross(b, a)).sum();
            let pixels = (twice.abs() / 2.0 + rows).min(area_of(bounds));
            self.tally.add(Term::PolygonRow, rows);
            self.fill(rows, rows, pixels);
        }
    }

    fn polygon(&mut self, corners: &[Point], is_filled: bool) {
        if is_filled {
            self.interior(corners);
        }
        for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
            self.line(from, to, 1);
        }
    }

    fn polygons(&mut self) {
        let Some(Arg::Array(xs)) = self.arguments.get(1) else {
            return;
        };
        let count = match self.arguments.first() {
            Some(Arg::Array(counts)) => counts.count(),
            _ => 1,
        };
        let mut first = 0;
        for polygon in 0..count {
            self.element = polygon;
            let is_filled = self.is_filled(4);
            let end = match self.int(0) {
                corners @ 1.. => xs.count().min(first + corners as usize),
                _ => xs.count(),
            };
            let mut corners = Vec::new();
            for element in first..end {
                self.element = element;
                corners.push(self.point(1));
            }
            if !corners.is_empty() {
                self.polygon(&corners, is_filled);
            }
            first = end;
        }
    }

    fn glyphs(&mut self, count: f64, pixels_each: f64) {
        let pixels = count * pixels_each.min(area_of(self.screen));
        if self.is_on_lcd {
            self.tally.add(Term::LcdGlyph, count);
            self.tally.add(Term::LcdGlyphPixel, pixels);
            self.send(count, pixels);
        } else {
            self.tally.add(Term::Glyph, count);
            self.tally.add(Term::GlyphPixel, pixels);
        }
    }

    fn text(&mut self) {
        let Some(Arg::Value(Value::Text(text))) = self.arguments.get(2) else {
            return;
        };
        let screen = self.runtime.screen();
        let mut lettering = screen.console.lettering.clone();
        if let Some(font) = screen.fonts.used(self.int(4) as usize) {
            lettering.font = font;
        }
        lettering.scale = self.int_or(5, lettering.scale.into()) as u8;
        let (width, height) = lettering.cell();
        self.glyphs(text.length.into(), (width * height) as f64);
    }

    /// Whether the board would draw its console, although Hotline may have no screen.
    fn has_console(&self) -> bool {
        self.runtime
            .board_or_default()
            .starts_with_console_on_screen()
    }

    fn clear(&mut self) {
        if self.has_console() || self.runtime.screen().is_on() {
            self.shows = self.targets_screen();
            self.fill(1.0, 0.0, area_of(self.screen));
        }
    }

    /// Tallies what the console draws of some output, and moves `cursor` as that does.
    pub fn print(&mut self, output: &[u8], cursor: &mut Point) {
        let is_shown = matches!(
            self.runtime.console().outputs,
            Outputs::Both | Outputs::Screen
        );
        if !is_shown || !self.has_console() {
            return;
        }
        let (width, height) = self.runtime.screen().console.lettering.cell();
        let (mut x, mut y) = (cursor.x(), cursor.y());
        for &byte in output {
            let is_glyph = byte >= b' ' || byte == b'\t';
            let wraps = is_glyph && x + width > self.screen.width();
            if byte == b'\r' || wraps {
                x = 0;
            }
            if byte == b'\n' || wraps {
                if y + 2 * height > self.screen.height() {
                    self.scroll_console(height);
                } else {
                    y += height;
                }
            }
            if is_glyph {
                self.glyphs(1.0, (width * height) as f64);
                x += width;
            }
        }
        *cursor = Point::new(x, y);
    }

    /// An LCD scrolls by itself, and only the new line is sent to it.
    fn scroll_console(&mut self, height: i64) {
        if !self.is_on_lcd {
            self.tally.add(Term::CopiedPixel, area_of(self.screen));
        }
        self.rectangle(Rect::new(0, 0, self.screen.width(), height));
    }

    fn read(&mut self, pixels: f64) {
        let term = if self.is_on_lcd {
            Term::LcdReadPixel
        } else {
            Term::BlockPixel
        };
        self.tally.add(term, pixels);
    }

    fn saved_pixels(&self) -> f64 {
        let saved = self.runtime.screen().saved.get(&(self.int(0) as usize));
        saved.map_or(0.0, |saved| saved.pixels() as f64)
    }

    fn block(&mut self, pixels: f64) {
        if self.is_on_lcd {
            self.tally.add(Term::LcdBlockPixel, pixels);
            self.send(1.0, pixels);
        } else {
            self.tally.add(Term::BlockPixel, pixels);
        }
    }

    fn move_pixels(&mut self, pixels: f64) {
        if self.is_on_lcd {
            self.read(pixels);
            self.block(pixels);
        } else {
            self.tally.add(Term::MovedPixel, pixels);
        }
    }

    fn copy_area(&mut self, area: Rect) {
        self.aim_at_named(1);
        if self.is_on_lcd && !area.is_empty() {
            self.tally.add(Term::LcdAreaPixel, area_of(area));
            self.send(area.height() as f64, area_of(area));
        } else {
            self.tally.add(Term::SpritePixel, area_of(area));
        }
    }

    fn copy_buffer(&mut self) {
        self.shows = self.aim_at_named(1);
        if self.is_on_lcd {
            self.send(1.0, area_of(self.screen));
        } else {
            self.tally.add(Term::CopiedPixel, area_of(self.screen));
        }
    }

    fn merge(&mut self, area: Rect, mode_at: usize) {
        self.aim(true);
        let mode = self.letter(mode_at);
        if let Some(b'R' | b'A') = mode {
            return;
        }
        self.shows = true;
        self.is_in_background = mode == Some(b'B');
        self.tally.add(Term::MergedPixel, area_of(area));
        if self.is_on_lcd {
            self.send(1.0, area_of(area));
        }
    }

    fn sprite(&mut self, passes: f64) {
        let sprites = &self.runtime.screen().sprites;
        if let Ok(picture) = sprites.picture(self.int(0) as usize) {
            self.sprite_pixels(picture.bounds(), passes);
        }
    }

    /// A packed picture starts with its width and its height, in 15 bits each.
    fn packed(&mut self) {
        let Some(&Arg::Value(Value::Int(seen))) = self.arguments.get(1) else {
            return;
        };
        let Ok(address) = self.runtime.readable(seen, 4) else {
            return;
        };
        let header = self.runtime.memory().bytes(address, 4);
        let side = |at: usize| i64::from(u16::from_le_bytes([header[at], header[at + 1]]) & 0x7FFF);
        let area = Rect::new(self.int(2), self.int(3), side(0), side(2));
        self.sprite_pixels(area.intersection(self.screen), 1.0);
    }

    fn sprite_pixels(&mut self, area: Rect, passes: f64) {
        let pixels = area_of(area) * passes;
        self.tally.add(Term::SpritePixel, pixels);
        if self.is_on_lcd {
            self.send(passes, pixels);
        }
    }
}
