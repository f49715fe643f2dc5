//! What a touch does to the controls.
//!
//! Each method returns whether the program is to hear of it through GUI INTERRUPT.

use super::pop_up::{Content, PopUp};
use super::{Control, Direction, Gui, Kind, Pen, slider};
use hotline_graphics::Point;
use std::time::Duration;

/// An arrow that is held repeats after the first of these times, and then after each of the second.
pub(super) const FIRST_REPEAT: Duration = Duration::from_millis(500);
const LATER_REPEATS: Duration = Duration::from_millis(100);
/// How often the handler runs while a slider is held.
const SLIDER_REPEATS: Duration = Duration::from_millis(50);

impl Gui {
    pub(crate) fn press(&mut self, pen: &mut Pen, at: Point, now: Duration) -> bool {
        self.touched = 0;
        self.last_touched = 0;
        self.pressed_at = Some(at);
        if let Some(message_box) = self.message_boxes.last_mut() {
            message_box.press(at);
            self.is_overlay_stale = true;
            return true;
        }
        if self.pop_up.is_some() {
            self.press_pop_up(pen, at, now);
            return false;
        }
        let pages = self.pages;
        let is_hit = |(_, control): &(&u8, &mut Control)| {
            control.is_on_show(pages) && !control.is_disabled && control.is_touched_at(at)
        };
        let Some((&number, control)) = self.controls.iter_mut().find(is_hit) else {
            return true;
        };
        if let Some(content) = Content::of(control, pen.screen_size()) {
            self.pop_up = Some(PopUp {
                owner: number,
                content,
            });
            self.touched = number;
            self.paint_all(pen);
            return true;
        }
        match control.kind {
            Kind::Switch if !switch_moves(control, at) => return true,
            Kind::Switch | Kind::CheckBox => control.value = f64::from(control.value == 0.0),
            Kind::Button | Kind::Area | Kind::Radio => control.value = 1.0,
            Kind::Slider(range) => {
                control.value = slider::value_at(control.bounds, range, at);
                self.repeats_at = Some(now.saturating_add(SLIDER_REPEATS));
            }
            Kind::SpinBox(..) => {
                let Some(direction) = arrow_at(control, at) else {
                    return true;
                };
                if spin(control, direction) {
                    self.repeats_at = Some(now.saturating_add(FIRST_REPEAT));
                }
            }
            _ => {}
        }
        self.touched = number;
        self.paint(pen, number);
        self.release_rivals(pen, number);
        true
    }

    /// A slider follows the touch that took hold of it, wherever that goes.
    pub(crate) fn drag(&mut self, pen: &mut Pen, to: Point) -> bool {
        let Some(control) = self.controls.get_mut(&self.touched) else {
            return false;
        };
        let Kind::Slider(range) = control.kind else {
            return false;
        };
        self.pressed_at = Some(to);
        let value = slider::value_at(control.bounds, range, to);
        if value == control.value || !self.message_boxes.is_empty() {
            return false;
        }
        control.value = value;
        self.paint(pen, self.touched);
        true
    }

    pub(crate) fn release(&mut self, pen: &mut Pen) -> bool {
        self.last_point = self.pressed_at;
        self.repeats_at = None;
        let number = std::mem::take(&mut self.touched);
        if let Some(message_box) = self.message_boxes.last_mut() {
            message_box.release();
            self.is_overlay_stale = true;
        } else if self.pop_up.is_some() {
            self.release_pop_up(pen);
            return self.pop_up.is_none();
        }
        if let Some(control) = self.controls.get_mut(&number) {
            self.last_touched = number;
            if matches!(control.kind, Kind::Button | Kind::Area | Kind::SpinBox(..)) {
                control.spring_back();
                self.paint(pen, number);
            }
        }
        true
    }

    /// Returns when an arrow next repeats or a flash next ends.
    pub(crate) fn next_due(&self) -> Option<Duration> {
        self.repeats_at.into_iter().chain(self.next_flash_end).min()
    }

    /// Ends the flashes that have run out, and repeats whatever is being held.
    pub(crate) fn pass_time(&mut self, pen: &mut Pen, touch: Option<Point>, now: Duration) -> bool {
        if self.next_flash_end.is_some_and(|end| end <= now) {
            self.end_flashes(pen, now);
        }
        let is_due = self.repeats_at.take_if(|due| *due <= now).is_some();
        let Some(at) = touch.filter(|_| is_due) else {
            return false;
        };
        if let Some(PopUp { content, .. }) = &mut self.pop_up {
            if let Content::List(list) = content
                && list.scroll(at)
            {
                self.repeats_at = Some(now.saturating_add(LATER_REPEATS));
                self.is_overlay_stale = true;
            }
            return false;
        }
        let Some(control) = self.controls.get_mut(&self.touched) else {
            return false;
        };
        match control.kind {
            Kind::Slider(_) => self.repeats_at = Some(now.saturating_add(SLIDER_REPEATS)),
            Kind::SpinBox(_, Some(direction)) if arrow_at(control, at) == Some(direction) => {
                if spin(control, direction) {
                    self.repeats_at = Some(now.saturating_add(LATER_REPEATS));
                }
                self.paint(pen, self.touched);
            }
            _ => return false,
        }
        true
    }
}

/// Of a switch with two halves, only the one that stands up can be pressed.
fn switch_moves(control: &Control, at: Point) -> bool {
    let (left, right) = control.halves();
    let raised = if control.value == 0.0 { left } else { right };
    control.two_captions().is_none() || raised.contains(at)
}

fn arrow_at(control: &Control, at: Point) -> Option<Direction> {
    [Direction::Down, Direction::Up]
        .into_iter()
        .find(|&direction| control.arrow_square(direction).contains(at))
}

/// Steps a spin box, and returns whether there was room for that.
fn spin(control: &mut Control, direction: Direction) -> bool {
    let Kind::SpinBox(range, held) = &mut control.kind else {
        return false;
    };
    let (value, is_past_limit) = match direction {
        Direction::Up => (
            control.value + range.step,
            control.value + range.step > range.max,
        ),
        Direction::Down => (
            control.value - range.step,
            control.value - range.step < range.min,
        ),
    };
    if is_past_limit {
        return false;
    }
    // As on the board, less than a step from zero is zero, which rounding errors would miss.
    let value = if value.abs() < range.step { 0.0 } else { value };
    control.value = range.limit(value);
    *held = Some(direction);
    true
}
