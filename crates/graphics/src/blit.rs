//! Copying pixels between and within canvases.

use std::ops::Range;

use crate::shapes::polygon_spans;
use crate::{Canvas, Depth, Point, Rect, Rgb};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mirror {
    pub left_right: bool,
    pub top_bottom: bool,
}

/// How colour codes are stored in bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Packing {
    /// Two pixels to a byte, the low half first.
    Nibbles,
    /// A colour in the high half of each byte and a count in the low half.
    Runs,
}

impl Packing {
    /// The colour codes in `bytes`.
    pub fn unpack(self, bytes: impl Iterator<Item = u8>) -> impl Iterator<Item = u8> {
        let runs = bytes.flat_map(move |byte| match self {
            Self::Nibbles => [(byte & 15, 1), (byte >> 4, 1)],
            Self::Runs => [(byte >> 4, byte & 15), (0, 0)],
        });
        runs.flat_map(|(code, count)| std::iter::repeat_n(code, count.into()))
    }
}

/// Pixels saved from a canvas, with the places they came from.
pub struct Patch {
    area: Rect,
    pixels: Canvas,
    /// The parts to put back, when that is not the whole area.
    spans: Option<Vec<(i64, Range<i64>)>>,
}

impl Patch {
    pub fn of_area(canvas: &Canvas, area: Rect) -> Self {
        let area = area.intersection(canvas.bounds());
        Self {
            area,
            pixels: canvas.cut(area),
            spans: None,
        }
    }

    /// Saves everything that a filled polygon with these corners covers.
    pub fn of_polygon(canvas: &Canvas, corners: &[Point]) -> Self {
        let mut spans = Vec::new();
        polygon_spans(corners, canvas.bounds(), |y, columns| {
            spans.push((y, columns))
        });
        crate::shapes::outline_pixels(corners, canvas.bounds(), |x, y| spans.push((y, x..x + 1)));
        Self {
            spans: Some(spans),
            ..Self::of_area(canvas, Rect::around(corners))
        }
    }

    pub fn bytes(&self) -> u64 {
        self.pixels.bytes() + self.spans.as_deref().map_or(0, size_of_val) as u64
    }

    pub fn restore(&self, canvas: &mut Canvas) {
        let Some(spans) = &self.spans else {
            return canvas.paste(&self.pixels, self.area.corner(), None);
        };
        for (y, columns) in spans {
            let x = columns.start;
            let width = columns.end - columns.start;
            let part = Rect::new(x - self.area.left, y - self.area.top, width, 1);
            canvas.blit(&self.pixels, part, Point::new(x, *y), None);
        }
    }

    pub(crate) fn get(&self, x: i64, y: i64) -> Option<Rgb> {
        self.pixels.get(x - self.area.left, y - self.area.top)
    }
}

/// The parts of the source and of the destination that a copy of `area` to `to` really touches.
fn clip(source: Rect, area: Rect, destination: Rect, to: Point) -> (Rect, Rect) {
    let right = to.x - area.left;
    let down = to.y - area.top;
    let read = area.intersection(source);
    let written = Rect::new(
        read.left + right,
        read.top + down,
        read.width(),
        read.height(),
    );
    let written = written.intersection(destination);
    (
        written.placed_at(written.corner().moved(-right, -down)),
        written,
    )
}

impl Canvas {
    /// The memory that [`Self::cut`] takes.
    pub fn bytes_to_cut(area: Rect) -> u64 {
        let side = |length: i64| (length as usize).min(Self::MAX_SIDE);
        Self::bytes_for(side(area.width()), side(area.height()))
    }

    /// A copy of `area`, black where that lies outside. Its sides stop at [`Self::MAX_SIDE`].
    pub fn cut(&self, area: Rect) -> Self {
        let side = |length: i64| (length as usize).min(Self::MAX_SIDE);
        let mut part = Self::new(side(area.width()), side(area.height()), self.depth());
        part.blit(self, area, Point::default(), None);
        part
    }

    pub fn reduced(&self, depth: Depth) -> Self {
        Self::from_colours(
            self.width(),
            self.height(),
            depth,
            self.pixels().iter().copied(),
        )
    }

    pub fn paste(&mut self, source: &Self, to: Point, transparent: Option<Rgb>) {
        self.blit(source, source.bounds(), to, transparent);
    }

    pub fn paste_mirrored(
        &mut self,
        source: &Self,
        to: Point,
        mirror: Mirror,
        transparent: Option<Rgb>,
    ) {
        if mirror == Mirror::default() || source.pixels().is_empty() {
            return self.paste(source, to, transparent);
        }
        let mut mirrored = source.clone();
        if mirror.top_bottom {
            mirrored.pixels_mut().reverse();
        }
        if mirror.left_right != mirror.top_bottom {
            mirrored
                .pixels_mut()
                .chunks_mut(source.width())
                .for_each(<[Rgb]>::reverse);
        }
        self.paste(&mirrored, to, transparent);
    }

    /// Copies `area` of `source`, but for its pixels of the `transparent` colour.
    pub fn blit(&mut self, source: &Self, area: Rect, to: Point, transparent: Option<Rgb>) {
        let (read, written) = clip(source.bounds(), area, self.bounds(), to);
        let depth = self.depth();
        let lossless = depth == source.depth() || depth == Depth::Rgb888;
        for (from_y, to_y) in read.rows().zip(written.rows()) {
            let from = source.row(from_y, read.columns());
            let to = self.row_mut(to_y, written.columns());
            match transparent {
                None if lossless => to.copy_from_slice(from),
                Some(clear) if lossless => {
                    merge_row(to, from, |old, new| if new == clear { old } else { new })
                }
                _ => merge_row(to, from, |old, new| {
                    if Some(new) == transparent {
                        old
                    } else {
                        depth.reduce(new)
                    }
                }),
            }
        }
    }

    /// Copies `area` to `to`; the two may overlap.
    pub fn copy_within(&mut self, area: Rect, to: Point) {
        let (read, written) = clip(self.bounds(), area, self.bounds(), to);
        let stride = self.width() as i64;
        let rows = read.rows().count() as i64;
        for step in 0..rows {
            let row = if written.top > read.top {
                rows - 1 - step
            } else {
                step
            };
            let start = |area: Rect| ((area.top + row) * stride + area.left) as usize;
            self.pixels_mut().copy_within(
                start(read)..start(read) + read.width() as usize,
                start(written),
            );
        }
    }

    /// Copies all of `source`, scaled to fill `to`.
    pub fn stretch(&mut self, source: &Self, to: Rect, transparent: Option<Rgb>) {
        let visible = to.intersection(self.bounds());
        let from = source.bounds();
        for y in visible.rows() {
            let source_y = (y - to.top) * from.bottom / to.height();
            for x in visible.columns() {
                let colour = source.get((x - to.left) * from.right / to.width(), source_y);
                if let Some(colour) = colour.filter(|_| colour != transparent) {
                    self.set(x, y, colour);
                }
            }
        }
    }
}

fn merge_row(to: &mut [Rgb], from: &[Rgb], merged: impl Fn(Rgb, Rgb) -> Rgb) {
    for (old, &new) in to.iter_mut().zip(from) {
        *old = merged(*old, new);
    }
}
