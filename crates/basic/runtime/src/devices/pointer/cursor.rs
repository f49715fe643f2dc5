//! The cursor that a program steers, and the clicks that it makes with it.

use crate::Pin;
use hotline_graphics::colour::WHITE;
use hotline_graphics::cursor::CursorShape;
use hotline_graphics::{Canvas, Point, Rgb};
use std::time::Duration;

/// What GUI CURSOR has set. The cursor floats over the picture, so drawing never disturbs it.
pub struct SoftCursor {
    pub is_on: bool,
    pub is_hidden: bool,
    pub follows_mouse: bool,
    pub position: Point,
    pub colour: Rgb,
    /// The arrow is 0, the cross 1, and the loaded picture 2.
    pub shape_number: usize,
    pub loaded: Option<CursorShape>,
    pub click: Click,
    pub click_pin: Option<ClickPin>,
}

/// What GUI CLICK is doing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Click {
    Up,
    Down,
    /// It lets go at this time, or once the handler that is running then has ended.
    DownUntil(Duration),
}

/// A pin with a button on it, which clicks at the cursor.
#[derive(Clone, Copy)]
pub struct ClickPin {
    pub pin: Pin,
    pub level_when_pressed: bool,
    pub is_pressed: bool,
    pub next_reading: Option<Duration>,
}

impl Default for SoftCursor {
    fn default() -> Self {
        Self {
            is_on: false,
            is_hidden: false,
            follows_mouse: false,
            position: Point::default(),
            colour: WHITE,
            shape_number: 0,
            loaded: None,
            click: Click::Up,
            click_pin: None,
        }
    }
}

impl SoftCursor {
    pub(super) fn is_pressing(&self) -> bool {
        self.click != Click::Up || self.click_pin.is_some_and(|pin| pin.is_pressed)
    }

    /// Draws the cursor over what a viewer sees, if it is on show.
    pub(crate) fn draw_over(&self, picture: &mut Canvas) {
        if !self.is_on || self.is_hidden {
            return;
        }
        let shape = match (self.shape_number, &self.loaded) {
            (0, _) => &CursorShape::arrow(self.colour),
            (2, Some(loaded)) => loaded,
            _ => &CursorShape::cross(self.colour),
        };
        shape.draw(picture, self.position);
    }
}
