//! The routines that draw. Each is priced as the command that draws the same shape.

use super::Call;
use crate::csub::frame_buffers;
use crate::{Arg, Result, Runtime, Value};
use hotline_board::costs::{Figure, Term};
use hotline_graphics::colour::{WHITE, channels, from_channels};
use hotline_graphics::{Bitmap, Buffer, Canvas, Ink, Point, Rect, Rgb, Style, Vacated};

const MAX_BITMAP_SIDE: i64 = Canvas::MAX_SIDE as i64;
/// A block of pixels has blue, green and red for each.
const BYTES_PER_PIXEL: usize = 3;

fn rgb(colour: i64) -> Rgb {
    colour as Rgb & WHITE
}

/// A negative colour is none.
fn optional_rgb(colour: i64) -> Option<Rgb> {
    (colour >= 0).then_some(rgb(colour))
}

fn style(edge: i64, fill: i64) -> Style {
    Style {
        edge: rgb(edge),
        fill: optional_rgb(fill),
    }
}

fn arguments<const COUNT: usize>(numbers: [i64; COUNT]) -> [Arg; COUNT] {
    numbers.map(|number| Arg::Value(Value::Int(number)))
}

impl Call<'_, '_> {
    #[inline]
    fn canvas(&mut self) -> &mut Canvas {
        self.runtime().screen_mut().canvas()
    }

    /// Reads the two corners of a block of pixels. The firmware moves each onto the screen.
    fn take_block(&mut self) -> Result<Rect> {
        let [x1, y1, x2, y2] = self.take_ints()?;
        let bounds = self.canvas().bounds();
        let nearest = |x: i64, y: i64| {
            let x = x.clamp(0, bounds.width() - 1);
            let y = y.clamp(0, bounds.height() - 1);
            Point::new(x, y)
        };
        Ok(Rect::around(&[nearest(x1, y1), nearest(x2, y2)]))
    }

    fn spend_on_filling(&mut self, area: Rect) {
        let [x, y] = [area.corner().x(), area.corner().y()];
        let filled_box = arguments([x, y, area.width(), area.height(), 0, 0, 0]);
        self.machine.spend_on_drawing(Figure::Box, &filled_box);
    }
}

/// Returns the coordinates of an area's pixels, row by row.
fn pixels_of(area: Rect) -> impl Iterator<Item = (i64, i64)> {
    let [left, top] = [area.corner().x(), area.corner().y()];
    let rows = top..top + area.height();
    rows.flat_map(move |y| (left..left + area.width()).map(move |x| (x, y)))
}

/// A build for an LCD has no buffer for its screen, and gives the one that is drawn to.
pub fn display_buffer_address(runtime: &mut Runtime) -> u32 {
    match runtime.screen().mode.number {
        Some(_) => frame_buffers::address_of(runtime, Buffer::Screen),
        None => runtime.write_buffer_address(),
    }
}

pub fn pixel(call: &mut Call) -> Result<()> {
    let [x, y, colour] = call.take_ints()?;
    call.canvas().set(x, y, rgb(colour));
    call.machine.spend_on_drawing(Figure::Pixel, &[]);
    Ok(())
}

pub fn rectangle(call: &mut Call) -> Result<()> {
    let [x1, y1, x2, y2, colour] = call.take_ints()?;
    let area = Rect::around(&[Point::new(x1, y1), Point::new(x2, y2)]);
    let area = area.intersection(call.canvas().bounds());
    call.canvas().fill(area, rgb(colour));
    call.spend_on_filling(area);
    Ok(())
}

pub fn line(call: &mut Call) -> Result<()> {
    let [x1, y1, x2, y2, width, colour] = call.take_ints()?;
    let start = Point::new(x1, y1);
    let end = Point::new(x2, y2);
    call.canvas().line(start, end, width, rgb(colour));
    let as_command = arguments([x1, y1, x2, y2, width]);
    call.machine.spend_on_drawing(Figure::Line, &as_command);
    Ok(())
}

