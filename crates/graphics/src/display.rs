//! The screen with its frame buffers and layers, and the picture that they make together.

use crate::colour::{BLACK, WHITE};
use crate::{
    Bitmap, Canvas, Depth, Ink, Mode, Palette, Point, Rect, Result, Rgb, Tiles, Vacated, ensure,
    font,
};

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
        [
            "Screen",
            "Framebuffer",
            "Framebuffer 2",
            "Layer",
            "Top layer",
        ][self as usize]
    }
}

pub struct Display {
    mode: Mode,
    /// By [`Self::slot`]. One that has not been created has no pixels.
    buffers: [Canvas; 5],
    /// By `Buffer`: the colour through which a layer shows what is under it.
    transparent: [Rgb; 5],
    target: Buffer,
    palette: Palette,
    tiles: Option<Tiles>,
    /// While set, this area follows the frame buffer and the layer, which is clear in this colour.
    merging: Option<(Rect, Rgb)>,
    changed: bool,
}

impl Display {
    pub fn new(mode: Mode) -> Self {
        let screen = Canvas::new(mode.width, mode.height, mode.depth);
        let text_height = font::built_in_size(mode.font).1 as usize;
        let tiles = (mode.depth == Depth::Mono).then(|| Tiles::new(&screen, text_height));
        let mut buffers: [Canvas; 5] = Default::default();
        buffers[Buffer::Screen as usize] = screen;
        let transparent = [BLACK; 5];
        let palette = Palette::new(mode.depth);
        Self {
            mode,
            buffers,
            transparent,
            target: Buffer::Screen,
            palette,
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

    /// The target changes places with the screen, so that drawing finds it without a look-up.
    fn slot(&self, buffer: Buffer) -> usize {
        match buffer {
            _ if buffer == self.target => 0,
            Buffer::Screen => self.target as usize,
            _ => buffer as usize,
        }
    }

    fn aim_at(&mut self, target: Buffer) {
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
            Err(crate::Error(format!("{} not created", buffer.name())))
        } else {
            Ok(canvas)
        }
    }

    pub fn buffer_mut(&mut self, buffer: Buffer) -> Result<&mut Canvas> {
        self.buffer(buffer)?;
        self.changed = true;
        Ok(&mut self.buffers[self.slot(buffer)])
    }

    /// The memory that the frame buffers and layers take.
    pub fn off_screen_bytes(&self) -> u64 {
        Buffer::OFF_SCREEN
            .into_iter()
            .map(|buffer| self.buffers[self.slot(buffer)].bytes())
            .sum()
    }

    /// A layer that a monitor shows starts out in its `transparent` colour, and any other buffer black.
    pub fn create(&mut self, buffer: Buffer, transparent: Rgb) -> Result<()> {
        ensure(
            self.buffer(buffer).is_err(),
            &format!("{} already exists", buffer.name()),
        )?;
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
            self.aim_at(Buffer::Screen);
        }
    }

    pub fn write_to(&mut self, buffer: Buffer) -> Result<()> {
        self.buffer(buffer)?;
        ensure(
            buffer != Buffer::Screen || self.merging.is_none(),
            "Display in use for merged operation",
        )?;
        self.aim_at(buffer);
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
                let canvas = &mut self.buffers[self.slot(to)];
                let area_on_canvas = area.intersection(canvas.bounds());
                let at = at.moved(
                    area_on_canvas.left - area.left,
                    area_on_canvas.top - area.top,
                );
                canvas.paste(&canvas.cut(area_on_canvas), at, transparent);
            }
        }
        Ok(())
    }

    /// Puts an area of the frame buffer on the screen, with the layer over it.
    pub fn merge(&mut self, area: Rect, transparent: Rgb) -> Result<()> {
        self.buffer(Buffer::Layer)?;
        self.copy(Buffer::Frame, area, Buffer::Screen, area.corner(), None)?;
        self.copy(
            Buffer::Layer,
            area,
            Buffer::Screen,
            area.corner(),
            Some(transparent),
        )
    }

    /// From now on the screen shows the merged buffers as they change.
    pub fn start_merging(&mut self, area: Rect, transparent: Rgb) -> Result<()> {
        self.merge(area, transparent)?;
        self.merging = Some((area, transparent));
        if self.target == Buffer::Screen {
            self.aim_at(Buffer::Frame);
        }
        Ok(())
    }

    pub fn stop_merging(&mut self) {
        if let Some((area, transparent)) = self.merging.take() {
            self.merge(area, transparent)
                .expect("closing a buffer stops the merging first");
        }
    }

    pub fn palette(&mut self) -> Result<&mut Palette> {
        ensure(
            self.mode.depth.codes().is_some(),
            "Invalid for this screen mode",
        )?;
        self.changed = true;
        Ok(&mut self.palette)
    }

    pub fn tiles(&mut self) -> Result<&mut Tiles> {
        self.changed = true;
        self.tiles
            .as_mut()
            .ok_or_else(|| "Invalid for this screen mode".into())
    }

    /// Also clears the screen.
    pub fn set_tile_height(&mut self, height: usize) -> Result<()> {
        let tiles = Tiles::new(&self.buffers[self.slot(Buffer::Screen)], height.max(1));
        *self.tiles()? = tiles;
        self.buffer_mut(Buffer::Screen)?.clear(BLACK);
        Ok(())
    }

    /// The tiles, when drawing goes to the screen that they colour.
    fn target_tiles(&mut self) -> Option<&mut Tiles> {
        self.tiles
            .as_mut()
            .filter(|_| self.target == Buffer::Screen)
    }

    /// What clearing the target leaves, if no colour is named: a shown layer becomes transparent.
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

    /// Draws a bitmap. On a monochrome screen, one that covers whole tiles gives them its colours.
    pub fn stamp(&mut self, bitmap: &Bitmap, corner: Point, scale: u8, mut ink: Ink) {
        if let Some(tiles) = self.target_tiles()
            && let Some(covered) = tiles.making_up(bitmap.area(corner, scale))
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
        std::mem::take(&mut self.changed)
    }

    /// Makes `picture` what a viewer sees now, reusing its memory.
    pub fn compose(&self, picture: &mut Canvas) {
        if (picture.width(), picture.height()) != (self.mode.width, self.mode.height) {
            *picture = Canvas::new(self.mode.width, self.mode.height, Depth::Rgb888);
        }
        let whole = picture.bounds();
        let mut lay = |buffer: Buffer, area: Rect, clear| {
            picture.blit(&self.buffers[self.slot(buffer)], area, area.corner(), clear)
        };
        lay(Buffer::Screen, whole, None);
        if let Some((area, transparent)) = self.merging {
            lay(Buffer::Frame, area, None);
            lay(Buffer::Layer, area, Some(transparent));
        }
        for layer in Buffer::OFF_SCREEN
            .into_iter()
            .filter(|&buffer| self.is_shown_layer(buffer))
        {
            lay(layer, whole, Some(self.transparent[layer as usize]));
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
