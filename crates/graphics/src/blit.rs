//! Copying pixels between and within canvases.

use crate::{Canvas, Depth, Point, Rect, Rgb};

/// The directions in which a picture is flipped as it is copied.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mirror {
    pub left_right: bool,
    pub top_bottom: bool,
}

/// Clips a copy of `area` to `to`. It returns the part of the source that is read, and the part of
/// the destination that is written.
pub(crate) fn clip(source: Rect, area: Rect, destination: Rect, to: Point) -> (Rect, Rect) {
    let right = to.x - area.left;
    let down = to.y - area.top;
    let read = area.intersection(source);
    let target = Rect::new(
        read.left + right,
        read.top + down,
        read.width(),
        read.height(),
    );
    let written = target.intersection(destination);
    let read_corner = written.corner().moved(-right, -down);
    (written.placed_at(read_corner), written)
}

impl Canvas {
    /// The memory that [`Self::cut`] takes.
    pub fn bytes_to_cut(area: Rect) -> u64 {
        let side = |length: i64| (length as usize).min(Self::MAX_SIDE);
        Self::bytes_for(side(area.width()), side(area.height()))
    }

    /// Returns a copy of `area`, which is black where it lies outside the canvas. Its width and
    /// height are limited to [`Self::MAX_SIDE`].
    pub fn cut(&self, area: Rect) -> Self {
        let side = |length: i64| (length as usize).min(Self::MAX_SIDE);
        let mut part = Self::new(side(area.width()), side(area.height()), self.depth());
        part.blit(self, area, Point::default(), None);
        part
    }

    /// Returns a copy at another colour depth.
    pub fn reduced(&self, depth: Depth) -> Self {
        let colours = self.pixels().iter().copied();
        Self::from_colours(self.width(), self.height(), depth, colours)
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
        // Reversing all the pixels flips the picture both ways, and reversing the rows undoes one.
        if mirror.top_bottom {
            mirrored.pixels_mut().reverse();
        }
        if mirror.left_right != mirror.top_bottom {
            for row in mirrored.pixels_mut().chunks_mut(source.width()) {
                row.reverse();
            }
        }
        self.paste(&mirrored, to, transparent);
    }

    /// Copies `area` of `source`, except for its pixels of the `transparent` colour.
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
            // A downward copy starts at the bottom, so that it reads each row before overwriting
            // it.
            let row = if written.top > read.top {
                rows - 1 - step
            } else {
                step
            };
            let start = |area: Rect| ((area.top + row) * stride + area.left) as usize;
            let from = start(read)..start(read) + read.width() as usize;
            self.pixels_mut().copy_within(from, start(written));
        }
    }

    /// Copies all of `source`, scaled to fill `to`.
    pub fn stretch(&mut self, source: &Self, to: Rect, transparent: Option<Rgb>) {
        let visible = to.intersection(self.bounds());
        let from = source.bounds();
        for y in visible.rows() {
            let source_y = (y - to.top) * from.bottom / to.height();
            for x in visible.columns() {
                let source_x = (x - to.left) * from.right / to.width();
                if let Some(colour) = source.get(source_x, source_y)
                    && Some(colour) != transparent
                {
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