pub fn circle(call: &mut Call) -> Result<()> {
    let [x, y, radius, thickness, edge, fill] = call.take_ints()?;
    let aspect = call.take()?;
    let centre = Point::new(x, y);
    let style = style(edge, fill);
    call.canvas()
        .circle(centre, radius, thickness, aspect, style);
    let mut as_command = arguments([x, y, radius, thickness, 0, edge, fill]);
    as_command[4] = Arg::Value(Value::Float(aspect));
    call.machine.spend_on_drawing(Figure::Circle, &as_command);
    Ok(())
}

pub fn triangle(call: &mut Call) -> Result<()> {
    let numbers @ [x1, y1, x2, y2, x3, y3, edge, fill] = call.take_ints()?;
    let corners = [Point::new(x1, y1), Point::new(x2, y2), Point::new(x3, y3)];
    call.canvas().polygon(&corners, style(edge, fill));
    let as_command = arguments(numbers);
    call.machine.spend_on_drawing(Figure::Triangle, &as_command);
    Ok(())
}

pub fn bitmap(call: &mut Call) -> Result<()> {
    let [x, y, width, height, scale, foreground, background] = call.take_ints()?;
    let address = call.take()?;
    if width < 1 || height < 1 || scale < 1 {
        return Ok(());
    }
    if width.max(height) > MAX_BITMAP_SIDE || scale > u8::MAX.into() {
        return Err(call.machine.error("draws too large a bitmap"));
    }
    let size = ((width * height) as u32).div_ceil(8);
    let bitmap = Bitmap::unpack(width as u16, height as u16, &call.read(address, size)?);
    let ink = Ink {
        foreground: rgb(foreground),
        background: optional_rgb(background),
    };
    let display = call.runtime().screen_mut().display();
    display.stamp(&bitmap, Point::new(x, y), scale as u8, ink);
    call.machine.spend(Term::CSubByte, size, 8);
    let as_command = arguments([x, y, 0, width, height, scale]);
    call.machine.spend_on_drawing(Figure::Bitmap, &as_command);
    Ok(())
}

pub fn write_block(call: &mut Call) -> Result<()> {
    let area = call.take_block()?;
    let address = call.take()?;
    let count = (area.width() * area.height()) as u32;
    let bytes = call.read(address, count * BYTES_PER_PIXEL as u32)?;
    let (colours, _) = bytes.as_chunks::<BYTES_PER_PIXEL>();
    let canvas = call.canvas();
    for ((x, y), &[blue, green, red]) in pixels_of(area).zip(colours) {
        canvas.set(x, y, from_channels([red, green, blue]));
    }
    call.machine.spend(Term::BlockPixel, count, 10);
    call.spend_on_filling(area);
    Ok(())
}

pub fn read_block(call: &mut Call) -> Result<()> {
    let area = call.take_block()?;
    let address = call.take()?;
    let canvas = call.runtime().screen_mut().display().view();
    let mut bytes = Vec::new();
    for (x, y) in pixels_of(area) {
        let [red, green, blue] = channels(canvas.get(x, y).unwrap_or_default());
        bytes.extend([blue, green, red]);
    }
    let [x, y] = [area.corner().x(), area.corner().y()];
    let as_command = arguments([0, x, y, area.width(), area.height()]);
    call.machine
        .spend_on_drawing(Figure::ReadBlock, &as_command);
    call.write(address, &bytes)
}

/// Moves the picture up by a number of rows, or down if that is negative.
pub fn scroll(call: &mut Call) -> Result<()> {
    let [rows] = call.take_ints()?;
    let vacated = Vacated::Filled(call.runtime().screen().console.background);
    call.canvas().scroll(Point::new(0, -rows), vacated);
    call.machine.spend_on_drawing(Figure::Scroll, &[]);
    Ok(())
}
