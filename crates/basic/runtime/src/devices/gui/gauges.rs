//! Draws round gauges and bar gauges.

use super::control::number_text;
use super::pen::{CENTRED, shade};
use super::{Control, Pen, Scale};
use hotline_graphics::{Ink, Point, Rgb};

/// A dial is a ring of this many segments, open at the bottom.
const SEGMENTS: u32 = 90;
const SWEEP_DEGREES: f64 = 270.0;
/// The radius of the ring's inner edge, as a part of the outer.
const HOLE: f64 = 0.75;

impl Scale {
    /// Returns the colour at a fraction of the range.
    fn colour_at(&self, fraction: f64, own: Rgb) -> Rgb {
        let mut bands = self.bands.iter().rev();
        let band = bands.find(|(threshold, _)| fraction > self.range.fraction(*threshold));
        band.map_or(self.first_colour.unwrap_or(own), |band| band.1)
    }

    fn has_bands(&self) -> bool {
        self.first_colour.is_some() && self.bands[0].0 < self.range.max
    }

    fn lit_segments(&self, value: f64) -> u32 {
        (self.range.fraction(value) * f64::from(SEGMENTS)).ceil() as u32
    }
}

/// Draws a round gauge. If it shows an earlier value, only what differs from that is drawn.
pub(super) fn paint_dial(
    pen: &mut Pen,
    control: &Control,
    scale: &Scale,
    decimals: i32,
    shown: Option<f64>,
) {
    let own = control.ink.foreground;
    let blank = control.ink.background.unwrap_or(pen.background());
    let centre = control.bounds.centre();
    let radius = (control.bounds.width() / 2) as f64;
    // Returns the inner and the outer end of the line before a segment.
    let spoke = |segment: u32| {
        let bearing = (f64::from(segment) / f64::from(SEGMENTS) - 0.5) * SWEEP_DEGREES;
        let (sine, cosine) = bearing.to_radians().sin_cos();
        [HOLE * radius, radius].map(|length| {
            Point::nearest(
                centre.x() as f64 + length * sine,
                centre.y() as f64 - length * cosine,
            )
        })
    };
    let lit = scale.lit_segments(control.value);
    let changed = match shown.map(|shown| scale.lit_segments(shown)) {
        // Neighbours share their edges, so the one after the change is drawn again too.
        Some(were_lit) => lit.min(were_lit)..(lit.max(were_lit) + 1).min(SEGMENTS),
        None => 0..SEGMENTS,
    };
    for segment in changed.clone() {
        let colour = scale.colour_at((f64::from(segment) + 0.5) / f64::from(SEGMENTS), own);
        let colour = match (segment < lit, scale.has_bands()) {
            (true, _) => colour,
            (false, true) => shade(colour, 30),
            (false, false) => blank,
        };
        let [inner, outer] = spoke(segment);
        let [next_inner, next_outer] = spoke(segment + 1);
        pen.polygon(
            &[inner, outer, next_outer, next_inner],
            colour,
            Some(colour),
        );
    }
    for segment in changed.start.saturating_sub(1)..(changed.end + 1).min(SEGMENTS) {
        for (from, to) in spoke(segment).into_iter().zip(spoke(segment + 1)) {
            pen.line(from, to, own);
        }
    }
    for [inner, outer] in [spoke(0), spoke(SEGMENTS)] {
        pen.line(inner, outer, own);
    }

    let mut text = number_text(control.value, Some(decimals));
    let has_shrunk =
        shown.is_none_or(|shown| number_text(shown, Some(decimals)).len() > text.len());
    if has_shrunk {
        pen.disc(centre, (HOLE * radius) as i64 - 2, control.ink.background);
    }
    if !control.text.is_empty() {
        text.push(b'~');
        text.extend(&control.text);
    }
    let ink = Ink {
        foreground: scale.colour_at(scale.range.fraction(control.value), own),
        ..control.ink
    };
    pen.caption(centre, &text, CENTRED, ink);
}

/// Draws a bar gauge, which rises if it is higher than it is wide and otherwise grows rightwards.
pub(super) fn paint_bar(pen: &mut Pen, control: &Control, scale: &Scale) {
    let own = control.ink.foreground;
    let inside = control.bounds.shrunk(1);
    let rises = inside.width() < inside.height();
    let length = inside.width().max(inside.height()) + 1;
    let pixels = |value: f64| (scale.range.fraction(value) * length as f64) as i64;
    let part = |from: i64, to: i64| {
        if rises {
            inside.rows(inside.bottom - to + 1, inside.bottom - from)
        } else {
            inside.columns(inside.left + from, inside.left + to - 1)
        }
    };
    pen.outline(control.bounds, own, own);
    let end = pixels(control.value);
    let mut start = 0;
    let mut colour = scale.first_colour.unwrap_or(own);
    for (threshold, next_colour) in scale.bands {
        let stop = pixels(threshold).clamp(start, end);
        pen.fill(part(start, stop), Some(colour));
        start = stop;
        colour = next_colour;
    }
    pen.fill(part(start, end), Some(colour));
    pen.fill(part(end, length), control.ink.background);
}
