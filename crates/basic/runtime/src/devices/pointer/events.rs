//! What a window or a script tells of the mouse.

use hotline_graphics::Point;
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MouseButton {
    Left,
    Right,
    Middle,
}

impl MouseButton {
    /// Returns its bit in `DEVICE(MOUSE 2, B)`.
    pub(super) fn bit(self) -> u8 {
        match self {
            Self::Left => 1,
            Self::Right => 2,
            Self::Middle => 4,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PointerEvent {
    /// The mouse has moved to this pixel, which may lie outside the screen.
    Move(Point),
    Press(MouseButton),
    Release(MouseButton),
    /// The wheel has turned by this many notches, away from the user.
    Wheel(i64),
}

/// How long a scripted click holds the button, and how long it then waits.
const CLICK_TIME: Duration = Duration::from_millis(100);

/// The mouse's part of a script: events, each with its time on the program's clock.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct PointerScript(pub Vec<(Duration, PointerEvent)>);

impl PointerScript {
    pub const FORMS: &str = "click X,Y, press X,Y, drag X,Y, move X,Y, release, wheel NOTCHES";

    /// Adds what the text between a pair of braces asks for, and returns the time that it takes.
    /// Returns `None` if the text is none of the mouse's forms.
    pub fn add(&mut self, text: &str, time: Duration) -> Option<Duration> {
        let (verb, rest) = text.split_once(' ').unwrap_or((text, ""));
        let (button, verb) = match verb.split_once('-') {
            None => (MouseButton::Left, verb),
            Some(("right", verb)) => (MouseButton::Right, verb),
            Some(("middle", verb)) => (MouseButton::Middle, verb),
            Some(_) => return None,
        };
        let events = &mut self.0;
        match verb {
            "click" | "press" => {
                events.push((time, PointerEvent::Move(point(rest)?)));
                events.push((time, PointerEvent::Press(button)));
                if verb == "click" {
                    let end = time.saturating_add(CLICK_TIME);
                    events.push((end, PointerEvent::Release(button)));
                    return Some(2 * CLICK_TIME);
                }
            }
            "release" if rest.is_empty() => events.push((time, PointerEvent::Release(button))),
            "drag" | "move" => events.push((time, PointerEvent::Move(point(rest)?))),
            "wheel" => events.push((time, PointerEvent::Wheel(rest.trim().parse().ok()?))),
            _ => return None,
        }
        Some(Duration::ZERO)
    }
}

fn point(text: &str) -> Option<Point> {
    let (x, y) = text.trim().split_once([',', ' '])?;
    let x: u16 = x.trim().parse().ok()?;
    let y: u16 = y.trim().parse().ok()?;
    Some(Point::new(x.into(), y.into()))
}
