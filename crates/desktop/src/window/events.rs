//! The main thread's end of the window.

use super::keys::KeyTracker;
use super::mouse::MouseTracker;
use super::shared::{Message, Request, Shared, lock};
use super::{lost_display, scaling};
use crate::standard_io::tell;
use crate::terminal::QUIT;
use hotline_graphics::Canvas;
use hotline_memory::Signal;
use hotline_runtime::Keyboard;
use std::error::Error;
use std::fmt::Display;
use std::mem;
use std::num::NonZeroU32;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};
use winit::application::ApplicationHandler;
use winit::dpi::PhysicalSize;
use winit::event::{KeyEvent, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow, EventLoop, EventLoopProxy};
use winit::platform::pump_events::{EventLoopExtPumpEvents, PumpStatus};
use winit::window::{Window, WindowId};

const FRAME_INTERVAL: Duration = Duration::from_nanos(1_000_000_000 / 60);

type Surface = softbuffer::Surface<Rc<Window>, Rc<Window>>;

pub(super) struct OpenWindow {
    events: EventLoop<Message>,
    view: View,
}

impl OpenWindow {
    /// Opens the window and serves it until the program ends.
    pub fn serve(title: &str, request: Request) -> Option<Self> {
        // winit panics, after saying why, where one of the keyboard's libraries is missing.
        let built = catch_unwind(|| EventLoop::with_user_event().build()).ok()?;
        let events = built.map_err(warn).ok()?;
        let Request {
            picture,
            keyboard,
            signal,
            shared,
            answer,
        } = request;
        let pending_answer = PendingAnswer {
            recipient: answer,
            proxy: events.create_proxy(),
        };
        let view = View {
            title: title.to_owned(),
            picture,
            keyboard,
            signal,
            shared,
            pending_answer: Some(pending_answer),
            surface: None,
            drawn_size: PhysicalSize::default(),
            keys: KeyTracker::default(),
            mouse: MouseTracker::default(),
            next_frame: Instant::now(),
            shows_pace: false,
            has_ended: false,
        };
        let mut window = Self { events, view };
        window.pump_while(|view| !view.has_ended);
        Some(window)
    }

    /// Keeps the last picture up until a key is pressed, the window is closed or Ctrl-C comes.
    pub fn linger(&mut self) {
        if let Some(surface) = &self.view.surface {
            let title = format!("{} (ended: press a key)", self.view.title);
            surface.window().set_title(&title);
            tell(
                "the program has ended; press a key in its window to close it \
                 (with --screenshot or --stop-after it closes by itself)",
            );
        }
        self.view.shows_pace = false;
        self.view.signal.take();
        self.pump_while(|view| view.surface.is_some() && view.signal.take() & Signal::BREAK == 0);
    }

    fn pump_while(&mut self, goes_on: impl Fn(&View) -> bool) {
        while goes_on(&self.view) {
            // winit panics if one of its own requests is the first to find the connection broken.
            let pump = || self.events.pump_app_events(None, &mut self.view);
            match catch_unwind(AssertUnwindSafe(pump)) {
                Ok(PumpStatus::Continue) => {}
                Ok(PumpStatus::Exit(_)) => return self.view.close(),
                Err(_) => lost_display::end_run(),
            }
        }
    }
}

/// Tells the user why no window can be opened.
pub(super) fn warn(why: impl Display) {
    tell(&format!(
        "drawing without a window, since none can be opened: {why}; \
         --screenshot F.png saves the picture, and --headless asks for no window"
    ));
}

/// The answer to the program's request, which is sent once the window is open.
struct PendingAnswer {
    recipient: Sender<EventLoopProxy<Message>>,
    proxy: EventLoopProxy<Message>,
}

/// The window's state, which handles its events.
struct View {
    title: String,
    picture: Canvas,
    keyboard: Keyboard,
    signal: Arc<Signal>,
    shared: Arc<Shared>,
    pending_answer: Option<PendingAnswer>,
    /// This is `None` before the window opens and after it closes.
    surface: Option<Surface>,
    /// The size that the window had when the picture was last drawn.
    drawn_size: PhysicalSize<u32>,
    keys: KeyTracker,
    mouse: MouseTracker,
    next_frame: Instant,
    /// Whether the title tells the pace, so that a key can switch it.
    shows_pace: bool,
    /// Whether the program has ended, or needs the window no longer.
    has_ended: bool,
}

impl View {
    /// Returns an integral multiple of the picture's size that takes up to three quarters of the
    /// monitor.
    fn fitting_size(&self, events: &ActiveEventLoop) -> PhysicalSize<u32> {
        let monitor = events
            .primary_monitor()
            .or_else(|| events.available_monitors().next());
        let room = monitor.map_or(PhysicalSize::new(1280, 960), |monitor| monitor.size());
        let max_width = room.width as usize * 3 / 4;
        let max_height = room.height as usize * 3 / 4;
        let factor = scaling::factor(&self.picture, max_width, max_height);
        PhysicalSize::new(
            (self.picture.width() * factor) as u32,
            (self.picture.height() * factor) as u32,
        )
    }

