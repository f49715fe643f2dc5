//! The link between the screen and a window, and the keys that are held down.

use crate::{
    Arguments, Builtin, Clock, Keyboard, Result, Returns, Runtime, Screen, Value, command, function,
};
use hotline_graphics::Canvas;
use hotline_syntax::Handler;
use std::time::Duration;

/// Shows the screen to a person.
pub trait Window {
    /// Opens it with a first picture, and returns whether that could be done.
    fn open(&mut self, picture: Canvas, keyboard: Keyboard) -> bool;

    /// Whether this many frames have gone by since it last said so. It raises
    /// [`hotline_memory::Signal::EVENT`] at each frame.
    fn take_frames(&mut self, count: u32) -> bool;

    /// Shows what `compose` draws.
    fn show(&mut self, compose: &dyn Fn(&mut Canvas));

    fn held_keys(&self) -> HeldKeys;
}

/// The keys that are down, in the terms of KEYDOWN.
#[derive(Clone, Copy, Debug, Default)]
pub struct HeldKeys {
    /// In the order they were pressed, followed by zeros.
    pub codes: [u8; 6],
    pub modifiers: u8,
    pub locks: u8,
    /// What a PS/2 keyboard would have sent last, and how many such codes there have been.
    pub scan_code: u32,
    pub scans: u32,
}

#[rustfmt::skip]
pub const BUILTINS: &[Builtin] = &[
    function("KEYDOWN(which%)", Returns::Int, "How many keys are held (0), one (1 to 6), the modifiers (7) or the locks (8).", key_down),
    function("MM.INFO(PS2)", Returns::Int, "The PS/2 code of the window's last key press or release.", scan_code),
    function("MM.PS2", Returns::Int, "The same as MM.INFO(PS2).", scan_code),
    command("ON PS2 @handler", "Runs the handler when a key in the window goes down or up; 0 stops it.", on_scan),
];

/// A terminal or a script tells only of presses, so each of those keys counts as held for this long.
const TYPED_KEY_HOLD: Duration = Duration::from_millis(100);
/// A program that waits now and then is shown while it waits, when its picture is complete. It is
/// caught in mid-drawing only after this many frames without a wait.
const FRAMES_BEFORE_INTRUDING: u32 = 4;

#[derive(Default)]
pub(super) struct Viewing {
    unopened: Option<Box<dyn Window>>,
    window: Option<Box<dyn Window>>,
    was_waiting: bool,
    shows_cursor: bool,
    /// Each with the time at which it is let go.
    typed: Vec<(u8, Duration)>,
    /// ON PS2 handler, and the count of codes when it last ran.
    on_scan: Option<(Handler, u32)>,
}

impl Viewing {
    pub fn new(window: Option<Box<dyn Window>>) -> Self {
        Self {
            unopened: window,
            ..Self::default()
        }
    }

    /// For the next program, which has none of this one's handlers.
    pub fn handed_on(&mut self) -> Self {
        Self {
            on_scan: None,
            ..std::mem::take(self)
        }
    }

    fn window_keys(&self) -> HeldKeys {
        self.window
            .as_ref()
            .map(|window| window.held_keys())
            .unwrap_or_default()
    }

    pub fn take_interrupt(&mut self) -> Option<Handler> {
        let (handler, handled) = self.on_scan?;
        let scans = self.window_keys().scans;
        self.on_scan = Some((handler, scans));
        (scans != handled).then_some(handler)
    }
}

impl Screen {
    /// Gives the window the picture, if that has changed.
    pub(crate) fn present(&mut self) {
        if let (Some(window), Some(display)) = (&mut self.viewing.window, &mut self.display)
            && display.take_changed()
        {
            window.show(&|picture| {
                display.compose(picture);
                if self.viewing.shows_cursor {
                    self.console.mark_cursor(picture);
                }
            });
        }
    }

    pub(crate) fn show_cursor(&mut self, shown: bool) {
        self.viewing.shows_cursor = shown;
        if let Some(display) = &mut self.display {
            display.mark_changed();
        }
    }
}

impl Runtime {
    /// Opens the window or brings it up to date, if it is time to.
    pub(crate) fn refresh_window(&mut self, is_waiting: bool) {
        self.open_window();
        let viewing = &mut self.screen.viewing;
        let frames = if viewing.was_waiting && !is_waiting {
            FRAMES_BEFORE_INTRUDING
        } else {
            1
        };
        if viewing
            .window
            .as_mut()
            .is_some_and(|window| window.take_frames(frames))
        {
            viewing.was_waiting = is_waiting;
            self.screen.present();
        }
    }

    fn open_window(&mut self) {
        let Screen {
            display: Some(display),
            viewing,
            ..
        } = &mut self.screen
        else {
            return;
        };
        let Some(mut window) = viewing.unopened.take() else {
            return;
        };
        if window.open(display.picture(), self.console.keys.keyboard.clone()) {
            viewing.window = Some(window);
            self.console.keys.has_window = true;
            if let Some(pace) = self.settings.screen.pace_in_window {
                self.start_pacing(pace);
            }
        }
    }

    /// As on the board, asking empties the queue of typed keys.
    fn held_keys(&mut self) -> Result<HeldKeys> {
        let mut codes = [0; 255];
        let count = self.take_keys(&mut codes)?;
        if let Some(window) = &self.screen.viewing.window {
            return Ok(window.held_keys());
        }
        let now = self.now();
        let typed = &mut self.screen.viewing.typed;
        typed.retain(|&(code, until)| until > now && !codes[..count].contains(&code));
        for &code in &codes[..count] {
            if typed.last().is_none_or(|last| last.0 != code) {
                typed.push((code, now.saturating_add(TYPED_KEY_HOLD)));
            }
        }
        Ok(HeldKeys {
            codes: std::array::from_fn(|at| typed.get(at).map_or(0, |key| key.0)),
            ..HeldKeys::default()
        })
    }
}

/// It has a second argument, which no program can write, in a loop that does nothing but wait for it.
fn key_down(runtime: &mut Runtime, args: &Arguments) -> Result<Value> {
    let which = args.int_in(0, 0, 8)? as usize;
    let held = runtime.held_keys()?;
    if held.codes[0] == 0 && args.has(1) {
        runtime.idle()?;
    }
    Ok(Value::Int(match which {
        0 => held.codes.iter().filter(|&&code| code != 0).count() as i64,
        7 => held.modifiers.into(),
        8 => held.locks.into(),
        _ => held.codes[which - 1].into(),
    }))
}

fn scan_code(runtime: &mut Runtime, _: &Arguments) -> Result<Value> {
    Ok(Value::Int(
        runtime.screen.viewing.window_keys().scan_code.into(),
    ))
}

fn on_scan(runtime: &mut Runtime, args: &Arguments) -> Result<()> {
    let viewing = &mut runtime.screen.viewing;
    let handler = args.handler(0);
    viewing.on_scan = (handler != Handler::None).then(|| (handler, viewing.window_keys().scans));
    Ok(())
}
