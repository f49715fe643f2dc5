//! The mouse's position, buttons and wheel.

use super::MouseButton;
use hotline_graphics::Point;
use std::time::Duration;

/// The longest gap between the presses of a double click, and how long one waits to be read.
const DOUBLE_CLICK_TIME: Duration = Duration::from_millis(500);

#[derive(Default)]
pub struct Mouse {
    pub position: Point,
    /// A bit for each button that is down.
    pub buttons: u8,
    pub wheel: i64,
    first_click: Option<Duration>,
    double_click: Option<Duration>,
}

impl Mouse {
    pub fn is_down(&self, button: MouseButton) -> bool {
        self.buttons & button.bit() != 0
    }

    /// Presses or releases a button, and returns whether that is a change.
    pub(super) fn set_button(&mut self, button: MouseButton, is_down: bool, now: Duration) -> bool {
        if self.is_down(button) == is_down {
            return false;
        }
        self.buttons ^= button.bit();
        if is_down && button == MouseButton::Left {
            if is_recent(self.first_click.take(), now) {
                self.double_click = Some(now);
            } else {
                self.first_click = Some(now);
            }
        }
        true
    }

    /// Whether there has just been a double click that has not been asked about.
    pub fn take_double_click(&mut self, now: Duration) -> bool {
        is_recent(self.double_click.take(), now)
    }
}

fn is_recent(time: Option<Duration>, now: Duration) -> bool {
    time.is_some_and(|time| now.saturating_sub(time) <= DOUBLE_CLICK_TIME)
}
