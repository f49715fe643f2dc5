//! Recognises taps, long presses and swipes, by the board's thresholds.

use hotline_graphics::{Mode, Point};
use std::time::Duration;

const MAX_TAP: Duration = Duration::from_millis(250);
const MIN_HOLD: Duration = Duration::from_millis(500);
const MAX_SWIPE: Duration = Duration::from_millis(600);
const MAX_GAP_BETWEEN_TAPS: Duration = Duration::from_millis(500);
/// A touch that strays no more pixels than this has stayed still.
const MAX_WOBBLE: i64 = 15;
const MAX_DISTANCE_BETWEEN_TAPS: i64 = 30;
const MIN_SWIPE_LENGTH: i64 = 30;

/// A swipe's direction, with the number that `TOUCH(SWIPE)` gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Swipe {
    Left = 1,
    Right = 2,
    Up = 3,
    Down = 4,
}

/// The gestures that have been made. Each stays until the program reads it.
#[derive(Default)]
pub struct Gestures {
    pub swipe: Option<Swipe>,
    pub has_tapped: bool,
    pub has_double_tapped: bool,
    pub has_held: bool,
    /// Where and when the present touch began, until it has made a gesture.
    start: Option<(Point, Duration)>,
    last_tap: Option<(Point, Duration)>,
}

/// Returns the larger of the distances along the two axes.
fn distance(from: Point, to: Point) -> i64 {
    let across = (to.x() - from.x()).abs();
    let down = (to.y() - from.y()).abs();
    across.max(down)
}

impl Gestures {
    pub(super) fn press(&mut self, at: Point, now: Duration) {
        self.start = Some((at, now));
        self.swipe = None;
    }

    /// Notes where the touch is now. A long press counts before it is lifted.
    pub(super) fn stay(&mut self, at: Point, now: Duration) {
        if let Some((origin, began)) = self.start
            && now.saturating_sub(began) >= MIN_HOLD
            && distance(origin, at) <= MAX_WOBBLE
        {
            self.has_held = true;
            self.start = None;
        }
    }

    pub(super) fn release(&mut self, at: Point, now: Duration, screen: Mode) {
        self.stay(at, now);
        let Some((origin, began)) = self.start.take() else {
            return;
        };
        let length = now.saturating_sub(began);
        let travelled = distance(origin, at);
        let swipe_length = MIN_SWIPE_LENGTH.max(screen.width.min(screen.height) as i64 / 6);
        if travelled >= swipe_length && length <= MAX_SWIPE {
            self.swipe = Some(direction(origin, at));
        } else if travelled <= MAX_WOBBLE && length <= MAX_TAP {
            self.tap(origin, now);
        }
    }

    fn tap(&mut self, at: Point, now: Duration) {
        let is_second = self.last_tap.take().is_some_and(|(place, time)| {
            now.saturating_sub(time) <= MAX_GAP_BETWEEN_TAPS
                && distance(place, at) <= MAX_DISTANCE_BETWEEN_TAPS
        });
        if is_second {
            self.has_double_tapped = true;
        } else {
            self.has_tapped = true;
            self.last_tap = Some((at, now));
        }
    }
}

fn direction(from: Point, to: Point) -> Swipe {
    let right = to.x() - from.x();
    let down = to.y() - from.y();
    match (right.abs() > down.abs(), right > 0, down > 0) {
        (true, true, _) => Swipe::Right,
        (true, false, _) => Swipe::Left,
        (false, _, true) => Swipe::Down,
        (false, _, false) => Swipe::Up,
    }
}