    fn open(&self, events: &ActiveEventLoop) -> Result<Surface, Box<dyn Error>> {
        let attributes = Window::default_attributes()
            .with_title(&self.title)
            .with_inner_size(self.fitting_size(events));
        let window = Rc::new(events.create_window(attributes)?);
        let context = softbuffer::Context::new(window.clone())?;
        Ok(Surface::new(&context, window)?)
    }

    /// Closes the window, and interrupts the program.
    fn close(&mut self) {
        if self.surface.take().is_some() {
            self.keyboard.interrupt();
        }
    }

    fn take_picture(&mut self, events: &ActiveEventLoop) {
        let Some(picture) = lock(&self.shared.picture).take() else {
            return;
        };
        let has_new_size = picture.bounds() != self.picture.bounds();
        *lock(&self.shared.spare) = mem::replace(&mut self.picture, picture);
        if let Some(window) = self.surface.as_ref().map(Surface::window) {
            if has_new_size {
                // If the size is refused, the picture is fitted to the one that stays.
                let _ = window.request_inner_size(self.fitting_size(events));
            }
            window.request_redraw();
        }
    }

    /// Draws the picture. One that cannot be drawn is skipped, since the next may fare better.
    fn draw(&mut self) -> Option<()> {
        let surface = self.surface.as_mut()?;
        self.drawn_size = surface.window().inner_size();
        let PhysicalSize { width, height } = self.drawn_size;
        surface
            .resize(NonZeroU32::new(width)?, NonZeroU32::new(height)?)
            .ok()?;
        let mut pixels = surface.buffer_mut().ok()?;
        scaling::draw(&self.picture, &mut pixels, width as usize, height as usize);
        pixels.present().ok()
    }

    fn show_pace(&mut self, is_board_pace: bool) {
        self.shows_pace = true;
        let pace = if is_board_pace {
            "board speed"
        } else {
            "full speed"
        };
        if let Some(surface) = &self.surface {
            let title = format!("{} ({pace}: Alt+P switches)", self.title);
            surface.window().set_title(&title);
        }
    }

    fn follow_mouse(&mut self, event: &WindowEvent) {
        let mut events = lock(&self.shared.pointer_events);
        self.mouse
            .follow(event, &self.picture, self.drawn_size, &mut events);
        if !events.is_empty() {
            self.signal.raise(Signal::EVENT);
        }
    }

    fn key(&mut self, event: &KeyEvent) {
        if self.shows_pace
            && event.state.is_pressed()
            && self
                .keys
                .switches_pace(event.physical_key, &event.logical_key)
        {
            self.shared.switches_pace.fetch_xor(!event.repeat, Relaxed);
            return;
        }
        let mut typed = Vec::new();
        if event.state.is_pressed() {
            typed = self.keys.press(
                event.physical_key,
                &event.logical_key,
                event.text.as_deref(),
            );
        } else {
            self.keys.release(event.physical_key);
        }
        *lock(&self.shared.held) = self.keys.state();
        for code in typed {
            match code {
                _ if self.has_ended && !event.repeat => self.close(),
                QUIT => self.keyboard.interrupt(),
                _ if self.keys.has_shift() => self.keyboard.press_with_shift(code),
                _ => self.keyboard.press(code),
            }
        }
    }
}

impl ApplicationHandler<Message> for View {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        let Some(PendingAnswer { recipient, proxy }) = self.pending_answer.take() else {
            return;
        };
        self.surface = self.open(events).map_err(warn).ok();
        self.has_ended = self.surface.is_none() || recipient.send(proxy).is_err();
    }

    fn user_event(&mut self, events: &ActiveEventLoop, message: Message) {
        match message {
            Message::Picture => self.take_picture(events),
            Message::Pace { is_board_pace } => self.show_pace(is_board_pace),
            Message::Ended => self.has_ended = true,
        }
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        self.follow_mouse(&event);
        match event {
            WindowEvent::CloseRequested | WindowEvent::Destroyed => self.close(),
            WindowEvent::RedrawRequested => drop(self.draw()),
            // A synthetic press is of a key that was already down when the window got the keyboard.
            WindowEvent::KeyboardInput {
                event,
                is_synthetic: false,
                ..
            } => self.key(&event),
            WindowEvent::Focused(false) => {
                self.keys.release_all();
                *lock(&self.shared.held) = self.keys.state();
            }
            _ => {}
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let now = Instant::now();
        if now >= self.next_frame {
            self.next_frame = (self.next_frame + FRAME_INTERVAL).max(now);
            self.shared.frames.fetch_add(1, Relaxed);
            self.signal.raise(Signal::EVENT);
        }
        events.set_control_flow(ControlFlow::WaitUntil(self.next_frame));
    }
}
