//! The link between the screen and a window, and the keys that are held down.

use super::pace::Pacer;
use crate::console::KEY_HOLD;
use crate::{Keyboard, PointerEvent, Result, Runtime, Screen};
use hotline_graphics::Canvas;
use std::time::Duration;

/// Shows the screen to a person.
pub trait Window {
    /// Opens the window with a first picture, and returns whether that could be done.
    fn open(&mut self, picture: Canvas, keyboard: Keyboard) -> bool;

    /// Whether this many frames have gone by since it last said so. It raises
    /// [`hotline_memory::Signal::EVENT`] at each frame.
    fn take_frames(&mut self, count: u32) -> bool;

    /// Shows what `compose` draws.
    fn show(&mut self, compose: &dyn Fn(&mut Canvas));

    fn held_keys(&self) -> HeldKeys;

    /// Takes what the mouse has done since the last call, in the pixels of the picture.
    fn take_pointer_events(&mut self) -> Vec<PointerEvent> {
        Vec::new()
    }

    /// Tells the user whether the run has the board's pace or full speed, and how to switch.
    fn show_pace(&mut self, _is_board_pace: bool) {}

    /// Whether the user has asked for the other of those since the last call.
    fn take_pace_switch(&mut self) -> bool {
        false
    }
}

/// The keys that are down, in the terms of KEYDOWN.
#[derive(Clone, Copy, Debug, Default)]
pub struct HeldKeys {
    /// The codes of the keys, in the order they were pressed, followed by zeros.
    pub codes: [u8; 6],
    pub modifiers: u8,
    pub locks: u8,
    /// What a PS/2 keyboard would have sent last, and how many such codes there have been.
    pub scan_code: u32,
    pub scans: u32,
}

/// A program that waits now and then is shown while it waits, when its picture is complete. It is
/// caught in mid-drawing only after this many frames without a wait.
const MAX_FRAMES_WITHOUT_WAIT: u32 = 4;

/// The window that shows the screen, if there is one, and the keys that are held in it.
#[derive(Default)]
pub struct Viewing {
    unopened: Option<Box<dyn Window>>,
    pub(super) window: Option<Box<dyn Window>>,
    pub(super) pacer: Pacer,
    was_waiting: bool,
    shows_cursor: bool,
    /// The typed keys that count as held, each with the time at which it is released.
    typed: Vec<(u8, Duration)>,
}

impl Viewing {
    pub(crate) fn new(window: Option<Box<dyn Window>>) -> Self {
        Self {
            unopened: window,
            ..Self::default()
        }
    }

    pub fn window_keys(&self) -> HeldKeys {
        self.window
            .as_ref()
            .map(|window| window.held_keys())
            .unwrap_or_default()
    }
}

impl Screen {
    /// Gives the window the picture, if that has changed.
    pub(crate) fn present(&mut self) {
        if let (Some(window), Some(display)) = (&mut self.viewing.window, &mut self.display)
            && display.take_changed()
        {
            window.show(&|picture| {
                display.compose(picture);
                if self.viewing.shows_cursor {
                    self.console.mark_cursor(picture);
                }
                self.cursor.draw_over(picture);
            });
        }
    }

    pub(crate) fn show_cursor(&mut self, shown: bool) {
        self.viewing.shows_cursor = shown;
        if let Some(display) = &mut self.display {
            display.mark_changed();
        }
    }
}

impl Runtime {
    /// Opens the window or brings it up to date, if it is time to.
    pub fn refresh_window(&mut self, is_waiting: bool) {
        self.open_window();
        let viewing = &mut self.state.screen.viewing;
        let frames = if viewing.was_waiting && !is_waiting {
            MAX_FRAMES_WITHOUT_WAIT
        } else {
            1
        };
        if let Some(window) = &mut viewing.window
            && window.take_frames(frames)
        {
            viewing.was_waiting = is_waiting;
            self.state.screen.present();
        }
    }

    fn open_window(&mut self) {
        let Screen {
            display: Some(display),
            viewing,
            ..
        } = &mut self.state.screen
        else {
            return;
        };
        let Some(mut window) = viewing.unopened.take() else {
            return;
        };
        let keyboard = self.devices.console.keys.keyboard.clone();
        if window.open(display.picture(), keyboard) {
            viewing.window = Some(window);
            self.devices.console.keys.has_window = true;
            viewing.pacer.choice = self.state.settings.screen.pace_in_window;
            self.choose_pace();
        }
    }

    /// Returns the keys that are down. As on the board, asking empties the queue of typed keys.
    pub fn held_keys(&mut self) -> Result<HeldKeys> {
        let mut codes = [0; 255];
        let count = self.take_keys(&mut codes)?;
        if let Some(window) = &self.state.screen.viewing.window {
            return Ok(window.held_keys());
        }
        let now = self.now();
        let typed = &mut self.state.screen.viewing.typed;
        typed.retain(|&(code, until)| until > now && !codes[..count].contains(&code));
        for &code in &codes[..count] {
            if typed.last().is_none_or(|last| last.0 != code) {
                typed.push((code, now.saturating_add(KEY_HOLD)));
            }
        }
        Ok(HeldKeys {
            codes: std::array::from_fn(|at| typed.get(at).map_or(0, |key| key.0)),
            ..HeldKeys::default()
        })
    }
}
