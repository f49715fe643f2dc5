//! The drawing primitives, as methods of a canvas.

mod boxes;
mod circles;
mod flood;
mod lines;
mod polygons;
mod rasterise;
mod style;

pub(crate) use circles::disc_spans;
pub(crate) use rasterise::{edges, line_pixels, outline_pixels, polygon_spans};
pub use style::Style;
