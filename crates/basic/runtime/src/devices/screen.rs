//! The state of the screen.

use super::engines::Engines;
use super::gui::Gui;
use super::pace::{Loops, WindowPace};
use super::pointer::SoftCursor;
use super::window::Viewing;
use crate::slots::ALL_SLOTS;
use crate::storage::layout;
use crate::{Result, Runtime, Window};
use hotline_graphics::font::{Font, Fonts};
use hotline_graphics::images::encode_png;
use hotline_graphics::solids::{Camera, Solid};
use hotline_graphics::sprites::Sprites;
use hotline_graphics::turtle::Turtle;
use hotline_graphics::{
    Buffer, Canvas, Display, Lettering, Mode, Patch, Resolution, Rgb, Stroke, TextConsole,
};
use hotline_memory::Address;
use hotline_syntax::{BlobOwner, Handler};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug)]
pub struct ScreenSettings {
    /// The screen that a program starts with.
    pub mode: Mode,
    /// Whether the user has asked for that screen, so that no other may take its place.
    pub is_chosen: bool,
    /// Whether even a program that only prints has a screen.
    pub always: bool,
    pub pace_in_window: WindowPace,
}

impl Default for ScreenSettings {
    fn default() -> Self {
        Self {
            mode: Mode::PICOCALC,
            is_chosen: false,
            always: false,
            pace_in_window: WindowPace::default(),
        }
    }
}

pub struct Screen {
    pub mode: Mode,
    pub resolution: Resolution,
    /// The pixels, which are not allocated until a program needs them.
    pub display: Option<Display>,
    pub viewing: Viewing,
    /// About how many drawing commands the present frame has had.
    pub(crate) drawn: u64,
    pub(crate) loops: Loops,
    pub console: TextConsole,
    pub fonts: Fonts,
    pub font_number: usize,
    pub saved: BTreeMap<usize, Saved>,
    pub sprites: Sprites,
    /// The handlers for collisions between sprites, and with obstacles.
    pub sprite_handlers: [Handler; 2],
    pub turtle: Option<Turtle>,
    pub scene: Scene,
    pub engines: Engines,
    /// The GUI controls, once the program has used any or the screen has been touched.
    pub gui: Option<Box<Gui>>,
    pub cursor: SoftCursor,
    /// What the last [`Runtime::draw_logged`] drew, if the board clock ran.
    pub strokes: Vec<Stroke>,
    /// Where each slot that the program has asked for lies in its memory.
    pub flash: [Option<Address>; ALL_SLOTS],
}

impl Screen {
    pub(crate) fn new(mode: Mode, window: Option<Box<dyn Window>>) -> Result<Self> {
        let mut fonts = Fonts::default();
        Ok(Self {
            mode,
            resolution: Resolution::default(),
            display: None,
            viewing: Viewing::new(window),
            drawn: 0,
            loops: Loops::default(),
            console: TextConsole::new(Lettering {
                font: fonts.get(mode.font)?,
                scale: 1,
            }),
            fonts,
            font_number: mode.font,
            saved: BTreeMap::new(),
            sprites: Sprites::default(),
            sprite_handlers: [Handler::None; 2],
            turtle: None,
            scene: Scene::default(),
            engines: Engines::default(),
            gui: None,
            cursor: SoftCursor::default(),
            strokes: Vec::new(),
            flash: Default::default(),
        })
    }

    /// Takes over the picture, the cursor and the window as the last program left them.
    pub(crate) fn take_over_from(&mut self, last: &mut Self) {
        self.viewing = std::mem::take(&mut last.viewing);
        self.resolution = last.resolution;
        self.engines.mandelbrot = last.engines.mandelbrot;
        if let Some(mut display) = last.display.take() {
            for buffer in Buffer::OFF_SCREEN {
                display.close(buffer);
            }
            self.display = Some(display);
            self.console.cursor = last.console.cursor;
        }
    }

    /// Returns how many columns and rows of the present font fit, if there is a screen.
    pub fn text_size(&self) -> Option<(i64, i64)> {
        if !self.is_on() {
            return None;
        }
        let (width, height) = self.console.lettering.cell();
        let columns = self.mode.width as i64 / width;
        let rows = self.mode.height as i64 / height;
        Some((columns, rows))
    }

    /// Returns the bytes in the buffers, sprites and shapes that the program has made. The screen
    /// itself does not count.
    pub(crate) fn bytes(&self) -> u64 {
        let buffers = self.display.as_ref().map_or(0, Display::off_screen_bytes);
        let blocks: u64 = self.saved.values().map(Saved::bytes).sum();
        buffers + blocks + self.sprites.bytes() + self.scene.bytes() + self.engines.bytes()
    }

    pub fn is_on(&self) -> bool {
        self.display.is_some()
    }

    #[inline]
    pub fn display(&mut self) -> &mut Display {
        self.drawn = self.drawn.wrapping_add(1);
        match self.display {
            Some(ref mut display) => display,
            None => self.turn_on(),
        }
    }

    #[cold]
    #[inline(never)]
    fn turn_on(&mut self) -> &mut Display {
        self.display.insert(Display::new(self.mode))
    }

    #[inline]
    pub fn canvas(&mut self) -> &mut Canvas {
        self.display().canvas()
    }

    /// Lends out the canvas together with the rest of the state.
    pub fn with_canvas<T>(&mut self, work: impl FnOnce(&mut Self, &mut Canvas) -> T) -> T {
        let mut canvas = std::mem::take(self.canvas());
        let outcome = work(self, &mut canvas);
        *self.canvas() = canvas;
        outcome
    }

