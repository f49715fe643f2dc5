//! The program's end of the window.

use super::shared::{Message, Request, Shared, lock};
use hotline_graphics::Canvas;
use hotline_memory::Signal;
use hotline_runtime::{HeldKeys, Keyboard, PointerEvent, Window};
use std::mem;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};
use winit::event_loop::EventLoopProxy;

/// Pictures are at least this many times as far apart as one takes to compose.
const COOLDOWN_FACTOR: u32 = 20;
/// The limit on that gap, so that a thread that is preempted in the middle of a picture does not
/// freeze the window for long.
const MAX_COOLDOWN: Duration = Duration::from_millis(100);
/// While it waits for the window to open, the program checks this often that the display is there.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// Stands for the window on the program's thread, and passes its work to the main thread.
pub(super) struct WindowProxy {
    requests: Sender<Request>,
    signal: Arc<Signal>,
    shared: Arc<Shared>,
    /// The way to the main thread's event loop, once the window is open.
    events: Option<EventLoopProxy<Message>>,
    /// No picture is taken before this, so that taking them stays a small part of the program's time.
    cooldown_ends: Instant,
}

impl WindowProxy {
    pub fn new(requests: Sender<Request>, signal: Arc<Signal>) -> Self {
        Self {
            requests,
            signal,
            shared: Arc::default(),
            events: None,
            cooldown_ends: Instant::now(),
        }
    }

    fn send(&self, message: Message) {
        if let Some(events) = &self.events {
            // This fails only when the window has gone, and the program has been told to stop.
            let _ = events.send_event(message);
        }
    }
}

impl Window for WindowProxy {
    fn open(&mut self, picture: Canvas, keyboard: Keyboard) -> bool {
        let (answer, answers) = channel();
        let request = Request {
            picture,
            keyboard,
            signal: self.signal.clone(),
            shared: self.shared.clone(),
            answer,
        };
        if self.requests.send(request).is_err() {
            return false;
        }
        while self.events.is_none() && !self.shared.is_lost.load(Relaxed) {
            match answers.recv_timeout(POLL_INTERVAL) {
                Ok(events) => self.events = Some(events),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        self.events.is_some()
    }

    fn take_frames(&mut self, count: u32) -> bool {
        let is_time =
            self.shared.frames.load(Relaxed) >= count && Instant::now() >= self.cooldown_ends;
        if is_time {
            self.shared.frames.store(0, Relaxed);
        }
        is_time
    }

    fn show(&mut self, compose: &dyn Fn(&mut Canvas)) {
        let started = Instant::now();
        let mut picture = mem::take(&mut *lock(&self.shared.spare));
        compose(&mut picture);
        *lock(&self.shared.picture) = Some(picture);
        self.cooldown_ends = started + (started.elapsed() * COOLDOWN_FACTOR).min(MAX_COOLDOWN);
        self.send(Message::Picture);
    }

    fn held_keys(&self) -> HeldKeys {
        *lock(&self.shared.held)
    }

    fn take_pointer_events(&mut self) -> Vec<PointerEvent> {
        mem::take(&mut lock(&self.shared.pointer_events))
    }

    fn show_pace(&mut self, is_board_pace: bool) {
        self.send(Message::Pace { is_board_pace });
    }

    fn take_pace_switch(&mut self) -> bool {
        self.shared.switches_pace.swap(false, Relaxed)
    }
}

impl Drop for WindowProxy {
    fn drop(&mut self) {
        self.send(Message::Ended);
    }
}
