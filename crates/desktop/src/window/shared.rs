//! What the program's thread and the main thread share, and what they send to each other.

use hotline_graphics::Canvas;
use hotline_memory::Signal;
use hotline_runtime::{HeldKeys, Keyboard, PointerEvent};
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::mpsc::Sender;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use winit::event_loop::EventLoopProxy;

/// The state that both threads see.
#[derive(Default)]
pub(super) struct Shared {
    /// The newest picture, until the main thread takes it.
    pub picture: Mutex<Option<Canvas>>,
    /// A picture that the main thread has done with, whose memory the next one reuses.
    pub spare: Mutex<Canvas>,
    pub held: Mutex<HeldKeys>,
    /// What the mouse has done since the program last asked.
    pub pointer_events: Mutex<Vec<PointerEvent>>,
    /// How many frames have passed since the program last took them.
    pub frames: AtomicU32,
    /// Whether the user has asked for the other pace.
    pub switches_pace: AtomicBool,
    /// Whether the display has gone. If so, the main thread will answer nothing more.
    pub is_lost: AtomicBool,
}

/// Locks a mutex even if it is poisoned. What these locks guard is always consistent, whichever
/// thread has panicked.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A message from the program to the open window.
pub(super) enum Message {
    /// There is a new picture in [`Shared::picture`].
    Picture,
    /// The run now has the board's pace, or else full speed.
    Pace { is_board_pace: bool },
    /// The program has ended.
    Ended,
}

/// The program's request for a window. The main thread answers once the window is open.
pub(super) struct Request {
    pub picture: Canvas,
    pub keyboard: Keyboard,
    pub signal: Arc<Signal>,
    pub shared: Arc<Shared>,
    pub answer: Sender<EventLoopProxy<Message>>,
}
