//! A handheld's buttons, for which keys stand in.

use super::Pin;
use crate::{Runtime, key};
use hotline_board::{Board, Button};
use std::time::Duration;

#[derive(Default)]
pub(super) struct Buttons(Vec<WiredButton>);

struct WiredButton {
    button: Button,
    pin: Pin,
    is_down: bool,
}

impl Buttons {
    pub fn of(board: Option<&Board>) -> Self {
        let wiring = board.map_or(&[][..], Board::buttons);
        let wired = wiring.iter().filter_map(|&(button, gp)| {
            Some(WiredButton {
                button,
                pin: Pin::from_gp(gp.into())?,
                is_down: false,
            })
        });
        Self(wired.collect())
    }

    pub fn has(&self, pin: Pin) -> bool {
        self.0.iter().any(|wired| wired.pin == pin)
    }
}

fn button_of(code: u8) -> Option<Button> {
    Some(match code.to_ascii_lowercase() {
        key::UP => Button::Up,
        key::DOWN => Button::Down,
        key::LEFT => Button::Left,
        key::RIGHT => Button::Right,
        b'x' | b' ' => Button::A,
        b'z' => Button::B,
        b'a' => Button::Select,
        b's' | key::ENTER => Button::Start,
        _ => return None,
    })
}

impl Runtime {
    /// Brings the buttons' pins, and their interrupts, into line with the keys that are held.
    pub(super) fn follow_buttons(&mut self) {
        if self.devices.pins.buttons.0.is_empty() {
            return;
        }
        let now = self.now();
        let in_window = self.state.screen.viewing.window_keys().codes;
        let pins = &mut self.devices.pins;
        for index in 0..pins.buttons.0.len() {
            let wired = &mut pins.buttons.0[index];
            let mut held = self.devices.console.strokes.held(now).chain(in_window);
            let is_down = held.any(|code| button_of(code) == Some(wired.button));
            if is_down == wired.is_down {
                continue;
            }
            wired.is_down = is_down;
            let pin = wired.pin;
            pins.script.switch(pin, now, is_down);
            if let Some(at) = pins.watches.iter().position(|watch| watch.pin == pin) {
                let just_before = now.saturating_sub(Duration::from_nanos(1));
                let watch = &pins.watches[at];
                let edge = watch.edges.next(pins.input(pin), just_before);
                pins.watches[at].due = watch.due.into_iter().chain(edge).min();
            }
        }
    }

    /// Returns when a script's key may next change a button that has an interrupt.
    pub(crate) fn next_button_change(&self) -> Option<Duration> {
        let pins = &self.devices.pins;
        if !pins.watches.iter().any(|watch| pins.buttons.has(watch.pin)) {
            return None;
        }
        self.devices.console.strokes.next_change(self.now())
    }
}
