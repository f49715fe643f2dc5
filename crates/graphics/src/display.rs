//! The screen with its frame buffers and layers, and the picture that they make together.

use std::mem;

use crate::colour::{BLACK, WHITE};
use crate::error::ensure;
use crate::font::built_in_size;
use crate::{
    Bitmap, Canvas, Depth, Error, Ink, Mode, Palette, Point, Rect, Result, Rgb, Tiles, Vacated,
};

const WRONG_MODE: &str = "Invalid for this screen mode";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Buffer {
    Screen,
    Frame,
    SecondFrame,
    Layer,
    TopLayer,
}

impl Buffer {
    pub const OFF_SCREEN: [Self; 4] = [Self::Frame, Self::SecondFrame, Self::Layer, Self::TopLayer];

    fn name(self) -> &'static str {
        match self {
            Self::Screen => "Screen",
            Self::Frame => "Framebuffer",
            Self::SecondFrame => "Framebuffer 2",
            Self::Layer => "Layer",
            Self::TopLayer => "Top layer",
        }
    }
}

/// A continuous merge: an area of the screen shows the frame buffer with the layer over it.
#[derive(Clone, Copy)]
struct Merge {
    area: Rect,
    /// The colour through which the layer shows the frame buffer.
    transparent: Rgb,
}

pub struct Display {
    mode: Mode,
    /// The buffers, indexed by [`Self::slot`]. One that has not been created has no pixels.
    buffers: [Canvas; 5],
    /// The colour through which each layer shows what is under it, indexed by [`Buffer`].
    transparent: [Rgb; 5],
    /// The buffer that drawing goes to.
    target: Buffer,
    palette: Palette,
    /// Only a monochrome screen has tiles.
    tiles: Option<Tiles>,
    merging: Option<Merge>,
    changed: bool,
}

impl Display {
    pub fn new(mode: Mode) -> Self {
        let screen = Canvas::new(mode.width, mode.height, mode.depth);
        let (_, text_height) = built_in_size(mode.font);
        let tiles = (mode.depth == Depth::Mono).then(|| Tiles::new(&screen, text_height as usize));
        let mut buffers: [Canvas; 5] = Default::default();
        buffers[Buffer::Screen as usize] = screen;
        Self {
            mode,
            buffers,
            transparent: [BLACK; 5],
            target: Buffer::Screen,
            palette: Palette::new(mode.depth),
            tiles,
            merging: None,
            changed: true,
        }
    }

    pub fn mode(&self) -> Mode {
        self.mode
    }

    pub fn target(&self) -> Buffer {
        self.target
    }

    /// The index of a buffer in `buffers`. The target swaps slots with the screen, so that drawing
    /// always finds it in slot 0 without a look-up.
    fn slot(&self, buffer: Buffer) -> usize {
        match buffer {
            _ if buffer == self.target => 0,
            Buffer::Screen => self.target as usize,
            _ => buffer as usize,
        }
    }

    fn set_target(&mut self, target: Buffer) {
        self.buffers.swap(0, self.target as usize);
        self.buffers.swap(0, target as usize);
        self.target = target;
    }

    /// The buffer that drawing goes to.
    #[inline]
    pub fn canvas(&mut self) -> &mut Canvas {
        self.changed = true;
        &mut self.buffers[0]
    }

    /// The buffer that drawing goes to, for reading.
    #[inline]
    pub fn view(&self) -> &Canvas {
        &self.buffers[0]
    }

    pub fn buffer(&self, buffer: Buffer) -> Result<&Canvas> {
        let canvas = &self.buffers[self.slot(buffer)];
        if canvas.pixels().is_empty() {
            Err(Error(format!("{} not created", buffer.name())))
        } else {
            Ok(canvas)
        }
    }

    pub fn buffer_mut(&mut self, buffer: Buffer) -> Result<&mut Canvas> {
        self.buffer(buffer)?;
        self.changed = true;
        Ok(&mut self.buffers[self.slot(buffer)])
    }

    /// Puts back a buffer whose canvas has been taken out to draw on.
    pub fn put_back(&mut self, buffer: Buffer, canvas: Canvas) {
        self.buffers[self.slot(buffer)] = canvas;
    }

