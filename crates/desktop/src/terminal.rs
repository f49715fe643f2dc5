//! A terminal's raw mode and size, and its keys as the board's codes.

use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyModifiers};
use crossterm::terminal;
use hotline_runtime::{Keyboard, key};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;
use std::{io, thread};

pub(crate) const HAS_RAW_MODE: bool = true;

/// The reading thread checks this often whether it should stop.
const POLL_INTERVAL: Duration = Duration::from_millis(20);
/// How long to wait for the reading thread to stop.
const STOP_TIMEOUT: Duration = Duration::from_millis(500);
/// Ctrl-\, which stops even a program that has turned its break key off.
pub(crate) const QUIT: u8 = key::control(b'\\');

/// Holds the terminal in raw mode, and presses its keys on a keyboard, until it is dropped.
pub(crate) struct RawKeys {
    should_stop: Arc<AtomicBool>,
    /// Disconnects when the thread ends.
    running: Receiver<()>,
}

impl RawKeys {
    pub fn start(keyboard: Keyboard) -> io::Result<Self> {
        set_raw_mode(true)?;
        let should_stop = Arc::new(AtomicBool::new(false));
        let (alive, running) = mpsc::channel();
        let stop = should_stop.clone();
        thread::spawn(move || {
            // Without its terminal the program could wait for ever.
            if pass_keys(&keyboard, &stop).is_err() {
                keyboard.interrupt();
            }
            drop(alive);
        });
        Ok(Self {
            should_stop,
            running,
        })
    }
}

impl Drop for RawKeys {
    fn drop(&mut self) {
        self.should_stop.store(true, Relaxed);
        // This is not a join, because a read from a terminal that has hung up may never return.
        let _ = self.running.recv_timeout(STOP_TIMEOUT);
        let _ = set_raw_mode(false);
    }
}

pub(crate) fn set_raw_mode(raw: bool) -> io::Result<()> {
    if !raw {
        return terminal::disable_raw_mode();
    }
    terminal::enable_raw_mode()?;
    #[cfg(unix)]
    keep_output_processing();
    Ok(())
}

/// Returns the columns and rows that the terminal's driver reports, if it has any.
pub(crate) fn reported_size() -> Option<(u16, u16)> {
    let size = terminal::window_size().ok()?;
    (size.columns > 0 && size.rows > 0).then_some((size.columns, size.rows))
}

/// Returns the columns and rows, and has other ways to find them where the driver reports none.
pub(crate) fn measured_size() -> Option<(u16, u16)> {
    terminal::size().ok()
}

/// Turns output processing back on. Without it, raw mode would make a staircase of the lines that
/// others write, such as `tee` and standard error.
#[cfg(unix)]
fn keep_output_processing() {
    use rustix::termios::{OptionalActions, OutputModes, tcgetattr, tcsetattr};
    if let Ok(mut modes) = tcgetattr(io::stdin()) {
        modes.output_modes |= OutputModes::OPOST;
        let _ = tcsetattr(io::stdin(), OptionalActions::Now, &modes);
    }
}

/// Presses the terminal's keys on `keyboard` until `should_stop` is set.
fn pass_keys(keyboard: &Keyboard, should_stop: &AtomicBool) -> io::Result<()> {
    let mut follows_return = false;
    while !should_stop.load(Relaxed) {
        if event::poll(POLL_INTERVAL)?
            && let Event::Key(pressed) = event::read()?
            && !pressed.is_release()
        {
            // Escape and a key straight after it look like that key with Alt.
            if pressed.modifiers == KeyModifiers::ALT && matches!(pressed.code, KeyCode::Char(_)) {
                keyboard.press(key::ESCAPE);
            }
            match code_of(pressed) {
                Some(QUIT) => keyboard.interrupt(),
                // The second half of CR LF is no Enter of its own, and INPUT skips it.
                Some(key::ENTER) if follows_return && pressed.code != KeyCode::Enter => {
                    keyboard.press(b'\n')
                }
                Some(code) if pressed.modifiers.contains(KeyModifiers::SHIFT) => {
                    keyboard.press_with_shift(code)
                }
                Some(code) => keyboard.press(code),
                None => {}
            }
            follows_return = pressed.code == KeyCode::Enter;
        }
    }
    Ok(())
}

/// Returns the board's code for a key, if it has one.
fn code_of(pressed: KeyEvent) -> Option<u8> {
    let code = match pressed.code {
        KeyCode::Char(character) if !character.is_ascii() => return None,
        KeyCode::Char(character) if !pressed.modifiers.contains(KeyModifiers::CONTROL) => {
            character as u8
        }
        // Enter arrives as this if it was typed before raw mode began.
        KeyCode::Char('j') => key::ENTER,
        // The codes from 28 to 31 are reported as these.
        KeyCode::Char(digit @ '4'..='7') => QUIT + (digit as u8 - b'4'),
        KeyCode::Char(letter) => key::control(letter as u8),
        KeyCode::Backspace => key::BACKSPACE,
        KeyCode::Tab | KeyCode::BackTab => key::TAB,
        KeyCode::Enter => key::ENTER,
        KeyCode::Esc => key::ESCAPE,
        KeyCode::Delete => key::DELETE,
        KeyCode::Up => key::UP,
        KeyCode::Down => key::DOWN,
        KeyCode::Left => key::LEFT,
        KeyCode::Right => key::RIGHT,
        KeyCode::Insert => key::INSERT,
        KeyCode::Home => key::HOME,
        KeyCode::End => key::END,
        KeyCode::PageUp => key::PAGE_UP,
        KeyCode::PageDown => key::PAGE_DOWN,
        KeyCode::F(number) => key::function(number)?,
        _ => return None,
    };
    Some(if pressed.modifiers.contains(KeyModifiers::SHIFT) {
        key::shifted(code)
    } else {
        code
    })
}
