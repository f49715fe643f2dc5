//! How each kind of control looks. Gauges and sliders have files of their own.

use super::control::number_text;
use super::pen::{CENTRED, DIM, FROM_LEFT, RIM, inverted, shade};
use super::{Bounds, Control, Direction, HINT_MARK, Kind, List, Pen, gauges, slider};
use hotline_graphics::{Ink, Point};

const LED_RIM_COLOUR: u32 = 0xA0_A0A0;

/// Draws a whole control, in the pen's look.
pub(super) fn paint(pen: &mut Pen, control: &Control) {
    pen.lettering = control.lettering.clone();
    match &control.kind {
        Kind::Area => {}
        Kind::BarGauge(scale) => gauges::paint_bar(pen, control, scale),
        Kind::Button => button(pen, control),
        Kind::Caption(how) => {
            pen.caption(control.bounds.corner(), &control.text, *how, control.ink)
        }
        Kind::CheckBox => check_box(pen, control),
        Kind::DisplayBox | Kind::FormatBox(_) | Kind::NumberBox | Kind::TextBox => {
            text_box(pen, control)
        }
        Kind::Frame => frame(pen, control),
        Kind::Gauge(scale, decimals) => gauges::paint_dial(pen, control, scale, *decimals, None),
        Kind::Led(_) => led(pen, control),
        Kind::ListBox(list) => list_box(pen, control, list),
        Kind::Radio => radio(pen, control),
        Kind::Slider(range) => slider::paint(pen, control, *range),
        Kind::SpinBox(_, held) => spin_box(pen, control, *held),
        Kind::Switch => switch(pen, control),
    }
}

/// Draws a button whose caption moves a little as it goes down.
pub(super) fn push_button(pen: &mut Pen, bounds: Bounds, text: &[u8], ink: Ink, is_down: bool) {
    let shift = if is_down { 2 } else { 0 };
    let centre = bounds.centre();
    let at = Point::new(centre.x() + shift, centre.y() + shift);
    pen.bevelled(bounds, ink.background, is_down);
    pen.caption(at, text, CENTRED, ink);
}

fn button(pen: &mut Pen, control: &Control) {
    let is_down = control.value != 0.0;
    let Some((up, down)) = control.two_captions() else {
        return push_button(pen, control.bounds, &control.text, control.ink, is_down);
    };
    let text = if is_down { down } else { up };
    pen.bevelled(control.bounds, control.ink.background, is_down);
    pen.caption(control.bounds.centre(), text, CENTRED, control.ink);
}

fn switch(pen: &mut Pen, control: &Control) {
    let is_on = control.value != 0.0;
    let raised = control.ink;
    let mut sunk = Ink {
        background: raised.background.map(|face| shade(face, 75)),
        ..raised
    };
    let Some((first, second)) = control.two_captions() else {
        let ink = if is_on { sunk } else { raised };
        return push_button(pen, control.bounds, &control.text, ink, is_on);
    };
    sunk.foreground = shade(raised.foreground, 75);
    let (left, right) = control.halves();
    for (bounds, text, is_down) in [(left, first, is_on), (right, second, !is_on)] {
        let ink = if is_down { sunk } else { raised };
        push_button(pen, bounds, text, ink, is_down);
    }
}

/// Draws the caption that stands to the right of a control.
fn label(pen: &mut Pen, control: &Control, gap: i64) {
    let at = Point::new(control.bounds.right + gap, control.bounds.centre().y());
    let ink = Ink {
        foreground: control.label_colour,
        background: Some(pen.background()),
    };
    pen.caption(at, &control.text, FROM_LEFT, ink);
}

fn label_of_circle(pen: &mut Pen, control: &Control) {
    let (width, _) = pen.lettering.cell();
    label(pen, control, width - width / 4);
}

fn check_box(pen: &mut Pen, control: &Control) {
    let bounds = control.bounds;
    let colour = control.ink.foreground;
    pen.fill(bounds, Some(shade(colour, 70)));
    pen.clear(bounds.shrunk(RIM));
    label(pen, control, bounds.width() / 2);
    if control.value == 0.0 {
        return;
    }
    let cross = bounds.shrunk((2 * RIM).min(bounds.width() / 3));
    let half_thickness = bounds.width() / 28 + 1;
    for shift in -half_thickness..=half_thickness {
        let left = cross.left + shift;
        let right = cross.right + shift;
        pen.line(
            Point::new(left, cross.top),
            Point::new(right, cross.bottom),
            colour,
        );
        pen.line(
            Point::new(left, cross.bottom),
            Point::new(right, cross.top),
            colour,
        );
    }
}