    /// The memory that the frame buffers and layers take.
    pub fn off_screen_bytes(&self) -> u64 {
        Buffer::OFF_SCREEN
            .into_iter()
            .map(|buffer| self.buffers[self.slot(buffer)].bytes())
            .sum()
    }

    /// Creates a buffer. A layer that a monitor shows starts out in its `transparent` colour, and
    /// any other buffer starts out black.
    pub fn create(&mut self, buffer: Buffer, transparent: Rgb) -> Result<()> {
        if self.buffer(buffer).is_ok() {
            return Err(Error(format!("{} already exists", buffer.name())));
        }
        let mut canvas = Canvas::new(self.mode.width, self.mode.height, self.mode.buffer_depth());
        if self.is_shown_layer(buffer) {
            canvas.clear(transparent);
            self.transparent[buffer as usize] = canvas.depth().reduce(transparent);
        }
        self.buffers[self.slot(buffer)] = canvas;
        Ok(())
    }

    fn is_shown_layer(&self, buffer: Buffer) -> bool {
        self.mode.shows_layers() && matches!(buffer, Buffer::Layer | Buffer::TopLayer)
    }

    pub fn close(&mut self, buffer: Buffer) {
        if buffer == Buffer::Screen {
            return;
        }
        self.stop_merging();
        self.buffers[self.slot(buffer)] = Canvas::default();
        self.changed = true;
        if self.target == buffer {
            self.set_target(Buffer::Screen);
        }
    }

    /// Makes `buffer` the target of drawing.
    pub fn write_to(&mut self, buffer: Buffer) -> Result<()> {
        self.buffer(buffer)?;
        ensure(
            buffer != Buffer::Screen || self.merging.is_none(),
            "Display in use for merged operation",
        )?;
        self.set_target(buffer);
        Ok(())
    }

    pub fn copy(
        &mut self,
        from: Buffer,
        area: Rect,
        to: Buffer,
        at: Point,
        transparent: Option<Rgb>,
    ) -> Result<()> {
        self.buffer(from)?;
        self.buffer_mut(to)?;
        let slots = [self.slot(from), self.slot(to)];
        match self.buffers.get_disjoint_mut(slots) {
            Ok([source, destination]) => destination.blit(source, area, at, transparent),
            Err(_) => {
                // The source and the destination are the same buffer.
                let canvas = &mut self.buffers[self.slot(to)];
                let visible = area.intersection(canvas.bounds());
                let at = at.moved(visible.left - area.left, visible.top - area.top);
                canvas.paste(&canvas.cut(visible), at, transparent);
            }
        }
        Ok(())
    }

    /// Puts an area of the frame buffer on the screen, with the layer over it.
    pub fn merge(&mut self, area: Rect, transparent: Rgb) -> Result<()> {
        self.merge_with(Buffer::Layer, area, transparent)
    }

    /// Puts an area of the frame buffer on the screen, with the `front` buffer over it.
    pub fn merge_with(&mut self, front: Buffer, area: Rect, transparent: Rgb) -> Result<()> {
        self.buffer(front)?;
        let at = area.corner();
        self.copy(Buffer::Frame, area, Buffer::Screen, at, None)?;
        self.copy(front, area, Buffer::Screen, at, Some(transparent))
    }

    /// Makes the screen show the merged buffers from now on, as they change.
    pub fn start_merging(&mut self, area: Rect, transparent: Rgb) -> Result<()> {
        self.merge(area, transparent)?;
        self.merging = Some(Merge { area, transparent });
        if self.target == Buffer::Screen {
            self.set_target(Buffer::Frame);
        }
        Ok(())
    }

    pub fn stop_merging(&mut self) {
        if let Some(Merge { area, transparent }) = self.merging.take() {
            self.merge(area, transparent)
                .expect("closing a buffer stops the merging first");
        }
    }

    pub fn palette(&mut self) -> Result<&mut Palette> {
        ensure(self.mode.depth.codes().is_some(), WRONG_MODE)?;
        self.changed = true;
        Ok(&mut self.palette)
    }

    /// The colour that the palette shows for one that is stored.
    pub fn shown_colour(&self, stored: Rgb) -> Rgb {
        let mut pixel = [stored];
        self.palette.translate(&mut pixel);
        pixel[0]
    }

    pub fn tiles(&mut self) -> Result<&mut Tiles> {
        self.changed = true;
        self.tiles.as_mut().ok_or_else(|| WRONG_MODE.into())
    }

