//! The keypad or list that takes every touch while a box is being filled in.

use super::control::number_text;
use super::drop_down::{DropDown, Response};
use super::entry::{Layout, Outcome};
use super::keypad::Keypad;
use super::pen::Look;
use super::touching::FIRST_REPEAT;
use super::{Control, Gui, Kind, Pen};
use crate::MAX_TEXT_LENGTH;
use crate::number_text::read_number;
use hotline_graphics::Point;
use std::time::Duration;

pub(super) struct PopUp {
    /// The number of the box that it fills in.
    pub owner: u8,
    pub content: Content,
}

pub(super) enum Content {
    Keypad(Keypad),
    List(DropDown),
}

impl Content {
    /// Returns what pops up when this control is touched, if anything does.
    pub fn of(control: &Control, screen_size: (i64, i64)) -> Option<Self> {
        let layout = match &control.kind {
            Kind::TextBox => Layout::Text,
            Kind::NumberBox => Layout::Number,
            Kind::FormatBox(format) => Layout::Format(format.clone(), Vec::new()),
            Kind::ListBox(list) => {
                return Some(Self::List(DropDown::new(control, *list, screen_size.1)));
            }
            _ => return None,
        };
        Some(Self::Keypad(Keypad::new(
            layout,
            control.bounds,
            screen_size,
        )))
    }

    pub fn paint(&self, pen: &mut Pen, owner: &Control) {
        match self {
            Self::Keypad(keypad) => keypad.paint(pen, owner),
            Self::List(list) => list.paint(pen, owner),
        }
    }
}

impl Gui {
    /// Closes any keypad or list without changing its box.
    pub fn cancel_pop_up(&mut self, pen: &mut Pen) {
        let Some(PopUp { owner, content }) = self.pop_up.take() else {
            return;
        };
        pen.look = Look::Normal;
        match content {
            Content::Keypad(keypad) => pen.clear(keypad.bounds()),
            Content::List(open) => {
                pen.clear(open.bounds);
                if let Some(control) = self.controls.get_mut(&owner) {
                    control.kind = Kind::ListBox(open.list);
                }
            }
        }
        self.repeats_at = None;
        self.last_touched = owner;
        self.paint_all(pen);
    }

    /// Whether a list, and not a keypad, is open.
    pub fn has_open_list(&self) -> bool {
        matches!(&self.pop_up, Some(open) if matches!(open.content, Content::List(_)))
    }

    pub(super) fn press_pop_up(&mut self, pen: &mut Pen, at: Point, now: Duration) {
        let Some(PopUp { owner, content }) = &mut self.pop_up else {
            return;
        };
        self.is_overlay_stale = true;
        let closes = match content {
            Content::List(list) => {
                let response = list.press(at);
                if response == Response::Scrolled {
                    self.repeats_at = Some(now.saturating_add(FIRST_REPEAT));
                }
                response == Response::Dismissed
            }
            Content::Keypad(keypad) => match (keypad.press(at), self.controls.get_mut(owner)) {
                (Outcome::GoesOn, _) => false,
                (Outcome::Accepted(text), Some(control)) => {
                    accept(control, text);
                    true
                }
                _ => true,
            },
        };
        if closes {
            self.cancel_pop_up(pen);
        }
    }

    pub(super) fn release_pop_up(&mut self, pen: &mut Pen) {
        let Some(PopUp { owner, content }) = &mut self.pop_up else {
            return;
        };
        self.is_overlay_stale = true;
        match content {
            Content::Keypad(keypad) => keypad.release(),
            Content::List(list) => {
                if let Some(index) = list.touched
                    && let Some(control) = self.controls.get_mut(owner)
                {
                    control.value = index as f64;
                    self.cancel_pop_up(pen);
                }
            }
        }
    }

    /// Returns what has been typed into this box so far, if it is open and takes free text.
    pub(super) fn typed_into(&mut self, number: u8) -> Option<&mut Vec<u8>> {
        match self
            .pop_up
            .as_mut()
            .filter(|open| open.owner == number)?
            .content
        {
            Content::Keypad(ref mut keypad)
                if !matches!(keypad.entry.layout, Layout::Format(..)) =>
            {
                Some(&mut keypad.entry.typed)
            }
            _ => None,
        }
    }
}

/// Gives a box what has been typed. A number keeps as many decimals as it was typed with.
fn accept(control: &mut Control, mut text: Vec<u8>) {
    if matches!(control.kind, Kind::NumberBox) {
        const MAX_DECIMALS: usize = 16;
        let decimals = text.iter().rev().position(|&byte| byte == b'.');
        let decimals = decimals
            .filter(|count| (1..=MAX_DECIMALS).contains(count) && !text.contains(&b'E'))
            .map(|count| count as i32);
        control.value = read_number(&text).float().unwrap_or_default();
        text = number_text(control.value, decimals);
    }
    text.truncate(MAX_TEXT_LENGTH);
    control.text = text;
}
