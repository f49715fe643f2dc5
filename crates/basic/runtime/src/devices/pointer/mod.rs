//! The mouse, which is also the finger on the touch screen.
//!
//! A window and a script put their events into one queue. A real click can be over before the
//! program next looks, so the queue is let out no faster than a board's touch panel would report
//! it. The screen is *touched* while the left button is down, or while the program clicks with its
//! own cursor, and each change of that goes to the gestures and to the GUI controls.

mod cursor;
mod events;
mod gestures;
mod mouse;
mod waiting;

pub use cursor::{Click, ClickPin, SoftCursor};
pub(crate) use events::PointerScript;
pub use events::{MouseButton, PointerEvent};
pub use gestures::{Gestures, Swipe};
pub use mouse::Mouse;

use super::pins::Edges;
use crate::{KeyScript, Pin, Runtime};
use hotline_graphics::Point;
use hotline_memory::Signal;
use hotline_syntax::Handler;
use std::collections::VecDeque;
use std::time::Duration;
use waiting::Waiting;

/// The least time between two changes of the buttons, which is the board's debounce.
const DEBOUNCE: Duration = Duration::from_millis(50);
/// After a button has changed or a handler has started, nothing moves for this long, so that the
/// program can see where it happened.
const STILLNESS: Duration = Duration::from_millis(10);
/// The pin that clicks is read no more often than this.
const CLICK_PIN_PERIOD: Duration = Duration::from_millis(10);
/// No more of a window's events are taken while this many wait.
const MAX_QUEUED: usize = 1024;

#[derive(Default)]
pub struct Pointer {
    pub mouse: Mouse,
    /// Where the screen is being touched.
    pub touch: Option<Point>,
    gestures: Gestures,
    script: VecDeque<(Duration, PointerEvent)>,
    queue: VecDeque<PointerEvent>,
    may_move_at: Duration,
    may_click_at: Duration,
    waiting: Waiting,
}

impl Pointer {
    pub(crate) fn new(script: &KeyScript) -> Self {
        let mut pointer = Self {
            script: script.pointer.0.iter().copied().collect(),
            ..Self::default()
        };
        pointer.waiting.script_ends = script.last_time();
        pointer
    }
}

impl Runtime {
    pub fn pointer(&self) -> &Pointer {
        &self.devices.pointer
    }

    pub fn mouse_mut(&mut self) -> &mut Mouse {
        &mut self.devices.pointer.mouse
    }

    /// Returns the gestures that have been made by now.
    pub fn gestures(&mut self) -> &mut Gestures {
        let now = self.now();
        let pointer = &mut self.devices.pointer;
        if let Some(at) = pointer.touch {
            pointer.gestures.stay(at, now);
        }
        &mut pointer.gestures
    }

    /// Whether a window or a script can touch the screen.
    pub fn has_touch_screen(&self) -> bool {
        self.devices.console.keys.has_window || !self.state.settings.keys.pointer.0.is_empty()
    }

    /// Changes the program's cursor, which may move or make a touch.
    pub fn change_cursor(&mut self, change: impl FnOnce(&mut SoftCursor)) {
        let screen = &mut self.state.screen;
        change(&mut screen.cursor);
        screen.display().mark_changed();
        if screen.cursor.follows_mouse {
            self.devices.pointer.mouse.position = screen.cursor.position;
        }
        self.update_touch(self.now());
        self.reschedule_pointer();
    }

    /// Moves the mouse, and the cursor that follows it, as far as the screen goes.
    pub fn move_mouse(&mut self, to: Point) {
        let screen = &mut self.state.screen;
        let x = to.x().clamp(0, screen.mode.width as i64 - 1);
        let y = to.y().clamp(0, screen.mode.height as i64 - 1);
        let position = Point::new(x, y);
        self.devices.pointer.mouse.position = position;
        if screen.cursor.follows_mouse {
            screen.cursor.position = position;
            screen.display().mark_changed();
        }
    }

    /// Keeps from a new program the clicks that were made in the window before it started, such as
    /// at the prompt, and ends any touch that the last program's cursor was making.
    pub(crate) fn forget_old_clicks(&mut self) {
        if let Some(window) = &mut self.state.screen.viewing.window {
            let mut events = window.take_pointer_events();
            events.retain(|event| !matches!(event, PointerEvent::Press(_)));
            self.devices.pointer.queue.extend(events);
        }
        let pointer = &mut self.devices.pointer;
        pointer.gestures = Gestures::default();
        if !pointer.mouse.is_down(MouseButton::Left) {
            pointer.touch = None;
        }
    }

    /// Has the program poll when the pointer next needs it, after a change outside a poll.
    fn reschedule_pointer(&mut self) {
        self.schedule();
        if self.has_raised_interrupt() {
            self.signal.raise(Signal::EVENT);
        }
    }

    /// Returns when [`Self::follow_pointer`] next has something to do.
    pub(crate) fn next_pointer_time(&self) -> Option<Duration> {
        let pointer = &self.devices.pointer;
        let screen = &self.state.screen;
        let times = [
            pointer.script.front().map(|event| event.0),
            self.next_event_time(),
            self.end_of_click(),
            screen.cursor.click_pin.and_then(|pin| pin.next_reading),
            screen.gui.as_ref().and_then(|gui| gui.next_due()),
            pointer.waiting.notice_at,
        ];
        times.into_iter().flatten().min()
    }

