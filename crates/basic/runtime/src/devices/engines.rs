//! The state of TILEMAP, RAY, FRAME and MANDELBROT, which draw whole pictures by themselves.

use crate::storage::Media;
use crate::{Result, Runtime};
use hotline_graphics::ray_caster::RayCaster;
use hotline_graphics::text_frame::TextFrame;
use hotline_graphics::tile_map::TileMaps;
use hotline_graphics::{Mandelbrot, Stroke};
use std::time::Duration;

#[derive(Default)]
pub struct Engines {
    pub tile_maps: TileMaps,
    pub ray_caster: Option<Box<RayCaster>>,
    pub text_frame: Option<Box<TextFrame>>,
    /// When the text frame's cursor last came or went.
    pub last_blink: Duration,
    /// As on the board, this alone outlives a program.
    pub mandelbrot: Option<Mandelbrot>,
}

impl Engines {
    /// Returns the memory that they take, which is about the same here and on a board.
    pub fn bytes(&self) -> u64 {
        let ray_caster = self.ray_caster.as_deref().map_or(0, RayCaster::bytes);
        let text_frame = self.text_frame.as_deref().map_or(0, TextFrame::bytes);
        self.tile_maps.bytes() + ray_caster + text_frame
    }
}

impl Runtime {
    /// Fails unless the limit on memory and a board's heap have room for something of an engine's.
    /// It is to take `bytes`, in place of something that takes `replaced`.
    pub fn reserve_for_engine(&mut self, bytes: u64, replaced: u64) -> Result<()> {
        let bytes = bytes.saturating_sub(replaced);
        if bytes == 0 {
            return Ok(());
        }
        self.reserve_media(bytes)?;
        self.reserve_on_board(Media::Engine { bytes })
    }

    /// Says what a command has drawn, for the board clock to price.
    pub fn log_stroke(&mut self, stroke: Stroke) {
        self.state.screen.strokes.clear();
        self.state.screen.strokes.push(stroke);
    }

    /// Lets a long drawing be seen as it grows, and be stopped by Ctrl-C or a limit.
    pub fn poll_while_drawing(&mut self) -> Result<()> {
        self.refresh_window(false);
        self.check_break()?;
        self.keep_time()
    }
}
