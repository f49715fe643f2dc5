//! Turns the window's mouse events into the program's.

use super::scaling;
use hotline_graphics::{Canvas, Point};
use hotline_runtime::{MouseButton, PointerEvent};
use winit::dpi::PhysicalSize;
use winit::event::{self, MouseScrollDelta, WindowEvent};

/// A program that does not look must not let the events fill the memory.
const MAX_WAITING: usize = 1024;
/// A touchpad's scrolling counts as a notch of the wheel for this many pixels.
const PIXELS_PER_NOTCH: f64 = 40.0;

#[derive(Default)]
pub(super) struct MouseTracker {
    is_over_picture: bool,
    held: Vec<MouseButton>,
    /// The part of a notch that the wheel has turned without reaching the next.
    turned: f64,
}

impl MouseTracker {
    /// Adds to `events` what an event of a window that shows this picture means for the program.
    pub fn follow(
        &mut self,
        event: &WindowEvent,
        picture: &Canvas,
        window: PhysicalSize<u32>,
        events: &mut Vec<PointerEvent>,
    ) {
        match *event {
            WindowEvent::CursorMoved { position, .. } => {
                let size = (window.width as usize, window.height as usize);
                let at = scaling::pixel_under(picture, size, (position.x, position.y));
                self.is_over_picture = picture.get(at.x(), at.y()).is_some();
                add_move(events, at);
            }
            WindowEvent::MouseInput { state, button, .. } => {
                let button = match button {
                    event::MouseButton::Left => MouseButton::Left,
                    event::MouseButton::Right => MouseButton::Right,
                    event::MouseButton::Middle => MouseButton::Middle,
                    _ => return,
                };
                if !state.is_pressed() {
                    let released = self.held.extract_if(.., |held| *held == button);
                    events.extend(released.map(PointerEvent::Release));
                } else if self.is_over_picture && events.len() < MAX_WAITING {
                    self.held.push(button);
                    events.push(PointerEvent::Press(button));
                }
            }
            WindowEvent::MouseWheel { delta, .. } => {
                self.turned += match delta {
                    MouseScrollDelta::LineDelta(_, notches) => notches.into(),
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y / PIXELS_PER_NOTCH,
                };
                let notches = self.turned as i64;
                self.turned = self.turned.fract();
                if notches != 0 && events.len() < MAX_WAITING {
                    events.push(PointerEvent::Wheel(notches));
                }
            }
            WindowEvent::Focused(false) => {
                events.extend(self.held.drain(..).map(PointerEvent::Release));
            }
            _ => {}
        }
    }
}

/// Adds a move, in place of one that the program has not yet taken.
fn add_move(events: &mut Vec<PointerEvent>, to: Point) {
    events.pop_if(|last| matches!(last, PointerEvent::Move(_)));
    events.push(PointerEvent::Move(to));
}