    /// Returns when the first queued event may happen. None may while a handler has yet to hear of
    /// the last.
    fn next_event_time(&self) -> Option<Duration> {
        let pointer = &self.devices.pointer;
        let time = match pointer.queue.front()? {
            PointerEvent::Move(_) | PointerEvent::Wheel(_) => pointer.may_move_at,
            PointerEvent::Press(_) | PointerEvent::Release(_) => {
                pointer.may_click_at.max(pointer.may_move_at)
            }
        };
        (!self.has_raised_interrupt()).then_some(time)
    }

    fn end_of_click(&self) -> Option<Duration> {
        let is_heard = !self.state.interrupts.in_handler && !self.has_raised_interrupt();
        match self.state.screen.cursor.click {
            Click::DownUntil(end) if is_heard => Some(end),
            _ => None,
        }
    }

    /// Carries out what the mouse, the cursor and the controls have due, and returns whether there
    /// was anything.
    pub(crate) fn follow_pointer(&mut self) -> bool {
        let queue = &mut self.devices.pointer.queue;
        if let Some(window) = &mut self.state.screen.viewing.window
            && queue.len() < MAX_QUEUED
        {
            queue.extend(window.take_pointer_events());
        }
        let Some(due) = self.next_pointer_time() else {
            return false;
        };
        let now = self.now();
        if due > now {
            return false;
        }
        let pointer = &mut self.devices.pointer;
        while let Some((_, event)) = pointer.script.pop_front_if(|event| event.0 <= now) {
            pointer.queue.push_back(event);
        }
        self.follow_cursor_clicks(now);
        while self.next_event_time().is_some_and(|time| time <= now)
            && let Some(event) = self.devices.pointer.queue.pop_front()
        {
            self.apply(event, now);
        }
        if self.state.screen.gui.is_some() {
            let touch = self.devices.pointer.touch;
            if self.with_gui(|gui, pen| gui.pass_time(pen, touch, now)) {
                self.state.interrupts.touch_down.raise();
            }
        }
        self.notice_lack_of_touch(now);
        true
    }

    fn follow_cursor_clicks(&mut self, now: Duration) {
        if self.end_of_click().is_some_and(|end| end <= now) {
            self.state.screen.cursor.click = Click::Up;
        }
        if let Some(mut wired) = self.state.screen.cursor.click_pin
            && wired.next_reading.is_some_and(|due| due <= now)
        {
            self.catch_pins_up();
            let level = self.devices.pins.level(wired.pin, now);
            wired.is_pressed = level == Some(wired.level_when_pressed);
            wired.next_reading = self.next_reading_of(wired.pin, now);
            self.state.screen.cursor.click_pin = Some(wired);
        }
        self.update_touch(now);
    }

    /// Returns when the pin that clicks may next have changed. A key in a window can work a
    /// handheld's button at any time.
    fn next_reading_of(&self, pin: Pin, now: Duration) -> Option<Duration> {
        let console = &self.devices.console;
        let changes = [
            Edges::Both.next(self.devices.pins.input(pin), now),
            console.strokes.next_change(now),
            console.keys.has_window.then_some(now),
        ];
        let first = changes.into_iter().flatten().min()?;
        Some(first.max(now.saturating_add(CLICK_PIN_PERIOD)))
    }

    fn apply(&mut self, event: PointerEvent, now: Duration) {
        let pointer = &mut self.devices.pointer;
        match event {
            PointerEvent::Move(to) => self.move_mouse(to),
            PointerEvent::Wheel(notches) => {
                pointer.mouse.wheel = pointer.mouse.wheel.saturating_add(notches);
            }
            PointerEvent::Press(button) | PointerEvent::Release(button) => {
                let is_down = matches!(event, PointerEvent::Press(_));
                if pointer.mouse.set_button(button, is_down, now) {
                    pointer.may_click_at = now.saturating_add(DEBOUNCE);
                    pointer.may_move_at = now.saturating_add(STILLNESS);
                    self.state.interrupts.mouse.raise();
                }
            }
        }
        self.update_touch(now);
    }

    /// Tells the gestures and the controls if the touch has begun, moved or ended.
    fn update_touch(&mut self, now: Duration) {
        let pointer = &mut self.devices.pointer;
        let screen = &self.state.screen;
        let touch = if pointer.mouse.is_down(MouseButton::Left) {
            Some(pointer.mouse.position)
        } else {
            screen
                .cursor
                .is_pressing()
                .then_some(screen.cursor.position)
        };
        match (std::mem::replace(&mut pointer.touch, touch), touch) {
            (None, Some(at)) => {
                pointer.gestures.press(at, now);
                if self.with_gui(|gui, pen| gui.press(pen, at, now)) {
                    self.state.interrupts.touch_down.raise();
                }
            }
            (Some(last), Some(at)) if at != last => {
                pointer.gestures.stay(last, now);
                if self.with_gui(|gui, pen| gui.drag(pen, at)) {
                    self.state.interrupts.touch_down.raise();
                }
            }
            (Some(last), None) => {
                pointer.gestures.release(last, now, screen.mode);
                if self.with_gui(|gui, pen| gui.release(pen)) {
                    self.state.interrupts.touch_up.raise();
                }
            }
            _ => {}
        }
    }

    pub(crate) fn take_touch_interrupt(&mut self) -> Option<Handler> {
        let all = &mut self.state.interrupts;
        let handler = all.touch_down.take().or_else(|| all.touch_up.take())?;
        self.devices.pointer.may_move_at = self.now().saturating_add(STILLNESS);
        Some(handler)
    }
}
