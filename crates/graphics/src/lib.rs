//! A PicoMite's screen in memory: frame buffers, shapes, text, sprites, a turtle and 3D objects.
//!
//! All drawing is clipped, and its cost is bounded by the size of the canvas, not of the shape.

mod bitmap;
mod blit;
mod canvas;
pub mod colour;
mod console;
pub mod cursor;
mod display;
mod error;
pub mod font;
mod geometry;
pub mod images;
mod mandelbrot;
mod mode;
mod packed_image;
mod packing;
mod palette;
mod patch;
mod pixels;
pub mod ray_caster;
mod shapes;
pub mod solids;
pub mod sprites;
mod strokes;
mod text;
pub mod text_frame;
pub mod tile_map;
mod tiles;
pub mod turtle;

pub use bitmap::{Bitmap, Ink};
pub use blit::Mirror;
pub use canvas::{Canvas, Vacated};
pub use colour::{Depth, Rgb};
pub use console::{PrintMode, TextConsole};
pub use display::{Buffer, Display};
pub use error::{Error, Result};
pub use geometry::{Point, Rect};
pub use mandelbrot::Mandelbrot;
pub use mode::{Mode, Resolution};
pub use packed_image::PackedImage;
pub use packing::Packing;
pub use palette::Palette;
pub use patch::Patch;
pub use shapes::Style;
pub use strokes::Stroke;
pub use text::{Anchor, Justification, Lettering, Orientation};
pub use tiles::Tiles;