    /// Shows what is written to the console, if there is a screen.
    #[inline]
    pub fn print(&mut self, bytes: &[u8]) {
        if let Some(display) = &mut self.display {
            self.drawn = self.drawn.wrapping_add(1);
            self.console.write(display, bytes);
        }
    }

    /// Clears to a colour, or else to the background, and sends the cursor home.
    pub fn clear(&mut self, colour: Option<Rgb>) {
        self.console.cursor = Default::default();
        if let Some(display) = &mut self.display {
            let colour = colour.unwrap_or(display.blank_colour(self.console.background));
            display.clear(self.console.foreground, colour);
        }
    }

    /// Returns what a viewer sees, as a PNG file.
    pub fn screenshot(&mut self) -> hotline_graphics::Result<Vec<u8>> {
        let mut picture = self.display().picture();
        self.cursor.draw_over(&mut picture);
        encode_png(&picture)
    }

    pub(crate) fn take_interrupt(&mut self) -> Option<Handler> {
        let events = &mut self.sprites.events;
        let pending = [&mut events.collision_pending, &mut events.obstacle_pending];
        for (is_pending, handler) in pending.into_iter().zip(self.sprite_handlers) {
            if handler != Handler::None && std::mem::take(is_pending) {
                return Some(handler);
            }
        }
        None
    }
}

impl Runtime {
    /// Like [`Screen::with_canvas`], but under the board clock it logs what is drawn, to be priced.
    pub fn draw_logged<T>(&mut self, work: impl FnOnce(&mut Screen, &mut Canvas) -> T) -> T {
        let is_costed = self.time().has_board_clock();
        self.screen_mut().with_canvas(|screen, canvas| {
            if is_costed {
                canvas.start_log();
            }
            let outcome = work(screen, canvas);
            screen.strokes = canvas.take_log();
            outcome
        })
    }

    /// Starts afresh in another mode.
    pub fn set_screen_mode(&mut self, mode: Mode) -> Result<()> {
        let screen = &mut self.state.screen;
        screen.mode = mode;
        screen.gui = None;
        screen.turn_on();
        screen.console = TextConsole::new(screen.console.lettering.clone());
        if let Some(board) = self.state.settings.board {
            screen.console.foreground = board.foreground();
        }
        self.set_font(mode.font, 1)
    }

    /// Selects a font. Every change of mode or font comes here, so this also updates MM.HRES,
    /// MM.VRES, MM.FONTWIDTH and MM.FONTHEIGHT.
    pub fn set_font(&mut self, number: usize, scale: u8) -> Result<()> {
        let screen = &mut self.state.screen;
        let memory = &mut self.state.memory;
        memory.set_int(layout::SCREEN_WIDTH, screen.mode.width as i64);
        memory.set_int(layout::SCREEN_HEIGHT, screen.mode.height as i64);
        screen.console.lettering = Lettering {
            font: screen.fonts.get(number)?,
            scale,
        };
        screen.font_number = number;
        let (width, height) = screen.console.lettering.cell();
        memory.set_int(layout::FONT_WIDTH, width);
        memory.set_int(layout::FONT_HEIGHT, height);
        Ok(())
    }

    /// Takes the fonts that the program defines, and turns the screen on if it has any or if it
    /// draws. Doing so before it runs puts on the screen what it prints before it first draws.
    pub(crate) fn prepare_screen(&mut self) -> Result<()> {
        if let Some(board) = self.state.settings.board {
            self.state.screen.console.foreground = board.foreground();
        }
        self.devices
            .console
            .learn_characters(&self.state.program.source);
        let mut needs_screen = self.state.settings.screen.always;
        for blob in &self.state.program.blobs {
            if let BlobOwner::Font(number) = blob.owner {
                let bytes: Vec<u8> = blob
                    .words
                    .iter()
                    .flat_map(|word| word.to_le_bytes())
                    .collect();
                let font = Font::from_bytes(&bytes)?;
                self.state.screen.fonts.define(number.into(), font)?;
                needs_screen = true;
            }
        }
        let screen = &self.state.screen;
        self.set_font(screen.font_number, screen.console.lettering.scale)?;
        let statements = self.state.program.statements.iter();
        let mut commands = statements.filter_map(|statement| self.library.command_of(statement));
        if needs_screen || commands.any(|entry| entry.draws) {
            self.state.screen.display();
            if self.state.settings.screen.pace_in_window == WindowPace::Automatic {
                self.state.screen.loops = Loops::of(&self.state.program, &self.library);
            }
            self.refresh_window(false);
        }
        Ok(())
    }
}

/// A part of the picture that the program has saved, to put back later.
pub enum Saved {
    Block(Canvas),
    Triangle(Patch),
}

impl Saved {
    pub fn pixels(&self) -> u64 {
        self.bytes() / Canvas::bytes_for(1, 1)
    }

    pub fn bytes(&self) -> u64 {
        match self {
            Self::Block(block) => block.bytes(),
            Self::Triangle(patch) => patch.bytes(),
        }
    }
}

pub const OBJECTS: usize = 32;

pub const CAMERAS: usize = 3;

/// The objects and cameras of DRAW3D.
#[derive(Default)]
pub struct Scene {
    pub solids: [Option<Box<Solid>>; OBJECTS],
    pub cameras: [Option<Camera>; CAMERAS],
}

impl Scene {
    pub fn bytes(&self) -> u64 {
        self.solids
            .iter()
            .flatten()
            .map(|solid| solid.bytes())
            .sum()
    }
}
