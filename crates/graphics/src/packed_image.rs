//! A picture in sixteen colours that is drawn straight from the bytes in which a board stores it.

use crate::colour::SIXTEEN;
use crate::{Canvas, Point, Rect, Rgb};

/// A view of a stored picture. Its width and its height come first, in four bytes each. Each row
/// then starts on a new byte, and has its left pixel in the low half of that.
#[derive(Clone, Copy)]
pub struct PackedImage<'a> {
    bounds: Rect,
    stride: usize,
    rows: &'a [u8],
}

impl<'a> PackedImage<'a> {
    /// Returns `None` unless the bytes hold a whole picture.
    pub fn new(bytes: &'a [u8]) -> Option<Self> {
        let (width, rest) = bytes.split_first_chunk()?;
        let (height, rest) = rest.split_first_chunk()?;
        let width = u32::from_le_bytes(*width);
        let height = u32::from_le_bytes(*height);
        let stride = width.div_ceil(2) as usize;
        let rows = rest.get(..stride.checked_mul(height as usize)?)?;
        let bounds = Rect::new(0, 0, width.into(), height.into());
        if bounds.is_empty() {
            return None;
        }
        Some(Self {
            bounds,
            stride,
            rows,
        })
    }

    /// Copies `area` to `to`, except for its pixels of the `transparent` colour. It returns the
    /// part of the canvas that this covers.
    pub(crate) fn draw(
        &self,
        canvas: &mut Canvas,
        area: Rect,
        to: Point,
        transparent: Option<Rgb>,
    ) -> Rect {
        let (read, written) = crate::blit::clip(self.bounds, area, canvas.bounds(), to);
        let depth = canvas.depth();
        let colours =
            SIXTEEN.map(|colour| (Some(colour) != transparent).then(|| depth.reduce(colour)));
        for (from_y, to_y) in read.rows().zip(written.rows()) {
            let bytes = &self.rows[from_y as usize * self.stride..];
            let pixels = canvas.row_mut(to_y, written.columns());
            for (pixel, x) in pixels.iter_mut().zip(read.left as usize..) {
                let code = bytes[x / 2] >> (x % 2 * 4) & 15;
                *pixel = colours[usize::from(code)].unwrap_or(*pixel);
            }
        }
        written
    }
}