fn radio(pen: &mut Pen, control: &Control) {
    let centre = control.bounds.centre();
    let radius = control.bounds.width() / 2;
    let colour = control.ink.foreground;
    pen.disc(centre, radius, Some(shade(colour, 70)));
    pen.disc(centre, radius - RIM, Some(pen.background()));
    label_of_circle(pen, control);
    if control.value != 0.0 {
        pen.disc(centre, (radius - RIM - 2).max(1), Some(colour));
    }
}

fn led(pen: &mut Pen, control: &Control) {
    let centre = control.bounds.centre();
    let radius = control.bounds.width() / 2;
    let brightness = if control.value == 0.0 { 35 } else { 100 };
    pen.disc(centre, radius, Some(LED_RIM_COLOUR));
    pen.disc(
        centre,
        radius - 2,
        Some(shade(control.ink.foreground, brightness)),
    );
    label_of_circle(pen, control);
}

fn frame(pen: &mut Pen, control: &Control) {
    let bounds = control.bounds;
    let mut ink = Ink {
        background: None,
        ..control.ink
    };
    pen.panel(bounds, ink);
    ink.background = Some(pen.background());
    let at = Point::new(bounds.left + 15, bounds.top);
    pen.caption(at, &control.text, FROM_LEFT, ink);
}

fn text_box(pen: &mut Pen, control: &Control) {
    let mut ink = control.ink;
    let mut text = &control.text[..];
    pen.panel(control.bounds, ink);
    if let Some(hint @ [_, ..]) = text.strip_prefix(HINT_MARK) {
        text = hint;
        ink.foreground = shade(ink.foreground, DIM);
    }
    pen.caption(control.bounds.centre(), text, CENTRED, ink);
}

/// Draws a box that is being filled in: what has been typed, and then dimly what is still wanted.
pub(super) fn open_box(pen: &mut Pen, control: &Control, typed: &[u8], wanted: &[u8]) {
    pen.lettering = control.lettering.clone();
    let mut ink = inverted(control.ink, pen.background());
    pen.panel(control.bounds, ink);
    // The end of a long text stays in view, and nothing is left outside the box.
    let room = pen.characters_in(control.bounds.width() - 1);
    let typed = &typed[typed.len().saturating_sub(room)..];
    let wanted = &wanted[..wanted.len().min(room - typed.len())];
    let (width, _) = pen.lettering.cell();
    let centre = control.bounds.centre();
    let left = centre.x() - (typed.len() + wanted.len()) as i64 * width / 2;
    pen.text(Point::new(left, centre.y()), typed, FROM_LEFT, ink);
    ink.foreground = shade(control.ink.foreground, DIM);
    let after = left + typed.len() as i64 * width;
    pen.text(Point::new(after, centre.y()), wanted, FROM_LEFT, ink);
}

fn spin_box(pen: &mut Pen, control: &Control, held: Option<Direction>) {
    let bounds = control.bounds;
    let side = bounds.height();
    let middle = bounds.columns(bounds.left + side, bounds.right - side);
    let mut text = number_text(control.value, None);
    text.truncate(pen.characters_in(middle.width()));
    pen.panel(middle, control.ink);
    pen.text(bounds.centre(), &text, CENTRED, control.ink);
    for direction in [Direction::Down, Direction::Up] {
        let ink = if held == Some(direction) {
            inverted(control.ink, pen.background())
        } else {
            control.ink
        };
        let square = control.arrow_square(direction).shrunk(side / 6);
        pen.arrow(square, direction == Direction::Up, ink);
    }
}

fn list_box(pen: &mut Pen, control: &Control, list: &List) {
    let bounds = control.bounds;
    let square = control.arrow_square(Direction::Up);
    pen.panel(bounds, control.ink);
    pen.arrow(square.shrunk(bounds.height() / 4), false, control.ink);
    let item = pen.item(list.items, control.value as usize);
    list_item(
        pen,
        bounds.columns(bounds.left, square.left),
        &item,
        control.ink,
    );
}

/// Draws as much of an item of a list as fits in its row.
pub(super) fn list_item(pen: &mut Pen, row: Bounds, item: &[u8], ink: Ink) {
    let margin = pen.lettering.cell().0 / 2;
    let length = item.len().min(pen.characters_in(row.width() - margin - 1));
    let at = Point::new(row.left + margin, row.centre().y());
    pen.text(at, &item[..length], FROM_LEFT, ink);
}