    /// Replaces the tiles with ones of a new height, and clears the screen.
    pub fn set_tile_height(&mut self, height: usize) -> Result<()> {
        let screen = &self.buffers[self.slot(Buffer::Screen)];
        let tiles = Tiles::new(screen, height.max(1));
        *self.tiles()? = tiles;
        self.buffer_mut(Buffer::Screen)?.clear(BLACK);
        Ok(())
    }

    /// The tiles, when drawing goes to the screen that they colour.
    fn target_tiles(&mut self) -> Option<&mut Tiles> {
        if self.target == Buffer::Screen {
            self.tiles.as_mut()
        } else {
            None
        }
    }

    /// Copies the colours of an area's tiles, if it is made of whole tiles and lands on whole tiles.
    pub fn copy_tiles(&mut self, area: Rect, to: Point) {
        if let Some(tiles) = self.target_tiles() {
            tiles.copy_within(area, to);
        }
    }

    /// The colour that the target is cleared to if none is named. A layer that a monitor shows
    /// becomes transparent.
    pub fn blank_colour(&self, background: Rgb) -> Rgb {
        if self.is_shown_layer(self.target) {
            self.transparent[self.target as usize]
        } else {
            background
        }
    }

    /// Clears the target to `background`. The tiles of a monochrome screen take both colours.
    pub fn clear(&mut self, foreground: Rgb, mut background: Rgb) {
        if let Some(tiles) = self.target_tiles() {
            tiles.paint(tiles.bounds(), Some(foreground), Some(background));
            background = BLACK;
        }
        self.canvas().clear(background);
    }

    pub(crate) fn scroll_up(&mut self, pixels: i64, foreground: Rgb, mut background: Rgb) {
        if let Some(tiles) = self.target_tiles() {
            tiles.scroll_up(pixels, foreground, background);
            background = BLACK;
        }
        self.canvas()
            .scroll(Point::new(0, -pixels), Vacated::Filled(background));
    }

    /// Draws a bitmap. On a monochrome screen, a bitmap that covers whole tiles gives them its
    /// colours.
    pub fn stamp(&mut self, bitmap: &Bitmap, corner: Point, scale: u8, mut ink: Ink) {
        if let Some(tiles) = self.target_tiles()
            && let Some(covered) = tiles.exactly_covering(bitmap.area(corner, scale))
        {
            tiles.paint(covered, Some(ink.foreground), ink.background);
            ink = Ink {
                foreground: WHITE,
                background: ink.background.map(|_| BLACK),
            };
        } else if self.mode.depth == Depth::Mono && ink.foreground != BLACK {
            // Two colours that are both lit would leave nothing to read.
            ink.background = ink.background.map(|_| BLACK);
        }
        self.canvas().stamp(bitmap, corner, scale, ink);
    }

    pub fn mark_changed(&mut self) {
        self.changed = true;
    }

    /// Whether the picture may have changed since the last call.
    pub fn take_changed(&mut self) -> bool {
        mem::take(&mut self.changed)
    }

    /// Draws what a viewer sees now into `picture`, reusing its memory.
    pub fn compose(&self, picture: &mut Canvas) {
        if picture.width() != self.mode.width || picture.height() != self.mode.height {
            *picture = Canvas::new(self.mode.width, self.mode.height, Depth::Rgb888);
        }
        let bounds = picture.bounds();
        let mut overlay = |buffer: Buffer, area: Rect, transparent| {
            let source = &self.buffers[self.slot(buffer)];
            picture.blit(source, area, area.corner(), transparent);
        };
        overlay(Buffer::Screen, bounds, None);
        if let Some(Merge { area, transparent }) = self.merging {
            overlay(Buffer::Frame, area, None);
            overlay(Buffer::Layer, area, Some(transparent));
        }
        for layer in Buffer::OFF_SCREEN {
            if self.is_shown_layer(layer) {
                overlay(layer, bounds, Some(self.transparent[layer as usize]));
            }
        }
        self.palette.translate(picture.pixels_mut());
        if let Some(tiles) = &self.tiles {
            tiles.colour_in(picture);
        }
    }

    pub fn picture(&self) -> Canvas {
        let mut picture = Canvas::default();
        self.compose(&mut picture);
        picture
    }
}
