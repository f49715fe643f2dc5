//! A PicoMite's screen in memory: frame buffers, shapes, text, sprites, a turtle and 3D objects.
//!
//! Everything clips, and the work of drawing is bounded by the size of the canvas, not of the shape.

mod bitmap;
mod blit;
mod canvas;
pub mod colour;
mod console;
mod display;
pub mod font;
mod geometry;
pub mod images;
mod mode;
mod palette;
mod pixels;
mod shapes;
pub mod solids;
pub mod sprites;
mod text;
mod tiles;
pub mod turtle;

pub use bitmap::{Bitmap, Ink};
pub use blit::{Mirror, Packing, Patch};
pub use canvas::{Canvas, Vacated};
pub use colour::{Depth, Rgb};
pub use console::{Console, PrintMode};
pub use display::{Buffer, Display};
pub use geometry::{Point, Rect};
pub use mode::{Mode, Resolution};
pub use palette::Palette;
pub use shapes::Style;
pub use text::{Anchor, Justification, Lettering, Orientation};
pub use tiles::Tiles;

/// Why a request was refused, in the board's words where it has any.
#[derive(Debug, PartialEq, Eq)]
pub struct Error(pub String);

pub type Result<T> = std::result::Result<T, Error>;

impl From<&str> for Error {
    fn from(message: &str) -> Self {
        Self(message.to_owned())
    }
}

impl std::fmt::Display for Error {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

fn ensure(holds: bool, otherwise: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}
