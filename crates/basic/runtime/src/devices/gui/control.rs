//! One control: its kind, its place, its colours and its value.

use super::{Bounds, Format};
use crate::number_text::{Digits, Style, write_float};
use hotline_graphics::{Ink, Justification, Lettering, Point, Rgb, TextConsole};
use std::time::Duration;

/// Text that starts with this is a hint, which is shown dimly and is no part of the value.
pub const HINT_MARK: &[u8] = b"##";

pub struct Control {
    pub kind: Kind,
    /// For a check box, a radio button or an LED, this leaves out the caption beside it.
    pub bounds: Bounds,
    pub ink: Ink,
    /// The colour of a caption that stands beside the control.
    pub(super) label_colour: Rgb,
    pub(super) lettering: Lettering,
    /// Its caption, or the text in its box.
    pub text: Vec<u8>,
    pub value: f64,
    /// The bit of its page.
    pub(super) page: u32,
    pub(super) is_hidden: bool,
    pub(super) is_disabled: bool,
}

pub enum Kind {
    /// An area that can be touched, and shows nothing.
    Area,
    BarGauge(Scale),
    Button,
    Caption(Justification),
    CheckBox,
    DisplayBox,
    FormatBox(Format),
    Frame,
    /// A round gauge, which shows its value with this many decimals. Its text is the units.
    Gauge(Scale, i32),
    /// An LED, with the time at which its flash ends.
    Led(Option<Duration>),
    ListBox(List),
    NumberBox,
    Radio,
    Slider(Range),
    /// A spin box, with the arrow that is being held.
    SpinBox(Range, Option<Direction>),
    Switch,
    TextBox,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Down,
    Up,
}

/// The values that a control can take.
#[derive(Clone, Copy)]
pub struct Range {
    pub min: f64,
    pub max: f64,
    pub step: f64,
}

impl Range {
    /// Unlike `clamp`, this takes limits that are crossed or are not numbers.
    pub(super) fn limit(self, value: f64) -> f64 {
        let value = if value < self.min { self.min } else { value };
        if value > self.max { self.max } else { value }
    }

    /// Returns how far along the range a value lies, from 0 to 1.
    pub(super) fn fraction(self, value: f64) -> f64 {
        let fraction = (value - self.min) / (self.max - self.min);
        if fraction.is_nan() {
            0.0
        } else {
            fraction.clamp(0.0, 1.0)
        }
    }
}

/// A gauge's range and colours.
#[derive(Clone, Copy)]
pub struct Scale {
    pub range: Range,
    /// The colour of the lowest values, if that is not the gauge's own.
    pub first_colour: Option<Rgb>,
    /// Thresholds, each with the colour of the values above it.
    pub bands: [(f64, Rgb); 3],
}

/// The choices of a list box.
#[derive(Clone, Copy)]
pub struct List {
    pub items: Items,
    pub max_rows: usize,
    /// The item at the top of the list when it was last open.
    pub first_shown: usize,
}

/// An array of strings, which is read whenever the list is drawn.
#[derive(Clone, Copy)]
pub struct Items {
    /// Its address as the program sees it, so that an erased array is noticed.
    pub address: i64,
    pub stride: u32,
    pub max_length: u8,
    pub count: usize,
}

/// Returns a number as STR$ would write it.
pub(super) fn number_text(value: f64, decimals: Option<i32>) -> Vec<u8> {
    let mut digits = Digits::new();
    let style = Style {
        decimals,
        ..Style::default()
    };
    write_float(&mut digits, value, style);
    digits.to_vec()
}

impl Control {
    /// Makes a control with its first value. It keeps the font and the colour of text that are in
    /// force now.
    pub fn new(kind: Kind, bounds: Bounds, ink: Ink, text: Vec<u8>, console: &TextConsole) -> Self {
        let value = match &kind {
            Kind::Gauge(scale, _) | Kind::BarGauge(scale) => scale.range.min,
            Kind::Slider(range) => range.min,
            Kind::SpinBox(range, _) => range.limit(0.0),
            _ => 0.0,
        };
        Self {
            kind,
            bounds,
            ink,
            label_colour: console.foreground,
            lettering: console.lettering.clone(),
            text,
            value,
            page: 0,
            is_hidden: false,
            is_disabled: false,
        }
    }

    /// Whether a touch at this point is on the control. Frames, captions and gauges let a touch
    /// through to whatever shares their place.
    pub(super) fn is_touched_at(&self, point: Point) -> bool {
        let bounds = self.bounds;
        match self.kind {
            Kind::Frame | Kind::Caption(_) | Kind::Gauge(..) | Kind::BarGauge(_) => false,
            Kind::CheckBox | Kind::Radio | Kind::Led(_) => {
                let label = self.lettering.cell().0 * (self.text.len() as i64 + 1);
                bounds
                    .columns(bounds.left, bounds.right + label)
                    .contains(point)
            }
            _ => bounds.contains(point),
        }
    }

    /// Returns the two captions of a button or a switch that has a `|` between them.
    pub(super) fn two_captions(&self) -> Option<(&[u8], &[u8])> {
        let bar = self.text.iter().position(|&byte| byte == b'|')?;
        Some((&self.text[..bar], &self.text[bar + 1..]))
    }

    /// Returns the two halves of a switch.
    pub(super) fn halves(&self) -> (Bounds, Bounds) {
        let bounds = self.bounds;
        let middle = bounds.centre().x();
        (
            bounds.columns(bounds.left, middle),
            bounds.columns(middle, bounds.right),
        )
    }

    /// Returns the square at one end of a spin box or a list box, in which its arrow stands.
    pub(super) fn arrow_square(&self, direction: Direction) -> Bounds {
        let bounds = self.bounds;
        match direction {
            Direction::Down => bounds.columns(bounds.left, bounds.left + bounds.height()),
            Direction::Up => bounds.columns(bounds.right - bounds.height(), bounds.right),
        }
    }

    /// Lets a button or an arrow that is being held spring back.
    pub(super) fn spring_back(&mut self) {
        match &mut self.kind {
            Kind::Button | Kind::Area => self.value = 0.0,
            Kind::SpinBox(_, held) => *held = None,
            _ => {}
        }
    }
}
